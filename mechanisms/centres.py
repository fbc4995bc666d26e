"""Estimators of one location: the coordinate-wise and the geometric median."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from mechanisms.agents import Agents, read_agents, read_facilities
from mechanisms.errors import InputError
from mechanisms.exact import euclid, line
from mechanisms.exact.field import Number, as_written
from mechanisms.exact.sites import gather
from mechanisms.metric import Line, Point
from mechanisms.solution import Solution, priced

TOLERANCE = 1e-12
MAX_DENOMINATOR = 10_000


def coordinate_median(points: Iterable[Point], *, weights: Iterable[Number] | None = None) -> Solution:
    """The lower median of each coordinate (Definition 6)."""
    agents = read_agents(points, weights)
    return priced(agents, [coordinate_centre(agents)])


def geometric_median(
    points: Iterable[Point],
    *,
    weights: Iterable[Number] | None = None,
    tolerance: float = TOLERANCE,
    start: Point | None = None,
) -> Solution:
    """The point of least cost, with a certified bound `gap` on cost - optimum.

    The iteration begins at `start` and aims for gap <= tolerance*cost. Exact input gives an exact point and a
    gap of 0 if the points are collinear, or if one of them or a simple fraction is proved to be the median.
    """
    agents = read_agents(points, weights)
    if not as_written(tolerance, "tolerance") > 0:
        raise InputError(f"tolerance: {tolerance} is not positive; use a relative gap such as 1e-12")
    if start is not None:
        _, (start,) = read_facilities([start], agents, "start")
    centre, exact, gap = geometric_centre(agents, float(min(tolerance, 1)), start)
    return priced(agents, [centre], exact=exact, gap=gap)


def coordinate_centre(agents: Agents) -> Point:
    """The point of `coordinate_median`, for checked input."""
    if agents.floating:
        from mechanisms import arrays

        columns = agents.points.reshape(len(agents.points), -1).T
        medians = [arrays.lower_median(column, agents.weights) for column in columns]
    else:
        columns = [agents.points] if agents.dimension == 1 else zip(*agents.points, strict=True)
        runs = [line.Runs(gather(column, agents.weights, Line())) for column in columns]
        medians = [run.medians(0, len(run.points))[0] for run in runs]
    return medians[0] if agents.dimension == 1 else tuple(medians)


def geometric_centre(
    agents: Agents, tolerance: float = TOLERANCE, start: Point | None = None
) -> tuple[Point, bool, Number]:
    """A geometric median, whether it is exact, and its gap."""
    if agents.dimension == 1:
        return coordinate_centre(agents), True, 0
    if agents.floating:
        centre, gap = _iterate(agents, tolerance, start)
        return centre, False, gap

    sites = agents.sites()
    if euclid.collinear(sites.points):
        ranks = Agents(agents.name, list(range(len(sites.points))), sites.weights)
        return sites.points[coordinate_centre(ranks)], True, 0
    if euclid.proves_median(sites, guess := coordinate_centre(agents)):
        return guess, True, 0
    rounded = agents.searchable()
    centre, gap = _iterate(rounded, tolerance, start)
    nearest = min(sites.points, key=lambda point: math.dist(point, centre))
    simple = tuple(Fraction(x).limit_denominator(MAX_DENOMINATOR) for x in centre)
    for guess in (nearest, simple):
        if euclid.proves_median(sites, guess):
            return guess, True, 0
    # Rounding the points moves every cost, the optimum included, by at most `moved`.
    moved = sum(
        weight * sum(abs(x - Fraction(float(x))) for x in point if x != float(x))
        for point, weight in zip(sites.points, sites.weights, strict=True)
    )
    return centre, False, math.nextafter(float(Fraction(gap) + 2 * moved), math.inf)


def _iterate(agents: Agents, tolerance: float, start: Any) -> tuple[Point, float]:
    from mechanisms.euclid import median

    if start is not None:
        start = Agents("start", [start]).floats().points[0]
    centre, gap = median.geometric_median(agents.points, agents.weights, tolerance=tolerance, start=start)
    return tuple(centre.tolist()), float(gap)
