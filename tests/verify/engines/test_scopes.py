"""A scope holds an instance of the hypotheses and no counterexample, and names the sizes that were tried."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import verify as v
from lemmas.definitions import cost, one_median
from tests.support import checked, stated
from verify.checking.verdicts import verdict
from verify.engines.sampling.search import Searched, search
from verify.engines.smt.small import Scope, small
from verify.engines.smt.survey import survey
from verify.exact.instance import Instance
from verify.exact.outcome import Outcome
from verify.exact.replay import replay
from verify.report.diagnosis import diagnosis

QUANTITIES = [
    lambda c, x, a, F: c.n,
    lambda c, x, a, F: c.k,
    lambda c, x, a, F: v.count(lambda i: x[i] == x[a]),
    lambda c, x, a, F: v.count(lambda i: x[i] > x[a]),
    lambda c, x, a, F: v.count(lambda i: x[i] <= v.least(lambda j: F[j], over=v.CENTRES)),
    lambda c, x, a, F: v.count(lambda j: F[j] == x[a], over=v.CENTRES),
]
quantities = st.sampled_from(QUANTITIES)


def small_instances(k):
    """Crowds on up to three places. The named agent stands at the first."""
    for others, F in product(product((0, 1, 2, 4, 5), repeat=3), product((0, 1), repeat=k)):
        sites = [(0, 1), *((x, count) for x, count in zip((0, 1, -1), others, strict=True) if count)]
        x, counts = zip(*sites, strict=True)
        yield Instance(counts, {"x": x, "a": 0, "F": F}, {"k": k})


@settings(max_examples=30)
@given(quantities, quantities, quantities, *[st.integers(1, 7)] * 3, st.integers(1, 2))
def test_no_bounded_scope_holds_a_counterexample_that_brute_force_finds(f, g, h, p, q, least, k):
    def function(c):
        names = c, c.locations(), c.agent("a"), c.centres("F")
        c.assume(large=h(*names) >= least)
        c.show(p * f(*names) != q * g(*names) + c.n)

    statement = stated(function).statement
    scope = survey(statement, {"k": k})
    if scope.failure:
        assert replay(statement, scope.failure).ok
        return
    inside = [i for i in small_instances(k) if i.n <= scope.agents or len(set(i.values["x"])) <= scope.sites]
    assert not any(Outcome(statement, instance).refutes for instance in inside)
    if verdict(statement, None, [], True, False, Searched(), [scope])[0] == "bounded":
        assert replay(statement, scope.instance).ok


def test_a_named_agent_may_stand_in_a_crowd():
    def function(c):
        x, a = c.locations(), c.agent("a")
        c.show(11 * v.count(lambda i: x[i] == x[a]) != 8 * c.n)

    statement = stated(function).statement
    assert replay(statement, small(statement).failure).outcome.instance.n % 11 == 0


@pytest.mark.long
@pytest.mark.parametrize("least", [1, 3, 9])
def test_the_sizes_tried_are_those_that_the_hypotheses_allow(least):
    def function(c):
        x, F = c.locations(), c.centres("F")
        c.assume(many=c.k >= least)
        c.show(
            (c.k != least + 3) | (v.total(lambda i: x[i]) != 777 + v.total(lambda j: F[j], over=v.CENTRES))
        )

    assert checked(function).counterexamples[0].witness["parameters"] == {"k": str(least + 3)}


def test_a_scope_names_only_sizes_that_hold_an_instance():
    def function(c):
        x, F = c.locations(), c.centres("F")
        c.assume(apart=v.exists(lambda i, j: F[i] != F[j], over=v.CENTRES), few=c.k <= 3)
        c.show(v.total(lambda i: x[i] * 0) <= c.k)
        c.proof(lambda p: p.have(c.k <= 0))

    result = checked(function)
    assert (result.verdict, result.scope) == (
        "bounded",
        "line; n ≤ 4, or any n on up to 2 sites (k = 2 or k = 3)",
    )


def test_a_scope_without_an_instance_is_not_bounded():
    statement = stated(lambda c: c.show(c.n >= 1)).statement
    searched = Searched(met=3, least={"d = 1": [{"agents": [{"count": 1}]}]})
    found = verdict(statement, None, [], True, False, searched, [Scope(4, 2, "d = 2")])
    assert found[:2] == ("tested", "line; 3 instances (d = 1)")


def test_a_median_in_the_plane_is_decided_and_an_example_says_why_it_is_not():
    def function(c):
        x = c.locations()
        m, _ = one_median(c, x, "m")
        square = [[0, 0], [2, 0], [0, 2], [2, 2]]
        c.example("square", [1] * 4, x=square, m=[1, 1])
        c.example("corner", [1] * 4, x=square, m=[0, 0])
        c.example("irrational", [1] * 3, x=square[:3], m=[0, 0])
        c.show(v.exists(lambda i: cost(x, x[i]) <= cost(x, m)))

    searched = search(stated(function, v.Euclidean).statement)
    assert "square" in searched.failures
    assert searched.unusable["corner"] == "does not meet the hypotheses: 'm_optimal' fails"
    assert searched.unusable["irrational"].startswith(
        "cannot be evaluated at 'm_optimal': no geometric median"
    )


def test_the_diagnosis_names_an_example_that_says_nothing():
    def function(c):
        t = c.real("t")
        c.assume(large=1 / t >= 1)
        c.example("pole", [1], t=0)
        c.show(t <= 0)

    assert any("example “pole” cannot be evaluated" in line for line in diagnosis(checked(function)))


@pytest.mark.long
@pytest.mark.parametrize(
    "point",
    [
        lambda a, b: a * a == 3,
        lambda a, b: a**3 == 5,
        lambda a, b: (a * a == 2) & (b**3 == 3) & (a + b > 0),
        lambda a, b: (a * a + b * b == 1) & (b == a**3),
        lambda a, b: (a**5 - a == 1) & (b * a == 1),
        lambda a, b: (a >= 0) & (v.sqrt(abs(a)) * a == 2),
    ],
)
def test_an_algebraic_point_refutes_a_claim_and_meets_a_hypothesis(point):
    def never(c):
        c.show(~point(c.real("a"), c.real("b")))

    def assumed(c):
        a, b = c.real("a"), c.real("b")
        c.assume(there=point(a, b))
        c.show(a < 3)

    assert replay(stated(never).statement, checked(never).counterexamples[0].witness).ok
    assert checked(assumed).verdict == "proved"


def test_shared_terms_cost_what_their_graph_does():
    def function(c):
        x = c.locations()

        def doubled(t):
            for _ in range(30):
                t = t + t
            return t

        holds = v.total(lambda i: doubled(abs(x[i]))) * doubled(v.count(lambda i: x[i] > 0)) <= 2**60
        for _ in range(30):
            holds = holds & holds
        c.show(holds)

    statement = stated(function).statement
    assert search(statement).failures
    assert small(statement).failure


def test_a_crowd_is_found_where_equations_tie_the_counts_to_the_values():
    def kelly(c):
        value, share, price = c.locations("v"), c.locations("share"), c.real("price", above=0)
        c.assume(v.forall(lambda i: (share[i] > 0) & (value[i] * (1 - share[i]) == price)))
        c.assume(v.total(lambda i: share[i]) == 1)
        c.show(100 * v.greatest(lambda i: value[i]) <= 132 * v.total(lambda i: value[i] * share[i]))

    statement = stated(kelly).statement
    assert replay(statement, small(statement, agents=1).failure).ok


def test_a_ratio_of_long_sums_of_roots_is_evaluated():
    def ratio(c):
        x, a, b = c.locations("x"), c.point("a"), c.point("b")
        c.show(v.social_cost(x, a) / v.social_cost(x, b) <= 1)

    statement, points = stated(ratio, space=v.Euclidean).statement, tuple((k, 1) for k in range(1, 9))
    outcomes = [
        Outcome(statement, Instance((1,) * 8, {"x": points, "a": a, "b": b}, {"d": 2}))
        for a, b in (((0, 0), (3, -1)), ((3, -1), (0, 0)))
    ]
    assert [(o.applies, o.refutes) for o in outcomes] == [(True, True), (True, False)]
