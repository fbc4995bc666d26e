"""Sums over n by the classical inequalities. Each claim is tight, so it is false once its larger side is cut."""

from fractions import Fraction
from functools import partial

import pytest

import verify as v
from tests.support import certified, checked, stated
from verify import exp, log, sqrt, total
from verify.engines.prove import loop
from verify.engines.prove.reductions.classical import by_classical_inequalities
from verify.engines.prove.search import find_proof
from verify.exact.certificates import rederived

CUT = Fraction(99, 100)


class Sums:
    """Two positive families a and b, of which `S`, `every` and `some` take a function of one agent's pair."""

    def __init__(self, c):
        self.n, self.assume = c.n, c.assume
        self.a, self.b = (c.variable(name, v.family_of(v.AGENTS, v.REAL)) for name in "ab")
        self.S, self.every, self.some = (partial(self._over, word) for word in (total, v.forall, v.exists))
        c.assume(self.every(lambda a, b: (a > 0) & (b > 0)))

    def _over(self, word, f):
        return word(lambda i: f(self.a[i], self.b[i]))


def engel(s, k):
    s.assume(s.S(lambda a, b: 3 * a + b) <= 5 * s.S(lambda a, b: a))
    return s.S(lambda a, b: a) <= k * 5 * s.S(lambda a, b: a**2 / (3 * a + b))


def radon(s, k):
    return s.S(lambda a, b: a) ** 3 / s.S(lambda a, b: b) ** 2 <= k * s.S(lambda a, b: a**3 / b**2)


def power_mean(s, k):
    s.assume(s.S(lambda a, b: a) == 2 * s.n)
    return 32 * s.n <= k * s.S(lambda a, b: a**5)


def product_of_two(s, k):
    s.assume((s.S(lambda a, b: a) == 3) & (s.S(lambda a, b: b**2) == s.n))
    return s.n**3 <= k * 3 * s.S(lambda a, b: 1 / a) * s.S(lambda a, b: 1 / b**2)


def share_of_the_rest(s, k):
    s.assume((s.n > 1) & (s.S(lambda a, b: a) == 2))
    return s.n**2 <= k * 2 * (s.n - 1) * s.S(lambda a, b: 1 / (2 - a))


def chebyshev(s, k):
    s.assume(v.forall(lambda i, j: v.implies(s.a[i] < s.a[j], s.b[i] <= s.b[j])))
    return s.S(lambda a, b: a**2) * s.S(lambda a, b: b) <= k * s.n * s.S(lambda a, b: a**2 * b)


def tangent(s, k):
    s.assume(s.S(lambda a, b: a) == s.n)
    return s.S(lambda a, b: a / (a**2 + 5)) <= k * s.n / 6


def tangent_in_squares(s, k):
    s.assume(s.S(lambda a, b: a**2) == 4 * s.n)
    return s.n <= k * 5 * s.S(lambda a, b: 1 / (3 + a))


def tangent_at_the_means(s, k):
    A, B = s.S(lambda a, b: a), s.S(lambda a, b: b)
    return s.S(lambda a, b: a * b / (2 * a + b)) <= k * A * B / (2 * A + B)


def cube_roots(s, k):
    return s.S(lambda a, b: v.root(a * b**2, 3)) ** 3 <= k * s.S(lambda a, b: a) * s.S(lambda a, b: b) ** 2


def multiple(s, k):
    s.assume(s.S(lambda a, b: a) == 3)
    return Fraction(3, 11) <= k * s.S(lambda a, b: a / (2 + a**2))


def powers_of_terms(s, k):
    return s.S(lambda a, b: a**3) ** 2 <= k * s.S(lambda a, b: a**2) ** 3


def a_large_term(s, k):
    s.assume(s.S(lambda a, b: a**3) >= 2 * s.S(lambda a, b: a**2))
    return s.some(lambda a, b: k * a >= 2)


def the_others(s, k):
    s.assume((s.S(lambda a, b: a) == 3) & (s.S(lambda a, b: 1 / a) <= Fraction(3, 2)) & (s.n >= 2))
    return s.every(lambda a, b: a <= 2 * k)


def pairs(s, k):
    return total(lambda i, j: sqrt(s.a[i] * s.a[j])) <= k * s.n * s.S(lambda a, b: a)


def triples(s, k):
    A, Q, C = (s.S(lambda a, b, p=p: a**p) for p in (1, 2, 3))
    return 2 * s.n * A * Q <= k * (s.n**2 * C + A**3)


def entropy(s, k):
    s.assume(s.S(lambda a, b: a) == 1)
    return s.S(lambda a, b: -a * log(a)) <= k * log(s.n)


def weighted_jensen(s, k):
    s.assume(s.S(lambda a, b: b) == 1)
    return exp(s.S(lambda a, b: b * a)) <= k * s.S(lambda a, b: b * exp(a))


def geometric_mean(s, k):
    return exp(s.S(lambda a, b: log(a)) / s.n) <= k * s.S(lambda a, b: a) / s.n


CLAIMS = [
    engel, radon, power_mean, product_of_two, share_of_the_rest, chebyshev, tangent, tangent_in_squares,
    tangent_at_the_means, multiple, powers_of_terms, a_large_term, the_others, pairs, triples, entropy,
    weighted_jensen, geometric_mean, cube_roots,
]  # fmt: skip


def state(claim, k=1):
    return lambda c: c.show(claim(Sums(c), k))


@pytest.fixture
def alone(monkeypatch):
    """No other method takes part."""
    own = tuple(m for m in loop.METHODS if getattr(m.reduction, "func", None) is by_classical_inequalities)
    monkeypatch.setattr(loop.Search.proof, "__defaults__", (own,))


@pytest.mark.parametrize("claim", CLAIMS)
def test_it_is_proved(claim, alone):
    assert certified(rederived(find_proof(stated(state(claim)).statement).derivation))


@pytest.mark.parametrize("claim", [engel, chebyshev, tangent, the_others, triples, entropy])
def test_it_is_not_proved_when_it_is_false(claim, alone):
    assert not find_proof(stated(state(claim, CUT)).statement, work=40_000).derivation


@pytest.mark.parametrize("claim", [share_of_the_rest, radon, a_large_term, the_others, triples])
def test_the_script_can_be_pasted(claim):
    source = find_proof(stated(state(claim)).statement).script

    def pasted(c):
        state(claim)(c)
        exec(source, {"c": c})

    result = checked(pasted)
    assert (result.verdict, result.automatic) == ("proved", False)
