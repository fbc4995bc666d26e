import random
from collections import Counter
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from mechanisms import FiniteMetric, Lottery, proportional
from tests.mechanisms import brute_force as brute

PLACES = st.integers(-4, 4) | st.fractions(-3, 3, max_denominator=3)


def algorithm_4(agents, first, d):
    chances = Counter()
    for x in agents:
        chances[first, x] += Fraction(d(x, first), sum(d(y, first) for y in agents))
    return sorted((+chances).items())


@given(brute.instances(PLACES), PLACES, brute.instances(PLACES))
def test_lottery_on_the_line_follows_algorithm_4(reports, first, truth):
    agents = brute.agents_of(*reports)
    assume(set(agents) != {first})
    expected = algorithm_4(agents, first, brute.on_line)
    lottery = proportional(reports[0], first, weights=reports[1])
    assert list(zip(lottery.outcomes, lottery.probabilities, strict=True)) == expected
    paid = sum(p * brute.cost(brute.agents_of(*truth), outcome) for outcome, p in expected)
    assert lottery.expected_cost(truth[0], weights=truth[1]) == paid


@given(brute.metric_instances())
def test_lottery_in_a_metric_follows_algorithm_4(instance):
    matrix, points, weights = instance
    agents, d = brute.agents_of(points, weights), brute.in_matrix(matrix)
    assume(set(agents) != {0})
    expected = algorithm_4(agents, 0, d)
    lottery = proportional(points, 0, weights=weights, metric=FiniteMetric(matrix))
    assert list(zip(lottery.outcomes, lottery.probabilities, strict=True)) == expected
    assert lottery.expected_cost(agents) == sum(p * brute.cost(agents, outcome, d) for outcome, p in expected)


def test_the_tight_example_of_theorem_9():
    half = 10**9
    points, weights = [0, 1, 2], [half, half - 1, 1]
    lottery = proportional(points, 0, weights=weights)
    assert lottery.expected_cost(points, weights=weights) == Fraction(3 * (half - 1), half + 1)


def test_both_facilities_stand_with_the_agents_when_all_are_at_the_first():
    assert proportional([3, 3, 8], 3, weights=[1, 2, 0]) == Lottery(((3, 3),), (1,))


def test_samples_follow_the_probabilities():
    lottery = proportional([0, 1, -2, 5], 0)
    evenly_spread = SimpleNamespace(random=iter(i / 8 for i in range(8)).__next__)
    assert Counter(lottery.sample(evenly_spread) for _ in range(8)) == {(0, -2): 2, (0, 1): 1, (0, 5): 5}


@pytest.mark.parametrize("make_rng", [random.Random, np.random.default_rng])
def test_sampling_takes_either_kind_of_generator(make_rng):
    lottery, rng = proportional([1, 2], 0), make_rng(0)
    assert {lottery.sample(rng) for _ in range(50)} == {(0, 1), (0, 2)}
