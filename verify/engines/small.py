"""Z3 on small symbolic instances, refined against the real mechanisms.

When a model is spurious, the mechanism names the rival that beats its "optimum", and that rival is added.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from verify.core.smtlib import Query
from verify.core.terms import BOOL, FALSE, POINT, REAL, ZERO, Node, make, num, substitute, subterms
from verify.engines.solver import Plan, decide
from verify.engines.unroll import OutOfReach, Unrolled, Unrolling
from verify.exact.instance import Instance
from verify.exact.ordered import simplest
from verify.exact.outcome import Outcome
from verify.exact.replay import witness
from verify.exact.witness import Document
from verify.statement import Statement

MAX_AGENTS, MAX_SITES, ROUNDS = 4, 2, 8
_MANY_POINTS = 8
QUICK: Plan = (("smt", 120_000), ("nlsat", 300_000))
BRIEF = (2, 0, (("smt", 40_000), ("nlsat", 100_000)))  # for the many steps of a proof


@dataclass(frozen=True)
class Scope:
    """No counterexample has up to `agents` agents, nor up to `sites` sites with any counts."""

    agents: int = 0
    sites: int = 0
    sizes: str = ""
    failure: Document | None = None

    def __str__(self) -> str:
        parts = [f"n ≤ {self.agents}"] if self.agents else []
        parts += [f"any n on up to {self.sites} site{'s' * (self.sites > 1)}"] if self.sites else []
        return ", or ".join(parts) + (f" ({self.sizes})" if parts and self.sizes else "")


class _Model:
    """A solver's model, read as an instance."""

    def __init__(self, unrolling: Unrolling, query: Query, model: dict[str, str]) -> None:
        self._numbers = {node: model.get(symbol, "0") for node, symbol in query.unknowns.items()}
        self.points: list[Node] = []  # one symbol for each distinct point of the metric
        self.value: dict[Node, Any] = {}
        for symbol in unrolling.symbols:
            if symbol.sort == POINT:
                if all(self._distance(symbol, p) for p in self.points):
                    self.points.append(symbol)
                self.value[symbol] = next(
                    i for i, p in enumerate(self.points) if not self._distance(symbol, p)
                )
            else:
                self.value[symbol] = (
                    bool(self._number(symbol)) if symbol.sort == BOOL else self._number(symbol)
                )
        weights = [self._number(w) if unrolling.weighted else 1 for w in unrolling.weights]
        scale = math.lcm(*(w.denominator for w in weights))
        distances = tuple(tuple(self._distance(p, q) for q in self.points) for p in self.points)
        values = {name: self._concrete(value) for name, value in unrolling.values.items()}
        self.instance = Instance(
            tuple(int(w * scale) for w in weights), values, unrolling.sizes, distances or None
        )

    def _number(self, node: Node) -> Any:
        return simplest(Fraction(self._numbers.get(node, 0)))

    def _distance(self, p: Node, q: Node) -> Any:
        return 0 if p == q else self._number(make("dist", *sorted((p, q), key=lambda point: point.key)))

    def _concrete(self, value: Unrolled) -> Any:
        return (
            tuple(map(self._concrete, value))
            if isinstance(value, tuple)
            else self.value.get(value, simplest(value.data))
        )

    def symbolic(self, value: Any) -> Unrolled:
        """A rival in terms of the unknowns where possible, so that it rules out more than this one model."""
        if isinstance(value, tuple):
            return tuple(map(self.symbolic, value))
        if self.points:
            return self.points[value]
        reals = [(s, v) for s, v in self.value.items() if s.sort == REAL]
        for symbol, known in reals:
            if known == value:
                return symbol
        for (p, a), (q, b) in product(reals, repeat=2):
            if 2 * a - b == value:
                return make("add", make("mul", num(2), p), make("mul", num(-1), q))
        return num(value)


