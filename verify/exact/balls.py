"""Real numbers that are read from FLINT's balls: rigorous intervals, given by a midpoint and a radius.

FLINT is imported on first use, since most claims need only fractions.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import count
from typing import Any

from verify.exact.ordered import Ordered, sign

_FLOAT_BITS = 1100


def ball(value: Any) -> Any:
    """A ball that holds the number, at the working precision."""
    import flint

    return value.ball() if isinstance(value, Enclosed) else flint.arb(value.numerator) / value.denominator


def refined(read: Callable[[], Any], precisions: Iterable[int] = ()) -> Any:
    """The first answer that is not None, as the working precision rises. By default it rises without end."""
    import flint

    for bits in precisions or (64 << doublings for doublings in count()):
        with flint.ctx.workprec(bits):
            if (answer := read()) is not None:
                return answer
    return None


def sign_in(ball: Any) -> int | None:
    """The sign of every number in the ball, or None if it holds 0."""
    return 1 if ball > 0 else -1 if ball < 0 else None


def _floor_in(ball: Any) -> int | None:
    floor = ball.floor().unique_fmpz()
    return None if floor is None else int(floor)


def _float_in(ball: Any) -> float | None:
    if abs(ball) > 2**_FLOAT_BITS:
        raise OverflowError("the number is too large for a float")
    if abs(ball) * 2**_FLOAT_BITS < 1:
        return 0.0
    if ball.rel_accuracy_bits() < 100:
        return None
    mantissa, exponent = map(int, ball.mid().man_exp())
    return float(mantissa * Fraction(2) ** exponent)


class Enclosed(Ordered):
    """A real number with a ball at every precision."""

    is_coefficient = False  # whether a family's numbers may hold it

    @abstractmethod
    def ball(self) -> Any: ...

    def _read(self, in_ball: Callable[[Any], Any], exactly: Callable[[Any], Any]) -> Any:
        """An irrational number needs no `exactly`: its ball, once narrow enough, avoids any given fraction."""
        return refined(lambda: in_ball(self.ball()))

    def sign(self) -> int:
        return int(self._read(sign_in, sign))

    def __floor__(self) -> int:
        return int(self._read(_floor_in, math.floor))

    def __float__(self) -> float:
        return float(self._read(_float_in, float))


def printable(value: Any) -> str:
    """The number as text. One with more digits than Python prints is rounded, as in "about 1.23457e+6750"."""
    try:
        return str(value)
    except ValueError:
        if not isinstance(value, int | Fraction | Enclosed):
            raise
        return f"about {refined(lambda: ball(value).str(6, radius=False), [256])}"
