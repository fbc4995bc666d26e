"""The exact paths of the public functions, against the definitions read literally."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, product
from statistics import median_low

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import mechanisms as m
from tests.mechanisms import brute_force as brute

LINE = st.integers(-4, 4)
PLANE = st.tuples(LINE, LINE)
DELTAS = brute.shares(up_to=Fraction(11, 24))


@st.composite
def predicted(draw, places, most_agents=8):
    points, weights = draw(brute.instances(places, most_agents))
    return points, [draw(st.just(point) | places) for point in points], weights


def columns(points, weights):
    return list(zip(*brute.agents_of(points, weights), strict=True))


def algorithm_5(agents, beta):
    """None if no pair is balanced. A centre is an agent or the mirror image of one in another."""
    _, pairs = brute.optima(agents, range(-12, 13) if beta else sorted(set(agents)), 2, beta)
    if not pairs:
        return None
    left, right = pairs[0]
    return left if 2 * sum(abs(x - left) <= abs(x - right) for x in agents) >= len(agents) else right


@given(brute.instances(PLANE))
def test_coordinate_median_is_the_lower_median_of_each_coordinate(instance):
    points, weights = instance
    found = m.coordinate_median(points, weights=weights)
    assert found.facilities == (tuple(map(median_low, columns(*instance))),)
    assert found.cost == pytest.approx(brute.cost(brute.agents_of(*instance), found.facilities, math.dist))


@given(brute.instances(PLANE), st.tuples(st.integers(-9, 9), st.integers(-9, 9)))
def test_bounding_box_takes_the_nearest_point_of_the_box(instance, advice):
    box = product(*(range(min(column), max(column) + 1) for column in columns(*instance)))
    nearest = min(box, key=lambda point: math.dist(point, advice))
    assert m.bounding_box(instance[0], advice, weights=instance[1]).facilities == (nearest,)


@given(brute.instances(PLANE))
def test_no_nearby_point_beats_the_geometric_median(instance):
    found, agents = m.geometric_median(instance[0], weights=instance[1]), brute.agents_of(*instance)
    ((x, y),) = found.facilities
    around = [(x + i * h, y + j * h) for h in (0.1, 1e-4) for i in (-1, 0, 1) for j in (-1, 0, 1)]
    best = min(brute.cost(agents, [point], math.dist) for point in around + agents)
    assert found.cost <= best + found.gap + 1e-13
    assert found.gap <= 1e-11 * found.cost
    assert found.exact == (not isinstance(x, float))


@given(brute.instances(LINE))
def test_collinear_points_have_an_exact_median_and_cost(instance):
    steps, weights = instance
    at = lambda t: (10**30 + Fraction(3 * t, 7), Fraction(-4 * t, 7))
    agents = brute.agents_of(*instance)
    middle = median_low(agents)
    expected = m.Solution((at(middle),), Fraction(5, 7) * brute.cost(agents, [middle]), True, 0)
    assert m.geometric_median(map(at, steps), weights=weights) == expected


@pytest.mark.parametrize(
    ("points", "weights", "median"),
    [
        ([(0, 0, 0), (1, -1, 0), (0, 1, -1)], None, (0, 0, 0)),  # an angle of exactly 120°
        ([(0, 0), (1, 2), (2, 1)], [501, 250, 250], (0, 0)),
        ([(0, 0), (0, 1), (1, 0), (1, 1)], None, (Fraction(1, 2), Fraction(1, 2))),
    ],
)
def test_rational_medians_are_exact(points, weights, median):
    found = m.geometric_median(points, weights=weights)
    assert (found.facilities, found.exact, found.gap) == ((median,), True, 0)


def test_a_vertex_just_under_120_degrees_is_not_called_exact():
    assert not m.geometric_median([(0, 0, 0), (1, -1, 0), (Fraction(1, 10**20), 1, -1)]).exact


@given(predicted(PLANE), DELTAS)
def test_algorithms_1_and_2(instance, delta):
    reports, predictions, weights = instance
    if 1 + 4 * delta / (1 - 2 * delta) <= math.sqrt(2):
        expected = m.geometric_median(predictions, weights=weights)
    else:
        expected = m.coordinate_median(reports, weights=weights)
    found = m.best_choice(reports, predictions, delta, weights=weights)
    assert (found.facilities, found.exact) == (expected.facilities, expected.exact)
    assert found.cost == m.cost(reports, found.facilities, weights=weights)
    boxed = m.bounding_box(reports, found.facilities[0], weights=weights)
    assert m.bounded_best_choice(reports, predictions, delta, weights=weights).facilities == boxed.facilities


@pytest.mark.parametrize(("d", "delta"), [(1, 0), (4, Fraction(1, 6)), (9, 0.25), (16, 0.3), (81, 0.4)])
def test_algorithm_1_trusts_predictions_up_to_the_threshold_itself(d, delta):
    report, prediction = (0,) * d, (1,) * d
    assert m.best_choice([report], [prediction], delta).facilities == (prediction,)
    above = Fraction(str(delta)) + Fraction(1, 10**30)
    assert m.best_choice([report], [prediction], above).facilities == (report,)


@given(brute.metric_instances(), st.integers(1, 3), brute.shares(up_to=Fraction(1, 4)), st.randoms())
def test_algorithm_3_solves_the_predictions_and_prices_the_reports(instance, k, delta, rng):
    matrix, predictions, weights = instance
    reports, d = [rng.randrange(len(matrix)) for _ in predictions], brute.in_matrix(matrix)
    _, optima = brute.optima(brute.agents_of(predictions, weights), range(len(matrix)), k, 2 * delta, d)
    assume(optima)
    found = m.balanced_facilities(
        reports, predictions, k, 3, delta, weights=weights, metric=m.FiniteMetric(matrix)
    )
    assert found == m.Solution(optima[0], brute.cost(brute.agents_of(reports, weights), optima[0], d))


@given(predicted(LINE, most_agents=6), brute.shares(up_to=Fraction(1, 4)))
def test_algorithms_5_and_6(instance, delta):
    reports, predictions, weights = instance
    first = algorithm_5(brute.agents_of(predictions, weights), 2 * delta)
    if first is None:
        with pytest.raises(m.Infeasible):
            m.predict_and_choose(reports, predictions, 3, delta, weights=weights)
        return
    assert m.big_cluster_center(predictions, 3, delta, weights=weights).facilities == (first,)
    lottery = m.predict_and_choose(reports, predictions, 3, delta, weights=weights)
    assert lottery == m.proportional(reports, first, weights=weights)


@given(brute.instances(LINE))
def test_the_baselines(instance):
    points, weights = instance
    agents, chances = brute.agents_of(*instance), Counter()
    assert m.two_extremes(points, weights=weights).facilities == (min(agents), max(agents))
    for x, y in product(agents, agents):
        total = brute.cost(agents, [x])
        chances[x, y] += (Fraction(abs(x - y), total) if total else Fraction(1, len(agents))) / len(agents)
    lottery = m.two_step_proportional(points, weights=weights)
    assert list(zip(lottery.outcomes, lottery.probabilities, strict=True)) == sorted((+chances).items())
    assert lottery.expected_cost(agents) == sum(p * brute.cost(agents, pair) for pair, p in chances.items())


def test_rational_distances_give_an_exact_lottery_in_the_plane():
    points = [(3, 4), (-6, -8)]
    lottery = m.proportional(points, (0, 0))
    assert lottery.probabilities == (Fraction(2, 3), Fraction(1, 3))
    assert lottery.expected_cost(points) == Fraction(20, 3)


@given(st.lists(st.integers(0, 16), min_size=6, max_size=12, unique=True), st.integers(3, 4))
def test_longer_lines_list_every_optimum(points, k):
    costs = {centres: brute.cost(points, centres) for centres in combinations(sorted(points), k)}
    least = min(costs.values())
    expected = [centres for centres, cost in costs.items() if cost == least]
    assert m.k_medians_optima(points, k) == expected
    assert m.k_medians(points, k).facilities == expected[0]


@given(brute.instances(PLANE, 6), st.lists(PLANE, min_size=1, max_size=3), brute.shares(up_to=Fraction(1, 2)))
def test_balance_in_the_plane(instance, centres, beta):
    square = lambda a, b: (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2
    expected = brute.is_balanced(brute.agents_of(*instance), centres, beta, square)
    assert m.is_balanced(instance[0], centres, beta, weights=instance[1]) == expected


@pytest.mark.parametrize(("places", "d"), [(LINE, brute.on_line), (PLANE, math.dist)])
@given(data=st.data())
def test_hausdorff_and_the_mac_test(places, d, data):
    points, predictions, weights = data.draw(predicted(places))
    delta, epsilon = data.draw(DELTAS), data.draw(st.integers(0, 5))
    sides = pairwise([points, predictions, points])
    expected = max(brute.cost([x], others, d) for side, others in sides for x in side)
    assert m.hausdorff(points, predictions) == pytest.approx(expected)
    wrong = sum(w for x, y, w in zip(points, predictions, weights, strict=True) if d(x, y) > epsilon)
    assert m.incorrect_predictions(points, predictions, epsilon, weights=weights) == wrong
    assert m.is_mac(points, predictions, delta, epsilon, weights=weights) == (wrong <= delta * sum(weights))


@given(
    st.sampled_from([LINE, PLANE, st.floats(-1e18, 1e18), st.tuples(st.floats(-1, 1), st.just(1e9))]).flatmap(
        brute.instances
    ),
    DELTAS,
    st.sampled_from([0, 1e-7, 0.1, 3]),
    st.booleans(),
    st.integers(0, 99),
)
def test_generated_predictions_are_mac_and_spend_the_budget(instance, delta, epsilon, adversarial, seed):
    points, weights = instance
    generate = lambda **more: m.mac_predictions(
        points, delta, epsilon, seed=seed, adversarial=adversarial, **more
    )
    assert m.is_mac(points, generate(weights=weights), delta, epsilon, weights=weights)
    assert m.incorrect_predictions(points, generate(), epsilon) == math.floor(delta * len(points))
    assert m.incorrect_predictions(generate(), generate()) == 0


def test_seeds_differ_and_the_adversary_moves_the_median():
    points = list(range(101))
    assert m.mac_predictions(points, 0.3, seed=0) != m.mac_predictions(points, 0.3, seed=1)
    assert m.k_medians(m.mac_predictions(points, 0.3, seed=0, adversarial=True), 1).facilities in [
        (20,),
        (80,),
    ]
