"""The numbers that the exact algorithms accept."""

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
    if isinstance(value, Real) and not isinstance(value, float) and not hasattr(value, "dtype"):
        return value
    raise InputError(
        f"{name}: {value!r} is not an exact number; use an int or a Fraction, as in Fraction(1, 3)"
    )


def as_list(values: Iterable[Any], name: str) -> list[Any]:
    try:
        items = iter(values)
    except TypeError:
        raise InputError(f"{name}: {values!r} is not a sequence; pass a list") from None
    return list(items)


def divide(a: Number, b: Number) -> Number:
    return Fraction(a, b) if type(a) is int and type(b) is int else a / b
