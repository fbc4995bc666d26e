"""Which sums to cut into cells together. Few sums make few cells, so the narrow choices are tried first."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations_with_replacement

from verify.arithmetic.atoms import pieces
from verify.arithmetic.polynomials import atoms_in
from verify.arithmetic.rows import Row
from verify.core.sums import expand
from verify.core.terms import AGENTS, ONE, Node, Sort, body_at, make
from verify.engines.prove.cases import pointwise
from verify.engines.prove.cases.cells import View
from verify.engines.prove.cases.models import Case, Linear
from verify.engines.prove.cases.pointwise import is_double, is_plain_double
from verify.engines.prove.context import GIVEN, GOAL, Context, Level
from verify.language.normal_form import product
from verify.language.tactics import surface

Scope = tuple[Node, ...]
MAX_PAIRED = 5  # sums that are also multiplied by each other, over pairs of agents


def _tests(*sums: Node) -> set[Node]:
    """The comparisons in their summands that depend on the index."""
    nodes = surface(*(total.args[0] for total in sums))
    tests = [parts[0] for node in nodes if node.op != "ite" and (parts := pieces(node))]
    return {node for node in (*nodes, *tests) if node.op in ("le", "lt", "eq") and node.loose}


class Scopes:
    """The scopes and views of one search."""

    def __init__(self, context: Context, linear: Linear) -> None:
        self._context, self._linear = context, linear
        self._views = cache(self._make_views)

    def sums_in(self, row: Row) -> list[Node]:
        """The sums of a row, but for those that are written out."""
        nodes = (self._linear.atoms.nodes[a] for a in sorted(atoms_in(row.poly)))
        return [node for node in nodes if node.op == "sum" and node.data not in self._context.unrolled]

    def of(self, rows: Sequence[Row]) -> tuple[list[Scope], list[Scope]]:
        """Narrow scopes, which add one hypothesis or rival to the goal and the simplest sums; and wide ones."""
        present = list(dict.fromkeys(total for row in rows for total in self.sums_in(row)))
        present.sort(key=self._linear.atoms.number)
        origin = {total: self._context.sums.get(total, GIVEN) for total in present}
        own = {s for s in present if origin[s] == GOAL}
        given = {s for s in present if origin[s] <= GIVEN}
        tests = _tests(*own)
        light = {s for s in given if len(_tests(s) - tests) <= 1 and not is_double(s)} | own
        linked = [light | set(sums) for row in rows if len(sums := self.sums_in(row)) > 1]
        linked.sort(key=lambda scope: len(_tests(*scope)))
        narrow, wide = (
            list(
                dict.fromkeys(
                    tuple(s for s in present if s in scope) for scope in kind if scope or not present
                )
            )
            for kind in ([own, light, *linked], [given, set(present)])
        )
        return narrow, wide

    def views(self, scope: Scope, case: Case) -> list[View]:
        """One for each index set, and one for pairs of agents where a sum or a hypothesis relates two."""
        universals = (u for u in case.held if u.op == "forall" and u.data == AGENTS)
        relates = self._context.level >= Level.MEMBERS and any(
            u.args[0].op == "forall" and u.args[0].data == AGENTS for u in universals
        )
        sorts = (
            *(s.data for s in scope),
            *(u.data for u in self._context.asserted if not self._context.indices(u.data)),
        )
        indices = tuple(dict.fromkeys(sort for sort in sorts if sort.kind == "index"))
        return self._views(scope, indices, relates or any(map(is_plain_double, scope)))

    def _make_views(self, sums: Scope, sorts: Sequence[Sort], pairs: bool) -> list[View]:
        views = []
        for sort in sorts:
            i = self._context.generic(sort)
            own = [(make("size", data=sort), ONE), *((s, body_at(s, i)) for s in sums if s.data == sort)]
            views.append(View(self._linear, [i], own))
        if pairs:
            agents = [self._context.generic(AGENTS, name) for name in "ij"]
            n = make("size", data=AGENTS)
            singles = [n, *(s for s in sums if s.data == AGENTS and not is_double(s))]
            both = [(t, pointwise.summand(expand(t), agents)) for t in sums if is_plain_double(t)]
            for pair in combinations_with_replacement(singles, 2):
                if pair[0] == n or len(singles) <= MAX_PAIRED:
                    parts = (ONE if s == n else body_at(s, i) for s, i in zip(pair, agents, strict=True))
                    both.append((make("mul", *pair), product(*parts)))
            views.append(View(self._linear, agents, both))
        return views
