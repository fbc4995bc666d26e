"""Points of the graph of exp, and the laws that hold between them. Each law is a step."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

from verify import library
from verify.core.terms import BINDERS, ONE, ZERO, Node, make, num, subterms
from verify.engines.prove.steps import Step, have, recall
from verify.exact.evaluator import Evaluator
from verify.exact.instance import Instance
from verify.language.terms import Term, all_of, exp, implies
from verify.library.exponentials import in_one_order

FUNCTIONS = ("exp", "log")


def _is_constant(term: Node) -> bool:
    return not any(node.op in ("var", "size", *BINDERS) for node in subterms(term))


def constant_value(term: Node) -> Any:
    """None if the term is not constant, or has no value."""
    try:
        return Evaluator(Instance((), {}))(term) if _is_constant(term) else None
    except ArithmeticError:
        return None


@dataclass(frozen=True)
class Point:
    """Where the `guards` hold, the `steps` show that exp(place) = height."""

    place: Node
    height: Node
    guards: tuple[Node, ...] = field(default=(), compare=False)
    steps: tuple[Step, ...] = field(default=(), compare=False)

    @property
    def terms(self) -> tuple[Term, Term]:
        """Its place and its height."""
        return Term(self.place), Term(self.height)

    @property
    def is_derived(self) -> bool:
        """Whether it is a sum or a mirror image of others, and so has no exp or log of its own."""
        return self.place.op != "log" and self.height.op != "exp"

    @cached_property
    def is_constant(self) -> bool:
        """Whether it depends on nothing."""
        return _is_constant(self.place)

    @cached_property
    def exactly(self) -> Any:
        """The value of its place, if that is a constant."""
        return constant_value(self.place)


ORIGIN = Point(ZERO, ONE, (), (have(exp(0) == 1, Step("exponential", (ZERO, ZERO))),))


def point_of(term: Node) -> Point:
    """(a, exp a) for an exponential, and (log a, a) for a logarithm."""
    (a,) = term.args
    if term.op == "exp":
        return Point(a, term)
    guards = () if a.op == "num" and a.data > 0 else (make("lt", ZERO, a),)
    return Point(term, a, guards, (recall(library.exp_of_log, a),))


def points_in(terms: Iterable[Node]) -> list[Point]:
    """Of the exponentials and logarithms among some terms."""
    return list(dict.fromkeys(point_of(term) for term in terms if term.op in FUNCTIONS))


def _guards(points: Iterable[Point]) -> tuple[Node, ...]:
    return tuple(dict.fromkeys(guard for point in points for guard in point.guards))


def law(formula: Term, points: Iterable[Point], *steps: Step) -> Step:
    """A formula about some points, under their guards."""
    listed = list(points)
    guards = [Term(guard) for guard in _guards(listed)]
    own = dict.fromkeys(step for point in listed for step in point.steps)
    return have(implies(all_of(guards), formula) if guards else formula, *own, *steps)


def _derived(place: Term, height: Term, points: list[Point], step: Step) -> Point:
    return Point(place.node, height.node, _guards(points), (law(exp(place) == height, points, step),))


def added(p: Point, q: Point) -> Point:
    """The places add, and the heights multiply."""
    (s, u), (t, v) = p.terms, q.terms
    if ORIGIN in (p, q):
        return q if p == ORIGIN else p
    return _derived(s + t, u * v, [p, q], recall(library.points_added, p.place, p.height, q.place, q.height))


def negated(p: Point) -> Point:
    """The mirror image of the place, with the reciprocal height."""
    t, v = p.terms
    return p if p == ORIGIN else _derived(-t, 1 / v, [p], recall(library.point_negated, p.place, p.height))


def multiple(p: Point, times: int) -> Point:
    """A whole multiple of the place."""
    if times <= 1:
        return negated(multiple(p, -times)) if times < 0 else p if times else ORIGIN
    half = multiple(p, times // 2)
    return added(added(half, half), p if times % 2 else ORIGIN)


def combination(parts: Iterable[tuple[Point, int]]) -> Point:
    """The sum of whole multiples."""
    return reduce(added, (multiple(*part) for part in parts), ORIGIN)


def positive(p: Point) -> Step:
    """The graph lies above 0."""
    return law(p.terms[1] > 0, [p], recall(library.exp_positive, p.place))


def order(p: Point, q: Point) -> Step:
    """The heights are in the order of the places."""
    (s, u), (t, v) = p.terms, q.terms
    return law(in_one_order(s, t, u, v), [p, q], recall(library.exp_increasing, p.place, q.place))


def tangent(p: Point, at: Point, *, strict: bool = True) -> Step:
    """A point lies above the tangent at another."""
    values = p.place, p.height, at.place, at.height
    _, above = library.point_above_tangent.at(*values)
    formula = above if strict else above.args[0]
    return law(Term(formula), [p, at], recall(library.point_above_tangent, *values))


def above_powers(p: Point) -> Iterator[Step]:
    """(1 + t/k)^k ≤ exp t, for k = 2, 4, 8 and 16. Near 0, and far to the right, these do more than any line."""
    t, v = p.terms
    for halvings in range(1, 5):
        place = t / 2**halvings
        low = base = 1 + place
        steps = [Step("exponential", (place.node, place.node))]
        for k in reversed(range(halvings)):
            whole = t / 2**k if k else t
            steps.append(recall(library.exp_doubled, place.node, whole.node, low.node, num(0)))
            place, low = whole, low * low
        yield law(implies(base >= 0, low <= v), [p], *steps)
