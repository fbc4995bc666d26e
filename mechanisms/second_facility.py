"""Placing a second facility when the first is given."""

from collections.abc import Iterable

from mechanisms.exact.field import Number, divide
from mechanisms.exact.sites import read_sites
from mechanisms.lottery import Lottery
from mechanisms.metric import FiniteMetric, Point


def proportional(
    reports: Iterable[Point],
    first: Point,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Lottery:
    """Algorithm 4: pick an agent with probability proportional to its distance from `first`.

    An outcome is the pair (first, pick), with one for each reported point other than `first`, in increasing
    order of the pick. When every agent is at `first` the algorithm would divide by zero; the second facility
    then stands there too, which costs nobody anything.
    """
    sites = read_sites(reports, weights, metric, name="reports")
    first = sites.space.point(first, "first")
    pulls = [
        (point, weight * sites.space.distance(point, first))
        for point, weight in zip(sites.points, sites.weights, strict=True)
        if point != first
    ] or [(first, 1)]
    total = sum(pull for _, pull in pulls)
    return Lottery(
        outcomes=tuple((first, point) for point, _ in pulls),
        probabilities=tuple(divide(pull, total) for _, pull in pulls),
        metric=metric,
    )
