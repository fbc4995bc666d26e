"""Short derivations from the kernel's rules, which several tactics share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from verify.core import kernel
from verify.core.kernel import Fact
from verify.core.terms import ZERO, Node, body_at, make

Deduce = Callable[..., Fact]


def instances(universal: Fact, values: Sequence[Node]) -> list[Fact]:
    """A fact about all values, and the implications that lead from it to its instance at these."""
    facts, formula = [universal], universal.formula
    for value in values:
        facts.append(kernel.instance(formula, value))
        formula = facts[-1].formula.args[1]
    return facts


def for_all(variables: Sequence[Node], fact: Fact) -> Fact:
    """The fact for all values of the variables."""
    return reduce(lambda inner, variable: kernel.generalize(variable, inner), reversed(variables), fact)


def decisive(binder: Node) -> tuple[Node, Fact]:
    """The value that decides a `greatest`, a `least` or a `forall`, and the fact that it does."""
    if binder.op == "forall":
        return kernel.exception_to(binder), kernel.exception(binder)
    return kernel.attained_at(binder), kernel.attained(binder)


def bounded(binder: Node, value: Node) -> Fact:
    """What a `greatest`, a `least` or a `forall` says of one value."""
    return (kernel.instance if binder.op == "forall" else kernel.bounds)(binder, value)


def equal_binders(old: Node, new: Node, generic: Node, bodies: Fact, deduce: Deduce) -> Fact:
    """old = new, from the fact that their bodies are equal at a generic value."""
    if old.op == "lambda":
        squares = kernel.pythagoras(old, new)
        vanishes = deduce(make("eq", body_at(squares.formula.args[1], generic), ZERO), bodies)
        return deduce(make("eq", old, new), squares, kernel.sum_up(kernel.generalize(generic, vanishes)))
    everywhere = kernel.generalize(generic, bodies)
    if old.op == "sum":
        return kernel.sum_up(everywhere)
    facts = [everywhere]
    for one, other in ((old, new), (new, old)):
        value, decides = decisive(one)
        facts += [decides, bounded(other, value), kernel.instance(everywhere.formula, value)]
    return deduce(make("eq", old, new), *facts)
