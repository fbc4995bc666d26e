"""The search over a few reals: exact instances under equations, and counterexamples that are narrow or at an edge."""

from fractions import Fraction

import pytest

import verify as v
from tests.support import checked, stated
from verify.engines.refuter import BRIEF, refute, screen
from verify.exact.replay import replay


def about(hypotheses, conclusion):
    def function(c):
        numbers = [c.real(name) for name in "xyz"[: conclusion.__code__.co_argcount]]
        for hypothesis in hypotheses(*numbers):
            c.assume(hypothesis)
        c.show(conclusion(*numbers))

    return stated(function)


def positive(*numbers):
    return [number > 0 for number in numbers]


EQUATIONS = {
    "an irrational sum": lambda x, y, z: [x + 2 * y + z == v.sqrt(7), *positive(x, y, z)],
    "a sphere": lambda x, y, z: [x * x + y * y + z * z == 7, x > y, y > z, z > 0],
    "cubes": lambda x, y, z: [x**3 + y**3 + z**3 + x * y * z == 11, *positive(x, y, z)],
    "a sum and a product": lambda x, y, z: [x + y + z == 7, x * y * z == 5, *positive(x, y, z)],
    "odd roots": lambda x, y, z: [v.root(x, 3) + v.root(y, 5) == 5 * z * z, *positive(x, y, z)],
    "logarithms": lambda x, y, z: [v.log(x) ** 2 + v.log(y * z) ** 2 == 3, *positive(x, y, z)],
    "a thin sliver": lambda x, y, z: [x > 100 * y, y > 50 * z, z > 3, x < 101 * y, y < 51 * z],
}


@pytest.mark.parametrize("name", EQUATIONS)
def test_an_exact_instance_is_found_at_the_first_look(name):
    statement = about(EQUATIONS[name], lambda x, y, z: x * x + y * y + z * z >= 0).statement
    assert replay(statement, screen(statement, 0, 0).searched.instance).ok


# The hypotheses, the conclusion with a constant, the best constant and one that is just too good.
NARROW = {
    "on a sphere": (
        lambda x, y, z: [x * x + y * y + z * z == 1],
        lambda k: lambda x, y, z: 2 * x + 3 * y + 6 * z <= k,
        (7, Fraction(69_999, 10_000)),
    ),
    "on an edge": (
        lambda x, y, z: [x >= 0, y >= 0, z >= 0, x + y + z == 1],
        lambda k: lambda x, y, z: x**3 * y + z * x * y / 100 <= k,
        (Fraction(27, 256), Fraction(105, 1000)),
    ),
    "in a limit": (
        positive,
        lambda k: lambda x, y, z: x / (x + y) + y / (y + z) + z / (z + x) <= k,
        (2, Fraction(1999, 1000)),
    ),
    "near zero": (
        positive,
        lambda k: lambda x: v.exp(x) >= 1 + x + k * x * x,
        (Fraction(1, 2), Fraction(501, 1000)),
    ),
}


@pytest.mark.parametrize("name", NARROW)
def test_a_narrow_failure_is_found_and_the_best_constant_stands(name):
    hypotheses, conclusion, constants = NARROW[name]
    true, false = (about(hypotheses, conclusion(k)).statement for k in constants)
    assert not screen(true, 0, 50_000).searched.failures
    assert replay(false, screen(false, 0, 50_000).searched.failures["smallest"]).ok


def test_a_sum_of_squares_that_is_given_has_a_counterexample():
    def function(c):
        x = c.locations()
        c.assume(c.n >= 2, v.forall(lambda i: x[i] > 0), v.total(lambda i: x[i] * x[i]) == 7)
        c.show(v.total(lambda i: x[i]) >= Fraction(265, 100))

    statement = stated(function).statement
    assert replay(statement, refute(statement, 0, BRIEF).failures["smallest"]).ok


@pytest.mark.parametrize(
    ("hypotheses", "is_met"),
    [
        (lambda x, y: [x * v.exp(x) == 2], True),
        (lambda x, y: [x + v.exp(x) == 3, y * v.log(y) == x, y > 1], True),
        (
            lambda x, y: [x * v.exp(x) == 2, x > Fraction(8526055021, 10**10)],
            False,
        ),  # the zero is 0.85260550201…
        (
            lambda x, y: [x * v.exp(-x) == v.exp(-1) + Fraction(1, 10**12)],
            False,
        ),  # within the tolerance of floats
        (
            lambda x, y: [v.exp(x) + v.where(x < 1, 0, Fraction(1, 10**11)) == v.exp(1) + x / 10**12],
            False,
        ),  # a jump
    ],
)
def test_only_a_continuous_change_of_sign_stands_in_for_an_instance(hypotheses, is_met):
    found = screen(about(hypotheses, lambda x, y: x * x + y * y >= 0).statement, 0, 0)
    assert (found.searched.instance, found.is_met) == (None, is_met)


def test_a_claim_is_proved_though_no_exact_number_meets_its_hypotheses():
    result = checked(about(lambda x: [x * v.exp(x) == 2], lambda x: x * x + 1 > x))
    assert (result.verdict, result.instances) == ("proved", [])
    assert "change of sign" in result.cross_checks["search"]


def test_a_proved_claim_is_cross_checked_and_its_idle_hypothesis_is_named():
    def function(c):
        x, y = c.real("x"), c.real("y")
        c.assume(positive=x > 0, order=x < y, spare=y < 9)
        c.show(x * x < y * y)

    claim = stated(function)
    (result,) = v.check(claim, fresh=True, jobs=1)
    assert screen(claim.statement, 0, 0).needed == ["positive", "order"]
    assert (result.verdict, result.idle) == ("proved", ["spare"])
    assert result.cross_checks["floating point"].startswith("no counterexample among")
