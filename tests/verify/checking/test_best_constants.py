"""Constants that are open, loose or false: the best one is found, proved and witnessed."""

import json
import math
from fractions import Fraction

import pytest
import sympy

import verify as v
from tests.support import checked, macverify, stated
from verify.checking.samples import sweep
from verify.engines.guessing import Sample, formulas, plain_numbers
from verify.engines.throughout import throughout
from verify.errors import LanguageError, Undecided
from verify.exact.expression import ROOTS, parse
from verify.exact.ranges import Range
from verify.exact.rational_functions import T
from verify.exact.replay import replay
from verify.exact.surds import square_root


def same(text, expected):
    return sympy.simplify(sympy.sympify(text) - sympy.sympify(expected)) == 0


def golden(c):
    a, b = c.real("a", above=0), c.real("b", above=0)
    c.show(v.minimum((a + b) / a, a / b) <= c.constant())


def test_an_open_constant_may_be_irrational():
    result = checked(golden)
    assert (result.verdict, result.bound.claimed, result.bound.meet) == ("unknown", "open", "yes")
    assert same(result.bound.upper, "(1 + sqrt(5))/2")
    assert f"it is proved with {result.bound.upper}, which is the best possible" in result.reason


def test_an_open_constant_may_grow_with_n():
    def function(c):
        x = c.locations()
        c.assume(v.forall(lambda i: x[i] >= 0))
        c.show(v.total(lambda i: x[i]) <= c.constant() * v.greatest(lambda i: x[i]))

    bound = checked(function).bound
    assert (bound.upper, bound.lower, bound.tight) == ("n", "n", True)


@pytest.mark.parametrize(("extra", "lower"), [(0, "sqrt(n + 0)"), (1, None)])
def test_a_square_root_of_n_is_met_at_sampled_n(extra, lower):
    def function(c):
        x = c.locations()
        c.show(
            v.total(lambda i: x[i]) <= c.constant(v.sqrt(c.n + extra)) * v.sqrt(v.total(lambda i: x[i] ** 2))
        )

    bound = checked(function).bound
    assert bound.meet != "yes" and bound.lower != "sqrt(n + 1)"
    assert lower is None or (bound.lower, [p.parameters["n"] for p in bound.points]) == (
        lower,
        ["10", "21", "60"],
    )


def test_a_false_formula_is_replaced_by_the_best_one():
    def function(c):
        a, b, p = c.real("a", at_least=0), c.real("b"), c.real("p", above=0, below=1)
        c.assume(a <= b + p * (a + b))
        c.show(a <= c.constant(1 + 2 * p) * b)

    assert checked(function).bound is None
    result = checked(function, best=True)
    assert result.verdict == "refuted"
    assert same(result.bound.upper, "(1 + p)/(1 - p)")
    assert (result.bound.meet, result.bound.families[0]["between"]) == ("yes", ["0", "1"])


@pytest.mark.parametrize("divides", [False, True])
def test_a_constant_may_stand_on_the_smaller_side(divides):
    def function(c):
        a, b = c.real("a", at_least=0), c.real("b", at_least=0)
        K = c.constant(3 if divides else Fraction(1, 3))
        c.show(v.maximum(a, b) >= ((a + b) / K if divides else K * (a + b)))

    bound = checked(function).bound
    assert (bound.upper, bound.lower, bound.meet) == (*["2" if divides else "1/2"] * 2, "yes")
    witness, beyond = bound.points[0].witness, "21/10" if divides else "2/5"
    assert not replay(stated(function).statement, {**witness, "ratio": beyond}).ok


def test_a_bound_for_each_agent_is_measured():
    def function(c):
        x, z = c.locations(), c.point("z")
        c.show(v.forall(lambda i: v.dist(x[i], z) <= c.constant(1) * v.social_cost(x, z)))

    assert checked(function).bound.meet == "yes"


def test_a_constant_that_gives_no_ratio_does_not_stop_a_check():
    def function(c):
        x = c.locations()
        c.show(v.exists(lambda i: abs(x[i]) <= c.constant(1) * abs(x[i])))

    result = checked(function)
    assert result.verdict != "refuted" and result.bound is None


