"""Smooth sums by the classical inequalities, which leave arithmetic among a few sums."""

from __future__ import annotations

from verify.core.terms import Node, subterms
from verify.engines.prove.context import Context
from verify.engines.prove.reductions import Prove
from verify.engines.prove.steps import Step

_CURVED, _PIECES = ("inv", "sqrt", "root", "exp", "log"), ("ite", "abs", "dist", "min", "max", "ceil")


def _degree(summand: Node) -> float:
    """In the terms that vary. That of a root, a reciprocal, exp or log is infinite."""
    found: dict[Node, float] = {}
    for node in subterms(summand):
        parts = [found[part] for part in node.args]
        if not node.loose or node.op not in ("add", "mul", "sum", *_CURVED):
            found[node] = bool(node.loose)
        else:
            found[node] = (
                float("inf") if node.op in _CURVED else sum(parts) if node.op == "mul" else max(parts)
            )
    return found[summand]


def by_classical_inequalities(context: Context, _: Prove, *, early: bool) -> Step | None:
    """Cells are the better method for pieces and for squares, so only other sums come here `early`."""
    nodes = list(subterms(context.goal, context.statement.conclusion, *context.statement.hypotheses.values()))
    sums = [node for node in nodes if node.op == "sum" and not node.loose]
    inside = {node.op for node in subterms(*sums) if node.loose}
    if not sums or "ite" in inside or any(n.op == "forall" and n.data.kind != "index" for n in nodes):
        return None
    degree = max(_degree(total.args[0]) for total in sums)
    nested = any(node.op == "sum" and node.loose > 1 for node in nodes)
    exists = context.goal.op == "not" and context.goal.args[0].op == "forall"
    if (degree < 2 and not nested) or early != ((degree > 2 or exists) and not inside & {*_PIECES}):
        return None
    from verify.engines.prove.classical.arithmetic import Fact
    from verify.engines.prove.classical.search import proof

    known = [Fact(step.terms[0], step) for step in context.judge.given]
    return proof(context, sums[0].data, context.goal, known)
