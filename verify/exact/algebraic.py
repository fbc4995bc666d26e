"""Real algebraic numbers, such as the cube root of 2. SymPy does the polynomial arithmetic, exactly."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from verify.errors import Undecided
from verify.exact.ordered import Ordered, sign, simplest
from verify.exact.rational_functions import RationalFunction
from verify.exact.surds import Surd, square_root

Coefficients = tuple[int, ...]  # of the highest power first
Interval = tuple[Fraction, Fraction]
MAX_DEGREE, MAX_BITS = 36, 2000  # of a polynomial that is factored


@lru_cache(maxsize=1024)
def _factors(coefficients: Coefficients) -> list[Coefficients]:
    import sympy

    if len(coefficients) - 1 > MAX_DEGREE or max(map(abs, coefficients)).bit_length() > MAX_BITS:
        raise Undecided("an algebraic number is too complicated to compute with")
    _, factors = sympy.Poly(coefficients, sympy.Symbol("x")).factor_list()
    return [tuple(map(int, factor.all_coeffs())) for factor, _ in factors]


@lru_cache(maxsize=4096)
def _intervals(coefficients: Coefficients, bits: int) -> list[Interval]:
    """For each real root, from the left, an interval no wider than 2^−bits that holds no other."""
    if len(coefficients) == 2:
        return [(root := Fraction(-coefficients[1], coefficients[0]), root)]
    import sympy

    found = sympy.Poly(coefficients, sympy.Symbol("x")).intervals(eps=sympy.Rational(1, 1 << bits), fast=True)
    return [(Fraction(a.p, a.q), Fraction(b.p, b.q)) for (a, b), _ in found]


def _whole(coefficients: Sequence[Any]) -> Coefficients:
    scale = math.lcm(*(c.denominator for c in coefficients))
    return tuple(int(c * scale) for c in coefficients)


def _number(minimal: Coefficients, index: int) -> Any:
    """A root of an irreducible polynomial, in the plainest class that can hold it."""
    if len(minimal) == 2:
        return simplest(Fraction(-minimal[1], minimal[0]))
    if len(minimal) == 3:
        a, b, c = minimal
        return square_root(Fraction(b * b - 4 * a * c, 4 * a * a)) * (2 * index - 1) - Fraction(b, 2 * a)
    return Algebraic(minimal, index)


def _located(coefficients: Coefficients, enclosure: Callable[[int], Interval]) -> Any:
    """The root that lies in every enclosure."""
    bits = 16
    while True:
        low, high = enclosure(bits)
        near = [
            (factor, index)
            for factor in _factors(coefficients)
            for index, (a, b) in enumerate(_intervals(factor, bits))
            if a <= high and low <= b
        ]
        if len(near) == 1:
            return _number(*near[0])
        bits *= 2


def real_root(coefficients: Sequence[Any], position: int) -> Any:
    """One of the distinct real roots of a rational polynomial. The least has position 1."""
    roots = sorted(
        Algebraic(factor, index)
        for factor in _factors(_whole(coefficients))
        for index in range(len(_intervals(factor, 16)))
    )
    if not 1 <= position <= len(roots):
        raise Undecided("the polynomial has no such real root")
    return _number(roots[position - 1].minimal, roots[position - 1].index)


@dataclass(frozen=True, slots=True, eq=False)
class Algebraic(Ordered):
    """Real root number `index`, from 0, of the irreducible polynomial `minimal`."""

    minimal: Coefficients
    index: int

    def enclosure(self, bits: int) -> Interval:
        """An interval no wider than 2^−bits that holds this root and no other."""
        return _intervals(self.minimal, bits)[self.index]

    def _compared(self, other: Any) -> int:
        """The sign of the difference, which is costly to work out."""
        if _is_pending(other):
            return sign(self - other)
        other, bits = _lifted(other), 16
        while self != other:
            (low, high), (other_low, other_high) = self.enclosure(bits), other.enclosure(bits)
            if low > other_high or high < other_low:
                return 1 if low > other_high else -1
            bits *= 2
        return 0

    def sign(self) -> int:
        return self._compared(0)

    def __lt__(self, other: Any) -> bool:
        return self._compared(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._compared(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._compared(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._compared(other) >= 0

    def inverse(self) -> Any:
        def enclosure(bits: int) -> Interval:
            while math.prod(ends := self.enclosure(bits)) <= 0:
                bits *= 2
            return 1 / ends[1], 1 / ends[0]

        return _located(self.minimal[::-1], enclosure)

    def __add__(self, other: Any) -> Any:
        if _is_pending(other):
            return other + self
        if isinstance(other, Surd):
            return sum((_lifted(square_root(r) * c) for r, c in other.terms), self)
        return _combined(self, _lifted(other), False)

    def __mul__(self, other: Any) -> Any:
        if _is_pending(other):
            return other * self
        return _combined(self, _lifted(other), True) if other else 0

    def __floor__(self) -> int:
        bits = 16
        while len(floors := set(map(math.floor, self.enclosure(bits)))) > 1:
            bits *= 2
        return floors.pop()

    def __eq__(self, other: object) -> bool:
        if _is_pending(other):
            return NotImplemented
        if isinstance(other, Surd):
            other = _lifted(other)
        return isinstance(other, Algebraic) and (self.minimal, self.index) == (other.minimal, other.index)

    def __hash__(self) -> int:
        return self.__floor__()

    def __float__(self) -> float:
        return float(self.enclosure(64)[0])

    def __str__(self) -> str:
        return f"root({str(RationalFunction(self.minimal[::-1], (1,))).replace('t', 'x')}, {self.index + 1})"


def _is_pending(value: Any) -> bool:
    """Whether it is an exact number of a later class, which knows what to do with an algebraic one."""
    return isinstance(value, Ordered) and not isinstance(value, Algebraic | Surd | RationalFunction)


def _lifted(value: Any) -> Algebraic:
    """Any exact number by its minimal polynomial, even one that has a plainer class."""
    if isinstance(value, Algebraic):
        return value
    if isinstance(value, int | Fraction):
        return Algebraic((value.denominator, -value.numerator), 0)
    if not isinstance(value, Surd):
        raise Undecided("a family cannot have irrational numbers")
    rational = sum(c for r, c in value.terms if r == 1)
    (radicand, coefficient), *others = (term for term in value.terms if term[0] != 1)
    if not others:
        quadratic = _whole((1, -2 * rational, rational * rational - coefficient * coefficient * radicand))
        return Algebraic(quadratic, int(coefficient > 0))
    return _lifted(_combined(_lifted(Surd(value.terms[:-1])), _lifted(Surd(value.terms[-1:])), False))


def _combined(a: Algebraic, b: Algebraic, multiply: bool) -> Any:
    """A sum or a product is a root of a resultant."""
    if (len(a.minimal) - 1) * (len(b.minimal) - 1) > MAX_DEGREE:
        raise Undecided("an algebraic number is too complicated to compute with")

    def enclosure(bits: int) -> Interval:
        ends = [p * q if multiply else p + q for p in a.enclosure(bits) for q in b.enclosure(bits)]
        return min(ends), max(ends)

    return _located(_resultant(a.minimal, b.minimal, multiply), enclosure)


@lru_cache(maxsize=1024)
def _resultant(p: Coefficients, q: Coefficients, multiply: bool) -> Coefficients:
    import sympy

    both = sympy.symbols("y x")
    y, x = (sympy.Poly(symbol, *both) for symbol in both)
    last = len(p) - 1
    left = sum(c * (x ** (last - i) * y**i if multiply else (x - y) ** (last - i)) for i, c in enumerate(p))
    right = sum(c * y**i for i, c in enumerate(reversed(q)))
    return tuple(map(int, sympy.resultant(left, right).all_coeffs()))


def any_square_root(value: Any) -> Any:
    """The square root of a rational or an algebraic number."""
    if not isinstance(value, Surd | Algebraic):
        return square_root(value)
    if value.sign() < 0:
        raise ZeroDivisionError("a radicand is negative")
    square = _lifted(value)
    in_squares = tuple(c for pair in square.minimal for c in (pair, 0))[:-1]
    return _located(in_squares, lambda bits: root_enclosure(square.enclosure(bits), bits))


def root_enclosure(square: Interval, bits: int) -> Interval:
    """An interval that holds the square root of each number in this one that has any."""
    low, high = (math.isqrt(math.floor(max(end, 0) * 4**bits)) for end in square)
    return Fraction(low, 2**bits), Fraction(high + 1, 2**bits)


def reciprocal(value: Any) -> Any:
    """1/value, also for a sum of more square roots than a `Surd` can divide by."""
    if isinstance(value, Surd) and 3 <= len(value.terms) <= 5:
        return _lifted(value).inverse()
    return Fraction(1) / value
