"""k-medians and balanced 2-medians of floats on the line.

Both are optimal up to the rounding of sums of distances. Where those sums are exact, as for whole numbers of
moderate size, ties are broken as in `mechanisms.exact.line`: the lexicographically least optimum wins.
"""

import heapq
import math
import sys
from bisect import bisect_left, bisect_right
from fractions import Fraction
from itertools import pairwise

import numpy as np

from mechanisms.errors import InputError
from mechanisms.fast.runs import Floats, Indices, Runs, safe_scale, sort_agents
from mechanisms.fast.splits import best_medians

MAX_TABLE = 250_000_000  # entries of the dynamic programme: about a gigabyte


class NeedsFractions(InputError):
    """The optimum is balanced, but the floats next to it are not."""


def k_medians(x: Floats, w: Floats | None, k: int) -> Floats:
    """k optimal centres in increasing order, in O(k n log n). Spare ones stand at the leftmost agent."""
    x, w = sort_agents(x, w)
    is_new = np.concatenate(([True], x[1:] != x[:-1]))
    spare = k - np.count_nonzero(is_new)
    if spare >= 0:
        return np.concatenate((np.full(spare, x[0]), x[is_new]))
    if (k - 2) * len(x) > MAX_TABLE:
        raise InputError(
            f"k: {k} medians of {len(x)} points need too much memory; keep k times n below {MAX_TABLE:,}"
        )
    scaled = _scaled(x, w)
    if k <= 2:
        solutions = best_medians(Runs(scaled, w))
        return x[[next(solutions) for _ in range(k)][-1]]
    return x[_share_centres(scaled, w, _blocks(scaled, w, k), k)]


def _scaled(x: Floats, w: Floats | None) -> Floats:
    scale = safe_scale(max(-x[0], x[-1]), len(x) if w is None else w.sum())
    return x if scale == 1 else x * scale


