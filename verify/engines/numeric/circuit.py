"""Straight-line programs over numbers and truth values, which run on many instances at once."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from verify.engines.grounding import OutOfReach
from verify.exact.algebraic import worked_out
from verify.exact.evaluator import OPERATIONS
from verify.exact.ordered import simplest
from verify.exact.rough import rough
from verify.language.operators import OPERATORS

MAX_GATES = 12_000
NOISE = 1e-13  # a difference this small beside its operands is a rounding error, and so a tie
UNSIGNED, NONNEGATIVE, POSITIVE = range(3)


@dataclass(frozen=True, eq=False, slots=True)
class Gate:
    """One operation. `data` is the value of a constant, or the row of an input."""

    op: str
    args: tuple[Gate, ...]
    data: Any
    sign: int
    position: int  # after those of its arguments
    partial: bool  # it may have no value, which no simplification must hide


def _cancelled(result: Any, operand: Any) -> Any:
    return result * (np.abs(result) > NOISE * np.abs(operand))


# Each operation on exact numbers, and on arrays. A comparison has one argument, which it compares with zero.
_OPERATIONS: Mapping[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "add": (operator.add, lambda a, b: _cancelled(a + b, a)),
    "sub": (operator.sub, lambda a, b: _cancelled(a - b, a)),
    "mul": (operator.mul, np.multiply),
    **{op: (OPERATIONS[op], getattr(np, row.value)) for op, row in OPERATORS.items()},
    "ceil": (math.ceil, lambda a: np.ceil(a - 10 * NOISE * np.abs(a))),
    "root": (OPERATIONS["root"], lambda a, k: np.power(a, 1 / k)),
    "le": (lambda a: a <= 0, lambda a: a <= 0),
    "lt": (lambda a: a < 0, lambda a: a < 0),
    "eq": (lambda a: a == 0, lambda a: a == 0),
    "and": (operator.and_, np.logical_and),
    "or": (operator.or_, np.logical_or),
    "not": (operator.not_, np.logical_not),
    "ite": (lambda test, a, b: a if test else b, np.where),
}
_UNDEFINED = {op: row.undefined for op, row in OPERATORS.items() if row.undefined}


def _exactly(op: str, values: Sequence[Any]) -> Any:
    return simplest(worked_out(_OPERATIONS[op][0](*values)))


def _sign(op: str, args: Sequence[Gate]) -> int:
    signs = [a.sign for a in args[op == "ite" :]]
    if op == "max" or (op == "add" and min(signs)):
        return max(signs)
    if row := OPERATORS.get(op):
        return max(
            min(signs) if row.keeps_sign else UNSIGNED, NONNEGATIVE if row.never_negative else UNSIGNED
        )
    if op == "mul" and args[0] is args[1]:
        return max(signs[0], NONNEGATIVE)
    return min(signs) if op in ("mul", "ite") else UNSIGNED


class Circuit:
    """Makes each gate once, and works out what is constant."""

    def __init__(self) -> None:
        self._gates: dict[tuple[Any, ...], Gate] = {}
        self.zero, self.one, self.true, self.false = map(self.constant, (0, 1, True, False))

    def _gate(self, op: str, args: tuple[Gate, ...], data: Any, sign: int) -> Gate:
        key = (op, args, data, type(data))
        if key not in self._gates:
            if len(self._gates) >= MAX_GATES:
                raise OutOfReach
            partial = any(a.partial or (op in _UNDEFINED and a.sign != POSITIVE) for a in args)
            self._gates[key] = Gate(op, args, data, sign, len(self._gates), partial)
        return self._gates[key]

    def constant(self, value: Any) -> Gate:
        """An exact number or a truth value."""
        return self._gate("constant", (), simplest(value), int(value >= 0) + int(value > 0))

    def input(self, row: int, sign: int = UNSIGNED) -> Gate:
        """The number in one row of what the program is run on."""
        return self._gate("input", (), row, sign)

    def __call__(self, op: str, *args: Gate) -> Gate:
        if simpler := self._simplified(op, args):
            return simpler
        if op in ("add", "mul", "min", "max"):
            args = tuple(sorted(args, key=lambda a: a.position))
        return self._gate(op, args, None, _sign(op, args))

    def _simplified(self, op: str, args: tuple[Gate, ...]) -> Gate | None:
        if all(a.op == "constant" for a in args):
            with suppress(ArithmeticError):
                return self.constant(_exactly(op, [a.data for a in args]))
        units = {"add": self.zero, "mul": self.one, "and": self.true, "or": self.false}
        absorbing = {"and": self.false, "or": self.true}
        match op, args:
            case _, (a, b) if units.get(op) in args:
                return b if a is units[op] else a
            case _, (a, b) if absorbing.get(op) is a or (absorbing.get(op) is b and not a.partial):
                return absorbing[op]
            case "mul", (a, b) if self.zero in args and not (a.partial or b.partial):
                return self.zero
            case "sub", (a, b) if (a is b and not a.partial) or b is self.zero:
                return self.zero if a is b else a
            case "min" | "max" | "and" | "or", (a, b) if a is b:
                return a
            case "add", (a, b) if b.op == "sub" and b.args[0] is self.zero:
                return self("sub", a, b.args[1])
            case "mul", (a, b) if -1 in (a.data, b.data):
                return self("sub", self.zero, b if a.data == -1 else a)
            case "mul", (a, b) if a is b and a.op == "sqrt" and a.args[0].sign:
                return a.args[0]
            case "ite", (test, a, b) if test.op == "constant" or a is b:
                return b if test is self.false else a
            case "not", (a,) if a.op == "not":
                return a.args[0]
            case "abs", (a,) if a.sign:
                return a
            case "le" | "eq", (a,) if a.sign == POSITIVE:
                return self.false
            case "lt", (a,) if a.sign:
                return self.false
        return None

    def fold(self, op: str, gates: Iterable[Gate]) -> Gate:
        """A sum, a conjunction or the like, of any number of gates."""
        start = {"add": [self.zero], "and": [self.true], "or": [self.false]}.get(op, [])
        return reduce(lambda a, b: self(op, a, b), [*start, *gates])

    def substituted(self, roots: Sequence[Gate], old: Gate, new: Gate) -> list[Gate]:
        """The roots, with one gate in place of another."""
        done = {old: new}
        for gate in needed(roots):
            if any(a in done for a in gate.args) and gate not in done:
                done[gate] = self(gate.op, *(done.get(a, a) for a in gate.args))
        return [done.get(root, root) for root in roots]

    def undefined(self, root: Gate) -> Gate:
        """Whether the evaluator would apply an operator outside its domain."""
        done: dict[Gate, Gate] = {}
        for gate in needed([root]):
            parts = [done[a] for a in gate.args]
            if gate.op in _UNDEFINED:
                parts.append(self(_UNDEFINED[gate.op], gate.args[0]))
            elif gate.op == "ite":
                parts[1:] = [self("ite", gate.args[0], *parts[1:])]
            elif gate.op in ("and", "or"):
                reached = gate.args[0] if gate.op == "and" else self("not", gate.args[0])
                parts[1] = self("and", reached, parts[1])
            done[gate] = self.fold("or", parts)
        return done[root]


def needed(roots: Iterable[Gate]) -> list[Gate]:
    """The gates that the roots depend on, arguments first."""
    found, stack = set(), list(roots)
    while stack:
        if (gate := stack.pop()) not in found:
            found.add(gate)
            stack += gate.args
    return sorted(found, key=lambda gate: gate.position)


def affine_inputs(root: Gate) -> list[Gate]:
    """The inputs in each of which the root is affine, with the others held still."""
    degrees: dict[Gate, dict[Gate, int]] = {}
    for gate in needed([root]):
        own = degrees[gate] = {gate: 1} if gate.op == "input" else {}
        for argument in gate.args:
            for row, degree in degrees[argument].items():
                if gate.op == "mul":
                    own[row] = own.get(row, 0) + degree
                else:
                    own[row] = max(own.get(row, 0), degree) if gate.op in ("add", "sub", "ite") else 2
    return [row for row, degree in degrees[root].items() if degree == 1]


def exactly(roots: Sequence[Gate], inputs: Sequence[Any]) -> list[Any]:
    """The roots' values in exact arithmetic. Raises `ArithmeticError` if one has none."""
    done: dict[Gate, Any] = {}
    for gate in needed(roots):
        values = [done.get(a) for a in gate.args]  # a branch that is not taken need have no value
        if not gate.args:
            done[gate] = inputs[gate.data] if gate.op == "input" else gate.data
        elif gate.op == "ite" and values[0] is not None:
            done[gate] = values[1] if values[0] else values[2]
        elif all(value is not None for value in values):
            with suppress(ArithmeticError):
                done[gate] = _exactly(gate.op, values)
    if any(done.get(root) is None for root in roots):
        raise ArithmeticError
    return [done[root] for root in roots]


