"""Bound each root by a rational function that touches it where the goal is tightest.

A seed is a simple function with about the root's shape. The root is the seed times that of a number near 1, and a
rational function that touches the latter as often as it can is a bound for all positive numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import product

import numpy as np
from flint import fmpq_mat, fmpz

from verify.core.terms import ONE, REAL, ZERO, Node, make, num, substitute, var
from verify.engines.prove.reals.bounds import Proof, Rule, by_bounds, ordered
from verify.engines.prove.reals.laws import degree
from verify.engines.prove.reals.problems import Problem
from verify.engines.prove.reals.ring import fraction, rational
from verify.engines.prove.reals.rows import Reason, all_reasons
from verify.engines.prove.reals.samples import CLIMBERS, Points, parts, simple_fraction, unknowns
from verify.language.normal_form import added
from verify.language.normal_form import product as multiplied
from verify.language.terms import Term

# How often a bound touches at the tightest point, and at how many other points that are nearly as tight.
CONTACTS = ((1, 0), (1, 1), (2, 0), (2, 1), (3, 0), (2, 2))
Seed = Callable[[Node, Points], Node]  # from a root and the tightest point
_STEP, _NEARLY_TIGHT = 1e-5, 0.01


def _root(radicand: Node, k: int) -> Node:
    return make("sqrt", radicand) if k == 2 else make("root", radicand, num(k))


def _slopes(root: Node, at: Points) -> list[float]:
    """Of its logarithm, by each unknown."""
    scales = np.abs(at.columns[:, 0]) + _STEP
    values = Points(at.names, at.columns + _STEP * np.diag(scales)).value(root)
    return list(np.nan_to_num(np.log(values / at.value(root)) / _STEP / scales, posinf=0, neginf=0))


def _growth(root: Node, at: Points) -> float:
    """Its degree, were it homogeneous."""
    return float(np.clip(np.dot(_slopes(root, at), at.columns[:, 0]), -4, 4))


def _power(base: Node, exponent: int) -> Node:
    power = multiplied(*[base] * abs(exponent))
    return power if exponent >= 0 else make("inv", power)


def _linear(weights: Sequence[float], terms: Sequence[Node]) -> Node:
    """About that combination, without its negative terms."""
    shares = (Fraction(max(w, 0) / max(*weights, _STEP)).limit_denominator(12) for w in weights)
    return added([multiplied(num(c), term) for c, term in zip(shares, terms, strict=True) if c])


def _constant(root: Node, at: Points) -> Node:
    return ONE


def _sum_of_all(root: Node, at: Points) -> Node:
    """The power of the sum of the unknowns that grows as the root does. All the roots share its own root."""
    whole, part = divmod(round(_growth(root, at) * degree(root)), degree(root))
    total = added(at.names)
    return multiplied(_power(total, whole), _power(_root(total, degree(root)), part))


def _tangent(root: Node, at: Points) -> Node:
    """The root's tangent plane, or a power of the plane of its slopes."""
    slopes, growth = _slopes(root, at), _growth(root, at)
    if round(growth) > 1:
        return _power(_linear(slopes, at.names), round(growth))
    return _linear([*slopes, 1 - growth], [*at.names, ONE])


@cache
def _coefficients(k: int, nodes: tuple[Fraction, ...]) -> list[list[Fraction]]:
    """N and D, in powers of z = wᵏ, for which N − w·D has a double zero at each node. Then w ≤ N/D."""
    powers = [*range(0, k * len(nodes) + 1, k), *range(1, k * len(nodes), k)]
    lines = [
        [rational(math.perm(power, order) * node ** (power - order)) for power in powers]
        for node in dict.fromkeys(nodes)
        for order in range(2 * nodes.count(node))
    ]
    solved = fmpq_mat([line[1:] for line in lines]).solve(fmpq_mat([[-line[0]] for line in lines]))
    found = [Fraction(1), *map(fraction, solved.entries())]
    return [found[: len(nodes) + 1], [-c for c in found[len(nodes) + 1 :]]]


def _approximant(u: Term, near: Term, k: int, nodes: Sequence[Fraction], side: int) -> Term:
    """A bound on the k-th root of u, which touches it where that root is `near` times a node."""
    z, w = (u, near**k)[::side]
    above, below = (
        Term(
            added(
                [multiplied(num(c), *[z.node] * j, *[w.node] * (len(nodes) - j)) for j, c in enumerate(part)]
            )
        )
        for part in _coefficients(k, tuple(node**side for node in nodes))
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


def _other_nodes(problem: Problem, root: Node, near: Node) -> list[Fraction]:
    """The root's ratio to its seed at the other points that are nearly tight, from the greatest down."""
    minima = problem.tightest[:CLIMBERS]
    ratios = (minima.value(root) / minima.value(near))[minima.slack(problem.goal) < _NEARLY_TIGHT]
    nodes = {Fraction(ratio).limit_denominator(6) for ratio in ratios if 1 / 6 < ratio < 12}
    return sorted((node for node in nodes if abs(math.log(node)) > 0.1), reverse=True)


def _bound(
    problem: Problem, seed: Seed, contacts: tuple[int, int], root: Node, side: int
) -> tuple[Node, Proof]:
    at, k, radicand = problem.tightest[:1], degree(root), root.args[0]
    shape = seed(root, at)
    if not 1e-6 < (ratio := float(at.value(root)[0] / at.value(shape)[0])) < 1e6:
        return root, Reason
    near = multiplied(_simple_root(ratio, k), shape)
    others = _other_nodes(problem, root, near)
    nodes = [Fraction(1)] * contacts[0] + list(dict.fromkeys([*others[:1], *others[-1:]]))[: contacts[1]]

    def law(u: Term, s: Term) -> tuple[list[Term], Term]:
        return [u >= 0, s > 0], Term(ordered(_root(u.node, k), _approximant(u, s, k, nodes, side).node, side))

    def proof() -> Reason | None:
        signs = problem.prove(make("le", ZERO, radicand), make("lt", ZERO, near))
        return signs and all_reasons([signs, problem.session.law(law, radicand, near)])

    u, s = var("u", REAL), var("s", REAL)
    return substitute(_approximant(Term(u), Term(s), k, nodes, side).node, {u: radicand, s: near}), proof


def radicals(goal: Node) -> list[Node]:
    """The roots that are not constant."""
    return [node for node in parts(goal) if node.op in ("sqrt", "root") and unknowns(node)]


def is_plain(root: Node) -> bool:
    """Whether it is the root of a monomial, which one of its unknowns can be solved for."""
    return not any(part.op == "add" for part in parts(root))


def _attempts(problem: Problem) -> Iterator[Rule]:
    """The roots of monomials, or one that is alone on its side, may be left for squaring."""
    roots, sides = radicals(problem.goal), map(radicals, problem.goal.args)
    plain = list(filter(is_plain, roots))
    exact = [
        plain[:0],
        *(own for own in (plain, *(s for s in sides if len(s) == 1)) if 0 < len(own) < len(roots)),
    ]
    for contacts, kept, seed in product(CONTACTS, exact, (_constant, _sum_of_all, _tangent)):
        yield Rule(set(roots).difference(kept).__contains__, partial(_bound, problem, seed, contacts))


def by_approximants(problem: Problem) -> Reason | None:
    """With more and more contacts, from each seed."""
    if not radicals(problem.goal) or not len(points := problem.tightest) or not points.allow(problem.goal):
        return None
    attempts = (partial(by_bounds, problem, points, rule) for rule in _attempts(problem))
    return next(filter(None, (problem.budget.attempt(attempt, 1 / 2) for attempt in attempts)), None)
