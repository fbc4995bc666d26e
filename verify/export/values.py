"""What Coq is told of an exponential, a logarithm or a root on a concrete instance: close bounds, and exact ties."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from verify.core.terms import ONE, ZERO, Node, make, num
from verify.exact.closed_forms import exp, prime_powers
from verify.exact.ordered import sign
from verify.language.terms import Term, implies
from verify.library.exponentials import in_one_order

Stated = tuple[Any, ...]  # a formula, the lemma of `Instances.v` that proves it, and that lemma's arguments
Value = Callable[[Node], Any]
# Short numbers come first, as the search for certificates uses floats. Only the last try has the equation of a root.
PRECISIONS = (10**3, 10**6, 10**12, 1)
_FARTHEST, _MAX_FACTORS = 256, 64
_NUMERALS = "ltac:(numerals)"


def around(value: Any, precision: int) -> list[Fraction]:
    """A number if it is rational, and otherwise two rational ones close by."""
    if isinstance(value, int | Fraction):
        return [Fraction(value)]
    below = math.floor(value * precision)
    return [Fraction(below, precision), Fraction(below + 1, precision)]


def _rational(value: Fraction) -> str:
    return f"(QArith_base.Qmake ({value.numerator}) {value.denominator})"


def _order(a: Node, b: Node) -> Stated:
    return in_one_order(*map(Term, (a, b, make("exp", a), make("exp", b)))).node, "exp_order", a, b


def _placed(place: Node, value: Any, precision: int) -> Iterator[Stated]:
    """The exponential of a term against those of numbers near its value."""
    if value is None:
        return
    near = around(value, precision) if abs(value) < _FARTHEST else [Fraction(_FARTHEST * sign(value))]
    if near[1:]:  # far enough for the bounds at these numbers to tell them from the value
        near = [near[0] - Fraction(1, precision), near[1] + Fraction(1, precision)]
    yield from (_order(place, num(c)) for c in near)


def _enclosed(c: Fraction, precision: int) -> Stated:
    unit = Fraction(10) ** math.floor(c / math.log(10)) / precision / 10
    middle = math.floor(exp(c) * (1 / unit))
    bounds, node = ((middle - 1) * unit, (middle + 2) * unit), make("exp", num(c))
    formula = make("and", make("le", num(bounds[0]), node), make("le", node, num(bounds[1])))
    scale, squarings = f"(2 ^ {160 + 2 * math.ceil(abs(c))})", "64"
    checked = *map(_rational, (c, *bounds)), "ltac:(vm_compute; reflexivity)"
    return formula, "exp_between", scale, squarings, *checked, *map(num, (c, *bounds)), _NUMERALS


def _exponential(node: Node, value: Value, precision: int) -> Iterator[Stated]:
    (a,) = node.args
    yield make("lt", ZERO, node), "exp_sign", a
    if a == ZERO:
        yield make("eq", node, ONE), "exp_zero"
    elif a.op == "num" and abs(a.data) <= _FARTHEST:
        yield _enclosed(a.data, precision)
    elif a.op != "log":
        yield from _placed(a, value(a), precision)
        if isinstance(own := value(node), int | Fraction) and own != 1:
            yield _order(a, make("log", num(own)))


def _logarithm(node: Node, value: Value, precision: int) -> Iterator[Stated]:
    (a,) = node.args
    yield make("implies", make("lt", ZERO, a), make("eq", make("exp", node), a)), "exp_undoes", a
    yield from _placed(node, value(node), precision)
    if not isinstance(own := value(a), int | Fraction) or own <= 0 or own == 1:
        return
    if a.op != "num":
        yield _order(node, make("log", num(own)))
    elif 1 < sum(abs(k) for _, k in prime_powers(own)) + (own < 1) <= _MAX_FACTORS:
        factor = own.denominator if own.denominator > 1 else next(prime_powers(own))[0]
        p, q = (own, factor) if own.denominator > 1 else (own // factor, factor)
        logs = [Term(make("log", num(number))) for number in (p * q, p, q)]
        yield (logs[0] == logs[1] + logs[2]).node, "ln_product", *map(num, (p, q, p * q)), _NUMERALS


def _radical(node: Node, value: Value, precision: int) -> Iterator[Stated]:
    (a, k), v = node.args, Term(node)
    for c in () if (own := value(node)) is None else around(own, precision):
        power = num(c**k.data.numerator)
        sides = implies(Term(a) <= Term(power), v <= c) & implies(Term(power) <= Term(a), v >= c)
        yield implies(Term(a) >= 0, sides).node, "compare_radical", a, k, num(c), power, _NUMERALS


VALUED: Mapping[str, Callable[[Node, Value, int], Iterator[Stated]]] = {
    "exp": _exponential,
    "log": _logarithm,
    "root": _radical,
}
