"""Rational functions of a parameter and of t, ordered for all values in an open range at once.

A comparison must come out the same way, for large t, at every value in the range. Otherwise it is refused.
So one run of the evaluator on such numbers decides a family at each of those values.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from verify.errors import Undecided
from verify.exact.algebraic import real_roots
from verify.exact.ordered import Ordered, simplest

_MAX_CUTS = 8


class Range(NamedTuple):
    """The reals strictly between two fractions. None stands for no limit."""

    low: Any = None
    high: Any = None

    def at(self, share: Fraction) -> Fraction:
        """A value inside, which rises as the share goes from 0 to 1."""
        odds = share / (1 - share)
        if self.low is None:
            return odds - 1 / odds if self.high is None else Fraction(self.high - 1 / odds)
        return Fraction(self.low + (odds if self.high is None else share * (self.high - self.low)))

    def unknowns(self, name: str) -> tuple[OverRange, OverRange]:
        """The parameter, and t."""
        import flint

        ring = flint.fmpz_mpoly_ctx.get(("t", "parameter"))
        t, parameter = (OverRange(unknown, ring.constant(1), self, name) for unknown in ring.gens())
        return parameter, t


class Cut(Undecided):
    """A comparison changes at this fraction, which is inside the range."""

    def __init__(self, at: Fraction) -> None:
        super().__init__(f"a comparison changes at {at}")
        self.at = at


@lru_cache(maxsize=4096)
def _sign_throughout(coefficients: tuple[int, ...], over: Range) -> int:
    """Of a polynomial in the parameter, with its highest power first. It must not vanish in the range."""
    for root in real_roots(coefficients):
        if (over.low is None or root > over.low) and (over.high is None or root < over.high):
            if isinstance(root, int | Fraction):
                raise Cut(Fraction(root))
            raise Undecided("a comparison changes in the range")
    inside = over.at(Fraction(1, 2))
    return 1 if sum(c * inside**j for j, c in enumerate(reversed(coefficients))) > 0 else -1


@dataclass(frozen=True, slots=True, eq=False)
class OverRange(Ordered):
    """A function that is not constant: a quotient, in lowest terms, of FLINT's polynomials in t and the parameter."""

    above: Any
    below: Any
    over: Range
    name: str  # of the parameter

    def _parts(self, other: Any) -> tuple[Any, Any]:
        if isinstance(other, OverRange):
            return other.above, other.below
        if not isinstance(other, int | Fraction):
            raise Undecided("a family in a parameter cannot have irrational numbers")
        return other.numerator, other.denominator

    def _ratio(self, above: Any, below: Any) -> Any:
        divisor = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
        above, below = above / divisor, below / divisor
        if above.is_constant() and below.is_constant():
            return simplest(Fraction(int(above[0, 0]), int(below[0, 0])))
        return OverRange(above, below, self.over, self.name)

    def _sign_of(self, polynomial: Any) -> int:
        """For large t, that of the coefficient of t's highest power."""
        in_t, highest = polynomial.monoms()[0]
        return _sign_throughout(tuple(int(polynomial[in_t, j]) for j in range(highest, -1, -1)), self.over)

    def sign(self) -> int:
        return self._sign_of(self.above) * self._sign_of(self.below)

    def inverse(self) -> Any:
        self.sign()  # it is zero nowhere
        return self._ratio(self.below, self.above)

    def vanishes(self) -> bool:
        """Whether it tends to 0 as t grows, at every value in the range."""
        return bool(self._sign_of(self.below) and self.above.degrees()[0] < self.below.degrees()[0])

    @property
    def has_parameter(self) -> bool:
        """Whether it depends on more than t."""
        return bool(self.above.degrees()[1] or self.below.degrees()[1])

    def __add__(self, other: Any) -> Any:
        above, below = self._parts(other)
        return self._ratio(self.above * below + above * self.below, self.below * below)

    def __mul__(self, other: Any) -> Any:
        above, below = self._parts(other)
        return self._ratio(self.above * above, self.below * below)

    def __floor__(self) -> Any:
        raise Undecided("rounding depends on the parameter")

    def __eq__(self, other: object) -> bool:
        gap = self - other if isinstance(other, int | Fraction | OverRange) else 1
        return not (gap.sign() if isinstance(gap, OverRange) else gap)

    def __hash__(self) -> int:
        return 0  # so that a set or a dict compares any two, and a chance equality is noticed

    def __str__(self) -> str:
        import sympy

        t, parameter = sympy.Symbol("t"), sympy.Symbol(self.name)
        above, below = (
            sum(int(c) * t ** int(i) * parameter ** int(j) for (i, j), c in polynomial.terms())
            for polynomial in (self.above, self.below)
        )
        return str(above / below)


def pieces(name: str, evaluate: Callable[[Any], bool]) -> Iterator[Range | Fraction]:
    """Cut the reals until `evaluate` runs on each part, and give the ranges where it holds, and every cut."""
    cuts: list[Fraction] = []
    while True:
        try:
            ranges = [Range(*ends) for ends in pairwise((None, *sorted(cuts), None))]
            return iter([*(over for over in ranges if evaluate(over.unknowns(name)[0])), *sorted(cuts)])
        except Cut as cut:
            if len(cuts) == _MAX_CUTS:
                raise
            cuts.append(cut.at)
