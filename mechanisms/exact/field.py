"""The numbers that the exact algorithms accept."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeAlias

from mechanisms.errors import InputError

# An int, a Fraction or a member of another ordered field. Type checkers cannot see `Real.register`.
Number: TypeAlias = Any


def is_plain(value: object) -> bool:
    """Whether it is an int or a Fraction of ints. NumPy's integers would overflow, and a Fraction keeps them."""
    if type(value) is Fraction:
        return type(value.numerator) is type(value.denominator) is int
    return type(value) is int


def exact_number(value: object, name: str) -> Number:
    """Return `value` if arithmetic on it is exact; `name` says where it came from."""
    if is_plain(value):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction):
        return Fraction(int(value.numerator), int(value.denominator))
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
    """The square root if it is rational, and otherwise None."""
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
    """The items of a sequence or an iterator. What `list` would misread is refused."""
    if type(values) in (list, tuple):
        return list(values)
    require_order(values, name)
    if hasattr(values, "toarray"):
        raise InputError(f"{name}: a sparse matrix leaves entries out; pass its .toarray() if they are zeros")
    if hasattr(values, "keywords") and hasattr(values, "reports"):
        raise InputError(f"{name}: this is a whole Dataset; pass data.reports, and **data.keywords")
    if hasattr(values, "__array__"):
        values = as_array(values, name).tolist()
    if not isinstance(values, str | bytes | bytearray):
        with suppress(TypeError):
            values = iter(values)
        if isinstance(values, Iterator):
            return list(values)
    raise InputError(f"{name}: {values!r:.60} is not a sequence of numbers; pass a list")


def as_array(values: Any, name: str) -> Any:
    """A plain NumPy array with the same entries."""
    import numpy as np

    if isinstance(values, np.ma.MaskedArray) and np.any(np.ma.getmaskarray(values).tolist()):
        raise InputError(
            f"{name}: some entries are masked, and all are needed; fill them in or leave them out"
        )
    array = np.asarray(values)
    if any(array.dtype[field].kind in "mM" for field in array.dtype.names or ()) or array.dtype.kind in "mM":
        raise InputError(f"{name}: times are not numbers; convert them to a unit such as days")
    return array


def require_order(values: object, name: str) -> None:
    """Refuse a mapping or a set where the position of each item matters."""
    if isinstance(values, Mapping):
        raise InputError(
            f"{name}: a {type(values).__name__} has both keys and values; pass a list of those that you mean"
        )
    if isinstance(values, set | frozenset):
        raise InputError(f"{name}: a set has no order, and the order matters here; pass a list")


def divide(a: Number, b: Number) -> Number:
    """a/b, without turning two integers into a float."""
    return Fraction(a, b) if type(a) is int and type(b) is int else a / b
