"""The exact value of a term on a concrete instance."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from verify.core.terms import AGENTS, POINT, VECTOR, Node, Sort
from verify.exact.instance import Instance
from verify.exact.ordered import Undecided, simplest
from verify.exact.surds import square_root

Bound = tuple[Any, ...]  # the values of the bound variables, innermost first
_STRICT: Mapping[str, Callable[..., Any]] = {
    "add": operator.add,
    "mul": operator.mul,
    "min": min,
    "max": max,
    "le": operator.le,
    "lt": operator.lt,
    "abs": abs,
    "ceil": math.ceil,
    "sqrt": square_root,
    "inv": lambda value: Fraction(1) / value,
    "not": operator.not_,
}


def _forced(value: Any) -> Any:
    """A family keeps the error of a member that has no value, until someone asks for that member."""
    if isinstance(value, ZeroDivisionError):
        raise value
    return tuple(map(_forced, value)) if isinstance(value, tuple) else value


class Evaluator:
    """Raises ZeroDivisionError where a term has no value, and `Undecided` where it cannot tell."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.rivals: list[tuple[Node, tuple[Any, ...]]] = []  # quantifiers that failed, and where
        self._closed: dict[bytes, Any] = {}

    def __call__(self, node: Node) -> Any:
        return _forced(self._value(node, ()))

    def _value(self, node: Node, bound: Bound) -> Any:
        if node.loose:
            return self._compute(node, bound)
        value = self._closed.get(node.key)
        if value is None:
            value = self._closed[node.key] = simplest(self._compute(node, ()))
        return value

    def _compute(self, node: Node, bound: Bound) -> Any:
        op, args, value = node.op, node.args, self._value
        if op == "bound":
            return bound[node.data[0]]
        if op == "apply":
            member = value(args[0], bound)[value(args[1], bound)]
            return _forced(member) if type(member) is ZeroDivisionError else member
        if op in _STRICT:
            return _STRICT[op](*[value(a, bound) for a in args])
        match op:
            case "ite":
                return value(args[1 if value(args[0], bound) else 2], bound)
            case "dist":
                return self._distance(args[0].sort, *(_forced(value(a, bound)) for a in args))
            case "note":
                return self._noted(node, bound)
            case "and":
                return all(value(a, bound) for a in args)
            case "or":
                return any(value(a, bound) for a in args)
            case "implies":
                return not value(args[0], bound) or value(args[1], bound)
            case "eq":
                a, b = (_forced(value(a, bound)) for a in args)
                if args[0].sort == AGENTS and a == b and self.instance.counts[a] != 1:
                    raise Undecided("an agent that is told apart from the others needs a site of its own")
                return a == b
            case "num":
                return node.data
            case "var":
                return self.instance.values[node.data[0]]
            case "size":
                return sum(self._weights(node.data))
        return self._binder(node, bound)

    def _weights(self, index: Sort) -> tuple[Any, ...]:
        if index.kind != "index":
            raise Undecided("a quantifier over points or reals needs with_rivals() or decided_by()")
        return self.instance.counts if index == AGENTS else (1,) * self.instance.sizes[index.name]

    def _binder(self, node: Node, bound: Bound) -> Any:
        if node.op == "choose":
            raise Undecided("a chosen value belongs in a proof, not in a statement")
        weights = self._weights(node.data)
        if node.op == "lambda":
            return tuple(self._member(node.args[0], (i, *bound)) for i in range(len(weights)))
        terms = (self._value(node.args[0], (i, *bound)) for i in range(len(weights)))
        if node.op == "sum":
            return sum(weight * term for weight, term in zip(weights, terms, strict=True) if term)
        return all(terms) if node.op == "forall" else (max if node.op == "greatest" else min)(terms)

    def _member(self, body: Node, bound: Bound) -> Any:
        try:
            return simplest(self._value(body, bound))
        except ZeroDivisionError as error:
            return error

    def _distance(self, sort: Sort, a: Any, b: Any) -> Any:
        if sort == POINT and self.instance.distances:
            return self.instance.distances[a][b]
        if sort != VECTOR:
            return abs(a - b)
        gaps = [p - q for p, q in zip(a, b, strict=True) if p != q]
        return abs(gaps[0]) if len(gaps) == 1 else square_root(sum(gap * gap for gap in gaps))

    def _noted(self, node: Node, bound: Bound) -> Any:
        note, (meaning, *inputs) = node.data, node.args
        if note.oracle is None:
            return self._value(meaning, bound)
        answer = note.oracle(self.instance, *(_forced(self._value(i, bound)) for i in inputs))
        if note.kind == "decided":
            return bool(answer)
        for rival in answer:
            body = meaning
            for _ in rival:
                body = body.args[0]
            if not self._value(body, (*reversed(rival), *bound)):
                self.rivals.append((meaning, tuple(rival)))
                return False
        return True
