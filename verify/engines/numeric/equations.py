"""Exact instances near a point in floating point: round its numbers, and solve the equations for some of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from itertools import product, zip_longest
from typing import Any

from verify.engines.numeric.circuit import Gate, exactly, needed
from verify.engines.numeric.model import Model
from verify.exact.algebraic import real_roots, worked_out
from verify.exact.evaluator import OPERATIONS
from verify.exact.instance import Instance
from verify.exact.ordered import simplest
from verify.exact.rough import rough

Polynomial = list[Any]  # its exact coefficients, from the constant up
_MAX_DEGREE, _MAX_UNKNOWNS = 12, 3


def _in_parts(denominator: int, number: float) -> Fraction:
    return Fraction(round(number * denominator), denominator)


def _in_digits(digits: int, number: float) -> Fraction:
    return Fraction(f"{number:.{digits}g}")


_ROUNDINGS = (
    *(partial(_in_parts, denominator) for denominator in (1, 2, 3, 4, 6, 10)),
    *(partial(_in_digits, digits) for digits in (1, 2, 3, 4, 5, 6, 8, 11, 15)),
)


def _plus(p: Polynomial, q: Polynomial, sign: int = 1) -> Polynomial:
    return [a + sign * b for a, b in zip_longest(p, q, fillvalue=0)]


def _times(p: Polynomial, q: Polynomial) -> Polynomial:
    if len(p) + len(q) > _MAX_DEGREE + 2:
        raise ArithmeticError
    return reduce(_plus, ([0] * power + [a * b for b in q] for power, a in enumerate(p)))


def _of(op: str, *values: Any) -> Any:
    return simplest(worked_out(OPERATIONS[op](*values)))


def _zeros(polynomial: Polynomial) -> list[Any]:
    powers = [power for power, coefficient in enumerate(polynomial) if coefficient != 0] or [0]
    zeros, rest = [0] * bool(powers[0]), [simplest(c) for c in polynomial[powers[0] : powers[-1] + 1]]
    match rest:
        case [b, a]:
            zeros.append(-b * _of("inv", a))
        case [c, b, a] if (discriminant := b * b - 4 * a * c) >= 0:
            zeros += [(sign * _of("sqrt", discriminant) - b) * _of("inv", 2 * a) for sign in (1, -1)]
        case [_, _, _, _, *_] if all(isinstance(c, int | Fraction) for c in rest):
            zeros += real_roots(rest[::-1])
    return zeros


class _Equation:
    """An equation in one unknown. The other inputs have exact values."""

    def __init__(self, gap: Gate, unknown: Gate, inputs: Sequence[Any]) -> None:
        self._unknown, self._inputs, self._varying = unknown, inputs, {unknown}
        for gate in needed([gap]):
            if not self._varying.isdisjoint(gate.args):
                self._varying.add(gate)

    def solutions(self, gate: Gate, value: Any) -> Iterator[Any]:
        """Values of the unknown at which the gate may have this value. Operators are undone from the outside."""
        inner = {a for a in gate.args if a in self._varying}
        if gate is self._unknown:
            yield value
        elif gate.op == "ite":
            yield from self.solutions(self._branch(gate), value)
        elif len(inner) == 1:
            for argument in self._undone(gate, value):
                with suppress(ArithmeticError):
                    yield from self.solutions(next(iter(inner)), argument)
        else:
            above, below = self._quotient(gate, {})
            yield from _zeros(_plus(above, _times([value], below), -1))

    def _branch(self, choice: Gate) -> Gate:
        """The one that is taken at the unknown's present value."""
        return choice.args[1 if exactly(choice.args[:1], self._inputs)[0] else 2]

    def _undone(self, gate: Gate, value: Any) -> list[Any]:
        match gate.op, exactly([a for a in gate.args if a not in self._varying], self._inputs):
            case "add", [other]:
                return [value - other]
            case "add", []:
                return [value * Fraction(1, 2)]
            case "sub", [other]:
                return [value + other if gate.args[0] in self._varying else other - value]
            case "mul", [other]:
                return [value * _of("inv", other)]
            case "mul", []:
                return [_of("sqrt", value), -_of("sqrt", value)]
            case "inv" | "exp" | "log", []:
                return [_of({"inv": "inv", "exp": "log", "log": "exp"}[gate.op], value)]
            case "sqrt" | "root", degree:
                return [reduce(lambda a, b: a * b, [value] * int(next(iter(degree), 2)))]
        return [value, -value]  # as for abs, min and max

    def _quotient(self, gate: Gate, done: dict[Gate, Any]) -> tuple[Polynomial, Polynomial]:
        """Raises `ArithmeticError` unless the gate is a rational function of the unknown."""
        if gate is self._unknown or gate not in self._varying:
            return [0, 1] if gate is self._unknown else exactly([gate], self._inputs), [1]
        if gate.op == "ite":
            return self._quotient(self._branch(gate), done)
        if gate not in done:
            match gate.op, [self._quotient(a, done) for a in gate.args]:
                case "add" | "sub", [(p, q), (r, s)]:
                    done[gate] = (
                        _plus(_times(p, s), _times(r, q), 1 if gate.op == "add" else -1),
                        _times(q, s),
                    )
                case "mul", [(p, q), (r, s)]:
                    done[gate] = _times(p, r), _times(q, s)
                case "inv", [(p, q)]:
                    done[gate] = q, p
                case _:
                    raise ArithmeticError
        quotient: tuple[Polynomial, Polynomial] = done[gate]
        return quotient


def _solved(
    gaps: Sequence[Gate], inputs: list[Any], point: Sequence[float], held: set[Gate]
) -> Iterator[Any]:
    """The inputs with one changed for each equation. Those of earlier equations are `held`."""
    if not gaps:
        yield inputs
        return
    own = [gate for gate in needed(gaps[:1]) if gate.op == "input"]
    with suppress(ArithmeticError):
        if abs(rough(gap := exactly(gaps[:1], inputs)[0])) < 1e-12 and gap == 0:
            yield from _solved(gaps[1:], inputs, point, held | set(own))
            return
    later = set(needed(gaps[1:]))
    free = sorted((g for g in own if g not in held), key=lambda g: (g in later, -abs(point[g.data])))
    for unknown in free[:_MAX_UNKNOWNS]:
        with suppress(ArithmeticError):
            values = _Equation(gaps[0], unknown, inputs).solutions(gaps[0], 0)
            if misses := [(abs(rough(value) - point[unknown.data]), value) for value in values]:
                nearest = simplest(worked_out(min(misses, key=lambda miss: miss[0])[1]))
                changed = [*inputs[: unknown.data], nearest, *inputs[unknown.data + 1 :]]
                yield from _solved(gaps[1:], changed, point, held | set(own))


def instances_near(model: Model, points: Sequence[Sequence[float]], most: int) -> Iterator[Instance]:
    """From at most so many roundings, plain ones first. The evaluator decides whether they meet the hypotheses."""
    gaps, seen = [part.args[0] for part in model.roots([])[0] if part.op == "eq"], set()
    for rounded, point in product(_ROUNDINGS, points):
        if (numbers := tuple(simplest(rounded(x)) for x in point)) not in seen:
            seen.add(numbers)
            yield from filter(None, map(model.instance, _solved(gaps, list(numbers), point, set())))
            if len(seen) == most:
                return
