"""A property is about every advice, every lie in the domain and every profile, or it is refused."""

from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import pytest

import verify as v
from lemmas.definitions import two_medians
from lemmas.mac.algorithms import algorithm_1, algorithm_3, algorithm_6
from tests.support import checked, stated
from verify import Mechanism, UsageError, forall, leftmost, mean, median, rightmost, social_cost
from verify.checking.solvability import unsolved
from verify.engines.sampling.search import search
from verify.language.domain import scope_of


def is_refuted(claim):
    searched = search(claim.statement)
    assert searched.met
    return bool(searched.failures)


def trusting(x, advice=None):
    return median(x) if advice is None else advice


@pytest.mark.parametrize(
    "specification",
    [
        trusting,
        partial(trusting, advice=None),
        Mechanism(trusting),
        partial(Mechanism(lambda x, shift, advice=None: trusting(x, advice) + shift), shift=0),
        lambda x, *, advice_left=None: trusting(x, advice_left),
        lambda x, prediction=None, /: trusting(x, prediction),
        lambda x, predictions=None: median(x if predictions is None else predictions),
    ],
)
def test_advice_with_a_default_takes_every_value(specification):
    m = Mechanism(specification, name="m")
    assert is_refuted(m.robust(1)) and is_refuted(m.ratio(1)) and not is_refuted(m.consistent(1))


def tied(hypothesis):
    return lambda c, x: {"advice": (a := c.point("a"), c.assume(hypothesis(x, a)))[0]}


def near_the_optimum(c, x):
    best, advice = v.optimum(c, social_cost, x, name="best"), c.point("a")
    c.assume(abs(advice - best) <= c.real("error"))
    return {"advice": advice}


@pytest.mark.parametrize("kind", ["robust", "consistent"])
@pytest.mark.parametrize(
    "m",
    [
        Mechanism(trusting, given=lambda c, x: {"advice": median(x)}),
        Mechanism(trusting, given=lambda c, x: {"advice": None}),
        Mechanism(trusting, given=tied(lambda x, a: a == 0)),
        Mechanism(trusting, given=near_the_optimum),
        Mechanism(trusting, given=tied(lambda x, a: (leftmost(x) <= a) & (a <= rightmost(x)))),
        Mechanism(lambda x, predictions: median(predictions), given=lambda c, x: {"predictions": x}),
        Mechanism(lambda x, *advice: trusting(x, *advice)),
        Mechanism(lambda x, advice, advice_left=0: advice + advice_left),
        Mechanism(
            lambda x, advice, b: advice - b, given=lambda c, x: dict.fromkeys(("advice", "b"), c.point("a"))
        ),
    ],
)
def test_advice_that_cannot_vary_is_refused(m, kind):
    with pytest.raises(UsageError, match=r"must vary|Name each|for each facility"):
        getattr(m, kind)(1)


def test_advice_may_have_a_range_which_the_scope_names():
    m = Mechanism(trusting, given=lambda c, x: {"advice": c.real("a", at_least=0)})
    assert is_refuted(m.robust(1)) and scope_of(m.robust(1).statement) == "line; 0 ≤ a"


def test_advice_may_share_a_bound_with_the_locations():
    def below(c, x):
        top = c.real("top")
        c.assume(rightmost(x) <= top)
        return {"advice": c.real("a", at_most=top)}

    assert is_refuted(Mechanism(trusting, given=below).robust(1))


def test_a_bound_reads_an_input_at_its_default():
    made = Mechanism(lambda x, k=2: leftmost(x)).ratio(lambda k: k, v.max_cost)
    assert not made.statement.index_sets and not is_refuted(made)


def test_a_computed_input_follows_lies_and_exchanges():
    ends = Mechanism(lambda x, ends: mean(ends), given=lambda c, x: {"ends": (leftmost(x), rightmost(x))})
    assert is_refuted(ends.strategyproof()) and is_refuted(ends.group_strategyproof())
    assert is_refuted(Mechanism(lambda x, m: m, given=lambda c, x: {"m": x[c.agent("boss")]}).anonymous())
    gaps = Mechanism(
        lambda x, gaps: leftmost(x) - leftmost(gaps),
        n=2,
        given=lambda c, x: {"gaps": v.family(lambda i: x[i] - x[0])},
    )
    assert is_refuted(gaps.anonymous())  # it follows agent 0


@pytest.mark.parametrize("ends", [v.in_order, lambda x: {0: leftmost(x), -1: rightmost(x)}])
def test_an_input_that_holds_terms_follows_a_lie(ends):
    m = Mechanism(lambda x, s: (s[0] + s[-1]) / 2, given=lambda c, x: {"s": ends(x)})
    assert is_refuted(m.strategyproof())


