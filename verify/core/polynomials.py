"""Multiplying out, by FLINT's polynomials with rational coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from verify.core.terms import Node
from verify.errors import ProofError

MAX_PAIRS, MAX_DEGREE = 5_000_000, 2048  # in one multiplication


def leaves(*roots: Node) -> list[Node]:
    """The parts of some terms that are not numbers, additions or multiplications."""
    seen, stack = dict[Node, None](), list(roots)
    while stack:
        if (node := stack.pop()) not in seen:
            seen[node] = None
            stack += node.args if node.op in ("add", "mul") else ()
    return [node for node in seen if node.op not in ("num", "add", "mul")]


class Polynomials:
    """Terms as polynomials in some unknowns. An unknown may be any term, and is not looked into."""

    def __init__(self, unknowns: Sequence[Node]) -> None:
        from flint import fmpq_mpoly_ctx

        self._ring = fmpq_mpoly_ctx.get(("x", len(unknowns)), "lex")
        self.known: dict[Node, Any] = dict(zip(unknowns, self._ring.gens(), strict=True))

    def __call__(self, node: Node) -> Any:
        if node not in self.known:
            if node.op == "num":
                self.known[node] = self._ring.constant(node.data.numerator) / node.data.denominator
            elif node.op == "add":
                self.known[node] = self(node.args[0]) + self(node.args[1])
            elif node.op == "mul":
                self.known[node] = times(self(node.args[0]), self(node.args[1]))
            else:
                raise ProofError("The goal has an unknown that is given no value.")
        return self.known[node]

    def gap(self, comparison: Node) -> Any:
        """Its right side less its left side."""
        return self(comparison.args[1]) - self(comparison.args[0])


def times(p: Any, q: Any) -> Any:
    if len(p) * len(q) > MAX_PAIRS or p.total_degree() + q.total_degree() > MAX_DEGREE:
        raise ProofError("A product is too large to multiply out. Name some of its factors.")
    return p * q
