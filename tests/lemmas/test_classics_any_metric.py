"""The two lotteries in any metric: their formulas are the mechanisms, and their bounds are tight."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mechanisms
import verify as v
from lemmas.classics.random_dictator import dictator_cost, random_dictator
from lemmas.classics.two_step_proportional import two_step_cost, two_step_proportional
from tests.support import checked
from verify.exact.evaluator import Evaluator

# Shortest paths in a weighted star, which no line holds.
STAR = ((0, 1, 2, 5), (1, 0, 3, 6), (2, 3, 0, 7), (5, 6, 7, 0))
crowds = st.lists(st.tuples(st.integers(0, 3), st.integers(1, 9)), min_size=1, max_size=5).map(
    lambda sites: tuple(zip(*sites, strict=True))
)


def value(formula, x, counts, distances=None):
    term = formula(v.Builder("t", v.AnyMetric).locations("x"))
    return Evaluator(v.Instance(counts, {"x": x}, {}, distances))(term.node)


def one_by_one(x, counts):
    return [point for point, count in zip(x, counts, strict=True) for _ in range(count)]


@given(crowds)
def test_the_dictator_formula_is_the_mean_over_dictators(crowd):
    agents = one_by_one(*crowd)
    costs = [sum(STAR[agent][dictator] for agent in agents) for dictator in agents]
    assert value(dictator_cost, *crowd, STAR) == Fraction(sum(costs), len(agents))


@given(crowds)
def test_the_two_step_formula_is_the_mechanism_on_the_line(crowd):
    x, counts = crowd
    lottery = mechanisms.two_step_proportional(x, weights=counts)
    assert value(two_step_cost, x, counts) == lottery.expected_cost(x, weights=counts)


@given(crowds)
def test_the_two_step_formula_is_the_mechanism_in_a_finite_metric(crowd):
    (x, counts), metric = crowd, mechanisms.FiniteMetric(STAR)
    lottery = mechanisms.two_step_proportional(x, weights=counts, metric=metric)
    assert value(two_step_cost, x, counts, STAR) == lottery.expected_cost(x, weights=counts)


@pytest.mark.parametrize(("claim", "ratio"), [(random_dictator, "2 - 2/n"), (two_step_proportional, "4")])
def test_the_engine_finds_a_tight_family(claim, ratio):
    bound = checked(claim).bound
    assert (bound.lower, bound.tight) == (ratio, True)
