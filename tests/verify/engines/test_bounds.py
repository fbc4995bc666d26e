"""The worst-case engine, and the multipliers that prove what it finds."""

from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

import verify as v
from lemmas.definitions import cost, one_median
from lemmas.mac.theorem_03 import median_is_distance_robust
from tests.support import certified, checked, stated
from verify.checking.bounds import sweep
from verify.engines.lp.worst_case import worst_case
from verify.engines.prove.search import find_proof
from verify.errors import UsageError
from verify.exact.certificates import rederived
from verify.exact.replay import replay
from verify.exact.variants import constant_of, pinned, read_constant, varied, written
from verify.language.printing.typeset import text
from verify.report.tables import bound_table

THEOREM_3 = median_is_distance_robust.statement


def any_point_within(factor):
    """A point is no farther from the median than twice its own average cost."""

    def function(c):
        x, z = c.locations(), c.point("z")
        m, _ = one_median(c, x, "m")
        c.show(c.n * v.dist(z, m) <= c.constant(factor) * cost(x, z))

    return function


def test_a_loose_constant_is_improved_from_both_sides():
    bound = checked(stated(any_point_within(5), v.AnyMetric)).bound
    assert (bound.claimed, bound.upper, bound.lower, bound.tight) == ("5", "2", "2", True)
    assert bound.proved_by == "multipliers"


def test_a_claims_own_example_is_a_witness_but_one_that_misses_a_hypothesis_is_not():
    def function(c):
        x = c.locations()
        c.assume(v.forall(lambda i: (x[i] == 0) | (x[i] * x[i] == 12345**2)))
        c.show(v.total(lambda i: x[i]) <= c.constant(12345) * c.n)
        c.example("the worst", [1], x=[12345])
        c.example("out of range", [1], x=[20000])

    assert worst_case(stated(function).statement)["ratio"] == "12345"


@pytest.mark.long
def test_a_constant_with_a_root_of_n_is_measured_beside_a_family():
    def function(c):
        x = c.locations()
        c.show(v.count(lambda i: x[i] > 0) <= c.constant(v.sqrt(c.n * c.n + 1)))
        c.example("a crowd", ["t"], x=[1])

    bound = checked(stated(function)).bound
    assert bound.claimed == "sqrt(n*n + 1)" and bound.points


def test_multipliers_prove_a_true_constant_and_not_a_better_one():
    statement = replace(THEOREM_3, script=None)
    assert certified(rederived(find_proof(statement).derivation)).formula == statement.formula
    assert find_proof(varied(statement, {"constant": "199/100/(1-2*delta)"}), 40_000).derivation is None


def test_a_tie_does_not_carry_a_lower_bound():
    witness = worst_case(pinned(THEOREM_3, {"delta": Fraction(1, 4)}))
    assert witness["ratio"] == "4"
    assert replay(THEOREM_3, witness).ok
    tied = {
        "shows": "ratio",
        "ratio": "2",
        "agents": [{"x": "0"}, {"x": "1"}],
        "parameters": {"delta": "0"},
        "values": {"m": "0", "m'": "1"},
    }
    assert "reaches only 0" in replay(THEOREM_3, tied).reason
    assert "reaches only 4" in replay(THEOREM_3, {**witness, "ratio": "41/10"}).reason


@pytest.mark.parametrize(
    "text", ["1 + 4*delta/(1 - 2*delta)", "2 - (delta - 1/3)*n", "1/(2*delta)/3", "Min(-1/2, sqrt(n))"]
)
def test_a_constant_is_written_as_sympy_reads_it(text):
    assert sympy.simplify(sympy.sympify(written(read_constant(THEOREM_3, text))) - sympy.sympify(text)) == 0
    assert written(constant_of(THEOREM_3)[1]) == "2/(1 - 2*delta)"


@pytest.mark.parametrize("text", ["log(0)", "1 + real_root(-1, 4)", "1/log(1)", "(-8)**(1/3)"])
def test_a_constant_with_no_value_is_refused(text):
    with pytest.raises(UsageError, match="has no value"):
        read_constant(THEOREM_3, text)


def test_two_parameters_are_sampled_apart():
    def function(c):
        a, b, z = c.real("a", above=0), c.real("b", above=0), c.real("z", above=0)
        c.assume(different=a != b)
        c.show(v.minimum(a, b) * z <= c.constant(v.maximum(a, b)) * z)

    points = sweep(stated(function).statement)
    assert {p["a"] < p["b"] for p in points} == {True, False}
    assert all(p["a"] != p["b"] for p in points)


def scaled(least, claimed):
    def function(c):
        x, z, a = c.locations(), c.point("z"), c.real("lambda", at_least=0, at_most=Fraction(1, 2))
        c.show(least(c, a) * cost(x, z) <= c.constant(claimed(c, a)) * cost(x, z))

    return function


def test_a_formula_meets_only_at_the_sampled_values():
    bound = checked(scaled(lambda c, a: 1 + a, lambda c, a: 1 + a)).bound
    assert (bound.lower, bound.tight, bound.sampled) == ("1 + lambda_", True, True)
    assert bound_table([bound])[1][0][4:] == ["at the sampled values", "lambda = 1/10, 1/4, 2/5"]


def test_formulas_in_n_with_one_limit_do_not_meet():
    bound = checked(scaled(lambda c, a: 2, lambda c, a: 2 + 100 / c.n)).bound
    assert bound.lower == "2"
    assert bound.tight == (bound.upper == "2")


def test_only_the_first_of_two_constants_is_varied():
    def function(c):
        a, b = c.real("a"), c.real("b")
        c.show(a <= c.constant(1) * a + c.constant(3) * b)

    once = varied(stated(function).statement, {"constant": "3"})
    assert text(varied(once, {"constant": "5"}).conclusion) == "a ≤ 5·a + 3b"
