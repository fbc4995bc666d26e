"""Medians, k-medians (Definition 4) and balanced k-medians (Definition 10)."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import comb
from typing import Any

from mechanisms.agents import Agents, read_agents
from mechanisms.centres import coordinate_centre, geometric_centre
from mechanisms.errors import InputError
from mechanisms.exact import finite, line
from mechanisms.exact.balance import meets_quota
from mechanisms.exact.field import Number
from mechanisms.exact.sites import Sites
from mechanisms.metric import Facilities, FiniteMetric, Point
from mechanisms.parameters import feasible_quota, read_k, read_seed
from mechanisms.solution import Solution, priced

MAX_FACILITIES = 100_000
# Up to this many distance look-ups, trying every placement is quicker than loading the solver.
MAX_LOOKUPS = 2_000_000


def median_interval(
    points: Iterable[Point], *, weights: Iterable[Number] | None = None
) -> tuple[Point, Point]:
    """The least and the greatest 1-median on the line."""
    agents = read_agents(points, weights)
    agents.require_line("the interval of medians")
    sites = agents.sites()
    ends = line.Runs(sites).medians(0, len(sites.points))
    low, high = _like_input(agents, (ends[0], ends[-1]))
    return low, high


def k_medians(
    points: Iterable[Point],
    k: int,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
    seed: int = 0,
) -> Solution:
    """Exactly k facilities of least cost: the first of `k_medians_optima`, found without listing the rest.

    On the line, ties go to the left, and facilities that nobody needs stand at the leftmost agent. In R^d,
    k >= 2 takes a local search from `seed`, and the result says that it is not exact.
    """
    return balanced_k_medians(points, k, 0, weights=weights, metric=metric, seed=seed)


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
    seed: int = 0,
) -> Solution:
    """The cheapest k facilities for which `is_balanced` holds: the first of `balanced_optima`.

    They may coincide, and need be neither data points nor medians of their clusters. Larger finite metrics,
    and k >= 3 on the line, take a MILP, which may return any optimum. In R^d, k >= 2 takes a local search
    from `seed`. Raises `Infeasible` when k*ceil(beta*n) > n.
    """
    agents, k = read_agents(points, weights, metric), read_k(k)
    facilities, exact = place(agents, k, feasible_quota(beta, agents.n, k), seed)
    return priced(agents, facilities, exact=exact)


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
    agents, k = read_agents(points, weights, metric), read_k(k)
    agents.require_line("the list of optima")
    optima = line.in_order(_optima(agents.sites(), k, feasible_quota(beta, agents.n, k)))
    return [_like_input(agents, optimum) for optimum in optima]


def place(agents: Agents, k: int, quota: Number, seed: int = 0) -> tuple[Any, bool]:
    """k centres that meet a feasible quota, and whether they are an exact optimum."""
    seed = read_seed(seed)
    if k > MAX_FACILITIES:
        raise InputError(f"k: {k:,} facilities are too many; use at most {MAX_FACILITIES:,}")
    if agents.metric is not None:
        return _in_metric(agents.sites(), agents.metric, k, quota), True
    if agents.dimension == 1:
        return _on_line(agents, k, quota), True
    if k == 1:
        centre, exact, _ = geometric_centre(agents)
        return [centre], exact
    from mechanisms.search import local

    rounded = agents.searchable()
    return local.balanced_local_search(rounded.points, rounded.weights, k, quota, seed), False


def _on_line(agents: Agents, k: int, quota: Number) -> Any:
    if k == 1:
        return [coordinate_centre(agents)]
    if agents.floating and (k == 2 or quota == 0):
        from mechanisms.fast import line as fast

        if quota == 0:
            return fast.k_medians(agents.points, agents.weights, k)
        with suppress(fast.NeedsFractions):
            return fast.balanced_two_medians(agents.points, agents.weights, quota)
    sites = agents.sites()
    if k > 2 and quota > 0:
        from mechanisms.search import milp

        centres = milp.balanced_line(sites.points, sites.weights, k, quota)
    else:
        centres = next(_optima(sites, k, quota))
    if agents.floating:
        # Rounding can move a midpoint past an agent. The centres then stay Fractions, to remain balanced.
        rounded = Agents("facilities", list(centres)).floats().points
        if meets_quota(sites, tuple(map(Fraction, rounded)), quota):
            return rounded
    return centres


def _in_metric(sites: Sites, metric: FiniteMetric, k: int, quota: Number) -> Facilities:
    placements = comb(len(metric) + k - 1, k)
    if placements <= finite.MAX_PLACEMENTS and placements * k * len(sites.points) <= MAX_LOOKUPS:
        return next(_optima(sites, k, quota))
    from mechanisms.search import milp

    return tuple(milp.finite_medians(metric.matrix, sites.points, sites.weights, k, quota, metric.floating))


def _like_input(agents: Agents, points: Facilities) -> Facilities:
    return agents.shaped(map(float, points) if agents.floating else points)


def _optima(sites: Sites, k: int, quota: Number) -> Iterator[Facilities]:
    if isinstance(sites.space, FiniteMetric):
        return iter(finite.optima(sites, len(sites.space), k, quota))
    if k == 1 or quota <= 0:
        return line.k_medians(sites, k)
    if k == 2:
        return iter(line.balanced_two_medians(sites, quota))
    raise InputError(
        f"k: lists of balanced optima on the line are limited to k <= 2, not {k}; balanced_k_medians finds one"
    )
