"""From a point near a face of the semidefinite cone to an exact one on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb, fmpq, fmpq_mat, fmpz

from verify.arithmetic.central_path import Point, symmetric, triangle

Square = tuple[Any, list[Any]]  # a weight, and the coefficients of the form that is squared


def rational(x: Fraction | int) -> fmpq:
    """A number for FLINT."""
    return fmpq(x.numerator, x.denominator)


def fraction(x: fmpq) -> Fraction:
    """A number from FLINT."""
    return Fraction(int(x.p), int(x.q))


def squares(matrix: Sequence[Sequence[Any]], least: Any = 0) -> tuple[dict[int, Square], list[list[Any]]]:
    """LDLᵀ with the greatest pivot first, while it exceeds `least`: the square at each pivot, and what is left."""
    rest, found = [list(row) for row in matrix], {}
    while rest and rest[k := max(range(len(rest)), key=lambda a: rest[a][a])][k] > least:
        weight, form = found[k] = rest[k][k], [x / rest[k][k] for x in rest[k]]
        rest = [
            [x - weight * a * b for x, b in zip(row, form, strict=True)]
            for row, a in zip(rest, form, strict=True)
        ]
    return found, rest


def is_semidefinite(matrix: Sequence[Sequence[fmpq]]) -> bool:
    """Decided exactly."""
    return not any(x for row in squares(matrix)[1] for x in row)


def simplest_near(x: fmpq, tolerance: fmpq) -> fmpq:
    """The first convergent of x's continued fraction that is this near to it."""
    (p, q), (before_p, before_q), rest = (x.floor(), fmpz(1)), (fmpz(1), fmpz(0)), x - x.floor()
    while abs(fmpq(p, q) - x) > tolerance:
        whole = (1 / rest).floor()
        (p, q), (before_p, before_q) = (whole * p + before_p, whole * q + before_q), (p, q)
        rest = 1 / rest - whole
    return fmpq(p, q)


def _exact(x: arb | float) -> fmpq:
    mantissa, exponent = arb(x).mid().man_exp() if isinstance(x, float) else x.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def echelon(rows: Sequence[Sequence[Any]]) -> dict[int, list[fmpq]]:
    """The reduced rows, each under its first column."""
    reduced, rank = fmpq_mat(rows).rref()
    return {next(k for k, x in enumerate(row) if x): row for row in reduced.tolist()[:rank]}


@dataclass(frozen=True)
class Solution:
    """Free numbers, numbers that are not negative, and a semidefinite matrix."""

    free: list[fmpq]
    signs: list[fmpq]
    matrix: list[list[fmpq]]


@dataclass(frozen=True)
class Section:
    """The part of the cone in which some linear forms are 0. Their columns are those of a `Solution`, in order."""

    equations: list[list[Any]]
    free: int
    signs: int
    order: int

    @cached_property
    def _reduced(self) -> dict[int, list[fmpq]]:
        return echelon(self.equations)

    @property
    def without_free(self) -> fmpq_mat:
        """Independent equations that say the same of the signs and the matrix."""
        rows = (row[self.free :] for first, row in self._reduced.items() if first >= self.free)
        return fmpq_mat([[x / scale for x in row] for row in rows for scale in [max(map(abs, row))]])

    def near(self, point: Point, small: float) -> Iterator[Solution]:
        """Exact solutions on the face where all that is below `small` in the point is 0, the shortest first."""
        entries, least = [_exact(x) for x in point.entries], _exact(small)
        zeros = [k for k in range(self.signs) if entries[k] < least]
        kernel = _kernel(symmetric(entries[self.signs :], self.order), least)
        face = echelon([*self._reduced.values(), *self._face(zeros, kernel)])
        entries, rows = (
            [fmpq(0)] * self.free + entries,
            fmpq_mat(len(face), self.free + len(entries), [x for row in face.values() for x in row]),
        )
        digits = 1
        while 10.0**-digits > small * small:
            scale = 10**digits
            values = [fmpq(0 if k in face else (x * scale).round(), scale) for k, x in enumerate(entries)]
            for k, x in zip(face, (rows * fmpq_mat([values]).transpose()).entries(), strict=True):
                values[k] = -x
            signs, end = values[self.free : self.free + self.signs], self.free + self.signs
            if all(x >= 0 for x in signs) and is_semidefinite(matrix := symmetric(values[end:], self.order)):
                yield Solution(values[: self.free], signs, matrix)
            digits += 1 + digits // 2

    def _face(self, zeros: Sequence[int], kernel: Sequence[Sequence[fmpq]]) -> Iterator[list[Any]]:
        """The equations by which these signs are 0, and the matrix takes these vectors to 0."""
        places = triangle(self.order)
        for k in zeros:
            yield [int(column == self.free + k) for column in range(self.free + self.signs + len(places))]
        for vector in kernel:
            for row in range(self.order):
                line = [vector[b] if a == row else vector[a] if b == row else 0 for a, b in places]
                yield [0] * (self.free + self.signs) + line


def _kernel(matrix: list[list[fmpq]], least: fmpq) -> list[list[fmpq]]:
    """A guess at the vectors that the exact matrix takes to 0. In echelon form, their entries are simple fractions."""
    found, rest = squares(matrix, least)
    noise = max([abs(x) for row in rest for x in row] + [least**4])
    tolerance = _exact(float(noise) ** 0.5) * 10
    vectors = []
    for own in (a for a in range(len(matrix)) if a not in found):
        vector = [fmpq(int(a == own)) for a in range(len(matrix))]
        for pivot, (_, form) in reversed(found.items()):
            vector[pivot] = -sum((a * b for a, b in zip(form, vector, strict=True)), fmpq(0))
        vectors.append([simplest_near(x, tolerance) for x in vector])
    return vectors
