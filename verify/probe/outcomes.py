"""What a function returns, as an exact lottery, and what that costs."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate
from numbers import Rational, Real
from typing import Any, Literal

from verify.exact.rough import decimal

Profile = tuple[Fraction, ...]
Cost = Literal["social", "max"]
# The relative error of a short computation in floats of each precision.
DOUBLE, SINGLE = Fraction(1, 10**14), Fraction(1, 2 * 10**6)
_COINCIDENCE = Fraction(1, 10**5)  # the chance at most that rounding lands on a plain fraction
_ADDING_UP = Fraction(1, 10**6)  # floats may miss a total probability of 1 by this, and are then scaled to it


class Malformed(Exception):
    """A returned value is not a location, several, or a lottery over them."""


def _nearest(x: Fraction, sites: Profile) -> Fraction:
    return min(abs(x - site) for site in sites)


@dataclass(frozen=True)
class Outcome:
    """Sorted facilities with their probabilities.

    `precision` is that of the floats that took part, and 0 without any. `rounded` says that they placed the
    facilities, where they may have broken a tie.
    """

    lottery: tuple[tuple[Profile, Fraction], ...]
    precision: Fraction
    rounded: bool = False

    def distance(self, x: Fraction) -> Fraction:
        """The expected distance from x to the nearest facility."""
        return self.cost((x,), "max")

    def cost(self, profile: Profile, kind: Cost) -> Fraction:
        """The expected sum, or maximum, of the agents' distances."""
        total = Fraction(0)
        for sites, chance in self.lottery:
            distances = [_nearest(x, sites) for x in profile]
            total += chance * (sum(distances) if kind == "social" else max(distances))
        return total

    def margin(self, profile: Profile) -> Fraction:
        """How far rounding may have moved a cost: not at all, if each float stands for a plain fraction."""
        if not self.precision:
            return Fraction(0)
        sites = [site for placement, _ in self.lottery for site in placement]
        scale = max(Fraction(1), *map(abs, (*profile, *sites)))
        fineness = [Fraction(chance.denominator**2) for _, chance in self.lottery]
        fineness += [site.denominator**2 * scale for site in sites if self.rounded]
        return (
            Fraction(0)
            if max(fineness) * self.precision <= _COINCIDENCE
            else self.precision * len(profile) * scale
        )

    def __str__(self) -> str:
        return " or ".join(
            listed(sites) + ("" if chance == 1 else f" with probability {shown(chance)}")
            for sites, chance in self.lottery
        )


def shown(x: Fraction) -> str:
    """A fraction if it is short, and otherwise nine digits."""
    return str(x) if x.denominator <= 10**6 else decimal(x, 9)


def listed(points: Profile) -> str:
    """Points as a list for people to read."""
    return f"[{', '.join(map(shown, points))}]"


def exact(value: Any) -> Fraction:
    """A number as a fraction. A float that is all but a simple fraction, such as 0.1, stands for that."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise Malformed(f"{reprlib.repr(value)} is not a number")
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        binary = Fraction(value if isinstance(value, Decimal) else float(value))
    except (ValueError, OverflowError):
        raise Malformed(f"{value} is not finite") from None
    simple = binary.limit_denominator(10**4)
    return simple if abs(simple - binary) <= DOUBLE * abs(binary) else binary


def _precision(number: Any) -> Fraction:
    if isinstance(number, Rational):
        return Fraction(0)
    return SINGLE if getattr(number, "itemsize", 8) < 8 else DOUBLE


def _listed_out(value: Any) -> Any:
    """An array as a list, or a number, that still has NumPy's types and so their precision."""
    if hasattr(value, "__array__"):
        array = value.__array__()
        return list(array) if array.ndim else array[()]
    return value.tolist() if hasattr(value, "tolist") else value


def read_outcome(value: Any, rounded: bool) -> Outcome:
    """The outcome that a returned value stands for. `rounded` says that the input was floats."""
    chances: dict[Profile, Fraction] = {}
    precision = DOUBLE * rounded
    for key, weight in value.items() if isinstance(value, Mapping) else [(value, 1)]:
        plain = _listed_out(key)
        given = plain if isinstance(plain, tuple | list | set | frozenset) else (plain,)
        sites, chance = tuple(sorted(map(exact, given))), exact(weight)
        if not sites:
            raise Malformed("there is no facility")
        if chance < 0:
            raise Malformed("a probability is negative")
        rounded = rounded or any(map(_precision, given))
        precision = max(precision, *map(_precision, (*given, weight)))
        if chance:
            chances[sites] = chances.get(sites, 0) + chance
    total = sum(chances.values(), Fraction(0))
    if abs(total - 1) > _ADDING_UP * bool(precision):
        raise Malformed(f"the probabilities add to {shown(total)}, not 1")
    return Outcome(tuple((sites, chances[sites] / total) for sites in sorted(chances)), precision, rounded)


def optimum(profile: Profile, k: int, kind: Cost) -> Fraction:
    """The least cost of k facilities. On the line each serves a run of neighbours."""
    xs = sorted(profile)
    sums = [Fraction(0), *accumulate(xs)]

    def extended(before: Fraction, i: int, j: int) -> Fraction:
        if kind == "max":
            return max(before, (xs[j - 1] - xs[i]) / 2)
        half = (j - i) // 2
        return before + sums[j] - sums[j - half] - sums[i + half] + sums[i]

    @cache
    def best(j: int, facilities: int) -> Fraction:
        if j <= facilities:
            return Fraction(0)
        starts = range(j if facilities > 1 else 1)
        return min(extended(best(i, facilities - 1), i, j) for i in starts)

    return best(len(xs), k)
