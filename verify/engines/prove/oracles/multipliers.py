"""The dual of the worst-case programme: multipliers that turn a claim into a pointwise fact.

Each agent that Z3 finds against the current multipliers is a site of the primal programme, and so a
constraint of the dual. Floating-point LP proposes the multipliers; the kernel checks the fact.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from verify.arithmetic.programmes import minimise
from verify.core.smtlib import Query
from verify.core.sums import linear_form
from verify.core.terms import AGENTS, POINT, REAL, VECTOR, Node, make, num
from verify.engines.prove.steps import Judge
from verify.engines.smt.solver import Plan
from verify.exact.evaluator import Evaluator
from verify.exact.instance import Instance
from verify.exact.rough import in_proportion
from verify.language.normal_form import added, product
from verify.language.tactics import surface

ROUNDS = 40
PLAN: Plan = (("smt", 100_000), ("nlsat", 400_000))
_GRID = [num(value) for value in (0, 1, 2, 3, 4, 6, 8)]


def _model_values(query: Query, model: Mapping[str, str], terms: Sequence[Node]) -> list[Any]:
    """Terms in a solver's model, where sums and distances are unknowns."""
    evaluate = Evaluator(Instance((), {}))
    known = evaluate.known
    for node, symbol in query.unknowns.items():
        known[node.key] = Fraction(model.get(symbol, 0))

    def prepare(root: Node) -> Any:
        for node in reversed(surface(root)):
            if node.op in ("dist", "eq") and node.args[0].sort in (POINT, VECTOR):
                gap = known.get(make("dist", *sorted(node.args, key=lambda point: point.key)).key, 0)
                known[node.key] = gap if node.op == "dist" else not gap
            elif node.op == "eq" and node.args[0].sort == AGENTS:
                known[node.key] = evaluate(node.args[0]) == evaluate(node.args[1])
            elif node.op == "sum" and node.key not in known:
                known[node.key] = sum(map(prepare, linear_form(node)))
        return evaluate(root)

    return list(map(prepare, terms))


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
        row = in_proportion(_model_values(query, answer.model, (*columns, goal)))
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
