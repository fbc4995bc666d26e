"""Exact balanced k-medians (Definition 10) in finite metrics and on the line, up to stated sizes.

The input is scaled to whole numbers, a float by its exact value. HiGHS proposes a placement, whose balance
and cost are then found exactly; that none is cheaper rests on HiGHS's bound, less a margin. Which of several
optima is returned is not specified.
"""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import cast

from mechanisms.errors import Infeasible, InputError
from mechanisms.exact.field import Number
from mechanisms.exact.sites import Sites
from mechanisms.metric import Facilities, Line, Space
from mechanisms.search import finite, line

MAX_PLACES = 300
MAX_BALANCED_PLACES = 60
# One agent must remain visible beside the solver's tolerance of 1e-6.
MAX_BALANCED_AGENTS = 100_000
MAX_LINE_SITES = 60
MAX_LINE_FACILITIES = 8


def finite_medians(
    matrix: Sequence[Sequence[Number]],
    points: Sequence[int],
    weights: Sequence[Number] | None,
    k: int,
    quota: int,
    floating: bool = False,
) -> tuple[int, ...]:
    """The cheapest k rows, in order, whose clusters can each hold `quota` agents. Rows may repeat.

    Distances that are `floating` cannot tell near ties apart, so any of those may be returned.
    """
    places, counts = _gather([int(point) for point in points], weights, k, quota)
    if quota <= 0 and k >= len(places):
        return tuple(places[:1] * (k - len(places)) + places)
    size = len(matrix)
    _limit("matrix", size, MAX_BALANCED_PLACES if quota > 0 else MAX_PLACES, "points")
    if quota > 0:
        _limit("weights", sum(counts), MAX_BALANCED_AGENTS, "agents")
        _limit("k", k, MAX_BALANCED_PLACES, "facilities")
    distances, _ = _whole([Fraction(entry) for place in places for entry in matrix[place]])
    table = finite.Table({place: distances[i * size : (i + 1) * size] for i, place in enumerate(places)})
    return finite.optimum(Sites(places, counts, cast(Space, table)), size, k, max(quota, 0), floating)


def balanced_line(
    points: Sequence[Number], weights: Sequence[Number] | None, k: int, quota: int
) -> Facilities:
    """The cheapest k centres, in order, whose clusters can each hold `quota` agents.

    They are Fractions. If any point is a float they are the nearest floats, which may move a tie.
    """
    places, counts = _gather(points, weights, k, quota)
    _limit("points", len(places), MAX_LINE_SITES, "distinct points")
    _limit("k", k, MAX_LINE_FACILITIES, "facilities")
    origin = Fraction(places[0])
    offsets, unit = _whole([Fraction(place) - origin for place in places])
    # With no quota, asking for one agent in each cluster costs nothing as long as there are enough.
    used = min(k, sum(counts))
    whole = line.optimum(Sites(offsets, counts, Line()), used, max(quota, 1))
    centres = tuple(origin + unit * centre for centre in whole[:1] * (k - used) + whole)
    if not any(isinstance(point, float) for point in points):
        return centres
    try:
        return tuple(map(float, centres))
    except OverflowError:
        raise InputError("points: an optimal centre lies beyond the largest float; scale them down") from None


def _gather(
    points: Sequence[Number], weights: Sequence[Number] | None, k: int, quota: int
) -> tuple[list[Number], list[int]]:
    """The distinct points in order, and the number of agents at each."""
    counts: Counter[Number] = Counter()
    for point, weight in zip(points, [1] * len(points) if weights is None else weights, strict=True):
        counts[point] += int(weight)
    if k * quota > counts.total():
        raise Infeasible(
            f"beta: it asks for {quota} agents in each of {k} clusters, but there are {counts.total()} in all; "
            "lower beta or k"
        )
    places = sorted(+counts)
    return places, [counts[place] for place in places]


def _whole(values: list[Fraction]) -> tuple[list[int], Fraction]:
    """The values as multiples of the largest unit that divides them all, and that unit."""
    unit = Fraction(math.gcd(*(v.numerator for v in values)) or 1, math.lcm(*(v.denominator for v in values)))
    return [int(value / unit) for value in values], unit


def _limit(name: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(
            f"{name}: this exact search takes at most {most:,} {things}, not {count:,}; use fewer"
        )
