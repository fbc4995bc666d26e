from fractions import Fraction
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from mechanisms import FiniteMetric, bigger_centre, is_balanced
from tests.mechanisms import brute_force as brute

PLACES = st.integers(0, 6)


@given(brute.instances(PLACES, most_agents=7), st.lists(PLACES, min_size=1, max_size=4))
def test_balance_on_the_line_matches_definition_9(instance, centres):
    points, weights = instance
    agents = brute.agents_of(*instance)
    for half_agents in range(-1, 2 * len(agents) // len(centres) + 2):
        beta = Fraction(half_agents, 2 * len(agents))
        assert is_balanced(points, centres, beta, weights=weights) == brute.is_balanced(agents, centres, beta)


@given(brute.metric_instances(), st.data())
def test_balance_in_a_metric_matches_definition_9(instance, data):
    matrix, points, weights = instance
    centres = data.draw(st.lists(st.integers(0, len(matrix) - 1), min_size=1, max_size=4))
    agents = brute.agents_of(points, weights)
    for quota in range(len(agents) // len(centres) + 2):
        beta = Fraction(quota, len(agents))
        expected = brute.is_balanced(agents, centres, beta, brute.in_matrix(matrix))
        assert is_balanced(points, centres, beta, weights=weights, metric=FiniteMetric(matrix)) == expected


@given(
    st.lists(st.tuples(st.sets(st.integers(0, 4), min_size=1, max_size=3), st.integers(1, 10**9)), min_size=1)
)
def test_balance_ends_exactly_where_halls_condition_does(sites):
    """Points 0 to 4 are the centres; each further point is at distance 1 from those that its site names."""
    nearest = [set()] * 5 + [near for near, _ in sites]
    size, weights = len(nearest), [weight for _, weight in sites]
    d = lambda i, j: 0 if i == j else 1 if i in nearest[j] or j in nearest[i] else 2
    metric = FiniteMetric([[d(i, j) for j in range(size)] for i in range(size)])
    groups = [set(group) for count in range(1, 6) for group in combinations(range(5), count)]
    best = min(sum(weight for near, weight in sites if near & group) // len(group) for group in groups)
    for quota in best, best + 1:
        beta = Fraction(quota, sum(weights))
        assert is_balanced(range(5, size), range(5), beta, weights=weights, metric=metric) == (quota == best)


def test_agents_are_whole():
    assert is_balanced([0], [0, 0], Fraction(1, 2), weights=[4])
    assert not is_balanced([0], [0, 0], Fraction(1, 2), weights=[5])


def test_agents_make_way_along_a_chain_of_ties():
    centres, beta = range(0, 80, 2), Fraction(1, 40)
    assert is_balanced([0, *range(1, 79, 2)], centres, beta)
    assert not is_balanced([0, 0, *range(1, 77, 2)], centres, beta)


@given(brute.instances(PLACES), PLACES, PLACES)
def test_bigger_centre_follows_algorithm_5(instance, h_L, h_R):
    points, weights = instance
    agents = brute.agents_of(*instance)
    L = [x for x in agents if abs(x - h_L) <= abs(x - h_R)]
    R = [x for x in agents if x not in L]
    assert bigger_centre(points, (h_L, h_R), weights=weights) == (h_L if len(L) >= len(R) else h_R)


def test_bigger_centre_uses_the_metric():
    metric = FiniteMetric([[0, 2, 1], [2, 0, 2], [1, 2, 0]])
    assert bigger_centre([2], (1, 0), metric=metric) == 0
