"""The exact searches against the definitions read literally, and against published optima."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

from mechanisms.errors import Infeasible, InputError
from mechanisms.search import chain, finite, milp, program
from tests.mechanisms import brute_force as brute

DATA = Path(__file__).parents[3] / "shared" / "data"
fewer = settings(max_examples=settings().max_examples // 2)


def assert_optimal(found, agents, places, k, quota, d=brute.on_line):
    beta = Fraction(quota, len(agents))
    assert len(found) == k and list(found) == sorted(found)
    assert brute.is_balanced(agents, found, beta, d)
    assert brute.cost(agents, found, d) == brute.optima(agents, places, k, beta, d)[0]


def line_metric(places):
    return [[abs(a - b) for b in places] for a in places]


@given(
    brute.metric_instances(), st.integers(1, 4), st.integers(0, 3), st.sampled_from([1, Fraction(1, 3), 0.25])
)
def test_finite_metrics(instance, k, spare, unit):
    matrix, points, weights = instance
    agents = brute.agents_of(points, weights)
    quota = max(len(agents) // k - spare, 0)
    found = milp.finite_medians([[unit * d for d in row] for row in matrix], points, weights, k, quota)
    assert_optimal(found, agents, range(len(matrix)), k, quota, brute.in_matrix(matrix))


@fewer
@given(st.sets(st.integers(0, 30), min_size=3, max_size=4), st.integers(1, 3), st.booleans())
def test_finite_metrics_with_a_far_outlier(near, k, balanced):
    matrix = line_metric([*near, 10**200])
    agents = list(range(len(matrix)))
    quota = len(agents) // k if balanced else 0
    found = milp.finite_medians(matrix, agents, None, k, quota)
    assert_optimal(found, agents, agents, k, quota, brute.in_matrix(matrix))


def test_costs_that_floats_cannot_tell_apart_are_refused(monkeypatch):
    monkeypatch.setattr(finite, "MAX_ROUNDS", 3)
    matrix = line_metric([*range(6), 10**60])
    with pytest.raises(InputError, match="too nearly the same"):
        milp.finite_medians(matrix, range(7), None, 2, 3)


@fewer
@given(brute.instances(st.integers(0, 6), most_agents=7), st.integers(1, 4), st.sampled_from([0, 0, 1]))
def test_line_with_centres_off_the_points(instance, k, spare):
    agents = brute.agents_of(*instance)
    quota = max(len(agents) // k - spare, 0)
    doubled = [2 * x for x in agents]
    grid = range(-6, 19) if k < 4 else range(-6, 19, 2)
    found = milp.balanced_line(*instance, k, quota)
    assert_optimal([2 * centre for centre in found], doubled, grid, k, quota)


@fewer
@given(st.lists(st.tuples(st.integers(0, 40), st.integers(1, 4)), min_size=5, max_size=9), st.integers(2, 5))
def test_the_program_and_the_exact_search_agree(sites, k):
    points, weights = zip(*sites, strict=True)
    agents = brute.agents_of(points, weights)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mechanisms.search.line.MAX_RANGE", 0)
        searched = milp.balanced_line(points, weights, k, len(agents) // k)
    with pytest.MonkeyPatch.context() as patch:
        if len(set(points)) > 1:
            patch.delattr(chain.Chain, "search")
        solved = milp.balanced_line(points, weights, k, len(agents) // k)
    assert brute.cost(agents, solved) == brute.cost(agents, searched)


@pytest.mark.parametrize("far", [10**18, 10**200])
def test_line_with_a_far_outlier(far):
    near = [0, 1, 2, 3, 10, 11, 12, 20]
    found = milp.balanced_line([*near, far], None, 3, 3)
    assert brute.is_balanced([*near, far], found, Fraction(1, 3))
    # No balanced centre reaches 40, so an outlier there pulls just as hard.
    least, _ = brute.optima([*near, 40], range(-10, 41), 3, Fraction(1, 3))
    assert brute.cost([*near, far], found) == least + far - 40


def test_floats_give_floats():
    found = milp.balanced_line([0.1, 0.1, 0.7, 0.7, 1e18, 1e18], None, 3, 2)
    assert found == (0.1, 0.7, 1e18) and all(type(centre) is float for centre in found)


def test_limits(monkeypatch):
    with pytest.raises(Infeasible):
        milp.balanced_line([0, 1, 2], None, 2, 2)
    with pytest.raises(InputError, match="at most 60 distinct points"):
        milp.balanced_line(range(61), None, 3, 2)
    with pytest.raises(InputError, match="at most 60 points"):
        milp.finite_medians(line_metric(range(61)), range(61), None, 3, 2)
    monkeypatch.setattr(chain, "MAX_STEPS", 2)
    with pytest.raises(InputError, match="exact steps"):
        milp.balanced_line([0, 1, 2, 3, 5, 10**18], None, 3, 2)
    monkeypatch.setattr(program, "MAX_SECONDS", 0)
    with pytest.raises(InputError, match="proved no optimum"):
        milp.finite_medians(line_metric(range(20)), range(20), None, 3, 2)


@pytest.mark.parametrize(("name", "published"), [("pmed1.txt", 5819), ("pmed4.txt", 3034)])
def test_published_optima(name, published):
    if not (DATA / name).exists():
        pytest.skip(f"OR-Library's {name} is absent")

    (n, _, k), *edges = (
        list(map(int, row.split())) for row in (DATA / name).read_text().strip().splitlines()
    )
    lengths = [[0] * n for _ in range(n)]
    for i, j, length in edges:  # of a repeated edge, the last length counts
        lengths[i - 1][j - 1] = lengths[j - 1][i - 1] = length
    matrix = shortest_path(np.array(lengths)).astype(int).tolist()
    found = milp.finite_medians(matrix, range(n), None, k, 0)
    assert len(found) == k
    assert brute.cost(range(n), found, brute.in_matrix(matrix)) == published
