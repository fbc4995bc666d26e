"""A constant such as √2 as a number in the linear programme, so that the weights of products may hold it too."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from verify.arithmetic.atoms import Atoms
from verify.arithmetic.polynomials import Poly, atoms_in, divided, plus, times
from verify.exact.rough import LARGEST, rough
from verify.exact.surds import Surd, square_root

NOISE = 1e-9


@dataclass(frozen=True)
class Root:
    """An atom that is the irrational square root of a fraction."""

    atom: int
    square: Fraction

    def exactly(self, poly: Poly) -> Poly:
        """The polynomial with the root in its coefficients."""
        return self._at(poly, square_root(self.square))

    def roughly(self, poly: Poly) -> Poly:
        """The same in floating point."""
        return without_noise(
            self._at(
                {m: c if abs(c) < LARGEST else rough(c) for m, c in poly.items()}, rough(self.square) ** 0.5
            )
        )

    def _at(self, poly: Poly, value: Any) -> Poly:
        multiple, rest = divided(poly, self.atom)
        return plus(rest, self._at(multiple, value), value) if multiple else rest

    def as_poly(self, number: Any) -> Poly:
        """a + b·root."""
        if not isinstance(number, Surd):
            return {(): number} if number else {}
        rational = sum(c for radicand, c in number.terms if radicand == 1)
        return plus(self.as_poly(rational), {(self.atom,): (number - rational) / square_root(self.square)})

    @property
    def law(self) -> Poly:
        """root² − square, which is 0."""
        return {(self.atom, self.atom): 1, (): -self.square}

    def quotient(self, poly: Poly) -> Poly:
        """What the law must be multiplied by to give a polynomial that vanishes at the root."""
        top = divided(divided(poly, self.atom)[0], self.atom)[0]
        return plus(top, self.quotient(plus(poly, times(top, self.law), -1))) if top else {}


def without_noise(poly: Poly) -> Poly:
    """Without the coefficients that rounding has left in place of 0."""
    return {monomial: c for monomial, c in poly.items() if abs(c) > NOISE}


def only_root(atoms: Atoms, polys: Iterable[Poly]) -> Root | None:
    """The constant root in some polynomials, if there is just one."""
    nodes = {atom: atoms.nodes[atom] for atom in atoms_in(*polys)}
    squares = {
        a: node.args[0].data for a, node in nodes.items() if node.op == "sqrt" and node.args[0].op == "num"
    }
    found = [
        Root(a, square)
        for a, square in squares.items()
        if square > 0 and isinstance(square_root(square), Surd)
    ]
    return found[0] if len(found) == 1 else None