def _blocks(x: Floats, w: Floats | None, k: int) -> list[slice]:
    """Cut at gaps that no optimal cluster spans, being wider than some solution's whole cost.

    Each block then gets sums of its own, so far groups cannot round away each other's detail.
    """
    gaps = np.diff(x)
    widest = np.sort(np.argpartition(gaps, 1 - k)[1 - k :]) + 1
    bound = 0.0
    for start, stop in pairwise([0, *widest.tolist(), len(x)]):
        bound += _cost(x[start:stop], None if w is None else w[start:stop], np.array([(stop - start) // 2]))
    cuts = widest[gaps[widest - 1] > 2 * bound]
    return [slice(start, stop) for start, stop in pairwise([0, *cuts.tolist(), len(x)])]


def _cost(x: Floats, w: Floats | None, medians: Indices) -> float:
    centres = x[medians]
    cuts = np.searchsorted(x, centres[:-1] + np.diff(centres) / 2).clip(medians[:-1] + 1, medians[1:])
    distances = np.abs(x - np.repeat(centres, np.diff(cuts, prepend=0, append=len(x))))
    return float((distances if w is None else distances * w).sum())


def _share_centres(x: Floats, w: Floats | None, blocks: list[slice], k: int) -> Indices:
    """Give each next centre to the block where it saves most: a block's cost is convex in their number."""
    parts = [(x[block], None if w is None else w[block]) for block in blocks]
    solvers = [best_medians(Runs(*part)) for part in parts]
    chosen = [next(solver) for solver in solvers]
    offers: list[tuple[float, int, Indices]] = []
    to_ask = list(range(len(blocks)))
    for _ in range(k - len(blocks)):
        for i in to_ask:
            medians = next(solvers[i])
            change = _cost(*parts[i], medians) - _cost(*parts[i], chosen[i]) if len(blocks) > 1 else 0.0
            heapq.heappush(offers, (change, i, medians))
        _, i, medians = heapq.heappop(offers)
        chosen[i], to_ask = medians, [i]
    return np.concatenate([block.start + medians for block, medians in zip(blocks, chosen, strict=True)])


def balanced_two_medians(x: Floats, w: Floats | None, quota: float) -> Floats:
    """The cheapest pair that induces two clusters of `quota` agents or more, for quota <= n/2, in O(n log n).

    A pair is balanced when its midpoint lies between the quota-th agents from the two ends. The best one
    consists of the medians of two runs, or has its midpoint at one of those limits. The floats returned are
    balanced in exact arithmetic. When the limits are too close for that, `NeedsFractions` is raised.
    """
    if quota <= 0:
        return k_medians(x, w, 2)
    x, w = sort_agents(x, w)
    scaled = _scaled(x, w)
    runs = Runs(scaled, w)
    first = int(np.searchsorted(runs.counts, quota)) - 1
    last = int(np.searchsorted(runs.counts, runs.counts[-1] - quota, side="right")) - 1

    options = []
    for limit in {first, last}:
        site = _median_by_distance(scaled, w, limit)
        cost = _mirrored_cost(runs, limit, site)
        options.append((cost, sorted([Fraction(x[site]), 2 * Fraction(x[limit]) - Fraction(x[site])])))
    for cost, left, right in _best_split(scaled, runs, first, last):
        options.append((cost, [Fraction(x[left]), Fraction(x[right])]))

    least = min(cost for cost, _ in options)
    for pair in sorted(pair for cost, pair in options if cost == least):
        if rounded := _round_within(pair, 2 * Fraction(x[first]), 2 * Fraction(x[last])):
            return np.array(rounded)
    raise NeedsFractions(
        f"beta: the best balanced pair needs its midpoint between {x[first]} and {x[last]}, and rounding it "
        "to floats would unbalance it; lower beta, or give the points as Fractions"
    )


def _best_split(x: Floats, runs: Runs, first: int, last: int) -> list[tuple[float, int, int]]:
    """The cheapest balanced pair of least medians of two runs, if there is one, as (cost, left, right)."""
    span = slice(max(first, 1), min(last + 2, len(x)))
    splits = np.arange(span.start, span.stop)
    lefts, rights = runs.median(0, splits), runs.median(splits, len(x))
    # The midpoint moves right with the split, so the balanced splits are consecutive.
    total = lambda i: Fraction(x[lefts[i]]) + Fraction(x[rights[i]])
    begin = bisect_left(range(len(splits)), 2 * Fraction(x[first]), key=total)
    end = bisect_right(range(len(splits)), 2 * Fraction(x[last]), key=total)
    if begin == end:
        return []
    span = slice(span.start + begin, span.start + end)
    costs = runs.last_run(span) - runs.middle(0, span)
    best = int(costs.argmin())
    return [(costs[best], lefts[begin + best], rights[begin + best])]


def _median_by_distance(x: Floats, w: Floats | None, limit: int) -> int:
    """Centres at x[limit] ± r cost the sum of ||x - x[limit]| - r|, so r is a median distance: the greatest."""
    order = np.argsort(np.abs(x - x[limit]), kind="stable")  # merges the two monotone halves
    if w is None:
        return int(order[len(x) // 2])
    counts = np.cumsum(w[order])
    return int(order[np.searchsorted(counts, counts[-1] / 2, side="right")])


def _mirrored_cost(runs: Runs, limit: int, site: int) -> float:
    """The cost of `site` with its mirror image in `limit`, less the constant moments[0] + moments[n]."""
    counts, moments, offsets = runs.counts, runs.moments, runs.offsets
    left, right = sorted([offsets[site], 2 * offsets[limit] - offsets[site]])
    below_left, below_right = np.searchsorted(offsets, [left, right])
    return float(
        left * (2 * counts[below_left] - counts[limit])
        + right * (2 * counts[below_right] - counts[limit] - counts[-1])
        + 2 * (moments[limit] - moments[below_left] - moments[below_right])
    )


def _round_within(pair: list[Fraction], low: Fraction, high: Fraction) -> list[float] | None:
    """Floats next to `pair` whose exact sum lies between `low` and `high`."""
    # Keeping a centre that is a float already moves the pair least.
    pair = sorted(pair, key=lambda centre: len(_floats_around(centre)))
    for kept, moved in (pair, pair[::-1]):
        for one in _floats_around(kept):
            for other in _floats_around(kept + moved - Fraction(one)):
                if low <= Fraction(one) + Fraction(other) <= high:
                    return sorted([one, other])
    return None


def _floats_around(value: Fraction) -> list[float]:
    if abs(value) > sys.float_info.max:
        return []
    nearest = float(value)
    if nearest == value:
        return [nearest]
    return [nearest, math.nextafter(nearest, math.inf if nearest < value else -math.inf)]
