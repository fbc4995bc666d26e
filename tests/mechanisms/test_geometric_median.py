"""The geometric median and its certificate, against references computed with hundreds of digits."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mechanisms.euclid.certificate import certified_gap
from mechanisms.euclid.median import geometric_median
from mechanisms.euclid.norms import distances
from mechanisms.euclid.objective import Objective, Position

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
CLOUD = np.random.default_rng(1).normal(size=(12, 2))


@pytest.fixture(autouse=True, scope="module")
def many_digits():
    with localcontext(prec=400):
        yield


def exact(array):
    return np.vectorize(Decimal, otypes=[object])(np.asarray(array, dtype=float))


def spans(x, point):
    return np.array([square.sqrt() for square in ((x - point) ** 2).sum(axis=1)])


def reference(x, w, near):
    """The optimum in the plane, proved by its slope: a data point, or the limit of Newton's method."""
    starts = [near] if all(spans(x, near)) else []
    for point in x:
        r = spans(x, point)
        pulls = w[r > 0] / r[r > 0]
        gradient = pulls @ (point - x[r > 0])
        size = Decimal(gradient @ gradient).sqrt()
        excess = size - w[r == 0].sum()
        if excess < Decimal("1e-300"):
            return point
        starts.append(point - gradient / size * excess / pulls.sum())
    # From below every data point, a descent cannot end at one.
    cost = lambda point: w @ spans(x, point)
    point = min(starts, key=cost)
    for _ in range(60):
        r = spans(x, point)
        units = (point - x) / r[:, None]
        g = w @ units
        if g @ g < Decimal("1e-60"):
            return point
        (a, b), (_, c) = exact(np.eye(2)) * (w / r).sum() - (units.T * (w / r)) @ units
        step = np.array([c * g[0] - b * g[1], a * g[1] - b * g[0]]) / (a * c - b * b)
        while cost(point - step) > w @ r:
            step /= 2
        point = point - step
    raise AssertionError("the reference did not converge")


def check(x, w=None, *, relative=1e-12, **options):
    """Assert that the gap is true and small. Return the distance to the optimum."""
    point, gap = geometric_median(x, w, **options)
    x, w, point = exact(x), exact(np.ones(len(x)) if w is None else w), exact(point)
    best = reference(x, w, point)
    cost = w @ spans(x, point)
    assert cost - w @ spans(x, best) <= Decimal(gap) <= Decimal(relative) * cost
    return float(spans(best[None, :], point)[0])


@pytest.mark.parametrize("start", [None, np.array([5.0, 5.0])])
@pytest.mark.parametrize("n", [1, 7])
def test_equal_points(n, start):
    point, gap = geometric_median(np.tile([0.1, -3.0], (n, 1)), None, start=start)
    assert (list(point), gap) == ([0.1, -3.0], 0)


