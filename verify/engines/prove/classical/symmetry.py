"""A product of sums is a sum over pairs or triples, in which each term may be added to those of the other orders."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import permutations

from verify import library
from verify.core.sums import expand
from verify.core.terms import ZERO, Node, bind, body_at, make, num, substitute
from verify.engines.prove.classical.moments import Conjecture
from verify.engines.prove.classical.setting import Setting
from verify.engines.prove.steps import Step, applied, have, summed
from verify.language.normal_form import added, difference, product


def _opened(s: Setting, factors: Sequence[Node], indices: Sequence[Node]) -> tuple[Node, int, int] | None:
    """A product with each of its sums at an index of its own; how many sums it had; and how many sizes, left out."""
    waiting, kept, used, sizes = list(factors), [], 0, 0
    while waiting:
        if (factor := waiting.pop()).op == "mul":
            waiting += factor.args
        elif factor.op == "sum" and factor.data == s.index.sort:
            if used == len(indices):
                return None
            waiting.append(body_at(factor, indices[used]))
            used += 1
        elif factor.op == "inv" and factor.args[0] == s.size:
            sizes -= 1
        else:
            sizes += factor == s.size
            kept += [factor] * (factor != s.size)
    return product(*kept), used, sizes


def symmetrised(s: Setting) -> Iterator[Conjecture]:
    """The goal itself, times a power of the size."""
    if s.goal.op != "le":
        return
    gap, indices = expand(difference(*s.goal.args[::-1])), [s.index, *s.others]
    opened = [(found, c) for (tests, f), c in gap.items() if not tests and (found := _opened(s, f, indices))]
    if len(opened) == len(gap) and (count := max((used for (_, used, _), _ in opened), default=0)) > 1:
        least = min(used + sizes for (_, used, sizes), _ in opened)
        terms = (product(num(c), t, *[s.size] * (used + sizes - least)) for (t, used, sizes), c in opened)
        summand, indices = added(list(terms)), indices[:count]
        formula = make("le", ZERO, _bound("sum", indices, summand))
        yield Conjecture(formula, partial(_in_all_orders, s, formula, summand, indices), 5)


def _bound(op: str, indices: Sequence[Node], body: Node) -> Node:
    return reduce(lambda inner, k: bind(op, indices[k], inner, "ijl"[k]), reversed(range(len(indices))), body)


def _in_all_orders(s: Setting, formula: Node, summand: Node, indices: Sequence[Node]) -> Step | None:
    orders = [substitute(summand, dict(zip(indices, order, strict=True))) for order in permutations(indices)]
    if not (each := s.each(make("le", ZERO, added(orders)))):
        return None
    if len(indices) == 2:
        return have(formula, summed(make("le", ZERO, summand), indices, each.step))
    return applied(library.symmetrised_triples, [_bound("lambda", indices, summand)], each.step)
