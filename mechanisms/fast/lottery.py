"""The expected cost of a lottery over the second facility, in O(n log n).

Only non-negative terms are added. Differences of prefix sums would not do: a far outlier is nearly sure to be
picked, and what the others then pay is far below the rounding error of a sum that includes it.
"""

import numpy as np

from mechanisms.fast.runs import Floats, running_sum, safe_scale, sort_agents


def expected_cost(
    points: Floats, point_weights: Floats | None, first: float, picks: Floats, probabilities: Floats
) -> float:
    """What the agents at `points` expect to pay when (first, picks[i]) opens with probabilities[i]."""
    if not len(points):
        return 0.0
    x, w = sort_agents(points, point_weights)
    if w is None:
        w = np.broadcast_to(1.0, x.shape)
    if (picks[1:] < picks[:-1]).any():
        order = np.argsort(picks)
        picks, probabilities = picks[order], probabilities[order]
    scale = safe_scale(max(-x[0], x[-1], -picks[0], picks[-1], abs(first)), w.sum())
    if scale != 1:
        x, picks, first = x * scale, picks * scale, first * scale

    cut, pick_cut = np.searchsorted(x, first), np.searchsorted(picks, first)
    right = _one_side(x[cut:], w[cut:], first, picks[pick_cut:], probabilities[pick_cut:])
    right += probabilities[:pick_cut].sum() * ((x[cut:] - first) * w[cut:]).sum()
    mirrored = slice(pick_cut - 1, None, -1) if pick_cut else slice(0)
    left = _one_side(-x[:cut][::-1], w[:cut][::-1], -first, -picks[mirrored], probabilities[mirrored])
    left += probabilities[pick_cut:].sum() * ((first - x[:cut]) * w[:cut]).sum()
    return float(left + right) / scale


def _one_side(x: Floats, w: Floats, first: float, picks: Floats, probabilities: Floats) -> float:
    """The share of the expected cost from sorted agents and picks that all lie at or right of `first`."""
    if not len(x):
        return 0.0
    distances, reaches = x - first, picks - first
    to_first = running_sum(distances * w)
    # From each agent on: how many there are, and what they pay to come back to that agent.
    beyond = running_sum(w[::-1])[::-1]
    back = np.append(running_sum((np.diff(x) * beyond[1:-1])[::-1])[::-1], 0.0)

    total, begin = 0.0, 0
    while begin < len(picks):
        # Up to twice as far out as `anchor`, a pick serves every agent between the two.
        anchor = picks[begin]
        end = int(np.searchsorted(reaches, 2 * reaches[begin], side="right"))
        group = picks[begin:end]
        at = int(np.searchsorted(x, anchor))
        low, high = np.searchsorted(distances[:at], reaches[[begin, end - 1]] / 2)
        halves = low + np.searchsorted(distances[low:high], reaches[begin:end] / 2)
        passed = np.searchsorted(x[at : np.searchsorted(x, group[-1])], group)
        stops = at + passed

        to_anchor = running_sum(((anchor - x[low:at]) * w[low:at])[::-1])
        costs = to_first[halves] + to_anchor[at - halves] + (beyond[halves] - beyond[at]) * (group - anchor)

        stations = np.append(anchor, x[at : stops[-1]])
        aboard = beyond[at] - beyond[at : stops[-1] + 1]
        costs += running_sum(np.diff(stations) * aboard[:-1])[passed]
        costs += aboard[passed] * (group - stations[passed])

        costs += back[stops] + beyond[stops] * (x.take(stops, mode="clip") - group)
        total += float((costs * probabilities[begin:end]).sum())
        begin = end
    return total
