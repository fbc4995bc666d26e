"""A counterexample has small numbers where small ones exist, and no agents where its claim has none."""

from fractions import Fraction

import pytest

from tests.support import checked, stated
from tests.verify.functions import claim_of
from verify import Instance, total
from verify.engines.sampling.plain import rounded, shrunk
from verify.exact.algebraic import any_square_root
from verify.exact.outcome import Outcome
from verify.exact.replay import witness
from verify.report import tables
from verify.report.diagnosis import diagnosis

A, B = Fraction(1009, 997), Fraction(98_765, 100_003)
CASES = {
    "no equation": (lambda a, b: (a > 0, b > 0, 4 * a * b <= Fraction(99, 100) * (a + b) ** 2), (A, B)),
    "a narrow gap": (lambda a, b: (7 * a > 3, b > 1, a * b >= Fraction(1, 2)), (B / 2 - Fraction(1, 20), A)),
    "a sum": (lambda a, b, p: (a + b + p == 3, a * b * p <= Fraction(99, 100)), (A, B, 3 - A - B)),
    "a product": (
        lambda a, b, p: (a * b * p == 1, a > 0, b > 0, 100 * (a + b + p) >= 303),
        (A, B, 1 / A / B),
    ),
    "reciprocals": (
        lambda a, b: (a > 0, b > 0, 1 / a + 2 / b == 1, a + b >= 7),
        (2 * A, 2 / (1 - 1 / (2 * A))),
    ),
    "a circle": (
        lambda a, b: (a * a + b * b == 1, a + b <= Fraction(4, 3)),
        (any_square_root(Fraction(1, 2)),) * 2,
    ),
    "a sphere": (
        lambda a, b, p: (a * a + b * b + p * p == 1, a + b + p <= Fraction(17, 10)),
        (any_square_root(Fraction(1, 2)), Fraction(1, 2), Fraction(1, 2)),
    ),
    "large whole numbers": (lambda a, b, p: (p > 0, a < b, 3 * a <= 2 * b + p), (4591, 5393, 1)),
    "two equations": (
        lambda a, b, p: (b == 3 * a + 1, p == a * b, a > 0, (p < 3) | (p > 5)),
        (A, 3 * A + 1, A * (3 * A + 1)),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_numbers_become_small_and_equations_stay_true(name):
    parts, numbers = CASES[name]
    statement = claim_of(parts).statement
    ugly = Instance((1,), dict(zip("abp", numbers, strict=False)))
    assert Outcome(statement, ugly).refutes
    plain = shrunk(statement, ugly)
    assert Outcome(statement, plain).refutes
    assert max(max(abs(x.numerator), x.denominator) for x in plain.values.values()) <= 12


def test_an_equation_about_all_agents_stays_true():
    def parts(x):
        return total(lambda i: x[i]) == 1, total(lambda i: x[i] ** 2) >= Fraction(51, 100)

    plain = shrunk(claim_of(parts).statement, Instance((1, 1), {"x": (A / 2, 1 - A / 2)}))
    assert set(plain.values["x"]) == {Fraction(1, 2)}


def test_an_irrational_number_stays_where_no_other_will_do():
    root = Instance((1,), {"a": any_square_root(2)})
    assert shrunk(claim_of(lambda a: (a * a == 2, a < 0)).statement, root) == root


def test_a_claim_without_agents_shows_none():
    claim = claim_of(lambda a: (a > 1, a * a <= a))
    result = checked(claim, jobs=1)
    assert diagnosis(result) == ["draft: the claim is false. With a = 2:", "  4 ≤ 2 is false"]
    crowded = witness(claim.statement, Instance((7, 2), {"a": 2}))
    assert crowded["agents"] == [{"count": 1}] and tables.site_table(crowded) == ([], [])


def test_a_claim_about_n_alone_shows_it():
    assert "With n = 1:" in diagnosis(checked(stated(lambda c: c.show(c.n >= 2)), jobs=1))[0]


@pytest.mark.parametrize(
    ("equation", "solved"),
    [
        (lambda a, b: 7 * b == a, lambda a: a / 7),
        (lambda a, b: 1 / b == 6 + a, lambda a: 1 / (6 + a)),
        (lambda a, b: 49 * b * b == a * a, lambda a: a / 7),
    ],
)
def test_one_number_is_solved_for_once_the_others_are_rounded(equation, solved):
    statement = claim_of(lambda a, b: (equation(a, b), a > 0, b <= 0)).statement
    plain = rounded(
        statement, Instance((1,), {"a": A, "b": solved(A)}), lambda i: Outcome(statement, i).refutes
    )
    assert plain.values in ({"a": 1, "b": Fraction(1, 7)}, {"a": 7, "b": 1})
