"""Exact numbers as floats, for searches and drawings. An exact number may be far outside the range of a float."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from typing import Any

LARGEST = 1e100  # a product of three is still a float
_MODERATE = 10**12  # HiGHS refuses coefficients that are much larger


def rough(value: Any) -> float:
    """The nearest float, held within ±`LARGEST`."""
    try:
        return min(max(float(value), -LARGEST), LARGEST)
    except OverflowError:
        return LARGEST if value > 0 else -LARGEST


def rough_share(part: Any, whole: Any) -> float:
    """part / |whole|, or the part if the whole is 0. It is right even where neither is near a float."""
    above, below = rough(part), abs(rough(whole))
    if whole and not (1 / LARGEST < below < LARGEST and abs(above) < LARGEST):
        return rough(part * (Fraction(1) / abs(whole)))
    return above / (below or 1)


def in_proportion(values: Iterable[Any]) -> list[float]:
    """Floats in the proportions of these numbers. They are scaled only if they are too large or too small."""
    listed = list(values)
    largest = max(map(abs, listed), default=0)
    if not largest or 1 / _MODERATE < largest < _MODERATE:
        return list(map(float, listed))
    return [rough_share(value, largest) for value in listed]


def decimal(value: int | Fraction, digits: int) -> str:
    """A fraction of any size to so many significant digits, as in 7.36e-332."""
    if 1 / LARGEST < abs(rough(value)) < LARGEST or not value:
        return f"{float(value):.{digits}g}"
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return f"{context.normalize(context.divide(value.numerator, value.denominator)):e}"
