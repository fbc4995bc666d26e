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
    "points: 0.5 is not an exact number": lambda: m.cost([0.5], [0]),
    "is not an exact number": lambda: m.cost(np.ones(2, dtype=np.float32), [0]),
    "facilities: '1' is not an exact number": lambda: m.cost([0], ["1"]),
    "beta: 0.25 is not an exact number": lambda: m.is_balanced([0], [0], 0.25),
    "first: None is not an exact number": lambda: m.proportional([0], None),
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
    "limited to k <= 2": lambda: m.balanced_k_medians([0, 1, 2], 3, Fraction(1, 3)),
    "asks for 2 agents in each of 2 clusters": lambda: m.balanced_k_medians([0, 1, 2], 2, Fraction(2, 5)),
    "too many to try": lambda: m.k_medians([0], 10, metric=UNIFORM),
    "points: -1 is not in the metric": lambda: m.cost([-1], [0], metric=PAIR),
    "facilities: 2 is not in the metric": lambda: m.cost([0], [2], metric=PAIR),
    "pass FiniteMetric(matrix)": lambda: m.cost([0], [0], metric=[[0]]),
    "matrix: it is empty": lambda: m.FiniteMetric([]),
    "must be square": lambda: m.FiniteMetric([[0, 1], [1]]),
    "distance from itself": lambda: m.FiniteMetric([[1]]),
    "must be symmetric": lambda: m.FiniteMetric([[0, 1], [2, 0]]),
    "need a positive distance": lambda: m.FiniteMetric([[0, 0], [0, 0]]),
    "matrix[0]: 0.5 is not an exact number": lambda: m.FiniteMetric([[0, 0.5], [0.5, 0]]),
    "matrix[0][2] exceeds the way through point 1": lambda: m.FiniteMetric([[0, 1, 3], [1, 0, 1], [3, 1, 0]]),
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_bad_input_is_named(message):
    with pytest.raises(m.InputError, match=re.escape(message)):
        BAD_CALLS[message]()


def test_numpy_integers_do_not_overflow():
    assert m.cost(np.array([2**62]), [0], weights=np.array([2**62])) == 2**124


def test_importing_mechanisms_leaves_numpy_unloaded():
    code = "import sys, mechanisms; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
