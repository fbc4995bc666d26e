"""Smooth sums by the classical inequalities, which leave arithmetic among a few sums."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from verify.core.terms import Node, subterms
from verify.language.statement import Statement

if TYPE_CHECKING:
    from verify.engines.prove.context import Context
    from verify.engines.prove.reductions import Prove
    from verify.engines.prove.steps import Step

_CURVED, _PIECES = ("inv", "sqrt", "root", "exp", "log"), ("abs", "dist", "min", "max", "ceil")


def _degree(summand: Node) -> float:
    """In the terms that vary. That of a root, a reciprocal, exp or log is infinite."""
    found: dict[Node, float] = {}
    for node in subterms(summand):
        parts = [found[part] for part in node.args]
        if not node.loose or node.op not in ("add", "mul", "sum", "ite", *_CURVED):
            found[node] = bool(node.loose)
        else:
            found[node] = (
                float("inf") if node.op in _CURVED else sum(parts) if node.op == "mul" else max(parts)
            )
    return found[summand]


def _sums(*formulas: Node) -> list[Node]:
    """There are none if one has cases other than an odd root's, or if some formula is about all numbers or points."""
    nodes = list(subterms(*formulas))
    sums = [node for node in nodes if node.op == "sum" and not node.loose]
    has_cases = any(node.op == "ite" and node.loose and node.args[1].op != "root" for node in subterms(*sums))
    return [] if has_cases or any(n.op == "forall" and n.data.kind != "index" for n in nodes) else sums


def _are_smooth(sums: Sequence[Node]) -> bool:
    return not any(node.op in _PIECES and node.loose for node in subterms(*sums))


def is_curved(statement: Statement) -> bool:
    """Whether its sums are smooth, and some have more than squares."""
    sums = _sums(*(part.plain for part in (statement.conclusion, *statement.hypotheses.values())))
    return _are_smooth(sums) and any(_degree(total.args[0]) > 2 for total in sums)


def by_classical_inequalities(context: Context, _: Prove, *, early: bool) -> Step | None:
    """Cells are the better method for pieces and for squares, so only other sums come here `early`."""
    goal, statement = context.goal, context.statement
    sums = _sums(goal, statement.conclusion, *statement.hypotheses.values())
    degree = max((_degree(total.args[0]) for total in sums), default=0)
    has_triples = any(node.op == "sum" and node.loose > 1 for node in subterms(*sums))
    exists = goal.op == "not" and goal.args[0].op == "forall"
    if (degree < 2 and not has_triples) or early != ((degree > 2 or exists) and _are_smooth(sums)):
        return None
    from verify.engines.prove.classical.arithmetic import Fact
    from verify.engines.prove.classical.search import proof

    return proof(context, sums[0].data, goal, [Fact(step.terms[0], step) for step in context.judge.given])
