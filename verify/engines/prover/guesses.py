"""Ideas that a person would try, which no fact in the claim suggests. Each guess gets a search of its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.core import kernel
from verify.core.smtlib import never_negative
from verify.core.terms import AGENTS, ONE, REAL, ZERO, Node, bind, body_at, make, subterms
from verify.engines.prover.cases import denied
from verify.engines.prover.derived import Setting, is_double
from verify.engines.prover.pointwise import added, product
from verify.engines.prover.polynomials import Atoms, difference, pieces
from verify.engines.prover.script import Step, have, summed, supposing
from verify.language.tactics import surface
from verify.language.words.ranks import is_order_statistic

MAX_EXTREMES = 3


def stronger(goal: Node, setting: Setting) -> Iterator[tuple[Node, Step]]:
    """The best choice is no worse than a random one: the goal with an average for its minimum or ∃, and that step."""
    if goal.op == "not" and (none := goal.args[0]).op == "forall" and none.data.kind == "index":
        failing = body_at(none, i := setting.generic(none.data))
        if failing.op == "not" and (one := failing.args[0]).op in ("le", "lt"):
            average = make(one.op, *(bind("sum", i, side) for side in one.args))
            yield average, have(make("implies", average, goal), supposing([none], summed(denied(one), [i])))
    if goal.op in ("le", "lt"):
        for side, op in zip(goal.args, ("least", "greatest"), strict=True):
            if side.op == op and not is_order_statistic(side):
                i, size = setting.generic(side.data), make("size", data=side.data)
                pair = (side, body_at(side, i))
                below = summed(make("le", *(pair if op == "least" else pair[::-1])), [i])
                total = bind("sum", i, pair[1])
                average = make(
                    goal.op, *(total if part == side else make("mul", size, part) for part in goal.args)
                )
                gap = difference(*goal.args)
                yield average, have(make("implies", average, goal), below, products=[(size, gap)])


def _none_or_one(test: Node, i: Node) -> Step:
    nobody, one = bind("forall", i, make("not", test)), make("ite", test, ONE, ZERO)
    someone = kernel.exception_to(nobody)
    below = summed(
        make("le", make("ite", make("eq", i, someone), ONE, ZERO), one), [i], Step("obtain", (nobody,))
    )
    counted = have(make("le", ONE, bind("sum", i, one)), below, Step("single", (someone,)))
    return supposing([make("not", nobody)], counted)


def whole_sides(goal: Node, setting: Setting) -> list[Step]:
    """Where n is a factor: each side of a test in the goal's sums holds no agent, or at least one."""
    steps, i = list[Step](), setting.generic(AGENTS)
    for total in _sums(goal) if make("size", data=AGENTS) in surface(goal) else ():
        tests = (parts[0] for node in surface(body_at(total, i)) if (parts := pieces(node)))
        own = [test for test in tests if i.data[0] in test.free and test.op in ("le", "lt")]
        for test in [] if is_double(total) else own[:1]:
            steps += (_none_or_one(side, i) for side in (test, denied(test)))
    return steps


def extremes(goal: Node, setting: Setting) -> Iterator[Step]:
    """Name the index with the greatest or the least term of a sum, or the greatest or least value."""
    sums = [node for node in subterms(goal) if node.op == "sum" and not node.loose and not is_double(node)]
    paired = [u.data for u in setting.universals() if u.args[0].op == "forall" and u.data != AGENTS]
    sums = [*(total for total in setting.sums if total.data in paired), *sums]
    found: list[Node] = []
    for total in sums:
        i = setting.generic(total.data)
        body = body_at(total, i)
        members = [n for n in surface(body) if n.op == "apply" and n.sort == REAL and i in n.args]
        for value in (*members[:1], body):
            found += (bind(op, i, value) for op in ("least", "greatest") if i.data[0] in value.free)
    stated = set(subterms(setting.statement.formula))
    for extremum in [e for e in dict.fromkeys(found) if e not in stated][:MAX_EXTREMES]:
        yield Step("extreme", (extremum,))


def _sums(node: Node) -> list[Node]:
    return [part for part in surface(node) if part.op == "sum" and part.data == AGENTS]


def worst_terms(goal: Node, setting: Setting, atoms: Atoms) -> list[Node]:
    """Where only the greater side multiplies a sum by n: the greatest term of each sum on the lesser side."""
    if goal.op not in ("le", "lt") or any(map(is_double, _sums(goal))):
        return []
    n = atoms.number(make("size", data=AGENTS))
    if any(n in m for m in atoms.poly(goal.args[0])) or not any(n in m for m in atoms.poly(goal.args[1])):
        return []
    return [
        make("greatest", total.args[0], data=AGENTS, hint=total.hint) for total in _sums(goal.args[0])[:3]
    ]


def by_named(goal: Node, worst: Sequence[Node], setting: Setting) -> Iterator[Step]:
    """A sum has its terms at the named agents. The others are at most the worst, or at least 0."""
    i, agents = setting.generic(AGENTS), setting.indices(AGENTS)[:4]
    firsts = [make("and", *(make("not", make("eq", a, b)) for b in agents[:k])) for k, a in enumerate(agents)]
    ones = [Step("single", (agent,)) for agent in agents]
    above = ((total, rest, 1) for total, rest in zip(_sums(goal.args[0]), worst, strict=False))
    below = ((total, ZERO, -1) for total in _sums(goal.args[1]) if never_negative(total))
    for total, rest, order in (*above, *below):
        excess = [
            make("ite", first, difference(body_at(total, a), rest), ZERO)
            for a, first in zip(agents, firsts, strict=True)
        ]
        own = (make("ite", make("eq", i, a), more, ZERO) for a, more in zip(agents, excess, strict=True))
        each = make("le", *(body_at(total, i), added([rest, *own]))[::order])
        whole = make("le", *(total, added([product(make("size", data=AGENTS), rest), *excess]))[::order])
        counted = (difference(*kernel.single(agent).formula.args) for agent in agents)
        yield have(whole, summed(each, [i]), *ones, products=list(zip(counted, excess, strict=True)))
