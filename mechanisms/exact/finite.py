"""Balanced and plain k-medians in a small finite metric, by trying every placement."""

from itertools import combinations_with_replacement
from math import comb

from mechanisms.errors import InputError
from mechanisms.exact.balance import meets_quota
from mechanisms.exact.field import Number
from mechanisms.exact.sites import Sites
from mechanisms.metric import Facilities

MAX_PLACEMENTS = 200_000


def optima(sites: Sites, size: int, k: int, quota: Number) -> list[Facilities]:
    """All cheapest k-tuples of the points 0 to `size` - 1 that meet the quota, in lexicographic order."""
    if comb(size + k - 1, k) > MAX_PLACEMENTS:
        raise InputError(
            f"k: {k} facilities can stand on {size} points in more than {MAX_PLACEMENTS:,} ways, "
            "too many to try; use a smaller k or metric"
        )
    best: list[Facilities] = []
    least = None
    for facilities in combinations_with_replacement(range(size), k):
        cost = sites.cost(facilities)
        if (least is None or cost <= least) and (quota <= 0 or meets_quota(sites, facilities, quota)):
            if least is None or cost < least:
                best, least = [], cost
            best.append(facilities)
    return best
