"""The dual of the worst-case programme: multipliers that turn a claim into a pointwise fact.

Each agent that Z3 finds against the current multipliers is a site of the primal programme, and so a
constraint of the dual. Floating-point LP proposes the multipliers; the kernel checks the fact.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from verify.arithmetic.programmes import minimise
from verify.core.smtlib import Query
from verify.core.terms import REAL, Node, make, num
from verify.engines.prove.steps import Judge
from verify.engines.smt.models import reader
from verify.engines.smt.solver import Plan
from verify.exact.rough import in_proportion
from verify.language.normal_form import added, product

ROUNDS = 40
PLAN: Plan = (("smt", 100_000), ("nlsat", 400_000))
_GRID = [num(value) for value in (0, 1, 2, 3, 4, 6, 8)]


def combination(weights: Sequence[Fraction], terms: Sequence[Node]) -> Node:
    return added([product(num(weight), term) for weight, term in zip(weights, terms, strict=True) if weight])


def multipliers(
    judge: Judge,
    goal: Node,
    columns: Sequence[Node],
    premises: Callable[[Node], list[Node]],
    free: frozenset[str],
) -> list[Fraction] | None:
    """Weights λ ≥ 0 with Σ λ·column ≤ goal wherever the premises hold.

    Sites are first sought on a small grid, where the extreme ones lie, so that the weights settle in a few
    rounds. The variables in `free` (parameters) are not held to it.
    """
    weights = [Fraction(0)] * len(columns)
    rows: list[list[float]] = []
    mentioned = [make("eq", column, column) for column in columns]
    for _ in range(ROUNDS):
        judge.budget.spend(0)
        fact = make("le", combination(weights, columns), goal)
        formulas = [*premises(fact), *mentioned, make("not", fact)]
        places = [
            n
            for n in Query(formulas).unknowns
            if n.sort == REAL and n.op in ("var", "apply", "dist") and not n.free <= free
        ]
        on_grid = [make("or", *(make("eq", place, value) for value in _GRID)) for place in places]
        for extra in (on_grid, []):
            query = Query([*formulas, *extra])
            answer = judge.decide(query.text, PLAN)
            if answer.status == "sat":
                break
        else:
            return weights if answer.status == "unsat" else None
        row = in_proportion(map(reader(query, answer.model), (*columns, goal)))
        rows.append([entry / (max(map(abs, row)) or 1) for entry in row])
        if not columns or row[-1] == sum(r * w for r, w in zip(row, weights, strict=False)):
            return None
        solved = minimise([1] * len(columns), at_most=([r[:-1] for r in rows], [r[-1] for r in rows]))
        proposed = (
            [Fraction(w).limit_denominator(1000) for w in solved.x] if solved.x is not None else weights
        )
        if proposed == weights:
            return None
        weights = proposed
    return None
