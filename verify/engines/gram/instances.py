"""Points of R^d with rational coordinates, from an exact solution of the programme."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from verify.arithmetic.alternatives import Feasible
from verify.arithmetic.polynomials import Monomial
from verify.core.terms import COORDINATES, REAL, VECTOR
from verify.engines.gram.programme import Programme
from verify.exact.instance import Instance
from verify.exact.ordered import simplest
from verify.exact.witness import MAX_SIZE
from verify.language.statement import Statement
from verify.language.words.fixed import fixed_sizes

DIGITS = (0, 1, 2, 3, 4, 6, 9, 14, 20, 40)  # to which the coordinates are rounded, in turn
Axis = list[Fraction]  # one coordinate of every point


def _rounded(x: Fraction, digits: int) -> Fraction:
    return Fraction(round(x * 10**digits), 10**digits)


def _root(x: Fraction, digits: int) -> Fraction:
    return Fraction(math.isqrt(math.floor(x * 100**digits)), 10**digits)


def _as_squares(x: Fraction) -> list[Fraction]:
    """At most four numbers whose squares add up to x."""
    whole = x.numerator * x.denominator
    if math.isqrt(whole) ** 2 == whole:
        return [Fraction(math.isqrt(whole), x.denominator)]
    from sympy.solvers.diophantine.diophantine import sum_of_four_squares, sum_of_three_squares

    return [
        Fraction(int(k), x.denominator)
        for k in sum_of_three_squares(whole) or sum_of_four_squares(whole)
        if k
    ]


class _Placing:
    """Rounding the coordinates breaks the tight rows. The numbers mend them, or else the scale of some axes."""

    def __init__(self, programme: Programme, solution: Feasible) -> None:
        self._programme, count = programme, len(programme.points)
        monomials = {m for row in programme.rows for m in row.poly}
        places = {m: programme.place(m) for m in monomials}
        values = {
            m: sum(w * form[at[0]] * form[at[1]] for w, form in solution.squares)
            if at
            else solution.unknowns[m]
            for m, at in places.items()
        }
        self._entries = {m: at for m, at in places.items() if at and at[0] < count}
        self._numbers = {
            m: Fraction(values[m]) / values[()] for m in sorted(monomials - {*self._entries, ()})
        }
        self._squares = [(w / values[()], form[:count]) for w, form in solution.squares if any(form[:count])]
        self._tight = [
            row.poly for row in programme.rows if not sum(c * values[m] for m, c in row.poly.items())
        ]

    def candidates(self) -> Iterator[tuple[list[Axis], dict[Monomial, Fraction]]]:
        """The shortest first. Each meets the tight rows exactly, and the others if it is near enough."""
        for digits in DIGITS:
            numbers = {m: _rounded(x, digits) for m, x in self._numbers.items()}
            near = [[_rounded(_root(w, digits + 3) * c, digits) for c in form] for w, form in self._squares]
            along = [[_root(w, digits) * c for c in form] for w, form in self._squares]
            for axes in (near, along):
                if found := self._mended([axis for axis in axes if any(axis)], numbers):
                    yield found

    def _mended(
        self, axes: Sequence[Axis], numbers: Mapping[Monomial, Fraction]
    ) -> tuple[list[Axis], dict[Monomial, Fraction]] | None:
        columns: list[dict[Monomial, Any]] = [*({m: 1} for m in numbers), *map(self._products, axes), {(): 1}]
        values = [*numbers.values(), *[Fraction(1)] * (len(axes) + 1)]
        if self._tight:
            sums = (
                [sum(c * column.get(m, 0) for m, c in row.items()) for column in columns]
                for row in self._tight
            )
            reduced, rank = fmpq_mat([[fmpq(*x.as_integer_ratio()) for x in row] for row in sums]).rref()
            for row in ([Fraction(int(x.p), int(x.q)) for x in row] for row in reduced.tolist()[:rank]):
                values[row.index(Fraction(1))] -= sum(c * x for c, x in zip(row, values, strict=True))
        scales, at = values[len(numbers) : -1], dict[Monomial, Any]()
        for column, value in zip(columns, values, strict=True):
            at |= {m: at.get(m, 0) + value * c for m, c in column.items()}
        slacks = (
            (row.op, sum(c * at.get(m, 0) for m, c in row.poly.items())) for row in self._programme.rows
        )
        if min(scales, default=0) < 0 or any(slack < 0 or (op == "lt" and not slack) for op, slack in slacks):
            return None
        split = [
            [k * c for c in axis] for axis, w in zip(axes, scales, strict=True) if w for k in _as_squares(w)
        ]
        return split, dict(zip(numbers, values, strict=False))

    def _products(self, axis: Axis) -> dict[Monomial, Any]:
        return {m: axis[a] * axis[b] for m, (a, b) in self._entries.items()}


def instances(statement: Statement, programme: Programme, solution: Feasible) -> Iterator[Instance]:
    """Candidates, which only the evaluator can confirm. A variable that the programme does not have is 0."""
    fixed, nodes = fixed_sizes(statement).get(COORDINATES), programme.atoms.nodes
    for axes, numbers in _Placing(programme, solution).candidates():
        if len(axes) <= (fixed or MAX_SIZE):
            d, given = fixed or max(len(axes), 1), dict[Any, Any]()
            given |= {nodes[m[0]]: simplest(x) for m, x in numbers.items() if len(m) == 1}
            for k, point in enumerate(programme.points):
                given[point] = (*(simplest(axis[k]) for axis in axes), *[0] * (d - len(axes)))
            zero = {REAL: 0, VECTOR: (0,) * d}
            values = {v.name: given.get(v.node, zero[v.sort]) for v in statement.variables if v.sort in zero}
            yield Instance((1,), values, {COORDINATES.name: d})
