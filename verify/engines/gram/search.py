"""Counterexamples to a claim about a few points, and instances of its hypotheses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, product
from typing import Any

from verify.core.terms import REAL, VECTOR, Node, num, substitute, subterms
from verify.engines.gram.programme import (
    Reader,
    factors_of,
    is_about_points,
    is_length,
    is_readable,
    programmes,
)
from verify.errors import ProofError
from verify.exact.instance import Instance
from verify.exact.ordered import simplest
from verify.exact.outcome import Outcome, completions
from verify.language.normal_form import negate
from verify.language.statement import Statement
from verify.language.words.fixed import conjuncts

TRIED = tuple(
    map(Fraction, ("1", "1/2", "2", "1/10", "9/10", "3/2", "19/10", "10", "0", "-1"))
)  # for a parameter
MAX_DRAWS, MAX_SETTINGS, MAX_CANDIDATES, MAX_WORK = 1000, 12, 6, 150_000


@dataclass(frozen=True)
class Answer:
    """`outcome` meets the formulas. If there is none, `impossible` says whether a certificate rules one out."""

    outcome: Outcome | None = None
    impossible: bool = False


def applies(statement: Statement) -> bool:
    """Whether an instance of the claim is just some points of R^d and some numbers."""
    own = [v for v in statement.variables if v.sort.kind != "index"]
    return (
        statement.space.point == VECTOR
        and all(v.sort in (REAL, VECTOR) and v.role != "order" for v in own)
        and not statement.mentions_agents
        and is_readable(statement.conclusion.plain)
        and is_about_points(part.plain for part in (*statement.hypotheses.values(), statement.conclusion))
    )


def _parameters(statement: Statement, formulas: Sequence[Node]) -> list[Node]:
    """The variables that multiply an inner product or a length, or are inside such a factor."""
    reader, names = Reader(), set[str]()
    sides = (side for node in subterms(*formulas) if node.op in ("le", "lt", "eq") for side in node.args)
    for monomial in (m for side in sides if side.sort == REAL for m in reader.poly(side)):
        nodes = [reader.nodes[a] for a in monomial]
        if any(factors_of(node) or is_length(node) for node in nodes):
            names = names.union(*(node.free for node in nodes))
    return [v.node for v in statement.variables if v.sort == REAL and v.name in names]


def _settings(statement: Statement, parameters: Sequence[Node]) -> Iterator[Mapping[str, Any]]:
    """Some simple values of the parameters, which meet the hypotheses that are about them alone."""
    names = [node.data[0] for node in parameters]
    parts = conjuncts(*(h.plain for h in statement.hypotheses.values()))
    own = {str(k): part for k, part in enumerate(parts) if part.free and part.free <= {*names}}
    ranges = replace(statement, hypotheses=own, conclusions={})
    draws = sorted(islice(product(range(len(TRIED)), repeat=len(names)), MAX_DRAWS), key=sum)
    settings = ({name: simplest(TRIED[k]) for name, k in zip(names, draw, strict=True)} for draw in draws)
    return islice((s for s in settings if Outcome(ranges, Instance((1,), s)).applies), MAX_SETTINGS)


def _confirmed(
    statement: Statement, candidates: Iterator[Instance], setting: Mapping[str, Any], refuting: bool
) -> Outcome | None:
    for partial in islice(candidates, MAX_CANDIDATES):
        instance = next(completions(statement, replace(partial, values={**partial.values, **setting})), None)
        if (
            instance
            and (outcome := Outcome(statement, instance)).applies
            and (outcome.refutes or not refuting)
        ):
            return outcome
    return None


def solve(statement: Statement, *, refuting: bool) -> Answer:
    """A counterexample, or just an instance of the hypotheses."""
    from verify.arithmetic.alternatives import Feasible, Infeasible
    from verify.engines.gram.instances import instances

    stated = conjuncts(*(h.plain for h in statement.hypotheses.values()))
    formulas = [*filter(is_readable, stated), *[negate(statement.conclusion.plain)] * refuting]
    work = list[int]()
    with suppress(ProofError):
        parameters = _parameters(statement, formulas)
        impossible = not parameters
        for setting in _settings(statement, parameters):
            pins = {node: num(setting[node.data[0]]) for node in parameters}
            for programme in programmes([substitute(formula, pins) for formula in formulas]):
                if sum(work) > MAX_WORK:
                    return Answer()
                impossible &= isinstance(found := programme.decide(work.append), Infeasible)
                if isinstance(found, Feasible) and (
                    outcome := _confirmed(
                        statement, instances(statement, programme, found), setting, refuting
                    )
                ):
                    return Answer(outcome)
        return Answer(impossible=impossible)
    return Answer()
