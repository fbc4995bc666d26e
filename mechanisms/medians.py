"""Medians, k-medians (Definition 4) and balanced k-medians (Definition 10)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral

from mechanisms.errors import Infeasible, InputError
from mechanisms.exact import finite, line
from mechanisms.exact.field import Number
from mechanisms.exact.sites import Sites, read_sites
from mechanisms.metric import Facilities, FiniteMetric, Point


@dataclass(frozen=True, slots=True)
class Solution:
    """Facilities in increasing order, and their social cost."""

    facilities: Facilities
    cost: Number


def median_interval(
    points: Iterable[Point], *, weights: Iterable[Number] | None = None
) -> tuple[Point, Point]:
    """The least and the greatest 1-median on the line."""
    sites = read_sites(points, weights, None)
    ends = line.Runs(sites).medians(0, len(sites.points))
    return ends[0], ends[-1]


def k_medians(
    points: Iterable[Point],
    k: int,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Solution:
    """Exactly k facilities of least cost: the first of `k_medians_optima`, found without listing the rest.

    On the line, ties go to the left, and facilities that nobody needs stand at the leftmost agent.
    """
    return balanced_k_medians(points, k, 0, weights=weights, metric=metric)


def k_medians_optima(
    points: Iterable[Point],
    k: int,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> list[Facilities]:
    """Optimal placements in lexicographic order. Ties can make their number exponential in k.

    In a finite metric these are all the optima. On the line they are all those with every facility at an
    agent, which include every extreme point of the optimal set. That set is unbounded only when k exceeds the
    number of distinct points: the spare facilities could then stand anywhere, and are listed at agents only.
    """
    return balanced_optima(points, k, 0, weights=weights, metric=metric)


def balanced_k_medians(
    points: Iterable[Point],
    k: int,
    beta: Number,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Solution:
    """The cheapest k facilities for which `is_balanced` holds: the first of `balanced_optima`.

    They may coincide, and need be neither data points nor medians of their clusters. On the line a positive
    `beta` needs k <= 2. Raises `Infeasible` when k*ceil(beta*n) > n.
    """
    sites = read_sites(points, weights, metric)
    facilities = next(_optima(sites, k, beta))
    return Solution(facilities, sites.cost(facilities))


def balanced_optima(
    points: Iterable[Point],
    k: int,
    beta: Number,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> list[Facilities]:
    """Optimal balanced placements in lexicographic order.

    In a finite metric these are all the optima. On the line the optimal set is a union of polygons, bounded
    if `beta` is positive, and the list holds all their corners. A `beta` of 0 or less asks for nothing, and
    gives `k_medians_optima`.
    """
    return line.in_order(_optima(read_sites(points, weights, metric), k, beta))


def _optima(sites: Sites, k: int, beta: Number) -> Iterator[Facilities]:
    if not isinstance(k, int | Integral) or k < 1:
        raise InputError(f"k: {k!r} is not a number of facilities; use an int from 1 up")
    k, quota = int(k), sites.quota(beta)
    if k * quota > sites.n:
        raise Infeasible(
            f"beta: {beta} asks for {quota} agents in each of {k} clusters, but there are {sites.n} in all; "
            "lower beta or k"
        )
    if isinstance(sites.space, FiniteMetric):
        return iter(finite.optima(sites, len(sites.space), k, quota))
    if k == 1 or quota <= 0:
        return line.k_medians(sites, k)
    if k == 2:
        return iter(line.balanced_two_medians(sites, quota))
    raise InputError(
        f"k: balanced medians on the line are limited to k <= 2, not {k}; lower k or pass a metric"
    )
