"""The table of operators agrees with the kernel and the exact evaluator, which do not read it."""

from fractions import Fraction
from inspect import signature
from itertools import product

import numpy as np
import pytest
import sympy

import verify
from verify.core.smtlib import Query
from verify.core.terms import REAL, ZERO, make, num, var
from verify.engines.smt.grounding import agrees
from verify.engines.smt.solver import decide
from verify.exact.evaluator import OPERATIONS, Evaluator
from verify.exact.instance import Instance
from verify.language.operators import OPERATORS, PRINTING, law_of

VALUES = [-2, Fraction(-1, 3), 0, Fraction(1, 4), 1, 3]
NOWHERE = Instance((1,), {})


def arity(op):
    return len(signature(OPERATORS[op].law).parameters) - 1


def applied(op, *values):
    """A root's second argument is its degree."""
    return make(op, values[0], num(3)) if op == "root" else make(op, *values[: arity(op)])


def test_every_real_function_of_the_evaluator_has_a_row():
    assert set(OPERATIONS) - set(OPERATORS) == {"add", "mul", "le", "lt", "not"}


@pytest.mark.parametrize("op", OPERATORS)
def test_the_kernel_knows_the_law(op):
    term = applied(op, var("a", REAL), var("b", REAL))
    assert decide(Query([make("not", law_of(term))]).text).status == "unsat"


@pytest.mark.parametrize("op", OPERATORS)
def test_the_domain_the_value_and_the_signs_are_the_evaluators(op):
    operator, evaluate = OPERATORS[op], Evaluator(NOWHERE)
    for chosen in product(VALUES, repeat=arity(op)):
        term = applied(op, *map(num, chosen))
        values = [a.data for a in term.args]
        if operator.undefined and evaluate(make(operator.undefined, term.args[0], ZERO)):
            with pytest.raises(ZeroDivisionError):
                evaluate(term)
            continue
        value = evaluate.comparable(term)
        assert evaluate(law_of(term))
        floats = [float(values[0]), 1 / 3] if op == "root" else map(float, values)
        assert getattr(np, operator.value)(*floats) == pytest.approx(float(value))
        assert value >= 0 or not (operator.never_negative or (operator.keeps_sign and min(values) >= 0))
        assert value > 0 or not (operator.keeps_sign and min(values) > 0)
        if printing := operator.printing:
            in_sympy = getattr(sympy, printing.sympy)(*map(sympy.Rational, values))
            assert float(in_sympy) == pytest.approx(float(value))


@pytest.mark.parametrize("op", sorted(set(OPERATORS) - {"exp", "log"}))
def test_z3_gives_the_evaluators_value_when_it_confirms_an_oracle(op):
    term, v = applied(op, num(Fraction(729, 64)), num(5)), var("v", REAL)
    value = Evaluator(NOWHERE)(term)
    for guess in (value, value + Fraction(1, 2), -value):
        assert agrees(make("eq", term, v), Instance((1,), {"v": guess}), (), guess == value)


@pytest.mark.parametrize("op", PRINTING)
def test_the_word_builds_the_operator(op):
    word = abs if op == "abs" else getattr(verify, PRINTING[op].python)
    term = applied(op, make("abs", var("a", REAL)), var("b", REAL))
    assert word(*map(verify.Term, term.args)).node == term
