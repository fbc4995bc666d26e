"""A proof as data. Reading one applies the kernel's rules again, so a forged one proves nothing."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from verify.core import kernel
from verify.core.kernel import Fact
from verify.core.terms import (
    AGENTS,
    BINDERS,
    BOOL,
    CENTRES,
    COORDINATES,
    POINT,
    REAL,
    Node,
    Sort,
    family_of,
    make,
    subterms,
)
from verify.errors import UsageError

MAX_DEPTH = 150
_SORTS = {"real": REAL, "bool": BOOL, "point": POINT, "n": AGENTS, "k": CENTRES, "d": COORDINATES}
_NUMBER = re.compile(r"-?\d{1,200}(/[1-9]\d{0,200})?", re.ASCII)
RULES = {
    rule.__name__: rule
    for rule in (
        *(
            kernel.assume,
            kernel.discharge,
            kernel.deduce,
            kernel.generalize,
            kernel.instance,
            kernel.exception,
        ),
        *(kernel.sum_up, kernel.swap, kernel.single, kernel.bounds, kernel.attained, kernel.whole),
        *(kernel.pythagoras, kernel.cite),
    )
}


@dataclass(frozen=True)
class Derivation:
    """Terms and steps refer to earlier ones by position. The last step is the conclusion."""

    terms: list[tuple[str, str, list[int]]]  # operator, its datum, its arguments
    steps: list[tuple[str, list[int], list[int]]]  # rule, its terms, its premises


def _sort_text(sort: Sort) -> str:
    return ">".join(map(_sort_text, sort.parts)) or sort.name or sort.kind


def _sort(text: str) -> Sort:
    index, arrow, member = text.partition(">")
    if index not in _SORTS or len(text) > 20:
        raise UsageError(f"{text[:20]!r} is no sort")
    return family_of(_SORTS[index], _sort(member)) if arrow else _SORTS[index]


def _datum(node: Node) -> str:
    if node.op in ("var", "bound"):
        return f"{node.data[0]}:{_sort_text(node.sort)}"
    return (
        _sort_text(node.data) if isinstance(node.data, Sort) else "" if node.data is None else str(node.data)
    )


def _data(op: str, datum: str) -> Any:
    name, _, sort = datum.rpartition(":")
    if op == "var":
        return name, _sort(sort)
    if op == "bound" and re.fullmatch(r"[0-9]{1,2}", name):
        return int(name), _sort(sort)
    if op == "num" and _NUMBER.fullmatch(datum):
        return Fraction(datum)
    if op in BINDERS or op == "size":
        return _sort(datum)
    if datum or op == "note":
        raise UsageError(f"{op[:20]!r} cannot have the datum {datum[:20]!r}")
    return None


def derivation(fact: Fact) -> Derivation:
    steps = {step: i for i, step in enumerate(kernel.steps(fact))}
    nodes = {node: i for i, node in enumerate(subterms(*(t for step in steps for t in step.terms)))}
    return Derivation(
        [(node.op, _datum(node), [nodes[a] for a in node.args]) for node in nodes],
        [(step.rule, [nodes[t] for t in step.terms], [steps[p] for p in step.premises]) for step in steps],
    )


def _earlier(made: list[Any], positions: list[int]) -> list[Any]:
    if not all(0 <= position < len(made) for position in positions):
        raise UsageError("an entry refers to one that does not come before it")
    return [made[position] for position in positions]


def rederived(stored: Derivation) -> Fact:
    """Raises UsageError if the data is malformed, and ProofError if the kernel refuses a step."""
    nodes: list[Node] = []
    depths: list[int] = []
    for op, datum, args in stored.terms:
        depths.append(1 + max(_earlier(depths, args), default=0))
        if depths[-1] > MAX_DEPTH:
            raise UsageError(f"a term is nested more than {MAX_DEPTH} deep")
        nodes.append(make(op, *_earlier(nodes, args), data=_data(op, datum)))
    facts: list[Fact] = []
    for rule, terms, premises in stored.steps:
        if rule not in RULES:
            raise UsageError(f"the kernel has no rule {rule[:20]!r}")
        arguments = (*_earlier(nodes, terms), *_earlier(facts, premises))
        try:
            facts.append(RULES[rule](*arguments))
        except (TypeError, AttributeError, ValueError) as error:
            raise UsageError(
                f"step {len(facts)} gives the rule {rule} the wrong arguments ({error})"
            ) from None
    if not facts:
        raise UsageError("it has no steps")
    return facts[-1]
