"""The exact simplex method of Dutertre and de Moura, which reads each monomial as an unknown of its own.

Where rows conflict, it gives the multipliers that show it.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from verify.arithmetic.polynomials import Poly, key
from verify.arithmetic.rows import Row, absurd, number
from verify.exact.ordered import simplest

Value = tuple[Any, Any]  # a + b·ε, for an ε that is positive and as small as needed
_ZERO: Value = (0, 0)


class _Bound(NamedTuple):
    """`weight` times the row is how far the unknown is from the value, on the side that is allowed."""

    value: Value
    row: Row
    weight: Any


def _ratio(a: Any, b: Any) -> Any:
    return simplest(Fraction(a) / b)


def _moved(value: Value, step: Value, factor: Any) -> Value:
    return value[0] + step[0] * factor if step[0] else value[0], value[1] + step[1] * factor if step[
        1
    ] else value[1]


class Simplex:
    """Rows are added one by one, and taken back in the opposite order."""

    def __init__(self) -> None:
        self._unknowns: dict[object, int] = {}
        self._values: list[Value] = []
        self._tableau: dict[int, dict[int, Any]] = {}  # a basic unknown as a combination of the others
        self._bounds: dict[tuple[int, int], _Bound] = {}  # by unknown and side: 1 from below, −1 from above
        self._undo: list[tuple[tuple[int, int], _Bound | None]] = []
        self._forms: dict[Row, tuple[int, Any]] = {}
        self._suspects: set[int] = set()

    def _unknown(self, form: Poly) -> int:
        if (name := key(form)) not in self._unknowns:
            line: dict[int, Any] = {}
            for monomial, c in form.items() if len(form) > 1 else ():
                part = self._unknown({monomial: 1})
                self._add(line, self._tableau.get(part, {part: 1}), c)
            value = _ZERO
            for part, c in line.items():
                value = _moved(value, self._values[part], c)
            self._unknowns[name] = len(self._values)
            self._values.append(value)
            if len(form) > 1:
                self._tableau[self._unknowns[name]] = line
        return self._unknowns[name]

    def _add(self, line: dict[int, Any], other: dict[int, Any], factor: Any) -> None:
        for unknown, c in other.items():
            if total := line.get(unknown, 0) + factor * c:
                line[unknown] = total.numerator if total.denominator == 1 else total
            else:
                del line[unknown]

    def _form(self, row: Row) -> tuple[int, Any]:
        """An unknown and a scale: the row is their product plus a constant. A constant row has the scale 0."""
        if row not in self._forms:
            scale = row.poly[max(row.poly)] if any(row.poly) else 0
            self._forms[row] = self._unknown({m: _ratio(c, scale) for m, c in row.poly.items() if m}), scale
        return self._forms[row]

    def meets(self, row: Row) -> bool:
        """Whether the present values satisfy the row."""
        unknown, scale = self._form(row)
        value = _moved((row.poly.get((), 0), 0), self._values[unknown], scale)
        return value == _ZERO if row.op == "eq" else value > _ZERO if row.op == "lt" else value >= _ZERO

    @property
    def mark(self) -> int:
        """A point to go back to."""
        return len(self._undo)

    def back_to(self, mark: int) -> None:
        """Take back the rows that came after the mark."""
        while len(self._undo) > mark:
            place, bound = self._undo.pop()
            if bound:
                self._bounds[place] = bound
            else:
                del self._bounds[place]

    def add(self, row: Row) -> Row | None:
        """0 < 0, if the row plainly conflicts with another."""
        (unknown, scale), constant = self._form(row), row.poly.get((), 0)
        if not scale:
            return None if self.meets(row) else absurd([(number(-1 if constant > 0 else 1), (row,))])
        for side in (1, -1) if row.op == "eq" else (1 if scale > 0 else -1,):
            new = _Bound((_ratio(-constant, scale), side * (row.op == "lt")), row, _ratio(side, scale))
            old, opposite = self._bounds.get((unknown, side)), self._bounds.get((unknown, -side))
            if old and not self._beyond(old.value, new, side):
                continue
            if opposite and self._beyond(opposite.value, new, side):
                return self._conflict([(new, 1), (opposite, 1)])
            self._undo.append(((unknown, side), old))
            self._bounds[unknown, side] = new
            if unknown in self._tableau:
                self._suspects.add(unknown)
            elif self._beyond(self._values[unknown], new, side):
                self._move(unknown, _moved(new.value, self._values[unknown], -1))
        return None

    @staticmethod
    def _beyond(value: Value, bound: _Bound, side: int) -> bool:
        return value < bound.value if side > 0 else value > bound.value

    @staticmethod
    def _conflict(bounds: Iterable[tuple[_Bound, Any]]) -> Row:
        return absurd((number(bound.weight * factor), (bound.row,)) for bound, factor in bounds)

    def _move(self, unknown: int, step: Value) -> None:
        self._values[unknown] = _moved(self._values[unknown], step, 1)
        for basic, line in self._tableau.items():
            if unknown in line:
                self._values[basic] = _moved(self._values[basic], step, line[unknown])
                self._suspects.add(basic)

    def _has_room(self, unknown: int, direction: int) -> bool:
        bound = self._bounds.get((unknown, -direction))
        return bound is None or bound.value != self._values[unknown]

    def check(self) -> Row | None:
        """0 < 0, if the rows have no solution. Bland's rule keeps the method from cycling."""
        while self._suspects:
            basic = min(self._suspects)
            for side in (1, -1):
                bound = self._bounds.get((basic, side))
                if bound and basic in self._tableau and self._beyond(self._values[basic], bound, side):
                    line = self._tableau[basic]
                    ways = {unknown: side if c > 0 else -side for unknown, c in line.items()}
                    if not (
                        free := [unknown for unknown, way in ways.items() if self._has_room(unknown, way)]
                    ):
                        stuck = (
                            (self._bounds[unknown, -way], abs(line[unknown])) for unknown, way in ways.items()
                        )
                        return self._conflict([(bound, 1), *stuck])
                    self._pivot(basic, min(free), bound.value)
            self._suspects.discard(basic)
        return None

    def _pivot(self, basic: int, entering: int, target: Value) -> None:
        inverse = _ratio(1, self._tableau[basic][entering])
        self._move(entering, _moved(_ZERO, _moved(target, self._values[basic], -1), inverse))
        solved = {basic: inverse}
        self._add(solved, {u: c for u, c in self._tableau.pop(basic).items() if u != entering}, -inverse)
        for line in self._tableau.values():
            if entering in line:
                self._add(line, solved, line.pop(entering))
        self._tableau[entering] = solved
        self._suspects.add(entering)


def linear_refutation(rows: Iterable[Row]) -> Row | None:
    """0 < 0, if the rows conflict even where their monomials are unrelated."""
    simplex = Simplex()
    return next(filter(None, map(simplex.add, rows)), None) or simplex.check()
