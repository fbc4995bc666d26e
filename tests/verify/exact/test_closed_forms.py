"""Numbers with exp, log and roots, against mpmath at 200 digits."""

import math
import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import verify as v
from verify.core.terms import REAL, var
from verify.errors import Undecided, UsageError
from verify.exact.algebraic import real_root
from verify.exact.closed_forms import exp, log, radical
from verify.exact.evaluator import Evaluator
from verify.exact.expression import ROOTS, parse
from verify.exact.rational_functions import T
from verify.exact.surds import square_root

a, b = (v.Term(var(name, REAL)) for name in "ab")
NUMBERS = st.fractions(-3, 3, max_denominator=6)
TINY = mpmath.mpf(10) ** -150


def value(term, **values):
    return Evaluator(v.Instance((1,), values))(v.term(term).node)


def snapped(number):
    """A rounding error is no reason to leave 0 or a whole number."""
    return mpmath.nint(number) if abs(number - mpmath.nint(number)) < TINY else number


def real_power(base, exponent):
    if base < 0 and exponent != int(exponent):
        raise ZeroDivisionError
    return base ** (int(exponent) if exponent == int(exponent) else exponent)


def logarithm(number):
    if number <= 0:
        raise ZeroDivisionError
    return mpmath.log(number)


OPERATIONS = {
    "+": (lambda p, q: p + q,) * 2,
    "-": (lambda p, q: p - q,) * 2,
    "*": (lambda p, q: p * q,) * 2,
    "/": (lambda p, q: p / q,) * 2,
    "**": (lambda p, q: p**q, real_power),
    "exp": (lambda p, _: v.exp(p), lambda p, _: mpmath.exp(p)),
    "log": (lambda p, _: v.log(p), lambda p, _: logarithm(p)),
    "sqrt": (lambda p, _: v.sqrt(p), lambda p, _: real_power(p, mpmath.mpf(1) / 2)),
    "cube root": (lambda p, _: v.root(p, 3), lambda p, _: mpmath.sign(p) * mpmath.cbrt(abs(p))),
    "4th root": (lambda p, _: v.root(p, 4), lambda p, _: real_power(p, mpmath.mpf(1) / 4)),
}
LEAVES = st.sampled_from("ab") | NUMBERS
TREES = st.recursive(LEAVES, lambda t: st.tuples(st.sampled_from(list(OPERATIONS)), t, t), max_leaves=6)


def built(tree):
    if isinstance(tree, tuple):
        return OPERATIONS[tree[0]][0](*map(built, tree[1:]))
    return {"a": a, "b": b}[tree] if isinstance(tree, str) else v.term(tree)


def by_mpmath(tree, values):
    if not isinstance(tree, tuple):
        number = values.get(tree, tree)
        return mpmath.mpf(number.numerator) / number.denominator
    op, p, q = tree
    parts = by_mpmath(p, values), by_mpmath(q, values) if len(op) < 3 else None
    if any(part and not 1e-3 < abs(part) < 30 for part in parts):
        raise OverflowError
    return snapped(OPERATIONS[op][1](*parts))


@seed(0)
@settings(max_examples=250, deadline=None, database=None)
@given(TREES, NUMBERS, NUMBERS)
def test_a_term_has_mpmaths_value_or_none(tree, p, q):
    with mpmath.workdps(200):
        try:
            expected = by_mpmath(tree, {"a": p, "b": q})
        except OverflowError:
            return
        except ZeroDivisionError:
            with pytest.raises((ZeroDivisionError, Undecided)):
                value(built(tree), a=p, b=q)
            return
        found, scale = value(built(tree), a=p, b=q), 10**60
        nearest = int(mpmath.nint(expected * scale))
    assert Fraction(nearest - 1, scale) < found < Fraction(nearest + 1, scale)
    assert parse(str(found), ROOTS) == found
    assert "root" in str(found) or float(sympy.sympify(str(found))) == pytest.approx(float(expected))


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (v.exp(0) + v.log(1), "1"),
        (v.exp(v.log(1 + v.exp(a))) - v.exp(a), "1"),
        ((1 + 1 / b) ** b, "64/27"),
        (v.term(8) ** a, "2*sqrt(2)"),
        ((-b) ** b + (-b) ** (b - 1), "-18"),
        (v.log(6 * a) - v.log(a) - v.log(2), "log(3)"),
        (v.log(b * a), "log(3/2)"),
        (v.log(8) / v.log(2), "3"),
        (v.exp(a) * v.exp(b) / v.exp(a + b), "1"),
        (v.root(-27 * a / 4, 3), "-3/2"),
        (v.root(2, 3) * v.root(4, 3), "2"),
        (Fraction(1, 4) ** a, "1/2"),
        (1 - 1 / v.exp(1), "1 - exp(-1)"),
        (v.term(sympy.E + 1 / sympy.log(2)), "exp(1) + 1/log(2)"),
        ((1 + 1 / v.term(10**6)) ** 10**6, "exp(1000000*log(1000001/1000000))"),
    ],
)
def test_what_can_be_simplified_is(term, text):
    assert str(value(term, a=Fraction(1, 2), b=3)) == text


@pytest.mark.parametrize("term", [v.log(0), v.log(-a), v.term(0) ** -1, (a - 1) ** -a, (-a) ** (a / 2)])
def test_a_term_outside_its_domain_has_no_value(term):
    with pytest.raises(ZeroDivisionError):
        value(term, a=1)


def test_powers_of_zero():
    assert [value(a**b, a=0, b=exponent) for exponent in (0, Fraction(1, 3), 2)] == [1, 0, 0]


def test_ties_that_the_form_hides_are_settled():
    e, cube_root = exp(1), radical(2, 3)
    assert e / (1 + e) + 1 / (1 + e) == 1 == math.floor(e / (1 + e) + 1 / (1 + e))
    assert cube_root == real_root([1, 0, 0, -2], 1) and cube_root > square_root(Fraction(3, 2))
    assert radical(7 + 5 * square_root(2), 3) == 1 + square_root(2)
    assert pickle.loads(pickle.dumps(log(1 + e))) == log(1 + e)


def test_a_near_tie_is_decided_and_an_unsettled_one_is_not_guessed():
    small = Fraction(1, 10**400)
    assert 1 + small < exp(small) < 1 + small + small**2
    with pytest.raises(Undecided):
        assert log(3 + 2 * square_root(2)) == 2 * log(1 + square_root(2))


def test_huge_values_are_compared_or_left_undecided():
    assert exp(-(10**18)) < Fraction(1, 10**100) < 10**100 < exp(10**18 * log(2))
    with pytest.raises(OverflowError):
        float(exp(10**18))
    with pytest.raises(Undecided):
        math.floor(exp(10**18 * log(2)))
    with pytest.raises(UsageError):
        parse("log(exp(exp(exp(exp(9)))) - 1)", ROOTS)


def test_a_family_may_have_such_a_constant_but_no_exp_of_t():
    assert value(v.exp(1) * a > 2 * a + 100, a=T) and (T * exp(1) / (T + 1)).limit() == exp(1)
    for term in (v.exp(a), v.log(a), v.root(a, 3), 2**a):
        with pytest.raises(Undecided):
            value(term, a=T)
