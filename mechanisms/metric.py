"""The spaces in which agents stand: the line, and finite metrics."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from numbers import Integral
from typing import Any, TypeAlias

from mechanisms.errors import InputError
from mechanisms.exact.field import Number, as_list, exact_number

# A number on the line, or an index into a finite metric.
Point: TypeAlias = Any
Facilities: TypeAlias = tuple[Point, ...]


class Line:
    @staticmethod
    def point(value: object, name: str) -> Point:
        return exact_number(value, name)

    @staticmethod
    def distance(a: Point, b: Point) -> Number:
        return abs(a - b)


@dataclass(frozen=True, init=False)
class FiniteMetric:
    """A metric on the points 0, 1, ..., given by its distance matrix. Facilities may stand at any of them."""

    matrix: tuple[tuple[Number, ...], ...]

    def __init__(self, matrix: Iterable[Iterable[Number]]) -> None:
        rows = tuple(
            tuple(exact_number(entry, f"matrix[{i}]") for entry in as_list(row, f"matrix[{i}]"))
            for i, row in enumerate(as_list(matrix, "matrix"))
        )
        _check_axioms(rows)
        object.__setattr__(self, "matrix", rows)

    def __len__(self) -> int:
        return len(self.matrix)

    def point(self, value: object, name: str) -> Point:
        if isinstance(value, int | Integral) and 0 <= int(value) < len(self.matrix):
            return int(value)
        raise InputError(f"{name}: {value!r} is not in the metric; use an index from 0 to {len(self) - 1}")

    def distance(self, a: Point, b: Point) -> Number:
        return self.matrix[a][b]


Space: TypeAlias = Line | FiniteMetric


def space_of(metric: FiniteMetric | None) -> Space:
    if metric is None:
        return Line()
    if not isinstance(metric, FiniteMetric):
        raise InputError("metric: pass FiniteMetric(matrix), or None for the line")
    return metric


def read_facilities(facilities: Iterable[Point], space: Space) -> Facilities:
    checked = tuple(space.point(facility, "facilities") for facility in as_list(facilities, "facilities"))
    if not checked:
        raise InputError("facilities: there are none; give at least one")
    return checked


def _check_axioms(d: tuple[tuple[Number, ...], ...]) -> None:
    if not d:
        raise InputError("matrix: it is empty; give one row for each point")
    for i, row in enumerate(d):
        if len(row) != len(d):
            raise InputError(
                f"matrix[{i}] has {len(row)} entries in {len(d)} rows; the matrix must be square"
            )
        if row[i] != 0:
            raise InputError(f"matrix[{i}][{i}] is {row[i]}; a point's distance from itself must be 0")
    pairs = list(combinations(range(len(d)), 2))
    for i, j in pairs:
        if d[i][j] != d[j][i]:
            raise InputError(f"matrix[{i}][{j}] differs from matrix[{j}][{i}]; the matrix must be symmetric")
        if d[i][j] <= 0:
            raise InputError(
                f"matrix[{i}][{j}] is {d[i][j]}; distinct points need a positive distance, "
                "so give agents who stand together the same index"
            )
    for i, j in pairs:
        for via in range(len(d)):
            if d[i][j] > d[i][via] + d[via][j]:
                raise InputError(
                    f"matrix[{i}][{j}] exceeds the way through point {via}, against the triangle inequality; "
                    "use shortest-path distances"
                )
