"""Short fixed arguments that reduce a claim to one which cells can decide."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice, permutations
from typing import Protocol

from verify.core import kernel
from verify.core.sums import expand
from verify.core.terms import (
    AGENTS,
    COORDINATES,
    ONE,
    REAL,
    VECTOR,
    ZERO,
    Node,
    Sort,
    bind,
    body_at,
    make,
    num,
)
from verify.engines.folding import replaced
from verify.engines.prover import pointwise
from verify.engines.prover.cells import without_squared_pieces
from verify.engines.prover.polynomials import Atoms, difference
from verify.engines.prover.script import Step, have, summed, supposing
from verify.language.statement import Statement
from verify.language.tactics import surface


class Setting(Protocol):
    """What these arguments need to know of a claim."""

    goal: Node
    statement: Statement
    sums: dict[Node, int]

    def generic(self, sort: Sort, name: str = "i") -> Node: ...
    def universals(self) -> Sequence[Node]: ...
    def hypotheses(self) -> list[Step]: ...
    def indices(self, sort: Sort) -> list[Node]: ...
    def is_new(self, signature: object) -> bool: ...


def is_double(total: Node) -> bool:
    """Whether a sum over agents has another inside it that depends on its index."""
    inner = surface(total.args[0]) if total.op == "sum" and total.data == AGENTS else []
    return any(node.op == "sum" and node.loose and node.data == AGENTS for node in inner)


def is_plain_double(total: Node) -> bool:
    """Whether it is a double sum of one monomial, the form to which the kernel reduces all others."""
    expanded = expand(total) if is_double(total) else {}
    return pointwise.as_term(expanded) == total and pointwise.degree(expanded) == 2


def with_plain_squares(total: Node, setting: Setting, depth: int = 0) -> tuple[Node, Step] | None:
    """The sum with (a − b)² for |a − b|², which the kernel can multiply out, and the step that equates the two."""
    i = setting.generic(total.data, f"i{depth}")
    body = body_at(total, i)
    simpler, steps = without_squared_pieces(body), list[Step]()
    for inner in surface(simpler):
        if inner.op == "sum" and (found := with_plain_squares(inner, setting, depth + 1)):
            simpler, steps = replaced(simpler, inner, found[0]), [*steps, found[1]]
    same = make("eq", body, simpler)
    each = [Step("fix", (i,), (have(same, *steps),))] if steps else []
    return None if simpler == body else (bind("sum", i, simpler), summed(same, [i], *each))


def _split(node: Node, j: Node, setting: Setting, depth: int = 0) -> tuple[Node, Step] | None:
    """A term t(j), and the step that proves node = Σ_j t(j)."""

    def shown(part: Node, *steps: Step, products: Sequence[tuple[Node, ...]] = ()) -> tuple[Node, Step]:
        return part, have(make("eq", node, bind("sum", j, part)), *steps, products=products)

    match node.op, node.args:
        case "num", _ if node == ZERO:
            return shown(ZERO)
        case "size", _ if node.data == j.sort:
            return shown(ONE)
        case "sum", _ if node.data == j.sort:
            return shown(body_at(node, j))
        case "mul", (a, b) if (
            a == b and a.op == "dist" and a.args[0].sort == VECTOR and j.sort == COORDINATES
        ):
            return body_at(kernel.pythagoras(*a.args).formula.args[1], j), Step("pythagoras", a.args)
        case "add" | "ite", (*test, a, b):
            first, second = (_split(part, j, setting, depth) for part in (a, b))
            if first and second:
                return shown(make(node.op, *test, first[0], second[0]), first[1], second[1])
        case "mul", (a, b):
            for position, (part, factor) in enumerate(((a, b), (b, a))):
                if found := _split(part, j, setting, depth):
                    gap = difference(part, bind("sum", j, found[0]))
                    body = make("mul", *((factor, found[0]) if position else (found[0], factor)))
                    return shown(body, found[1], products=[(gap, factor)] * (factor.op != "num"))
        case "sum", _:
            i = setting.generic(node.data, f"i{depth}")
            if found := _split(body_at(node, i), j, setting, depth + 1):
                inner = bind("sum", j, found[0])
                each = summed(make("eq", body_at(node, i), inner), [i], Step("fix", (i,), (found[1],)))
                return shown(bind("sum", i, found[0]), each, Step("swap", (bind("sum", i, inner),)))
    return None


def by_index(comparison: Node, setting: Setting, over: Sort = COORDINATES) -> tuple[Node, Step] | None:
    """A comparison of sums over a set holds if it does at each index: that formula, and the implication."""
    if comparison.op not in ("le", "lt", "eq") or comparison.args[0].sort != REAL:
        return None
    j = setting.generic(over, "j" if over == COORDINATES else "j1")
    left, right = (_split(side, j, setting) for side in comparison.args)
    if left is None or right is None:
        return None
    each = make(comparison.op, left[0], right[0])
    universal = bind("forall", j, each)
    return universal, supposing([universal], have(comparison, summed(each, [j]), left[1], right[1]))


def _median_of(universal: Node, setting: Setting) -> tuple[Node, Node] | None:
    """The agents' place x(i) and the point m, if the formula says that no point has a lower social cost."""
    body = universal.args[0]
    if universal.data != REAL or body.op != "le" or any(side.op != "sum" for side in body.args):
        return None
    own, rival = (side.args[0] for side in body.args)
    if own.op == rival.op == "dist" and own.args[0] == rival.args[0] and rival.args[1].op == "bound":
        return (own.args[0], own.args[1]) if not own.args[1].loose and own.args[0].loose == 1 else None
    return None


