"""Polynomial constraints, each with what it follows from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from verify.arithmetic.atoms import Atoms, is_square
from verify.arithmetic.polynomials import UNIT, Poly, degree, key, negative, plus, primitive, times
from verify.core.terms import ZERO, Node, make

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


def square(base: Poly) -> Row:
    """0 ≤ base²."""
    return Row(times(base, base), "le", products=((base, base),))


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
