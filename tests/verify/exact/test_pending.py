"""A number that is left pending behaves as the one that is worked out."""

import math
import operator
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import Undecided
from verify.exact.algebraic import any_square_root, pending_reciprocal, pending_root, reciprocal, worked_out
from verify.exact.expression import ROOTS, parse
from verify.exact.rational_functions import T

TEXTS = ["3/2", "2", "sqrt(2)", "3 + 2*sqrt(2)", "sqrt(2) - 1", "root(x**3 - 2, 1)"]
numbers = st.sampled_from(TEXTS).map(lambda text: parse(text, ROOTS))
operations = st.sampled_from([operator.add, operator.sub, operator.mul])
comparisons = st.sampled_from([operator.lt, operator.le, operator.eq, operator.ne, operator.gt])


@settings(max_examples=60)
@given(numbers, numbers, numbers, operations, comparisons)
def test_it_agrees_with_the_number_worked_out(a, b, c, operation, comparison):
    pending, exact = operation(b, pending_root(a)), operation(b, any_square_root(a))
    assert worked_out(pending) == exact
    assert (comparison(pending, c), comparison(c, pending)) == (comparison(exact, c), comparison(c, exact))
    assert (math.floor(pending), math.ceil(pending)) == (math.floor(exact), math.ceil(exact))
    assert float(pending) == pytest.approx(float(exact))
    assert parse(str(pending), ROOTS) == exact


def test_a_tie_is_seen_and_a_near_tie_is_not_taken_for_one():
    zero = pending_root(parse("3 + 2*sqrt(2)", ROOTS)) - parse("1 + sqrt(2)", ROOTS)
    assert zero == 0 and not zero < 0 and math.floor(zero) == 0
    assert zero + reciprocal(10**200) > 0 and math.floor(zero - reciprocal(10**200)) == -1
    with pytest.raises(ZeroDivisionError):
        pending_reciprocal(zero)
    with pytest.raises(ZeroDivisionError):
        pending_root(zero - reciprocal(10**200))


def test_a_quotient_too_long_to_work_out_is_still_compared_and_shown():
    total = sum(map(any_square_root, (2, 3, 5, 7, 11, 13, 17)))
    quotient = 19 * pending_reciprocal(total)
    assert parse("9/10") < quotient < 1 and float(quotient) == pytest.approx(19 / float(total))
    assert "sqrt(17)" in str(quotient)
    with pytest.raises(Undecided):
        worked_out(quotient)


def test_a_family_is_refused():
    with pytest.raises(Undecided):
        pending_root(parse("sqrt(2)", ROOTS)) + T


def test_it_can_be_sent_to_another_process_once_it_has_been_compared():
    nested = pending_reciprocal(pending_root(parse("1 + sqrt(2)", ROOTS))) + 1
    assert nested > 1 and pickle.loads(pickle.dumps(nested)) == nested
