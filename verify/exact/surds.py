"""Sums of square roots of rationals, such as Euclidean distances and costs, compared exactly."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from verify.errors import Undecided
from verify.exact.balls import Enclosed, ball
from verify.exact.ordered import Ordered, simplest

Terms = tuple[tuple[int, Fraction], ...]  # (radicand, coefficient)
MAX_PRODUCTS = 10_000


def _terms(value: Any) -> Terms:
    if isinstance(value, Surd):
        return value.terms
    if not isinstance(value, int | Fraction):
        raise Undecided("a family cannot have irrational distances")
    return ((1, Fraction(value)),)


def _is_wider(value: Any) -> bool:
    """Whether it is an exact number of another class, which knows what to do with a surd."""
    return not isinstance(value, Surd | int | Fraction) and isinstance(value, Ordered)


def _collected(terms: Iterable[tuple[int, Fraction]]) -> Any:
    """Merge roots that are rational multiples of each other. The rest are independent over the rationals."""
    merged: dict[int, Fraction] = {1: Fraction(0)}
    for radicand, coefficient in sorted(terms):
        for known in merged:
            root = math.isqrt(known * radicand)
            if root * root == known * radicand:
                merged[known] += coefficient * root / known
                break
        else:
            merged[radicand] = coefficient
    kept = tuple((r, c) for r, c in merged.items() if c)
    return Surd(kept) if any(r != 1 for r, _ in kept) else simplest(merged[1])


def square_root(value: Any) -> Any:
    if not isinstance(value, int | Fraction):
        raise Undecided("only the square root of a rational number is exact here")
    if value < 0:
        raise ZeroDivisionError("a radicand is negative")
    radicand, coefficient = value.numerator * value.denominator, Fraction(1, value.denominator)
    for prime in (2, 3, 5, 7):  # only so that it prints as a reader would write it
        while radicand and radicand % prime**2 == 0:
            radicand, coefficient = radicand // prime**2, coefficient * prime
    return _collected([(radicand, coefficient)])


@dataclass(frozen=True, slots=True, eq=False)
class Surd(Enclosed):
    terms: Terms
    is_coefficient = True

    def ball(self) -> Any:
        return sum(ball(r).sqrt() * c.numerator / c.denominator for r, c in self.terms)

    def inverse(self) -> Any:
        if len(self.terms) > 2:
            raise Undecided("division by a sum of more than two square roots is not supported")
        conjugate = _collected([*self.terms[:-1], (self.terms[-1][0], -self.terms[-1][1])])
        return conjugate * (Fraction(1) / (self * conjugate))

    def __add__(self, other: Any) -> Any:
        if _is_wider(other):
            return other + self
        return _collected(self.terms + _terms(other))

    def __mul__(self, other: Any) -> Any:
        if _is_wider(other):
            return other * self
        if len(self.terms) * len(_terms(other)) > MAX_PRODUCTS:
            raise Undecided("a product has too many square roots")
        return _collected((r * s, a * b) for r, a in self.terms for s, b in _terms(other))

    def __eq__(self, other: object) -> bool:
        if _is_wider(other):
            return NotImplemented
        return isinstance(other, Surd) and not isinstance(difference := self - other, Surd) and not difference

    def __hash__(self) -> int:
        return self.__floor__()

    def __str__(self) -> str:
        parts = [
            str(c) if r == 1 else {1: "", -1: "-"}.get(simplest(c), f"{c}*") + f"sqrt({r})"
            for r, c in self.terms
        ]
        return " + ".join(parts).replace("+ -", "- ")
