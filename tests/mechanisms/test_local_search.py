"""The local search in R^d: its balance in exact arithmetic, and its cost where the optimum is known."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mechanisms.errors import Infeasible, InputError
from mechanisms.search.local import Search, balanced_local_search
from tests.mechanisms import brute_force as brute

CORNERS = np.array([[0.0, 0], [0, 50], [50, 0]])


def squared(p, q):
    return sum((Fraction(a) - Fraction(b)) ** 2 for a, b in zip(p, q, strict=True))


def blobs(*sizes):
    return np.repeat(CORNERS[: len(sizes)], sizes, axis=0) + np.random.default_rng(0).normal(
        size=(sum(sizes), 2)
    )


def table(x, centres):
    return np.linalg.norm(x[:, None] - centres, axis=2)


@settings(max_examples=settings().max_examples // 2)
@given(
    brute.instances(st.tuples(st.integers(0, 3), st.integers(0, 3)), most_agents=7),
    st.integers(2, 3),
    st.sampled_from([1, 0.1, 1e-200, 1e200]),
)
def test_the_induced_partition_is_balanced(instance, k, scale):
    points, weights = map(np.array, instance)
    x, w = points[weights > 0] * float(scale), weights[weights > 0].astype(float)
    agents = brute.agents_of(x.tolist(), map(int, w))
    quota = len(agents) // k
    centres = balanced_local_search(x, w, k, quota)
    assert centres.shape == (k, 2)
    assert brute.is_balanced(agents, centres.tolist(), Fraction(quota, len(agents)), squared)


@pytest.mark.parametrize("outliers", [[], [[1e200, 0]]])
def test_clear_clusters_are_found(outliers):
    x = np.array([*blobs(60, 60, 60), *outliers])
    assert table(CORNERS, balanced_local_search(x, None, 3, 40)).min(axis=1).max() < 1


def test_without_a_quota_an_outlier_gets_a_centre():
    centres = balanced_local_search(np.array([*blobs(60), [1e200, 0]]), None, 2, 0)
    assert np.abs(centres[0]).max() < 1 and centres[1].tolist() == [1e200, 0]


def test_a_binding_quota_still_beats_one_centre():
    x = blobs(90, 30)
    apart = table(x, balanced_local_search(x, None, 2, 60))
    assert np.bincount(apart.argmin(axis=1)).tolist() == [60, 60]
    assert apart.min(axis=1).sum() < table(x, balanced_local_search(x, None, 1, 0)).sum()


def test_a_cheaper_but_unbalanced_step_is_rejected():
    x = blobs(90, 30)
    for quota, accepted in (30, True), (31, False):
        search = Search(x, np.ones(120), 2, quota, np.random.default_rng(0))
        assert search.improves(search.place(CORNERS[:2]), search.place(CORNERS[[0, 0]])) == accepted


def test_the_seed_fixes_the_result():
    x = blobs(40)
    assert np.array_equal(*(balanced_local_search(x, None, 3, 10, seed=5) for _ in range(2)))


def test_limits():
    with pytest.raises(Infeasible):
        balanced_local_search(CORNERS, None, 2, 2)
    with pytest.raises(InputError, match="at most 100 facilities"):
        balanced_local_search(CORNERS, None, 101, 0)
