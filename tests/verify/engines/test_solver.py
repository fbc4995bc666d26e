"""Each of the solver's methods, against brute force."""

import itertools
import operator

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import all_of, term, where
from verify.core.smtlib import Query
from verify.core.terms import REAL, var
from verify.engines.smt.solver import THOROUGH, at_effort, decide
from verify.language.terms import Term

METHODS = list(dict(THOROUGH))
a, b, c = UNKNOWNS = [Term(var(name, REAL)) for name in "abc"]
small = st.integers(-2, 2)
rows = st.tuples(st.tuples(*[small] * 6), st.sampled_from([operator.le, operator.lt, operator.eq]))


def value(weights, a, b, c):
    return sum(w * part for w, part in zip(weights, (1, a, a * b, a * c, c * c, abs(b) * c), strict=True))


def status(method, *formulas):
    return decide(Query([all_of(formulas).node]).text, [(method, 200_000)]).status


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=30)
@given(st.lists(rows, min_size=2, max_size=4))
def test_no_method_refutes_what_has_a_solution(method, constraints):
    points = itertools.product(range(-2, 3), repeat=3)
    solvable = any(all(holds(0, value(w, *point)) for w, holds in constraints) for point in points)
    found = status(method, *(holds(term(0), term(value(w, *UNKNOWNS))) for w, holds in constraints))
    assert not (solvable and found == "unsat")


@pytest.mark.parametrize("method", METHODS)
def test_each_method_multiplies_out_a_case(method):
    assert status(method, a * where(b < c, b + c, b) < 0, a * b >= 0, a * c >= 0) == "unsat"


def test_effort_multiplies_the_steps_of_each_try():
    script = Query([(a * a + b * b < 2 * a * b).node]).text
    with at_effort(10**9):
        assert decide(script, [("nlsat", 10)]).status == "unsat"
    assert decide(script, [("nlsat", 10)]).status == "unknown"


def test_the_linear_method_never_claims_a_model():
    assert status("linear", a * a < 0, b < c) != "sat"