def test_an_open_constant_is_the_only_one_of_its_claim():
    def function(c):
        a = c.real("a")
        c.show(a <= c.constant(2) * a + c.constant())

    with pytest.raises(LanguageError, match="leaves its constant open"):
        _ = stated(function).statement


@pytest.mark.long
def test_the_commands_say_what_to_do_with_an_open_constant(tmp_path):
    (tmp_path / "draft.py").write_text(
        "from verify import claim\n@claim('square')\ndef square(c):\n"
        "    a = c.real('a')\n    c.show(a <= c.constant() * (1 + a * a))\n"
    )
    run = macverify("bounds", "draft.py", "--json", cwd=tmp_path)
    assert (run.returncode, json.loads(run.stdout)["bounds"][0]["upper"]) == (0, "1/2")
    run = macverify("check", "draft.py", cwd=tmp_path)
    assert run.returncode == 1 and "it is proved with 1/2" in run.stderr
    run = macverify("falsify", "draft.py", "--out", "found", cwd=tmp_path)
    assert run.returncode == 2 and "--constant" in run.stderr
    assert (
        macverify("falsify", "draft.py", "--constant", "2/5", "--out", "found", cwd=tmp_path).returncode == 0
    )
    assert macverify("replay", next((tmp_path / "found").iterdir()), cwd=tmp_path).returncode == 0


def samples(function, values):
    return [Sample({"p": p}, function(p), None) for p in map(Fraction, values.split())]


def test_formulas_are_guessed_from_exact_samples():
    values = "1/5 1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5"
    (larger, *_) = formulas(samples(lambda p: max(p / (1 - p), (1 - p) / p), values), None)
    assert sympy.sympify(larger) == sympy.sympify("Max(p/(1 - p), (1 - p)/p)")
    assert same(formulas(samples(square_root, "1 2 3"), None)[0], "sqrt(p)")
    assert formulas(samples(lambda p: Fraction(p.numerator**3, 7), values), None) == []
    assert plain_numbers(Fraction(72, 17), 1)[0] == "2 + sqrt(5)"
    assert plain_numbers(Fraction(160, 319), -1)[-1] == "1/2"


def markov(factor):
    def function(c):
        x, p = c.locations(), c.real("p", above=0, at_most=1)
        c.assume(v.forall(lambda i: (0 <= x[i]) & (x[i] <= 1)), v.count(lambda i: x[i] > 0) <= p * c.n)
        c.show(v.total(lambda i: x[i]) <= c.constant(factor(p)) * c.n)

    return stated(function).statement


def test_a_family_in_the_parameter_covers_its_range_and_its_end():
    found = throughout(markov(lambda p: p))
    assert found.rational
    assert [family.get("between") or family["at"] for family in found.families] == [["0", "1"], {"p": "1"}]


def test_no_family_covers_a_constant_that_is_loose_between_the_samples():
    assert not throughout(markov(lambda p: v.maximum(p, Fraction(1, 100)))).families


def test_a_comparison_that_changes_within_the_range_is_refused():
    p, t = Range(0, 1).unknowns("p")
    assert p * t > 1000 and p < 1 and p != 2 and (p / t).vanishes() and not (p + 1 / t).vanishes()
    for doubtful in (
        lambda: p < Fraction(1, 2),
        lambda: 3 * p == 1,
        lambda: 1 / (2 * p * p - 1),
        lambda: math.ceil(p),
    ):
        with pytest.raises(Undecided):
            doubtful()


def test_a_narrow_range_is_sampled_three_times():
    def function(c):
        a = c.real("a", above=Fraction(4, 5), below=1)
        c.show(a <= c.constant(a))

    assert len({pins["a"] for pins in sweep(stated(function).statement)}) == 3


def test_a_family_may_have_irrational_coefficients():
    root = square_root(2)
    ratio = ((1 + root) * T + 1) / (root * T - 3)
    assert ratio.limit() == 1 + root / 2
    assert 1 + root / 2 < ratio < Fraction(171, 100)
    assert parse(str(ratio), {"t": T, **ROOTS}) == ratio
    assert ratio.at(5) == (6 + 5 * root) / (5 * root - 3)
