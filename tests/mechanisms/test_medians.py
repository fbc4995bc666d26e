from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from mechanisms import (
    FiniteMetric,
    Infeasible,
    Solution,
    balanced_k_medians,
    balanced_optima,
    cost,
    is_balanced,
    k_medians,
    k_medians_optima,
    median_interval,
)
from tests.mechanisms import brute_force as brute

HALF = Fraction(1, 2)
RATIONALS = st.fractions(-3, 3, max_denominator=3)
# Agents stand on even numbers, so the grid of integers also holds centres between them.
EVEN = st.integers(0, 9).map(lambda x: 2 * x)


@given(brute.instances(RATIONALS), st.lists(RATIONALS, min_size=1, max_size=3))
def test_cost_counts_every_agent(instance, facilities):
    points, weights = instance
    assert cost(points, facilities, weights=weights) == brute.cost(brute.agents_of(*instance), facilities)


def test_no_agents_cost_nothing():
    assert cost([], [3]) == cost([5], [3], weights=[0]) == 0


@given(brute.instances(EVEN))
def test_median_interval_spans_the_optima(instance):
    points, weights = instance
    _, best = brute.optima(brute.agents_of(*instance), range(-1, 20), 1)
    assert median_interval(points, weights=weights) == (*best[0], *best[-1])


@given(brute.instances(RATIONALS | st.just(10**18), most_agents=9), st.integers(1, 5))
@example((list(range(8)), [1] * 8), 3)
def test_k_medians_lists_every_optimum_at_agents(instance, k):
    points, weights = instance
    agents = brute.agents_of(*instance)
    least, best = brute.optima(agents, sorted(set(agents)), k)
    assert k_medians_optima(points, k, weights=weights) == best
    assert k_medians(points, k, weights=weights) == Solution(best[0], least)


@given(brute.instances(EVEN), st.integers(1, 3))
def test_k_medians_lists_every_corner_of_a_bounded_optimal_set(instance, k):
    points, weights = instance
    agents = brute.agents_of(*instance)
    k = min(k, len(set(agents)))
    _, best = brute.optima(agents, range(-1, 20), k)
    assert set(brute.corners(best)) <= set(k_medians_optima(points, k, weights=weights)) <= set(best)


def test_spare_facilities_stand_at_the_leftmost_agent():
    assert k_medians([7, 2, 7], 4) == Solution((2, 2, 2, 7), 0)


def test_k_medians_does_not_list_the_ties():
    assert k_medians([10 * i + j for i in range(40) for j in (0, 1)], 40).facilities == tuple(
        range(0, 400, 10)
    )


@given(brute.instances(EVEN), st.integers(1, 2), brute.shares(up_to=HALF).filter(bool))
@example(([0, 2, 4, 6, 12, 18], [1] * 6), 2, HALF)
@example(([0, 6, 12, 14, 16, 18], [1] * 6), 2, HALF)
@example(([0, 8, 10, 18], [1, 3, 3, 1]), 2, Fraction(1, 4))
def test_balanced_medians_match_definition_10(instance, k, beta):
    points, weights = instance
    least, best = brute.optima(brute.agents_of(*instance), range(-20, 40), k, beta)
    if not best:
        with pytest.raises(Infeasible):
            balanced_k_medians(points, k, beta, weights=weights)
        return
    listed = balanced_optima(points, k, beta, weights=weights)
    assert set(brute.corners(best)) <= set(listed) <= set(best)
    assert listed == sorted(set(listed))
    assert balanced_k_medians(points, k, beta, weights=weights) == Solution(best[0], least)


@given(st.lists(st.tuples(st.integers(0, 15), st.integers(1, 10**9)), min_size=2, max_size=8), st.data())
def test_balanced_medians_with_large_counts_match_a_grid_search(sites, data):
    points, weights = zip(*sites, strict=True)
    beta = Fraction(data.draw(st.integers(1, sum(weights) // 2)), sum(weights))
    pairs = [(a, b) for a in range(-15, 16) for b in range(max(a, 0), 31)]
    priced = sorted((sum(w * min(abs(x - a), abs(x - b)) for x, w in sites), (a, b)) for a, b in pairs)
    least, pair = next(entry for entry in priced if is_balanced(points, entry[1], beta, weights=weights))
    assert balanced_k_medians(points, 2, beta, weights=weights) == Solution(pair, least)


def test_balanced_centres_need_not_be_data_points():
    points = [0, 1, 2, 3, 10, 100]
    assert balanced_optima(points, 2, HALF) == [(0, 6), (1, 5)]
    assert balanced_k_medians(points, 2, HALF) == Solution((0, 6), 104)


def test_integers_stay_integers():
    solution = balanced_k_medians([0, 1, 4, 9], 2, Fraction(1, 3), weights=[10**9, 3, 10**8, 1])
    assert {type(value) for value in (*solution.facilities, solution.cost)} == {int}


@given(brute.metric_instances(), st.integers(1, 3), brute.shares(up_to=HALF))
def test_finite_metrics_list_every_optimum(instance, k, beta):
    matrix, points, weights = instance
    given_as = {"weights": weights, "metric": FiniteMetric(matrix)}
    agents, places, d = brute.agents_of(points, weights), range(len(matrix)), brute.in_matrix(matrix)

    least, best = brute.optima(agents, places, k, 0, d)
    assert k_medians_optima(points, k, **given_as) == best
    assert k_medians(points, k, **given_as) == Solution(best[0], least)
    assert cost(points, best[-1], **given_as) == least

    least, best = brute.optima(agents, places, k, beta, d)
    if best:
        assert balanced_optima(points, k, beta, **given_as) == best
        assert balanced_k_medians(points, k, beta, **given_as) == Solution(best[0], least)
    else:
        with pytest.raises(Infeasible):
            balanced_optima(points, k, beta, **given_as)


def test_a_facility_may_stand_where_no_agent_does():
    star = FiniteMetric([[0, 2, 2, 1], [2, 0, 2, 1], [2, 2, 0, 1], [1, 1, 1, 0]])
    assert k_medians([0, 1, 2], 1, metric=star) == Solution((3,), 3)
