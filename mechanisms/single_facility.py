"""Mechanisms for one facility in R^d: Algorithms 1, 2 and 7."""

from collections.abc import Iterable

from mechanisms.agents import Agents, read_agents, read_facilities, read_predicted
from mechanisms.centres import coordinate_centre, geometric_centre
from mechanisms.exact.field import Number
from mechanisms.metric import Point
from mechanisms.parameters import read_delta
from mechanisms.solution import Solution, priced


def best_choice(
    reports: Iterable[Point],
    predictions: Iterable[Point],
    delta: Number,
    *,
    weights: Iterable[Number] | None = None,
) -> Solution:
    """Algorithm 1: the predictions' geometric median, or the reports' coordinate-wise median.

    It takes the former when 1 + 4δ/(1 - 2δ) <= √d, which is decided without rounding.
    """
    agents, predicted = read_predicted(reports, predictions, weights)
    centre, exact = _choose(agents, predicted, read_delta(delta))
    return priced(agents, [centre], exact=exact)


def bounded_best_choice(
    reports: Iterable[Point],
    predictions: Iterable[Point],
    delta: Number,
    *,
    weights: Iterable[Number] | None = None,
) -> Solution:
    """Algorithm 2: the facility of `best_choice`, moved into the bounding box of the reports."""
    agents, predicted = read_predicted(reports, predictions, weights)
    centre, exact = _choose(agents, predicted, read_delta(delta))
    return priced(agents, [_clamp(agents, centre)], exact=exact)


def bounding_box(
    reports: Iterable[Point], advice: Point, *, weights: Iterable[Number] | None = None
) -> Solution:
    """Algorithm 7: the point nearest to `advice` in the least axis-parallel box around the reports."""
    agents, (advice,) = read_facilities([advice], read_agents(reports, weights, name="reports"), "advice")
    return priced(agents, [_clamp(agents, advice)])


def _choose(agents: Agents, predicted: Agents, delta: Number) -> tuple[Point, bool]:
    above, below = 1 + 2 * delta, 1 - 2 * delta
    if above * above <= agents.dimension * below * below:
        return geometric_centre(predicted)[:2]
    return coordinate_centre(agents), True


def _clamp(agents: Agents, point: Point) -> Point:
    if agents.floating:
        return agents.points.min(axis=0).clip(point, None).clip(None, agents.points.max(axis=0))
    if agents.dimension == 1:
        return min(max(point, min(agents.points)), max(agents.points))
    columns = zip(*agents.points, strict=True)
    return tuple(min(max(x, min(column)), max(column)) for x, column in zip(point, columns, strict=True))
