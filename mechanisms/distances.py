"""The checks of a distance matrix, which allow for the rounding of floats and decimals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from itertools import combinations
from operator import add
from typing import Any, TypeAlias

from mechanisms.errors import InputError
from mechanisms.exact.field import Number, exact_number, is_float

Matrix: TypeAlias = Sequence[Sequence[Number]]

MAX_POINTS = 1000
FLOAT_ERROR = Decimal("2e-7")  # relative, and wide enough for single precision
DIAGONAL_ERROR = Decimal("1e-5")  # of the largest distance: the root or arc cosine of an error is far larger
COARSEST = Decimal("0.02")  # of the largest distance: 1, 1 and 3 are no rounded triangle
_FLOAT_DIGITS = 7
_EXACTLY = Context(MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)


@dataclass(frozen=True)
class Rounding:
    """How far the entries may be from the true distances, as their digits show.

    `place` is the exponent of the last decimal place, and `digits` the number of significant ones, if the entries
    were cut to these. `floating` says that they have the digits of floats.
    """

    largest: Decimal
    place: int | None
    digits: int | None
    floating: bool

    @classmethod
    def of(cls, written: Iterable[Decimal], floats: bool) -> Rounding:
        """A length that only one value has is no sign of rounding: 1, 1 and 2.001 are a breach."""
        values = {abs(value).normalize(_EXACTLY) for value in set(written) if value}
        forms = [value.as_tuple() for value in values]
        places = sorted(int(form.exponent) for form in forms)[:2]
        lengths = sorted(len(form.digits) for form in forms)[-2:]
        return cls(
            max(values, default=Decimal(0)),
            places[0] if len(places) == 2 and places[0] == places[1] <= 0 else None,
            lengths[0] if len(lengths) == 2 and lengths[0] == lengths[1] > 2 else None,
            floats or any(len(form.digits) >= _FLOAT_DIGITS and int(form.exponent) < 0 for form in forms),
        )

    def error(self, value: Decimal) -> Decimal:
        """The most by which an entry may be off."""
        last = [] if self.place is None else [self.place]
        last += [value.adjusted() + 1 - self.digits] if self.digits and value else []
        cut = min(Decimal(5).scaleb(max(last) - 1), COARSEST * self.largest) if last else Decimal(0)
        return cut + FLOAT_ERROR * abs(value) * self.floating


@dataclass(frozen=True)
class Distances:
    """A symmetric matrix with a zero diagonal. `breach` says where it breaks the triangle inequality, if it does."""

    matrix: tuple[tuple[Number, ...], ...]
    floating: bool
    breach: str


def checked(rows: Sequence[Sequence[Any]]) -> Distances:
    """Ints and Fractions are exact. Floats and Decimals may be rounded, and Decimals are then held as fractions."""
    _require_square(rows)
    d = [[_entry(value, f"matrix[{i}]") for value in row] for i, row in enumerate(rows)]
    written = [[_written(value) for value in row] for row in rows]
    floats = any(type(entry) is float for row in d for entry in row)
    rounding = Rounding.of((value for row in written for value in row if value is not None), floats)
    error_of = {value: rounding.error(value) for value in set().union(*written) if value is not None}
    errors = [[0 if value is None else error_of[value] for value in row] for row in written]
    for i, row in enumerate(d):
        if row[i] != 0:
            if not (rounding.floating and abs(row[i]) <= Fraction(DIAGONAL_ERROR * rounding.largest)):
                raise InputError(
                    f"matrix[{i}][{i}] is {rows[i][i]}; a point's distance from itself must be 0"
                )
            row[i] *= 0
    for i, j in combinations(range(len(d)), 2):
        if d[i][j] != d[j][i]:
            if abs(d[i][j] - d[j][i]) > Fraction(errors[i][j] + errors[j][i]):
                raise InputError(
                    f"matrix[{i}][{j}] is {rows[i][j]} and matrix[{j}][{i}] is {rows[j][i]}, but the matrix must "
                    "be symmetric; use the mean of the two directions"
                )
            d[j][i] = d[i][j]
        if d[i][j] < 0:
            raise InputError(f"matrix[{i}][{j}] is {rows[i][j]}; a distance cannot be negative")
    found = _rounded_breach(d, errors) if any(error_of.values()) else _breach(d)
    return Distances(tuple(map(tuple, d)), rounding.floating, _in_words(rows, *found) if found else "")


def _require_square(rows: Matrix) -> None:
    if not rows:
        raise InputError("matrix: it is empty; give one row for each point")
    if len(rows) > MAX_POINTS:
        raise InputError(f"matrix: {len(rows):,} points are too many to check; use at most {MAX_POINTS:,}")
    for i, row in enumerate(rows):
        if len(row) != len(rows):
            raise InputError(
                f"matrix[{i}] has {len(row)} entries in {len(rows)} rows; the matrix must be square"
            )


def _written(value: Any) -> Decimal | None:
    """The digits of a number that may be rounded."""
    if isinstance(value, Decimal):
        return value
    return Decimal(repr(float(value))) if is_float(value) else None


def _entry(value: Any, name: str) -> Number:
    if (written := _written(value)) is None:
        return exact_number(value, name)
    if not written.is_finite():
        raise InputError(f"{name} holds {value}; use finite distances")
    if not isinstance(value, Decimal):
        return float(value)
    top, bottom = value.as_integer_ratio()
    return top if bottom == 1 else Fraction(top, bottom)


def _breach(d: Matrix) -> tuple[int, int, int] | None:
    """Two points, and a third through which the way between them is shorter."""
    for i, j in combinations(range(len(d)), 2):
        ways = list(map(add, d[i], d[j]))
        if d[i][j] > min(ways):
            return i, j, ways.index(min(ways))
    return None


def _rounded_breach(d: Matrix, errors: Matrix) -> tuple[int, int, int] | None:
    """The same, even with each error in the triangle's favour."""
    import numpy as np

    unit = Fraction(max(map(max, d))) or Fraction(1)

    def scaled(matrix: Matrix) -> Any:
        share = {value: float(Fraction(value) / unit) for value in set().union(*matrix)}
        return np.array([[share[value] for value in row] for row in matrix])

    values, margins = scaled(d), scaled(errors)
    longest, shortest = values + margins, (values - margins) * (1 - 1e-15)
    for i in range(len(d)):
        ways = longest[i] + longest[i + 1 :]
        for j in np.flatnonzero(ways.min(axis=1) < shortest[i, i + 1 :])[:1]:
            return i, i + 1 + int(j), int(ways[j].argmin())
    return None


def _in_words(rows: Matrix, i: int, j: int, via: int) -> str:
    return (
        f"matrix[{i}][{j}] exceeds the way through point {via}, against the triangle inequality: points {i} and {j} "
        f"are {rows[i][j]} apart, but {rows[i][via]} and {rows[via][j]} from point {via}"
    )
