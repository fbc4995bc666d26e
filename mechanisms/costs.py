"""The social cost and the Hausdorff distance."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import Any

from mechanisms.agents import Agents, alike, read_agents, read_facilities
from mechanisms.exact.field import Number
from mechanisms.metric import FiniteMetric, Line, Point


def cost(
    points: Iterable[Point],
    facilities: Iterable[Point],
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Number:
    """The sum of the agents' distances to their nearest facility (Definition 4); 0 without agents."""
    return social_cost(*read_facilities(facilities, read_agents(points, weights, metric, allow_empty=True)))


def hausdorff(A: Iterable[Point], B: Iterable[Point], *, metric: FiniteMetric | None = None) -> Number:
    """The greatest distance from a point of either set to the other set."""
    a, b = alike(read_agents(A, None, metric, name="A"), read_agents(B, None, metric, name="B"))
    return max(_farthest(a, b), _farthest(b, a))


def social_cost(agents: Agents, facilities: Any) -> Number:
    """`cost` for what `read_facilities` returns."""
    if not agents.floating or not len(agents.points):
        return agents.sites().cost(facilities)
    from mechanisms import arrays

    return arrays.total(arrays.nearest_distances(agents.points, facilities), agents.weights)


def _farthest(source: Agents, target: Agents) -> Number:
    if source.floating:
        from mechanisms import arrays

        return float(arrays.nearest_distances(source.points, target.points).max())
    space, targets = source.space, target.sites().points

    def candidates(point: Point) -> list[Point]:
        if not isinstance(space, Line):
            return targets
        above = bisect_left(targets, point)
        return targets[max(above - 1, 0) : above + 1]

    return space.length(max(min(space.rank(p, q) for q in candidates(p)) for p in source.points))
