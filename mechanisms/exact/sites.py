"""Agents as weighted sites, the form in which the exact algorithms take them."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

from mechanisms.exact.field import Number
from mechanisms.metric import Point, Space


@dataclass(frozen=True, slots=True)
class Sites:
    """Distinct points in increasing order, and the positive number of agents at each."""

    points: list[Point]
    weights: list[Number]
    space: Space

    @property
    def n(self) -> Number:
        """The number of agents."""
        return sum(self.weights)

    def cost(self, facilities: Sequence[Point]) -> Number:
        """The sum of the agents' distances to their nearest facility."""
        rank, length = self.space.rank, self.space.length
        return self.space.total(
            (weight, length(min([rank(point, facility) for facility in facilities])))
            for point, weight in zip(self.points, self.weights, strict=True)
        )


def gather(points: Sequence[Point], weights: Sequence[Number] | None, space: Space) -> Sites:
    """Sort points of positive weight and merge those that coincide."""
    counts = [1] * len(points) if weights is None else weights
    distinct: list[Point] = []
    totals: list[Number] = []
    for point, count in sorted(zip(points, counts, strict=True), key=itemgetter(0)):
        if distinct and distinct[-1] == point:
            totals[-1] = totals[-1] + count
        else:
            distinct.append(point)
            totals.append(count)
    return Sites(distinct, totals, space)
