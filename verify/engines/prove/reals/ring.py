"""Terms as FLINT's polynomials, in atoms: the parts that are not numbers, additions or multiplications."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from verify.core.terms import ZERO, Node, make, num, subterms
from verify.errors import ProofError
from verify.language.normal_form import product

Poly = Any  # an fmpq_mpoly
MAX_ATOMS, SPARE_ATOMS, MAX_PAIRS = 64, 8, 2_000_000
MAX_FACTORED = 100, 40  # terms and degree. Beyond both, FLINT can take minutes


def rational(value: Fraction | int) -> Any:
    """A number for FLINT."""
    return fmpq(value.numerator, value.denominator)


def fraction(value: Any) -> Fraction:
    """A number from FLINT."""
    return Fraction(int(value.numerator), int(value.denominator))


def atoms_in(*polys: Poly) -> set[int]:
    """The numbers of the atoms that occur."""
    return {atom for poly in polys for atom, degree in enumerate(poly.degrees()) if degree > 0}


def content(poly: Poly) -> Any:
    """The positive number by which the coefficients are coprime integers times it; 1 for the zero polynomial."""
    return reduce(fmpq.gcd, poly.coeffs(), fmpq(0)) or fmpq(1)


def times(p: Poly, q: Poly) -> Poly:
    """p·q, unless that is too much work."""
    if len(p) * len(q) > MAX_PAIRS:
        raise ProofError("A product is too large to multiply out.")
    return p * q


def powers(poly: Poly, base: Poly) -> list[Poly]:
    """The coefficients of a polynomial in the powers of a monomial, from the constant one up."""
    found = []
    while not poly.is_zero():
        poly, rest = divmod(poly, base)
        found.append(rest)
    return found


def is_homogeneous(poly: Poly) -> bool:
    """Whether all its monomials have one degree."""
    return len(poly) < 2 or sum(poly.monomial(len(poly) - 1)) == poly.total_degree()


class Ring:
    """Numbers the atoms of some formulas as they are met, and has room for a few more."""

    def __init__(self, *formulas: Node) -> None:
        atoms = sum(n.sort.kind == "real" and n.op not in ("num", "add", "mul") for n in subterms(*formulas))
        self.context = fmpq_mpoly_ctx.get(("x", min(atoms + SPARE_ATOMS, MAX_ATOMS)), "deglex")
        self.gens: tuple[Poly, ...] = self.context.gens()
        self.one: Poly = self.context.constant(1)
        self.atoms: list[Node] = []
        self._polys: dict[Node, Poly] = {}
        self._terms: dict[str, Node] = {}

    def number(self, atom: Node) -> int:
        """The place of an atom."""
        if atom not in self.atoms:
            if len(self.atoms) == len(self.gens):
                raise ProofError("There are too many unknowns.")
            self.atoms.append(atom)
        return self.atoms.index(atom)

    def poly(self, node: Node) -> Poly:
        """The term, multiplied out."""
        if node not in self._polys:
            if node.op == "num":
                poly = self.one * rational(node.data)
            elif node.op in ("add", "mul"):
                p, q = map(self.poly, node.args)
                poly = p + q if node.op == "add" else times(p, q)
            else:
                poly = self.gens[self.number(node)]
            self._polys[node] = poly
        return self._polys[node]

    def gap(self, comparison: Node) -> Poly:
        """Its right side less its left side."""
        return self.poly(comparison.args[1]) - self.poly(comparison.args[0])

    def term(self, poly: Poly) -> Node:
        """The polynomial by Horner's rule. A linear one is a plain sum."""
        if (key := str(poly)) not in self._terms:
            used = sorted(atoms_in(poly))
            terms = [([int(m[atom]) for atom in used], fraction(c)) for m, c in poly.terms()]
            self._terms[key] = _nested(terms, [self.atoms[atom] for atom in used], 0) if terms else ZERO
        return self._terms[key]


def _nested(terms: list[tuple[list[int], Fraction]], atoms: list[Node], first: int) -> Node:
    if first == len(atoms):
        return num(terms[0][1])
    by_power: dict[int, list[tuple[list[int], Fraction]]] = {}
    for term in terms:
        by_power.setdefault(term[0][first], []).append(term)
    node = _nested(by_power[top := max(by_power)], atoms, first + 1)
    for power in reversed(range(top)):
        node = product(node, atoms[first])
        if power in by_power:
            node = make("add", node, _nested(by_power[power], atoms, first + 1))
    return node


def factored(poly: Poly) -> tuple[Any, list[tuple[Poly, int]]]:
    """A number, and the irreducible factors with their powers."""
    if len(poly) > MAX_FACTORED[0] and poly.total_degree() > MAX_FACTORED[1]:
        raise ProofError("A polynomial is too large to factor.")
    number, found = poly.factor()
    return number, found
