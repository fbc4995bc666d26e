"""The spaces in which agents stand: the line, R^d and finite metrics.

In each, `rank` orders pairs of points as `distance` does but never rounds, and `length` turns it into the distance.
"""

import math
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, TypeAlias

from mechanisms import distances
from mechanisms.containers import in_label_order
from mechanisms.errors import InputError
from mechanisms.exact.field import Number, as_list, root

# A number on the line, a tuple of coordinates, or an index into a finite metric.
Point: TypeAlias = Any
Facilities: TypeAlias = tuple[Point, ...]


class Line:
    """The real line, or another ordered field."""

    @staticmethod
    def distance(a: Point, b: Point) -> Number:
        """The absolute difference."""
        return abs(a - b)

    rank = distance

    @staticmethod
    def length(rank: Number) -> Number:
        """On the line a rank is already a distance."""
        return rank

    @staticmethod
    def total(weighted: Iterable[tuple[Number, Number]]) -> Number:
        """Σ weight · distance."""
        return sum(weight * distance for weight, distance in weighted)


class Euclidean:
    """R^d, with points as tuples."""

    @staticmethod
    def rank(a: Point, b: Point) -> Number:
        """The square of the distance."""
        return sum((x - y) * (x - y) for x, y in zip(a, b, strict=True))

    length = staticmethod(root)

    @staticmethod
    def total(weighted: Iterable[tuple[Number, Number]]) -> Number:
        """Σ weight · distance. An irrational distance makes it a float, and then it must fit one."""
        with suppress(OverflowError):
            found = sum(weight * distance for weight, distance in weighted)
            if not isinstance(found, float) or sys.float_info.min <= found < math.inf:
                return found
        raise InputError("points: an irrational cost is too large or too small for a float; rescale them")

    def distance(self, a: Point, b: Point) -> Number:
        """The distance, which is exact if it is rational."""
        return root(self.rank(a, b))


@dataclass(frozen=True, init=False)
class FiniteMetric:
    """Distances between the points 0, 1, ..., given as a matrix. Facilities may stand at any of them.

    Two points may be 0 apart, and floats and Decimals may be rounded. A breach of the triangle inequality beyond
    that is refused: at once or, with `strict=False`, only by the mechanisms that rest on the inequality.
    """

    matrix: tuple[tuple[Number, ...], ...]
    floating: bool = field(compare=False, repr=False)  # the entries have the digits of floats
    breach: str = field(compare=False, repr=False)

    def __init__(self, matrix: Iterable[Iterable[Number]], *, strict: bool = True) -> None:
        rows = as_list(in_label_order(matrix), "matrix")
        found = distances.checked([as_list(row, f"matrix[{i}]") for i, row in enumerate(rows)])
        if strict and found.breach:
            raise InputError(f"{found.breach}; use shortest-path distances or, for k-medians, strict=False")
        for name, value in vars(found).items():
            object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.matrix)

    def point(self, value: object, name: str) -> Point:
        """`value` as an index into the matrix; `name` says where it came from."""
        if isinstance(value, int | Integral) and 0 <= int(value) < len(self.matrix):
            return int(value)
        raise InputError(f"{name}: {value!r} is not in the metric; use an index from 0 to {len(self) - 1}")

    def distance(self, a: Point, b: Point) -> Number:
        """The matrix's entry."""
        return self.matrix[a][b]

    rank = distance
    length, total = staticmethod(Line.length), staticmethod(Line.total)


Space: TypeAlias = Line | Euclidean | FiniteMetric
