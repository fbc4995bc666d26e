"""Distance matrices as people compute and save them."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import mechanisms as m

GRID = np.array(list(product(range(5), repeat=2))) * 1.37
EUCLIDEAN = cdist(GRID, GRID)
ROADS = [[0, 1, 9, 9], [1, 0, 1, 7], [9, 1, 0, 8], [9, 7, 8, 0]]
TWINS = [[0, 5, 5, 6], [5, 0, 0, 5], [5, 0, 0, 5], [6, 5, 5, 0]]


def by_dot_products(points):
    squares = (points**2).sum(axis=1)
    return np.sqrt(np.abs(squares[:, None] - 2 * points @ points.T + squares))


@pytest.mark.parametrize(
    "matrix", [EUCLIDEAN, EUCLIDEAN.astype("float32"), EUCLIDEAN.round(2), by_dot_products(GRID + 10.1)]
)
def test_rounded_floats_are_a_metric(matrix):
    assert m.k_medians(range(25), 1, metric=m.FiniteMetric(matrix)).facilities == (12,)


@pytest.mark.parametrize(
    ("form", "scale"), [("%.18e", 1), ("%.6f", 1), ("%.1f", 1), ("%.4g", 7), ("%.0f", 100)]
)
def test_a_rounded_file_is_a_metric_and_a_real_breach_in_it_is_named(tmp_path, form, scale):
    np.savetxt(path := tmp_path / "d.csv", matrix := EUCLIDEAN * scale, form, ",")
    assert sum(m.proportional(range(25), 0, metric=m.read_distances(path)).probabilities) == 1
    matrix[0, 2] = matrix[2, 0] = matrix[0, 2] * 1.1
    np.savetxt(path, matrix, form, ",")
    with pytest.warns(m.InputWarning), pytest.raises(m.InputError, match=r"points 0 and 2 .* from point 1"):
        m.proportional(range(25), 0, metric=m.read_distances(path))


@pytest.mark.parametrize(
    ("short", "long"),
    [(1.0, 3.0), (0.1, 0.3), (1.0, 2.001), (100.0, 210.0), (1, 2 + Fraction(1, 2**1100))],
    ids=range(5),
)
def test_few_digits_are_no_excuse(short, long):
    with pytest.raises(m.InputError, match="triangle"):
        m.FiniteMetric([[0, short, long], [short, 0, short], [long, short, 0]])


def test_only_the_mechanisms_that_need_the_triangle_inequality_refuse_its_breach():
    roads = m.FiniteMetric(ROADS, strict=False)
    assert m.k_medians(range(4), 2, metric=roads) == m.Solution((1, 3), 2)
    with pytest.raises(m.InputError, match="needs a metric"):
        m.two_step_proportional(range(4), metric=roads)
    with pytest.raises(m.InputError, match="needs a metric"):
        m.balanced_facilities(range(4), range(4), 2, 2, 0, metric=roads)


def test_two_points_may_share_an_address():
    twins = m.FiniteMetric(TWINS)
    assert m.k_medians(range(4), 2, metric=twins).cost == 5
    assert m.proportional(range(4), 1, metric=twins).outcomes == ((1, 0), (1, 3))
    assert m.proportional([1, 2], 1, metric=twins).expected_cost([1, 2]) == 0
    assert m.incorrect_predictions([1], [2], metric=twins) == 0


def test_the_solver_is_not_stuck_on_ties_among_floats():
    few = cdist(points := np.random.default_rng(0).random((9, 2)), points)
    least = min(few[:, list(chosen)].min(axis=1).sum() for chosen in combinations(range(9), 5))
    thrice = m.FiniteMetric(np.tile(few, (3, 3)))
    assert m.k_medians(range(27), 5, metric=thrice).cost == pytest.approx(3 * least)


@pytest.mark.parametrize("labels", [None, list("abcd"), [10, 20, 30, 40]])
@pytest.mark.parametrize("corner", [None, "town"])
def test_a_data_frame_is_read_as_it_is_saved(tmp_path, labels, corner):
    frame = pd.DataFrame(TWINS, labels, labels)
    for saved in (frame, frame.iloc[:, [1, 3, 0, 2]]):
        saved.to_csv(tmp_path / "d.csv", index_label=corner)
        assert m.read_distances(tmp_path / "d.csv") == m.FiniteMetric(TWINS)
