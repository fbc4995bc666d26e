"""Naming the agents with the extreme terms of a sum, which no fact in the claim suggests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.arithmetic.atoms import pieces
from verify.core import kernel
from verify.core.smtlib import never_negative
from verify.core.terms import AGENTS, REAL, ZERO, Node, bind, body_at, make, subterms
from verify.engines.prove.cases.pointwise import is_double
from verify.engines.prove.context import Context, Level
from verify.engines.prove.reductions import Prove
from verify.engines.prove.steps import Step, have, recall, summed
from verify.engines.smt.solver import QUICK
from verify.language.normal_form import added, difference, negate, product
from verify.language.tactics import surface
from verify.library import some_counted

MAX_EXTREMES, MAX_NAMED = 3, 4
_N = make("size", data=AGENTS)


def _sums(node: Node) -> list[Node]:
    return [part for part in surface(node) if part.op == "sum" and part.data == AGENTS]


def _inhabited_sides(context: Context) -> Iterator[Step]:
    """Where n is a factor: each side of a test in the goal's sums holds no agent, or at least one."""
    i = context.generic(AGENTS)
    for total in _sums(context.goal) if _N in surface(context.goal) else ():
        tests = (parts[0] for node in surface(body_at(total, i)) if (parts := pieces(node)))
        own = [test for test in tests if i.free <= test.free and test.op in ("le", "lt")]
        for test in [] if is_double(total) else own[:1]:
            yield from (recall(some_counted, bind("lambda", i, side)) for side in (test, negate(test)))


def _extrema(context: Context) -> list[Node]:
    """The greatest and the least term of each sum, and the greatest and least value in it."""
    own = [
        node for node in subterms(context.goal) if node.op == "sum" and not node.loose and not is_double(node)
    ]
    paired = [u.data for u in context.asserted if u.args[0].op == "forall" and u.data != AGENTS]
    found: list[Node] = []
    for total in (*(total for total in context.sums if total.data in paired), *own):
        body = body_at(total, i := context.generic(total.data))
        members = [n for n in surface(body) if n.op == "apply" and n.sort == REAL and i in n.args]
        for value in (*members[:1], body):
            found += (bind(op, i, value) for op in ("least", "greatest") if i.free <= value.free)
    stated = set(subterms(context.statement.formula))
    return [extremum for extremum in dict.fromkeys(found) if extremum not in stated][:MAX_EXTREMES]


def by_naming(context: Context, prove: Prove) -> Step | None:
    """Start again, with one more named agent each time."""
    guesses = [list(_inhabited_sides(context)), *([Step("extreme", (e,))] for e in _extrema(context))]
    attempts = (
        prove(context.branch(context.goal, *steps), first=Level.MEMBERS) for steps in guesses if steps
    )
    return next(filter(None, attempts), None)


def _by_named_terms(context: Context, worst: Sequence[Node]) -> Iterator[Step]:
    """A sum has its terms at the named agents. The others are at most the worst, or at least 0."""
    i, agents = context.generic(AGENTS), context.indices(AGENTS)[:MAX_NAMED]
    firsts = [make("and", *(make("not", make("eq", a, b)) for b in agents[:k])) for k, a in enumerate(agents)]
    ones = [Step("single", (agent,)) for agent in agents]
    above = ((total, rest, 1) for total, rest in zip(_sums(context.goal.args[0]), worst, strict=False))
    below = ((total, ZERO, -1) for total in _sums(context.goal.args[1]) if never_negative(total))
    for total, rest, order in (*above, *below):
        gaps = (difference(body_at(total, agent), rest) for agent in agents)
        excess = [make("ite", first, gap, ZERO) for gap, first in zip(gaps, firsts, strict=True)]
        own = (make("ite", make("eq", i, a), more, ZERO) for a, more in zip(agents, excess, strict=True))
        each = make("le", *(body_at(total, i), added([rest, *own]))[::order])
        whole = make("le", *(total, added([product(_N, rest), *excess]))[::order])
        counted = (difference(*kernel.single(agent).formula.args) for agent in agents)
        yield have(whole, summed(each, [i]), *ones, products=list(zip(counted, excess, strict=True)))


def by_worst_terms(context: Context, _: Prove) -> Step | None:
    """Where only the greater side multiplies by n: bound each sum by its terms, and leave the rest to Z3."""
    goal, atoms = context.goal, context.atoms
    if goal.op not in ("le", "lt") or any(map(is_double, _sums(goal))):
        return None
    lesser, greater = (
        any(atoms.number(_N) in monomial for monomial in atoms.poly(side)) for side in goal.args
    )
    worst = [make("greatest", *t.args, data=AGENTS, hint=t.hint) for t in _sums(goal.args[0])[:MAX_EXTREMES]]
    if lesser or not greater or not worst:
        return None
    named = context.branch(goal, *(Step("extreme", (extremum,)) for extremum in worst))
    named.deepen(Level.PLAIN)
    step = have(
        goal, *filter(None, named.facts.values()), *_by_named_terms(named, worst), *context.judge.given
    )
    return step if context.judge.accepts(step, QUICK) else None
