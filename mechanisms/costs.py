"""The social cost."""

from collections.abc import Iterable

from mechanisms.exact.field import Number
from mechanisms.exact.sites import read_sites
from mechanisms.metric import FiniteMetric, Point, read_facilities


def cost(
    points: Iterable[Point],
    facilities: Iterable[Point],
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Number:
    """The sum of the agents' distances to their nearest facility (Definition 4); 0 without agents."""
    sites = read_sites(points, weights, metric, allow_empty=True)
    return sites.cost(read_facilities(facilities, sites.space))
