"""The laws of exp for points of its graph, such as (a, exp a) or (log b, b), and bounds on its values."""

from __future__ import annotations

from itertools import pairwise

from verify.language.builder import Builder
from verify.language.library_claim import LibraryClaim
from verify.language.tactics import Proof
from verify.language.terms import Term, all_of, exp, implies
from verify.library.exponentials import exp_increasing, exp_of_sum, exp_of_zero, exp_positive, exp_tangent


@LibraryClaim
def points_added(c: Builder, s: Term, u: Term, t: Term, v: Term) -> None:
    """With (s, u) and (t, v), the point (s + t, u·v) is on the graph."""
    c.assume(on_graph=(exp(s) == u) & (exp(t) == v))
    c.show(exp(s + t) == u * v)

    @c.proof
    def proof(p: Proof) -> None:
        p.recall(exp_of_sum, s, t)


@LibraryClaim
def point_negated(c: Builder, t: Term, v: Term) -> None:
    """With (t, v), the point (−t, 1/v) is on the graph."""
    c.assume(on_graph=exp(t) == v)
    c.show(exp(-t) == 1 / v)

    @c.proof
    def proof(p: Proof) -> None:
        facts = p.recall(exp_of_sum, t, -t), p.reword(exp(t + -t), exp(0)), p.recall(exp_of_zero)
        p.have(p.goal(), p.have(v * exp(-t) == 1, *facts), p.recall(exp_positive, t))


@LibraryClaim
def point_above_tangent(c: Builder, s: Term, u: Term, t: Term, v: Term) -> None:
    """(s, u) lies above the tangent at (t, v)."""
    c.assume(on_graph=(exp(s) == u) & (exp(t) == v))
    c.show((v * (1 + s - t) <= u) & implies(s != t, v * (1 + s - t) < u))

    @c.proof
    def proof(p: Proof) -> None:
        p.recall(exp_tangent, s, t)


@LibraryClaim
def exp_near_zero(c: Builder, h: Term) -> None:
    """Up to 1/2, exp is within a square of its tangent at 0."""
    c.assume(small=2 * h <= 1)
    c.show((1 + h <= exp(h)) & (exp(h) <= 1 + h + 2 * h**2))

    @c.proof
    def proof(p: Proof) -> None:
        below = p.have(exp(h) * (1 - h) <= 1, p.recall(exp_tangent, 0, h), p.recall(exp_of_zero))
        gap = (1 + h + 2 * h**2 - exp(h)) * (1 - h)
        product = p.combine(gap >= 0, [exp(h) * (1 - h) <= 1], [h * h, 2 * h <= 1])
        cancelled = p.for_any(lambda a, b: implies((a * b >= 0) & (b > 0), a >= 0), *map(Term, gap.node.args))
        p.have(p.goal(), below, product, cancelled, p.exponential(h, h))


@LibraryClaim
def exp_doubled(c: Builder, h: Term, t: Term, low: Term, high: Term) -> None:
    """Bounds on exp at half of t, squared, are bounds at t."""
    c.assume(half=t == 2 * h)
    above = implies((low >= 0) & (low <= exp(h)), (low * low >= 0) & (low * low <= exp(t)))
    c.show(above & implies(exp(h) <= high, exp(t) <= high * high))

    @c.proof
    def proof(p: Proof) -> None:
        square = p.have(
            exp(t) == exp(h) * exp(h), p.recall(exp_of_sum, h, h), p.recall(exp_increasing, t, h + h)
        )
        rises = lambda a, b: implies((a >= 0) & (a <= b), (a * a >= 0) & (a * a <= b * b))
        facts = p.for_any(rises, low, exp(h)), p.for_any(rises, exp(h), high)
        p.have(p.goal(), square, *facts, p.recall(exp_positive, h))


@LibraryClaim
def exp_sixteenfold(c: Builder, h: Term, low: Term, high: Term) -> None:
    """Bounds on exp at h, to the power 16, are bounds at 16·h."""
    c.assume(bounds=all_of(low >= 0, low <= exp(h), exp(h) <= high))
    rounds = [(h, low, high)]
    for k in (2, 4, 8, 16):
        rounds.append((k * h, *(bound * bound for bound in rounds[-1][1:])))  # type: ignore[arg-type]
    c.show((rounds[-1][1] <= exp(16 * h)) & (exp(16 * h) <= rounds[-1][2]))

    @c.proof
    def proof(p: Proof) -> None:
        for (half, *bounds), (whole, *_) in pairwise(rounds):
            p.recall(exp_doubled, half, whole, *bounds)


@LibraryClaim
def exp_beside(c: Builder, t: Term, a: Term, low: Term, high: Term) -> None:
    """Bounds on exp at a give a line below it everywhere, and a bound above it up to a."""
    c.assume(bounds=all_of(low >= 0, low <= exp(a), exp(a) <= high))
    c.show((low * (1 + t - a) <= exp(t)) & implies(t <= a, exp(t) <= high))

    @c.proof
    def proof(p: Proof) -> None:
        rise = 1 + t - a
        products = [(exp(a) - low, rise), (low, -rise)]
        line = p.have(
            low * rise <= exp(t), p.recall(exp_tangent, t, a), p.recall(exp_positive, t), products=products
        )
        p.have(p.goal(), line, p.recall(exp_increasing, t, a))


@LibraryClaim
def exp_below_secant(c: Builder, t: Term, a: Term, u: Term, b: Term, v: Term) -> None:
    """From a to b, exp lies below the line through two points above it."""
    c.assume(above=(exp(a) <= u) & (exp(b) <= v))
    secant = (b - a) * exp(t) <= (b - t) * u + (t - a) * v
    c.show(implies((a <= t) & (t <= b), secant))

    @c.proof
    def proof(p: Proof) -> None:
        left, right = exp(t) * (1 + a - t) <= u, exp(t) * (1 + b - t) <= v
        facts = p.have(left, p.recall(exp_tangent, a, t)), p.have(right, p.recall(exp_tangent, b, t))
        p.have(p.goal(), *facts, p.combine(secant, [left, t <= b], [right, a <= t]))
