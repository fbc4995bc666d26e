"""Rational points of R^d that are provably geometric medians."""

from fractions import Fraction
from math import isqrt

from mechanisms.exact.field import Number, rational_root
from mechanisms.exact.sites import Sites
from mechanisms.metric import Point

SCALE = 2**128


def collinear(points: list[Point]) -> bool:
    """Whether distinct points lie on one line. Their lexicographic order then runs along it."""
    origin = points[0]
    direction = _minus(points[-1], origin)
    length = _dot(direction, direction)
    offsets = (_minus(point, origin) for point in points)
    return all(_dot(offset, direction) ** 2 == _dot(offset, offset) * length for offset in offsets)


def proves_median(sites: Sites, centre: Point) -> bool:
    """True only if the agents' unit pulls on `centre` add up to no more than the weight standing there."""
    held, pulls = 0, []
    for point, weight in zip(sites.points, sites.weights, strict=True):
        offset = _minus(point, centre)
        if square := _dot(offset, offset):
            pulls.append(([weight * x for x in offset], square))
        else:
            held = weight

    # Each coordinate of each pull is truncated to a multiple of 1/SCALE, so it errs by less than that.
    sums = [abs(sum(_scaled(pull[j], square) for pull, square in pulls)) for j in range(len(centre))]
    limit = (held * SCALE) ** 2
    if sum((total + len(pulls)) ** 2 for total in sums) <= limit:
        return True
    if sum(max(total - len(pulls), 0) ** 2 for total in sums) > limit:
        return False
    square = _rational_square(pulls)
    return square is not None and square <= held**2


def _scaled(x: Number, square: Number) -> int:
    size = isqrt((x * SCALE) ** 2 // square)
    return size if x > 0 else -size


def _rational_square(pulls: list[tuple[list[Number], Number]]) -> Number | None:
    """The squared length of the sum of vector/√square, if no product of unlike roots is left in it."""
    like: dict[Number, list[Number]] = {}
    for vector, square in pulls:
        for known, total in like.items():
            if (ratio := rational_root(Fraction(known, square))) is not None:
                like[known] = [t + ratio * x for t, x in zip(total, vector, strict=True)]
                break
        else:
            like[square] = vector
    vectors = [vector for vector in like.values() if any(vector)]
    if any(_dot(u, v) for i, u in enumerate(vectors) for v in vectors[:i]):
        return None
    return sum(Fraction(_dot(vector, vector), square) for square, vector in like.items())


def _minus(a: Point, b: Point) -> list[Number]:
    return [x - y for x, y in zip(a, b, strict=True)]


def _dot(a: Point, b: Point) -> Number:
    return sum(x * y for x, y in zip(a, b, strict=True))
