"""Hypothesis strategies for mostly approximately correct (MAC) predictions. Every number is exact."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any

from hypothesis import strategies as st

from verify.errors import UsageError

Exact = int | Fraction
FAR = 10**6


@dataclass(frozen=True)
class MacInstance:
    """`weights[i]` agents are at `points[i]`, and are predicted at `predictions[i]`."""

    points: list[Any]
    predictions: list[Any]
    weights: list[int]
    delta: Fraction
    epsilon: Fraction

    @property
    def n(self) -> int:
        return sum(self.weights)


def _exact(name: str, value: object, at_most: int | None = None) -> Fraction:
    number = Fraction(int(value.numerator), int(value.denominator)) if isinstance(value, Rational) else None
    if number is None or number < 0 or (at_most is not None and number > at_most):
        limit = "at least 0" if at_most is None else f"from 0 to {at_most}"
        raise UsageError(f"{name} is {value!r}. Give an int or a Fraction, {limit}, or a strategy for one.")
    return number


def _parameter(
    name: str, value: Exact | st.SearchStrategy[Exact], at_most: int | None = None
) -> st.SearchStrategy[Fraction]:
    if isinstance(value, st.SearchStrategy):
        return value.map(lambda drawn: _exact(name, drawn, at_most))
    return st.just(_exact(name, value, at_most))


def _whole(name: str, value: object, least: int = 1) -> int:
    if not isinstance(value, int | Integral) or int(value) < least:
        raise UsageError(f"{name} is {value!r}. Give an int that is at least {least}.")
    return int(value)


def _vectors(d: int, outliers: bool) -> st.SearchStrategy[tuple[Fraction, ...]]:
    # A coarse grid makes equal points and equal distances common.
    grid = st.integers(-4, 4).map(Fraction)
    fine = st.builds(Fraction, st.integers(-100, 100), st.integers(1, 10))
    far = st.sampled_from([Fraction(FAR), Fraction(-FAR)]) | grid
    return st.one_of([st.tuples(*[kind] * d) for kind in ([grid, fine, far] if outliers else [grid, fine])])


def _offsets(d: int) -> st.SearchStrategy[tuple[Fraction, ...]]:
    """Rational points of the unit ball. Stereographic projection puts some exactly on its boundary."""

    def scaled(radius: Fraction, plane: tuple[int, ...]) -> tuple[Fraction, ...]:
        square = sum(v * v for v in plane)
        return tuple(radius * v / (1 + square) for v in (1 - square, *(2 * v for v in plane)))

    radii = st.sampled_from([Fraction(halves, 2) for halves in (0, 2, -2, 1, -1)])
    return st.builds(scaled, radii, st.tuples(*[st.integers(-3, 3)] * (d - 1)))


def points(d: int | None = None, *, outliers: bool = True) -> st.SearchStrategy[Any]:
    """A Fraction on the line, or with `d` a tuple of d Fractions."""
    return _vectors(1, outliers).map(lambda v: v[0]) if d is None else _vectors(_whole("d", d), outliers)


def mac_instances(
    *,
    d: int | None = None,
    delta: Exact | st.SearchStrategy[Exact] | None = None,
    epsilon: Exact | st.SearchStrategy[Exact] = 0,
    min_sites: int = 1,
    max_sites: int = 8,
    max_weight: int = 1,
    outliers: bool = True,
) -> st.SearchStrategy[MacInstance]:
    """Instances in which at most δn agents are farther than ε from their prediction.

    By default they are on the line, and δ is a multiple of 1/20 below 1/2.
    """
    dimension = 1 if d is None else _whole("d", d)
    twentieths = st.sampled_from([Fraction(p, 20) for p in range(10)])
    deltas = _parameter("delta", twentieths if delta is None else delta, at_most=1)
    epsilons = _parameter("epsilon", epsilon)
    anywhere, offsets = _vectors(dimension, outliers), _offsets(dimension)
    site_lists = st.lists(
        st.tuples(anywhere, st.integers(1, _whole("max_weight", max_weight))),
        min_size=_whole("min_sites", min_sites),
        max_size=_whole("max_sites", max_sites, min_sites),
    )

    @st.composite
    def instances(draw: st.DrawFn) -> MacInstance:
        sites, share, radius = draw(site_lists), draw(deltas), draw(epsilons)
        truth, weights = [point for point, _ in sites], [weight for _, weight in sites]
        budget, predicted = share * sum(weights), []
        for point, weight in sites:
            if weight <= budget and draw(st.booleans()):
                budget -= weight
                predicted.append(draw(anywhere | st.sampled_from(truth)))
            else:
                predicted.append(tuple(x + radius * o for x, o in zip(point, draw(offsets), strict=True)))
        if d is None:
            return MacInstance([p[0] for p in truth], [p[0] for p in predicted], weights, share, radius)
        return MacInstance(truth, predicted, weights, share, radius)

    return instances()
