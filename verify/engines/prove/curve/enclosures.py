"""Rational bounds on exp at a rational number, with their proof, and the lines that they give around a point."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from verify import library
from verify.core.terms import Node, num
from verify.engines.prove.curve.points import Point, law
from verify.engines.prove.steps import Step, have, recall
from verify.language.terms import exp, implies, term

FARTHEST = 256  # from 0, of the numbers at which exp is bounded


class Enclosure(NamedTuple):
    """The steps show that low ≤ exp(at) ≤ high."""

    at: Fraction
    low: Fraction
    high: Fraction
    step: Step

    @property
    def nodes(self) -> tuple[Node, ...]:
        """Its three numbers."""
        return tuple(map(num, self[:3]))


def _widened(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """Short decimals, which lose little of the precision."""
    gap = high - low
    unit = Fraction(10) ** math.floor(math.log10(gap.numerator) - math.log10(gap.denominator) - 1.3)
    return low // unit * unit, -(-high // unit) * unit


@lru_cache(maxsize=1024)
def enclosure(at: Fraction, bits: int) -> Enclosure:
    """Bounds that agree to so many bits: those near 0, raised to the power 16 again and again."""
    rounds = 0
    while 4 * (at * at + abs(at)) * 2**bits > 16**rounds:
        rounds += 1
    h = at / 16**rounds
    low, high, steps = 1 + h, 1 + h + 2 * h * h, [recall(library.exp_near_zero, num(h))]
    for _ in range(rounds):
        steps.append(recall(library.exp_sixteenfold, num(h), num(low), num(high)))
        h, (low, high) = 16 * h, _widened(low**16, high**16)
    return Enclosure(at, low, high, have((term(low) <= exp(at)) & (exp(at) <= high), *steps))


def _beside(p: Point, known: Enclosure) -> Step:
    (t, v), (at, low, high, step) = p.terms, known
    bounds = (low * (1 + t - at) <= v) & implies(t <= at, v <= high)
    return law(bounds, [p], step, recall(library.exp_beside, p.place, *known.nodes))


def _secant(p: Point, a: Enclosure, b: Enclosure) -> Step:
    t, v = p.terms
    below = implies((a.at <= t) & (t <= b.at), (b.at - a.at) * v <= (b.at - t) * a.high + (t - a.at) * b.high)
    ends = map(num, (a.at, a.high, b.at, b.high))
    return law(below, [p], a.step, b.step, recall(library.exp_below_secant, p.place, *ends))


def _ends(place: Fraction, bits: int, precision: int) -> list[Enclosure]:
    left = Fraction(math.floor(place * 2**bits), 2**bits)
    return [enclosure(end, precision) for end in (left, left + Fraction(1, 2**bits))]


def lines_near(p: Point, place: Fraction, bits: int) -> Iterator[Step]:
    """The tangents and the secant at the ends of the interval of width 2^−bits that holds a place."""
    a, b = _ends(place, bits, 2 * bits + 5)
    yield from (_beside(p, end) for end in sorted((a, b), key=lambda end: abs(end.at - place)))
    yield _secant(p, a, b)


def constant_bounds(p: Point, bits: int) -> Iterator[Step]:
    """Bounds on both numbers of a constant point, to about so many bits."""
    if p.exactly is None or abs(p.exactly) > FARTHEST:
        return
    t, v = p.terms
    if p.place.op == "num":
        known = enclosure(p.place.data, bits)
        yield law((known.low <= v) & (v <= known.high), [p], known.step)
        return
    centre = Fraction(math.floor(p.exactly * 2 ** (bits + 1) + Fraction(1, 2)), 2 ** (bits + 1))
    for at, low, high, step in (enclosure(centre + Fraction(side, 2**bits), bits + 1) for side in (-1, 1)):
        sides = implies(t <= at, v <= high) & implies(at <= t, low <= v)
        yield law(sides, [p], step, recall(library.exp_increasing, p.place, num(at)))
