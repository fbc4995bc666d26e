"""The weighted geometric median, with a certified bound on its optimality gap."""

import math

import numpy as np

from mechanisms.euclid.certificate import certified_gap
from mechanisms.euclid.descent import descend
from mechanisms.euclid.norms import Array
from mechanisms.euclid.objective import Objective

SAMPLE = 2048


def geometric_median(
    x: Array, w: Array | None, *, tolerance: float = 1e-12, start: Array | None = None
) -> tuple[Array, float]:
    """A point that minimises the weighted sum of distances to the rows of x, and a bound on cost - optimum.

    The search ends when the slope is below tolerance/8 of the total weight. That makes the gap at most
    tolerance · cost and, unlike a test on the gap, fixes the location however far the outliers are.

    The bound always holds, but exceeds tolerance · cost when rounding allows no better: for a tolerance below
    about 1e-13 + 1e-15 d, or points so close together that the floats between them are too few.
    Only collinear points can have several optima; which is returned then depends on the start.
    """
    magnitude = max(float(x.max()), -float(x.min()), 0.0 if start is None else float(np.abs(start).max()))
    exponent = math.frexp(magnitude)[1]
    scale = exponent if exponent < -100 else max(exponent - 900, 0)
    heaviest = 0 if w is None else math.frexp(w.max())[1]
    with np.errstate(under="ignore"):
        weights = np.ones(len(x)) if w is None else np.ldexp(w, -heaviest)
        objective = Objective(np.ldexp(x, -scale) if scale else x, weights)
        first = _first_guess(objective) if start is None else np.ldexp(start, -scale)
        probe = descend(objective, first, tolerance / 8)
        point = np.ldexp(probe.position.rounded, scale)
        gap = certified_gap(objective, probe)
    if gap == 0 and (x == point).all():
        return point, 0.0
    # Scaling rounds subnormal coordinates: those of the data going down, those of the point coming back.
    gap += 4 * objective.total * x.shape[1] * math.ldexp(math.ulp(0), max(-scale, 0))
    with np.errstate(over="ignore", under="ignore"):
        return point, math.nextafter(float(np.ldexp(gap, scale + heaviest)), math.inf)


def _first_guess(objective: Objective) -> Array:
    """The coordinate-wise lower median, or for many points a rough median of a sample. Outliers move neither."""
    x, weights = objective.x, objective.weights
    if len(x) > 4 * SAMPLE:
        rows = np.random.default_rng(0).integers(len(x), size=max(SAMPLE, len(x) // 32))
        sample = Objective(x[rows], weights[rows] / weights[rows].max())
        return descend(sample, _first_guess(sample), 1e-3).position.rounded
    order = np.argsort(x, axis=0)
    middle = (2 * np.cumsum(weights[order], axis=0) >= objective.total).argmax(axis=0)
    columns = np.arange(x.shape[1])
    guess: Array = x[order[middle, columns], columns]
    return guess
