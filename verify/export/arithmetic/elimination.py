"""Rows with fewer unknowns: equations are solved, and lower bounds are combined with upper ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product

from verify.arithmetic.polynomials import (
    UNIT,
    Poly,
    atoms_in,
    degree,
    divided,
    key,
    negative,
    plus,
    primitive,
)
from verify.arithmetic.rows import Row, combined, distinct, eliminated, number

MAX_ROWS, MAX_DEGREE = 30, 8


def _pivots(rows: Sequence[Row]) -> Iterator[tuple[tuple[int, ...], int, Row, tuple[Row, ...]]]:
    """The ways to solve an equation for an unknown, each after its cost."""
    signs = {
        key(primitive(p)): row
        for row in rows
        if row.op == "lt" and row.poly
        for p in (negative(row.poly), row.poly)
    }
    for row in (row for row in rows if row.op == "eq"):
        for atom in sorted(atoms_in(row.poly)):
            q, rest = divided(row.poly, atom)
            if not degree(q):
                yield (0, degree(rest), len(rest)), atom, row, ()
            elif atom not in atoms_in(q) and (sign := signs.get(key(primitive(q)))):
                yield (1, degree(rest), -degree(q), -len(q)), atom, row, (sign,)


def solved(rows: Iterable[Row], dividing: bool) -> list[Row]:
    """Without the unknowns that equations determine. Only if `dividing` may their coefficient be a polynomial."""
    rows = distinct(rows)
    while pivot := min(_pivots(rows), key=lambda way: way[0], default=None):
        _, atom, equation, scale = pivot
        if scale and not dividing:
            break
        rows = distinct(eliminated(row, atom, equation, *scale) for row in rows if row is not equation)
    return rows


class Projection:
    """Fourier and Motzkin's elimination of the unknowns that no row squares. `known` gives the signs that it needs.

    `unsigned` lists the coefficients for want of whose sign an unknown had to stay.
    """

    def __init__(self, rows: Sequence[Row], known: Sequence[Row]) -> None:
        self.rows, self.unsigned = list(rows), list[Poly]()
        self._positive = {key(primitive(row.poly)): row for row in known if row.op == "lt" and row.poly}

    def _sign(self, poly: Poly) -> tuple[int, Row] | None:
        """Its sign, and the row 0 < |poly|."""
        for sign in (1, -1):
            size, monomial = plus({}, poly, sign), next(iter(poly))
            if (row := self._positive.get(key(primitive(size)))) is not None:
                return sign, combined([(number(Fraction(size[monomial]) / row.poly[monomial]), (row,))])
            factors = (
                [self._sign({(atom,): 1}) for atom in monomial] if len(poly) == 1 != len(monomial) else [None]
            )
            if all(factors):
                found = combined([(number(abs(poly[monomial])), tuple(f[1] for f in factors if f))])
                return (1 if found.poly == poly else -1), found
        return None

    def _without(self, atom: int) -> list[Row] | None:
        bounds = {row: q for row in self.rows if (q := divided(row.poly, atom)[0])}
        if any(row.op == "eq" or atom in atoms_in(q) for row, q in bounds.items()):
            return None
        signs = {row: sign for row, q in bounds.items() if (sign := self._sign(q))}
        if len(signs) < len(bounds):
            self.unsigned += (q for row, q in bounds.items() if row not in signs)
            return None
        sides = ([row for row in signs if signs[row][0] == side] for side in (1, -1))
        new = [combined([(UNIT, (a, signs[b][1])), (UNIT, (b, signs[a][1]))]) for a, b in product(*sides)]
        rows = distinct([*(row for row in self.rows if row not in bounds), *new])
        return rows if len(rows) <= MAX_ROWS and all(degree(row.poly) <= MAX_DEGREE for row in new) else None

    def step(self) -> bool:
        """Eliminate the unknown that leaves the simplest rows. False if none can go."""
        self.unsigned = []
        ways = (self._without(atom) for atom in sorted(atoms_in(*(row.poly for row in self.rows))))
        best = min(
            filter(None, ways), key=lambda rows: sum(len(m) for r in rows for m in r.poly), default=None
        )
        self.rows = best or self.rows
        return best is not None
