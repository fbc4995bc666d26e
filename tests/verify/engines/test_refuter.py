"""The optimiser: its circuits agree with the evaluator, and it refutes false claims and no true one."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify as v
from tests.support import ROOT, checked, stated
from tests.verify import terms
from verify.engines import refuter
from verify.engines.falsify import falsify
from verify.engines.grounding import OutOfReach
from verify.engines.lp.worst_case import worst_case
from verify.engines.numeric.grounding import Shape
from verify.engines.numeric.model import Model
from verify.engines.numeric.moves import Moves, read
from verify.engines.sampling.search import search
from verify.exact.evaluator import Evaluator
from verify.exact.outcome import Outcome
from verify.exact.replay import replay
from verify.exact.variants import pinned
from verify.language.catalogue import claims_in
from verify.language.statement import Statement, Variable
from verify.runtime.loading import load

PAIRS = {
    claim.id: claim
    for name in ("worst_cases", "words")
    for claim in claims_in(load(Path(ROOT, "tests/benchmarks/claims", f"{name}.py")))
}


@given(terms.reals(), st.booleans())
def test_a_circuit_computes_any_term_as_the_evaluator_does(term, scattered):
    variables = tuple(Variable(t.node, "location" if t is terms.x else "value") for t in terms.VARIABLES)
    statement = Statement("random", v.AnyMetric, variables, {}, {"conclusion": (term <= 0).node})
    try:
        model = Model(statement, Shape(2, {"k": 2}, axes=2, scattered=scattered))
    except OutOfReach:
        assert scattered
        return
    columns = np.minimum(np.round(Moves(model, np.random.default_rng(0)).drawn(4)), 3)
    for column, value in zip(columns.T, model.program([model.term(term.node)], [])(columns)[1], strict=True):
        assert value == pytest.approx(float(Evaluator(model.instance(read(column)))(term.node)))


@pytest.mark.parametrize(
    "id",
    [
        "centroid-max",
        "share-distortion",
        "subset-mean",
        "agent-sites",
        "two-machines",
        "jensen-weights",
        "proportional",
        "words-quantile",
        "words-odd",
    ],
)
def test_a_circuit_says_what_the_evaluator_says(id):
    statement = PAIRS[f"{id}-false"].statement
    model = Model(statement, Shape(3, dict.fromkeys(statement.index_sets, 2), axes=2))
    holds, moves = model.term(statement.conclusion), Moves(model, np.random.default_rng(0))
    columns = moves.tidied(moves.moved(moves.drawn(150), fine=False))
    applied = 0
    for column, (miss, held) in zip(columns.T, model.program([holds], [holds])(columns).T, strict=True):
        instance = model.instance(read(column))
        outcome = Outcome(statement, instance) if instance else None
        assert (miss == 0) == bool(outcome and outcome.applies), instance
        if miss == 0:
            applied += 1
            assert bool(held) == (not outcome.violated), instance
    assert applied


@pytest.mark.parametrize(
    "id", ["plane-median", "strict-majority", "golden", "third-moment", "weighted-uncovered", "words-five"]
)
def test_a_twin_is_refuted_and_its_true_claim_is_not(id):
    true, false = PAIRS[id].statement, PAIRS[f"{id}-false"].statement
    (witness, *_) = refuter.refute(false).failures.values()
    assert replay(false, witness).ok
    assert not replay(true, witness).ok
    assert not any(outcome.violated for outcome in refuter.optimised(true, 0, refuter.BRIEF // 4))


@pytest.mark.parametrize("id", ["best-agent", "dictator-limit"])
def test_agents_that_are_told_apart_count_as_the_evaluator_counts_them(id):
    statement = PAIRS[id].statement
    model = Model(statement, Shape(2, axes=2, scattered=True))
    left, moves = statement.conclusions["conclusion"].args[0], Moves(model, np.random.default_rng(0))
    columns = np.minimum(np.round(moves.drawn(40)), 4)
    for column, value in zip(columns.T, model.program([model.term(left)], [])(columns)[1], strict=True):
        assert value == pytest.approx(Outcome(statement, model.instance(read(column))).value(left))


def test_a_star_with_a_hundred_leaves_is_found():
    false = PAIRS["best-agent-false"].statement
    witness = refuter.refute(false, work=refuter.BRIEF).failures["smallest"]
    assert len(witness["distances"]) > 100 and replay(false, witness).ok


def test_the_same_seed_gives_the_same_counterexample():
    false = PAIRS["strict-median-squares-false"].statement
    assert not search(false).failures
    assert refuter.refute(false).failures == refuter.refute(false).failures != {}


def test_rounding_errors_refute_nothing():
    def identity(c):
        x = c.locations()
        mean = v.total(lambda i: x[i]) / c.n
        c.show(v.total(lambda i: (x[i] - mean) ** 2) == v.total(lambda i: x[i] ** 2) - c.n * mean**2)

    assert not refuter.refute(stated(identity).statement, work=refuter.BRIEF).failures


def test_an_equation_among_the_hypotheses_is_solved():
    def function(c):
        x, m = c.locations(), c.point("m")
        c.assume(c.n == 37, 7 * v.total(lambda i: x[i] ** 2) + 1 == 101 * m)
        c.show(m > 0)

    statement = stated(function).statement
    assert not search(statement).instance
    assert replay(statement, refuter.refute(statement, work=refuter.BRIEF).instance).ok


@pytest.mark.long
def test_check_and_falsify_find_what_the_worst_case_shows():
    def function(c):
        x, z = c.locations(), c.point("z")
        c.show(v.max_cost(x, v.mean(x)) <= c.constant(2 - Fraction(1, 10**9)) * v.max_cost(x, z))

    statement = stated(function).statement
    assert refuter.beyond(statement, worst_case(statement)).n > 10**9
    assert checked(function).verdict == "refuted"
    assert falsify(statement, 1, 0, (), [{}]).witnesses


def test_pinned_values_are_kept():
    statement = pinned(PAIRS["share-distortion-false"].statement, {"alpha": Fraction(2, 7), "n": 14})
    found = next(o.instance for o in refuter.optimised(statement, 0, refuter.FULL) if o.refutes)
    small = refuter.shrunk(statement, found)
    assert (small.n, small.values["alpha"]) == (14, Fraction(2, 7))


def test_a_ratio_too_long_to_read_back_is_rounded_to_one_that_is_reached():
    def claimed(c):
        c.exactly(1)
        x = c.real("x", at_least=0)
        c.assume(x == Fraction(2, 3) ** 450)
        c.show((1 + x) ** 5 <= c.constant(2) * c.n)

    statement = stated(claimed).statement
    worst = worst_case(statement)
    assert worst["ratio"] == "999999/1000000"
    assert replay(statement, worst).ok


def test_the_optimiser_keeps_each_choice_in_its_range():
    file = Path(ROOT, "tests/benchmarks/claims/assignments.py")
    statement = next(c for c in claims_in(load(file)) if c.id == "greedy-matching").statement
    moves = Moves(Model(statement, Shape(2, {"k": 1})), np.random.default_rng(0))
    columns = moves.drawn(200)
    for _ in range(10):
        columns = moves.tidied(moves.moved(columns, fine=True))
    assert set(moves.choices) == {0, 1, 2}
    assert (columns < moves.choices[:, None])[moves.choices > 0].all()


def test_a_worst_case_of_one_conclusion_is_tried_on_another_that_mentions_k():
    result = checked(lambda c: c.show(bound=c.n <= c.constant(2) * c.n, other=c.n * c.n != 2 * c.k * c.k))
    assert not result.errors and result.bound.lower == "1"
