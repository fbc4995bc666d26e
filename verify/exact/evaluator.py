"""The exact value of a term on a concrete instance.

A search evaluates one term on thousands of instances, so each term is turned into a Python function once.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, islice, product
from typing import Any

from verify.core.terms import AGENTS, CENTRES, POINT, REAL, VECTOR, Node, Sort
from verify.exact.instance import Instance
from verify.exact.ordered import Undecided, exact, simplest
from verify.exact.surds import square_root

Bound = tuple[Any, ...]  # the values of the bound variables, innermost first
Function = Callable[["Evaluator", Bound], Any]
MAX_RIVALS = 40
_OPERATIONS: Mapping[str, Callable[..., Any]] = {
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
    if type(value) is tuple:
        for member in value:
            if type(member) in (tuple, ZeroDivisionError):
                _forced(member)
    elif type(value) is ZeroDivisionError:
        raise value
    return value


class Evaluator:
    """Raises ZeroDivisionError where a term has no value, and `Undecided` where it cannot tell."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.rivals: list[tuple[Node, tuple[Any, ...]]] = []  # quantifiers that failed, and where
        self.known: dict[bytes, Any] = {}  # the values of closed terms, by their digests

    def __call__(self, node: Node, bound: Bound = ()) -> Any:
        return _forced(_function(node)(self, bound))

    def weights(self, index: Sort) -> tuple[Any, ...]:
        if index.kind != "index":
            raise Undecided("a quantifier over points or reals needs with_rivals() or decided_by()")
        return self.instance.counts if index == AGENTS else (1,) * self.instance.sizes[index.name]

    def distance(self, sort: Sort, a: Any, b: Any) -> Any:
        if sort == POINT and self.instance.distances:
            return self.instance.distances[a][b]
        if sort != VECTOR:
            return abs(a - b)
        gaps = [p - q for p, q in zip(_forced(a), _forced(b), strict=True) if p != q]
        return abs(gaps[0]) if len(gaps) == 1 else square_root(sum(gap * gap for gap in gaps))

    def same_agent(self, a: int, b: int) -> bool:
        if a == b and self.instance.counts[a] != 1:
            raise Undecided("an agent that is told apart from the others needs a site of its own")
        return a == b

    def further_rivals(self, node: Node, bound: Bound) -> Iterable[tuple[Any, ...]]:
        return ()

    def ask_oracle(self, node: Node, bound: Bound) -> bool:
        note, (meaning, *inputs) = node.data, node.args
        answer = note.oracle(self.instance, *(self(i, bound) for i in inputs))
        if note.kind == "decided":
            return bool(answer)
        for rival in (*map(exact, answer), *self.further_rivals(node, bound)):
            body = meaning
            for _ in rival:
                body = body.args[0]
            if not self(body, (*reversed(rival), *bound)):
                self.rivals.append((meaning, tuple(rival)))
                return False
        return True


class Sceptical(Evaluator):
    """Also tries the agents' own locations as rivals, so that a broken mechanism's optimum is not believed."""

    def further_rivals(self, node: Node, bound: Bound) -> Iterable[tuple[Any, ...]]:
        body, *inputs = node.args
        choices: list[list[Any]] = []
        while body.op == "forall" and body.data.kind != "index":
            index, point = body.data.parts if body.data.parts[:1] == (CENTRES,) else (None, body.data)
            agents = [self(i, bound) for i in inputs if i.sort.parts == (AGENTS, point)]
            places = list(dict.fromkeys(place for family in agents for place in family))
            tuples = combinations_with_replacement(places, self.instance.sizes["k"]) if index else places
            choices.append(list(islice(tuples, MAX_RIVALS)))
            body = body.args[0]
        return islice(product(*choices), MAX_RIVALS if choices else 0)


def _function(node: Node) -> Function:
    return _compiled(node, id(node))


@lru_cache(maxsize=100_000)
def _compiled(node: Node, _identity: int) -> Function:
    """Kept by identity, since equal terms may be tied to different oracles of one name."""
    compute, key = _operation(node), node.key
    if node.loose:
        return compute

    def remembered(e: Evaluator, _: Bound) -> Any:
        value = e.known.get(key)
        if value is None:
            value = e.known[key] = simplest(compute(e, ()))
        return value

    return remembered


def _operation(node: Node) -> Function:
    op, data = node.op, node.data
    if op == "note":
        return (lambda e, b: e.ask_oracle(node, b)) if data.oracle else _function(node.args[0])
    parts = [_function(argument) for argument in node.args]
    match op, parts:
        case "num", _:
            return lambda e, b: data
        case "var", _:
            return lambda e, b: e.instance.values[data[0]]
        case "bound", _:
            return lambda e, b: b[data[0]]
        case "size", _:
            return lambda e, b: sum(e.weights(data))
        case "and" | "or", _:
            decide = all if op == "and" else any
            return lambda e, b: decide(part(e, b) for part in parts)
        case "implies", [f, g]:
            return lambda e, b: not f(e, b) or g(e, b)
        case "ite", [test, f, g]:
            return lambda e, b: f(e, b) if test(e, b) else g(e, b)
        case "apply", [f, g]:
            return lambda e, b: _forced(v) if type(v := f(e, b)[g(e, b)]) is ZeroDivisionError else v
        case "dist", [f, g] if node.args[0].sort == REAL:
            return lambda e, b: abs(f(e, b) - g(e, b))
        case "dist", [f, g]:
            return lambda e, b: e.distance(node.args[0].sort, f(e, b), g(e, b))
        case "eq", [f, g] if node.args[0].sort == AGENTS:
            return lambda e, b: e.same_agent(f(e, b), g(e, b))
        case "eq", [f, g]:
            return lambda e, b: _forced(f(e, b)) == _forced(g(e, b))
        case _, [f] if op in _OPERATIONS:
            unary = _OPERATIONS[op]
            return lambda e, b: unary(f(e, b))
        case _, [f, g]:
            binary = _OPERATIONS[op]
            return lambda e, b: binary(f(e, b), g(e, b))
    return _binder(op, data, parts)


def _binder(op: str, index: Sort, parts: Sequence[Function]) -> Function:
    (body,) = parts

    def total(e: Evaluator, bound: Bound) -> Any:
        result = 0
        for i, weight in enumerate(e.weights(index)):
            if term := body(e, (i, *bound)):
                result = result + weight * term
        return result

    def member(e: Evaluator, bound: Bound) -> Any:
        try:
            return simplest(body(e, bound))
        except ZeroDivisionError as error:
            return error

    def chosen(e: Evaluator, bound: Bound) -> Any:
        raise Undecided("a chosen value belongs in a proof, not in a statement")

    if op in ("sum", "choose"):
        return total if op == "sum" else chosen
    gather: Any = {"lambda": tuple, "forall": all, "greatest": max, "least": min}[op]
    each = member if op == "lambda" else body
    return lambda e, b: gather(each(e, (i, *b)) for i in range(len(e.weights(index))))
