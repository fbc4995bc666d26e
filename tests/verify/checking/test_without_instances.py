"""Verdicts where no instance of the hypotheses can be evaluated."""

import inspect
from fractions import Fraction

import pytest

from verify import REAL, check, claim, exp, forall, log, sqrt


def always(body):
    return forall(body, over=REAL)


def verdict_of(formulas):
    """`formulas` gives the hypotheses and then the conclusion, for a function f and some reals."""

    @claim("trial")
    def trial(c):
        names = inspect.signature(formulas).parameters
        *hypotheses, conclusion = formulas(*(c.function(n) if n == "f" else c.real(n) for n in names))
        c.assume(hypotheses)
        c.show(conclusion)

    (result,) = check(trial, jobs=1)
    assert not result.errors
    return result.verdict


CONTRADICTORY = {
    "a negative exponential": lambda a, b: (exp(a) <= 0, a == b),
    "a logarithm above its tangent": lambda a: (a > 0, log(a) >= a, a < 0),
    "a bound on every exponential": lambda a: (always(lambda u: exp(u) <= a), a > 0),
    "a line that is too steep": lambda a: (always(lambda u: exp(u) >= 2 * u + 1), a <= a),
    "a root of every number": lambda f, a: (always(lambda u: f(u) ** 2 == u), f(a) ** 2 == a),
    "a logarithm of every number": lambda f, a: (always(lambda u: exp(f(u)) <= u), exp(f(a)) <= a),
}


@pytest.mark.parametrize("name", CONTRADICTORY)
def test_hypotheses_that_contradict_the_laws_are_vacuous(name):
    assert verdict_of(CONTRADICTORY[name]) == "vacuous"


def test_hypotheses_that_only_an_untried_function_meets_are_not_vacuous():
    def formulas(f):
        return always(lambda u: exp(f(u)) == 1 + u * u), exp(f(2)) == 5

    assert verdict_of(formulas) == "proved"


UNTESTED = {
    "an equation with no exact root": lambda a: (
        a > 0,
        a * exp(a) == 1,
        a * a * exp(2 * a) * exp(-(10**9)) <= 0,
    ),
    "a tie that is not decided": lambda a: (a > 0, log(3 + 2 * sqrt(2)) != 2 * log(1 + sqrt(2))),
    "a value that is too large": lambda a: (a > Fraction(1, 2), exp(exp(exp(100))) <= 5),
}


@pytest.mark.parametrize("name", UNTESTED)
def test_a_false_claim_is_not_called_tested_on_no_instance(name):
    assert verdict_of(UNTESTED[name]) in ("unknown", "refuted")
