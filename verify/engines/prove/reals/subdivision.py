"""Refute polynomial rows on a polyhedron: split it into simplices until, on each, some row has no positive coefficient.

A simplex is split at the sum of two of its rays. So every simple rational point becomes a corner sooner or later, and
a bound may be tight at such points, on an edge or at infinity.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations
from operator import add
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpq_mpoly_ctx

from verify.core.terms import ZERO, Node, make, num
from verify.engines.prove.budget import Budget
from verify.engines.prove.reals.newton import Form, Square, Terms, absorbed, deficit
from verify.engines.prove.reals.polyhedra import Polyhedron, Vector
from verify.engines.prove.reals.ring import Ring, content, fraction
from verify.engines.prove.reals.rows import Reason, Row
from verify.engines.prove.steps import Step
from verify.language.normal_form import added, product

MAX_TERMS = 15_000  # of a form that is split


class Satisfiable(Exception):
    """A corner meets all the rows."""


@dataclass(frozen=True)
class Simplex:
    """`forms` has the negative of each row that may yet fail on it."""

    rays: Sequence[Vector]
    forms: dict[Row, Form]

    def half(self, kept: int, moved: int) -> Simplex:
        """The part in which the weight of one ray is the greater."""
        rays, weights = list(self.rays), list(_context(len(self.rays)).gens())
        rays[moved] = tuple(map(add, rays[kept], rays[moved]))
        weights[kept] += weights[moved]
        return Simplex(rays, {row: form.compose(*weights) for row, form in self.forms.items()})


@cache
def _context(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("w", size), "lex")


def _terms_on(rays: Sequence[Vector], form: Form) -> int:
    """At most so many terms has the form in the weights of these rays."""
    spread = (sum(map(bool, coordinate)) for coordinate in zip(*rays, strict=True))
    powers = (
        math.comb(max(int(d) + k - 1, 0), max(k - 1, 0)) for d, k in zip(form.degrees(), spread, strict=True)
    )
    return min(
        len(form) * math.prod(powers),
        math.comb(max(int(form.total_degree()), 0) + len(rays) - 1, len(rays) - 1),
    )


def _work(form: Form, terms: int) -> int:
    """Of a change of variables that leaves so many terms."""
    size, bits = form.context().nvars(), max((c.height_bits() for c in form.coeffs()), default=0)
    return int(size + terms * (size + form.total_degree()) * (1 + bits // 500) // 200)


def _at_corners(form: Form) -> list[Any]:
    size, degree = form.context().nvars(), max(int(form.total_degree()), 0)
    return [form[(0,) * k + (degree,) + (0,) * (size - k - 1)] for k in range(size)]


class Subdivision:
    """The `rows` are homogeneous in the `atoms`, which are the coordinates of the polyhedron."""

    def __init__(self, ring: Ring, atoms: Sequence[int], polyhedron: Polyhedron, budget: Budget) -> None:
        self._ring, self._atoms, self._polyhedron, self._budget = ring, atoms, polyhedron, budget

    def refutation(self, rows: Sequence[Row], splits: int) -> Reason | None:
        """None if so many splits do not suffice. Raises `Satisfiable` if no number would."""
        space = _context(len(self._atoms))
        forms = {
            row: space.from_dict({tuple(m[a] for a in self._atoms): -c for m, c in row.poly.terms()})
            for row in rows
        }
        waiting, reasons = [], []
        for rays in self._polyhedron.simplices():
            self._budget.spend(sum(_work(f, _terms_on(rays, f)) for f in forms.values()))
            small = _context(len(rays))
            values = [
                sum(x * w for x, w in zip(xs, small.gens(), strict=True)) for xs in zip(*rays, strict=True)
            ]
            waiting.append(Simplex(rays, {row: f.compose(*values, ctx=small) for row, f in forms.items()}))
            self._look_at_corners(waiting[-1])
        while waiting:
            simplex = waiting.pop(0)
            if isinstance(found := self._closed(simplex) or self._examined(simplex, splits > 0), Reason):
                reasons.append(found)
            elif not found:
                return None
            else:
                waiting, splits = waiting + found, splits - 1
        return Reason(reasons)

    def _look_at_corners(self, simplex: Simplex) -> None:
        for ray, *values in zip(simplex.rays, *map(_at_corners, simplex.forms.values()), strict=True):
            zeros = [row for row, value in zip(simplex.forms, values, strict=True) if not value]
            if max(values) <= 0 and all(row.op == "le" and self._polyhedron.allows([ray]) for row in zeros):
                raise Satisfiable

    def _examined(self, simplex: Simplex, may_split: bool) -> Reason | list[Simplex]:
        """Refute the row that is nearest to failing by squares, or split a long edge among its negative terms."""
        forms = {row: form for row, form in simplex.forms.items() if deficit(form) < 1} or simplex.forms
        self._budget.spend(10 + 4 * sum(_work(form, len(form)) for form in forms.values()))
        row = min(forms, key=lambda row: deficit(forms[row]))
        edges = (terms := Terms(forms[row])).edges
        if not edges and len(simplex.forms) == 1:
            raise Satisfiable  # a corner of the Newton polytope is negative
        if edges and row.op == "lt":
            squares, rest = absorbed(terms)
            if not rest:
                return Reason([row.reason], partial(self._steps, simplex.rays, row, [frozenset()], squares))
            edges = (rest.edges if any(square.root.total_degree() > 1 for square in squares) else {}) or edges
        if not may_split or len(simplex.rays) < 2 or max(map(len, forms.values())) > MAX_TERMS:
            return []
        edges = edges or dict.fromkeys(combinations(range(len(simplex.rays)), 2), 1.0)
        rays = np.array(simplex.rays, float)
        rays /= np.linalg.norm(rays, axis=1, keepdims=True)
        i, j = max(edges, key=lambda edge: edges[edge] * np.sum((rays[edge[0]] - rays[edge[1]]) ** 2))
        halves = [Simplex(simplex.rays, forms).half(*edge) for edge in ((i, j), (j, i))]
        self._look_at_corners(halves[0])
        return halves

    def _closed(self, simplex: Simplex) -> Reason | None:
        for row, form in simplex.forms.items():
            if min(form.coeffs(), default=0) >= 0:
                supports = [frozenset[int]()] if row.op == "lt" else self._supports(simplex, form)
                if supports is not None:
                    return Reason([row.reason], partial(self._steps, simplex.rays, row, supports, []))
        return None

    def _supports(self, simplex: Simplex, form: Form) -> list[frozenset[int]] | None:
        """Monomials of which one is positive at each point that meets the strict constraints, by their weights."""
        present = dict.fromkeys(frozenset(k for k, e in enumerate(m) if e) for m in form.monoms())
        size, chosen = len(simplex.rays), list[frozenset[int]]()
        for face in (frozenset(face) for k in range(size + 1) for face in combinations(range(size), k)):
            if not any(s <= face for s in chosen) and self._polyhedron.allows(simplex.rays[k] for k in face):
                if (support := next((s for s in present if s <= face), None)) is None:
                    return None
                chosen.append(support)
        return chosen

    def _steps(
        self, rays: Sequence[Vector], row: Row, supports: list[frozenset[int]], squares: list[Square]
    ) -> Iterator[Step]:
        ring, matrix = self._ring, fmpq_mat([list(ray) for ray in rays])
        inverse = (matrix * matrix.transpose()).solve(matrix).table()
        forms = [sum(c * ring.gens[a] for c, a in zip(line, self._atoms, strict=True)) for line in inverse]
        weights = [(fraction(content(form)), ring.term(form / content(form))) for form in forms]

        def value(place: int) -> Node:
            pairs = zip(rays, weights, strict=True)
            return added([product(num(ray[place] * scale), w) for ray, (scale, w) in pairs if ray[place]])

        values = make("and", *(make("eq", ring.atoms[a], value(k)) for k, a in enumerate(self._atoms)))

        def over_atoms(form: Form) -> Node:
            terms = (product(num(fraction(c)), *factors(m, own)) for m, c in form.terms())
            return added(list(terms))

        def factors(monomial: Sequence[int], each: Sequence[Node]) -> Iterator[Node]:
            return (factor for factor, power in zip(each, monomial, strict=True) for _ in range(power))

        goal, own = row.negation().formula, [product(num(scale), w) for scale, w in weights]
        signs = [make("le", ZERO, w) for w in own]
        parts = [
            (make("lt", ZERO, num(fraction(c))), *factors(m, signs), product(root, root))
            for square in squares
            for root in [over_atoms(square.root)]
            for m, c in square.weight.terms()
        ]
        if squares:
            taken = (product(over_atoms(s.weight), *[over_atoms(s.root)] * 2) for s in squares)
            rest = make("le", added([goal.args[0], *taken]), goal.args[1])
            yield Step("combine", (goal,), products=((rest,), *parts))
            goal = rest
        for support in supports:
            bounds = (make("lt" if k in support else "le", ZERO, w) for k, (_, w) in enumerate(weights))
            yield Step("by_coefficients", (goal, make("and", *bounds), values))
