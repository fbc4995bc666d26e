"""Bound each root by a rational function that touches it where the goal is tightest.

A seed s is a simple function with about the root's shape. The root is s times that of a number near 1, and Padé's
approximants of the latter are bounds for all positive numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
from flint import fmpz

from verify.core.terms import ONE, REAL, ZERO, Node, make, num, substitute, var
from verify.engines.prove.reals.bounds import Proof, Rule, by_bounds, ordered
from verify.engines.prove.reals.problems import Problem
from verify.engines.prove.reals.rows import Reason, all_reasons
from verify.engines.prove.reals.samples import Points, parts, simple_fraction, unknowns
from verify.language.normal_form import added
from verify.language.normal_form import product as multiplied
from verify.language.terms import Term

ORDERS = (1, 2, 3)
Seed = Callable[[Node, Points], Node]  # from a root and the tightest point
_STEP = 1e-5


def degree(root: Node) -> int:
    """2 for a square root."""
    return int(root.args[1].data) if root.op == "root" else 2


def _root(radicand: Node, k: int) -> Node:
    return make("sqrt", radicand) if k == 2 else make("root", radicand, num(k))


def _slopes(root: Node, at: Points) -> list[float]:
    """Of its logarithm, by each unknown."""
    scales = np.abs(at.columns[:, 0]) + _STEP
    values = Points(at.names, at.columns + _STEP * np.diag(scales)).value(root)
    return list(np.nan_to_num(np.log(values / at.value(root)) / _STEP / scales))


def _constant(root: Node, at: Points) -> Node:
    return ONE


def _sum_of_all(root: Node, at: Points) -> Node:
    """A power of the sum of the unknowns that grows as the root does."""
    growth = round(float(np.dot(_slopes(root, at), at.columns[:, 0])))
    power = multiplied(*[added(at.names)] * abs(growth))
    return power if growth >= 0 else make("inv", power)


def _tangent(root: Node, at: Points) -> Node:
    """The root's tangent plane, without its negative terms."""
    slopes = _slopes(root, at)
    weights = np.maximum([*slopes, 1 - np.dot(slopes, at.columns[:, 0])], 0)
    shares = (Fraction(weight / weights.max()).limit_denominator(12) for weight in weights)
    return added([multiplied(num(c), name) for c, name in zip(shares, (*at.names, ONE), strict=True) if c])


def _pade(k: int, order: int) -> list[list[Fraction]]:
    """The numerator and denominator of a bound from above of the k-th root of z, as polynomials in z."""

    def series(a: int, b: Fraction, c: Fraction) -> list[Fraction]:
        ratios = [Fraction((a + j) * (b + j)) / ((c + j) * (j + 1)) for j in range(-a)]
        terms = [math.prod(ratios[:j], start=Fraction(1)) for j in range(1 - a)]
        return [term / sum(terms) for term in terms]

    power = Fraction(1, k)
    return [series(-order, 1 - order - power, 1 - power), series(1 - order, power - order, 1 + power)]


def _approximant(u: Term, near: Term, k: int, order: int, side: int) -> Term:
    """A bound on the k-th root of u, which touches it where that root is `near`."""
    z, w = (u, near**k)[::side]
    above, below = (
        Term(added([multiplied(num(c), *[z.node] * j, *[w.node] * (order - j)) for j, c in enumerate(part)]))
        for part in _pade(k, order)
    )
    return near * (above / below if side > 0 else below / above)


def _simple_root(value: float, k: int) -> Node:
    """A fraction, or a fraction times a root of an integer, that is likely the value; or else one near it."""
    for power in dict.fromkeys((1, 2, k)):
        if exact := simple_fraction(value**power, 2e-5 if power > 1 else 3e-6):
            outside, inside = Fraction(1, exact.denominator), 1
            for prime, times in fmpz(exact.numerator * exact.denominator ** (power - 1)).factor():
                outside, inside = (
                    outside * int(prime) ** (times // power),
                    inside * int(prime) ** (times % power),
                )
            return multiplied(num(outside), _root(num(inside), power) if inside > 1 else ONE)
    return num(Fraction(f"{value:.2g}"))


def _bound(problem: Problem, seed: Seed, order: int, root: Node, side: int) -> tuple[Node, Proof]:
    at, k, radicand = problem.tightest[:1], degree(root), root.args[0]
    shape = seed(root, at)
    if not 1e-6 < (ratio := float(at.value(root)[0] / at.value(shape)[0])) < 1e6:
        return root, Reason
    near = multiplied(_simple_root(ratio, k), shape)

    def law(u: Term, s: Term) -> tuple[list[Term], Term]:
        bound = _approximant(u, s, k, order, side)
        return [u >= 0, s > 0], Term(ordered(_root(u.node, k), bound.node, side))

    def proof() -> Reason | None:
        signs = problem.prove(make("le", ZERO, radicand), make("lt", ZERO, near))
        return signs and all_reasons([signs, problem.session.law(law, radicand, near)])

    u, s = var("u", REAL), var("s", REAL)
    return substitute(_approximant(Term(u), Term(s), k, order, side).node, {u: radicand, s: near}), proof


def radicals(goal: Node) -> list[Node]:
    """The roots that are not constant."""
    return [node for node in parts(goal) if node.op in ("sqrt", "root") and unknowns(node)]


def _attempts(problem: Problem) -> Iterator[Rule]:
    roots = radicals(problem.goal)
    plain = [root for root in roots if not any(part.op == "add" for part in parts(root))]
    for order, seed in product(ORDERS, (_constant, _sum_of_all, _tangent)):
        for kept in [plain[:0]] + [plain] * (0 < len(plain) < len(roots)):
            yield Rule(set(roots).difference(kept).__contains__, partial(_bound, problem, seed, order))


def by_approximants(problem: Problem) -> Reason | None:
    """Of rising order, from each seed."""
    if not radicals(problem.goal) or not len(points := problem.tightest) or not points.allow(problem.goal):
        return None
    attempts = (partial(by_bounds, problem, points, rule) for rule in _attempts(problem))
    with np.errstate(all="ignore"):
        return next(filter(None, (problem.budget.attempt(attempt, 1 / 2) for attempt in attempts)), None)