def _halves(universal: Node, place: Node, m: Node, setting: Setting) -> Iterator[Step]:
    """At most half of the agents lie on one side of an optimum, or the nearest of them would cost less."""
    i = setting.generic(AGENTS)
    x = body_at(make("lambda", place, data=AGENTS), i)
    for near, far in (("least", "greatest"), ("greatest", "least")):
        beyond = make("lt", *((m, x) if near == "least" else (x, m)))
        count, end = bind("sum", i, make("ite", beyond, ONE, ZERO)), bind(far, i, x)
        nearest = bind(near, i, make("ite", beyond, x, end))
        gap = difference(*((nearest, m) if near == "least" else (m, nearest)))
        some = make("lt", *((m, end) if near == "least" else (end, m)))
        goal = make("le", make("mul", num(2), count), make("size", data=AGENTS))
        extremes = Step("extreme", (end,)), Step("extreme", (nearest,))
        moved = make("add", make("dist", x, m), make("mul", gap, make("ite", beyond, num(-1), ONE)))
        positive = have(make("lt", ZERO, gap), *extremes)
        cheaper = summed(make("le", make("dist", x, nearest), moved), [i], positive, extremes[1])
        excess = difference(*goal.args)
        inner = have(goal, positive, cheaper, Step("use", (universal, nearest)), products=[(gap, excess)])
        nobody = summed(make("le", body_at(count, i), ZERO), [i], extremes[0])
        yield supposing(
            [universal], have(goal, supposing([some], inner), supposing([make("not", some)], nobody))
        )


def medians(setting: Setting) -> Iterator[Step]:
    """Count the agents on each side of an optimum on the line."""
    for universal in setting.universals():
        if median := _median_of(universal, setting):
            yield from _halves(universal, *median, setting)


def alone(index: Node, setting: Setting) -> Step:
    """If there is only one index, each is this one."""
    j = setting.generic(index.sort, "j")
    i, size = setting.generic(index.sort), make("size", data=index.sort)
    same = make("eq", j, index)
    both = make("add", *(make("ite", make("eq", i, one), ONE, ZERO) for one in (j, index)))
    two = supposing([make("not", same)], summed(make("le", both, ONE), [i]))
    each = have(same, two, Step("single", (j,)), Step("single", (index,)))
    return supposing([make("le", size, ONE)], Step("fix", (j,), (each,)))


def enclosure(root: Node) -> Step | None:
    """A constant root lies between two close fractions, so that linear reasoning knows the signs it takes part in."""
    if root.args[0].op != "num" or root.args[0].data < 0:
        return None
    below = Fraction(math.isqrt(math.floor(root.args[0].data * 100**2)), 100)
    return have(make("and", make("le", num(below), root), make("lt", root, num(below + Fraction(1, 100)))))


def monotone(atoms: Atoms, facts: Sequence[Node]) -> Iterator[Step]:
    """Multiples of a constant root, such as √2, are in the order of what it multiplies."""
    sides = (side for node in surface(*facts) if node.op in ("le", "lt") for side in node.args)
    monomials = dict.fromkeys(
        monomial for side in sides for monomial in atoms.poly(side) if len(monomial) == 2
    )
    pairs = [tuple(atoms.nodes[a] for a in pair) for m in monomials for pair in (m, m[::-1])]
    for (root, a), (same, b) in islice(
        permutations([p for p in pairs if p[0].op == "sqrt" and not p[0].free], 2), 30
    ):
        if root == same:
            products = make("le", make("mul", root, a), make("mul", root, b))
            law = make("implies", make("and", make("le", ZERO, root), make("le", a, b)), products)
            yield have(law, products=[(root, difference(b, a))])


def terms_below(total: Node, setting: Setting) -> Step:
    """If no term of a sum is negative, none exceeds the sum."""
    i, j = setting.generic(total.data), setting.generic(total.data, "j")
    own = body_at(total, j)
    each = make("le", make("ite", make("eq", i, j), own, ZERO), body_at(total, i))
    once = difference(*kernel.single(j).formula.args)
    steps = summed(each, [i], *setting.hypotheses()), Step("single", (j,))
    return Step("fix", (j,), (have(make("le", own, total), *steps, products=[(once, own)]),))


def diagonals(sums: Sequence[Node], setting: Setting) -> Iterator[Step]:
    """Beside a double sum, a single sum is the sum over the pairs with i = j."""
    i, j = setting.generic(AGENTS), setting.generic(AGENTS, "j")
    over_agents = [total for total in sums if total.data == AGENTS]
    singles = [s for s in over_agents if not is_double(s)]
    doubles = (pointwise.summand(expand(total), [i, i]) for total in over_agents if is_plain_double(total))
    bodies = [ONE, *([body_at(total, i) for total in singles[:3]] or islice(doubles, 1))]
    for body in dict.fromkeys(bodies) if singles != over_agents else ():
        row = bind("sum", j, make("ite", make("eq", j, i), body, ZERO))
        one = kernel.single(i).formula
        each = have(make("eq", row, body), Step("single", (i,)), products=[(difference(*one.args), body)])
        yield summed(make("eq", row, body), [i], Step("fix", (i,), (each,)))