class Program:
    """Computes the roots in floating point. Each column of its argument is one instance."""

    def __init__(self, roots: Sequence[Gate]) -> None:
        gates = needed(roots)
        place = {gate: i for i, gate in enumerate(gates)}
        self._start = [_floating(gate.data) if gate.op == "constant" else None for gate in gates]
        self._inputs = [(place[gate], gate.data) for gate in gates if gate.op == "input"]
        self._steps = [
            (place[gate], np.add if gate.op == "add" and gate.sign else _OPERATIONS[gate.op][1], args)
            for gate in gates
            if (args := [place[a] for a in gate.args])
        ]
        self._roots = [place[root] for root in roots]
        self.work = sum(4 if gate.op in ("add", "sub") and not gate.sign else 1 for gate in gates)

    def __call__(self, columns: Any) -> Any:
        values: list[Any] = list(self._start)
        for place, row in self._inputs:
            values[place] = columns[row]
        with np.errstate(all="ignore"):
            for place, function, args in self._steps:
                values[place] = function(*[values[a] for a in args])
        result = np.empty((len(self._roots), columns.shape[1]))
        for row, place in enumerate(self._roots):
            result[row] = values[place]
        return result


def _floating(value: Any) -> Any:
    return np.bool_(value) if isinstance(value, bool) else np.float64(rough(value))
