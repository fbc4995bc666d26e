"""Points of R^d with rational coordinates, from an exact solution of the programme."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from flint import fmpq, fmpq_mat

from verify.arithmetic.alternatives import Feasible
from verify.arithmetic.faces import echelon, fraction, rational
from verify.arithmetic.polynomials import Monomial
from verify.core.terms import COORDINATES, REAL, VECTOR
from verify.engines.gram.programme import Programme
from verify.exact.instance import Instance
from verify.exact.ordered import simplest
from verify.exact.witness import MAX_SIZE
from verify.language.statement import Statement
from verify.language.words.fixed import fixed_sizes

DIGITS = (0, 1, 2, 3, 4, 6, 9, 14, 20, 40)  # to which the coordinates are rounded, in turn
Axis = list[fmpq]  # one coordinate of every point


def _rounded(x: fmpq, digits: int) -> fmpq:
    return fmpq((x * 10**digits).round(), 10**digits)


def _root(x: fmpq, digits: int) -> fmpq:
    return fmpq((x * 100**digits).floor().isqrt(), 10**digits)


def _as_squares(x: fmpq) -> list[fmpq]:
    """At most four numbers whose squares add up to x."""
    if (whole := x.p * x.q).is_square():
        return [fmpq(whole.isqrt(), x.q)]
    from sympy.solvers.diophantine.diophantine import sum_of_four_squares, sum_of_three_squares

    return [
        fmpq(int(k), x.q) for k in sum_of_three_squares(int(whole)) or sum_of_four_squares(int(whole)) if k
    ]


def _dot(row: Sequence[fmpq], values: Sequence[fmpq]) -> fmpq:
    return sum((c * x for c, x in zip(row, values, strict=True) if c), fmpq(0))


def _column(values: Sequence[Any]) -> fmpq_mat:
    return fmpq_mat(len(values), 1, values)


class _Placing:
    """Rounding the coordinates breaks the tight rows. The numbers mend them, or else the scale of some axes."""

    def __init__(self, programme: Programme, solution: Feasible) -> None:
        count, monomials = len(programme.points), sorted({m for row in programme.rows for m in row.poly})
        squares = [(rational(w), list(map(rational, form))) for w, form in solution.squares]
        places = {m: programme.place(m) for m in monomials}
        values = {m: rational(solution.unknowns[m]) for m, at in places.items() if not at}
        for m, (a, b) in ((m, at) for m, at in places.items() if at):
            values[m] = sum((w * form[a] * form[b] for w, form in squares), fmpq(0))
        self._entries = {m: at for m, at in places.items() if at and at[0] < count}
        self._numbers = {m: values[m] / values[()] for m in monomials if m and m not in self._entries}
        self._squares = [(w / values[()], form[:count]) for w, form in squares if any(form[:count])]
        monomials = [*self._numbers, *self._entries, ()]
        self._rows = fmpq_mat([[rational(row.poly.get(m, 0)) for m in monomials] for row in programme.rows])
        self._is_strict = [row.op == "lt" for row in programme.rows]
        slacks = (self._rows * _column([values[m] for m in monomials])).entries()
        tight = echelon([row for row, slack in zip(self._rows.tolist(), slacks, strict=True) if not slack])
        self._by_numbers = {first: row for first, row in tight.items() if first < len(self._numbers)}
        self._by_scales = [row for first, row in tight.items() if first >= len(self._numbers)]

    def candidates(self) -> Iterator[tuple[list[Axis], dict[Monomial, fmpq]]]:
        """The shortest first. Each meets all the rows."""
        for digits in DIGITS:
            numbers = [_rounded(x, digits) for x in self._numbers.values()]
            near = [[_rounded(_root(w, digits + 3) * c, digits) for c in form] for w, form in self._squares]
            along = [[_root(w, digits) * c for c in form] for w, form in self._squares]
            for axes in (near, along) if self._by_scales else (near,):
                if found := self._mended([axis for axis in axes if any(axis)], numbers):
                    yield found

    def _mended(
        self, axes: Sequence[Axis], numbers: Sequence[fmpq]
    ) -> tuple[list[Axis], dict[Monomial, fmpq]] | None:
        values, count = [*numbers, *[fmpq(1)] * (len(axes) + 1)], len(numbers)
        units: list[list[Any]] = [[int(a == b) for b in range(len(values))] for a in range(len(values))]
        products = [[*[0] * count, *(x[a] * x[b] for x in axes), 0] for a, b in self._entries.values()]
        monomials = fmpq_mat([*units[:count], *products, units[-1]])
        if self._by_scales:
            for first, row in echelon((fmpq_mat(self._by_scales) * monomials).tolist()).items():
                values[first] -= _dot(row, values)
        at = (monomials * _column(values)).entries()
        for first, row in self._by_numbers.items():
            values[first] = at[first] = at[first] - _dot(row, at)
        slacks = zip((self._rows * _column(at)).entries(), self._is_strict, strict=True)
        scales = values[count:-1]
        if any(w < 0 for w in scales) or any(x < 0 or (is_strict and not x) for x, is_strict in slacks):
            return None
        split = [
            [k * c for c in axis] for axis, w in zip(axes, scales, strict=True) if w for k in _as_squares(w)
        ]
        return split, dict(zip(self._numbers, values, strict=False))


def instances(statement: Statement, programme: Programme, solution: Feasible) -> Iterator[Instance]:
    """Candidates, which only the evaluator can confirm. A variable that the programme does not have is 0."""
    fixed, nodes = fixed_sizes(statement).get(COORDINATES), programme.atoms.nodes
    for axes, numbers in _Placing(programme, solution).candidates():
        if len(axes) <= (fixed or MAX_SIZE):
            d, given = fixed or max(len(axes), 1), dict[Any, Any]()
            given |= {nodes[m[0]]: simplest(fraction(x)) for m, x in numbers.items() if len(m) == 1}
            for k, point in enumerate(programme.points):
                given[point] = (*(simplest(fraction(axis[k])) for axis in axes), *[0] * (d - len(axes)))
            zero = {REAL: 0, VECTOR: (0,) * d}
            values = {v.name: given.get(v.node, zero[v.sort]) for v in statement.variables if v.sort in zero}
            yield Instance((1,), values, {COORDINATES.name: d})
