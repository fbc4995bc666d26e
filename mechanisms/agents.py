"""The checked form of `points`, `weights` and `metric`, from which every public function starts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from numbers import Real
from typing import Any

from mechanisms.errors import InputError
from mechanisms.exact.field import Number, as_list, exact_number, is_float
from mechanisms.exact.sites import Sites, gather
from mechanisms.metric import Euclidean, Facilities, FiniteMetric, Line, Point, Space


@dataclass(frozen=True, slots=True)
class Agents:
    """Points in the order given, and the number of agents at each (None: one each).

    Both are lists of exact numbers or, if `floating`, float64 arrays. `width` is the d of shape (n, d) and
    None for shape (n,). Points of width 1 are held as plain numbers, and `shaped` restores their form.
    """

    name: str
    points: Any
    weights: Any = None
    width: int | None = None
    metric: FiniteMetric | None = None

    @property
    def floating(self) -> bool:
        return not isinstance(self.points, list)

    @property
    def dimension(self) -> int:
        return self.width or 1

    @property
    def space(self) -> Space:
        return self.metric or (Line() if self.dimension == 1 else Euclidean())

    @property
    def n(self) -> Number:
        if self.weights is None:
            return len(self.points)
        return int(self.weights.sum()) if self.floating else sum(self.weights)

    def sites(self) -> Sites:
        """The distinct points as exact numbers. A float counts as the binary fraction that it is."""
        points, weights = self.points, self.weights
        if self.floating:
            rows = points.tolist()
            points = [Fraction(p) if self.dimension == 1 else tuple(map(Fraction, p)) for p in rows]
            weights = None if weights is None else [int(weight) for weight in weights]
        return gather(points, weights, self.space)

    def floats(self) -> Agents:
        if self.floating:
            return self
        weights = None if self.weights is None else _float_array(self.weights, "weights")
        return replace(self, points=_float_array(self.points, self.name), weights=weights)

    def present(self) -> Agents:
        """Without the points of weight 0."""
        if self.weights is None:
            return self
        if self.floating:
            kept = self.weights > 0
            return self if kept.all() else replace(self, points=self.points[kept], weights=self.weights[kept])
        points = [point for point, weight in zip(self.points, self.weights, strict=True) if weight > 0]
        return replace(self, points=points, weights=[weight for weight in self.weights if weight > 0])

    def shaped(self, points: Iterable[Point]) -> Facilities:
        return shaped(points, self.width)

    def require_line(self, purpose: str) -> None:
        if self.dimension > 1:
            raise InputError(
                f"{self.name}: they have {self.width} coordinates, but {purpose} is defined on the line; "
                "pass one coordinate"
            )


def plain(value: Any) -> Any:
    """Python's numbers and lists in place of NumPy's."""
    return value.tolist() if hasattr(value, "tolist") else value


def shaped(points: Iterable[Point], width: int | None) -> Facilities:
    """Points as callers get them: numbers for shape (n,), tuples for shape (n, d)."""
    if width is None:
        return tuple(map(plain, points))
    return tuple((plain(point),) if width == 1 else tuple(plain(point)) for point in points)


def read_agents(
    points: Iterable[Point],
    weights: Iterable[Number] | None = None,
    metric: FiniteMetric | None = None,
    *,
    name: str = "points",
    allow_empty: bool = False,
) -> Agents:
    """The points of positive weight."""
    agents = read_rows(points, weights, metric, name).present()
    if not len(agents.points) and not allow_empty:
        raise InputError(f"{name}: there are no agents; give at least one point of positive weight")
    return agents


def read_rows(
    points: Iterable[Point], weights: Iterable[Number] | None, metric: FiniteMetric | None, name: str
) -> Agents:
    """All the points, whatever their weight."""
    if metric is None:
        values, width = _coordinates(points, name)
    elif isinstance(metric, FiniteMetric):
        values, width = [metric.point(point, name) for point in as_list(points, name)], None
    else:
        raise InputError("metric: pass FiniteMetric(matrix), or None for the line and R^d")
    counts = None if weights is None else _counts(weights, floating=not isinstance(values, list))
    if counts is not None and len(counts) != len(values):
        raise InputError(f"weights: there are {len(counts)} for {len(values)} {name}; give one for each")
    return Agents(name, values, counts, width, metric)


def read_predicted(
    reports: Iterable[Point],
    predictions: Iterable[Point],
    weights: Iterable[Number] | None,
    metric: FiniteMetric | None = None,
    name: str = "reports",
) -> tuple[Agents, Agents]:
    """Reports and their predictions, row for row and with the same positive weights."""
    if weights is not None and not hasattr(weights, "__len__"):
        weights = as_list(weights, "weights")  # an iterator can be read only once
    agents = read_rows(reports, weights, metric, name)
    predicted = read_rows(predictions, None, metric, "predictions")
    if len(predicted.points) != len(agents.points):
        raise InputError(
            f"predictions: there are {len(predicted.points)} for {len(agents.points)} {name}; give one for each"
        )
    if not agents.n > 0:
        raise InputError(f"{name}: there are no agents; give at least one point of positive weight")
    agents, predicted = alike(agents, predicted)
    return agents.present(), replace(predicted, weights=agents.weights).present()


def read_facilities(
    facilities: Iterable[Point], agents: Agents, name: str = "facilities"
) -> tuple[Agents, Any]:
    """The agents and the facilities' points, in the same kind of number."""
    placed = read_rows(facilities, None, agents.metric, name)
    if not len(placed.points):
        raise InputError(f"{name}: there are none; give at least one")
    agents, placed = alike(agents, placed)
    return agents, placed.points


