"""Rule a case out by one inequality about a single agent, or a pair, that Z3 decides without any cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from verify.arithmetic.polynomials import key
from verify.arithmetic.rows import Row
from verify.core import kernel
from verify.core.sums import expand
from verify.core.terms import AGENTS, ZERO, Node, make, num
from verify.engines.prove.cases import pointwise
from verify.engines.prove.cases.certificates import excluding
from verify.engines.prove.cases.models import Case
from verify.engines.prove.cases.problems import Problems
from verify.engines.prove.context import Context
from verify.engines.prove.oracles.multipliers import combination, multipliers
from verify.engines.prove.steps import Step, summed, supposing
from verify.engines.smt.solver import QUICK
from verify.errors import ProofError
from verify.language.normal_form import added, product
from verify.language.tactics import background, surface

MAX_COLUMNS, MAX_GOAL_ROWS = 8, 3


def _settings(case: Case, comparison: Node) -> list[list[Node]]:
    """What the inequality may suppose: first what holds of all agents and of its divisors, then the whole case."""
    mentioned = set(surface(comparison))
    below = {node.args[0] for node in mentioned if node.op == "inv"}
    signs = [l for l in case.held if l.op == "lt" and ZERO in l.args and below.intersection(l.args)]
    general = [*(u for u in case.held if u.op == "forall" and u.data.kind == "index"), *signs]
    plain = (l for l in case.held if not any(node.op in ("sum", "forall") for node in surface(l)))
    particular = [l for l in plain if l.free <= comparison.free and l not in general]
    return [general, [*general, *particular]][: 1 + bool(particular)]


def _as_it_stands(row: Row, case: Case, context: Context) -> Iterator[Step]:
    """The row is a sum of terms none of which helps to meet it."""
    atoms = case.linear.atoms
    expanded = expand(atoms.term(row.poly))
    if pointwise.degree(expanded) in (1, 2):
        agents = [context.generic(AGENTS, name) for name in "ij"[: pointwise.degree(expanded)]]
        each = make("le" if row.op == "lt" else "lt", pointwise.summand(expanded, agents), ZERO)
        for assumed in _settings(case, each):
            yield excluding(atoms, [row], assumed, supposing(assumed, summed(each, agents)))


def _with_multipliers(row: Row, others: Sequence[Row], case: Case, context: Context) -> Iterator[Step]:
    """The same, once constant multiples of other rows are added. It needs no square to be guessed."""
    atoms, i = case.linear.atoms, context.generic(AGENTS)
    expanded = {r: e for r in (row, *others) if pointwise.degree(e := expand(atoms.term(r.poly))) == 1}
    used = [r for r in expanded if r is not row and len(r.poly) > 1][:MAX_COLUMNS]
    if row.op != "lt" or row not in expanded or not used:
        return
    target = product(num(-1), pointwise.summand(expanded[row], [i]))
    columns = [pointwise.summand(expanded[r], [i]) for r in used]
    columns += [product(num(-1), c) for r, c in zip(used, columns, strict=True) if r.op == "eq"]
    assumed = _settings(case, make("le", added(columns), target))[-1]

    def premises(fact: Node) -> list[Node]:
        return [*assumed, *(f.formula for f in background(fact, list(map(kernel.assume, assumed)), [i]))]

    free = frozenset(v.name for v in context.statement.with_role("parameter"))
    if weights := multipliers(context.judge, target, columns, premises, free):
        each = summed(make("le", combination(weights, columns), target), [i])
        yield excluding(atoms, [row, *used], assumed, supposing(assumed, each))


def _untried(problems: Problems, *signature: object) -> Iterator[Row]:
    """The inequalities about sums that come from the goal."""
    rows = (*problems.uncut.goal_rows, *problems.scalar)
    own = (row for row in rows if row.because & problems.negated_goal and row.op != "eq")
    for row in [row for row in own if problems.memory.scopes.sums_in(row)][:MAX_GOAL_ROWS]:
        yield from (row for _ in problems.memory.unless_failed((key(row.poly), *signature)))


def as_it_stands(problems: Problems) -> Iterator[Step]:
    """The goal's inequality for one agent, or for a pair."""
    for row in _untried(problems):
        with suppress(ProofError):
            for step in _as_it_stands(row, problems.case, problems.context):
                yield step
                problems.memory.postponed.append(step)


def postponed(problems: Problems) -> Iterator[Step]:
    """Those inequalities again, with more work for Z3."""
    while problems.memory.postponed:
        if problems.context.judge.accepts(step := problems.memory.postponed.pop(), QUICK):
            yield step


def with_multipliers(problems: Problems) -> Iterator[Step]:
    """The goal's inequality plus multiples of the others, where some summand is not linear."""
    others = problems.uncut.rows
    for row in _untried(problems, len(others)) if all(p.is_curved for p in problems.widest()) else ():
        with suppress(ProofError):
            yield from _with_multipliers(row, others, problems.case, problems.context)