@pytest.mark.parametrize("holder", [lambda x: SimpleNamespace(m=mean(x)), lambda x: lambda i: x[i]])
def test_an_input_that_cannot_follow_a_lie_is_refused(holder):
    with pytest.raises(UsageError, match="must follow the reports"):
        Mechanism(lambda x, s: median(x), given=lambda c, x: {"s": holder(x)}).strategyproof()


def test_an_input_may_be_a_function_that_holds_no_term():
    m = Mechanism(lambda x, rule: rule(x), given=lambda c, x: {"rule": median})
    assert not is_refuted(m.strategyproof())


@pytest.mark.parametrize(
    "given",
    [
        tied(lambda x, a: a == mean(x)),
        tied(lambda x, a: (a <= mean(x)) & (mean(x) <= a)),
        tied(lambda x, a: forall(lambda i: a <= x[i]) & v.exists(lambda i: a == x[i])),
        lambda c, x: {"advice": v.optimum(c, v.squared_cost, x)},
        lambda c, x: {"advice": c.real("a", at_least=leftmost(x), at_most=rightmost(x))},
    ],
)
def test_an_input_that_hypotheses_may_define_is_refused(given):
    with pytest.raises(UsageError, match="could follow the reports"):
        Mechanism(trusting, given=given).strategyproof()


@pytest.mark.parametrize(
    "below", [lambda x, top: forall(lambda i: x[i] <= top), lambda x, top: rightmost(x) <= top]
)
def test_a_domain_with_a_parameter_binds_the_lie(below):
    m = Mechanism(lambda x, advice: advice - abs(advice - rightmost(x)), given=tied(below))
    assert not is_refuted(m.strategyproof())
    assert is_refuted(Mechanism(m.specification).strategyproof())


def test_a_parameter_of_the_specification_stays_across_a_lie():
    m = Mechanism(lambda c, x: v.order_statistic(x, c.integer("r", at_least=1, at_most=c.n)))
    made = m.strategyproof()
    assert [p.name for p in made.statement.with_role("parameter")] == ["r"] and not is_refuted(made)


def test_a_number_that_depends_on_the_reports_is_chosen_anew():
    assert is_refuted(Mechanism(lambda c, x: c.real("y", at_least=mean(x), at_most=mean(x))).strategyproof())


def test_a_point_that_could_be_a_parameter_or_a_choice_is_refused():
    with pytest.raises(UsageError, match="declares p, which could stay the same"):
        Mechanism(lambda c, x: v.clamp(c.point("p"), leftmost(x), rightmost(x))).strategyproof()


def test_a_lambda_makes_one_choice_for_equal_inputs():
    m = Mechanism(lambda c, x, predictions: c.once(lambda c, y: v.optimum(c, social_cost, y), predictions))
    assert m.strategyproof().statement.chosen == {"opt"}


def choosing(demand, **options):
    def rule(c, x):
        y = c.point("y")
        c.assume(demand=demand(c, x, y))
        return y

    return Mechanism(rule, **options)


def share(c):
    return c.real("p", above=0, at_most=1)


def by_counts(x, y, p):
    below, reached = v.count(lambda i: x[i] < y), v.count(lambda i: x[i] <= y)
    return (below < p * v.size()) & (p * v.size() <= reached)


@pytest.mark.parametrize(
    "m",
    [
        choosing(lambda c, x, y: y == v.quantile(x, share(c))),
        choosing(lambda c, x, y: y == v.order_statistic(x, c.integer("p", at_least=1))),
        choosing(lambda c, x, y: by_counts(x, y, share(c))),
        choosing(lambda c, x, y: y == v.clamp(c.point("p"), leftmost(x), rightmost(x))),
        Mechanism(
            lambda c, x: c.once(lambda c, x, p: choosing(lambda c, x, y: by_counts(x, y, p))(x), x, share(c))
        ),
    ],
)
def test_a_parameter_that_only_a_demand_on_the_facility_reads_is_not_chosen_anew(m):
    with pytest.raises(UsageError, match="declares p, which could stay the same"):
        m.strategyproof()


def test_a_number_that_an_equation_gives_is_chosen_anew():
    def demand(c, x, y):
        m = c.real("m")
        return (m == mean(x)) & (y == 2 * m - leftmost(x))

    assert choosing(demand).strategyproof().statement.chosen == {"y", "m", "y'", "m'"}


def nearest_agent(c, x, advice):
    a = c.agent("a")
    c.assume(forall(lambda i: v.dist(x[a], advice) <= v.dist(x[i], advice)))
    return x[a]


def projection(c, x, advice):
    y = c.point("y")
    gap = v.maximum(0, leftmost(x) - advice, advice - rightmost(x))
    c.assume(leftmost(x) <= y, y <= rightmost(x), abs(y - advice) <= gap)
    return y


