"""The solutions of some linear rows, as a cone with exact rays. The last coordinate stands for the constant 1."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import mul

from verify.errors import ProofError

Vector = tuple[int, ...]
MAX_RAYS = 200


def dot(form: Vector, vector: Vector) -> int:
    """The value of a linear form."""
    return sum(map(mul, form, vector))


def _on_plane(form: Vector, u: Vector, v: Vector) -> Vector:
    """The combination of v and of u, at which the form is positive, that lies on the form's plane."""
    a, b = dot(form, u), dot(form, v)
    vector = [a * y - b * x for x, y in zip(u, v, strict=True)]
    common = math.gcd(*vector)
    return tuple(x // common for x in vector)


def _negative(vector: Vector) -> Vector:
    return tuple(-x for x in vector)


@dataclass(frozen=True)
class Polyhedron:
    """The sums of any multiples of the `lines` and positive multiples of the `rays`, by the double description method.

    Each ray has a bit set for each of the `cuts` so far on whose plane it lies. The `strict` forms must be positive.
    """

    lines: tuple[Vector, ...]
    rays: tuple[tuple[Vector, int], ...] = ()
    strict: tuple[Vector, ...] = ()
    cuts: int = 0

    @staticmethod
    def space(size: int) -> Polyhedron:
        """With no constraint."""
        return Polyhedron(tuple(tuple(int(i == j) for j in range(size)) for i in range(size)))

    def cut(self, form: Vector, op: str) -> Polyhedron:
        """The part in which 0 ≤ form, 0 < form or 0 = form."""
        if op == "eq":
            return self.cut(form, "le").cut(_negative(form), "le")
        bit, strict = 1 << self.cuts, self.strict + (form,) * (op == "lt")
        if line := next((line for line in self.lines if dot(form, line)), None):
            ray = line if dot(form, line) > 0 else _negative(line)
            lines = tuple(_on_plane(form, ray, other) for other in self.lines if other != line)
            rays = [(_on_plane(form, ray, other), planes | bit) for other, planes in self.rays]
            return Polyhedron(lines, (*rays, (ray, bit - 1)), strict, self.cuts + 1)
        values = [(dot(form, ray), ray, planes) for ray, planes in self.rays]
        rays = [(ray, planes if value else planes | bit) for value, ray, planes in values if value >= 0]
        fewest = len(form) - len(self.lines) - 2  # planes that an edge lies on
        for (_, u, p), (_, v, q) in product((x for x in values if x[0] > 0), [x for x in values if x[0] < 0]):
            shared = p & q
            if (
                shared.bit_count() >= fewest
                and sum(shared & planes == shared for _, planes in self.rays) == 2
            ):
                rays.append((_on_plane(form, u, v), shared | bit))  # the two span an edge
            if len(rays) > MAX_RAYS:
                raise ProofError("The linear constraints have too many corners.")
        return Polyhedron(self.lines, tuple(rays), strict, self.cuts + 1)

    def allows(self, rays: Iterable[Vector]) -> bool:
        """Whether the sum of some rays meets the strict constraints."""
        total = tuple(map(sum, zip(*rays, strict=True)))
        return all(dot(form, total) > 0 for form in self.strict)

    @property
    def is_empty(self) -> bool:
        """Whether the constraints conflict."""
        return not self.allows(ray for ray, _ in self.rays)

    def simplices(self) -> Iterator[list[Vector]]:
        """Cones of independent rays that cover it."""
        for halves in product(*((line, _negative(line)) for line in self.lines)):
            for rays in self._triangulated(sorted(self.rays, key=lambda ray: -ray[1].bit_count())):
                yield [*rays, *halves]

    def _triangulated(self, face: Sequence[tuple[Vector, int]]) -> Iterator[list[Vector]]:
        """Join the first ray to the simplices of each facet that lacks it."""
        if len(face) < 2:
            yield [ray for ray, _ in face]
            return
        faces = {tuple(ray for ray in face if ray[1] >> k & 1): None for k in range(self.cuts)}
        proper = [smaller for smaller in faces if len(smaller) < len(face)]
        for facet in proper:
            if face[0] not in facet and not any(set(facet) < set(other) for other in proper):
                yield from ([face[0][0], *rays] for rays in self._triangulated(facet))
