"""The evaluator and the Z3 translation agree."""

from dataclasses import replace

import pytest
from hypothesis import given

import verify as v
from tests.verify.terms import VARIABLES, instances, reals
from verify.core.smtlib import Query
from verify.core.sums import linear_form
from verify.core.terms import POINT, make, num
from verify.engines.smt.solver import decide
from verify.engines.smt.unroll import Unrolling
from verify.exact.evaluator import Evaluator
from verify.language.statement import Statement, Variable


def pairs(symbolic, concrete):
    if isinstance(symbolic, tuple):
        for both in zip(symbolic, concrete, strict=True):
            yield from pairs(*both)
    else:
        yield symbolic, concrete


def unrolled_status(conclusion, instance):
    """Whether Z3 finds the conclusion false when every unknown is pinned to the instance."""
    variables = tuple(Variable(t.node, "value") for t in VARIABLES)
    statement = Statement("t", v.AnyMetric, variables, {}, {"c": conclusion.node})
    unrolling = Unrolling(statement, len(instance.counts), True, instance.sizes)
    known = [pair for name, value in unrolling.values.items() for pair in pairs(value, instance.values[name])]
    known += pairs(unrolling.counts, instance.counts)
    points = [(s, value) for s, value in known if s.sort == POINT]
    pins = [make("eq", s, num(value)) for s, value in known if s.sort != POINT]
    pins += [make("eq", make("dist", s, t), num(abs(a - b))) for s, a in points for t, b in points]
    return decide(Query([*unrolling.formulas(), *pins]).text).status


@pytest.mark.long
@given(reals(), instances(counts=(2, 3, 5)))
def test_z3_gives_a_term_the_evaluators_value_and_no_other(term, instance):
    value = Evaluator(instance)(term.node)
    assert unrolled_status(term == value, instance) == "unsat"
    assert unrolled_status(term == value + 1, instance) == "sat"


@given(reals(), instances())
def test_the_kernels_translation_agrees_once_its_unknowns_have_their_true_values(term, instance):
    evaluate = Evaluator(instance)
    equation = make("eq", term.node, num(evaluate(term.node)))
    pins = []
    for node in Query([equation]).unknowns:
        if node.sort == v.BOOL:
            pins.append(node if evaluate(node) else make("not", node))
        elif node.sort == v.REAL:
            pins.append(make("eq", node, num(evaluate(node))))
    assert decide(Query([equation, *pins]).text).status == "sat"
    assert decide(Query([make("not", equation), *pins]).text).status == "unsat"


@given(reals(4), instances())
def test_the_linear_form_has_the_same_value(term, instance):
    evaluate = Evaluator(instance)
    assert sum(map(evaluate, linear_form(term.node))) == evaluate(term.node)


@given(reals(), instances())
def test_a_weighted_site_is_that_many_agents(term, instance):
    spread = {
        name: tuple(
            entry
            for entry, count in zip(instance.values[name], instance.counts, strict=True)
            for _ in range(count)
        )
        for name in ("x", "y", "w", "cluster")
    }
    plain = replace(instance, counts=(1,) * instance.n, values={**instance.values, **spread})
    assert Evaluator(plain)(term.node) == Evaluator(instance)(term.node)
