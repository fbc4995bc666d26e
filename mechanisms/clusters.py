"""Questions about the clusters that given centres induce."""

from collections.abc import Iterable

from mechanisms.errors import InputError
from mechanisms.exact.balance import meets_quota
from mechanisms.exact.field import Number
from mechanisms.exact.sites import read_sites
from mechanisms.metric import FiniteMetric, Point, read_facilities


def is_balanced(
    points: Iterable[Point],
    facilities: Iterable[Point],
    beta: Number,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> bool:
    """Whether some partition induced by `facilities` has at least beta*n agents in each part (Definition 9).

    An agent goes whole to any one of its nearest centres, so those at one point may part ways, and centres
    that coincide share their agents. A `beta` of 0 or less asks for nothing.
    """
    sites = read_sites(points, weights, metric, allow_empty=True)
    return meets_quota(sites, read_facilities(facilities, sites.space), sites.quota(beta))


def bigger_centre(
    points: Iterable[Point],
    facilities: Iterable[Point],
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Point:
    """The centre of the pair (h_L, h_R) that serves more agents (Algorithm 5, lines 2 to 4).

    The pair is taken in the order given. Its first centre gets the agents who are equally near to both, and
    wins when the clusters are equally big.
    """
    sites = read_sites(points, weights, metric)
    pair = read_facilities(facilities, sites.space)
    if len(pair) != 2:
        raise InputError(f"facilities: there are {len(pair)}; give exactly two")
    left, right = pair
    distance = sites.space.distance
    served_by_left = sum(
        weight
        for point, weight in zip(sites.points, sites.weights, strict=True)
        if distance(point, left) <= distance(point, right)
    )
    return left if 2 * served_by_left >= sites.n else right
