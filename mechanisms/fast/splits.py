"""The dynamic programme that splits sorted points into runs of least cost."""

from collections.abc import Iterator

import numpy as np

from mechanisms.fast.runs import Floats, Indices, Runs

WIDE = 1024  # from this many stops a start, a slice for each start beats gathering
BATCH = 1 << 15  # pairs of start and stop priced at once, few enough to stay in the cache


def best_medians(runs: Runs) -> Iterator[Indices]:
    """The indices of the leftmost optimal 1, 2, 3, ... medians. Each further one takes O(n log n)."""
    n = len(runs.offsets)
    yield runs.median(np.array([0]), np.array([n]))
    rest = runs.last_run(slice(0, n + 1))
    layers: list[Indices] = []
    while True:
        first = _best_stop(runs, rest, 0, 0, n)
        cuts = [0, first]
        for stops in reversed(layers):
            cuts.append(int(stops[cuts[-1]]))
        yield runs.median(np.array(cuts), np.array([*cuts[1:], n]))
        stops = _best_stops(runs, rest, first)
        rest = rest[stops] - runs.middle(np.arange(n + 1), stops) + 2 * runs.moments
        layers.append(stops.astype(np.min_scalar_type(n)))


def _best_stop(runs: Runs, rest: Floats, start: int, low: int, high: int) -> int:
    stops = slice(low, high + 1)
    return low + int((rest[stops] - runs.middle(start, stops)).argmin())


def _best_stops(runs: Runs, rest: Floats, first: int) -> Indices:
    """The best stop for every start. It never falls as the start rises, so known ones bracket the others."""
    n = len(runs.offsets)
    stops = np.full(n + 1, n)
    stops[0] = first
    for level in reversed(range(n.bit_length())):
        step = 1 << level
        starts = np.arange(step, n, 2 * step)
        lows = np.maximum(stops[starts - step], starts)
        highs = stops[np.minimum(starts + step, n)]
        if step >= WIDE // 2:
            for start, low, high in zip(starts.tolist(), lows.tolist(), highs.tolist(), strict=True):
                stops[start] = _best_stop(runs, rest, start, low, high)
        else:
            size = BATCH // (2 * step)
            for begin in range(0, len(starts), size):
                batch = slice(begin, begin + size)
                stops[starts[batch]] = _best_in_brackets(runs, rest, starts[batch], lows[batch], highs[batch])
    return stops


def _best_in_brackets(runs: Runs, rest: Floats, starts: Indices, lows: Indices, highs: Indices) -> Indices:
    widths = highs - lows + 1
    begins = np.cumsum(widths) - widths
    stops = np.repeat(lows - begins, widths)
    stops += np.arange(len(stops))
    costs = rest[stops] - runs.middle(np.repeat(starts, widths), stops)
    best = np.flatnonzero(costs == np.repeat(np.minimum.reduceat(costs, begins), widths))
    if len(best) > len(starts):  # ties go to the left
        best = best[np.searchsorted(best, begins)]
    return stops[best]
