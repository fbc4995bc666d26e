"""Algebraic numbers agree with floating point, and are read back as they are written."""

import math
import operator
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import UsageError
from verify.exact.algebraic import any_square_root, reciprocal
from verify.exact.expression import ROOTS, parse

TEXTS = [
    "-3/2",
    "2",
    "sqrt(2)",
    "1 - sqrt(3)",
    "root(x**3 - 2, 1)",
    "root(x**3 - 3*x + 1, 2)",
    "sqrt(sqrt(2))",
]
numbers = st.sampled_from(TEXTS).map(lambda text: parse(text, ROOTS))


@settings(max_examples=60)
@given(numbers, numbers, st.sampled_from([operator.add, operator.sub, operator.mul]))
def test_arithmetic_agrees_with_floats(a, b, operation):
    result = operation(a, b)
    assert float(result) == pytest.approx(operation(float(a), float(b)))
    assert (a < b, a == b) == (float(a) < float(b), float(a) == float(b))
    assert math.floor(a) == math.floor(float(a))
    assert parse(str(result), ROOTS) == result
    assert a * reciprocal(a) == 1


def test_one_number_is_equal_in_all_its_forms():
    both = parse("sqrt(2) + sqrt(3)", ROOTS)
    assert both == parse("root(x**4 - 10*x**2 + 1, 4)", ROOTS) == any_square_root(both * both)
    assert both != parse("root(x**4 - 10*x**2 + 1, 3)", ROOTS)
    assert reciprocal(both + 1) * (both + 1) == 1
    assert 0.15 < float(reciprocal(both + parse("1 + sqrt(5)", ROOTS))) < 0.16
    assert parse("root((x - 1)**2 * (x**2 - 2), 2)", ROOTS) == 1


@pytest.mark.parametrize(
    "text",
    ["root(x**2 + 1, 1)", "root(x**2 - 2, 3)", "root(2, 1)", "root(1/x, 1)", "root(x, 1/2)", "sqrt(-2)", "x"],
)
def test_what_is_no_real_number_is_refused(text):
    with pytest.raises(UsageError):
        parse(text, ROOTS)


def test_close_roots_are_told_apart():
    first, second = (parse(f"root(x**16 - 2*(10**30*x - 1)**2, {position})", ROOTS) for position in (2, 3))
    assert first < parse("1e-30") < second < parse("1e-30 + 1e-260")


def test_importing_verify_loads_neither_flint_nor_sympy():
    script = "import sys, verify; sys.exit('flint' in sys.modules or 'sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_sum_may_pass_through_a_surd():
    cubic, surd = parse("root(x**3 - 3*x + 1, 1)", ROOTS), parse("sqrt(2) + sqrt(3)", ROOTS)
    nested = parse("root(x**4 - 10*x**2 + 1, 4)", ROOTS)  # the same as the surd
    assert nested + parse("-sqrt(2) + sqrt(5)", ROOTS) == parse("sqrt(3) + sqrt(5)", ROOTS)
    assert cubic + surd == cubic + nested
