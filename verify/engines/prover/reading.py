"""Where in a formula the prover looks for terms and for quantifiers."""

from __future__ import annotations

from collections.abc import Iterator

from verify.core.terms import BOOL, Node, make
from verify.engines.prover.script import Step
from verify.language.words.ranks import is_order_statistic


def closed_parts(root: Node) -> Iterator[Node]:
    """The subterms that depend on no bound variable, outer ones first. A chosen value is not looked into."""
    stack, seen = [root], set()
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            if not node.loose:
                yield node
            stack += () if node.op == "choose" or is_order_statistic(node) else node.args[::-1]


def quantifiers(formula: Node, signs: tuple[bool, ...]) -> Iterator[tuple[Node, bool]]:
    """Each outermost ∀, with True if it may be asserted and False if it may be denied."""
    if formula.op == "forall":
        yield from ((formula, sign) for sign in signs)
        return
    opposite = tuple(not sign for sign in signs)
    for k, part in enumerate(
        formula.args if formula.op in ("and", "or", "not", "implies", "eq", "ite") else ()
    ):
        flips = formula.op == "not" or (formula.op, k) == ("implies", 0)
        both = formula.op in ("eq", "ite")
        if part.sort == BOOL:
            yield from quantifiers(part, (True, False) if both else opposite if flips else signs)


def news(formula: Node, step: Step | None) -> Node:
    """The part of a fact in which to look for terms: not the ∀ that it only passes on."""
    if step is None or formula.op != "implies":
        return formula
    if step.tactic == "obtain":
        return make("not", formula.args[0])
    return formula.args[1] if step.tactic != "use" or formula.args[0] == step.terms[0] else formula
