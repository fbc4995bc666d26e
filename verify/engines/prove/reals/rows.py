"""Polynomials of known sign, each with its reason. The steps of a reason are written only once a proof needs them.

Every step proves an implication that holds outright. Z3 joins them at the end, by linear reasoning in which a product
is an unknown. So a case needs no block, and a linear consequence needs no step.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from verify.core.terms import ZERO, Node, make, num
from verify.engines.prove.reals.ring import Poly, Ring, atoms_in, content, fraction, times
from verify.engines.prove.steps import Step
from verify.language.normal_form import is_linear


@dataclass(frozen=True, eq=False)
class Reason:
    """Some steps, and the reasons for what they assume."""

    parents: Sequence[Reason] = ()
    write: Callable[[], Iterable[Step]] = tuple

    def history(self) -> Iterator[Reason]:
        """Each reason that this one rests on, and itself."""
        stack, seen = [self], {self}
        while stack:
            yield (reason := stack.pop())
            stack += (new := [parent for parent in dict.fromkeys(reason.parents) if parent not in seen])
            seen.update(new)

    def steps(self) -> list[Step]:
        """Each one once."""
        written = (step for reason in reversed(list(self.history())) for step in reason.write())
        return list({(s.tactic, s.terms, s.products, s.recalled): s for s in written}.values())


def all_reasons(reasons: Iterable[Reason | None]) -> Reason | None:
    """None as soon as one is missing."""
    found = []
    for reason in reasons:
        if reason is None:
            return None
        found.append(reason)
    return Reason(found)


def by_steps(*steps: Step) -> Reason:
    """The reason that consists of steps which are written already."""
    return Reason((), lambda: steps)


class Row:
    """0 ≤ poly, 0 < poly, 0 = poly or 0 ≠ poly. The polynomial is the given one over `scale`, in coprime integers."""

    def __init__(self, ring: Ring, poly: Poly, op: str, reason: Reason | None = None) -> None:
        self.ring, self.scale, self.op, self.reason = ring, content(poly), op, reason or Reason()
        self.poly = poly / self.scale
        self.atoms, self.degree = atoms_in(poly), int(poly.total_degree())

    def __repr__(self) -> str:
        return f"0 {self.op} {str(self.poly)[:200]}"

    @cached_property
    def formula(self) -> Node:
        """A polynomial and its negative share one term, so that linear reasoning relates their rows."""
        flipped = self.degree >= 0 and self.poly.leading_coefficient() < 0
        sides = (self.ring.term(-self.poly), ZERO) if flipped else (ZERO, self.ring.term(self.poly))
        return make("not", make("eq", *sides)) if self.op == "ne" else make(self.op, *sides)

    @cached_property
    def linear(self) -> dict[int, int]:
        """The coefficient of each atom in a linear row, and under -1 its constant."""
        return {m.index(1) if any(m) else -1: int(c) for m, c in self.poly.terms()}

    @property
    def truth(self) -> bool | None:
        """None, unless it compares numbers."""
        if self.atoms:
            return None
        value = self.poly.leading_coefficient() if self.degree == 0 else 0
        return bool({"le": value >= 0, "lt": value > 0, "eq": value == 0, "ne": value != 0}[self.op])

    def negation(self) -> Row:
        """As an assumption, which needs no reason."""
        return Row(self.ring, -self.poly, {"le": "lt", "lt": "le", "eq": "ne", "ne": "eq"}[self.op])

    def because(self, *reasons: Reason) -> Row:
        """The same row, for these reasons."""
        return Row(self.ring, self.poly, self.op, Reason(reasons))

    def as_(self, op: str, sign: int = 1) -> Row:
        """A weaker row, or one half of a disequation, for the same reason."""
        return Row(self.ring, sign * self.poly, op, self.reason)


class Product(NamedTuple):
    """weight·root² times some rows. The weight is a positive number, unless one of the rows is an equation."""

    weight: Poly
    rows: Sequence[Row]
    root: Poly | None = None

    @property
    def poly(self) -> Poly:
        """Its value."""
        value = self.weight if self.root is None else self.weight * times(self.root, self.root)
        for row in self.rows:
            value = times(value, row.poly)
        return value

    @property
    def op(self) -> str:
        """Its sign."""
        ops = {row.op for row in self.rows}
        return "eq" if "eq" in ops else "le" if "le" in ops or self.root is not None else "lt"

    def factors(self, ring: Ring, scale: Poly) -> tuple[Node, ...]:
        """As `combine` takes it. The number before a square is given as a comparison."""
        rows, weight = (row.formula for row in self.rows), self.weight / scale
        if self.root is None:
            return *rows, ring.term(weight)
        root, positive = ring.term(self.root), make("lt", ZERO, num(fraction(weight.leading_coefficient())))
        return *rows, positive, make("mul", root, root)


def combined(ring: Ring, products: Iterable[Product], total: Poly | None = None) -> Row:
    """The sum of some products, whose `total` may be known."""
    parts = [part for part in products if not part.weight.is_zero()]
    ops = {part.op for part in parts}

    def write() -> Iterator[Step]:
        if any(
            p.root is not None or sum(r.degree for r in p.rows) + p.weight.total_degree() > 1 for p in parts
        ):
            yield Step("combine", (row.formula,), products=tuple(p.factors(ring, row.scale) for p in parts))

    reason = Reason([factor.reason for part in parts for factor in part.rows], write)
    op = "lt" if "lt" in ops else "le" if "le" in ops else "eq"
    row = Row(ring, sum((p.poly for p in parts), 0 * ring.one) if total is None else total, op, reason)
    return row


def multiplied(ring: Ring, rows: Sequence[Row], root: Poly | None = None) -> Row:
    """The product of some rows and a square."""
    return rows[0] if len(rows) == 1 and root is None else combined(ring, [Product(ring.one, rows, root)])


def _reworded(goal: Node, given: Node, scale: Poly) -> Iterator[Step]:
    if not all(map(is_linear, (*goal.args, *given.args))):
        yield Step("combine", (goal,), products=((given, num(fraction(scale))),))


def row_of(ring: Ring, comparison: Node, *reasons: Reason) -> Row:
    """A comparison that holds for these reasons, multiplied out."""
    reason = Reason(reasons, lambda: _reworded(row.formula, comparison, 1 / row.scale))
    row = Row(ring, ring.gap(comparison), comparison.op, reason)
    return row


def restated(row: Row, comparison: Node) -> Reason:
    """The reason for a comparison whose gap is a positive multiple of the row."""
    scale = content(row.ring.gap(comparison))
    return Reason([row.reason], lambda: _reworded(comparison, row.as_(comparison.op).formula, scale))


def disequation(ring: Ring, equation: Node, *reasons: Reason) -> Row:
    """The row of an equation that fails for these reasons."""
    zero = Row(ring, ring.gap(equation), "eq")
    return zero.as_("ne").because(restated(zero, equation), *reasons)


class Solved(NamedTuple):
    """The equation q·power + r = 0, for a power of an atom. `sign` is the row 0 < ±q."""

    power: Poly
    equation: Row
    sign: Row


def eliminated(row: Row, *solved: Solved) -> Row:
    """The row with no multiple of these powers, which are taken out in turn."""
    ring, rest = row.ring, row.poly
    parts = [Product(ring.one, [row])]
    for power, equation, sign in solved:
        ratio = sign.poly.leading_coefficient() / divmod(equation.poly, power)[0].leading_coefficient()
        while not (above := divmod(rest, power)[0] * ratio).is_zero():
            rest = times(rest, sign.poly) - times(above, equation.poly)
            parts = [Product(part.weight, [*part.rows, sign]) for part in parts] if sign.atoms else parts
            parts.append(Product(-above, [equation]))
    return combined(ring, parts, rest) if parts[1:] else row


def divided(row: Row, signs: Sequence[Row], root: Poly | None = None) -> Row:
    """An inequality without some of its factors: were the quotient's row false, so would the product's be.

    Unless the row is strict, the factors are positive and there is no square.
    """
    ring = row.ring
    quotient = Row(ring, row.poly / Product(ring.one, signs, root).poly, row.op)
    denial = combined(ring, [Product(ring.one, [quotient.negation(), *signs], root)], -row.poly)
    return quotient.because(row.reason, denial.reason)


def not_zero(row: Row, factor: Row) -> Row:
    """A factor of a strict row is positive, if it is not negative."""
    ring, zero = row.ring, factor.as_("eq")
    vanishing = combined(ring, [Product(row.poly / factor.poly, [zero])])
    return factor.as_("lt").because(factor.reason, row.reason, vanishing.reason)
