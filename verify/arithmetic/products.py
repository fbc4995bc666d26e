"""Refute polynomial constraints by a linear programme over their products (a Handelman certificate).

Floating point only picks the products. Their weights are then solved for exactly.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import combinations_with_replacement, islice

from verify.arithmetic.polynomials import UNIT, Monomial, Poly, degree, key, plus, times
from verify.arithmetic.programmes import minimise, sparse
from verify.arithmetic.roots import Root, without_noise
from verify.arithmetic.rows import Part, Row, number
from verify.exact.rough import in_proportion

FIRST_MOMENT = 1_000_000  # moments are numbered from here, after all the atoms
MAX_SINGLE, MAX_PAIRED, MAX_TRIPLED = 80, 14, 8  # rows that multiply others: alone, in twos, in threes
PIVOTS_A_ROW = (
    3  # a programme that has a solution seldom needs more, and one that has none can take very long
)
# One unit of work multiplies out so many terms, or pivots over so many entries. Calling HiGHS costs a few more.
TERMS, PIVOT_ENTRIES, CALL_WORK = 8, 8000, 60
MAX_TERMS, MAX_STEPS = 5000, 1_000_000  # to multiply out for one multiplier, and to list the columns
_POSITIVE = Row(UNIT, "lt")


@dataclass(frozen=True, eq=False)
class Multiplier:
    """A product of rows. One of an equation may instead be a bare monomial, with no rows."""

    poly: Poly
    rows: tuple[Row, ...] = ()


Column = tuple[Row, Multiplier]


@lru_cache(maxsize=50_000)
def _splits(monomial: Monomial) -> list[tuple[Monomial, Monomial]]:
    """Each way to write it as a product, by the degree of the first factor."""
    pairs: list[tuple[Monomial, Monomial]] = [((), ())]
    for atom, power in Counter(monomial).items():
        pairs = [(a + (atom,) * k, b + (atom,) * (power - k)) for a, b in pairs for k in range(power + 1)]
    return sorted(pairs, key=lambda pair: (len(pair[0]), pair[0]))


def has_no_moment(monomial: Monomial) -> bool:
    """Whether it is a product of the claim's own atoms."""
    return max(monomial, default=0) < FIRST_MOMENT


def is_strict(column: Column) -> bool:
    """Whether the product is positive."""
    return column[0].op == "lt" and all(row.op == "lt" for row in column[1].rows)


def as_part(column: Column, weight: Fraction) -> Part:
    """A column of a refutation, as a part of its certificate."""
    fact, multiplier = column
    if fact.op == "eq":
        return times(number(weight), multiplier.poly), (fact,)
    return number(weight), tuple(row for row in (fact, *multiplier.rows) if row is not _POSITIVE)


