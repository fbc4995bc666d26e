"""Terms that may meet what a specification demands of the variables that it chooses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import combinations, islice, product

from verify.core.sums import expand, monomial_term
from verify.core.terms import AGENTS, REAL, VECTOR, Node, bind, make, shift, substitute, subterms, var
from verify.errors import LanguageError, ProofError
from verify.language.builder import each_of
from verify.language.statement import Statement
from verify.language.terms import Term, term
from verify.language.words.order import leftmost, median, rightmost
from verify.language.words.places import coordinate_median, mean

MAX_PROPOSALS = 200


def some(variables: Sequence[Node], formula: Node) -> Node:
    """That some values of the variables satisfy the formula."""
    denial = reduce(lambda body, v: bind("forall", v, body), reversed(variables), make("not", formula))
    return make("not", denial) if variables else formula


def _solved_for(unknown: Node, comparison: Node) -> Iterator[Node]:
    """The value at which the two sides are equal, if their difference is linear in the unknown."""
    slope, rest = term(0), term(0)
    with suppress(ProofError):
        for (tests, factors), weight in expand(
            (Term(comparison.args[0]) - Term(comparison.args[1])).node
        ).items():
            if factors.count(unknown) == 1:
                slope += weight * Term(monomial_term((tests, tuple(f for f in factors if f != unknown))))
            else:
                rest -= weight * Term(monomial_term((tests, factors)))
        if slope.node != term(0).node:
            yield (rest / slope).node


def _from_demands(unknown: Node, demands: Node) -> Iterator[Node]:
    """What the unknown is said to equal, and the ends of its range."""
    parts = [node for node in subterms(demands.plain) if unknown.free <= node.free and not node.loose]
    for node in (node for node in parts if node.op == "eq" and unknown in node.args):
        yield from node.args
    for node in (node for node in parts if node.op == "forall" and node.args[0].op == "eq"):
        member = make("bound", data=(0, node.data))
        for a, b in (node.args[0].args, node.args[0].args[::-1]):
            if a.op == "apply" and a.args == (shift(unknown, 1), member):
                yield make("lambda", b, data=node.data, hint=node.hint)
    if unknown.sort == REAL:
        comparisons = (node for node in parts if node.op in ("eq", "le", "lt") and node.args[0].sort == REAL)
        ends = [Term(end) for node in comparisons for end in _solved_for(unknown, node)]
        yield from (end.node for end in ends)
        yield from (((a + b) / 2).node for a, b in combinations(ends[:4], 2))
        yield from ((end + step).node for end in ends[:4] for step in (1, -1))


def _landmarks(unknown: Node, x: Term) -> Iterator[Term]:
    """The usual points of a profile."""
    if x.sort.parts[1] == unknown.sort == REAL:
        yield from (median(x), mean(x), leftmost(x), rightmost(x), (leftmost(x) + rightmost(x)) / 2)
        yield median(x, tie="right")
    elif x.sort.parts[1] == unknown.sort == VECTOR:
        yield from (coordinate_median(x), mean(x))


def _values(statement: Statement, domain: Statement, unknown: Node, demands: Node) -> Iterator[Node]:
    for source in statement.sources:
        if source.names == (unknown.data[0],) and source.options is each_of:
            yield from source.inputs
    yield from _from_demands(unknown, demands)
    profiles = [Term(v.node) for v in domain.variables if v.per_agent and v.name in demands.free]
    for x in profiles:
        with suppress(LanguageError):
            yield from (point.node for point in _landmarks(unknown, x))
    yield from (v.node for v in domain.variables if v.name in demands.free)
    agents = [v.node for v in domain.variables if v.sort == AGENTS]
    yield from (make("apply", x.node, agent) for x in profiles for agent in agents[:1])
    agent = var(f"{unknown.data[0]}#agent", AGENTS)
    yield from (make("apply", x.node, agent) for x in profiles)
    yield term(0).node


def proposals(statement: Statement, domain: Statement, unknowns: Sequence[Node], demands: Node) -> list[Node]:
    """The demands with terms put in for the unknowns. Each is about the domain alone, and implies a solution."""
    known, solved = {v.name for v in domain.variables}, [v for v in unknowns if v.sort.kind != "index"]
    choices = []
    for unknown in solved:
        values = (v for v in _values(statement, domain, unknown, demands) if v.sort == unknown.sort)
        choices.append(list({v.plain: v for v in values if not unknown.free <= v.free}.values()))
    found = []
    for picked in islice(product(*choices), 10 * MAX_PROPOSALS):
        formula, chosen = demands, dict(zip(solved, picked, strict=True))
        for _ in solved:  # one value may mention another unknown
            formula = substitute(formula, chosen)
        left = [node for node in subterms(formula) if node.op == "var" and node.data[0] not in known]
        if all(node.sort.kind == "index" for node in left):
            found.append(some(left, formula))
    return list(dict.fromkeys(found))[:MAX_PROPOSALS]
