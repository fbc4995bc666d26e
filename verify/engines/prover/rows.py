"""The literals of a case as polynomial constraints, with pieces chosen and equations solved."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from verify.core.terms import ZERO, Node, make
from verify.engines.folding import written_size
from verify.engines.prover.cases import Case, is_comparison
from verify.engines.prover.polynomials import (
    UNIT,
    Atoms,
    Poly,
    alone,
    atoms_in,
    degree,
    divided,
    is_square,
    key,
    negative,
    plus,
    primitive,
    quotient_parts,
    times,
)
from verify.exact.ordered import simplest

Product = tuple[Poly, ...]


@dataclass(frozen=True, eq=False)
class Row:
    """0 ≤ poly, 0 < poly or 0 = poly. It follows linearly from some literals and the signs of some products."""

    poly: Poly
    op: str
    because: frozenset[Node] = frozenset()
    products: tuple[Product, ...] = ()

    def after(self, other: Row, factor: Poly = UNIT) -> Row:
        """The same row, which also rests on a multiple of another."""
        more = ((other.poly, factor),) if degree(factor) else ()
        products = (*self.products, *other.products, *more)
        return Row(self.poly, self.op, self.because | other.because, products)

    def times(self, other: Row) -> Row:
        """The product of two inequalities of one kind."""
        return self.after(other, self.poly).with_poly(times(self.poly, other.poly))

    def with_poly(self, poly: Poly) -> Row:
        """Another polynomial, for the same reasons."""
        return Row(poly, self.op, self.because, self.products)

    @cached_property
    def normal(self) -> tuple[Row, object, object]:
        """The row in coprime integers, with the keys of its polynomial and of the negative."""
        poly = primitive(self.poly)
        return (self if poly == self.poly else self.with_poly(poly)), key(poly), key(negative(poly))

    def formula(self, atoms: Atoms) -> Node:
        """The row in the claim's terms."""
        right = {m: c for m, c in self.poly.items() if c > 0}
        return make(self.op, atoms.term(plus(right, self.poly, -1)), atoms.term(right))

    @property
    def is_square(self) -> bool:
        """Whether it rests on a square not being negative."""
        said = (literal.args[1] for literal in self.because if literal.op == "le" and literal.args[0] == ZERO)
        return any(map(is_square, said)) or any(len(f) == 2 and f[0] == f[1] for f in self.products)

    @property
    def is_trivial(self) -> bool:
        """Whether it is a true comparison of numbers."""
        value = self.poly.get((), 0)
        return (
            len(self.poly) == bool(value) and {"le": value >= 0, "lt": value > 0, "eq": value == 0}[self.op]
        )


class Rows:
    """Solved equations stand in `solved`: each gives its atom a value, as atom − value = 0."""

    def __init__(self, case: Case, outer: Rows | None = None) -> None:
        self.case, self.atoms = case, case.linear.atoms
        self.solved: dict[int, Row] = dict(outer.solved) if outer else {}
        for atom, (tests, piece) in case.branches.items():
            equation = plus(alone(atom), self.atoms.poly(piece), -1)
            self.solved.setdefault(atom, Row(equation, "eq", tests))

    def reduced(self, row: Row) -> Row:
        """The row with no solved atom left in it."""
        while solvable := atoms_in(row.poly) & self.solved.keys():
            equation = self.solved[atom := max(solvable)]
            factor, _ = divided(row.poly, atom)
            row = row.after(equation, factor).with_poly(plus(row.poly, times(equation.poly, factor), -1))
        return row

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
            self.solved[atom] = replace(row, poly=plus({}, row.poly, simplest(Fraction(1) / row.poly[atom,])))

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
                below = self.of(sign)
                result = replace(row.after(below), poly=times(row.poly, below.poly))
                result, rest = result.after(row, below.poly), row.poly
                for a, law in zip(same, map(self.of, laws), strict=True):
                    factor, rest = divided(rest, a)
                    step = plus(result.poly, times(law.poly, factor), 1 if sign == signs[0] else -1)
                    result = replace(result.after(law, factor), poly=step)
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


def square(base: Poly) -> Row:
    """0 ≤ base²."""
    return Row(times(base, base), "le", products=((base, base),))


def quotient_law(quotient: Node) -> Node:
    """(a/b)·b = a."""
    above, below = quotient_parts(quotient) or (ZERO, ZERO)
    return make("eq", make("mul", quotient, below), above)


def distinct(rows: Iterable[Row]) -> list[Row]:
    """The strongest row for each polynomial. Two opposite ones make an equation."""
    found: dict[object, Row] = {}
    for row in rows:
        if row.is_trivial:
            continue
        row, own, other = row.normal
        known, opposite = found.get(own), found.get(other)
        if opposite and row.op != "lt" and opposite.op != "lt":
            equation = row if row.op == "eq" else replace(row.after(opposite), op="eq")
            found[other] = opposite if opposite.op == "eq" else replace(equation, poly=opposite.poly)
        elif known is None or (known.op == "le" and row.op != "le"):
            found[own] = row
        elif {known.op, row.op} == {"eq", "lt"}:
            return [replace(row.after(known), poly={}, op="lt")]
    return list(found.values())
