"""Z3 on small instances of a claim with unknown functions. It proposes their values, and the evaluator decides.

First each call is an unknown, and the table that Z3 fills in is extended to a function in several ways. Then a function
is a shape with unknown coefficients, for hypotheses such as convexity that a table seldom extends to.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import islice, pairwise, product
from typing import Any, NamedTuple

from verify.core.smtlib import Query
from verify.core.terms import AGENTS, REAL, Node, Sort, make, num
from verify.engines.folding import folded
from verify.engines.grounding import Ground, OutOfReach
from verify.engines.sampling.functions import shapes
from verify.engines.sampling.plain import shrunk
from verify.engines.sizes import Sizes, sizes_text
from verify.engines.smt.small import Scope, readings
from verify.engines.smt.solver import Plan, decide, one_context
from verify.engines.smt.unroll import Unrolling
from verify.exact.functions import MAX_PIECES, Function, arguments
from verify.exact.instance import Instance
from verify.exact.outcome import Outcome
from verify.exact.replay import witness
from verify.language.functions import arity
from verify.language.statement import Statement
from verify.language.terms import Term, all_of
from verify.language.words.fixed import named_indices

MAX_AGENTS, ROUNDS, MAX_RIVALS, MAX_DEPTH, MAX_CALLS = 3, 3, 64, 4, 60
PLAN: Plan = (("smt", 60_000), ("Brown's order", 150_000))
_SEEDS: tuple[Any, ...] = (0, 1, Fraction(1, 2), -1, 3, 100, -100)
_CURVED = range(3, len(shapes(1)) - 1)  # the shapes before are affine, and Z3 does not know exp
Table = dict[tuple[Any, ...], Any]


class _Partial(NamedTuple):
    """An unknown function, and the arguments that it has so far."""

    function: Node
    given: tuple[Node, ...] = ()


def _extensions(table: Table, how_many: int) -> Iterator[Function]:
    """Functions through these points: broken lines that end flat or run on, steps, and the bare table."""
    given, rows = arguments(how_many), sorted(table.items())[-MAX_PIECES // 2 :] or [((0,) * how_many, 0)]
    if how_many == 1:
        u, first, last = given[0], rows[0], rows[-1]
        lines = [
            ((u <= b).node, (p + Fraction(q - p) / (b - a) * (u - a)).node)
            for ((a,), p), ((b,), q) in pairwise(rows)
        ]
        yield Function.of(1, ((u <= first[0][0]).node, num(first[1])), *lines, last[1])
        yield Function.of(1, *lines[:-1], Term(lines[-1][1]) if lines else u + (last[1] - last[0][0]))
        yield Function.of(1, *(((u <= a).node, num(value)) for (a,), value in rows), last[1])
    for default in dict.fromkeys((0, min(table.values(), default=0), max(table.values(), default=0))):
        tests = (([u == a for u, a in zip(given, at, strict=True)], y) for at, y in rows if y != default)
        yield Function.of(
            how_many, *(((all_of(t) if t[1:] else t[0]).node, num(y)) for t, y in tests), default
        )


class _WithFunctions(Unrolling):
    """With a `shape`, each function is a multiple of that one of `shapes`, plus an affine function."""

    def __init__(self, statement: Statement, agents: int, sizes: Sizes, shape: int | None) -> None:
        super().__init__(replace(statement, variables=_without_functions(statement)), agents, False, sizes)
        self._functions, self._shape = [v.node for v in statement.functions], shape
        self._calls: dict[_Partial, tuple[Ground, ...]] = {}  # unknowns for the arguments, and for the value
        self._coefficients = {
            f: [self._unknown(REAL) for _ in range(arity(f.sort) + 2)] for f in self._functions if shape
        }
        self.formulas()
        own = list(dict.fromkeys(a for call in self._calls for a in call.given))
        points = list(map(num, _SEEDS)) if shape else own or [num(0)]
        for depth in range(1, MAX_DEPTH + 1):
            enough = points[: round(MAX_RIVALS ** (1 / depth))]
            self.rivals[(REAL,) * depth] = list(islice(product(enough, repeat=depth), MAX_RIVALS))

    def _own_shape(self, function: Node) -> Function:
        options = shapes(arity(function.sort))
        return options[(self._shape or 0) % len(options)]

    def variable(self, node: Node) -> Ground:
        return _Partial(node) if arity(node.sort) else super().variable(node)

    def member(self, family: Sequence[Ground], index: Ground) -> Ground:
        if not isinstance(family, _Partial):
            return super().member(family, index)
        function, given = call = _Partial(family.function, (*family.given, index))
        if len(given) < arity(function.sort):
            return call
        if call not in self._calls:
            self._calls[call] = () if self._shape else self._tabulated(call)
        if not self._shape:
            return self._calls[call][-1]
        basis = (self(self._own_shape(function).body, given[::-1]), self.one, *given)
        terms = (folded("mul", c, b) for c, b in zip(self._coefficients[function], basis, strict=True))
        return self.fold("add", terms)

    def _tabulated(self, call: _Partial) -> tuple[Ground, ...]:
        if len(self._calls) > MAX_CALLS:
            raise OutOfReach
        terms = (*call.given, reduce(lambda f, a: make("apply", f, a), call.given, call.function))
        unknowns = tuple(self._unknown(REAL) for _ in terms)
        self._domain += [make("eq", *pair) for pair in zip(unknowns, terms, strict=True)]
        return unknowns

    def _values(self, function: Node, value: Mapping[Node, Any]) -> list[Function]:
        how_many = arity(function.sort)
        if not self._shape:
            rows = ([value[u] for u in row] for call, row in self._calls.items() if call.function == function)
            return list(_extensions({tuple(at): y for *at, y in rows}, how_many))
        scale, shift, *slopes = (value[c] for c in self._coefficients[function])
        affine = sum((c * u for c, u in zip(slopes, arguments(how_many), strict=True)), shift)
        pieces = self._own_shape(function).pieces
        return [Function.of(how_many, *((test, (scale * Term(p) + affine).node) for test, p in pieces))]

    def proposals(self, value: Mapping[Node, Any]) -> Iterator[dict[str, Function]]:
        """Values for all the functions, from those of the unknowns."""
        for choice in islice(product(*(self._values(f, value) for f in self._functions)), MAX_RIVALS):
            yield {f.data[0]: chosen for f, chosen in zip(self._functions, choice, strict=True)}


def _without_functions(statement: Statement) -> tuple[Any, ...]:
    return tuple(v for v in statement.variables if v not in statement.functions)


def _in_whole_numbers(query: Query, symbols: Sequence[Node]) -> str:
    names = [query.unknowns[s] for s in symbols if s in query.unknowns and s.sort == REAL]
    whole = "".join(f"(declare-const i{v} Int)\n(assert (= {v} (to_real i{v})))\n" for v in names)
    return query.text.replace("QF_NRA", "QF_NIRA").replace("(check-sat)", f"{whole}(check-sat)")


def _settle(statement: Statement, agents: int, sizes: Sizes, shape: int | None) -> Instance | bool:
    """A counterexample; or True if there is none of this size and shape; or False if Z3 cannot tell."""
    unrolling = _WithFunctions(statement, agents, sizes, shape)
    for _ in range(ROUNDS):
        query = Query(unrolling.formulas())
        if (answer := decide(query.text, PLAN)).status != "sat":
            return answer.status == "unsat"
        whole = decide(_in_whole_numbers(query, unrolling.symbols), PLAN[:1])
        answer = whole if whole.status == "sat" else answer
        model, rivals = next(readings(unrolling, query, answer)), list[tuple[Node, tuple[Any, ...]]]()
        for functions in unrolling.proposals(model.value):
            instance = replace(model.instance, values={**model.instance.values, **functions})
            if (outcome := Outcome(statement, instance)).refutes:
                return instance
            rivals = rivals or outcome.value.rivals[-1:]
        if not rivals:
            break
        sorts: tuple[Sort, ...] = (REAL,) * len(rivals[0][1])
        unrolling.rivals.setdefault(sorts, []).append(model.symbolic(rivals[0][1]))
    return False


@one_context()
def small_with_functions(statement: Statement, sizes: Sizes) -> Scope:
    """A counterexample with a few agents, or the scope that has none."""
    named, reached = len(named_indices(statement).get(AGENTS, ())), 0
    for agents in [named] if named else range(1, MAX_AGENTS + 1 if statement.mentions_agents else 2):
        for shape in (None, *_CURVED):
            try:
                found = _settle(statement, agents, sizes, shape)
            except OutOfReach:
                continue
            if isinstance(found, Instance):
                return Scope(failure=witness(statement, shrunk(statement, found)))
            if found and not shape:
                reached = agents if named or reached == agents - 1 else reached
                break
    return Scope(reached, 0, sizes_text(sizes))
