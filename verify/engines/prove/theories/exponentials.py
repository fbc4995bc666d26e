"""exp and log beside sums. Their laws become rows of the cases, and inside a sum rows of its cells."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, permutations, product

from verify.core.terms import ZERO, Node, body_at, make
from verify.engines.prove.context import GIVEN, Context, Lemma, Level
from verify.engines.prove.curve.auxiliary import exponentiated
from verify.engines.prove.curve.enclosures import constant_bounds
from verify.engines.prove.curve.points import (
    FUNCTIONS,
    ORIGIN,
    Point,
    constant_value,
    law,
    negated,
    order,
    points_in,
    positive,
    tangent,
)
from verify.engines.prove.steps import Step, applied, for_any, for_each, have, summed
from verify.language.normal_form import quotient_parts
from verify.language.tactics import surface
from verify.language.terms import Term, implies
from verify.library import term_below_sum

FEW_POINTS, BITS, PRECISION = 4, 20, 1000


def _constant(term: Node) -> Iterator[Lemma]:
    """Close bounds on a constant such as e or 1/log 2, so that linear reasoning knows its size."""
    points = points_in(surface(term)) if term.op in FUNCTIONS or quotient_parts(term) else []
    if points and (value := constant_value(term)) and abs(value) < PRECISION**3:
        low, high = (Fraction(math.floor(value * PRECISION) + k, PRECISION) for k in (-1, 2))
        known = (step for p in points for step in constant_bounds(p, BITS))
        yield Lemma(have((low <= Term(term)) & (Term(term) <= high), *known), conjectured=True)


def _outside(points: Sequence[Point]) -> Iterator[Step]:
    for p in (p for p in points if not p.is_constant):
        yield from (positive(p), tangent(p, ORIGIN, strict=False), tangent(ORIGIN, p, strict=False))
    pairs = combinations([ORIGIN, *points], 2)
    yield from (order(p, q) for p, q in pairs if not (p.is_constant and q.is_constant))


def _cleared(p: Point, at: Point) -> Step:
    """The tangent law. If it is taken at a height a/b, it is multiplied by b, as in Gibbs' inequality."""
    step = tangent(p, at, strict=False)
    if not (parts := quotient_parts(at.height)) or at.is_derived:
        return step
    (s, u), (t, v), (a, b) = p.terms, at.terms, map(Term, parts)
    scaled = for_any(
        lambda v, r, u, a, b: implies((b > 0) & (v * b == a) & (v * r <= u), a * r <= u * b),
        v,
        1 + s - t,
        u,
        a,
        b,
    )
    return law(
        implies(b > 0, a * (1 + s - t) <= u * b), [p, at], step, scaled, have(implies(b > 0, v * b == a))
    )


def _inside(points: Sequence[Point], centres: Sequence[Point]) -> Iterator[Step]:
    """For a generic index: each point against the tangent at each other one."""
    for p in points:
        yield from [positive(p)] * (p.height.op == "exp")
        for q in (q for q in (*centres, *points) if q != p):
            yield from (_cleared(*pair) for pair in [(p, q), (q, p)][: 1 + (q in centres)])


def _logarithms_of_sums(context: Context, points: Sequence[Point], signs: Sequence[Step]) -> Iterator[Step]:
    """A sum under a logarithm is positive, and above each of its terms."""
    known = [*signs, *context.hypotheses()]
    for total in (n for p in points if p.place.op == "log" for n in surface(p.height) if n.op == "sum"):
        i = context.generic(total.data)
        yield have(make("lt", ZERO, total), summed(make("lt", ZERO, body_at(total, i)), [i], *known))
        yield applied(term_below_sum, [make("lambda", total.args[0], data=total.data, hint="i")], *known)


def laws(context: Context) -> Iterator[Lemma]:
    """Signs, order and tangents at 0; from the level of members on, also the tangents at the claim's other points."""
    outer = points_in(surface(*context.facts))[:FEW_POINTS] if context.sums else []
    for sides in exponentiated([context.goal], outer):
        yield Lemma(order(*sides))
        outer += (p for p in points_in(surface(*(side.height for side in sides))) if p not in outer)
    yield from map(Lemma, _outside(outer))
    yield from (lemma for term in list(context.terms) if outer for lemma in _constant(term))
    sums, signs = [total for total, origin in context.sums.items() if origin <= GIVEN], list[Step]()
    for sort in dict.fromkeys(total.data for total in sums):
        i = context.generic(sort)
        inside = surface(*(body_at(total, i) for total in sums if total.data == sort))
        inner = points_in(node for node in inside if i.free <= node.free)[:FEW_POINTS]
        others = [*outer, *(negated(p) for p in outer if not p.place.free), ORIGIN]
        varying = [p for p in others if not p.is_constant]
        centres = others if context.level >= Level.MEMBERS else varying or [ORIGIN]
        signs += (for_each(i, positive(p)) for p in inner if p.height.op == "exp")
        for p, q in product(inner, varying):
            for heights in permutations((p.height, q.height)):
                each = have(bound := make("le", *heights), order(p, q), *context.hypotheses())
                yield Lemma(summed(bound, [i], for_each(i, each)), conjectured=True)
        yield from (Lemma(for_each(i, step)) for step in _inside(inner, centres))
    yield from (Lemma(step, conjectured=True) for step in _logarithms_of_sums(context, outer, signs))