def alike(agents: Agents, others: Agents) -> tuple[Agents, Agents]:
    """Check that two sets share a space, and make both floating if either is."""
    if len(agents.points) and agents.dimension != others.dimension:
        raise InputError(
            f"{others.name}: {others.dimension} coordinates a point, but {agents.name} have {agents.dimension}; "
            "give both the same number"
        )
    return (agents.floats(), others.floats()) if agents.floating or others.floating else (agents, others)


def _coordinates(points: Any, name: str) -> tuple[Any, int | None]:
    if hasattr(points, "__array__"):
        array = points.__array__()
        if array.dtype.kind == "f" and array.ndim in (1, 2) and array.size:
            width = array.shape[1] if array.ndim == 2 else None
            return _float_array(array[:, 0] if width == 1 else array, name), width
        points = array.tolist()
    values, width = as_list(points, name), None
    if values and _is_row(values[0]):
        width = _common_width(values, name)
        values = list(chain.from_iterable(values))
    kinds = set(map(type, values))
    if not kinds <= {int, Fraction, float}:
        values = [float(value) if is_float(value) else exact_number(value, name) for value in values]
        kinds = set(map(type, values))
    if width is not None and width > 1:
        values = list(zip(*[iter(values)] * width, strict=True))
    return (_float_array(values, name) if float in kinds else values), width


def _is_row(value: object) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, Real | str | bytes | dict | set)


def _common_width(rows: list[Any], name: str) -> int:
    width = len(rows[0])
    if not width:
        raise InputError(f"{name}[0] has no coordinates; give at least one")
    for i, row in enumerate(rows):
        if not (type(row) in (list, tuple) or _is_row(row)) or len(row) != width:
            raise InputError(f"{name}[{i}] is {row!r}; give it {width} coordinates, as {name}[0] has")
    return width


def _float_array(values: Any, name: str) -> Any:
    import numpy as np

    try:
        array = np.ascontiguousarray(values, dtype=np.float64)
    except (OverflowError, TypeError):
        raise InputError(f"{name}: this needs floats, and a value does not fit one; rescale them") from None
    if not np.isfinite(array).all():
        row = np.argwhere(~np.isfinite(array))[0, 0]
        raise InputError(f"{name}[{row}] is {array[row].tolist()}; use finite numbers")
    return array


def _counts(weights: Any, *, floating: bool) -> Any:
    if floating and hasattr(weights, "dtype") and weights.dtype.kind in "fiub" and weights.ndim == 1:
        array = _float_array(weights, "weights")
        for wrong in array[(array < 0) | (array != array.round())][:1]:
            raise _not_a_count(wrong)
        return array
    counts = [w if type(w) is int and w >= 0 else _count(w) for w in as_list(plain(weights), "weights")]
    return _float_array(counts, "weights") if floating else counts


def _count(weight: Any) -> Number:
    if is_float(weight):
        if weight < 0 or not float(weight).is_integer():
            raise _not_a_count(weight)
        return int(weight)
    count = exact_number(weight, "weights")
    # Only a Fraction can be seen not to be whole: whether t/2 is depends on the t that its caller means.
    if count < 0 or (type(count) is Fraction and count.denominator != 1):
        raise _not_a_count(count)
    return count


def _not_a_count(weight: object) -> InputError:
    return InputError(f"weights: {weight} is not a number of agents; use whole numbers from 0 up")
