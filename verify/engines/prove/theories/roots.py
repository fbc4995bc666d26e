"""Roots of degree 3 and more inside a sum. For a square root, the cells' own squares give the same."""

from __future__ import annotations

from collections.abc import Iterator

from verify.core.terms import ONE, Node, body_at
from verify.engines.prove.context import Context, Lemma
from verify.engines.prove.steps import Step, for_any, for_each, have
from verify.language.tactics import surface
from verify.language.terms import Term, implies

MAX_DEGREE = 6


def _below_tangent(root: Node, height: Node) -> Step:
    """The root lies below its tangent at the point of that height."""
    k = int(root.args[1].data)

    def law(r: Term, a: Term, c: Term) -> Term:
        return implies((r >= 0) & (r**k == a) & (c >= 0), k * c ** (k - 1) * r <= a + (k - 1) * c**k)

    r, a, c = map(Term, (root, root.args[0], height))
    return have(implies((a >= 0) & (c >= 0), Term(law(r, a, c).node.args[1])), for_any(law, r, a, c))


def tangents(context: Context, term: Node) -> Iterator[Lemma]:
    """At 1, and at the claim's other roots of the same degree."""
    if term in context.sums:
        i, outer = context.generic(term.data), surface(context.goal)
        for root in surface(body_at(term, i)):
            if root.op == "root" and i.free <= root.free and root.args[1].data <= MAX_DEGREE:
                heights = [n for n in outer if n.op == "root" and n.args[1] == root.args[1]] or [ONE]
                yield from (Lemma(for_each(i, _below_tangent(root, c)), conjectured=True) for c in heights)
