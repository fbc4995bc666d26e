"""Polynomials of known sign, each with the way in which it follows from others."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from verify.arithmetic.polynomials import Poly, plus, times


@dataclass(frozen=True, eq=False)
class Row:
    """0 ≤ poly, 0 < poly or 0 = poly: by a literal, as the square of `root`, or as a sum of `parts`."""

    poly: Poly
    op: str
    literal: int = 0
    root: Poly | None = None
    parts: tuple[Part, ...] = ()


# A multiple of a product of rows. The multiplier is a positive number, unless one of the rows is an equation.
Part = tuple[Poly, tuple[Row, ...]]


def number(value: Fraction | int) -> Poly:
    """A constant polynomial."""
    return {(): value} if value else {}


def square(root: Poly) -> Row:
    """0 ≤ root²."""
    return Row(times(root, root), "le", root=root)


def combined(parts: Iterable[Part]) -> Row:
    """The sum of the parts."""
    parts, poly, signs = tuple(parts), dict[tuple[int, ...], Fraction](), set()
    for multiplier, rows in parts:
        poly = plus(poly, reduce(times, (row.poly for row in rows), multiplier))
        ops = {row.op for row in rows}
        signs.add("eq" if "eq" in ops else "le" if "le" in ops else "lt")
    return Row(poly, "lt" if "lt" in signs else "le" if "le" in signs else "eq", parts=parts)


def absurd(parts: Iterable[Part]) -> Row:
    """0 < 0, from parts that add up to a negative number, or to zero with a strict one among them."""
    parts = tuple(parts)
    rest = -combined(parts).poly.get((), 0)
    return Row({}, "lt", parts=(*parts, (number(rest), ())) if rest else parts)


def history(last: Row) -> list[Row]:
    """The row, after all those from which it follows."""
    found: dict[Row, None] = {}

    def visit(row: Row) -> None:
        if row not in found:
            for _, rows in row.parts:
                for earlier in rows:
                    visit(earlier)
            found[row] = None

    visit(last)
    return list(found)
