"""Agents that an argument about schedules or ranks would name, such as the last job on the fullest machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.core import kernel
from verify.core.terms import AGENTS, ONE, ZERO, Node, bind, body_at, make, substitute, subterms
from verify.engines.prover.derived import Setting
from verify.engines.prover.polynomials import difference
from verify.engines.prover.script import Step, have, summed, supposing
from verify.language.tactics import surface

MAX_SETS = 2


def _inner(body: Node, i: Node) -> list[Node]:
    """The sums and ∀ formulas over agents that depend on i."""
    return [n for n in surface(body) if n.op in ("sum", "forall") and n.data == AGENTS and i.free <= n.free]


def _bodies(setting: Setting, i: Node) -> Iterator[Node]:
    return (body_at(b, i) for b in (*setting.sums, *setting.universals()) if b.data == AGENTS)


def _orders(setting: Setting, i: Node) -> Iterator[tuple[str, Node]]:
    """Where a sum takes those who come before i by some key: which extreme of that key comes last, and the key."""
    j = setting.generic(AGENTS, "j")
    for total in (n for body in _bodies(setting, i) for n in _inner(body, i) if n.op == "sum"):
        for test in (n for n in surface(body_at(total, j)) if n.op in ("le", "lt")):
            for op, (theirs, own) in (("greatest", test.args), ("least", test.args[::-1])):
                if own != theirs == substitute(own, {i: j}):
                    yield op, own


def _last(test: Node, i: Node, op: str, key: Node) -> tuple[Node, Step]:
    """The member with the greatest or least key, and the step that says so unless the set is empty."""
    end = bind("least" if op == "greatest" else "greatest", i, key)
    beyond = difference(end, ONE) if op == "greatest" else make("add", end, ONE)
    extremum = bind(op, i, make("ite", test, key, beyond))
    member = kernel.attained_at(extremum)
    belongs, own = (substitute(node, {i: member}) for node in (test, key))
    others = bind(
        "forall", i, make("implies", test, make("le", *(key, own)[:: 1 if op == "greatest" else -1]))
    )
    nobody, extremes = bind("forall", i, make("not", test)), [Step("extreme", (e,)) for e in (extremum, end)]
    cases = (
        supposing([belongs], Step("fix", (i,), (have(body_at(others, i), extremes[0]),))),
        supposing([make("not", belongs)], Step("fix", (i,), (have(body_at(nobody, i), *extremes),))),
    )
    return member, have(make("or", nobody, make("and", belongs, others)), *cases)


def _some(test: Node, i: Node) -> tuple[Node, Step]:
    """Any member, and the step that says that it is one unless the set is empty."""
    member = kernel.exception_to(nobody := bind("forall", i, make("not", test)))
    return member, have(make("or", nobody, substitute(test, {i: member})), Step("obtain", (nobody,)))


def choices(setting: Setting, sums: Sequence[Node]) -> Iterator[list[Step]]:
    """Members of the sets over which these sums run: the last or the first outsider if there is an order."""
    i = setting.generic(AGENTS)
    terms = [body_at(total, i) for total in sums if total.data == AGENTS]
    tests = [term.args[0] for term in terms if term.op == "ite" and term.args[2] == ZERO]
    orders = list(dict.fromkeys(_orders(setting, i)))[:1]
    for test in list(dict.fromkeys(tests))[:MAX_SETS]:
        for op, key in orders:
            yield [_last(test, i, op, key)[1]]
            yield [_last(make("not", test), i, "least" if op == "greatest" else "greatest", key)[1]]
        if not orders:
            first, step = _some(test, i)
            yield [step]
            yield [step, _some(make("and", test, make("not", make("eq", i, first))), i)[1]]


def relates_agents(setting: Setting) -> bool:
    """Whether a hypothesis about each agent, or a test in a sum, looks at the other agents."""
    i = setting.generic(AGENTS)
    written = set(subterms(setting.goal, *(h.plain for h in setting.statement.hypotheses.values())))
    summands = (body_at(total, i) for total in setting.sums if total.data == AGENTS)
    tests = [node.args[0] for node in surface(*summands) if node.op == "ite"]
    stated = [body_at(u, i) for u in setting.universals() if u.data == AGENTS and u in written]
    return any(_inner(test, i) for test in tests) or any(
        n.op == "sum" and n.data == AGENTS for n in subterms(*stated)
    )


def inside(setting: Setting, sums: Sequence[Node], index: Node) -> Iterator[Step]:
    """Each ∀ in a summand holds at a named agent; and at a named index, the inner sums and ∀ are that one's own."""
    for total in sums:
        i, j = setting.generic(total.data), setting.generic(AGENTS, "j")
        for inner in (n for n in _inner(body_at(total, i), i) if setting.is_new((n, index))):
            if inner.op == "forall" and index.sort == AGENTS:
                yield Step("fix", (i,), (Step("use", (inner, index)),))
            if index.sort != i.sort:
                continue
            own = substitute(inner, {i: index})
            if inner.op == "sum":
                same = summed(make("eq", body_at(inner, j), body_at(own, j)), [j])
            else:
                steps = [Step("obtain", (u,)) for u in (inner, own)]
                steps += (Step("use", (u, kernel.exception_to(v))) for u, v in ((inner, own), (own, inner)))
                same = have(make("eq", inner, own), *steps)
            yield Step("fix", (i,), (supposing([make("eq", i, index)], same),))