class Products:
    """`facts` are multiplied by `factors`, most useful first. `is_scalar` says what may multiply an equation.

    With a `root`, the weights are numbers of its field. The irrational ones come back as further factors.
    """

    def __init__(
        self,
        facts: Sequence[Row],
        factors: Sequence[Row],
        weight: Callable[[int], int],
        is_scalar: Callable[[Monomial], bool],
        root: Root | None = None,
        distinct: bool = True,
    ) -> None:
        self._is_scalar, self.root, self._distinct = is_scalar, root, distinct
        self._work = len(facts) // 2
        self._stated: dict[Row, Row] = {}  # each row as it was before the root became a number
        facts, factors = (self._with_numbers(rows) if root else rows for rows in (facts, factors))
        self._weight = cache(lambda monomial: sum(map(weight, monomial)))
        self._facts = [_POSITIVE, *facts]
        groups: list[tuple[Row, ...]] = [(), *((row,) for row in factors[:MAX_SINGLE])]
        groups += combinations_with_replacement(factors[:MAX_PAIRED], 2)
        groups += combinations_with_replacement(factors[:MAX_TRIPLED], 3)
        groups = [rows for rows in groups if math.prod(len(row.poly) for row in rows) <= MAX_TERMS]
        self._groups = [(sum(self.weight(row.poly) for row in rows), rows) for rows in groups]
        self._multipliers: dict[tuple[Row, ...], Multiplier] = {}
        self._facts_with: dict[Monomial, list[Row]] = defaultdict(list)
        self._heights = {fact: self.weight(fact.poly) for fact in self._facts}
        for fact in self._facts:
            for monomial in fact.poly:
                self._facts_with[monomial].append(fact)

    def _with_numbers(self, rows: Sequence[Row]) -> list[Row]:
        numeric = {row.with_poly(self.numeric(row.poly)): row for row in rows}
        self._stated |= numeric
        return [row for row in numeric if not row.is_trivial]

    def numeric(self, poly: Poly) -> Poly:
        """The polynomial as the linear programme sees it."""
        return self.root.roughly(poly) if self.root else poly

    def stated(self, row: Row) -> Row:
        """A row of a column, as it was given."""
        return self._stated.get(row, row)

    def column(self, fact: Row, multiplier: Multiplier) -> tuple[Column, Poly]:
        """One more product, of a new fact and the multiplier of a column."""
        return (fact, multiplier), self.numeric(times(fact.poly, multiplier.poly))

    def weight(self, poly: Poly) -> int:
        """A degree in which a sum counts one more than its summand."""
        return max(map(self._weight, poly), default=0)

    def _columns(self, most: int) -> Iterator[tuple[Column, Poly]]:
        """The strict products, and then all that share a monomial with an earlier one, up to a weight."""
        having: dict[Monomial, list[tuple[int, Multiplier]]] = defaultdict(list)
        usable = [(weight, rows) for weight, rows in self._groups if weight <= most]
        for weight, rows in usable:
            if rows not in self._multipliers:
                self._multipliers[rows] = Multiplier(reduce(times, (row.poly for row in rows), UNIT), rows)
            for monomial in self._multipliers[rows].poly:
                having[monomial].append((weight, self._multipliers[rows]))
        strict = [(w, self._multipliers[rows]) for w, rows in usable if all(r.op == "lt" for r in rows)]
        waiting = deque(
            (fact, multiplier)
            for fact in self._facts
            if fact.op == "lt"
            for weight, multiplier in strict
            if not weight or weight + self._heights[fact] <= most
        )
        queued, monomials, polys = set(waiting), set(), set()
        bare = cache(lambda monomial: Multiplier({monomial: 1}))
        steps = 0
        while waiting and steps < MAX_STEPS:
            column = waiting.popleft()
            steps += (terms := len(column[0].poly) * len(column[1].poly))
            self._work += terms // (10 * TERMS)  # most of a large product's terms merge
            poly = times(column[0].poly, column[1].poly)
            poly = without_noise(poly) if self.root else poly
            if (seen := (key(poly), column[0].op == "eq", is_strict(column))) in polys and self._distinct:
                continue
            polys.add(seen)
            yield column, poly
            for monomial in (m for m in poly if m not in monomials):
                monomials.add(monomial)
                steps += len(splits := _splits(monomial))
                self._work += len(splits) // (10 * TERMS)
                for part, rest in splits:
                    for fact in self._facts_with.get(part, ()):
                        room = max(most - self._heights[fact], 0)
                        if fact.op != "eq":
                            found = [m for weight, m in having.get(rest, ()) if weight <= room]
                        else:
                            found = [bare(rest)] * (self._weight(rest) <= room and self._is_scalar(rest))
                        new = [(fact, m) for m in found if (fact, m) not in queued]
                        queued.update(new)
                        waiting += new

    def refutation(self, most: int, limit: int) -> tuple[dict[Column, Fraction] | None, int]:
        """Weights that sum the products to zero with a strict one among them; and how many were tried."""
        columns = _cancellable(self.columns(most, limit))
        return self.weights(columns), len(columns)

    def columns(self, most: int, limit: int) -> list[tuple[Column, Poly]]:
        """The first products up to a weight."""
        columns = list(islice(self._columns(most), limit))
        self._work += (2 * len(columns) + sum(len(poly) for _, poly in columns)) // TERMS
        return columns

    def take_work(self) -> int:
        """The work that has been done since this was last asked."""
        work, self._work = self._work, 0
        return work

    def weights(self, columns: Sequence[tuple[Column, Poly]]) -> dict[Column, Fraction] | None:
        """Weights that sum these products to zero, with a strict one among them."""
        if not any(is_strict(column) for column, _ in columns):
            return None
        signed = [(c, p, sign) for c, p in columns for sign in ((1, -1) if c[0].op == "eq" else (1,))]
        lines: dict[Monomial, int] = {}
        entries = [
            (sign * c, lines.setdefault(monomial, len(lines) + 1), j)
            for j, (_, poly, sign) in enumerate(signed)
            for monomial, c in zip(poly, in_proportion(poly.values()), strict=True)
        ]
        entries += [(1.0, 0, j) for j, (column, _, _) in enumerate(signed) if is_strict(column)]
        matrix = sparse(entries, len(lines) + 1, len(signed))
        costs = [1 + len(column[1].rows) for column, _, _ in signed]
        solved = minimise(
            costs, equal=(matrix, [1] + [0] * len(lines)), pivots=PIVOTS_A_ROW * (len(lines) + 50)
        )
        self._work += CALL_WORK + solved.pivots * len(entries) // PIVOT_ENTRIES
        if solved.x is None:
            return None
        used = {column: poly for (column, poly, _), x in zip(signed, solved.x, strict=True) if x > 1e-10}
        return self._in_field(list(used), self.root) if self.root else _exact(used)

    def _in_field(self, used: Sequence[Column], root: Root) -> dict[Column, Fraction] | None:
        stated: list[Column] = []
        for fact, multiplier in used:
            rows = tuple(map(self.stated, multiplier.rows))
            by = reduce(times, (row.poly for row in rows)) if rows else multiplier.poly
            stated.append((self.stated(fact), Multiplier(by, rows)))
        weights = _exact({(f, m): root.exactly(times(f.poly, m.poly)) for f, m in stated})
        found, left = dict[Column, Fraction](), Poly()
        for (fact, multiplier), weight in (weights or {}).items():
            sign = Row(root.as_poly(weight), "lt")
            scaled = Multiplier(
                times(multiplier.poly, sign.poly), (*multiplier.rows, sign) * (fact.op != "eq")
            )
            found |= (
                {(fact, scaled): Fraction(1)} if degree(sign.poly) else {(fact, multiplier): sign.poly[()]}
            )
            left = plus(left, times(fact.poly, scaled.poly), -1)
        if rest := {m: c for m, c in root.quotient(left).items() if has_no_moment(m)}:
            found[Row(root.law, "eq"), Multiplier(rest)] = Fraction(1)
        return found or None


