"""The quadratic forms of a case in which squares are sought: one for each cell, each weight and each row."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import reduce

from verify.engines.prover.cells import Cell, View
from verify.engines.prover.polynomials import UNIT, Poly, atoms_in, is_square, plus, quotient_parts, times
from verify.engines.prover.rows import Row, square
from verify.engines.prover.squares import Form

MAX_FEATURES, MAX_WEIGHTS = 5, 3
Lift = Callable[[Poly], Poly]
Register = Callable[[Row], Row]


def _combined(coefficients: Sequence[Poly], basis: Sequence[Poly]) -> Poly:
    return reduce(plus, map(times, coefficients, basis), {})


def times_squares(
    weight: Row, basis: Sequence[Poly], lift: Lift = dict, fact: Register = lambda row: row
) -> Form:
    """A row times the square of any combination of the basis. `fact` and `lift` sum rows and polynomials up."""

    def at(coefficients: Sequence[Poly]) -> Row:
        squared = square(_combined(coefficients, basis))
        return fact(squared if weight.poly == UNIT else squared.times(weight))

    return Form(len(basis), lambda i, j: lift(times(weight.poly, times(basis[i], basis[j]))), at)


def _tensor(
    core: Sequence[Poly], scalars: Sequence[Poly], rows: Sequence[Row], lift: Lift, fact: Register
) -> Form:
    """core[0]·s² + 2·core[1]·s·t + core[2]·t², where s and t are combinations of the scalars."""
    size, because = len(scalars), frozenset().union(*(row.because for row in rows))

    def entry(i: int, j: int) -> Poly:
        return lift(times(core[i // size + j // size], times(scalars[i % size], scalars[j % size])))

    def at(coefficients: Sequence[Poly]) -> Row:
        s, t = _combined(coefficients[:size], scalars), _combined(coefficients[size:], scalars)
        return fact(
            Row(_combined([times(s, s), plus(times(s, t), times(s, t)), times(t, t)], core), "le", because)
        )

    return Form(2 * size, entry, at)


def _quotient_cores(view: View, cell: Cell, atom: int) -> Iterator[list[Poly]]:
    """For a²/b, the form (a·s + b·t)²/b. For any other a/b that is not negative, (s + b·t)²·a/b."""
    if (parts := quotient_parts(view.atoms.nodes[atom])) and any(r.poly == {(atom,): 1} for r in cell.rows):
        above, below = map(view.atoms.poly, parts)
        if is_square(parts[0]) and any(r.poly == below and r.op == "lt" for r in cell.rows):
            yield [{(atom,): 1}, view.atoms.poly(parts[0].args[0]), below]
        else:
            yield [{(atom,): 1}, above, times(above, below)]


def in_cell(
    view: View, cell: Cell, points: Sequence[Poly], scales: Sequence[Poly], lift: Lift, fact: Register
) -> Iterator[Form]:
    """Squares in the features and the scalar `points`, each of which may be multiplied by one of the `scales`."""
    atoms = sorted(
        a for a in atoms_in(*(r.poly for r in (*cell.values, *cell.rows))) if view.degree({(a,): 1})
    )
    plain = [a for a in atoms if not quotient_parts(view.atoms.nodes[a])][:MAX_FEATURES]
    monomials = (times(scale, point) for scale in scales for point in (*({(a,): 1} for a in plain), *points))
    basis = [dict.fromkeys([m], 1) for m in dict.fromkeys(m for poly in monomials for m in poly)]
    most = max(view.degree(value.poly) for value in cell.values)
    bounds = [replace(r, op="le") for r in cell.rows if r.op != "eq" and view.degree(r.poly) == 1]
    for weight in (Row(UNIT, "le"), *(bounds[:MAX_WEIGHTS] if most > 2 else ())):
        yield times_squares(weight, basis, lift, fact)
    for atom in atoms:
        for core in _quotient_cores(view, cell, atom):
            scalars = [dict.fromkeys([m], 1) for m in dict.fromkeys(m for p in (*scales, *points) for m in p)]
            yield _tensor(core, scalars, cell.rows, lift, fact)
