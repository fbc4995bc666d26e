"""A bound, plotted: claimed, proved and witnessed, against a parameter or against n."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from verify.checking.results import Bound
from verify.errors import UsageError
from verify.exact.evaluator import OPERATIONS
from verify.exact.expression import parse
from verify.exact.rough import LARGEST, rough
from verify.exact.variants import identifier
from verify.language.operators import IN_CONSTANTS
from verify.language.printing.spelling import spelled
from verify.report.figures.canvas import Canvas

_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 348, 34, 200
Curve = list[tuple[float, float]]


def _rounded(op: str, *args: Any) -> Fraction:
    value = OPERATIONS[op](*args)
    return Fraction(value if isinstance(value, int | Fraction) else float(value))


def _power(base: Any, exponent: Any) -> Any:
    return _rounded("exp", exponent * _rounded("log", base))


def _value(formula: str, at: Mapping[str, Any]) -> float | None:
    functions = {printing.sympy: partial(_rounded, op) for op, printing in IN_CONSTANTS.items()}
    others = {"E": _rounded("exp", 1), "real_root": functions["root"], "**": _power}
    try:
        return _plotted(
            parse(formula, {**functions, **others, **{identifier(name): v for name, v in at.items()}})
        )
    except UsageError:
        return None


def _plotted(value: Any) -> float | None:
    """None for a number that is too large for an axis. One that is too small for it is drawn at 0."""
    size = abs(near := rough(value))
    return None if size == LARGEST else near if size > 1 / LARGEST else 0.0


def _mentions(formula: str, name: str) -> bool:
    return identifier(name) in re.findall(r"\w+", formula)


def _witnessed(bound: Bound) -> tuple[str, dict[str, Fraction], Curve]:
    """The axis, the values at which the other parameters are held, and the points."""
    places = [{name: Fraction(value) for name, value in point.parameters.items()} for point in bound.points]
    first = places[0]
    axis = next(
        (name for name in first if _mentions(bound.claimed, name) and len({p.get(name) for p in places}) > 2),
        "n",
    )
    if axis == "n":
        points = [(_plotted(Fraction(n)), _value(ratio, {})) for n, ratio in bound.points[0].members]
    else:
        held = [name for name in first if name != axis and _mentions(bound.claimed, name)]
        alike = [
            (p, at)
            for p, at in zip(bound.points, places, strict=True)
            if all(at.get(k) == first[k] for k in held)
        ]
        points = [(_plotted(at[axis]), _value(p.lower, at)) for p, at in alike]
    return axis, first, [(x, y) for x, y in points if x is not None and y is not None]


def _scale(
    low: float, high: float, start: float, end: float, logarithmic: bool
) -> tuple[Callable[[float], float], list[float]]:
    """A map to the page, and round values to mark."""
    bend = math.log10 if logarithmic else float
    low, high = (
        (low, high)
        if high - low > 1e-12 * abs(high)
        else (low / 2, high * 2)
        if low > 0
        else (low - 1, high + 1)
    )
    if logarithmic:
        ticks = [10.0**e for e in range(math.ceil(bend(low)), math.floor(bend(high)) + 1)]
        ticks = ticks[:: math.ceil(len(ticks) / 5) or 1]
    else:
        unit = 10.0 ** math.floor(math.log10((high - low) / 5))
        step = next(unit * m for m in (1, 2, 5, 10) if (high - low) / (unit * m) <= 6)
        ticks = [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return lambda v: start + (end - start) * (bend(v) - bend(low)) / (bend(high) - bend(low)), ticks


def bound_figure(bound: Bound) -> str | None:
    """None if nothing was witnessed."""
    axis, held, points = _witnessed(bound) if bound.points else ("", {}, [])
    if not points:
        return None
    low, high = min(x for x, _ in points), max(x for x, _ in points)
    high = high if high > low else low + 4
    log_x = axis == "n" and high > 20 * low
    xs = [low * (high / low) ** (i / 40) if log_x else low + (high - low) * i / 40 for i in range(41)]
    curves = {
        style: [
            (x, y) for x in xs if formula and (y := _value(formula, {**held, axis: Fraction(x)})) is not None
        ]
        for style, formula in (("red dashed thick", bound.claimed), ("green", bound.upper))
    }
    ys = [y for curve in (points, *curves.values()) for _, y in curve]
    log_y, pad = min(ys) > 0 and max(ys) > 50 * min(ys), (max(ys) - min(ys)) / 12 or abs(ys[0]) / 5
    across, x_ticks = _scale(low, high, _LEFT + 8, _RIGHT - 8, log_x)
    up, y_ticks = _scale(
        *((min(ys) / 1.3, max(ys) * 1.3) if log_y else (min(ys) - pad, max(ys) + pad)), _BOTTOM, _TOP, log_y
    )
    canvas = Canvas(f"The bound of {bound.id}")
    canvas.path([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], "soft")
    for tick in x_ticks:
        canvas.line(across(tick), _BOTTOM, across(tick), _BOTTOM + 4, "soft")
        canvas.text(across(tick), _BOTTOM + 18, f"{tick:g}", "soft")
    for tick in y_ticks:
        canvas.line(_LEFT, up(tick), _RIGHT, up(tick), "soft faint")
        canvas.text(_LEFT - 5, up(tick) + 4, f"{tick:g}", "soft", "end")
    name = {k: spelled(k, held).text for k in (axis, *held)}
    others = [
        f"{name[k]} = {v}"
        for k, v in held.items()
        if k != axis and len({p.parameters.get(k) for p in bound.points[:3]}) == 1
    ]
    caption = (
        name[axis] + (f", at {', '.join(others)}" if others else "") + "; O(δ) left out" * bound.asymptotic
    )
    canvas.text((_LEFT + _RIGHT) / 2, _BOTTOM + 36, caption)
    for position, (label, (style, curve)) in enumerate(
        zip(("claimed", "proved"), curves.items(), strict=True)
    ):
        if curve:
            canvas.path([(across(x), up(y)) for x, y in curve], style)
            canvas.line(_LEFT + 100 * position, 14, _LEFT + 100 * position + 24, 14, style)
            canvas.text(_LEFT + 100 * position + 29, 18, label, anchor="start")
    for x, y in [*((across(x), up(y)) for x, y in points), (_LEFT + 204, 14)]:
        canvas.shape("circle", "blue solid", cx=x, cy=y, r=3.5)
    canvas.text(_LEFT + 213, 18, "witnessed", anchor="start")
    return canvas.finished(_RIGHT + 22, _BOTTOM + 46)
