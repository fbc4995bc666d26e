"""Definitions in R^d: the geometric median, the coordinate-wise median and the bounding box."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import Any

import mechanisms
from lemmas.definitions import cost
from lemmas.oracles import Points
from verify import (
    COORDINATES,
    Builder,
    Instance,
    Term,
    count,
    decided_by,
    family,
    forall,
    greatest,
    least,
    maximum,
    minimum,
    named,
    size,
)
from verify.exact.surds import square_root


@lru_cache(maxsize=4096)  # a search asks about a candidate, and the evaluator then asks again
def _is_stationary(counts: Points, x: Points, m: Points) -> bool:
    """The unit vectors from m to the other agents add up to no more than the number of agents at m."""
    pull, at_m = [0] * len(m), 0
    for weight, point in zip(counts, x, strict=True):
        gaps = {j: a - b for j, (a, b) in enumerate(zip(point, m, strict=True)) if a != b}
        if not gaps:
            at_m += weight
            continue
        # Along an axis no root is needed, so families can be decided too.
        length = abs(*gaps.values()) if len(gaps) == 1 else square_root(sum(g * g for g in gaps.values()))
        share = Fraction(1) / length * weight
        for j, gap in gaps.items():
            pull[j] += share * gap
    return sum(force * force for force in pull) <= at_m * at_m


def minimises_cost(instance: Instance, x: Points, m: Points) -> bool:
    return _is_stationary(instance.counts, x, m)


def _vector(solution: mechanisms.Solution) -> Points:
    point: Any = solution.facilities[0]
    return point if isinstance(point, tuple) else (point,)


def geometric_medians(instance: Instance, x: Points) -> list[tuple[Points]]:
    """The agents' locations that are medians; failing those, the mechanism's median if it is rational."""
    found = [(point,) for point in dict.fromkeys(x) if minimises_cost(instance, x, point)]
    if found or instance.is_family:
        return found
    solution = mechanisms.geometric_median(x, weights=instance.counts)
    return [(_vector(solution),)] if solution.exact else []


def coordinate_medians(instance: Instance, x: Points) -> list[tuple[Points]]:
    columns = zip(*x, strict=True)
    return [(tuple(mechanisms.median_interval(column, weights=instance.counts)[0] for column in columns),)]


def is_geometric_median(x: Term, m: Term) -> Term:
    """No point costs less than m. In a proof, `p.use(formula, rival)` says so of one rival."""
    return decided_by(forall(lambda v: cost(x, m) <= cost(x, v), over=m.sort), minimises_cost, x, m)


def geometric_median(c: Builder, x: Term, name: str) -> tuple[Term, Term]:
    """Any geometric median, and its specification, which is the hypothesis `<name>_optimal`."""
    with c._minimising():
        m = c.point(name)
        spec = is_geometric_median(x, m)
        c.assume(**{f"{name}_optimal": spec})
    c.found_by([m], geometric_medians, x)
    return m, spec


def is_lower_median(x: Term, m: Term, j: Term) -> Term:
    """In coordinate j, fewer than half of the agents are below m, and at least half are not above it."""
    return (2 * count(lambda i: x[i][j] < m[j]) < size()) & (2 * count(lambda i: m[j] < x[i][j]) <= size())


def coordinate_median(c: Builder, x: Term, name: str) -> Term:
    """Definition 6, with the lower median in each coordinate. The hypothesis `<name>_median` defines it."""
    m = c.point(name)
    c.assume(**{f"{name}_median": forall(lambda j: is_lower_median(x, m, j), over=COORDINATES)})
    c.found_by([m], coordinate_medians, x)
    return m


def lowest(x: Term, j: Term) -> Term:
    return named("low", least(lambda i: x[i][j]), x, j)


def highest(x: Term, j: Term) -> Term:
    return named("high", greatest(lambda i: x[i][j]), x, j)


def in_box(x: Term, point: Term) -> Term:
    return forall(lambda j: (lowest(x, j) <= point[j]) & (point[j] <= highest(x, j)), over=COORDINATES)


def bounding_box(x: Term, advice: Term) -> Term:
    """Algorithm 7: the point nearest to the advice in the least axis-parallel box around x."""
    clamped = family(lambda j: minimum(maximum(advice[j], lowest(x, j)), highest(x, j)), over=COORDINATES)
    return named("box", clamped, x, advice)
