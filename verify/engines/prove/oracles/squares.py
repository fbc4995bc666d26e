"""The quadratic forms of a case in which squares are sought: one for each cell, each weight and each row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, product, starmap

from verify.arithmetic.atoms import is_square
from verify.arithmetic.polynomials import UNIT, Poly, alone, atoms_in, dot, plus, times
from verify.arithmetic.rows import Row
from verify.arithmetic.squares import Form, Lift, Register, times_squares, with_squares
from verify.engines.prove.cases.cells import Cell, View
from verify.engines.prove.cases.moments import Problem
from verify.engines.prove.cases.problems import Problems
from verify.engines.prove.oracles.products import FEW_PRODUCTS, MAX_PRODUCTS
from verify.engines.prove.steps import Step
from verify.language.normal_form import quotient_parts

MAX_FEATURES, MAX_WEIGHTS, MAX_ROWS = 5, 3, 10


def _monomials(polys: Iterable[Poly]) -> list[Poly]:
    return [{m: 1} for m in dict.fromkeys(chain(*polys))]


def _tensor(
    core: Sequence[Poly], scalars: Sequence[Poly], rows: Sequence[Row], lift: Lift, fact: Register
) -> Form:
    """core[0]·s² + 2·core[1]·s·t + core[2]·t², where s and t are combinations of the scalars."""
    size, because = len(scalars), frozenset().union(*(row.because for row in rows))

    def entry(i: int, j: int) -> Poly:
        return lift(times(core[i // size + j // size], times(scalars[i % size], scalars[j % size])))

    def at(coefficients: Sequence[Poly]) -> Row:
        s, t = dot(coefficients[:size], scalars), dot(coefficients[size:], scalars)
        return fact(Row(dot([times(s, s), plus(times(s, t), times(s, t)), times(t, t)], core), "le", because))

    return Form(2 * size, entry, at)


def _quotient_cores(view: View, cell: Cell, atom: int) -> Iterator[list[Poly]]:
    """For a²/b, the form (a·s + b·t)²/b. For any other a/b that is not negative, (s + b·t)²·a/b."""
    if (parts := quotient_parts(view.atoms.nodes[atom])) and any(r.poly == alone(atom) for r in cell.rows):
        above, below = map(view.atoms.poly, parts)
        if is_square(parts[0]) and any(r.poly == below and r.op == "lt" for r in cell.rows):
            yield [alone(atom), view.atoms.poly(parts[0].args[0]), below]
        else:
            yield [alone(atom), above, times(above, below)]


def _in_cell(
    view: View, cell: Cell, points: Sequence[Poly], scales: Sequence[Poly], lift: Lift, fact: Register
) -> Iterator[Form]:
    """Squares in the features and the scalar `points`, each of which may be multiplied by one of the `scales`."""
    atoms = sorted(
        a for a in atoms_in(*(r.poly for r in (*cell.values, *cell.rows))) if view.degree(alone(a))
    )
    plain = [a for a in atoms if not quotient_parts(view.atoms.nodes[a])][:MAX_FEATURES]
    basis = _monomials(starmap(times, product(scales, [*map(alone, plain), *points])))
    most = max(view.degree(value.poly) for value in cell.values)
    bounds = [replace(r, op="le") for r in cell.rows if r.op != "eq" and view.degree(r.poly) == 1]
    for weight in (Row(UNIT, "le"), *(bounds[:MAX_WEIGHTS] if most > 2 else ())):
        yield times_squares(weight, basis, lift, fact)
    for atom in atoms:
        for core in _quotient_cores(view, cell, atom):
            yield _tensor(core, _monomials([*scales, *points]), cell.rows, lift, fact)


def _scalars(problem: Problem) -> tuple[list[int], list[int], list[int]]:
    """The atoms of the goal and the cells: those that are like points, the sums, and those that may scale a point."""
    nodes, goal_rows = problem.atoms.nodes, [m for row in problem.goal_rows for m in row.poly]
    atoms = sorted({*problem.in_cells, *chain(*goal_rows)} - {problem.root and problem.root.atom})
    scalars = [a for a in atoms if not any(cut.view.is_generic(nodes[a]) for cut in problem.cuts)]
    sums = [a for a in scalars if nodes[a].op in ("sum", "size") and a not in problem.in_cells]
    points = [a for a in scalars if a not in sums]
    squared = [a for a in scalars if any(m.count(a) > 1 for m in goal_rows)]
    factors = [a for a in points if a not in squared and a not in problem.in_cells]
    factors += [a for a in sums if nodes[a].op == "size"]
    return points, sums, [*(a for a in sums if a in squared), *factors[:2]]


def _forms(problem: Problem, scaled: bool) -> Iterator[Form]:
    points, sums, scales = ([UNIT, *map(alone, atoms)] for atoms in _scalars(problem))
    scales = scales if scaled else [UNIT]
    for cut in (cut for cut in problem.cuts if len(cut.view.generic) == 1):
        for cell in cut.cells:
            lift, fact = partial(problem.over, cut.view, cell), partial(problem.sum_of, cut, cell)
            yield from _in_cell(cut.view, cell, points, scales, lift, fact)
    basis = _monomials([*starmap(times, product(scales, points)), *sums])
    for row in (Row(UNIT, "le"), *problem.factors[:MAX_ROWS]):
        yield times_squares(row, basis)


def by_squares(problems: Problems, *, extra: Sequence[int], scaled: bool) -> Iterator[Step]:
    """If the squares are `scaled`, their coefficients may hold a parameter, n or a sum."""
    memory = problems.memory
    if any(
        p.signature in memory.satisfiable and not p.has_quotients
        for p in problems.widest() + problems.ordered()
    ):
        return  # that model already obeys every square
    for problem in (p for p in problems.ordered() if p.has_squares and p.has_few_cells):
        for most in (problem.degree(few=False) + more for more in extra):
            work = MAX_PRODUCTS
            for _ in memory.unless_failed((problem.signature, by_squares, most)):
                forms = _forms(problem, scaled)
                diagonals = {row: (form, i) for form in forms for i, row in enumerate(form.diagonal())}
                products = problem.with_own_squares(list(diagonals))
                weights, work = with_squares(products, diagonals, most, MAX_PRODUCTS)
                problems.context.budget.charge(work + products.take_work())
                yield from problem.steps(weights)
            if work > FEW_PRODUCTS:
                break
