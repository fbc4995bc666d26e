"""MAC predictions (Definitions 1 to 3): the test, and a generator."""

import math
import random
import sys
from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral
from typing import Any

from mechanisms.agents import Agents, plain, read_predicted, read_rows
from mechanisms.containers import refuse_lookalikes
from mechanisms.errors import InputError
from mechanisms.exact.field import Number, as_array, as_written, require_order
from mechanisms.metric import Euclidean, FiniteMetric, Point
from mechanisms.parameters import read_delta, read_epsilon

STEPS = 1000  # random offsets are multiples of 1/STEPS of their range, which keeps fractions short
FAR = 1000  # an adversary's outliers stand this many spans from the data


def incorrect_predictions(
    points: Iterable[Point],
    predictions: Iterable[Point],
    epsilon: Number = 0,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> Number:
    """The number of agents who are farther than `epsilon` from their prediction."""
    return _count_wrong(
        *read_predicted(points, predictions, weights, metric, "points"), read_epsilon(epsilon)
    )


def is_mac(
    points: Iterable[Point],
    predictions: Iterable[Point],
    delta: Number,
    epsilon: Number = 0,
    *,
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
) -> bool:
    """Whether at most a share `delta` of the agents are farther than `epsilon` from their prediction."""
    agents, predicted = read_predicted(points, predictions, weights, metric, "points")
    return bool(_count_wrong(agents, predicted, read_epsilon(epsilon)) <= read_delta(delta) * agents.n)


def mac_predictions(
    points: Iterable[Point],
    delta: Number,
    epsilon: Number = 0,
    *,
    seed: int,
    adversarial: bool = False,
    weights: Iterable[Number] | None = None,
) -> Any:
    """MAC(ε, δ) predictions, one for each point: a list for exact points, and an array for floats.

    Points are spoiled whole for as long as their weight fits into δn. By default they are chosen and moved
    at random. The adversary spoils those at one end of the first coordinate, puts them together far beyond
    the other end, and moves the rest almost ε that way. That is a heuristic, not a worst case.
    """
    if not isinstance(seed, Integral):
        raise InputError(f"seed: {seed!r} is not a whole number; use an int")
    if adversarial not in (True, False):
        raise InputError(f"adversarial: {adversarial!r} is neither True nor False; use one of them")
    require_order(points, "points")
    refuse_lookalikes(points, "points")
    if hasattr(points, "recordmask"):  # a masked point has no prediction
        points = as_array(points, "points")
    agents, rng = read_rows(points, weights, None, "points"), random.Random(int(seed))
    if not agents.n > 0:
        raise InputError("points: there are no agents; give at least one point of positive weight")
    d, epsilon = agents.dimension, read_epsilon(epsilon)
    rows = [[point] if d == 1 else list(point) for point in plain(agents.points)]
    unit, radius = (1 / STEPS, _radius(epsilon)) if agents.floating else (Fraction(1, STEPS), epsilon)
    span = max(max(column) - min(column) for column in zip(*rows, strict=True))
    reach = span + 2 * radius or 1
    if agents.floating:  # a smaller step would be lost in rounding
        reach = max(reach, 4 * math.ulp(abs(agents.points).max()))

    order, side = rng.sample(range(len(rows)), len(rows)), rng.choice([-1, 1])
    if adversarial:
        order.sort(key=lambda i: side * rows[i][0])
    spoiled = _affordable(order, agents, math.floor(read_delta(delta) * agents.n))
    outlier = [rows[order[-1]][0] + side * FAR * reach, *rows[order[-1]][1:]]

    def predict(i: int, row: list[Number]) -> list[Number]:
        if i in spoiled and adversarial:
            return outlier
        if i in spoiled:
            return [x + rng.choice([-1, 1]) * rng.randint(STEPS, 2 * STEPS) * unit * reach for x in row]
        if not radius:
            return row
        if adversarial:
            moved = [row[0] + side * (STEPS - 1) * unit * radius, *row[1:]]
        else:
            step = unit * radius / (math.isqrt(d - 1) + 1)
            moved = [x + rng.randint(1 - STEPS, STEPS - 1) * step for x in row]
        return row if agents.floating and _apart_as_written(row, moved, epsilon) else moved

    predicted = [predict(i, row) for i, row in enumerate(rows)]
    result = [row[0] if agents.width is None else tuple(row) for row in predicted]
    return Agents("predictions", result).floats().points if agents.floating else result


def _affordable(order: list[int], agents: Agents, budget: Number) -> set[int]:
    chosen = set()
    for i in order:
        weight = 1 if agents.weights is None else int(agents.weights[i])
        if 0 < weight <= budget:
            chosen.add(i)
            budget -= weight
    return chosen


def _count_wrong(agents: Agents, predicted: Agents, epsilon: Number) -> Number:
    if agents.floating:
        wrong = _wrong_floats(agents.points, predicted.points, epsilon)
        return int(wrong.sum() if agents.weights is None else agents.weights[wrong].sum())
    space = agents.space
    limit = epsilon * epsilon if isinstance(space, Euclidean) else epsilon
    rows = zip(agents.points, predicted.points, agents.weights or [1] * len(agents.points), strict=True)
    return sum(weight for x, y, weight in rows if as_written(space.rank(x, y), "points") > limit)


def _radius(epsilon: Number) -> float:
    """ε as a float, and the largest float if it is beyond them."""
    return float(min(epsilon, sys.float_info.max))


def _wrong_floats(x: Any, y: Any, epsilon: Number) -> Any:
    import numpy as np

    x, y = x.reshape(len(x), -1), y.reshape(len(y), -1)
    differ = (x != y).any(axis=1)
    if epsilon == 0:
        return differ
    errors, radius = np.hypot.reduce(np.abs(x - y), axis=1), _radius(epsilon)
    wrong = errors > radius
    doubt = 1e-15 * x.shape[1] * np.abs(x).max(axis=1) + 1e-15 * x.shape[1] * radius
    for i in np.flatnonzero(differ & (np.abs(errors - radius) <= doubt)):
        wrong[i] = _apart_as_written(x[i].tolist(), y[i].tolist(), epsilon)
    return wrong


def _apart_as_written(x: list[float], y: list[float], epsilon: Number) -> bool:
    """Whether the decimals are farther apart than `epsilon`: 0.3 and 0.4 are within 0.1, unlike their floats."""
    if math.dist(x, y) + 1e-15 * len(x) * max(map(abs, x + y)) < _radius(epsilon):
        return False
    a, b = ([as_written(value, "points") for value in row] for row in (x, y))
    return bool(Euclidean.rank(a, b) > epsilon * epsilon)
