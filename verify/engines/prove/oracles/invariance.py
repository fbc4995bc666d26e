"""Some rows as a law about any numbers, with fewer unknowns where a shift or a scale changes nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from verify.arithmetic.atoms import Atoms, unknowns_for
from verify.arithmetic.polynomials import (
    UNIT,
    Monomial,
    Poly,
    alone,
    atoms_in,
    divided,
    plus,
    primitive,
    renamed,
)
from verify.arithmetic.programmes import minimise
from verify.arithmetic.rows import Row
from verify.core.terms import ONE, REAL, ZERO, Node, make, var
from verify.engines.prove.steps import Step, have
from verify.exact.rough import in_proportion
from verify.language.normal_form import product

Grades = dict[int, int]  # the power of a scale by which each atom grows


def _shift(polys: Sequence[Poly]) -> tuple[int, dict[int, Fraction]] | None:
    """An atom, and how far each atom moves when that one moves by 1, such that no polynomial changes."""
    import numpy as np

    unknowns = sorted(atoms_in(*polys))
    lines: dict[tuple[int, Monomial], list[Fraction]] = defaultdict(lambda: [Fraction(0)] * len(unknowns))
    for k, poly in enumerate(polys):
        for column, atom in enumerate(unknowns):
            for monomial, c in divided(poly, atom)[0].items():
                lines[k, monomial][column] += c * (monomial.count(atom) + 1)
    if not lines:
        return None
    derivatives = np.array([in_proportion(line) for line in lines.values()])
    sizes, directions = np.linalg.eigh(derivatives.T @ derivatives)
    if sizes[0] > 1e-9:
        return None
    free = directions[:, sizes <= 1e-9]
    origin = int(np.argmax(np.round((free**2).sum(axis=1), 6)))
    moves = free @ free[origin] / (free[origin] @ free[origin])
    shares = [Fraction(float(move)).limit_denominator(100) for move in moves]
    if any(sum(c * share for c, share in zip(line, shares, strict=True)) for line in lines.values()):
        return None
    return unknowns[origin], dict(zip(unknowns, shares, strict=True))


def _scale(polys: Sequence[Poly], unit: Poly, fixed: set[int]) -> Grades | None:
    """Grades in which every polynomial is homogeneous, `unit` has degree 1, and the `fixed` atoms have none."""
    unknowns = sorted(atoms_in(*polys))
    gaps = {tuple(m.count(a) - min(p).count(a) for a in unknowns) for p in polys for m in p}
    ranges = [(0, 0) if a in fixed else (1, 1) if (a,) in unit else (0, None) for a in unknowns]
    solved = minimise([1] * len(unknowns), equal=(sorted(gaps), [0] * len(gaps)), bounds=ranges)
    if solved.x is None or any(abs(grade - round(grade)) > 1e-6 for grade in solved.x):
        return None
    return {atom: round(grade) for atom, grade in zip(unknowns, solved.x, strict=True)}


class Normalised:
    """`law` says that no numbers meet the rows. Some are 0 there, and if it is `scaled`, some positive rows are 1."""

    def __init__(self, atoms: Atoms, rows: Sequence[Row], scaled: bool) -> None:
        self._atoms, self._rows = atoms, [row.with_poly(primitive(row.poly)) for row in rows]
        polys = [row.poly for row in self._rows]
        self._values: dict[int, Poly] = {atom: alone(atom) for atom in atoms_in(*polys)}
        while shift := _shift(polys):
            origin, moves = shift
            self._values = {
                a: plus(self._values[a], self._values[origin], -move) for a, move in moves.items()
            }
            polys = [divided(poly, origin)[1] for poly in polys]
        self._polys = polys
        self._scales: list[tuple[int, Grades]] = []  # the position of the row that is 1, and the grades
        for k, (poly, row) in enumerate(zip(polys, rows, strict=True)):
            if scaled and row.op == "lt" and poly and all(len(monomial) == 1 for monomial in poly):
                ungraded = not any(grades[a] for _, grades in self._scales for a in atoms_in(poly))
                if ungraded and (
                    found := _scale(polys, poly, atoms_in(*(polys[j] for j, _ in self._scales)))
                ):
                    self._scales.append((k, found))
        self._free, self._numbers = unknowns_for(*polys)
        stated = [Row(poly, row.op) for poly, row in zip(polys, rows, strict=True)]
        stated += (Row(plus(polys[k], UNIT, -1), "eq") for k, _ in self._scales)
        self.law = make("not", make("and", *map(self._about_numbers, stated)))

    def _about_numbers(self, row: Row) -> Node:
        return row.with_poly(renamed(row.poly, self._numbers)).formula(self._free)

    def _factors(self, monomial: Monomial) -> list[Node]:
        """What the scales multiply a monomial by."""
        return [
            make("inv", self._atoms.term(self._rows[k].poly))
            for k, grades in self._scales
            for _ in range(sum(grades[atom] for atom in monomial))
        ]

    def step(self) -> Step:
        """The step that shows, from the law, that the rows do not all hold."""
        atoms = self._atoms
        values = (product(atoms.term(self._values[a]), *self._factors((a,))) for a in self._numbers)
        instance = Step("for_any", (self.law, *values), generic=tuple(self._free.nodes))
        if not self._numbers:
            return have(self.law)
        if not self._scales:
            return instance
        u = var("u", REAL)
        inverse = make(
            "and", make("lt", ZERO, make("inv", u)), make("eq", make("mul", u, make("inv", u)), ONE)
        )
        law = make("implies", make("lt", ZERO, u), inverse)
        inverses = (
            Step("for_any", (law, atoms.term(self._rows[k].poly)), generic=(u,)) for k, _ in self._scales
        )
        pairs = zip(self._rows, self._polys, strict=True)
        products = [
            (atoms.term(row.poly), *by) for row, poly in pairs if poly and (by := self._factors(min(poly)))
        ]
        rows = make("and", *(row.formula(atoms) for row in self._rows))
        return have(make("not", rows), instance, *inverses, products=products)
