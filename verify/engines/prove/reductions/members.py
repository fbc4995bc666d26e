"""Agents that an argument about schedules or ranks would name, such as the last job on the fullest machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.core import kernel
from verify.core.terms import AGENTS, ZERO, Node, bind, body_at, make, num, substitute, subterms
from verify.engines.prove.context import GOAL, Context, Lemma, Level, mention
from verify.engines.prove.reductions import Prove
from verify.engines.prove.reductions.pinned import ByRelations
from verify.engines.prove.steps import Step, for_each, have, recall, summed, supposing
from verify.engines.prove.theories.counting import sizes
from verify.engines.prove.theories.metric import axioms
from verify.engines.prove.theories.relations import stated_sums
from verify.language.tactics import surface
from verify.library import last_member

MAX_SETS = 2


def _inner(body: Node, i: Node) -> list[Node]:
    """The sums and ∀ formulas over agents that depend on i."""
    return [n for n in surface(body) if n.op in ("sum", "forall") and n.data == AGENTS and i.free <= n.free]


def _bodies(context: Context, i: Node) -> Iterator[Node]:
    return (body_at(b, i) for b in (*context.sums, *context.asserted) if b.data == AGENTS)


def _orders(context: Context, i: Node) -> Iterator[tuple[str, Node]]:
    """Where a sum takes those who come before i by some key: which extreme of that key comes last, and the key."""
    j = context.generic(AGENTS, "j")
    for total in (n for body in _bodies(context, i) for n in _inner(body, i) if n.op == "sum"):
        for test in (n for n in surface(body_at(total, j)) if n.op in ("le", "lt")):
            for op, (theirs, own) in (("greatest", test.args), ("least", test.args[::-1])):
                if own != theirs == substitute(own, {i: j}):
                    yield op, own


def _last(test: Node, i: Node, op: str, key: Node) -> Step:
    """Unless the set is empty, some member has the greatest or the least key."""
    key = key if op == "greatest" else make("mul", num(-1), key)
    return recall(last_member, bind("lambda", i, test), bind("lambda", i, key))


def _some(test: Node, i: Node) -> tuple[Node, Step]:
    """Any member, and the step that says that it is one unless the set is empty."""
    member = kernel.exception_to(nobody := bind("forall", i, make("not", test)))
    return member, have(make("or", nobody, substitute(test, {i: member})), Step("obtain", (nobody,)))


def _choices(context: Context, sums: Sequence[Node]) -> Iterator[list[Step]]:
    """Members of the sets over which these sums run: the last or the first outsider if there is an order."""
    i = context.generic(AGENTS)
    terms = [body_at(total, i) for total in sums if total.data == AGENTS]
    tests = [term.args[0] for term in terms if term.op == "ite" and term.args[2] == ZERO]
    orders = list(dict.fromkeys(_orders(context, i)))[:1]
    for test in list(dict.fromkeys(tests))[:MAX_SETS]:
        for op, key in orders:
            yield [_last(test, i, op, key)]
            yield [_last(make("not", test), i, "least" if op == "greatest" else "greatest", key)]
        if not orders:
            first, step = _some(test, i)
            yield [step]
            yield [step, _some(make("and", test, make("not", make("eq", i, first))), i)[1]]


def _relates_agents(context: Context) -> bool:
    """Whether a hypothesis about each agent, or a test in a sum, looks at the other agents."""
    i = context.generic(AGENTS)
    written = set(subterms(context.goal, *(h.plain for h in context.statement.hypotheses.values())))
    summands = (body_at(total, i) for total in context.sums if total.data == AGENTS)
    tests = [node.args[0] for node in surface(*summands) if node.op == "ite"]
    stated = [body_at(u, i) for u in context.asserted if u.data == AGENTS and u in written]
    return any(_inner(test, i) for test in tests) or any(
        n.op == "sum" and n.data == AGENTS for n in subterms(*stated)
    )


def _inside(context: Context, sums: Sequence[Node], index: Node) -> Iterator[Step]:
    """Each ∀ in a summand holds at a named agent; and at a named index, the inner sums and ∀ are that one's own."""
    for total in sums:
        i, j = context.generic(total.data), context.generic(AGENTS, "j")
        for inner in (n for n in _inner(body_at(total, i), i) if context.is_new((n, index))):
            if inner.op == "forall" and index.sort == AGENTS:
                yield for_each(i, Step("use", (inner, index)))
            if index.sort != i.sort:
                continue
            own = substitute(inner, {i: index})
            if inner.op == "sum":
                same = summed(make("eq", body_at(inner, j), body_at(own, j)), [j])
            else:
                steps = [Step("obtain", (u,)) for u in (inner, own)]
                steps += (Step("use", (u, kernel.exception_to(v))) for u, v in ((inner, own), (own, inner)))
                same = have(make("eq", inner, own), *steps)
            yield for_each(i, supposing([make("eq", i, index)], same))


def _with_own_terms(context: Context) -> Context:
    """Add each named agent's terms, which name its machine or its centre, and what is inside those terms."""
    context.by_schedule = True
    context.deepen(Level.RIVALS)
    terms = [
        body_at(total, agent) for total in stated_sums(context, AGENTS) for agent in context.indices(AGENTS)
    ]
    context.add([*(mention(term, 1) for term in terms), *sizes(context)])
    context.saturate()
    sorts = dict.fromkeys(total.data for total in context.sums)
    sums = [total for sort in sorts for total in stated_sums(context, sort)]
    for index in [a for sort in sorts for a in context.indices(sort) if a.op != "apply" or sort == AGENTS]:
        context.add(Lemma(step, 2, conjectured=True) for step in _inside(context, sums, index))
    context.saturate()
    context.add(axioms(context))
    return context


def by_relations(context: Context, _: Prove) -> Step | None:
    """Name members of the goal's sets, and look for linear relations among the sums."""
    own = [total for total, origin in context.sums.items() if origin == GOAL]
    for steps in _choices(context, own) if _relates_agents(context) else ():
        if found := ByRelations(_with_own_terms(context.branch(context.goal, *steps))).proof():
            return found
    return None
