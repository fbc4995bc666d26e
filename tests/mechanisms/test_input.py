import re
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import mechanisms as m

PAIR = m.FiniteMetric([[0, 1], [1, 0]])
UNIFORM = m.FiniteMetric([[int(i != j) for j in range(20)] for i in range(20)])

BAD_CALLS = {
    "points[1] is nan": lambda: m.cost([0.5, float("nan")], [0]),
    "points[0] is [inf, 0.0]": lambda: m.geometric_median(np.array([[np.inf, 0]])),
    "points[1] is (2,); give it 2 coordinates": lambda: m.coordinate_median([(0, 1), (2,)]),
    "facilities: '1' is not a number": lambda: m.cost([0], ["1"]),
    "beta: nan is not finite": lambda: m.is_balanced([0], [0], float("nan")),
    "first: None is not a number": lambda: m.proportional([0], None),
    "advice: 1 coordinates a point, but reports have 2": lambda: m.bounding_box([(0, 1)], 0),
    "predictions: there are 1 for 2 reports": lambda: m.best_choice([0, 1], [0], 0),
    "delta: 0.5 is out of range": lambda: m.best_choice([0], [0], 0.5),
    "epsilon: -1 is negative": lambda: m.is_mac([0], [0], 0, -1),
    "b: 0.5 is below 1": lambda: m.big_cluster_center([0, 1], 0.5, 0.1),
    "(b - 1)*delta: 9/10 asks for": lambda: m.big_cluster_center([0, 1], 10, 0.1),
    "Algorithm 5 is defined on the line": lambda: m.big_cluster_center([(0, 1)], 2, 0),
    "tolerance: 0 is not positive": lambda: m.geometric_median([0], tolerance=0),
    "too many pairs": lambda: m.two_step_proportional(range(401)),
    "weights: 0.5 is not a number of agents": lambda: m.cost([0.0], [0], weights=np.array([0.5])),
    "facilities: 3 is not a sequence": lambda: m.cost([0], 3),
    "facilities: there are none": lambda: m.cost([0], []),
    "give exactly two": lambda: m.bigger_centre([0], [0, 1, 2]),
    "points: there are no agents": lambda: m.median_interval([]),
    "reports: there are no agents": lambda: m.proportional([1], 0, weights=[0]),
    "weights: there are 1 for 2 points": lambda: m.k_medians([0, 1], 1, weights=[1]),
    "weights: -1 is not a number of agents": lambda: m.k_medians([0, 0], 1, weights=[2, -1]),
    "weights: 1/2 is not a number of agents": lambda: m.k_medians([0], 1, weights=[Fraction(1, 2)]),
    "k: 0 is not": lambda: m.k_medians([0], 0),
    "k: 1.5 is not": lambda: m.k_medians([0], 1.5),
    "limited to k <= 2": lambda: m.balanced_optima([0, 1, 2], 3, Fraction(1, 3)),
    "asks for 2 agents in each of 2 clusters": lambda: m.balanced_k_medians([0, 1, 2], 2, Fraction(2, 5)),
    "too many to try": lambda: m.k_medians_optima([0], 10, metric=UNIFORM),
    "points: -1 is not in the metric": lambda: m.cost([-1], [0], metric=PAIR),
    "facilities: 2 is not in the metric": lambda: m.cost([0], [2], metric=PAIR),
    "pass FiniteMetric(matrix)": lambda: m.cost([0], [0], metric=[[0]]),
    "matrix: it is empty": lambda: m.FiniteMetric([]),
    "must be square": lambda: m.FiniteMetric([[0, 1], [1]]),
    "distance from itself": lambda: m.FiniteMetric([[1]]),
    "must be symmetric": lambda: m.FiniteMetric([[0, 1], [2, 0]]),
    "cannot be negative": lambda: m.FiniteMetric([[0, -1], [-1, 0]]),
    "matrix[0] holds inf": lambda: m.FiniteMetric([[0, np.inf], [np.inf, 0]]),
    "matrix[0][2] exceeds the way through point 1": lambda: m.FiniteMetric([[0, 1, 3], [1, 0, 1], [3, 1, 0]]),
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_bad_input_is_named(message):
    with pytest.raises(m.InputError, match=re.escape(message)):
        BAD_CALLS[message]()


def test_numpy_integers_do_not_overflow():
    assert m.cost(np.array([2**62]), [0], weights=np.array([2**62])) == 2**124


def test_exact_input_leaves_numpy_unloaded():
    code = (
        "import sys, mechanisms as m; x = [0, 1, 5, 9]; m.predict_and_choose(x, x, 2, 0.1).expected_cost(x);"
        "m.best_choice([(0, 1)], [(2, 3)], 0); m.mac_predictions(x, 0.3, seed=0); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
