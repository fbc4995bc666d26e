"""The case that a search left open, in the claim's own terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from verify.core.terms import Node, make, subterms
from verify.engines.folding import written_size
from verify.language.display import Typesetter
from verify.language.statement import Statement

MAX_OPEN = 12  # literals of an open case that are shown
Rewrite = Callable[[Node], Node]


def with_names(statement: Statement, normal: Rewrite) -> Rewrite:
    """For printing only: the function that puts the claim's own names back into a term."""
    names: dict[Node, Node] = {}
    for node in subterms(*statement.hypotheses.values(), statement.conclusion):
        if node.op == "note" and node.data.kind in ("symbol", "subscript") and not node.loose:
            names |= {
                form: node for form in (node.plain, normal(node.plain)) if form.args and form not in names
            }

    def named(root: Node) -> Node:
        done: dict[Node, Node] = {}
        for node in subterms(root):
            args = tuple(done[a] for a in node.args)
            same = args == node.args or node.op == "choose"
            done[node] = names.get(node) or (
                node if same else make(node.op, *args, data=node.data, hint=node.hint)
            )
        return done[root]

    return named


def in_words(statement: Statement, goal: Node, literals: Sequence[Node], named: Rewrite) -> str:
    typesetter, short = Typesetter(statement), sorted(literals, key=written_size)[:MAX_OPEN]
    shown = [typesetter.text(named(literal)) for literal in literals if literal in short]
    where = f" in the case {'; '.join(shown)}{'; …' * (len(literals) > MAX_OPEN)}" if shown else ""
    return f"{typesetter.text(named(goal))} stayed open{where}"
