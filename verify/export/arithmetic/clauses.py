"""Formulas as clauses. A clause lists literals that cannot all hold."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, product

from verify.arithmetic.rows import Row
from verify.core.terms import REAL, Node, make

CONNECTIVES = ("and", "or", "not", "implies")


@dataclass(frozen=True, eq=False)
class Clause:
    """Its reason is a premise that it falsifies, an absurd row, clauses to resolve, or None for trichotomy."""

    literals: tuple[int, ...]  # k says that atom k holds, and −k that it fails
    reason: Node | Row | tuple[Clause, ...] | None


def is_comparison(formula: Node) -> bool:
    """Whether it compares two numbers."""
    return formula.op in ("le", "lt", "eq") and formula.args[0].sort == REAL


def _ways(formula: Node, value: bool) -> list[list[tuple[Node, bool]]]:
    """A compound formula has this value if, for one of these lists, all the parts in it have theirs."""
    op, parts = formula.op, formula.args
    if op == "eq":
        return [[(parts[0], first), (parts[1], first == value)] for first in (True, False)]
    if op == "implies":
        return _ways(make("or", make("not", parts[0]), parts[1]), value)
    wanted = [(part, value != (op == "not")) for part in parts]
    return [wanted] if value == (op == "and") else [[one] for one in wanted]


def _is_atom(formula: Node) -> bool:
    return formula.op == "var" or is_comparison(formula)


@lru_cache(maxsize=65536)
def width(formula: Node, value: bool) -> int:
    """How many lists `forcing` gives, at most."""
    if _is_atom(formula):
        return 1
    return sum(math.prod(width(*part) for part in way) for way in _ways(formula, value))


def forcing(formula: Node, value: bool, number: Callable[[Node], int]) -> Iterator[tuple[int, ...]]:
    """Lists of literals: the formula has this value exactly if all those of one list hold."""
    if _is_atom(formula):
        yield (number(formula) if value else -number(formula),)
        return
    for way in _ways(formula, value):
        for choice in product(*(forcing(part, wanted, number) for part, wanted in way)):
            literals = dict.fromkeys(chain(*choice))
            if not any(-literal in literals for literal in literals):
                yield tuple(literals)
