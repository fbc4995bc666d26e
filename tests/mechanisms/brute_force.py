"""The definitions, read literally for a list of single agents, and small instances to try them on."""

from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

from hypothesis import strategies as st


def on_line(a, b):
    return abs(a - b)


def in_matrix(matrix):
    return lambda a, b: matrix[a][b]


def agents_of(points, weights):
    return [point for point, weight in zip(points, weights, strict=True) for _ in range(weight)]


def cost(agents, centres, d=on_line):
    return sum(min(d(x, centre) for centre in centres) for x in agents)


def is_balanced(agents, centres, beta, d=on_line):
    choices = [[i for i, c in enumerate(centres) if all(d(x, c) <= d(x, e) for e in centres)] for x in agents]
    least = beta * len(agents)
    return any(all(chosen.count(i) >= least for i in range(len(centres))) for chosen in product(*choices))


def optima(agents, places, k, beta=0, d=on_line):
    """The least cost of a balanced placement on `places`, and all that have it; (None, []) if none is."""
    by_cost = {}
    for centres in combinations_with_replacement(places, k):
        by_cost.setdefault(cost(agents, centres, d), []).append(centres)
    for value in sorted(by_cost):
        if balanced := [centres for centres in by_cost[value] if is_balanced(agents, centres, beta, d)]:
            return value, balanced
    return None, []


def corners(placements):
    """The placements on a grid that are not halfway between two others."""
    doubled_midpoints = {tuple(map(sum, zip(p, q, strict=True))) for p, q in combinations(placements, 2)}
    return [p for p in placements if tuple(2 * x for x in p) not in doubled_midpoints]


def shares(up_to=1):
    return st.integers(0, int(24 * up_to)).map(lambda twenty_fourths: Fraction(twenty_fourths, 24))


def instances(places, most_agents=8):
    """Pairs (points, weights), unsorted, with repeated points and weights of zero."""
    sites = st.lists(st.tuples(places, st.sampled_from([1, 1, 1, 2, 3, 0])), min_size=1, max_size=most_agents)
    return sites.filter(lambda drawn: 1 <= sum(weight for _, weight in drawn) <= most_agents).map(
        lambda drawn: ([point for point, _ in drawn], [weight for _, weight in drawn])
    )


@st.composite
def metric_instances(draw):
    """Triples (matrix, points, weights). Short edges make many ties."""
    size = draw(st.integers(1, 5))
    d = [[0] * size for _ in range(size)]
    for i, j in combinations(range(size), 2):
        d[i][j] = d[j][i] = draw(st.integers(1, 4))
    for via, i, j in product(range(size), repeat=3):
        d[i][j] = min(d[i][j], d[i][via] + d[via][j])
    return d, *draw(instances(st.integers(0, size - 1), most_agents=6))
