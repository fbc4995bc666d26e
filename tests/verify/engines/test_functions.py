"""Claims about unknown functions: what is proved, what is refuted, and what is neither."""

from dataclasses import replace

import pytest

from tests.support import certified, checked, stated
from tests.verify import functions as about
from tests.verify.functions import FALSE, TRUE, always, claim_of
from verify import implies, total
from verify.checking.proving import written_proof
from verify.engines.lp.worst_case import worst_case
from verify.engines.prove.search import find_proof
from verify.engines.refuter import refute
from verify.engines.smt.quantified import may_be_met
from verify.errors import LanguageError
from verify.exact.certificates import rederived
from verify.exact.replay import replay
from verify.language.tactics import Proof


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_proved_and_its_script_proves_it_again(name):
    statement = claim_of(TRUE[name]).statement
    found = find_proof(statement)
    assert certified(rederived(found.derivation)).formula == statement.formula
    exec(found.script.removeprefix("@c.proof\n"), scope := {})
    pasted = written_proof(Proof(replace(statement, script=scope["proof"])))
    assert certified(pasted).formula == statement.formula


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_is_refuted_and_never_proved(name):
    claim = claim_of(FALSE[name])
    assert find_proof(claim.statement, work=20_000).derivation is None
    result = checked(claim, jobs=1)
    assert (result.verdict, result.errors) == ("refuted", [])
    assert replay(claim.statement, result.counterexamples[0].witness).ok


def test_the_optimiser_finds_a_narrow_counterexample_for_a_fixed_function():
    statement = claim_of(lambda f, a, b: (about.exponential(f), f(a) > 2, f(b) > 2, f(a + b) > 5)).statement
    witness = refute(statement).failures["smallest"]
    assert witness["values"] == {"f": "Lambda(u, exp(u))"} and replay(statement, witness).ok


CONTRADICTORY = {
    "at stated terms": lambda f, a: (about.increasing(f), f(0) == f(1), f(a) <= f(a + 1)),
    "at a large number": lambda f, a: (always(lambda u: f(u) >= u), always(lambda u: f(u) <= 7), f(a) <= 8),
    "at a square": lambda f, a: (
        about.multiplicative(f),
        always(lambda u: implies(u > 3, f(u) < 0)),
        f(a * a + 4) < 0,
    ),
}


@pytest.mark.parametrize("name", CONTRADICTORY)
def test_contradictory_hypotheses_are_found_out(name):
    assert checked(claim_of(CONTRADICTORY[name]), jobs=1).verdict == "vacuous"


def test_z3_is_asked_about_all_functions_where_no_instance_is_found():
    assert not may_be_met(claim_of(CONTRADICTORY["at a large number"]).statement)
    assert may_be_met(claim_of(lambda f: (about.exponential(f), f(1) == 2, f(3) == 8)).statement)


def test_a_proved_claim_shows_a_function_that_meets_its_hypotheses():
    result = checked(claim_of(lambda f: (about.additive(f), f(1) == 7, f(3) == 21)), jobs=1)
    assert (result.verdict, result.instances[0].witness["values"]) == ("proved", {"f": "Lambda(u, 7*u)"})


def test_a_hypothesis_that_cannot_be_evaluated_refutes_nothing():
    def unbounded(f, a):
        return always(lambda u: ~always(lambda v: f(v) <= u)), f(a) <= 0

    searched = refute(claim_of(unbounded).statement, work=0)
    assert (searched.failures, searched.met) == ({}, 0) and "∀ and ∃" in searched.trouble


def test_the_worst_case_of_a_bound_has_the_steepest_function():
    def state(c):
        f, x, a = c.function("f"), c.locations("x"), c.point("a")
        c.assume(about.lipschitz(f, 3))
        c.show(total(lambda i: abs(f(x[i]) - f(a))) <= c.constant(3) * total(lambda i: abs(x[i] - a)))

    worst = worst_case(statement := stated(state).statement)
    assert worst["ratio"] == "3" and replay(statement, worst).ok


def test_square_brackets_apply_a_function_to_a_numeral_too():
    statement = claim_of(lambda f: (f(0) > 0, f[0] > 0)).statement
    assert [h.plain for h in statement.hypotheses.values()] == [statement.conclusion.plain.args[0]]


@pytest.mark.parametrize(
    ("misuse", "remedy"),
    [
        (lambda c: c.function("f")(1, 2), "takes 1 number, not 2"),
        (lambda c: c.function("g", arity=2)(1), "takes 2 numbers, not 1"),
        (lambda c: c.function("f")(c.locations("x")), "takes numbers, not a family"),
        (lambda c: c.function("f") + 1, "Call it"),
        (lambda c: c.function("f", arity=0), "from 1 to 8"),
        (lambda c: c.function("f")(0.5), "Fraction"),
    ],
)
def test_a_misused_function_is_refused_with_the_remedy(misuse, remedy):
    with pytest.raises(LanguageError, match=remedy):
        stated(lambda c: c.show(misuse(c) >= 0)).statement  # noqa: B018
