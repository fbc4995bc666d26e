"""Numbers beyond floats, and fractions of NumPy's integers."""

from fractions import Fraction

import numpy as np
import pytest

import mechanisms as m

HUGE, TINY = 2**1100, Fraction(1, 2**1100)
PLANE = [(0, 0), (1, 1), (2, 5), (9, 1)]
PAIRS = list(zip(np.arange(1, 8), 900_001 + 6 * np.arange(7), strict=True))
WRAPPED, PLAIN = [Fraction(a, b) for a, b in PAIRS], [Fraction(int(a), int(b)) for a, b in PAIRS]


@pytest.mark.parametrize(
    "call",
    [
        lambda x: m.k_medians(x, 1),
        lambda x: m.k_medians(np.array(x), 2),
        lambda x: m.cost(list(zip(x, x[::-1], strict=True)), [(x[0], x[1])]),
        lambda x: m.proportional(PLAIN, x[0]),
        lambda x: m.mac_predictions(PLAIN, x[0], x[1], seed=0),
        lambda x: m.cost(range(7), [0], metric=m.FiniteMetric([[(a + b) * (a != b) for a in x] for b in x])),
    ],
)
def test_numpy_integers_in_a_fraction_do_not_overflow(call):
    assert call(WRAPPED) == call(PLAIN)


@pytest.mark.parametrize("scale", [HUGE, TINY], ids=["huge", "tiny"])
def test_an_extreme_scale_gives_the_exact_answer_or_a_clear_refusal(scale):
    assert m.k_medians([x * scale for x in (0, 1, 2, 9, 10)], 2).cost == 3 * scale
    plane = [(x * scale, y * scale) for x, y in PLANE]
    for irrational in (m.coordinate_median, m.geometric_median, m.two_step_proportional):
        with pytest.raises(m.InputError, match="rescale"):
            irrational(plane)


def test_an_extreme_epsilon_goes_with_floats():
    assert [m.incorrect_predictions([0.5, 1.0], [0.5, 9.0], epsilon) for epsilon in (TINY, HUGE)] == [1, 0]
