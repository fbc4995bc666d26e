"""Rational functions of t, ordered by their values at all large integers t.

They form an ordered field, so the evaluator and the real mechanisms run on them unchanged. One run makes
finitely many comparisons, each settled from some t on: its result holds for every large enough t.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from verify.errors import Undecided
from verify.exact.balls import Enclosed
from verify.exact.ordered import Ordered, simplest

Polynomial = tuple[Any, ...]  # of fractions, surds or closed forms, constant term first, no zero at the end


def _trimmed(coefficients: list[Any]) -> Polynomial:
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return tuple(map(simplest, coefficients))


def _plus(p: Polynomial, q: Polynomial) -> Polynomial:
    return _trimmed([a + b for a, b in zip_longest(p, q, fillvalue=0)])


def _times(p: Polynomial, q: Polynomial) -> Polynomial:
    product = [0] * (len(p) + len(q))
    for i, a in enumerate(p):
        for j, b in enumerate(q if a else ()):
            product[i + j] += a * b
    return _trimmed(product)


def _divided(p: Polynomial, q: Polynomial) -> tuple[Polynomial, Polynomial]:
    quotient, rest = [Fraction(0)] * max(len(p) - len(q) + 1, 0), list(p)
    for i in reversed(range(len(quotient))):
        quotient[i] = rest[i + len(q) - 1] * (Fraction(1) / q[-1])
        for j, b in enumerate(q):
            rest[i + j] -= quotient[i] * b
    return _trimmed(quotient), _trimmed(rest)


def _cancelled(above: Polynomial, below: Polynomial) -> list[Polynomial]:
    """Both, divided by the greatest common divisor that leaves the second monic."""
    if any(isinstance(c, Enclosed) for c in above + below):  # Euclid's algorithm, as FLINT's needs fractions
        divisor, rest = below, above
        while rest:
            divisor, rest = rest, _divided(divisor, rest)[1]
        divisor = _times(divisor, (below[-1] * (Fraction(1) / divisor[-1]),))
        return [_divided(p, divisor)[0] for p in (above, below)]
    import flint

    a, b = (flint.fmpq_poly([flint.fmpq(*c.as_integer_ratio()) for c in p]) for p in (above, below))
    common = a.gcd(b) * b[b.degree()]
    return [_trimmed([Fraction(int(c.p), int(c.q)) for c in (p // common).coeffs()]) for p in (a, b)]


def _ratio(above: Polynomial, below: Polynomial) -> Any:
    """The quotient in lowest terms, with a monic denominator."""
    if below != (1,):
        above, below = _cancelled(above, below)
    return sum(above) if len(above) <= 1 and len(below) == 1 else RationalFunction(above, below)


def _parts(value: Any) -> tuple[Polynomial, Polynomial]:
    if isinstance(value, RationalFunction):
        return value.above, value.below
    if not isinstance(value, int | Fraction) and not (isinstance(value, Enclosed) and value.is_coefficient):
        raise Undecided("a family's numbers must be rational functions of t")
    return _trimmed([value]), (1,)


def _factor(c: Any) -> str:
    return f"({c})*" if " " in str(c) else {"1": "", "-1": "-"}.get(str(c), f"{c}*")


def printed(p: Polynomial, unknown: str = "t") -> str:
    """With the highest power first, as a witness stores it."""
    terms = [
        str(c) if power == 0 else _factor(c) + (unknown if power == 1 else f"{unknown}**{power}")
        for power, c in reversed(list(enumerate(p)))
        if c
    ]
    return " + ".join(terms).replace("+ -", "- ")


@dataclass(frozen=True, slots=True)
class RationalFunction(Ordered):
    above: Polynomial
    below: Polynomial

    def sign(self) -> int:
        return 1 if self.above[-1] > 0 else -1

    def inverse(self) -> Any:
        return _ratio(self.below, self.above)

    def __add__(self, other: Any) -> Any:
        above, below = _parts(other)
        if below == self.below:
            return _ratio(_plus(self.above, above), below)
        return _ratio(_plus(_times(self.above, below), _times(above, self.below)), _times(self.below, below))

    def __mul__(self, other: Any) -> Any:
        above, below = _parts(other)
        return _ratio(_times(self.above, above), _times(self.below, below))

    def __floor__(self) -> Any:
        whole, rest = _divided(self.above, self.below)
        if not all(isinstance(c, int) for c in whole[1:]):
            raise Undecided(f"rounding {self} depends on the remainder of t")
        constant = sum(whole[:1])
        just_below = bool(rest) and rest[-1] < 0
        return _ratio(
            _trimmed([math.ceil(constant) - 1 if just_below else math.floor(constant), *whole[1:]]), (1,)
        )

    def at(self, t: Any) -> Any:
        def value(p: Polynomial) -> Any:
            result: Any = Fraction(0)
            for c in reversed(p):
                result = result * t + c
            return result

        return simplest(value(self.above) / value(self.below))

    def limit(self) -> Any:
        """The limit as t → ∞, or None if it is infinite."""
        excess = len(self.above) - len(self.below)
        return None if excess > 0 else Fraction(1) * (self.above[-1] if excess == 0 else 0)

    def __str__(self) -> str:
        if self.below == (1,):
            return printed(self.above)
        scale = (math.lcm(*(c.denominator for c in self.above + self.below if not isinstance(c, Enclosed))),)
        above, below = (printed(_times(p, scale)) for p in (self.above, self.below))
        above = f"({above})" if " " in above else above
        return f"{above}/{below}" if below.startswith("t") and " " not in below else f"{above}/({below})"


T = RationalFunction((0, 1), (1,))
