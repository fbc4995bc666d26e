"""What exact numbers other than fractions share."""

from __future__ import annotations

import numbers
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

from verify.errors import LanguageError


def simplest(value: Any) -> Any:
    """Whole fractions as integers, which are many times faster."""
    return value.numerator if type(value) is Fraction and value.denominator == 1 else value


def sign(value: Any) -> int:
    return value.sign() if isinstance(value, Ordered) else int(value > 0) - int(value < 0)


class Ordered(ABC):
    """An element of an ordered field that is not rational. Operations return a `Fraction` when they can."""

    # A Fraction reads these two when it is compared with a number of another class.
    imag = 0

    @property
    def real(self) -> Ordered:
        return self

    @abstractmethod
    def sign(self) -> int: ...

    @abstractmethod
    def inverse(self) -> Any: ...

    @abstractmethod
    def __add__(self, other: Any) -> Any: ...

    @abstractmethod
    def __mul__(self, other: Any) -> Any: ...

    @abstractmethod
    def __floor__(self) -> Any: ...

    def __ceil__(self) -> Any:
        return -(-self).__floor__()

    def __radd__(self, other: Any) -> Any:
        return self + other

    def __rmul__(self, other: Any) -> Any:
        return self * other

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        return self.inverse() * other

    def __abs__(self) -> Any:
        return self * self.sign()

    def __lt__(self, other: Any) -> bool:
        return sign(self - other) < 0

    def __le__(self, other: Any) -> bool:
        return sign(self - other) <= 0

    def __gt__(self, other: Any) -> bool:
        return sign(self - other) > 0

    def __ge__(self, other: Any) -> bool:
        return sign(self - other) >= 0


numbers.Real.register(Ordered)  # type: ignore[type-abstract]


def exact(value: Any) -> Any:
    """A value from a mechanism, an oracle or a hint, without NumPy's integers, which overflow. It holds no float."""
    if isinstance(value, (tuple, list)):
        return tuple(map(exact, value))
    if isinstance(value, Fraction) and not (type(value.numerator) is type(value.denominator) is int):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
        return exact(plain)
    if isinstance(value, float):
        raise LanguageError(
            f"An oracle or a found_by function returned the float {value!r}. Keep it exact: "
            "write a * Fraction(1, 2), not a / 2."
        )
    return value
