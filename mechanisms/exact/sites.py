"""Agents as weighted sites: the checked form of `points`, `weights` and `metric`."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from operator import itemgetter

from mechanisms.errors import InputError
from mechanisms.exact.field import Number, as_list, exact_number
from mechanisms.metric import Facilities, FiniteMetric, Point, Space, space_of


@dataclass(frozen=True, slots=True)
class Sites:
    """Distinct points in increasing order, and the positive number of agents at each."""

    points: list[Point]
    weights: list[Number]
    space: Space

    @property
    def n(self) -> Number:
        return sum(self.weights)

    def cost(self, facilities: Facilities) -> Number:
        distance = self.space.distance
        return sum(
            weight * min([distance(point, facility) for facility in facilities])
            for point, weight in zip(self.points, self.weights, strict=True)
        )

    def quota(self, beta: Number) -> Number:
        """The fewest whole agents that make up a share `beta` of all."""
        return math.ceil(exact_number(beta, "beta") * self.n)


def read_sites(
    points: Iterable[Point],
    weights: Iterable[Number] | None,
    metric: FiniteMetric | None,
    *,
    name: str = "points",
    allow_empty: bool = False,
) -> Sites:
    space = space_of(metric)
    places = [space.point(point, name) for point in as_list(points, name)]
    counts = [1] * len(places) if weights is None else [_count(w) for w in as_list(weights, "weights")]
    if len(counts) != len(places):
        raise InputError(f"weights: there are {len(counts)} for {len(places)} {name}; give one for each")
    distinct: list[Point] = []
    totals: list[Number] = []
    for place, count in sorted(zip(places, counts, strict=True), key=itemgetter(0)):
        if distinct and distinct[-1] == place:
            totals[-1] = totals[-1] + count
        elif count > 0:
            distinct.append(place)
            totals.append(count)
    if not distinct and not allow_empty:
        raise InputError(f"{name}: there are no agents; give at least one point of positive weight")
    return Sites(distinct, totals, space)


def _count(weight: object) -> Number:
    count = exact_number(weight, "weights")
    # Only a Fraction can be seen not to be whole: whether t/2 is depends on the t that its caller means.
    if count < 0 or (type(count) is Fraction and count.denominator != 1):
        raise InputError(f"weights: {count} is not a number of agents; use whole numbers from 0 up")
    return count
