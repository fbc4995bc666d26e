"""Terms in a model of the solver, where sums, distances, exponentials and the like are unknowns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from verify.arithmetic.atoms import distance, pieces
from verify.core.smtlib import Query
from verify.core.sums import linear_form
from verify.core.terms import POINT, REAL, VECTOR, Node
from verify.exact.evaluator import OPERATIONS

Reader = Callable[[Node], Any]


def reader(query: Query, model: Mapping[str, str]) -> Reader:
    """The value of a term or a formula. Where the model is silent, a number is 0 and a ∀ holds."""

    @cache
    def value(node: Node) -> Any:
        if node in query.unknowns:
            return Fraction(model.get(query.unknowns[node], 0))
        match node.op, node.args:
            case "num", _:
                return node.data
            case "dist", (a, b) if a.sort != REAL:
                return value(distance(a, b)) if distance(a, b) in query.unknowns else 0
            case _ if choice := pieces(node):
                return value(choice[1 if value(choice[0]) else 2])
            case "sum", _ if (parts := linear_form(node)) != [node]:
                return sum(map(value, parts))
            case "and" | "or", parts:
                return (all if node.op == "and" else any)(map(value, parts))
            case "implies", (a, b):
                return not value(a) or value(b)
            case "eq", (a, b):
                return not value(distance(a, b)) if a.sort in (POINT, VECTOR) else value(a) == value(b)
            case "inv", (a,):
                return value(a) and Fraction(1) / value(a)
            case "add" | "mul" | "le" | "lt" | "not", parts:
                return OPERATIONS[node.op](*map(value, parts))
        return node.op == "forall"

    return value
