"""Numbers of an unknown class go through the mechanisms by field operations alone."""

import math
import operator
from fractions import Fraction
from numbers import Real

from hypothesis import given
from hypothesis import strategies as st

import mechanisms as m
from tests.mechanisms import brute_force as brute


def reveal(number):
    value = number.value if isinstance(number, Sealed) else number
    assert isinstance(value, int | Fraction)
    return value


def arithmetic(operation):
    forward = lambda self, other: Sealed(operation(self.value, reveal(other)))
    backward = lambda self, other: Sealed(operation(reveal(other), self.value))
    return forward, backward


def comparison(operation):
    return lambda self, other: operation(self.value, reveal(other))


@Real.register
class Sealed:
    """A rational that cannot be converted, floor-divided, counted to or used as a truth value."""

    def __init__(self, value):
        self.value = Fraction(value)

    __add__, __radd__ = arithmetic(operator.add)
    __sub__, __rsub__ = arithmetic(operator.sub)
    __mul__, __rmul__ = arithmetic(operator.mul)
    __truediv__, __rtruediv__ = arithmetic(operator.truediv)
    __lt__, __le__, __eq__ = map(comparison, [operator.lt, operator.le, operator.eq])
    __gt__, __ge__ = map(comparison, [operator.gt, operator.ge])
    __bool__ = None
    real, imag = property(lambda self: self), 0  # Fraction.__eq__ asks every Real for these

    def __abs__(self):
        return Sealed(abs(self.value))

    def __ceil__(self):
        return Sealed(math.ceil(self.value))


def attempt(function, *args, **kwargs):
    try:
        return function(*args, **kwargs)
    except m.Infeasible:
        return "infeasible"


def all_results(points, weights, beta, pair, metric=None):
    given_as = {"weights": weights, "metric": metric}
    lottery = m.proportional(points, pair[0], **given_as)
    return [
        m.cost(points, pair, **given_as),
        m.median_interval(points, weights=weights),
        [m.k_medians(points, k, **given_as) for k in (1, 2, 3)],
        m.k_medians_optima(points, 3, **given_as),
        m.is_balanced(points, [*pair, pair[0]], beta, **given_as),
        attempt(m.balanced_k_medians, points, 2, beta, **given_as),
        attempt(m.balanced_optima, points, 2, beta, **given_as),
        m.bigger_centre(points, pair, **given_as),
        (lottery.outcomes, lottery.probabilities, lottery.expected_cost(points, weights=weights)),
    ]


@given(brute.instances(st.integers(-5, 5)), brute.shares(up_to=Fraction(1, 2)), st.randoms())
def test_the_line_takes_any_mix_of_number_classes(instance, beta, rng):
    points, weights = instance
    pair = [rng.randint(-5, 5), rng.randint(-5, 5)]
    seal = lambda value: rng.choice([Sealed, Sealed, Fraction])(value)
    sealed = all_results([*map(seal, points)], [*map(seal, weights)], seal(beta), [*map(seal, pair)])
    assert sealed == all_results(points, weights, beta, pair)


@given(brute.metric_instances(), brute.shares(up_to=Fraction(1, 2)))
def test_finite_metrics_take_any_number_class(instance, beta):
    matrix, points, weights = instance
    pair = [0, len(matrix) - 1]
    metric = m.FiniteMetric([map(Sealed, row) for row in matrix])
    sealed = all_results(points, [*map(Sealed, weights)], Sealed(beta), pair, metric)
    assert sealed == all_results(points, weights, beta, pair, m.FiniteMetric(matrix))
