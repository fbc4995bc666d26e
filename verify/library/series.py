"""Bounds between two points of the graph of exp that are tight to a higher order than the tangent."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from verify.core import kernel
from verify.language.builder import Builder
from verify.language.library_claim import LibraryClaim
from verify.language.tactics import Proof
from verify.language.terms import Term, exp, implies, term
from verify.library.exponentials import exp_increasing, exp_of_sum, exp_positive


def taylor(a: Term, degree: int) -> Term:
    """Taylor's polynomial of exp, as the kernel writes it."""
    _, below, _ = kernel.exponential(a.node, a.node, term(degree).node).formula.args
    return Term(below.args[0])


@LibraryClaim
def point_above(c: Builder, s: Term, u: Term, t: Term, v: Term, low: Term) -> None:
    """A bound below exp(s − t) is one on the ratio of the heights at s and t."""
    c.assume(on_graph=(exp(s) == u) & (exp(t) == v), below=low <= exp(s - t))
    c.show(v * low <= u)

    @c.proof
    def proof(p: Proof) -> None:
        facts = p.recall(exp_of_sum, t, s - t), p.recall(exp_increasing, t + (s - t), s)
        p.have(u == v * exp(s - t), *facts)
        p.have(p.goal(), p.last, p.recall(exp_positive, t), products=[(v, exp(s - t) - low)])


def _form(coefficients: Sequence[int | Fraction], u: Term, v: Term) -> Term:
    """The homogeneous polynomial with these coefficients, from the highest power of v to that of u."""
    *lower, value = map(term, coefficients)
    for k, coefficient in enumerate(reversed(lower), 1):
        value = value * u + coefficient * v**k
    return value


def _positive(p: Proof, coefficients: Sequence[int | Fraction], u: Term, v: Term) -> kernel.Fact:
    products = ([c, *[u > 0] * k, *[v > 0] * (len(coefficients) - 1 - k)] for k, c in enumerate(coefficients))
    return p.combine(_form(coefficients, u, v) > 0, *(product for product in products if product[0]))


def _excess(above: Sequence[int], below: Sequence[int], degree: int) -> list[Fraction]:
    """Taylor's polynomial at the approximant, less z, without its denominator and its zero at z = 1."""
    from flint import fmpq_poly

    z, d = fmpq_poly([0, 1]), fmpq_poly(list(below))
    n = (z - 1) * fmpq_poly(list(above))
    gap = sum((n**k * d ** (degree - k) / math.factorial(k) for k in range(degree + 1)), -z * d**degree)
    return [Fraction(int(c.p), int(c.q)) for c in (gap / (z - 1) ** (2 * len(above))).coeffs()]


def _pade(
    c: Builder, points: Sequence[Term], above: Sequence[int], below: Sequence[int], degree: int
) -> None:
    """log z ≤ r = (z − 1)·above(z)/below(z) at z = u/v, since z is at most Taylor's polynomial at r."""
    s, u, t, v = points
    n, d = (u - v) * _form(above, u, v), _form([*below, 0], u, v)
    c.assume(on_graph=(exp(s) == u) & (exp(t) == v))
    c.show((s - t) * d <= n)

    @c.proof
    def proof(p: Proof) -> None:
        signs = p.have((u > 0) & (v > 0), p.recall(exp_positive, s), p.recall(exp_positive, t))
        positive = p.have(d > 0, _positive(p, [*below, 0], u, v), signs)
        r, excess = n / d, _excess(above, below, degree)
        ratio = p.have(r * d == n, p.for_any(lambda a, b: implies(b > 0, a / b * b == a), n, d), positive)
        # By Horner's scheme, d^degree · taylor(r) = value + weight·(r·d − n).
        value, weight, power = term(1), term(0), term(1)
        for k in range(degree, 0, -1):
            power *= d
            value, weight = power + n * value / k, (value + r * d * weight) / k
        low, contact = taylor(r, degree), (u - v) ** len(above)
        rest, gap = _form(excess, u, v), v * low - u
        scaled = p.combine(gap * power >= 0, [contact * contact, rest > 0, v > 0], [-v * weight, r * d == n])
        facts = scaled, _positive(p, excess, u, v), p.combine(power > 0, [d > 0] * degree)
        cancelled = p.for_any(lambda a, b: implies((a * b >= 0) & (b > 0), a >= 0), gap, power)
        reached = p.have(gap >= 0, *facts, cancelled, signs, positive, ratio)
        higher = p.combine(u <= v * exp(r), [gap >= 0], [v > 0, low <= exp(r)])
        higher = p.have(u <= v * exp(r), higher, reached, signs, p.exponential(r, r, degree))
        laws = p.recall(exp_of_sum, t, r), p.recall(exp_increasing, s, t + r)
        further = p.have(s - t <= r, higher, *laws, "on_graph")
        p.have(p.goal(), p.combine(p.goal(), [s - t <= r, d > 0], [r * d == n]), further, positive, ratio)


@LibraryClaim
def log_pade_3(c: Builder, s: Term, u: Term, t: Term, v: Term) -> None:
    """log z ≤ (z − 1)(z + 5)/(4z + 2) for the ratio z of two heights."""
    _pade(c, (s, u, t, v), (5, 1), (2, 4), 7)


@LibraryClaim
def log_pade_5(c: Builder, s: Term, u: Term, t: Term, v: Term) -> None:
    """log z ≤ (z − 1)(z² + 19z + 10)/(9z² + 18z + 3) for the ratio z of two heights."""
    _pade(c, (s, u, t, v), (10, 19, 1), (3, 18, 9), 9)
