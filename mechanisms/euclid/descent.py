"""Minimise the sum of distances: Newton's method, guarded by a line search and by jumps to data points."""

import math
from collections.abc import Callable

import numpy as np

from mechanisms.euclid.norms import Array, length
from mechanisms.euclid.objective import ROUNDOFF, TOUCHING, Objective, Position, Probe, pulls

MAX_STEPS = 200


def descend(objective: Objective, start: Array, tolerance: float) -> Probe:
    """Go on until the residual is at most tolerance times the total weight, or progress ends."""
    target = max(tolerance, 4 * ROUNDOFF) * objective.total
    here = objective.probe(Position.of(start))
    record = here.residual
    newton = None
    for _ in range(MAX_STEPS):
        if here.residual <= target:
            break
        if newton is None or here.hit:
            newton = _newton(objective, here)
        step = newton(here.gradient)
        there = objective.probe(here.position.moved(step))
        if there.residual > here.residual / 300 or here.hit:
            newton = None  # the curvature is kept only while it serves well
        if there.residual > record / 2:
            if here.residual <= objective.error * objective.total:
                break
            there = _line_search(objective, here, step, there)
            # Smooth steps can jam against the kink at a data point, optimal or not. From on top of it they do not.
            corner = _nearest_point(objective, there)
            if corner.residual <= target or objective.rise(there, corner) < 0:
                there = corner
            if there is here:
                break
            newton = None
        here = there
        record = min(record, here.residual)
    return _snapped(objective, here, target)


def _nearest_point(objective: Objective, here: Probe) -> Probe:
    return objective.probe(Position.of(objective.x[here.distances.argmin()]))


def _snapped(objective: Objective, here: Probe, target: float) -> Probe:
    """Prefer a data point to a position that has only crept up to it."""
    if here.distances.min() < 1e-6 * np.median(here.distances[:: 1 + len(objective.x) // 1024]):
        corner = _nearest_point(objective, here)
        if corner.residual <= max(target, here.residual):
            return corner
    return here


def _newton(objective: Objective, here: Probe) -> Callable[[Array], Array]:
    """The map from a gradient to a step. The Hessian is stiffness · (I - VᵀV), with one row of V for each point."""
    n, d = objective.x.shape
    shares = pulls(objective.weights, here.distances)
    stiffness = max(float(shares.sum()), math.ulp(0))
    reach = float(here.distances.max())
    if here.hit:  # no Hessian here: take the step of Vardi and Zhang
        return lambda gradient: -gradient / length(gradient) * min(here.residual / stiffness, reach)

    factors = np.sqrt(shares / stiffness) / here.distances
    rows = (offsets * factors[block, None] for block, offsets in objective.offsets(here.position))
    # Collinear points make the Hessian singular, hence a little more than I.
    identity = (1 + objective.error) * np.eye(min(n, d))
    if d <= n:
        inverse = np.linalg.pinv(identity - sum(V.T @ V for V in rows), rcond=0, hermitian=True)
        solve: Callable[[Array], Array] = lambda g: inverse @ g
    else:  # Woodbury's identity keeps the matrix smaller than the data
        V = np.vstack(list(rows))
        inverse = np.linalg.pinv(identity - V @ V.T, rcond=0, hermitian=True)
        solve = lambda g: g + V.T @ (inverse @ (V @ g))

    def step(gradient: Array) -> Array:
        direction = -solve(gradient)
        size = length(direction)
        return direction / size * min(size / stiffness, reach)

    return step


def _line_search(objective: Objective, here: Probe, step: Array, there: Probe) -> Probe:
    """A position along the step, just short of the lowest. `there` is the probe at the step's end."""
    size = length(step)
    if size == 0:
        return here
    unit = step / size
    reach = 2 * float(here.distances.max())
    flat = here.slope(unit) / 10
    best, low, high, factor = here, 0.0, math.inf, 2.0
    while True:
        slope = there.slope(unit)
        if slope > 0:
            high = size
        else:
            best, low = there, size
        if flat <= slope <= 0 or high <= max(low * 1.001, TOUCHING) or low >= reach:
            return best
        # The scale may be wrong by hundreds of digits, so search on the exponent.
        if high == math.inf:
            size = min(low * factor, reach)
        elif low == 0:
            size = max(high / factor, TOUCHING)
        else:
            size = math.sqrt(low) * math.sqrt(high)
        if not low < size < high:
            return best
        factor *= factor
        there = objective.probe(here.position.moved(size * unit))