@pytest.mark.parametrize("direction", [[1.0], [1.0, 0.0], [3.0, -4.0], [0.1, 0.7, -0.3]])
@pytest.mark.parametrize("n", [2, 5, 6, 20001])
def test_collinear_points(direction, n):
    t = np.sort(np.random.default_rng(n).exponential(size=n))
    x = np.outer(t, direction)
    for start in None, x[0], x[-1] + 1:
        point, gap = geometric_median(x, None, start=start)
        assert distances(x[(n - 1) // 2 : n // 2 + 1], point).sum() == pytest.approx(
            math.dist(x[(n - 1) // 2], x[n // 2]), abs=1e-12
        )
        assert gap <= 1e-12 * distances(x, point).sum()


@pytest.mark.parametrize("short", [-0.1, 0, 1e-15, 1e-12, 1e-8, 1e-4, 0.1])
@pytest.mark.parametrize("start", [None, np.array([3.0, 1.0])])
def test_a_vertex_of_about_120_degrees(short, start):
    angles = [0.3, 0.3 + 2 * math.pi / 3 - short]
    x = 1 + np.array([[0, 0], *([math.cos(a), math.sin(a)] for a in angles)])
    assert check(x, start=start) <= (1e-12 if short > 0 else 1e-15)


@pytest.mark.parametrize("far", [1.0, 1e200])
def test_501_points_against_500(far):
    sites = np.array([[1.0, 2.0], [3 * far, -far]])
    for x, w in (np.repeat(sites, [501, 500], axis=0), None), (sites, np.array([501.0, 500.0])):
        for start in None, sites[1], sites.mean(axis=0):
            point, gap = geometric_median(x, w, start=start)
            assert list(point) == [1, 2]
            assert gap < 1e-200


def test_a_start_at_any_data_point_or_far_away():
    for start in [*CLOUD, np.array([1e300, -1e300])]:
        assert check(CLOUD, start=start) < 1e-12


@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e-9, 1e160, 1e307])
def test_any_scale(scale):
    assert check(CLOUD * scale) < 1e-12 * scale


def test_a_common_offset():
    assert check(CLOUD + 1e9) <= math.ulp(1e9)


@pytest.mark.parametrize("x", [CLOUD + 1e15, CLOUD * 1e-321])
def test_the_gap_holds_where_floats_are_too_few(x):
    assert check(x, relative=1) <= math.ulp(x.max())


@pytest.mark.parametrize("far", [1e18, 1e200, 1.7e308])
@pytest.mark.parametrize("count", [1, 11])
@pytest.mark.parametrize("scale", [1, 1e-9])
def test_far_outliers_leave_the_location_accurate(far, count, scale):
    x = np.vstack([CLOUD * scale, np.tile([far, -far / 3], (count, 1))])
    for start in None, x[-1]:
        assert check(x, start=start) < 1e-10 * scale


def test_a_far_outlier_does_not_inflate_the_gap():
    assert geometric_median(np.vstack([CLOUD, [1e200, 0]]), None)[1] < 1e-10


def test_huge_weights():
    assert check(CLOUD, np.arange(1.0, 13) * 1e300) < 1e-12


@pytest.mark.parametrize(("n", "d"), [(4, 300), (300, 50), (40000, 3)])
def test_points_in_opposite_pairs_have_their_centre_as_median(n, d):
    random = np.random.default_rng(d)
    arms = random.integers(-999, 999, size=(n, d))
    x = 7.0 + np.vstack([arms, -arms * random.integers(1, 9, size=(n, 1))])
    point, gap = geometric_median(x, None)
    assert np.abs(point - 7).max() < 1e-8
    assert gap <= 1e-12 * distances(x, point).sum()


weighted_points = st.lists(
    st.tuples(st.integers(-5, 5), st.integers(-5, 5), st.integers(1, 4)), min_size=2, max_size=7
).map(lambda rows: np.array(rows, dtype=float))


@settings(max_examples=100, derandomize=True, deadline=None)
@given(weighted_points, st.sampled_from([0, 0.1, 1e6]))
def test_the_gap_is_true_and_small(rows, offset):
    check(rows[:, :2] + offset, rows[:, 2])


@settings(max_examples=100, derandomize=True, deadline=None)
@given(weighted_points, st.sampled_from([1e-9, 1e-3, 1, 100]))
def test_the_certificate_does_not_pass_a_wrong_point(rows, miss):
    x, w = rows[:, :2], rows[:, 2] / 4
    good = geometric_median(x, rows[:, 2])[0]
    optimum = exact(w) @ spans(exact(x), reference(exact(x), exact(w), exact(good)))
    objective = Objective(x, w)
    for wrong in good + miss, x[0]:
        gap = certified_gap(objective, objective.probe(Position.of(wrong)))
        assert exact(w) @ spans(exact(x), exact(wrong)) - optimum <= Decimal(gap)


def test_distances_neither_overflow_nor_underflow():
    x = np.outer([0, 5e-324, 1e-200, 1, 1e200, 3e307], [3, 4])
    assert distances(x, np.zeros(2)) == pytest.approx([math.hypot(*row) for row in x], rel=1e-15, abs=0)
    assert distances(np.array([[1e308, 0]]), np.array([-1e308, 0]))[0] == math.inf
