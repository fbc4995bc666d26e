"""Put terms in place of others."""

from __future__ import annotations

from collections.abc import Mapping

from verify.core.terms import Node, make, subterms


def with_values(root: Node, values: Mapping[Node, Node]) -> Node:
    """With its value wherever one of some closed terms occurs, whatever its notes. The outermost one counts."""
    done: dict[Node, Node] = {}
    for node in subterms(root):
        args = tuple(done[part] for part in node.args)
        if not (value := values.get(node) or values.get(node.plain)):
            value = node if args == node.args else make(node.op, *args, data=node.data, hint=node.hint)
        done[node] = value
    return done[root]
