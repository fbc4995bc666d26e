"""Linear constraints on a semidefinite matrix: an exact solution, or an exact proof that there is none."""

from __future__ import annotations

import logging
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from verify.arithmetic.central_path import central_path, triangle
from verify.arithmetic.faces import Section, Solution, Square, fraction, rational, squares

log = logging.getLogger(__name__)
LEAST_GAP, MAX_STEPS = 1e-90, 120


@dataclass(frozen=True)
class Constraint:
    """0 ≤ form, 0 < form or 0 = form. It has coefficients for entries (a, b) with a ≤ b, and for free unknowns."""

    op: str
    entries: Mapping[tuple[int, int], Any]
    unknowns: Mapping[Hashable, Any]


@dataclass(frozen=True)
class Feasible:
    """Values that meet the constraints. The matrix is the sum of the squares."""

    unknowns: dict[Hashable, Fraction]
    squares: list[Square]


@dataclass(frozen=True)
class Infeasible:
    """The constraints times their multipliers, and the squares, add up to 0. A strict constraint takes part."""

    multipliers: list[Fraction]
    squares: list[Square]


def _squares(solution: Solution) -> list[Square]:
    return [(fraction(w), list(map(fraction, form))) for w, form in squares(solution.matrix)[0].values()]


def _sections(
    rows: Sequence[Sequence[fmpq]], equations: int, free: int, order: int
) -> tuple[Section, Section]:
    """The solutions with their slacks, and the multipliers with their matrix. The equations are the first rows."""
    signs, places = len(rows) - equations, triangle(order)
    primal = [
        [*row[:free], *(-int(k == equations + s) for s in range(signs)), *row[free:]]
        for k, row in enumerate(rows)
    ]
    dual = [
        [*column, *((1 + (a != b)) * (k == free + place) for place, (a, b) in enumerate(places))]
        for k, column in enumerate(zip(*rows, strict=True))
    ]
    return Section(primal, free, signs, order), Section(dual, equations, signs, order)


def decide(
    constraints: Sequence[Constraint], order: int, spend: Callable[[int], object] = int
) -> Feasible | Infeasible | None:
    """None if each answer would need irrational numbers, or has only a limit. `spend` is told the work of each step."""
    names = list(dict.fromkeys(name for c in constraints for name in c.unknowns))
    ranked = sorted(range(len(constraints)), key=lambda k: constraints[k].op != "eq")
    rows, scales = [], []
    for c in (constraints[k] for k in ranked):
        row = [*(c.unknowns.get(name, 0) for name in names), *(c.entries.get(p, 0) for p in triangle(order))]
        scales.append(scale := Fraction(max(map(abs, row)) or 1))
        rows.append([rational(x / scale) if x else fmpq(0) for x in row])
    equations = sum(c.op == "eq" for c in constraints)
    strict = [s for s, k in enumerate(ranked[equations:]) if constraints[k].op == "lt"]
    primal, dual = _sections(rows, equations, len(names), order)
    reduced, due = primal.without_free, 1e-2
    for steps, (gap, slacks, weights) in enumerate(central_path(reduced, primal.signs, order)):
        spend(20 + reduced.nrows() * reduced.ncols() // 25)
        if gap < due:
            due = gap * max(min(gap**0.3, 0.03), 1e-10)
            for small in (gap**0.5, gap**0.3, gap**0.15)[: 1 + (gap < 1e-10) + (gap < 1e-25)]:
                log.debug("step %s, gap %.1e: rounding at %.1e", steps, gap, small)
                if all(slacks.signs[s] > small for s in strict):
                    for found in primal.near(slacks, small):
                        if all(found.signs[s] for s in strict):
                            return Feasible(
                                dict(zip(names, map(fraction, found.free), strict=True)), _squares(found)
                            )
                elif any(weights.signs[s] > small for s in strict):
                    for found in dual.near(weights, small):
                        if any(found.signs[s] for s in strict):
                            scaled = zip(ranked, (*found.free, *found.signs), scales, strict=True)
                            return Infeasible(
                                [fraction(x) / scale for _, x, scale in sorted(scaled)], _squares(found)
                            )
        if gap < LEAST_GAP or steps == MAX_STEPS:
            break
    return None
