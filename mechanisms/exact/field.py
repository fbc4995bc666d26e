"""The numbers that the exact algorithms accept."""

import math
from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeAlias

from mechanisms.errors import InputError

# An int, a Fraction or a member of another ordered field. Type checkers cannot see `Real.register`.
Number: TypeAlias = Any


def exact_number(value: object, name: str) -> Number:
    """Return `value` if arithmetic on it is exact; `name` says where it came from."""
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, Integral):
        return int(value)  # NumPy's integers would overflow
    if isinstance(value, Real) and not is_float(value):
        return value
    raise InputError(f"{name}: {value!r} is not a number; use an int, a Fraction or a float")


def is_float(value: object) -> bool:
    """Whether it is one of Python's or NumPy's floats."""
    return isinstance(value, float) or (
        hasattr(value, "dtype") and isinstance(value, Real) and not isinstance(value, Integral)
    )


def as_written(value: Any, name: str) -> Number:
    """An exact number, with a float read as the decimal that it prints as."""
    if not is_float(value):
        return exact_number(value, name)
    if not math.isfinite(value):
        raise InputError(f"{name}: {value} is not finite; use a finite number")
    return Fraction(str(value))


def rational_root(square: int | Fraction) -> Number | None:
    top, bottom = math.isqrt(square.numerator), math.isqrt(square.denominator)
    if top * top != square.numerator or bottom * bottom != square.denominator:
        return None
    return top if bottom == 1 else Fraction(top, bottom)


def root(square: int | Fraction) -> Number:
    """The square root: exact if it is rational, and otherwise a float."""
    if (exact := rational_root(square)) is not None:
        return exact
    # The square may be beyond the range of floats when its root is not.
    try:
        return math.isqrt(square.numerator * square.denominator << 128) / (square.denominator << 64)
    except OverflowError:
        raise InputError("points: an irrational distance overflows a float; rescale them") from None


def as_list(values: Iterable[Any], name: str) -> list[Any]:
    try:
        items = iter(values)
    except TypeError:
        raise InputError(f"{name}: {values!r} is not a sequence; pass a list") from None
    return list(items)


def divide(a: Number, b: Number) -> Number:
    return Fraction(a, b) if type(a) is int and type(b) is int else a / b
