"""The derivations of rows as steps of a proof. The kernel checks each by multiplying it out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from verify.arithmetic.atoms import Atoms, is_square
from verify.arithmetic.polynomials import degree, plus
from verify.arithmetic.rows import Row, history
from verify.core.terms import BOOL, Node, make
from verify.engines.prove.steps import Step, have


def in_order(literals: Iterable[Node]) -> list[Node]:
    """An order that is the same in every run."""
    return sorted(literals, key=lambda node: node.key)


def _multiplies(row: Row) -> bool:
    products = ([multiplier, *(r.poly for r in rows)] for multiplier, rows in row.parts)
    return bool(degree(row.root or {})) or any(sum(degree(p) > 0 for p in f) > 1 for f in products)


def certificates(atoms: Atoms, rows: Iterable[Row], generic: tuple[Node, ...] = ()) -> list[Step]:
    """A step for each derivation that multiplies. With these, the rows follow from the given ones linearly."""
    steps: dict[object, Step] = {}
    for row in filter(_multiplies, history(*rows)):
        products = tuple((*(r.formula(atoms) for r in factors), atoms.term(by)) for by, factors in row.parts)
        if row.root:
            products = ((make("mul", root := atoms.term(row.root), root),),)
        steps[products] = Step("combine", (row.formula(atoms),), generic=generic, products=products)
    return list(steps.values())


def excluding(atoms: Atoms, rows: Sequence[Row], assumed: Sequence[Node], *steps: Step) -> Step:
    """The step that rules out a case, given the rows that contradict each other."""
    literals = in_order({*assumed, *(literal for row in rows for literal in row.because)})
    return have(make("not", make("and", *literals)), *steps, *certificates(atoms, rows))


def multiplied(atoms: Atoms, step: Step) -> Iterator[tuple[Node, ...]]:
    """The factors of each product that a step names, or that its certificates have."""

    def numbers(factor: Node) -> Sequence[Node]:
        if factor.sort != BOOL:
            return factor.args if is_square(factor) else [factor]
        left, right = map(atoms.poly, factor.args)
        return [atoms.term(plus(right, left, -1))]

    yield from step.products
    for product in (p for premise in step.premises if premise.tactic == "combine" for p in premise.products):
        if len(factors := tuple(n for factor in product for n in numbers(factor) if n.op != "num")) > 1:
            yield factors
