"""A primal-dual interior-point method at any precision, for bounds that floating point cannot tell from false ones.

The cone is that of some signs and one semidefinite matrix. The path leads to a point of the cone in a subspace, and to
another in the orthogonal subspace. Each has the greatest rank that is possible, so it shows the face to round on.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import flint
from flint import arb, arb_mat, fmpq_mat

SPARE_BITS, SHORTEST_STEP, NO_GAP = 64, 1e-3, 1e-20
SHORTFALLS = (1e-6, 1e-3, 0.02, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99)  # of a step, from a full one


def triangle(order: int) -> list[tuple[int, int]]:
    """The places of a symmetric matrix, in the order in which its entries are listed."""
    return [(a, b) for a in range(order) for b in range(a, order)]


def symmetric(entries: Sequence[Any], order: int) -> list[list[Any]]:
    """The rows of the matrix with these entries."""
    at = dict(zip(triangle(order), entries, strict=True))
    return [[at[min(a, b), max(a, b)] for b in range(order)] for a in range(order)]


def _is_definite(matrix: arb_mat) -> bool:
    rows: list[list[Any]] = matrix.tolist()
    while rows:
        (pivot, *first), *others = rows
        if not pivot > 0:
            return False
        rows = [
            [(x - share * y).mid() for x, y in zip(row[1:], first, strict=True)]
            for row in others
            for share in [row[0] / pivot]
        ]
    return True


@dataclass(frozen=True)
class Point:
    """Some numbers and a symmetric matrix."""

    signs: list[arb]
    matrix: arb_mat

    @property
    def entries(self) -> list[arb]:
        return [*self.signs, *(self.matrix[place] for place in triangle(self.matrix.nrows()))]

    def plus(self, other: Point, factor: Any = 1) -> Point:
        signs = [(a + factor * b).mid() for a, b in zip(self.signs, other.signs, strict=True)]
        return Point(signs, (self.matrix + other.matrix * arb(factor)).mid())

    def scaled(self, factor: Any) -> Point:
        return Point([a * factor for a in self.signs], self.matrix * arb(factor))

    def between(self, left: Point, right: Point) -> Point:
        """The symmetric part of left·self·right."""
        product = left.matrix * self.matrix * right.matrix
        signs = [a * b * c for a, b, c in zip(left.signs, self.signs, right.signs, strict=True)]
        return Point(signs, (product + product.transpose()) * arb(0.5))

    def dot(self, other: Point) -> arb:
        pairs = zip(self.signs, other.signs, strict=True)
        return sum((a * b for a, b in pairs), (self.matrix * other.matrix).trace()).mid()

    @property
    def is_inside(self) -> bool:
        return all(a > 0 for a in self.signs) and _is_definite(self.matrix)


def _identity(order: int) -> arb_mat:
    return arb_mat(order, order, [int(a == b) for a in range(order) for b in range(order)])


class _Newton:
    """The equations of one step from a pair of points, in the direction of Helmberg, Kojima and Monteiro."""

    def __init__(self, equations: fmpq_mat, normals: Sequence[Point], primal: Point, dual: Point) -> None:
        self.primal, self.dual, self._equations = primal, dual, arb_mat(equations).mid()
        inverse = dual.matrix.solve(_identity(dual.matrix.nrows()), algorithm="approx")
        self.inverse = Point([(1 / a).mid() for a in dual.signs], inverse)
        images = arb_mat([normal.between(primal, self.inverse).entries for normal in normals]).mid()
        self._schur = (self._equations * images.transpose()).mid()

    def direction(self, centre: Point, share: Any) -> tuple[Point, Point]:
        """The step that aims the primal point at `centre`, and removes this share of both residuals."""
        primal, dual, signs = self.primal, self.dual, len(self.primal.signs)
        aim = centre.plus(primal, 2 * share - 1)
        residual = (self._equations * arb_mat([aim.entries]).transpose()).mid()
        weights = self._schur.solve(residual, algorithm="approx")
        normal = _normal((weights.transpose() * self._equations).entries(), signs, dual.matrix.nrows())
        down = normal.plus(dual, -share)
        return centre.plus(primal, -1).plus(down.between(primal, self.inverse), -1), down

    def length(self, up: Point, down: Point) -> float:
        """The longest of a few steps that stays well inside the cone."""
        for short in SHORTFALLS:
            beyond = (1 - short) * (1 + min(short, 0.1) / 2)
            if self.primal.plus(up, beyond).is_inside and self.dual.plus(down, beyond).is_inside:
                return 1 - short
        return 0


def _normal(coefficients: Sequence[Any], signs: int, order: int) -> Point:
    """The point whose inner product with another is this combination of that one's entries."""
    halved = [c if a == b else c / 2 for c, (a, b) in zip(coefficients[signs:], triangle(order), strict=True)]
    return Point([arb(c) for c in coefficients[:signs]], arb_mat(symmetric(halved, order)).mid())


def central_path(equations: fmpq_mat, signs: int, order: int) -> Iterator[tuple[float, Point, Point]]:
    """After each step: the gap, a point that nearly meets the equations, and one that is nearly orthogonal to those.

    The equations are independent, and have a column for each sign and for each entry of the matrix.
    """
    primal = dual = unit = Point([arb(1)] * signs, _identity(order))
    gap, length, bits = arb(1), 1.0, 0
    if not equations.nrows():
        yield NO_GAP, unit, unit.scaled(0)
        return
    while length >= SHORTEST_STEP:
        needed = SPARE_BITS * (2 + int(-2 * float(gap.log()) / 0.69) // SPARE_BITS)
        with flint.ctx.workprec(needed):
            if needed > bits:
                bits, normals = needed, [_normal(row, signs, order) for row in equations.tolist()]
            newton = _Newton(equations, normals, primal, dual)
            up, down = newton.direction(unit.scaled(0), 1)
            kept = max((1 - newton.length(up, down)) ** 2, 1e-3)
            centre = newton.inverse.scaled(kept * gap).plus(down.between(up, newton.inverse), -1)
            up, down = newton.direction(centre, 1 - arb(kept))
            length = newton.length(up, down)
            primal, dual = primal.plus(up, length), dual.plus(down, length)
            gap = (primal.dot(dual) / (signs + order)).mid()
        yield float(gap), primal, dual