def cancelled_by(parts: Sequence[tuple[Poly, bool]]) -> Callable[[Poly], bool]:
    """The test that each monomial has its opposite in some part. A part marked True may take either sign."""
    signs = {(m, c > 0) for poly, _ in parts for m, c in poly.items()}
    signs |= {(m, c < 0) for poly, is_free in parts if is_free for m, c in poly.items()}
    return lambda poly: all((m, c < 0) in signs for m, c in poly.items())


def _cancellable(columns: list[tuple[Column, Poly]]) -> list[tuple[Column, Poly]]:
    """Without the products that have a monomial which nothing can cancel."""
    while True:
        cancels = cancelled_by([(poly, column[0].op == "eq") for column, poly in columns])
        kept = [pair for pair in columns if cancels(pair[1])]
        if len(kept) > 0.9 * len(columns) or not kept:
            return kept
        columns = kept


def _exact(columns: dict[Column, Poly]) -> dict[Column, Fraction] | None:
    """The one linear dependence among the columns, if it has the signs of a refutation."""
    basis: list[tuple[Monomial, Poly, Poly]] = []
    listed = list(columns)
    for j, poly in enumerate(columns.values()):
        weights: Poly = {(j,): Fraction(1)}
        for pivot, reduced, made_of in basis:
            if pivot in poly:
                factor = -poly[pivot] * (Fraction(1) / reduced[pivot])
                poly, weights = plus(poly, reduced, factor), plus(weights, made_of, factor)
        if poly:
            basis.append((next(iter(poly)), poly, weights))
            continue
        found = {listed[i]: weight for (i,), weight in weights.items()}
        strict = [weight for column, weight in found.items() if is_strict(column)]
        found = {column: weight / strict[0] for column, weight in found.items()} if strict else {}
        if found and all(weight > 0 or column[0].op == "eq" for column, weight in found.items()):
            return found
    return None
