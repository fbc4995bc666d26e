"""Facts about a map from one index set to another, such as each job's machine or each agent's nearest centre."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from verify.core import kernel
from verify.core.terms import ONE, POINT, REAL, VECTOR, ZERO, Node, bind, body_at, make, substitute, subterms
from verify.engines.folding import replaced
from verify.engines.prover.derived import Setting
from verify.engines.prover.polynomials import difference, distance
from verify.engines.prover.script import Step, have, summed, supposing
from verify.language.tactics import surface
from verify.language.words.ranks import is_order_statistic

MAX_FACTS, MAX_WEIGHTS = 12, 6


def _bodies(setting: Setting, sums: Sequence[Node]) -> Iterator[tuple[Node, Node]]:
    """What is summed or asserted for every index, with that index."""
    for binder in (*sums, *setting.universals()):
        if binder.data.kind == "index":
            i = setting.generic(binder.data, f"{binder.data.name}0")
            yield i, body_at(binder, i)


def _maps(i: Node, body: Node) -> list[Node]:
    """The indices of another set that depend on i."""
    found = (n for n in surface(body) if n.sort.kind == "index" and n.sort != i.sort and n.op != "ite")
    return [node for node in found if i.data[0] in node.free]


def _is_extremum(node: Node, i: Node) -> bool:
    return node.op in ("greatest", "least") and i.data[0] in node.free and not is_order_statistic(node)


def at_own(setting: Setting, sums: Sequence[Node]) -> Iterator[Step]:
    """For every i: where each extremum that depends on i is attained, and each ∀ at the indices that depend on i."""
    binders = [b for b in (*sums, *setting.universals()) if b.data.kind == "index"]
    bodies = list(_bodies(setting, sums))
    maps = list(dict.fromkeys((i, own) for i, body in bodies for own in _maps(i, body)))
    asked = {n.data for step in setting.hypotheses() for n in subterms(*step.terms) if n.op == "forall"}
    facts: list[tuple[str, Node, tuple[Node, ...]]] = []
    for binder, (i, body) in zip(binders, bodies, strict=True):
        for node in (n for n in surface(body) if _is_extremum(n, i) and (n.data != i.sort or _maps(i, body))):
            facts += [("extreme", i, (node,))] * (binder.op == "forall" or node.data in asked)
    for i, own in maps:
        inner = (n for j, body in bodies if j == i for n in surface(body) if n.op == "forall")
        fitting = (u for u in (*setting.universals(), *inner) if u.data == own.sort)
        facts += (("use", i, (u, own)) for u in fitting if all(n.op != "sum" for n in surface(u.args[0])))
    for tactic, i, terms in islice(dict.fromkeys(facts), MAX_FACTS):
        if setting.is_new((tactic, i, terms)):
            yield Step("fix", (i,), (Step(tactic, terms),))


def partition(inner: Node, m: Node, setting: Setting) -> Step | None:
    """A sum over the agents that are assigned to m, added up over all m, is a sum over all agents."""
    i = setting.generic(inner.data, "i2")
    body, name = body_at(inner, i), m.data[0]
    tests = [t for t in surface(body) if t.op == "eq" and m in t.args and t.args[0] != t.args[1]]
    if len(tests) != 1:
        return None
    (own,) = (side for side in tests[0].args if side != m)
    if name in own.free:
        return None
    share = substitute(replaced(body, tests[0], make("and")), {m: own})
    once = summed(make("eq", body, make("ite", make("eq", m, own), share, ZERO)), [m])
    row, counted = make("eq", bind("sum", m, body), share), difference(*kernel.single(own).formula.args)
    each = Step("fix", (i,), (have(row, once, Step("single", (own,)), products=[(counted, share)]),))
    whole = bind("sum", m, inner)
    return have(make("eq", whole, bind("sum", i, share)), summed(row, [i], each), Step("swap", (whole,)))


def _weights(setting: Setting, sums: Sequence[Node], m: Node) -> list[Node]:
    """The numbers that depend on an agent only through the index to which it is assigned, as terms in that index."""
    ends = (p for node in subterms(setting.goal) if node.op == "dist" for p in node.args if not p.loose)
    named, found = list(dict.fromkeys(ends)), list[Node]()
    for i, body in _bodies(setting, sums):
        for own in (own for own in _maps(i, body) if own.sort == m.sort):
            for node in (n for n in surface(body) if n.op == "apply" and own in n.args):
                if i.data[0] not in (at := replaced(node, own, m)).free:
                    points = [
                        distance(at, p) for p in named if p.sort == at.sort and at.sort in (POINT, VECTOR)
                    ]
                    found += [at] if at.sort == REAL else points
    return list(dict.fromkeys(found))


def regrouped(setting: Setting, sums: Sequence[Node]) -> Iterator[Step]:
    """Where a hypothesis counts the agents at each m, a weight of m summed over the agents is one summed over m."""
    steps = []
    for m, body in _bodies(setting, ()):
        for count in (n for n in surface(body) if n.op == "sum" and n.data != m.sort and m.data[0] in n.free):
            i = setting.generic(count.data, "i2")
            if (term := body_at(count, i)).op == "ite" and term.args[1:] == (ONE, ZERO):
                for weight in _weights(setting, sums, m):
                    weighted = bind("sum", i, make("ite", term.args[0], weight, ZERO))
                    if step := partition(weighted, m, setting):
                        whole = bind("sum", m, make("mul", weight, count))
                        steps.append(have(make("eq", whole, step.terms[0].args[1]), step))
    yield from steps[:MAX_WEIGHTS]


def _pigeonhole(i: Node, own: Node, setting: Setting) -> Iterator[Step]:
    j, m = setting.generic(i.sort, "j0"), setting.generic(own.sort, "m0")
    here = make("eq", own, m)
    shared = make("eq", own, substitute(own, {i: j}))
    apart = bind("forall", i, bind("forall", j, make("implies", shared, make("eq", i, j))))
    nobody, one = bind("forall", i, make("not", here)), make("ite", here, ONE, ZERO)
    someone, held = kernel.exception_to(nobody), bind("sum", i, one)
    alone = make("le", one, make("ite", make("eq", i, someone), ONE, ZERO))
    each = Step(
        "fix",
        (i,),
        (have(alone, Step("obtain", (nobody,)), Step("use", (nobody, i)), Step("use", (apart, i, someone))),),
    )
    at_most_one = have(make("le", held, ONE), summed(alone, [i], each), Step("single", (someone,)))
    if regrouping := partition(held, m, setting):
        sizes = (make("size", data=index.sort) for index in (i, m))
        in_all = summed(make("le", held, ONE), [m], Step("fix", (m,), (at_most_one,)))
        fewer = make("le", *sizes)
        yield have(make("or", make("not", apart), fewer), supposing([apart], have(fewer, in_all, regrouping)))


def pigeonholes(setting: Setting) -> Iterator[Step]:
    """Where a hypothesis compares two sizes: unless two indices are assigned alike, the first is no greater."""
    sizes = {
        node.data
        for h in setting.statement.hypotheses.values()
        for node in surface(h.plain)
        if node.op == "size"
    }
    for i, body in _bodies(setting, ()):
        nearest = (kernel.attained_at(n) for n in surface(body) if _is_extremum(n, i) and n.data != i.sort)
        for own in (*_maps(i, body), *nearest):
            if {i.sort, own.sort} <= sizes and setting.is_new((i, own)):
                yield from _pigeonhole(i, own, setting)
