"""Bound a term by putting a bound in place of each root, exp or log, on the side that its place calls for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import NamedTuple

from verify.core.terms import ZERO, Node, make
from verify.engines.prove.reals.problems import Problem
from verify.engines.prove.reals.rows import Reason, all_reasons, by_steps
from verify.engines.prove.reals.samples import Points, is_unknown, parts
from verify.engines.prove.steps import Step
from verify.errors import ProofError
from verify.language.normal_form import negate

Proof = Callable[[], Reason | None]  # attempted only once the bounded goal is proved


class Rule(NamedTuple):
    """`bound` takes an atom and a side, 1 for above or -1 for below. It gives a bound with its proof."""

    applies: Callable[[Node], bool]
    bound: Callable[[Node, int], tuple[Node, Proof]]


def ordered(term: Node, bound: Node, side: int) -> Node:
    """The formula that the bound is on that side of the term."""
    return make("le", *(term, bound)[::side])


def decided(points: Points, term: Node) -> tuple[Node, Node] | None:
    """Of an `ite` that takes one value at all the points: the test that then holds, and that value."""
    test, *values = term.args
    choices = zip((test, negate(test)), values, strict=True)
    return next((choice for choice in choices if points.value(choice[0]).all()), None)


class Bounds:
    """The points suggest the signs that monotonicity needs. Raises ProofError where there is no such sign."""

    def __init__(self, problem: Problem, points: Points, rule: Rule) -> None:
        self._problem, self._points, self._rule = problem, points, rule
        self._proofs: list[Proof] = []
        self._done: dict[tuple[Node, int], Node] = {}
        self._affected: set[Node] = set()
        for node in parts(problem.goal):
            if not is_unknown(node) and (rule.applies(node) or self._affected.intersection(node.args)):
                self._affected.add(node)
        left, right = problem.goal.args
        self.goal = make(problem.goal.op, self._bound(left, 1), self._bound(right, -1))

    def proof(self) -> Reason | None:
        """Of the problem's goal, by way of the bounded one."""
        bounded = self._problem.prove(self.goal)
        return bounded and all_reasons(chain([bounded], (proof() for proof in self._proofs)))

    def _need(self, formula: Node) -> Node:
        self._proofs.append(partial(self._problem.prove, formula))
        return formula

    def _signed(self, term: Node) -> tuple[int, Node]:
        if not (sign := self._points.sign(term)):
            raise ProofError("A factor changes its sign.")
        return sign, self._need(ordered(ZERO, term, sign))

    def _bound(self, node: Node, side: int) -> Node:
        if node not in self._affected:
            return node
        if (node, side) not in self._done:
            self._done[node, side] = self._new_bound(node, side)
        return self._done[node, side]

    def _new_bound(self, node: Node, side: int) -> Node:
        if self._rule.applies(node):
            bound, proof = self._rule.bound(node, side)
            self._proofs.append(proof)
            return bound
        match node.op, node.args:
            case "add" | "min" | "max", sides:
                return make(node.op, *(self._bound(part, side) for part in sides))
            case "mul", _:
                return self._product(node, side)
            case "ite", _ if choice := decided(self._points, node):
                self._need(choice[0])
                return self._bound(choice[1], side)
            case "abs", (a,):
                return self._bound(a, side) if self._signed(a)[0] > 0 else node
            case "inv", (a,) if self._points.sign(a) > 0:
                low, high = (a, b := self._bound(a, -side))[::-side]
                self._need(make("lt", ZERO, low))
                law = lambda u, v: ([u > 0, u <= v], 1 / v <= 1 / u)
                self._proofs.append(partial(self._problem.session.law, law, low, high))
                return make("inv", b)
        return node

    def _product(self, node: Node, side: int) -> Node:
        """a·b ≤ A·b ≤ A·B, with each bound on the side that the other factor's sign calls for."""
        factors, products = list(node.args), list[tuple[Node, ...]]()
        for k, factor in enumerate(node.args):
            if factor in self._affected:
                if (other := factors[1 - k]).op == "num":
                    factors[k] = self._bound(factor, side if other.data > 0 else -side)
                    continue
                sign, signed = self._signed(other)
                factors[k] = self._bound(factor, side * sign)
                products.append((ordered(factor, factors[k], side * sign), signed))
        bound = make("mul", *factors)
        if products:
            step = Step("combine", (ordered(node, bound, side),), products=tuple(products))
            self._proofs.append(partial(by_steps, step))
        return bound


def by_bounds(problem: Problem, points: Points, rule: Rule) -> Reason | None:
    """The bounded goal is attempted if it holds at the points."""
    bounds = Bounds(problem, points, rule)
    problem.budget.spend(len(list(parts(bounds.goal))) // 2)
    return bounds.proof() if bounds.goal != problem.goal and points.allow(bounds.goal) else None
