"""Polynomials of known sign, each with its derivation. A derivation of 0 < 0 is a certificate."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce

from verify.arithmetic.atoms import Atoms, is_square
from verify.arithmetic.polynomials import UNIT, Poly, divided, key, negative, plus, primitive, times
from verify.core.terms import ZERO, Node, make
from verify.exact.ordered import simplest


@dataclass(frozen=True, eq=False)
class Row:
    """0 ≤ poly, 0 < poly or 0 = poly, wherever the literals in `because` hold.

    It is a sum of `parts`, the square of `root`, or the equation `between` two opposite rows. Otherwise it is given.
    """

    poly: Poly
    op: str
    because: frozenset[Node] = frozenset()
    parts: tuple[Part, ...] = ()
    root: Poly | None = None
    between: tuple[Row, ...] = ()

    @property
    def premises(self) -> list[Row]:
        """The rows from which it follows in one step."""
        return [*self.between, *(row for _, rows in self.parts for row in rows)]

    @property
    def is_given(self) -> bool:
        """Whether it has no derivation."""
        return not (self.parts or self.between) and self.root is None

    def times(self, other: Row) -> Row:
        """The product of two rows."""
        return combined([(UNIT, (self, other))])

    def with_poly(self, poly: Poly) -> Row:
        """The same row, written in other unknowns."""
        return replace(self, poly=poly)

    @cached_property
    def normal(self) -> tuple[Row, object, object]:
        """The row in coprime integers, with the keys of its polynomial and of the negative."""
        row, poly = self, primitive(self.poly)
        if poly != self.poly:
            monomial = next(iter(poly))
            scale = number(Fraction(poly[monomial]) / self.poly[monomial])
            row = Row(poly, self.op, self.because, ((scale, (self,)),))
        return row, key(poly), key(negative(poly))

    def formula(self, atoms: Atoms) -> Node:
        """The row in the claim's terms."""
        right = {m: c for m, c in self.poly.items() if c > 0}
        return make(self.op, atoms.term(plus(right, self.poly, -1)), atoms.term(right))

    @cached_property
    def is_square(self) -> bool:
        """Whether it rests on a square not being negative."""
        said = (literal.args[1] for literal in self.because if literal.op == "le" and literal.args[0] == ZERO)
        doubled = (len(rows) == 2 and rows[0] is rows[1] for _, rows in self.parts)
        own = self.root is not None or any(doubled) or any(map(is_square, said))
        return own or any(row.is_square for row in self.premises)

    @property
    def is_trivial(self) -> bool:
        """Whether it is a true comparison of numbers."""
        value = self.poly.get((), 0)
        return (
            len(self.poly) == bool(value) and {"le": value >= 0, "lt": value > 0, "eq": value == 0}[self.op]
        )


# A multiple of a product of rows. The multiplier is a positive number, unless one of the rows is an equation.
Part = tuple[Poly, tuple[Row, ...]]


def number(value: Fraction | int) -> Poly:
    """A constant polynomial."""
    return {(): simplest(Fraction(value))} if value else {}


def square(root: Poly) -> Row:
    """0 ≤ root²."""
    return Row(times(root, root), "le", root=root)


def combined(parts: Iterable[Part]) -> Row:
    """The sum of the parts."""
    parts, poly, signs, because = tuple(parts), Poly(), set(), frozenset[Node]()
    for multiplier, rows in parts:
        factors = [row.poly for row in rows] + [multiplier] * (multiplier != UNIT or not rows)
        poly, ops = plus(poly, reduce(times, factors)), {row.op for row in rows}
        signs.add("eq" if "eq" in ops else "le" if "le" in ops else "lt")
        because = because.union(*(row.because for row in rows))
    return Row(poly, "lt" if "lt" in signs else "le" if "le" in signs else "eq", because, parts)


def absurd(parts: Iterable[Part]) -> Row:
    """0 < 0, from parts that add up to a negative number, or to zero with a strict one among them."""
    total = combined(parts)
    rest = [(negative(total.poly), ())] * bool(total.poly)
    return Row({}, "lt", total.because, (*total.parts, *rest))


def eliminated(row: Row, atom: int, equation: Row, *scale: Row) -> Row:
    """The row without the atom, by the equation q·atom + r = 0. Unless q is a number, `scale` says that 0 < ±q."""
    monomial, q = next(iter(divided(equation.poly, atom)[0].items()))
    ratio = simplest(Fraction(scale[0].poly[monomial] if scale else 1) / q)
    while factor := divided(row.poly, atom)[0]:
        row = combined([(UNIT, (row, *scale)), (plus({}, factor, -ratio), (equation,))])
    return row


def history(*last: Row) -> list[Row]:
    """The rows, each after all those from which it follows."""
    found: dict[Row, None] = {}

    def visit(row: Row) -> None:
        if row not in found:
            for earlier in row.premises:
                visit(earlier)
            found[row] = None

    for row in last:
        visit(row)
    return list(found)


def distinct(rows: Iterable[Row]) -> list[Row]:
    """The strongest row for each polynomial. Two opposite ones make an equation."""
    found: dict[object, Row] = {}
    for row in rows:
        if row.is_trivial:
            continue
        row, own, other = row.normal
        known, opposite = found.get(own), found.get(other)
        if opposite and row.op != "lt" and opposite.op != "lt":
            if opposite.op == row.op == "le":
                found[other] = Row(
                    opposite.poly, "eq", row.because | opposite.because, between=(opposite, row)
                )
            elif opposite.op == "le":
                found[other] = Row(opposite.poly, "eq", row.because, ((number(-1), (row,)),))
        elif known is None or (known.op == "le" and row.op != "le"):
            found[own] = row
        elif {known.op, row.op} == {"eq", "lt"}:
            return [combined((number(-1 if r.op == "eq" else 1), (r,)) for r in (row, known))]
    return list(found.values())
