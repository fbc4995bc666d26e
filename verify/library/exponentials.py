"""The laws of exp and log, from the kernel's one rule about them."""

from __future__ import annotations

from verify.language.builder import Builder
from verify.language.library_claim import LibraryClaim
from verify.language.tactics import Proof
from verify.language.terms import Term, all_of, exp, implies, log


def in_one_order(a: Term, b: Term, f_a: Term, f_b: Term) -> Term:
    """Two pairs are in the same order."""
    return all_of(
        implies(a <= b, f_a <= f_b),
        implies(a < b, f_a < f_b),
        implies(b <= a, f_b <= f_a),
        implies(b < a, f_b < f_a),
    )


def _split(p: Proof, whole: Term, a: Term, b: Term) -> None:
    """Prove exp(whole) = exp(a)·exp(b), where a + b is another wording of the whole."""
    p.have(exp(whole) == exp(a) * exp(b), p.exponential(a, b), p.reword(exp(a + b), exp(whole)))


@LibraryClaim
def exp_of_sum(c: Builder, a: Term, b: Term) -> None:
    """exp turns a sum into a product."""
    c.show(exp(a + b) == exp(a) * exp(b))

    @c.proof
    def proof(p: Proof) -> None:
        p.exponential(a, b)


@LibraryClaim
def exp_of_zero(c: Builder) -> None:
    """exp(0) is 1."""
    c.show(exp(0) == 1)

    @c.proof
    def proof(p: Proof) -> None:
        p.exponential(0, 0)


@LibraryClaim
def exp_of_log(c: Builder, a: Term) -> None:
    """exp undoes log."""
    c.assume(positive=a > 0)
    c.show(exp(log(a)) == a)

    @c.proof
    def proof(p: Proof) -> None:
        p.exponential(a, a)


@LibraryClaim
def exp_positive(c: Builder, a: Term) -> None:
    """exp is positive."""
    c.show(exp(a) > 0)

    @c.proof
    def proof(p: Proof) -> None:
        _split(p, 0 * a, -a, a)
        product, zero = p.last, p.reword(exp(0 * a), exp(0))
        one = p.have(exp(-a) * exp(a) >= 1, product, zero, p.exponential(0, 0))
        p.have(exp(a) > 0, one, p.exponential(a, a), p.exponential(-a, a))


@LibraryClaim
def exp_tangent(c: Builder, a: Term, b: Term) -> None:
    """exp lies above its tangent at b, and touches it only there."""
    tangent = exp(b) * (1 + a - b)
    c.show((tangent <= exp(a)) & implies(a != b, tangent < exp(a)))

    @c.proof
    def proof(p: Proof) -> None:
        gap, half = a - b, (a - b) / 2
        _split(p, gap, half, half)
        halved, above = p.last, p.exponential(half, half)
        squared = p.for_any(lambda u, h: implies((u >= 1 + h) & (h != 0), u * u > 1 + 2 * h), exp(half), half)
        at_zero = (1 + gap <= exp(gap)) & implies(a != b, 1 + gap < exp(gap))
        at_zero_fact = p.have(at_zero, halved, above, squared, p.exponential(gap, gap))
        _split(p, a, b, gap)
        p.have(p.goal(), p.last, at_zero_fact, p.recall(exp_positive, b))


@LibraryClaim
def exp_increasing(c: Builder, a: Term, b: Term) -> None:
    """exp keeps the order of two numbers, whichever it is."""
    c.show(in_one_order(a, b, exp(a), exp(b)))

    @c.proof
    def proof(p: Proof) -> None:
        for low, high in ((a, b), (b, a)):
            above, positive = p.recall(exp_tangent, high, low), p.recall(exp_positive, low)
            rises = implies(low <= high, exp(low) <= exp(high)) & implies(low < high, exp(low) < exp(high))
            p.have(rises, above, positive)


@LibraryClaim
def log_of_exp(c: Builder, a: Term) -> None:
    """log undoes exp."""
    c.show(log(exp(a)) == a)

    @c.proof
    def proof(p: Proof) -> None:
        p.recall(exp_positive, a)
        p.recall(exp_of_log, exp(a))
        p.recall(exp_increasing, log(exp(a)), a)


@LibraryClaim
def log_increasing(c: Builder, a: Term, b: Term) -> None:
    """log keeps the order of two positive numbers, whichever it is."""
    c.assume(positive=(a > 0) & (b > 0))
    c.show(in_one_order(a, b, log(a), log(b)))

    @c.proof
    def proof(p: Proof) -> None:
        p.recall(exp_of_log, a)
        p.recall(exp_of_log, b)
        p.recall(exp_increasing, log(a), log(b))


@LibraryClaim
def log_of_product(c: Builder, a: Term, b: Term) -> None:
    """log turns a product of positive numbers into a sum."""
    c.assume(positive=(a > 0) & (b > 0))
    c.show(log(a * b) == log(a) + log(b))

    @c.proof
    def proof(p: Proof) -> None:
        facts = [p.recall(exp_of_log, value) for value in (a, b, a * b)]
        same = p.have(exp(log(a * b)) == exp(log(a) + log(b)), *facts, p.recall(exp_of_sum, log(a), log(b)))
        p.have(p.goal(), same, p.recall(exp_increasing, log(a * b), log(a) + log(b)))


@LibraryClaim
def log_tangent(c: Builder, a: Term, b: Term) -> None:
    """log lies below its tangent at b, and touches it only there."""
    tangent = log(b) + a / b - 1
    c.assume(positive=(a > 0) & (b > 0))
    c.show((log(a) <= tangent) & implies(a != b, log(a) < tangent))

    @c.proof
    def proof(p: Proof) -> None:
        facts = [p.recall(exp_of_log, a), p.recall(exp_of_log, b), p.recall(exp_tangent, log(a), log(b))]
        scaled = b * (1 + log(a) - log(b))
        p.have((scaled <= a) & implies(a != b, scaled < a), *facts, p.recall(log_increasing, a, b))
        p.have(p.goal(), p.last)