def unbiased(c, x):
    p = c.real("p", at_least=0, at_most=1)
    c.assume(p * leftmost(x) + (1 - p) * rightmost(x) == mean(x))
    return v.Lottery([(p, leftmost(x)), (1 - p, rightmost(x))])


def picky(c, x):
    best = v.optimum(c, social_cost, x)
    c.assume(best >= mean(x))
    return best


def assuming(c, x):
    c.assume(median(x) == mean(x))
    return median(x)


SOLVED = {
    "an equation": choosing(lambda c, x, y: v.total(lambda i: x[i] - y) == 0),
    "counts": choosing(
        lambda c, x, y: (2 * v.count(lambda i: x[i] < y) <= c.n) & (2 * v.count(lambda i: x[i] > y) <= c.n)
    ),
    "two cases": choosing(lambda c, x, y: (y >= leftmost(x)) & (y >= 0) & ((y == 0) | (y == leftmost(x)))),
    "an agent": choosing(lambda c, x, y: v.exists(lambda i: x[i] == y), space=v.AnyMetric),
    "no oracle": choosing(lambda c, x, y: forall(lambda z: v.max_cost(x, y) <= v.max_cost(x, z), v.REAL)),
    "an optimum": Mechanism(lambda c, x: v.optimum(c, v.max_cost, x, facilities=2)),
    "the nearest agent": Mechanism(nearest_agent, space=v.AnyMetric),
    "a projection": Mechanism(projection),
    "a slope that may be 0": Mechanism(unbiased),
    "a quartile": choosing(lambda c, x, y: by_counts(x, y, Fraction(1, 4))),
    "each coordinate": choosing(
        lambda c, x, y: (y[0] == leftmost(v.coordinate(x, 0))) & (y[1] == 1), space=v.Plane
    ),
    "algorithm 1": algorithm_1,
    "algorithm 3": algorithm_3,
    "algorithm 6": algorithm_6,
}
UNSOLVED = {
    "strictly inside": (choosing(lambda c, x, y: (leftmost(x) < y) & (y < rightmost(x))), "x = [0]"),
    "a second agent": (choosing(lambda c, x, y: v.count(lambda i: x[i] <= y) >= 2), "x = [0]"),
    "a root": (choosing(lambda c, x, y: y * y == leftmost(x)), "x = [-1]"),
    "among the optima": (Mechanism(picky), "x = [0, 0, 1]"),
    "no variable": (Mechanism(assuming), "x = [0, 1]"),
    "balanced": (Mechanism(lambda c, x: two_medians(c, x, "h", Fraction(1, 3))[:2]), "x = [0]"),
}


@pytest.mark.parametrize("name", SOLVED)
def test_a_solution_is_found(name):
    assert unsolved(SOLVED[name].unanimous().statement) == ""


@pytest.mark.long
@pytest.mark.parametrize("name", UNSOLVED)
def test_a_profile_with_no_solution_is_named(name):
    m, profile = UNSOLVED[name]
    assert f"no solution on the profile {profile}" in unsolved(m.unanimous().statement)


@pytest.mark.long
def test_a_claim_that_calls_a_specification_is_proved_only_where_that_is_solved():
    inside, _ = UNSOLVED["strictly inside"]

    def own(c, apart):
        x = c.locations()
        c.show(inside(x) < rightmost(x))
        c.assume(*[leftmost(x) < rightmost(x)] * apart)

    gap = checked(partial(own, apart=False))
    assert gap.verdict == "unknown" and "no solution on the profile x = [0]" in gap.reason
    assert checked(partial(own, apart=True)).verdict == "proved"


def test_the_scope_names_what_a_mechanism_restricts():
    three, many = Mechanism(leftmost, n=3), Mechanism(lambda c, x: (c.assume(c.n >= 2), leftmost(x))[1])

    def calling(m, **n):
        return stated(lambda c: c.show(m(x := c.locations(**n)) <= rightmost(x)))

    assert checked(calling(three)).scope == checked(three.unanimous()).scope == "line; n = 3"
    assert scope_of(calling(Mechanism(lambda x: three(x))).statement) == "line; n = 3"
    assert scope_of(calling(three, n=3).statement) == "line"
    assert scope_of(calling(many).statement) == "line; 2 ≤ n"
    assert "⌈(b − 1)·δ·n⌉ ≤ n" in scope_of(algorithm_6.strategyproof().statement)


def test_a_specification_with_no_solution_refutes_no_possibility():
    never = choosing(lambda c, x, y: y < y)
    result = checked(lambda c: c.show_possible(never(c.locations()) >= 0))
    assert result.verdict == "unknown" and "no solution" in result.reason
