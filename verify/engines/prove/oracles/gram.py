"""What is true of the moments of one cell: its constraints summed, and that Gram matrices have no negative minor.

Each feature is measured from the end of the cell, which keeps these few and short.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, permutations

from verify.arithmetic.polynomials import UNIT, Monomial, Poly, alone, key, negative, plus, substituted, times
from verify.arithmetic.rows import Row, distinct
from verify.core.terms import ZERO, Node, bind, make, num, substitute, var
from verify.engines.prove.cases.cells import Cell
from verify.engines.prove.cases.moments import Cut
from verify.engines.prove.steps import Step, summed
from verify.language.normal_form import added, product


@dataclass(frozen=True)
class Lemma:
    """A row about moments, and the step that proves it where some literals hold."""

    row: Row
    step: Step
    assumed: Sequence[Node]


class CellMoments:
    """The moments of a cell as atoms, and lemmas about them."""

    def __init__(self, cut: Cut, cell: Cell, position: int) -> None:
        self.cut, self.view, self.atoms = cut, cut.view, cut.view.atoms
        (self.index,) = cut.view.generic
        # Cells may overlap, so each leaves out the earlier ones. The outer "or" keeps the test in one piece.
        earlier = (make("not", make("and", *other.tests)) for other in cut.cells[:position])
        self.test = make("or", make("and", *cell.tests, *earlier))
        self._moment = cache(self._summed_monomial)
        self._facts = self.view.facts(cell, squares=False)
        self.cell = self._from_its_ends(cell)
        self._because = frozenset().union(*(row.because for row in cell.rows))
        self.monomials = {m for value in self.cell.values for m in self.view.parts(value.poly)}
        self.monomials |= {m[:k] for m in self.monomials if len(set(m)) == 1 for k in range(2, len(m))}

    def _from_its_ends(self, cell: Cell) -> Cell:
        shifted: set[int] = set()
        for k in range(len(cell.rows)):
            parts = self.view.parts(cell.rows[k].poly)
            rest, (features, factor) = parts.pop((), {}), next(iter(parts.items()), ((), {}))
            if len(parts) == len(features) == 1 and factor.keys() == {()} and features[0] not in shifted:
                if not rest and factor[()] > 0:
                    shifted.add(features[0])
                    continue
                gap = self.atoms.number(make("add", self.atoms.term(cell.rows[k].poly), ZERO))
                value = plus({}, plus(alone(gap), rest, -1), Fraction(1) / factor[()])
                shifted.add(gap)
                rows, values, self._facts = (
                    [row.with_poly(substituted(row.poly, features[0], value)) for row in part]
                    for part in (cell.rows, cell.values, self._facts)
                )
                cell = replace(cell, rows=tuple(rows), values=tuple(values))
        return cell

    def inside(self, poly: Poly) -> Node:
        return make("ite", self.test, self.atoms.term(poly), ZERO)

    def over(self, poly: Poly) -> Poly:
        result: Poly = {}
        for features, coefficient in self.view.parts(poly).items():
            result = plus(result, times(coefficient, self._moment(features)))
        return result

    def _summed_monomial(self, features: Monomial) -> Poly:
        self.view.linear.budget.spend(len(self.cut.cells) * len(self.cell.tests))
        return alone(self.atoms.number(bind("sum", self.index, self.inside({features: 1}), hint="i")))

    def lemmas(self) -> list[Lemma]:
        """Each one once."""
        found: dict[object, Lemma] = {}
        for lemma in self._lemmas():
            found.setdefault((lemma.row.normal[1], lemma.row.op), lemma)
        return list(found.values())

    def _lemmas(self) -> Iterator[Lemma]:
        most = max(map(len, self.monomials), default=0)
        known = {(), *self.monomials}
        own = (fact for fact in self._facts[1:] if fact.because and not fact.is_square)
        for fact in (self._facts[0], *distinct(own)):
            if self.view.degree(fact.poly) <= most and not self._is_idle(fact):
                known |= self.view.parts(fact.poly).keys()
                yield self._summed(fact)
        yield from self._minors(sorted(known))

    def _summed(self, fact: Row) -> Lemma:
        step = summed(make(fact.op, ZERO, self.inside(fact.poly)), [self.index])
        return Lemma(Row(self.over(fact.poly), fact.op), step, self.cut.assumed([fact]))

    def _is_idle(self, fact: Row) -> bool:
        """A product that brings in a moment which no sum has says nothing about the others."""
        return any(len(m) > 1 and m not in self.monomials for m in self.view.parts(fact.poly))

    def _in_terms_of(self, known: Sequence[Monomial], poly: Poly) -> Poly | None:
        """The polynomial with only known monomials, if the cell's equations can replace the others."""
        rules = []
        for row in (row for row in self.cell.rows if row.op == "eq"):
            others = [(m, c) for m, c in self.view.parts(row.poly).items() if m not in known]
            if len(others) == 1 and others[0][1].keys() == {()}:
                rules.append((others[0][0], plus({}, row.poly, Fraction(1) / others[0][1][()])))
        for _ in range(6):
            other = max((m for m in self.view.parts(poly) if m not in known), key=len, default=None)
            if other is None:
                return poly
            for head, equation in rules:
                if not Counter(head) - Counter(other):
                    rest = tuple((Counter(other) - Counter(head)).elements())
                    poly = plus(poly, times(times({rest: 1}, self.view.parts(poly)[other]), equation), -1)
                    break
            else:
                break
        return None

    def _minors(self, known: Sequence[Monomial]) -> Iterator[Lemma]:
        """Summed with a weight that is not negative, the products of some features make a Gram matrix."""
        bounds = [row for row in self.cell.rows if row.op != "eq" and self.view.degree(row.poly) == 1]
        roots = sorted({*known, *((atom,) for monomial in known for atom in monomial)})
        for weight in (UNIT, *(row.poly for row in bounds)):
            basis = {
                m: e
                for m in roots
                if (e := self._in_terms_of(known, times(weight, {tuple(sorted(m + m)): 1})))
            }
            yield from (self._summed(Row(entry, "le", self._because)) for entry in basis.values())
            for (a, u), (b, w) in combinations(basis.items(), 2):
                if v := self._in_terms_of(known, times(weight, times({a: 1}, {b: 1}))):
                    yield self._cauchy_schwarz(u, v, w)
            for three in combinations(basis, 3) if weight == UNIT else ():
                if all(tuple(sorted(a + b)) in known for a in three for b in three):
                    yield self._gram(three)
        signed = [m for m in known if any(row.poly == {m: 1} for row in bounds)]
        equations = {
            key(p) for row in self.cell.rows if row.op == "eq" for p in (row.poly, negative(row.poly))
        }
        for (a, b), root in itertools.product(combinations(signed, 2), known):
            if key(plus(times({a: 1}, {b: 1}), times({root: 1}, {root: 1}), -1)) in equations:
                yield self._cauchy_schwarz({a: 1}, {root: 1}, {b: 1})

    def _at(self, node: Node, copy: int) -> Node:
        """The term at another generic index."""
        return substitute(node, {self.index: var(f"{self.index.data[0]}{copy + 1}", self.index.sort)})

    def _cauchy_schwarz(self, u: Poly, v: Poly, w: Poly) -> Lemma:
        def pair(a: Poly, b: Poly) -> Node:
            return make("mul", self.inside(a), self._at(self.inside(b), 1))

        U, V, W = map(self.over, (u, v, w))
        step = summed(make("le", pair(v, v), pair(u, w)), [self.index, self._at(self.index, 1)])
        return Lemma(Row(plus(times(U, W), times(V, V), -1), "le"), step, self.cut.assumed(self.cell.rows))

    def _gram(self, basis: Sequence[Monomial]) -> Lemma:
        """Six times the Gram determinant is the sum of a squared determinant over all triples."""
        terms: list[Node] = []
        gram: Poly = {}
        for order, sign in zip(permutations(basis), (1, -1, -1, 1, 1, -1), strict=True):
            terms.append(
                product(num(sign), *(self._at(self.atoms.term({m: 1}), k) for k, m in enumerate(order)))
            )
            entries = (self.over(times({a: 1}, {b: 1})) for a, b in zip(basis, order, strict=True))
            gram = plus(gram, reduce(times, entries), sign)
        root, tests = added(terms), make("and", *(self._at(self.test, k) for k in range(3)))
        each = make("le", ZERO, make("ite", tests, make("mul", root, root), ZERO))
        step = summed(each, [self._at(self.index, k) for k in range(3)], products=[(root, root)])
        return Lemma(Row(gram, "le"), step, [])
