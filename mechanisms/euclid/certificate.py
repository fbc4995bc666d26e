"""A bound on cost - optimum that holds at any position, however it was found.

Any vectors u_i of length at most 1 give the dual bound cost(q) ≥ Σ w_i u_i·(q - x_i). Take the unit vectors
from the data to p, and for the points at p whatever shortens g = Σ w_i u_i most. Then
cost(q) ≥ cost(p) - |g| |q - p|, and it remains to bound the distance from p to an optimum.
"""

import numpy as np

from mechanisms.euclid.norms import Array, length
from mechanisms.euclid.objective import ROUNDOFF, TOUCHING, Objective, Position, Probe


def certified_gap(objective: Objective, probe: Probe) -> float:
    """An upper bound on cost - optimum at the probe's rounded position, rounding errors included."""
    if probe.distances.max() == 0:
        return 0.0
    n, d = objective.x.shape
    # Sums of non-negative terms, in any order, are off by less than this factor.
    margin: float = 1 + 8 * (n + d + 16) * ROUNDOFF
    total = objective.total * margin
    noise = objective.error * total
    slope = max(length(probe.gradient) - probe.hit + noise, 0.0)
    gap = slope * _radius(probe.distances, objective.weights, margin)

    shift = length(probe.position.remainder)
    rounding = total * shift
    if rounding > gap / 8:  # worth two more passes over the data
        rounded = objective.probe(Position.of(probe.position.rounded))
        rounding = max(objective.rise(probe, rounded), 0.0) + 2 * noise * shift
    return (gap + rounding + 4 * total * TOUCHING) * margin


def _radius(distances: Array, weights: Array, margin: float) -> float:
    """A distance from p within which an optimum lies. A minority of far points does not inflate it.

    At distance r from p the cost is at least cost(p) + Σ w_i (r - 2 min(d_i, r)). Once that sum is not
    negative, convexity rules out anything better farther away.
    """
    total = float(weights.sum())
    radius = 2 * margin * float((weights * distances).sum()) / total
    # A guess from a sample is safe, since it is used only if it passes the test.
    sample = distances[:: 1 + len(distances) // 1024]
    for guess in 4 * np.quantile(sample, [0.5, 0.75, 0.95], method="lower"):
        if TOUCHING < guess < radius:
            bound = 2 * margin * float((weights * np.minimum(distances, guess)).sum()) / total
            if bound <= guess:
                return bound
    return radius
