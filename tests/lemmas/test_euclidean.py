import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechanisms
from lemmas import euclidean
from lemmas.mac.theorem_06.statement import best_choice
from verify import AGENTS, COORDINATES, REAL, Instance, Term, family_of, forall
from verify.core.terms import VECTOR, var
from verify.exact.evaluator import Evaluator

X, M, H = Term(var("x", family_of(AGENTS, VECTOR))), Term(var("m", VECTOR)), Term(var("h", VECTOR))
POINTS = st.tuples(st.integers(-2, 2), st.integers(-2, 2))
SITES = st.lists(st.tuples(st.integers(1, 3), POINTS), min_size=1, max_size=4).map(
    lambda s: tuple(zip(*s, strict=True))
)
GRID = list(product(range(-2, 3), repeat=2))
quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)


def value(term, counts, **values):
    return Evaluator(Instance(counts, values, {"d": 2}))(term.node)


@quick
@given(SITES)
def test_the_subgradient_condition_picks_the_points_of_least_cost(sites):
    counts, x = sites
    paid = lambda m: sum(w * math.dist(point, m) for w, point in zip(counts, x, strict=True))
    optimum = paid(
        mechanisms.geometric_median([tuple(map(float, p)) for p in x], weights=counts).facilities[0]
    )
    for m in GRID:
        assert value(euclidean.is_geometric_median(X, M), counts, x=x, m=m) == (paid(m) < optimum + 1e-9)


def test_a_median_away_from_every_agent_is_offered_only_if_it_is_rational():
    square, triangle = ((0, 0), (2, 0), (0, 2), (2, 2)), ((0, 0), (2, 0), (1, 2))
    assert euclidean.geometric_medians(Instance((1,) * 4, {}), square) == [((1, 1),)]
    assert euclidean.geometric_medians(Instance((1,) * 3, {}), triangle) == []


@quick
@given(SITES)
def test_only_the_mechanisms_coordinate_median_meets_the_specification(sites):
    counts, x = sites
    spec = forall(lambda j: euclidean.is_lower_median(X, M, j), over=COORDINATES)
    expected = mechanisms.coordinate_median(x, weights=counts).facilities
    assert [m for m in GRID if value(spec, counts, x=x, m=m)] == list(expected)
    assert euclidean.coordinate_medians(Instance(counts, {}), x) == [expected]


@quick
@given(SITES, POINTS)
def test_the_box_is_the_mechanisms(sites, advice):
    counts, x = sites
    (expected,) = mechanisms.bounding_box(x, advice, weights=counts).facilities
    assert value(euclidean.bounding_box(X, M), counts, x=x, m=advice) == expected
    assert value(euclidean.in_box(X, M), counts, x=x, m=advice) == (advice == expected)


@pytest.mark.parametrize(("delta", "expected"), [(Fraction(1, 12), (5, 5)), (Fraction(1, 11), (0, 0))])
def test_algorithm_1_switches_where_the_mechanism_does(delta, expected):
    chosen = best_choice(Term(var("delta", REAL)), H, M)
    assert value(chosen, (1,), delta=delta, h=(5, 5), m=(0, 0)) == expected
    assert mechanisms.best_choice([(0, 0)], [(5, 5)], delta).facilities == (expected,)
