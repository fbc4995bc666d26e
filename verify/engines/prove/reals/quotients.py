"""Cauchy–Schwarz in Engel's form: a sum of p/d is at least (Σw)² over the sum of w²·d/p, for any weights w.

Each 1/d is bounded by a tangent, at points that leave one denominator in place of many.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

from verify.core.terms import ZERO, Node, make
from verify.engines.prove.reals.bounds import Proof, Rule, by_bounds
from verify.engines.prove.reals.problems import Problem
from verify.engines.prove.reals.ring import Poly, factored, powers
from verify.engines.prove.reals.rows import Reason, all_reasons
from verify.engines.prove.reals.samples import parts, unknowns
from verify.language.normal_form import added
from verify.language.terms import Term

MIN_QUOTIENTS = 3
Weight = Callable[[Poly], Poly]  # from a numerator


def _square_root(numerator: Poly) -> Poly:
    """Rounded up, factor by factor."""
    return math.prod((f ** -(-power // 2) for f, power in factored(numerator)[1]), start=numerator**0)


def _numerators(problem: Problem) -> dict[Node, Poly]:
    """Of each reciprocal that the goal's larger side holds once, and that no other one multiplies."""
    ring, larger = problem.ring, problem.ring.poly(problem.goal.args[1])
    reciprocals = [node for node in parts(problem.goal.args[1]) if node.op == "inv" and unknowns(node)]
    found = {atom: powers(larger, ring.poly(atom))[1:] for atom in reciprocals}
    single = {atom: above[0] for atom, above in found.items() if len(above) == 1}
    return {a: p for a, p in single.items() if not any(p.degrees()[ring.number(other)] for other in single)}


def _rule(problem: Problem, numerators: dict[Node, Poly], weight: Weight) -> Rule:
    ring = problem.ring
    weights = {atom: Term(ring.term(weight(p))) for atom, p in numerators.items()}
    shares = {atom: weights[atom] / Term(ring.term(p)) for atom, p in numerators.items()}
    below = added([(weights[atom] * shares[atom] * Term(atom.args[0])).node for atom in numerators])
    common = Term(added([w.node for w in weights.values()])) / Term(below)

    def bound(atom: Node, side: int) -> tuple[Node, Proof]:
        divisor, at = atom.args[0], shares[atom] * common
        law = partial(
            problem.session.law, lambda d, t: ([d > 0], 2 * t - d * t * t <= 1 / d), divisor, at.node
        )
        proof = lambda: all_reasons([problem.prove(make("lt", ZERO, divisor)), law()])
        return ((2 * at - Term(divisor) * at * at).node, proof) if side < 0 else (atom, Reason)

    return Rule(numerators.__contains__, bound)


def by_engel(problem: Problem) -> Reason | None:
    """The weights are the square roots of the numerators, or the numerators themselves."""
    if len(numerators := _numerators(problem)) < MIN_QUOTIENTS:
        return None
    rules = (_rule(problem, numerators, weight) for weight in (_square_root, lambda numerator: numerator))
    attempts = (partial(by_bounds, problem, problem.samples.points, rule) for rule in rules)
    return next(filter(None, (problem.budget.attempt(attempt, 1 / 2) for attempt in attempts)), None)
