"""Write each logarithm as the logarithms of its factors, which the prover for reals reads as unknowns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial

from verify.core.terms import ZERO, Node, make, num
from verify.engines.prove import reals
from verify.engines.prove.context import Context
from verify.engines.prove.curve.auxiliary import balanced
from verify.engines.prove.curve.points import ORIGIN, Point, order, point_of, points_in, tangent
from verify.engines.prove.curve.relations import MAX_MULTIPLES, factors, sides
from verify.engines.prove.steps import Judge, Step, have
from verify.language.normal_form import added, product
from verify.language.tactics import mentions, surface


def _positive(judge: Judge, factor: Node) -> Node:
    """The factor, or else its negative."""
    is_positive = judge.accepts(have(make("lt", ZERO, factor), *judge.given))
    return factor if is_positive else product(num(-1), factor)


def _expansion(judge: Judge, p: Point) -> Step | None:
    """Such as log(9a/b) = 2·log 3 + log a − log b, if the hypotheses give each factor a sign."""
    powers = {point_of(make("log", _positive(judge, f))): k for f, k in factors(p.height).items()}
    scale = math.lcm(*(k.denominator for k in powers.values()))
    if p in powers or scale * sum(map(abs, powers.values())) > MAX_MULTIPLES:
        return None
    law = order(*sides([(p, scale), *((q, -int(scale * k)) for q, k in powers.items())]))
    expanded = added([product(num(k), q.place) for q, k in powers.items()])
    step = have(make("eq", p.place, expanded), law, *judge.given)
    return step if judge.accepts(step) else None


def _with_laws(context: Context, points: Sequence[Point], laws: Sequence[Step]) -> Step | None:
    judge = context.judge
    equations = [step for p in points if p.place.op == "log" and (step := _expansion(judge, p))]
    if not equations and not laws:
        return None
    primes = [p for p in points_in(surface(*(s.terms[0] for s in equations))) if p.height.op == "num"]
    constants = dict.fromkeys(p for p in (*primes, *points) if p.height.op == "num")
    signs = [have(make("lt", ZERO, p.place), order(p, ORIGIN)) for p in constants if p.height.data > 1]
    steps = [*equations, *signs, *laws]
    stated = [h.plain for h in context.statement.hypotheses.values() if not mentions(h, "forall")]
    step = reals.prove(context.goal, [*stated, *(s.terms[0] for s in steps)], context.budget)
    return step and have(context.goal, step, *steps, *judge.given)


def _ways(goal: Node, points: Sequence[Point]) -> Iterator[tuple[list[Point], list[Step]]]:
    varying = [p for p in points if p.height.op == "exp" and not p.is_constant]
    for centre in balanced(goal, varying):
        yield [*points, centre], [tangent(p, centre, strict=False) for p in varying]
    yield list(points), []


def by_expanding(context: Context, points: Sequence[Point]) -> Step | None:
    """A sum of exponentials is first tried with its tangents where all are equal and the goal is tight."""
    attempts = (partial(_with_laws, context, *way) for way in _ways(context.goal, points))
    return next(filter(None, (context.budget.attempt(attempt, 1 / 2) for attempt in attempts)), None)
