"""Placing a second facility in proportion to the agents' distances from the first."""

from collections.abc import Iterable

from mechanisms.agents import Agents, read_agents, read_facilities
from mechanisms.errors import InputError
from mechanisms.exact.field import Number, divide
from mechanisms.exact.sites import Sites
from mechanisms.lottery import Lottery, Pairs
from mechanisms.metric import FiniteMetric, Point

# The two-step lottery has an outcome for each ordered pair of distinct points.
MAX_EXACT_POINTS = 400
MAX_FLOAT_POINTS = 3000


def proportional(
    reports: Iterable[Point],
    first: Point,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Lottery:
    """Algorithm 4: pick an agent with probability proportional to its distance from `first`.

    An outcome is the pair (first, pick), with one for each reported point away from `first`, in increasing
    order of the pick. When every agent is at `first` the algorithm would divide by zero; the second facility
    then stands there too, which costs nobody anything.
    """
    agents, (first,) = read_facilities(
        [first], read_agents(reports, weights, metric, name="reports"), "first"
    )
    return second_lottery(agents, first)


def two_step_proportional(
    reports: Iterable[Point], *, weights: Iterable[Number] | None = None, metric: FiniteMetric | None = None
) -> Lottery:
    """Lu et al.'s mechanism: a uniformly random agent, then `proportional`. Outcomes are (first, pick)."""
    agents = read_agents(reports, weights, metric, name="reports")
    if not agents.floating:
        sites = agents.sites()
        _check_size(len(sites.points), MAX_EXACT_POINTS)
        chances = [divide(weight, sites.n) for weight in sites.weights]
        return _listed(agents, sites, zip(sites.points, chances, strict=True))
    import numpy as np

    from mechanisms import arrays

    x, w = arrays.distinct(agents.points, agents.weights)
    _check_size(len(x), MAX_FLOAT_POINTS)
    picks, given = zip(*(arrays.proportional(x, w, first) for first in x), strict=True)
    probabilities = np.concatenate([chance * p for chance, p in zip(w / w.sum(), given, strict=True)])
    return Lottery(Pairs(x, picks, agents.width), probabilities)


def second_lottery(agents: Agents, first: Point) -> Lottery:
    """`proportional` for checked input."""
    if not agents.floating:
        return _listed(agents, agents.sites(), [(first, 1)])
    from mechanisms import arrays

    picks, probabilities = arrays.proportional(*arrays.distinct(agents.points, agents.weights), first)
    return Lottery(Pairs([first], [picks], agents.width), probabilities)


def _listed(agents: Agents, sites: Sites, firsts: Iterable[tuple[Point, Number]]) -> Lottery:
    agents.require_triangles("the proportional mechanism")
    outcomes, probabilities = [], []
    for first, chance in firsts:
        away = [
            (point, weight, sites.space.length(rank))
            for point, weight in zip(sites.points, sites.weights, strict=True)
            if (rank := sites.space.rank(point, first)) != 0
        ] or [(first, 1, 1)]
        total = sites.space.total((weight, distance) for _, weight, distance in away)
        outcomes += [agents.shaped((first, point)) for point, _, _ in away]
        probabilities += [divide(chance * (weight * distance), total) for _, weight, distance in away]
    return Lottery(tuple(outcomes), tuple(probabilities), agents.metric)


def _check_size(points: int, limit: int) -> None:
    if points > limit:
        raise InputError(
            f"reports: {points:,} distinct points make too many pairs for the two-step lottery; "
            f"use at most {MAX_EXACT_POINTS} exact points or {MAX_FLOAT_POINTS:,} floats"
        )
