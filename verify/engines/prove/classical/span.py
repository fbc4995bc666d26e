"""The summands whose sums a claim has in hand: its own, and their combinations with scalar coefficients."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from verify.engines.prove.classical.quotients import NOUGHT, UNIT, Field, Poly, Quotient, quotient

Vector = dict[Any, Quotient]  # scalars: by varying monomial, and by the place of a member of the basis


def _less(vector: Vector, other: Vector, factor: Quotient) -> Vector:
    moved = {key: vector.get(key, NOUGHT) - factor * value for key, value in other.items()}
    return {key: value for key, value in (vector | moved).items() if value}


def _multiple(a: Poly, b: Poly) -> Poly:
    return a * (b / a.gcd(b))


class Span:
    """`basis` starts with 1, whose sum is the size."""

    def __init__(self, field: Field) -> None:
        self._field, self.basis, self._common = field, [UNIT], UNIT.below
        self._echelons: dict[str, list[tuple[Any, Vector]]] = {}

    def _vector(self, q: Quotient, common: Poly) -> Vector:
        poly = self._field.reduced(q.above * (common / q.below))
        varying, parts = self._field.varying(quotient(poly)), defaultdict[Any, dict[Any, Any]](dict)
        for powers, c in poly.terms():
            scalar = tuple(0 if atom in varying else k for atom, k in enumerate(powers))
            parts[tuple((atom, powers[atom]) for atom in varying if powers[atom])][scalar] = c
        return {key: quotient(poly.context().from_dict(part)) for key, part in parts.items()}

    @staticmethod
    def _remainder(vector: Vector, echelon: list[tuple[Any, Vector]]) -> Vector:
        for pivot, row in echelon:
            vector = _less(vector, row, vector[pivot] / row[pivot]) if pivot in vector else vector
        return vector

    def _echelon(self, common: Poly) -> list[tuple[Any, Vector]]:
        if (key := str(common)) not in self._echelons:
            rows = self._echelons[key] = []
            for k, member in enumerate(self.basis):
                row = self._remainder(self._vector(member, common) | {k: -UNIT}, rows)
                rows += [(monomial, row) for monomial in row if isinstance(monomial, tuple)][:1]
        return self._echelons[key]

    def coefficients(self, q: Quotient) -> dict[int, Quotient] | None:
        """Those of the members of the basis that add up to q."""
        common = _multiple(self._common, q.below)
        rest = self._remainder(self._vector(q, common), self._echelon(common))
        return rest if all(isinstance(k, int) for k in rest) else None

    def add(self, q: Quotient) -> bool:
        """Make q a member of the basis, unless it is a combination already."""
        if is_new := self.coefficients(q) is None:
            self.basis.append(q)
            self._common, self._echelons = _multiple(self._common, q.below), {}
        return is_new
