"""The squares and the factors that the terms of some rows suggest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations

from verify.arithmetic.polynomials import (
    UNIT,
    Monomial,
    Poly,
    atoms_in,
    degree,
    key,
    negative,
    plus,
    primitive,
    times,
)
from verify.arithmetic.rows import Row, square

MAX_SQUARES, MAX_PAIRED = 60, 6


def _quotient(monomial: Monomial, by: Monomial) -> Monomial | None:
    rest = list(monomial)
    for atom in by:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)


def _completed(poly: Poly) -> Iterator[Poly]:
    """The roots that completing the square gives, one after another. That is exact for a quadratic."""
    for _ in range(len(poly)):
        halves = [m[::2] for m, c in poly.items() if c > 0 and m and m[::2] == m[1::2]]
        if not halves:
            return
        half = max(halves, key=len)
        lead = Fraction(poly[tuple(sorted(half * 2))])
        others = ((_quotient(m, half), c) for m, c in poly.items())
        root = {m: c / (2 * lead) for m, c in others if m is not None and len(m) <= len(half)} | {half: 1}
        yield root
        poly = plus(poly, times(root, root), -lead)


def _derivative(poly: Poly, atom: int) -> Poly:
    """Where a polynomial is least in one unknown, this is zero."""
    quotients = ((_quotient(m, (atom,)), c * m.count(atom)) for m, c in poly.items())
    return {m: c for m, c in quotients if m is not None}


def factors(poly: Poly) -> list[tuple[Poly, int]]:
    """Its irreducible factors, each with its power."""
    import sympy

    if degree(poly) <= 1:
        return [(poly, 1)] * degree(poly)
    atoms = sorted(atoms_in(poly))
    powers = {tuple(map(m.count, atoms)): c for m, c in primitive(poly).items()}
    _, found = sympy.Poly.from_dict(powers, *(sympy.Symbol(f"v{atom}") for atom in atoms)).factor_list()

    def monomial(exponents: Sequence[int]) -> Monomial:
        return tuple(atom for atom, e in zip(atoms, exponents, strict=True) for _ in range(e))

    return [({monomial(e): int(c) for e, c in factor.terms()}, power) for factor, power in found]


def likely_squares(rows: Sequence[Row]) -> list[Row]:
    """Those that the rows' own terms suggest; then those of the squared unknowns, their sums and differences."""
    squared = sorted({atom for row in rows for m in row.poly for atom in m if m.count(atom) > 1})
    roots: list[Poly] = []
    for row in (row for row in rows if not row.root):
        roots.append(reduce(times, (f for f, power in factors(row.poly) for _ in range(power // 2)), UNIT))
        for poly in (negative(row.poly), row.poly)[: 1 + (row.op == "eq")]:
            roots += _completed(poly)
        slopes = (_derivative(row.poly, a) for a in squared if any(m.count(a) == 2 for m in row.poly))
        roots += (root for slope in slopes for root in (slope, *(f for f, _ in factors(slope))))
    alone: list[Poly] = [{(atom,): 1} for atom in squared]
    roots += alone
    roots += (plus(p, q, sign) for p, q in combinations([*alone[:MAX_PAIRED], UNIT], 2) for sign in (-1, 1))
    squares = (square(primitive(root)) for root in roots if any(root))
    return list({key(row.poly): row for row in squares}.values())[:MAX_SQUARES]
