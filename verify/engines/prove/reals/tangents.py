"""exp and log: they keep the order of their arguments, and lie on one side of their tangent at a common point."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from verify.core.terms import ZERO, Node, make
from verify.engines.prove.reals.bounds import Proof, Rule, by_bounds, decided
from verify.engines.prove.reals.problems import Problem
from verify.engines.prove.reals.rows import Reason, all_reasons, by_steps
from verify.engines.prove.reals.samples import parts, unknowns
from verify.engines.prove.steps import recall
from verify.language.terms import Term, exp, log
from verify.library import exp_increasing, exp_tangent, log_increasing, log_tangent

MAX_ANCHORS = 6


def by_order(problem: Problem) -> Reason | None:
    """Compare the arguments of one increasing function. A side that always has one piece is that piece."""
    goal = problem.goal
    for k, side in enumerate(goal.args):
        if side.op == "ite" and (choice := decided(problem.samples.points, side)):
            return problem.prove(choice[0], make(goal.op, *goal.args[:k], choice[1], *goal.args[k + 1 :]))
    if not goal.args[0].op == goal.args[1].op in ("exp", "log"):
        return None
    low, high = (side.args[0] for side in goal.args)
    is_log = goal.args[0].op == "log"
    inner = problem.prove(make(goal.op, low, high), *[make("lt", ZERO, low)] * is_log)
    return all_reasons([inner, by_steps(recall(log_increasing if is_log else exp_increasing, low, high))])


def _tangent(problem: Problem, anchor: Node, atom: Node, side: int) -> tuple[Node, Proof]:
    """The bound on the other side comes from the tangent at the atom's own argument."""
    a, m = Term(atom.args[0]), Term(anchor)
    if atom.op == "log":
        bound = log(m) + (a / m - 1 if side > 0 else 1 - m / a)
        step = recall(log_tangent, *(a.node, anchor)[::side])
        return bound.node, lambda: all_reasons([problem.prove((a > 0).node, (m > 0).node), by_steps(step)])
    if side < 0:
        return (exp(m) * (1 + a - m)).node, partial(by_steps, recall(exp_tangent, a.node, anchor))
    law = lambda u, v, d: ([d > 0, u * d <= v], u <= v / d)
    below = 1 + m - a

    def proof() -> Reason | None:
        divided = problem.session.law(law, atom, exp(m).node, below.node)
        tangent = by_steps(recall(exp_tangent, anchor, a.node))
        return all_reasons([problem.prove((below > 0).node), divided, tangent])

    return (exp(m) / below).node, proof


def _rules(problem: Problem) -> Iterator[Rule]:
    for op in ("exp", "log"):
        atoms = [node for node in parts(problem.goal) if node.op == op and unknowns(node)]
        for kept in sorted(atoms, key=lambda atom: -len(unknowns(atom)))[:MAX_ANCHORS] if atoms[1:] else ():
            yield Rule((set(atoms) - {kept}).__contains__, partial(_tangent, problem, kept.args[0]))


def by_tangents(problem: Problem) -> Reason | None:
    """At an argument that occurs, as in Jensen's inequality."""
    attempts = (partial(by_bounds, problem, problem.samples.points, rule) for rule in _rules(problem))
    return next(filter(None, (problem.budget.attempt(attempt, 1 / 2) for attempt in attempts)), None)
