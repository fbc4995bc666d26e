"""Laws between two points that are tight to a high order where the points meet."""

from __future__ import annotations

from collections.abc import Iterator

from verify import library
from verify.core.terms import num
from verify.engines.prove.curve.points import Point, law
from verify.engines.prove.steps import Step, recall
from verify.language.terms import Term
from verify.library.series import taylor

_PADE = {3: library.log_pade_3, 5: library.log_pade_5}


def by_taylor(p: Point, at: Point, degree: int) -> Step:
    """The ratio of the heights is at least a polynomial in the gap of the places."""
    (s, u), (t, v) = p.terms, at.terms
    gap = s - t
    low = taylor(gap, degree)
    rule = Step("exponential", (gap.node, gap.node, num(degree)))
    above = recall(library.point_above, p.place, p.height, at.place, at.height, low.node)
    return law(v * low <= u, [p, at], rule, above)


def by_pade(p: Point, at: Point, degree: int) -> Step:
    """The gap of the places is at most a rational function of the heights."""
    values = p.place, p.height, at.place, at.height
    return law(Term(_PADE[degree].at(*values)[1]), [p, at], recall(_PADE[degree], *values))


def bounds(p: Point, centre: Point, degree: int) -> Iterator[Step]:
    """On each side of an exponential or a logarithm, in terms of its argument."""
    bound = by_pade if p.place.op == "log" else by_taylor
    if bound is by_taylor or degree in _PADE:
        yield from (bound(p, centre, degree), bound(centre, p, degree))
