"""The public functions on floats, against their exact paths."""

import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import mechanisms as m
from tests.mechanisms import brute_force as brute

LINE = st.integers(-6, 6)
PLANE = st.tuples(LINE, LINE)
HALF = brute.shares(up_to=Fraction(1, 2))


def floats(values):
    return np.array(values, dtype=float)


def assert_same_lottery(rounded, exact, points, weights):
    assert list(rounded.outcomes) == list(exact.outcomes)
    assert rounded.probabilities == pytest.approx(floats(exact.probabilities))
    paid = pytest.approx(float(exact.expected_cost(points, weights=weights)))
    assert rounded.expected_cost(points, weights=weights) == paid
    assert exact.expected_cost(floats(points), weights=weights) == paid


@pytest.mark.parametrize("places", [LINE, PLANE])
@given(data=st.data())
def test_floats_agree_with_exact_numbers(places, data):
    points, weights = data.draw(brute.instances(places))
    weights = data.draw(st.sampled_from([weights, None]))
    pair, beta = [data.draw(places), data.draw(places)], data.draw(HALF)
    others = [data.draw(places) for _ in points]

    def results(x):
        return [
            m.coordinate_median(x, weights=weights).facilities,
            m.bounding_box(x, pair[0], weights=weights).facilities,
            m.bounded_best_choice(x, others, 0.4, weights=weights).facilities,
            m.bigger_centre(x, pair, weights=weights),
            m.is_balanced(x, pair, beta, weights=weights),
            m.is_balanced(x, [*pair, others[0]], beta / 2, weights=weights),
            [m.incorrect_predictions(x, others, epsilon, weights=weights) for epsilon in (0, 1, 5)],
        ], [m.cost(x, others + pair, weights=weights), m.hausdorff(x, others + pair)]

    (exact, exact_sizes), (rounded, sizes) = results(points), results(floats(points))
    assert rounded == exact
    assert sizes == pytest.approx(exact_sizes)
    for lottery in (
        lambda x: m.proportional(x, pair[0], weights=weights),
        lambda x: m.two_step_proportional(x, weights=weights),
    ):
        assert_same_lottery(lottery(floats(points)), lottery(points), others, weights)


@given(brute.instances(LINE), st.integers(1, 5), HALF)
def test_floats_break_ties_on_the_line_as_exact_numbers_do(instance, k, beta):
    points, weights = instance
    assume(2 * -(-beta * sum(weights) // 1) <= sum(weights))
    for solve in (
        lambda x: m.k_medians(x, k, weights=weights),
        lambda x: m.balanced_k_medians(x, 2, beta, weights=weights),
        lambda x: m.balanced_optima(x, 2, beta, weights=weights),
        lambda x: m.big_cluster_center(x, 3, beta / 2, weights=weights),
        lambda x: m.two_extremes(x, weights=weights),
        lambda x: m.median_interval(x, weights=weights),
    ):
        assert solve(floats(points)) == solve(points)
    lottery = lambda x: m.predict_and_choose(x, x[::-1], 3, beta / 2, weights=weights)
    assert_same_lottery(lottery(floats(points)), lottery(points), points, weights)


@given(st.lists(st.floats(-1e3, 1e3), min_size=2, max_size=10))
def test_balanced_float_centres_pass_the_balance_test(points):
    beta = Fraction(len(points) // 2, len(points))
    assert m.is_balanced(points, m.balanced_k_medians(points, 2, beta).facilities, beta)


def test_centres_that_rounding_would_unbalance_stay_fractions():
    points = [-1000.3, 0.1, 0.1, 2000.7]
    exact = [*map(Fraction, points)]
    assert m.is_balanced(exact, map(Fraction, m.balanced_k_medians(points, 2, 0.5).facilities), 0.5)
    (centre,) = m.big_cluster_center(exact, 3, 0.25).facilities
    assert m.predict_and_choose(points, points, 3, 0.25).outcomes[0][0] == float(centre)


def test_float_parameters_mean_the_decimal_that_was_written():
    points = [0] * 93 + [1] * 7
    assert m.is_balanced(points, [0, 1], 0.07)  # in floats, 0.07 * 100 > 7
    assert m.is_balanced(points, [0, 1], np.float32(0.07))
    assert m.balanced_facilities(points, points, 2, 1.7, 0.1).cost == 0
    assert m.is_mac([0] * 100, [0] * 71 + [1] * 29, 0.29)  # in floats, 0.29 * 100 < 29
    assert m.incorrect_predictions([0.3, 0.3], [0.4, 0.4000000000000001], 0.1) == 1


@pytest.mark.parametrize("form", [list, np.array, floats, lambda rows: floats(rows).tolist()])
def test_results_are_shaped_like_the_input(form):
    column = form([[0], [1], [2], [9]])
    assert m.k_medians(column, 2) == m.Solution(((1,), (9,)), 2)
    assert m.geometric_median(column).facilities == ((1,),)
    assert m.bounding_box(column, [20]).facilities == ((9,),)
    assert m.predict_and_choose(column, column, 2, 0.1).outcomes[-1] == ((1,), (9,))
    assert np.shape(m.mac_predictions(column, 0.25, seed=0)) == (4, 1)
    assert m.k_medians(form([0, 1, 2, 9]), 2).facilities == (1, 9)


@pytest.mark.parametrize("form", [list, floats])
def test_searches_are_reached_and_labelled(form):
    line, plane = form([0, 1, 2, 3, 4, 50]), form([(0, 0), (0, 1), (1, 0), (9, 9)])
    on_line, in_plane = m.balanced_k_medians(line, 3, Fraction(1, 3)), m.balanced_k_medians(plane, 2, 0.5)
    assert (on_line.exact, in_plane.exact) == (True, False)
    assert on_line.cost == 48
    assert m.is_balanced(line, on_line.facilities, Fraction(1, 3))
    assert m.is_balanced(plane, in_plane.facilities, 0.5)


def test_a_large_metric_of_floats_goes_to_the_solver():
    x = np.arange(30) ** 2 / 10
    found = m.k_medians(range(30), 6, metric=m.FiniteMetric(abs(x[:, None] - x)))
    assert found.cost == pytest.approx(m.k_medians(x, 6).cost)


def test_a_large_lottery_stays_in_arrays():
    x = np.random.default_rng(0).normal(size=50_000)
    lottery = m.predict_and_choose(x, x, 5, 0.01)
    assert isinstance(lottery.probabilities, np.ndarray)
    assert len(lottery.outcomes) == len(x) - 1
    assert lottery.sample(random.Random(0))[1] in x


def test_float_and_exact_lotteries_draw_alike():
    draws = lambda x: [m.proportional(x, 0).sample(random.Random(seed)) for seed in range(30)]
    assert draws([1.0, -2.0, 5.0]) == draws([1, -2, 5])
