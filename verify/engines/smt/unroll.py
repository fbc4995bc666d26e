"""Write a statement out for a fixed number of sites, leaving no sum and no quantifier."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise, product
from typing import Any

from verify.core.terms import AGENTS, BOOL, FALSE, ONE, REAL, TRUE, VECTOR, Node, Sort, make, num, var
from verify.engines.folding import folded
from verify.language.statement import Statement
from verify.language.words.fixed import named_indices

# A node; an integer for a known index; or a tuple for a family.
Unrolled = Any
_FOLDS = {"sum": "add", "greatest": "max", "least": "min"}
_MAX_FUNCTIONS = 300


class OutOfReach(Exception):
    """The statement cannot be written out at this size."""


def _node(value: Unrolled) -> Node:
    return num(value) if isinstance(value, int) else value


def _ite(test: Node, a: Unrolled, b: Unrolled) -> Unrolled:
    if test in (TRUE, FALSE):
        return a if test == TRUE else b
    if isinstance(a, tuple):
        return tuple(_ite(test, p, q) for p, q in zip(a, b, strict=True))
    return folded("ite", test, _node(a), _node(b))


def _same(a: Unrolled, b: Unrolled) -> Node:
    return folded("and", *map(_same, a, b)) if isinstance(a, tuple) else folded("eq", _node(a), _node(b))


class Unrolling:
    """The formulas that a counterexample on these sites would satisfy.

    A quantifier over points that is assumed is kept only at the known `rivals`. That weakens it, so
    `unsat` is conclusive, and a model may be spurious. Counts are real, which only allows more models.
    """

    def __init__(
        self,
        statement: Statement,
        sites: int,
        weighted: bool,
        sizes: Mapping[str, int],
        wrong: int | None = None,
        tight: Mapping[str, Node] | None = None,
    ) -> None:
        """Exactly the first `wrong` sites are mispredicted. `tight` gives parameters their hardest values."""
        self.statement, self.weighted, self.sizes = statement, weighted, sizes
        self.weights = tuple(var(f"count {s}", REAL) if weighted else ONE for s in range(sites))
        self.symbols: list[Node] = []
        self._domain = [
            make("or", make("eq", w, ONE), make("le", num(2), w)) for w in self.weights if weighted
        ]
        # Members have no order of their own. Named ones come in the order of their names, other agents sorted.
        pinned = {
            member: position
            for index, members in named_indices(statement).items()
            if len(members) == len(self._range(index))
            and not (index == AGENTS and (weighted or wrong is not None))
            for position, member in enumerate(members)
        }
        self.values: dict[str, Unrolled] = {
            v.name: num(pinned[v.node]) if v.node in pinned else self._unknown(v.sort)
            for v in statement.variables
            if v.role != "prediction" or wrong is None
        }
        self._done: dict[Any, Unrolled] = {}
        self._unequal: set[tuple[Unrolled, Unrolled]] = set()
        for truth in (self.values[v.name] for v in statement.with_role("location")):
            if statement.space.point == REAL and all(member.sort != AGENTS for member in pinned):
                self._domain += [
                    make("le", *pair)
                    for group in (truth[: wrong or 0], truth[wrong or 0 :])
                    for pair in pairwise(group)
                ]
            for v in statement.with_role("prediction") if wrong is not None else ():
                guesses = tuple(self._unknown(v.sort.parts[1]) for _ in truth[:wrong])
                self._domain += [make("not", _same(*pair)) for pair in zip(truth, guesses, strict=False)]
                self._unequal |= {*zip(truth, guesses, strict=False), *zip(guesses, truth, strict=False)}
                self.values[v.name] = guesses + truth[wrong:]
        for name, term in (tight or {}).items():
            if (value := self._term(term.plain, (), 0)).op == "num":
                self.values[name] = value
        self.rivals: dict[tuple[Sort, ...], list[tuple[Unrolled, ...]]] = {}
        for v in statement.with_role("value"):
            if not v.per_agent:
                self.rivals.setdefault((v.sort,), []).append((self.values[v.name],))

    @property
    def hubs(self) -> set[Node]:
        """The unknowns that are the claim's own points and centres, and not its agents."""
        values = [self.values[v.name] for v in self.statement.variables if not v.per_agent]
        return {point for value in values for point in (value if isinstance(value, tuple) else (value,))}

    def formulas(self) -> list[Node]:
        self._done.clear()
        given = [self._term(h.plain, (), 1) for h in self.statement.hypotheses.values()]
        denial = folded("not", self._term(self.statement.conclusion.plain, (), -1))
        return [*self._domain, *given, denial]

    def _range(self, index: Sort) -> range:
        return range(len(self.weights) if index == AGENTS else self.sizes[index.name])

    def _unknown(self, sort: Sort) -> Unrolled:
        if sort.kind == "family":
            return tuple(self._unknown(sort.parts[1]) for _ in self._range(sort.parts[0]))
        symbol = var(f"unknown {len(self.symbols)}", REAL if sort.kind == "index" else sort)
        self.symbols.append(symbol)
        if sort.kind == "index":
            alone = (
                [make("eq", w, ONE) for w in self.weights]
                if sort == AGENTS
                else [TRUE] * len(self._range(sort))
            )
            self._domain.append(
                make("or", *(make("and", make("eq", symbol, num(i)), a) for i, a in enumerate(alone)))
            )
        return symbol

    def _term(self, node: Node, bound: tuple[Unrolled, ...], polarity: int) -> Unrolled:
        """`polarity` is 1 where a formula is assumed, −1 where it is denied, and 0 where it is both."""
        polarity = polarity if node.sort == BOOL else 0
        used = [value for i, value in enumerate(bound) if node.loose >> i & 1] if node.loose else ()
        key = (node.key, polarity, *used)
        if (done := self._done.get(key)) is None:
            done = self._done[key] = self._unrolled(node, bound, polarity)
        return done

    def _unrolled(self, node: Node, bound: tuple[Unrolled, ...], polarity: int) -> Unrolled:
        match node.op:
            case "num":
                return node
            case "var" if node.sort.kind == "index" and self.values[node.data[0]].op == "num":
                return int(self.values[node.data[0]].data)
            case "var":
                return self.values[node.data[0]]
            case "bound":
                return bound[node.data[0]]
            case "size" if node.data == AGENTS and self.weighted:
                return reduce(lambda a, b: make("add", a, b), self.weights)
            case "size":
                return num(len(self._range(node.data)))
            case "forall":
                return self._forall(node, bound, polarity)
            case "choose":
                raise OutOfReach
            case "lambda" | "sum" | "greatest" | "least":
                terms = [self._term(node.args[0], (i, *bound), 0) for i in self._range(node.data)]
                if node.op == "sum" and node.data == AGENTS:
                    terms = [folded("mul", *pair) for pair in zip(terms, self.weights, strict=True)]
                return (
                    tuple(terms)
                    if node.op == "lambda"
                    else reduce(lambda a, b: folded(_FOLDS[node.op], a, b), terms)
                )
        signs = {"not": (-1,), "implies": (-1, 1)}.get(
            node.op, (int(node.op in ("and", "or")),) * len(node.args)
        )
        return self._operation(
            node, [self._term(a, bound, s * polarity) for a, s in zip(node.args, signs, strict=True)]
        )

    def _operation(self, node: Node, args: Sequence[Unrolled]) -> Unrolled:
        match node.op, args:
            case "apply", [family, int() as index]:
                return family[index]
            case "apply", [family, index]:
                return reduce(
                    lambda rest, i: _ite(make("eq", index, num(i)), family[i], rest),
                    range(1, len(family)),
                    family[0],
                )
            case "ite", [test, a, b]:
                return _ite(test, a, b)
            case "eq", [int() as i, int() as j]:
                if i == j and self.weighted and node.args[0].sort == AGENTS:
                    raise OutOfReach
                return TRUE if i == j else FALSE
            case "eq", [p, q]:
                return FALSE if (p, q) in self._unequal else _same(p, q)
            case "dist", [p, q] if node.args[0].sort == VECTOR:
                gaps = [make("dist", a, b) for a, b in zip(p, q, strict=True)]
                squares = reduce(lambda a, b: make("add", a, b), (make("mul", g, g) for g in gaps))
                return gaps[0] if len(gaps) == 1 else make("sqrt", squares)
        result = folded(node.op, *map(_node, args))
        if result.op == "ceil":
            steps = [
                make("or", make("le", result, num(i)), make("le", num(i + 1), result)) for i in range(-1, 8)
            ]
            self._domain.append(make("and", *steps))
        return result

    def _forall(self, node: Node, bound: tuple[Unrolled, ...], polarity: int) -> Node:
        sort, body = node.data, node.args[0]
        splits_sites = self.weighted and sort.parts[:1] == (AGENTS,)
        if sort.kind == "index":
            return folded("and", *(self._term(body, (i, *bound), polarity) for i in self._range(sort)))
        if sort.kind == "family" and sort.parts[1].kind == "index" and not splits_sites:
            domain, image = map(self._range, sort.parts)
            if len(image) ** len(domain) > _MAX_FUNCTIONS:
                raise OutOfReach
            functions = product(image, repeat=len(domain))
            return folded("and", *(self._term(body, (f, *bound), polarity) for f in functions))
        if polarity == 0 or splits_sites:
            raise OutOfReach
        if polarity < 0:
            result: Node = self._term(body, (self._unknown(sort), *bound), polarity)
            return result
        instances, sorts = [], [sort]
        while True:
            instances += [self._term(body, (*r[::-1], *bound), 1) for r in self.rivals.get(tuple(sorts), [])]
            if body.op != "forall":
                return folded("and", *instances)
            sorts.append(body.data)
            body = body.args[0]
