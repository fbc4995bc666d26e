"""The literals of a case as polynomial constraints, with pieces chosen and equations solved."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction

from verify.arithmetic.polynomials import UNIT, Poly, alone, atoms_in, degree, divided, negative, plus, times
from verify.arithmetic.rows import Part, Row, combined, distinct, number
from verify.core.terms import ZERO, Node, make
from verify.engines.folding import written_size
from verify.engines.prove.cases.laws import quotient_law
from verify.engines.prove.cases.models import Case, is_comparison
from verify.language.normal_form import quotient_parts


class Rows:
    """Solved equations stand in `solved`: each gives its atom a value, as atom − value = 0."""

    def __init__(self, case: Case, outer: Rows | None = None) -> None:
        self.case, self.atoms = case, case.linear.atoms
        self.solved: dict[int, Row] = dict(outer.solved) if outer else {}
        for atom, (tests, piece) in case.branches.items():
            equation = plus(alone(atom), self.atoms.poly(piece), -1)
            self.solved.setdefault(atom, Row(equation, "eq", tests))

    def reduced(self, row: Row) -> Row:
        """The row with no solved atom left in it. Its first part is the row as it was."""
        poly, parts = row.poly, list[Part]()
        while solvable := atoms_in(poly) & self.solved.keys():
            equation = self.solved[atom := max(solvable)]
            parts.append((negative(divided(poly, atom)[0]), (equation,)))
            poly = plus(poly, times(equation.poly, parts[-1][0]))
        because = row.because.union(*(equation.because for _, (equation,) in parts))
        return Row(poly, row.op, because, ((UNIT, (row,)), *parts)) if parts else row

    def of(self, literal: Node) -> Row:
        """One comparison that the case holds."""
        return self.reduced(Row(self.case.linear.slack(literal), literal.op, frozenset({literal})))

    def settled(self, literals: Iterable[Node], solvable: Callable[[Node], bool]) -> list[Row]:
        """Distinct rows for the literals. Linear equations are solved, also those that two inequalities make."""
        rows = [self.of(literal) for literal in literals if is_comparison(literal)]
        while True:
            rows = distinct(map(self.reduced, rows))
            equations = (row for row in rows if row.op == "eq" and degree(row.poly) == 1)
            choices = (
                (atom, row)
                for row in equations
                for atom in sorted(atoms_in(row.poly), reverse=True)
                if solvable(self.atoms.nodes[atom])
            )
            atom, row = next(choices, (0, None))
            if row is None:
                return rows
            self.solved[atom] = combined([(number(Fraction(1) / row.poly[atom,]), (row,))])

    def cleared(self, row: Row, kept: set[int]) -> Row:
        """The row times its denominators, so that no quotient is left in it but those that are kept."""
        for atom in sorted(atoms_in(row.poly) - kept, reverse=True):
            if not (parts := quotient_parts(self.atoms.nodes[atom])):
                continue
            signs = (make("lt", ZERO, parts[1]), make("lt", parts[1], ZERO))
            sign = next((literal for literal in signs if literal in self.case.held), None)
            same = [a for a in sorted(atoms_in(row.poly) - kept) if self._denominator(a) == parts[1]]
            laws = [quotient_law(self.atoms.nodes[a]) for a in same]
            if sign and all(law in self.case.held for law in laws) and times(row.poly, self.of(sign).poly):
                products: list[Part] = [(UNIT, (row, self.of(sign)))]
                rest = row.poly
                for a, law in zip(same, map(self.of, laws), strict=True):
                    factor, rest = divided(rest, a)
                    products.append((factor if sign == signs[0] else negative(factor), (law,)))
                result = combined(products)
                if self._load(result.poly, kept) < self._load(row.poly, kept):
                    return self.cleared(result, kept)
        return row

    def _denominator(self, atom: int) -> Node | None:
        parts = quotient_parts(self.atoms.nodes[atom])
        return parts[1] if parts else None

    def _load(self, poly: Poly, kept: set[int]) -> list[tuple[int, int]]:
        """The quotients in a polynomial, with their powers, from the largest term down."""
        quotients = [a for a in atoms_in(poly) - kept if self._denominator(a)]
        load = ((written_size(self.atoms.nodes[a]), max(m.count(a) for m in poly)) for a in quotients)
        return sorted(load, reverse=True)
