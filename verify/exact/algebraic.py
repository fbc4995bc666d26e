"""Real algebraic numbers, such as the cube root of 2.

An operation on them is first `Pending`, and balls decide nearly every comparison. Its minimal polynomial is
costly, so FLINT works that out only for a tie, or for a result that is kept.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

from verify.errors import Undecided
from verify.exact.balls import Enclosed, ball, refined, sign_in
from verify.exact.ordered import Ordered, sign, simplest
from verify.exact.rational_functions import printed
from verify.exact.surds import Surd, square_root

Coefficients = tuple[int, ...]  # of the highest power first
Interval = tuple[Fraction, Fraction]
MAX_DEGREE, MAX_BITS = 36, 2000  # of a polynomial that is factored
_PRECISIONS = (128, 512, 4096)  # bits, before a pending number is worked out
_COMPLICATED = "an algebraic number is too complicated to compute with"
_IN_A_FAMILY = "a family cannot have irrational numbers"


@lru_cache(maxsize=1024)
def _factors(coefficients: Coefficients) -> list[Coefficients]:
    import flint

    if len(coefficients) - 1 > MAX_DEGREE or max(map(abs, coefficients)).bit_length() > MAX_BITS:
        raise Undecided(_COMPLICATED)
    _, factors = flint.fmpz_poly([*coefficients[::-1]]).factor()
    return [tuple(map(int, factor.coeffs()[::-1])) for factor, _ in factors]


@lru_cache(maxsize=4096)
def _isolated(irreducible: Coefficients) -> list[Interval]:
    """For each real root, from the left, an interval that holds no other.

    SymPy's continued fractions part close roots in milliseconds, where FLINT's complex roots take minutes.
    """
    if len(irreducible) == 2:
        return [(root := Fraction(-irreducible[1], irreducible[0]), root)]
    import sympy

    found = sympy.Poly(irreducible, sympy.Symbol("x")).intervals(fast=True)
    return [(Fraction(a.p, a.q), Fraction(b.p, b.q)) for (a, b), _ in found]


@lru_cache(maxsize=4096)
def _narrowed(irreducible: Coefficients, index: int, bits: int) -> tuple[Any, Any]:
    """A root's interval, with ends that agree to so many bits. It is Abbott's quadratic interval refinement."""
    import flint

    p, parts = flint.fmpq_poly([*irreducible[::-1]]), 4
    low, high = (flint.fmpq(*end.as_integer_ratio()) for end in _isolated(irreducible)[index])
    while (high - low) * 2**bits > abs(low):
        width = (high - low) / parts
        guess = (
            low + width * (parts * p(low) / (p(low) - p(high))).floor()
        )  # the part that the secant crosses
        if p(guess) * p(guess + width) < 0:
            low, high, parts = guess, guess + width, parts * parts
        else:
            middle, parts = (low + high) / 2, max(math.isqrt(parts), 4)
            low, high = (low, middle) if p(low) * p(middle) < 0 else (middle, high)
    return low, high


@lru_cache(maxsize=1024)
def _resultant(p: Coefficients, q: Coefficients, multiply: bool) -> Coefficients:
    """A polynomial that vanishes at each sum, or each product, of a root of p and a root of q."""
    import flint

    if (len(p) - 1) * (len(q) - 1) > MAX_DEGREE:
        raise Undecided(_COMPLICATED)
    x, y = flint.fmpz_mpoly_ctx.get(("x", "y")).gens()
    last = len(p) - 1
    left: Any = sum(
        c * (x ** (last - i) * y**i if multiply else (x - y) ** (last - i)) for i, c in enumerate(p)
    )
    found = left.resultant(sum(c * y**i for i, c in enumerate(reversed(q))), "y")
    return tuple(int(found[power, 0]) for power in range(found.total_degree(), -1, -1))


def _whole(coefficients: Sequence[Any]) -> Coefficients:
    scale = math.lcm(*(c.denominator for c in coefficients))
    return tuple(int(c * scale) for c in coefficients)


def _roots(coefficients: Coefficients) -> list[Algebraic]:
    return [Algebraic(f, index) for f in _factors(coefficients) for index in range(len(_isolated(f)))]


def real_roots(coefficients: Sequence[Any]) -> list[Any]:
    """The distinct real roots of a rational polynomial, from the left."""
    return [root.plainest() for root in sorted(_roots(_whole(coefficients)))]


def real_root(coefficients: Sequence[Any], position: int) -> Any:
    """One of those roots. The least has position 1."""
    if not 1 <= position <= len(roots := real_roots(coefficients)):
        raise Undecided("the polynomial has no such real root")
    return roots[position - 1]


@dataclass(frozen=True, slots=True, eq=False)
class Algebraic(Enclosed):
    """Real root number `index`, from 0, of the irreducible polynomial `minimal`."""

    minimal: Coefficients
    index: int

    def ball(self) -> Any:
        import flint

        low, high = map(flint.arb, _narrowed(self.minimal, self.index, flint.ctx.prec))
        return low.union(high)

    def interval(self) -> Interval:
        """One that holds this root and no other."""
        low, high = (Fraction(int(end.p), int(end.q)) for end in _narrowed(self.minimal, self.index, 16))
        return low, high

    def plainest(self) -> Any:
        """The same number as a fraction or a surd, if its degree is 1 or 2."""
        match self.minimal:
            case a, b:
                return simplest(Fraction(-b, a))
            case a, b, c:
                spread = square_root(Fraction(b * b - 4 * a * c, 4 * a * a))
                return spread * (2 * self.index - 1) - Fraction(b, 2 * a)
        return self

    def _compared(self, other: Any) -> int:
        """The sign of the difference, without its polynomial."""
        if isinstance(other, Pending) or _is_wider(other):
            return sign(self - other)
        return 0 if self == _lifted(other) else int(refined(lambda: sign_in(self.ball() - ball(other))))

    def __lt__(self, other: Any) -> bool:
        return self._compared(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._compared(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._compared(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._compared(other) >= 0

    def inverse(self) -> Any:
        return Pending(_INVERSE, self).among_roots(self.minimal[::-1])

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Surd):
            return reduce(partial(_combined, _SUM), (square_root(r) * c for r, c in other.terms), self)
        return (
            other + self if isinstance(other, Pending) or _is_wider(other) else _combined(_SUM, self, other)
        )

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Pending) or _is_wider(other):
            return other * self
        return _combined(_PRODUCT, self, other) if other else 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Surd | Algebraic):
            return NotImplemented
        return self.minimal == (lifted := _lifted(other)).minimal and self.index == lifted.index

    def __hash__(self) -> int:
        return self.__floor__()

    def __str__(self) -> str:
        return f"root({printed(self.minimal[::-1], 'x')}, {self.index + 1})"


def _is_wider(value: Any) -> bool:
    """Whether it is a real number of a class that knows what to do with an algebraic one."""
    return isinstance(value, Enclosed) and not isinstance(value, Surd | Algebraic | Pending)


def _lifted(value: Any) -> Algebraic:
    """Any exact number by its minimal polynomial, even one that has a plainer class."""
    if isinstance(value, Algebraic):
        return value
    if isinstance(value, int | Fraction):
        return Algebraic((value.denominator, -value.numerator), 0)
    if not isinstance(value, Surd):
        raise Undecided(_IN_A_FAMILY)
    rational = sum(c for r, c in value.terms if r == 1)
    (radicand, coefficient), *others = (term for term in value.terms if term[0] != 1)
    if not others:
        quadratic = _whole((1, -2 * rational, rational * rational - coefficient * coefficient * radicand))
        return Algebraic(quadratic, int(coefficient > 0))
    return _lifted(_combined(_SUM, Surd(value.terms[:-1]), Surd(value.terms[-1:])))


def _combined(operation: _Operation, a: Any, b: Any) -> Any:
    resultant = _resultant(_lifted(a).minimal, _lifted(b).minimal, operation is _PRODUCT)
    return Pending(operation, a, b).among_roots(resultant)


def any_square_root(value: Any) -> Any:
    """The square root of any real number."""
    if _is_wider(value):
        return value.square_root()
    if not isinstance(value, Surd | Algebraic):
        return square_root(value)
    return pending_root(value).among_roots(tuple(c for a in _lifted(value).minimal for c in (a, 0))[:-1])


def reciprocal(value: Any) -> Any:
    """1/value, also for a sum of more square roots than a `Surd` can divide by."""
    if isinstance(value, Surd) and 3 <= len(value.terms) <= 5:
        return _lifted(value).inverse()
    return Fraction(1) / value


class _Operation(NamedTuple):
    form: str
    exactly: Callable[..., Any]
    on_balls: Callable[..., Any]


def _reciprocal_ball(divisor: Any) -> Any:
    return 1 / divisor


def _root_ball(radicand: Any) -> Any:
    return radicand.nonnegative_part().sqrt()


def _radical(value: Any, k: int) -> Any:
    spread = tuple(c for a in _lifted(value).minimal for c in (a, *[0] * (k - 1)))
    return Pending(_RADICAL, value, k).among_roots(spread[: 1 - k])


def _radical_ball(radicand: Any, k: Any) -> Any:
    return (radicand.log() / k).exp()


_RADICAL = _Operation("({})**(1/{})", _radical, _radical_ball)
_SUM = _Operation("({}) + ({})", operator.add, operator.add)
_PRODUCT = _Operation("({})*({})", operator.mul, operator.mul)
_INVERSE = _Operation("1/({})", reciprocal, _reciprocal_ball)
_ROOT = _Operation("sqrt({})", any_square_root, _root_ball)


class Pending(Enclosed):
    """An operation on exact numbers. Unlike other `Ordered` numbers, it may turn out to be rational."""

    def __init__(self, operation: _Operation, *parts: Any) -> None:
        if not all(isinstance(part, int | Fraction | Enclosed) for part in parts):
            raise Undecided(_IN_A_FAMILY)
        self._operation, self._parts = operation, parts
        self._balls: dict[int, Any] = {}  # by precision
        self._value: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Pending, (self._operation, *self._parts)  # balls cannot be pickled

    def value(self) -> Any:
        """The number in its plainest class. Raises `Undecided` if that is too complicated."""
        if self._value is None:
            self._value = simplest(self._operation.exactly(*map(worked_out, self._parts)))
        return self._value

    def ball(self) -> Any:
        """It is the whole line if a divisor cannot be told from 0 at this precision."""
        import flint

        if (bits := flint.ctx.prec) not in self._balls:
            self._balls[bits] = self._operation.on_balls(*map(ball, self._parts))
        return self._balls[bits]

    def among_roots(self, coefficients: Coefficients) -> Any:
        """The number in its plainest class, given a polynomial that vanishes at it."""

        def only() -> Algebraic | None:
            near = [root for root in _roots(coefficients) if root.ball().overlaps(self.ball())]
            return None if near[1:] else near[0]

        return refined(only).plainest()

    def _read(self, in_ball: Callable[[Any], Any], exactly: Callable[[Any], Any]) -> Any:
        answer = refined(lambda: in_ball(self.ball()), _PRECISIONS)
        return exactly(self.value()) if answer is None else answer

    def inverse(self) -> Any:
        return pending_reciprocal(self)

    def __add__(self, other: Any) -> Any:
        return other + self if _is_wider(other) else Pending(_SUM, self, other)

    def __mul__(self, other: Any) -> Any:
        if _is_wider(other):
            return other * self
        return 0 if isinstance(other, int | Fraction) and not other else Pending(_PRODUCT, self, other)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, int | Fraction | Ordered) and not sign(self - other))

    def __hash__(self) -> int:
        return hash(self.value())

    def __str__(self) -> str:
        try:
            return str(self.value())
        except Undecided:
            return self._operation.form.format(*self._parts)


def worked_out(value: Any) -> Any:
    """The number in its plainest class."""
    return value.value() if type(value) is Pending else value


def pending_root(value: Any) -> Any:
    """The square root, left pending if it is a nested one."""
    if not isinstance(value, Surd | Algebraic | Pending):
        return any_square_root(value)
    if value.sign() < 0:
        raise ZeroDivisionError("a radicand is negative")
    return Pending(_ROOT, value)


def pending_radical(value: Any, k: int) -> Any:
    """The k-th root of a positive algebraic number."""
    return value if k == 1 else Pending(_RADICAL, value, k)


def pending_reciprocal(value: Any) -> Any:
    """1/value, left pending unless it is as plain as the value."""
    if not isinstance(value, Surd | Algebraic | Pending) or (isinstance(value, Surd) and not value.terms[2:]):
        return reciprocal(value)
    if not value.sign():
        raise ZeroDivisionError("a denominator is zero")
    return Pending(_INVERSE, value)
