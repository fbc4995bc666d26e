"""What follows from minimising the social cost on the line."""

from __future__ import annotations

from verify.core.terms import AGENTS, REAL, family_of
from verify.language.builder import Builder
from verify.language.library_claim import triggered_by
from verify.language.tactics import Proof
from verify.language.terms import Term, count, dist, forall, greatest, least, size, total, where


def _is_optimal(x: Term, m: Term) -> Term:
    return forall(lambda v: total(lambda i: dist(x[i], m)) <= total(lambda i: dist(x[i], v)), REAL)


def _half(p: Proof, x: Term, m: Term, to_the_right: bool) -> None:
    """Otherwise the nearest agent on that side would cost less."""
    near, far = (least, greatest) if to_the_right else (greatest, least)
    beyond = lambda y: m < y if to_the_right else y < m
    end, side = far(lambda i: x[i]), 2 * count(lambda i: beyond(x[i]))
    nearest = near(lambda i: where(beyond(x[i]), x[i], end))
    gap, ends = nearest - m if to_the_right else m - nearest, (p.extreme(end), p.extreme(nearest))
    with p.suppose(beyond(end)):
        positive = p.have(gap > 0, *ends)
        moved = lambda i: dist(x[i], m) + gap * where(beyond(x[i]), -1, 1)
        cheaper = p.sum_up(lambda i: dist(x[i], nearest) <= moved(i), positive, ends[1])
        rival = p.use(p.given("optimal"), nearest)
        p.have(side <= size(), positive, cheaper, rival, products=[(gap, side - size())])
    some = p.last
    with p.suppose(~beyond(end)):
        p.sum_up(lambda i: where(beyond(x[i]), 1) <= 0, ends[0])
    p.have(side <= size(), some, p.last)


@triggered_by(_is_optimal, family_of(AGENTS, REAL), REAL)
def median_halves(c: Builder, x: Term, m: Term) -> None:
    """At most half of the agents lie on either side of an optimum."""
    c.assume(optimal=_is_optimal(x, m))
    c.show((2 * count(lambda i: m < x[i]) <= c.n) & (2 * count(lambda i: x[i] < m) <= c.n))

    @c.proof
    def proof(p: Proof) -> None:
        _half(p, x, m, to_the_right=True)
        _half(p, x, m, to_the_right=False)
