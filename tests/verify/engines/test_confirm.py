"""Z3 confirms what oracles say of a witness, and a wrong oracle is named."""

import pytest
from hypothesis import given, settings

import verify as v
from lemmas import oracles
from lemmas.definitions import balanced, balanced_medians, cost, one_median
from tests.support import checked, stated
from tests.verify.terms import instances, reals
from verify.engines.falsify import falsify
from verify.engines.smt.confirm import confirm_instance
from verify.engines.smt.grounding import agrees
from verify.exact.evaluator import Evaluator
from verify.exact.instance import Instance
from verify.report.diagnosis import diagnosis


def first_agent(_instance, x):
    return [(x[0],)]


def optimal(x, m, oracle, *inputs):
    return v.with_rivals(v.forall(lambda r: cost(x, m) <= cost(x, r), over=m.sort), oracle, *inputs)


def with_a_poor_rival(c):
    x, m, z = c.locations(), c.point("m"), c.point("z")
    c.assume(best=optimal(x, m, first_agent, x))
    c.found_by([m], first_agent, x)
    c.tries(z, v.greatest(lambda i: x[i]))
    c.show(cost(x, m) <= c.constant(1) * cost(x, z))


@settings(max_examples=40)
@given(reals(), instances(counts=(1, 2, 3)))
def test_z3_agrees_with_the_evaluator_and_not_with_its_opposite(term, instance):
    value = Evaluator(instance)(term.node)
    assert agrees((term == value).node, instance, (), True)
    assert not agrees((term == value + 1).node, instance, (), True)


def test_the_error_names_the_oracle_and_its_line():
    line = first_agent.__code__.co_firstlineno
    with pytest.raises(v.UsageError, match=f"test_confirm.py:{line}: the oracle first_agent disagrees"):
        checked(with_a_poor_rival)


def test_falsify_confirms_its_witnesses():
    with pytest.raises(v.UsageError, match="first_agent disagrees"):
        falsify(stated(with_a_poor_rival).statement, 1, 0, [])


def has_root(t, oracle):
    return v.decided_by(v.exists(lambda r: r * r == t, over=v.REAL), oracle, t)


USES = {
    "conclusion": lambda c, x, root: c.show(v.forall(lambda i: root(abs(x[i])))),
    "hypothesis": lambda c, x, root: (
        c.assume(none=v.exists(lambda i: ~root(x[i]))),
        c.show(v.exists(lambda i: x[i] < 0)),
    ),
    "count": lambda c, x, root: c.show(v.count(lambda i: root(x[i] * x[i])) == c.n),
    "existence": lambda c, x, root: c.show_possible(v.exists(lambda i: (x[i] >= 0) & ~root(x[i]))),
}


@pytest.mark.long
@pytest.mark.parametrize("use", USES)
def test_an_oracle_is_confirmed_wherever_it_stands(use):
    def claim_with(oracle):
        return lambda c: USES[use](c, c.locations(), lambda t: has_root(t, oracle))

    with pytest.raises(v.UsageError, match="Z3 finds the formula true"):
        checked(claim_with(lambda _, t: t > 0))
    assert not checked(claim_with(lambda _, t: t >= 0)).counterexamples


def test_an_oracle_that_hides_a_counterexample_is_named():
    def function(c):
        t = c.real("t")
        c.show(v.decided_by(t != 4321, lambda _: True))

    with pytest.raises(v.UsageError, match="t = 4321"):
        checked(function)


@pytest.mark.parametrize(
    ("inputs", "fault"), [(lambda x, y: (y, 1), "disagrees"), (lambda x, y: (x,), "inputs")]
)
def test_a_misused_bundled_oracle_is_named(inputs, fault):
    def function(c):
        x, y, m = c.locations("x"), c.locations("y"), c.point("m")
        c.assume(best=optimal(x, m, oracles.an_optimum, *inputs(x, y)))
        c.show(m >= v.least(lambda i: x[i]))

    with pytest.raises(v.UsageError, match=f"an_optimum .*{fault}"):
        checked(function)


@pytest.mark.parametrize("answer", [None, "no", [], 2])
def test_an_oracle_must_return_a_truth_value(answer):
    with pytest.raises(v.UsageError, match="no truth value"):
        checked(lambda c: c.show(v.decided_by(c.n >= 1, lambda _: answer)))


@pytest.mark.parametrize("space", [v.Line, v.AnyMetric])
def test_right_oracles_are_confirmed(space):
    def function(c):
        x = c.locations()
        m, _ = one_median(c, x, "m")
        F, _ = balanced_medians(c, x, "F", v.size() * 0)
        c.show(cost(x, m) <= cost(x, F))

    distances = ((0, 1, 2), (1, 0, 1), (2, 1, 0)) if space == v.AnyMetric else None
    instance = Instance((2, 1), {"x": (0, 2), "m": 0, "F": (0, 2)}, {"k": 2}, distances)
    assert confirm_instance(stated(function, space).statement, instance) == []


def test_the_result_says_what_z3_could_not_confirm():
    def function(c):
        x, F = c.locations(), c.centres("F")
        c.assume(crowd=c.n >= 1000, fair=balanced(x, F, 0))
        c.show(c.n <= 1)

    result = checked(function)
    assert result.verdict == "refuted"
    assert any("rests on the oracle is_balanced (oracles.py:" in line for line in diagnosis(result))