class _Sparse(Query):
    """Only the triangles with at most one agent in them. Fewer axioms can only make `unsat` harder to reach."""

    def __init__(self, formulas: Sequence[Node], hubs: Collection[Node]) -> None:
        self._hubs = hubs
        super().__init__(formulas)

    def _triangles(self) -> None:
        points = self._points
        for other in [point for point in points if point not in self._hubs]:
            self._points = dict.fromkeys(point for point in points if point in self._hubs or point == other)
            super()._triangles()


def _is_metric(distances: Any) -> bool:
    """A rounded irrational model may break the triangle inequality."""
    points = range(len(distances or ()))
    return all(distances[i][k] <= distances[i][j] + distances[j][k] for i, j, k in product(points, repeat=3))


def settle(unrolling: Unrolling, plan: Plan = QUICK) -> Instance | bool:
    """A counterexample; or True if there is none at this size; or False if Z3 cannot tell."""
    for _ in range(ROUNDS):
        formulas = unrolling.formulas()
        if FALSE in formulas:
            return True
        points = [s for s in unrolling.symbols if s.sort == POINT]
        if (
            len(points) > _MANY_POINTS
            and decide(_Sparse(formulas, unrolling.hubs).text, plan).status == "unsat"
        ):
            return True
        query = Query([*formulas, *(make("le", ZERO, make("dist", points[0], p)) for p in points)])
        answer = decide(query.text, plan)
        if answer.status != "sat":
            return answer.status == "unsat"
        model = _Model(unrolling, query, answer.model)
        outcome = Outcome(unrolling.statement, model.instance)
        if outcome.refutes and _is_metric(model.instance.distances):
            return model.instance
        if not outcome.value.rivals:
            return False
        quantifier, rival = outcome.value.rivals[-1]
        sorts = []
        for _ in rival:
            sorts.append(quantifier.data)
            quantifier = quantifier.args[0]
        unrolling.rivals.setdefault(tuple(sorts), []).append(model.symbolic(rival))
    return False


def tight_parameters(statement: Statement, plan: Plan) -> dict[str, Node]:
    """Values that lose no counterexample, for any n: δ = wrong/n, say. They make an unrolling linear."""
    denial = make("and", *statement.hypotheses.values(), make("not", statement.conclusion)).plain
    quantified = frozenset().union(*(n.free for n in subterms(denial) if n.op == "forall"))
    tight: dict[str, Node] = {}
    for v in statement.with_role("parameter"):
        sources = [s for s in statement.sources if s.names == (v.name,) and v.name not in quantified]
        for value in [
            i.plain
            for s in sources
            for i in s.inputs
            if i.sort == REAL and i.free and not i.free & tight.keys()
        ][:2]:
            harder = substitute(denial, {v.node: value})
            if decide(Query([denial, make("not", harder)]).text, plan).status == "unsat":
                tight[v.name], denial = value, harder
                break
    return tight


def settle_size(
    statement: Statement, size: int, weighted: bool, plan: Plan, tight: Mapping[str, Node]
) -> Instance | bool:
    """One case for each number of wrong predictions."""
    for wrong in range(size + 1) if statement.with_role("prediction") else (None,):
        try:
            result = settle(Unrolling(statement, size, weighted, _sizes(statement), wrong, tight), plan)
        except OutOfReach:
            return False
        if result is not True:
            return result
    return True


def _sizes(statement: Statement) -> dict[str, int]:
    return {name: min(2, max(getattr(statement.hints, name))) for name in statement.index_sets}


def small(
    statement: Statement, agents: int = MAX_AGENTS, sites: int = MAX_SITES, plan: Plan = QUICK
) -> Scope:
    if not statement.mentions_agents:
        agents, sites = 1, 0
    reached, tight = {False: 0, True: 0}, tight_parameters(statement, plan)
    for weighted, most in ((False, agents), (True, sites)):
        for size in range(1, most + 1):
            result = settle_size(statement, size, weighted, plan, tight)
            if isinstance(result, Instance):
                return Scope(failure=witness(statement, result))
            if not result:
                break
            reached[weighted] = size
    return Scope(
        reached[False],
        reached[True],
        ", ".join(f"{name} = {size}" for name, size in _sizes(statement).items()),
    )
