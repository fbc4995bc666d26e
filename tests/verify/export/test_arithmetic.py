"""The search for certificates agrees with Z3 on what can be refuted."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify as v
from verify.arithmetic.rows import Row, combined, history
from verify.core.smtlib import Query
from verify.core.terms import BOOL, REAL, var
from verify.engines.smt.solver import decide
from verify.errors import ExportError
from verify.export.arithmetic.search import refuted

a, b, c, d = (v.Term(var(name, REAL)) for name in "abcd")
NUMBERS = st.sampled_from([0, 1, -1, 2, Fraction(1, 2)])
SIDES = st.builds(lambda p, q, r: p * a + q * b + r, NUMBERS, NUMBERS, NUMBERS)
ATOMS = st.just(v.Term(var("P", BOOL))) | st.builds(
    lambda side, relation: relation(side, v.term(0)),
    SIDES,
    st.sampled_from([v.Term.__le__, v.Term.__lt__, v.Term.__eq__]),
)
JOINS = st.sampled_from([v.all_of, v.any_of, v.implies, v.Term.__eq__, v.Term.__ne__])
FORMULAS = st.recursive(
    ATOMS, lambda parts: st.builds(lambda f, g, join: join(f, g), parts, parts, JOINS), max_leaves=4
)


def is_refuted(*formulas):
    try:
        certificate = refuted(formula.node for formula in formulas)
    except ExportError:
        return False
    for absurd in (clause.reason for clause in certificate.clauses if isinstance(clause.reason, Row)):
        made = [row for row in history(absurd) if row.parts]
        assert [(row.poly, row.op) for row in made] == [
            (r.poly, r.op) for r in (combined(row.parts) for row in made)
        ]
    return certificate.clauses[-1].literals == ()


@given(st.lists(FORMULAS, min_size=2, max_size=6))
def test_linear_formulas_are_refuted_exactly_when_z3_refutes_them(formulas):
    assert is_refuted(*formulas) == (decide(Query(f.node for f in formulas).text).status == "unsat")


@pytest.mark.parametrize(
    "formulas",
    [
        [a * a + b * b < 2 * a * b],
        [a * b == 0, a != 0, b != 0],
        [a * a <= b * b, b >= 0, a > b],
        [a * b == 1, a > 0, a + b < 2],
        [a * a + b * b + c * c < a * b + b * c + c * a],
        [(a - c) ** 2 + (b - c) ** 2 <= d, d < (a - b) ** 2 / 2],
        [a * a <= d, b * b <= 1 - d, 3 * a + 4 * b > 5],
        [a >= 0, b >= 0, a * b * (c * d - a) ** 2 < 0],
        [a >= 0, d <= a * b * c, 4 * d > 4 * a * b * b + a * c * c],
        [a >= 0, d >= 0, a * d >= b * b, d + c * c * a < 2 * c * b],
        [4 * a * a + 9 * b * b < 12 * a * b],
        [a * a - 3 * a * b + 3 * b * b + c * c - b * c + 1 <= a / 7],
    ],
)
def test_products_and_squares_are_found(formulas):
    assert is_refuted(*formulas)


def test_a_nonlinear_formula_with_a_solution_is_not_refuted():
    assert not is_refuted(a * a + b * b < 3 * a * b)
