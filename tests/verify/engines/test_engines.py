"""Each engine finds what is false, and nothing against what is true."""

from dataclasses import replace
from fractions import Fraction

import pytest

import verify as v
from lemmas import oracles
from lemmas.definitions import cost, one_median
from lemmas.mac.settings.model import predictions
from tests.support import checked, stated
from verify.engines import algebra
from verify.engines.sampling.search import search
from verify.engines.smt.small import settle_size, small, tight_parameters
from verify.engines.smt.solver import THOROUGH
from verify.errors import SoundnessError
from verify.exact.bound_ratio import written_limit
from verify.exact.outcome import Outcome
from verify.exact.rational_functions import T
from verify.exact.replay import replay


def mean_is_optimal(c):
    x, rival = c.locations(), c.point("z")
    c.show(cost(x, v.total(lambda i: x[i]) / c.n) <= cost(x, rival))


def median_moves_at_most(factor):
    def function(c):
        x, y, _ = predictions(c)
        (m, _), (h, _) = one_median(c, x, "m"), one_median(c, y, "h")
        c.show(v.dist(m, h) * c.n <= factor * cost(x, m))

    return function


def median_is_between_two_agents(c):
    x = c.locations()
    m, _ = one_median(c, x, "m")
    c.show(v.least(lambda i: x[i]) <= m)


def test_search_keeps_the_smallest_and_the_worst_failure():
    statement = stated(mean_is_optimal).statement
    failures = search(statement).failures
    smallest, worst = (replay(statement, failures[kind]).outcome for kind in ("smallest", "worst"))
    assert (smallest.instance.n, len(smallest.instance.counts)) == (3, 2)
    assert worst.tension() > smallest.tension() > 0


@pytest.mark.parametrize("space", [v.Line, v.AnyMetric])
def test_z3_finds_a_counterexample_that_the_mechanisms_accept(space):
    statement = stated(median_moves_at_most(1), space).statement
    assert replay(statement, small(statement).failure).ok


def test_z3_learns_rivals_from_the_mechanism():
    # With no rival the model may put m anywhere; the median rules those models out.
    scope = small(stated(median_is_between_two_agents).statement)
    assert (scope.failure, scope.agents) == (None, 4)


def test_search_finds_nothing_against_a_true_claim():
    searched = search(stated(median_is_between_two_agents).statement)
    assert searched.met > 50
    assert not searched.failures


def test_sympy_tells_an_identity_from_a_near_miss():
    def function(c):
        x, t = c.locations(), c.real("t", above=0)
        shifted = v.total(lambda i: x[i] - t)
        c.show(
            right=shifted / t == v.total(lambda i: x[i]) / t - c.n,
            wrong=shifted == v.total(lambda i: x[i]) - t,
        )

    assert algebra.identities(stated(function).statement) == ["right"]


def test_sympy_takes_the_limits_of_families():
    assert [written_limit(f) for f in (3 * (T - 1) / (T + 1), T, -T, 1 / T, Fraction(1, 2))] == [
        "3",
        "oo",
        "-oo",
        "0",
        "1/2",
    ]


def test_only_a_family_refutes_an_order_of_growth():
    def bounded_by(bound):
        def function(c):
            x = c.locations()
            c.show(v.count(lambda i: x[i] > 0) <= bound(c))

        return function

    assert "family" in checked(bounded_by(lambda c: c.big_o("C"))).counterexamples[0].witness
    assert checked(bounded_by(lambda c: c.big_o("C") * c.n / 1000)).verdict == "unknown"
    assert checked(bounded_by(lambda c: c.big_o("C", Fraction(1, 2)) * c.n)).verdict == "unknown"


def test_proved_and_refuted_together_is_loud(monkeypatch):
    def broken(c):
        x, m, z = c.locations(), c.point("m"), c.point("z")
        spec = v.decided_by(v.forall(lambda r: cost(x, m) <= cost(x, r), over=v.REAL), lambda *_: True, x)
        c.assume(optimal=spec)
        c.show(cost(x, m) <= cost(x, z))
        c.proof(lambda p: p.use(spec, z))

    monkeypatch.setattr("verify.checking.oracles._doubted", lambda _: [])  # as for a bundled claim
    with pytest.raises(SoundnessError, match="both proved and refuted"):
        checked(broken)


def test_a_broken_mechanism_does_not_refute_a_true_claim(monkeypatch):
    def broken(c):
        x, m, z = c.locations(), c.point("m"), c.point("z")
        c.assume(
            optimal=v.with_rivals(v.forall(lambda r: cost(x, m) <= cost(x, r), over=v.REAL), lambda *_: [], x)
        )
        c.show(cost(x, m) <= cost(x, z))

    with pytest.raises(v.UsageError, match="disagrees with its formula"):
        checked(broken)
    monkeypatch.setattr("verify.checking.oracles._doubted", lambda _: [])
    result = checked(broken)
    assert result.verdict != "refuted"
    assert "broken" in result.cross_checks["replay"]


def test_a_float_from_a_mechanism_is_refused():
    def halving(c):
        x, m = c.locations(), c.point("m")
        c.found_by([m], lambda instance, x: [(x[0] / 2,)], x)
        c.show(m <= m)

    with pytest.raises(v.UsageError, match="Keep it exact"):
        checked(halving)


def test_a_proof_without_an_instance_is_not_proved():
    def needle(c):
        t = c.real("t")
        c.assume(irrational=t * t == 2, undecided=v.forall(lambda r: r * r + t >= 0, over=v.REAL))
        c.show(t != 0)

    assert checked(needle).verdict == "unknown"


def test_a_hint_cannot_make_a_false_optimum_count():
    statement = stated(median_is_between_two_agents).statement
    far_left = replace(statement.sources[0], options=lambda *_: [(-100,)])
    assert statement.sources[0].options is oracles.optima
    searched = search(replace(statement, sources=(far_left,)))
    assert (searched.met, searched.failures) == (0, {})


@pytest.mark.parametrize(("factor", "holds"), [(18, True), (2, False)])
def test_z3_is_right_with_many_agents_in_a_metric(factor, holds):
    statement = stated(median_moves_at_most(factor), v.AnyMetric).statement
    result = settle_size(statement, 9, False, THOROUGH, tight_parameters(statement, THOROUGH))
    assert result is True if holds else Outcome(statement, result).refutes
