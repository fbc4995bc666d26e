"""The kernel accepts a certificate only if its weights, its signs and its strictness are right."""

from fractions import Fraction

import pytest

import verify as v
from tests.support import certified, checked, stated
from verify.core import kernel
from verify.core.terms import REAL, var
from verify.errors import LanguageError, ProofError
from verify.exact.certificates import derivation, obligations, rederived

a, b, c = (v.Term(var(name, REAL)) for name in "abc")
ZERO = v.term(0)


def combined(goal, *products):
    return v.Proof(stated(lambda c: c.show(c.n > 0)).statement).combine(goal, *products)


@pytest.mark.parametrize(
    "certificate",
    [
        (2 * a * b <= a**2 + b**2, [(a - b) ** 2]),
        (a * c < b * c, [a < b, c > 0]),
        (a * c <= b * c, [a < b, c >= 0]),
        (a < c, [a <= b], [Fraction(1, 2), 2 * b < 2 * c]),
        (a * a == b * b, [-a - b, b == a]),
        (ZERO < 0, [a + 1 <= b], [b <= a], [1]),
        (a / c * abs(b) >= 0, [a / c >= 0, abs(b) >= 0]),
    ],
)
def test_a_right_certificate_needs_no_solver_and_can_be_stored(certificate):
    fact = rederived(derivation(combined(*certificate)))
    assert fact.formula.args[1] == certificate[0].node.plain and not obligations(fact)
    assert kernel.certify(fact.formula, fact, lambda script: False, [])
    assert certified(kernel.deduce(fact.formula))


@pytest.mark.parametrize(
    ("complaint", "certificate"),
    [
        ("do not add up", (a <= b, [2, a <= b])),
        ("do not add up", (3 * a * b <= a**2 + b**2, [(a - b) ** 2])),
        ("do not add up", (a * (1 / a) == 1,)),
        ("positive number or a square", (b <= a, [-1, a <= b])),
        ("positive number or a square", (a * c <= b * c, [c, a <= b])),
        ("positive number or a square", (a * b >= 0, [a * b])),
        ("positive number or a square", (ZERO < 0, [0, a < b])),
        ("strict goal", (a < b, [a <= b])),
        ("strict goal", (a < b, [a == b])),
        ("strict goal", (a * c < b * c, [a < b, c >= 0])),
        ("strict goal", (a * c < b * c, [a == b, c > 0])),
        ("strict goal", (a * c * c < b * c * c, [c * c, a < b])),
        ("strict goal", (ZERO < 0,)),
        ("equation in every", (a == b, [a <= b])),
        ("equation in every", (a == c, [a == b], [b <= c])),
        ("needs a 'le' term", (a <= b, [a != b])),
        ("needs a 'le' term", ((a <= b) | (b <= a),)),
        ("at most one weight", (a * b >= 0, [a, b])),
    ],
)
def test_a_wrong_one_is_refused(complaint, certificate):
    with pytest.raises(ProofError, match=complaint):
        combined(*certificate)


def test_only_numbers_are_compared():
    i, j = (v.Term(var(name, v.AGENTS)) for name in "ij")
    with pytest.raises(ProofError, match="compares numbers"):
        combined(a <= b, [i == j])
    with pytest.raises(LanguageError, match="a list"):
        combined(a <= b, a <= b)


def test_a_sum_takes_a_certificate_about_its_index():
    def tangent(c):
        x, z = c.locations(), c.point("z")
        c.show(2 * z * v.total(lambda i: x[i]) <= v.total(lambda i: x[i] ** 2) + c.n * z**2)

        @c.proof
        def proof(p):
            each = lambda i: 2 * z * x[i] <= x[i] ** 2 + z**2
            p.sum_up(each, lambda i: p.combine(each(i), [(x[i] - z) ** 2]))

    assert checked(tangent).verdict == "proved"
