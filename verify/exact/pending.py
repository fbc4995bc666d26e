"""Algebraic numbers that are compared by exact intervals, and worked out only where those cannot tell.

The polynomial of a nested root or of a quotient of long sums of roots is costly, and nearly never needed.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from verify.errors import Undecided
from verify.exact.algebraic import Algebraic, Interval, any_square_root, reciprocal, root_enclosure
from verify.exact.ordered import Ordered, sign, simplest
from verify.exact.surds import Surd

_PRECISIONS = (64, 512)  # bits
_EXACTLY: Mapping[str, Callable[..., Any]] = {
    "({}) + ({})": operator.add,
    "({})*({})": operator.mul,
    "1/({})": reciprocal,
    "sqrt({})": any_square_root,
}
_SUM, _PRODUCT, _INVERSE, _ROOT = _EXACTLY


def _enclosure(value: Any, bits: int) -> Interval | None:
    return value.enclosure(bits) if isinstance(value, Pending | Surd | Algebraic) else (Fraction(value),) * 2


class Pending(Ordered):
    """An operation on exact numbers. Unlike other `Ordered` numbers, it may turn out to be rational."""

    def __init__(self, form: str, *parts: Any) -> None:
        if not all(isinstance(part, int | Fraction | Surd | Algebraic | Pending) for part in parts):
            raise Undecided("a family cannot have irrational numbers")
        self._form, self._parts = form, parts
        self._enclosures: dict[int, Interval | None] = {}
        self._value: Any = None

    def value(self) -> Any:
        """The number in its plainest class. Raises `Undecided` if that is too complicated."""
        if self._value is None:
            self._value = simplest(_EXACTLY[self._form](*map(worked_out, self._parts)))
        return self._value

    def enclosure(self, bits: int) -> Interval | None:
        """An interval that holds the number. None if a divisor cannot be told from 0 at this precision."""
        if bits not in self._enclosures:
            self._enclosures[bits] = self._enclosed(bits)
        return self._enclosures[bits]

    def _enclosed(self, bits: int) -> Interval | None:
        first, last = _enclosure(self._parts[0], bits), _enclosure(self._parts[-1], bits)
        if not first or not last or (self._form == _INVERSE and first[0] <= 0 <= first[1]):
            return None
        if self._form == _ROOT:
            return root_enclosure(first, bits)
        if self._form == _INVERSE:
            ends = [1 / end for end in first]
        else:
            ends = [_EXACTLY[self._form](a, b) for a in first for b in last]
        scale = 1 << bits  # rounded outward, so that the ends stay short
        return Fraction(math.floor(min(ends) * scale), scale), Fraction(math.ceil(max(ends) * scale), scale)

    def _monotone(self, function: Callable[[Any], int]) -> int:
        """The value of a function that never decreases."""
        for ends in filter(None, map(self.enclosure, _PRECISIONS)):
            if function(ends[0]) == function(ends[1]):
                return function(ends[0])
        return function(self.value())

    def sign(self) -> int:
        return self._monotone(sign)

    def __floor__(self) -> int:
        return self._monotone(math.floor)

    def inverse(self) -> Any:
        return pending_reciprocal(self)

    def __add__(self, other: Any) -> Any:
        return Pending(_SUM, self, other)

    def __mul__(self, other: Any) -> Any:
        return 0 if isinstance(other, int | Fraction) and not other else Pending(_PRODUCT, self, other)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, int | Fraction | Ordered) and not sign(self - other))

    def __hash__(self) -> int:
        return hash(self.value())

    def __float__(self) -> float:
        ends = self.enclosure(_PRECISIONS[-1])
        return float(ends[0] if ends and (ends[1] - ends[0]) * 2**60 <= abs(ends[0]) else self.value())

    def __str__(self) -> str:
        try:
            return str(self.value())
        except Undecided:
            return self._form.format(*self._parts)


def worked_out(value: Any) -> Any:
    """The number in its plainest class."""
    return value.value() if type(value) is Pending else value


def pending_root(value: Any) -> Any:
    """The square root, left pending if it is a nested one."""
    if not isinstance(value, Surd | Algebraic | Pending):
        return any_square_root(value)
    if value.sign() < 0:
        raise ZeroDivisionError("a radicand is negative")
    return Pending(_ROOT, value)


def pending_reciprocal(value: Any) -> Any:
    """1/value, left pending unless it is as plain as the value."""
    if not isinstance(value, Algebraic | Pending) and not (isinstance(value, Surd) and value.terms[2:]):
        return reciprocal(value)
    if not value.sign():
        raise ZeroDivisionError("a denominator is zero")
    return Pending(_INVERSE, value)
