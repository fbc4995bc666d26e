"""Tightness at all values of a bound's one parameter: a family for each range, and a worst case for each end."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from verify.core.terms import BINDERS, subterms
from verify.engines.lp.worst_case import WORK, worst_case
from verify.exact.bound_ratio import BoundRatio
from verify.exact.evaluator import Evaluator
from verify.exact.instance import Instance
from verify.exact.ranges import OverRange, Range, pieces
from verify.exact.replay import replay
from verify.exact.variants import identifier, pinned, symbols
from verify.exact.witness import Document, encode
from verify.language.statement import Statement


@dataclass(frozen=True)
class Throughout:
    """Empty if some value is not covered. If counts depend on the parameter, only `rational` values are."""

    families: list[Document] = field(default_factory=list)
    rational: bool = False


def _at_an_end(statement: Statement, name: str, value: Fraction) -> Document | None:
    at = pinned(statement, {name: value})
    if not (witness := worst_case(at)) or not (replayed := replay(statement, witness)).ok:
        return None
    bound, instance = BoundRatio(statement), (replayed.family or replayed.outcome).instance
    met = bound.meets(bound.ratio(instance) - Evaluator(instance)(bound.constant), instance)
    return {**witness, "at": {name: str(value)}} if met else None


def throughout(statement: Statement) -> Throughout:
    """Instances that meet the claimed constant wherever the hypotheses on its parameter alone hold."""
    from verify.engines.numeric.parametric import family_over

    bound = BoundRatio(statement)
    names = symbols(bound.constant)
    if len(names) != 1 or not names <= {v.name for v in statement.with_role("parameter")}:
        return Throughout()
    (name,) = names
    symbol = identifier(name) + "_" * (name == "t")
    limits = [
        h
        for h in bound.statement.hypotheses.values()
        if symbols(h) == names and not any(node.op in BINDERS for node in subterms(h))
    ]

    def allows(value: Any) -> bool:
        evaluate = Evaluator(Instance((1,), {name: value}))
        return (
            all(map(evaluate, limits)) and evaluate(bound.constant) is not None
        )  # its cases cut the range too

    try:
        parts = [part for part in pieces(symbol, allows) if isinstance(part, Range) or allows(part)]
    except ArithmeticError:
        return Throughout()
    found, rational = [], False
    for part in parts:
        if not isinstance(part, Range):
            document = _at_an_end(statement, name, part)
        elif family := family_over(bound, name, part, symbol, WORK):
            document = {
                "between": [end if end is None else str(end) for end in part],
                **encode(bound.statement, family),
            }
            rational |= any(isinstance(c, OverRange) and c.has_parameter for c in family.counts)
        else:
            document = None
        if document is None:
            return Throughout()
        found.append(document)
    return Throughout(found, rational)
