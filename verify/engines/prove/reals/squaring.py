"""Take a root out of some rows: put it on one side, and raise both sides to its power."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from verify.engines.prove.reals.ring import Poly, powers
from verify.engines.prove.reals.rows import Product, Reason, Row, Solved, combined, eliminated, multiplied
from verify.engines.prove.reals.samples import NOISE, Points
from verify.engines.prove.reals.systems import System


class Squaring:
    """`solved` is the root's equation. The points guess the signs of the sides, and `refute` proves them."""

    def __init__(
        self,
        system: System,
        atom: int,
        solved: Solved,
        points: Points,
        refute: Callable[[System], Reason | None],
    ) -> None:
        self._atom, self._solved, self._refute = atom, solved, refute
        self._ring, self._before = system.ring, system
        self._points = points.meeting(system.rows[1:])
        rows = (eliminated(row, solved) for row in system.rows if row is not solved.equation)
        self._goal, *self._others = system.of(rows).rows or [system.rows[0]]

    def _terms(self, row: Row) -> list[Poly]:
        root = self._ring.gens[self._atom]
        return [c * root**k for k, c in enumerate(powers(row.poly, root)) if not c.is_zero()]

    def _smaller_sides(self, row: Row) -> list[Poly]:
        """Of a row with two terms in the root: the negatives of those that seem never to be positive."""
        terms = self._terms(row)
        never = (-term for term in terms if not (self._points.share(self._ring, term) > NOISE).any())
        return sorted(never, key=len) if len(terms) == 2 and row.op != "eq" else []

    @property
    def cost(self) -> int | None:
        """0 if the goal needs no cases, and None if it has more than two terms in the root."""
        if self._atom not in self._goal.atoms or self._smaller_sides(self._goal):
            return 0
        return 1 if len(self._terms(self._goal)) == 2 and self._goal.op != "eq" else None

    def _raised(self, row: Row, smaller: Poly, below: Row) -> list[Row]:
        """From smaller < larger, where `below` is 0 ≤ smaller: the same of their powers, and 0 < larger."""
        ring, degree = self._ring, self._solved.power.total_degree()
        scale = Row(ring, smaller, "le").scale
        above = combined(ring, [Product(ring.one, [row]), Product(ring.one * scale, [below])])
        difference = (
            Product(ring.one * above.scale**k * scale**j, [row, *[above] * k, *[below] * j])
            for k, j in enumerate(reversed(range(degree)))
        )
        is_news = (self._points.share(ring, above.poly) < -NOISE).any()
        return [
            eliminated(combined(ring, difference), self._solved),
            *self._without_root(above) * int(is_news),
        ]

    def _without_root(self, row: Row) -> list[Row]:
        simpler = self._before.of(self._before.linear).simplified(row)[0]
        return [] if self._atom in simpler.atoms else [simpler]

    def _rows(self, row: Row) -> list[Row] | None:
        """What follows from a row, if one of its sides has a sign."""
        if self._atom not in row.atoms:
            return [row]
        for smaller in self._smaller_sides(row)[:1]:
            below = Row(self._ring, smaller, "le")
            context = [other for other in self._before.rows[1:] if other.poly != row.poly]
            if reason := self._refute(self._before.of([below.negation(), *context])):
                return self._raised(row, smaller, below.because(reason))
        return None

    def _by_signs(self) -> Iterator[list[Row]]:
        """The goal's rows in each case of the signs of its two terms."""
        ring, goal, (first, second) = self._ring, self._goal, self._terms(self._goal)
        root = next(row for row in self._before.linear if row.poly == ring.gens[self._atom])
        known = list[Row]()
        for term in (second, first):
            power = term.degrees()[self._atom]
            sign = Row(ring, -term / root.poly**power, "le")
            yield [*self._raised(goal, -term, multiplied(ring, [sign, *[root] * power])), sign, *known]
            known.append(sign.negation())
        yield known[::-1]

    def systems(self) -> Iterator[System]:
        """One for each case. A constraint from which the root cannot be taken is left out."""
        others = [new for row in self._others if row.atoms != {self._atom} for new in self._rows(row) or ()]
        for rows in filter(None, [self._rows(self._goal)]):
            yield self._before.of([*rows, *others])
            return
        yield from (self._before.of([*rows, *others]) for rows in self._by_signs())
