"""Sums over a set and over its complement add up, which the kernel sees only where one test negates the other."""

from __future__ import annotations

from verify.core.terms import Node, make, subterms
from verify.engines.prove.context import Context
from verify.engines.prove.reductions import Prove
from verify.engines.prove.steps import Step, have
from verify.language.normal_form import negate


def _by_negations(test: Node) -> Node:
    """The test in ≤, ∧ and ¬."""
    if test.op == "or":
        return make("not", make("and", *(_by_negations(negate(part)) for part in test.args)))
    if test.op in ("and", "not"):
        return make(test.op, *map(_by_negations, test.args))
    return make("not", negate(test)) if test.op == "lt" else test


def _with_negations(root: Node) -> Node:
    done: dict[Node, Node] = {}
    for node in subterms(root):
        args = [done[a] for a in node.args]
        if node.op == "ite" and node.args[0].loose:
            args[0] = _by_negations(args[0])
        done[node] = node if args == list(node.args) else make(node.op, *args, data=node.data, hint=node.hint)
    return done[root]


def by_complements(context: Context, _: Prove) -> Step | None:
    """Arithmetic alone, once each strict test in a sum is written as a negation."""
    formulas = (context.goal, *context.statement.hypotheses.values())
    tests = {part for node in subterms(*formulas) if node.op == "ite" for part in subterms(node.args[0])}
    if not any(test.op == "lt" and test.loose and negate(test) in tests for test in tests):
        return None
    same = (Step("reword", (old, new)) for old in formulas if (new := _with_negations(old)) != old)
    step = have(context.goal, *same, *context.judge.given)
    return step if context.judge.accepts(step) else None
