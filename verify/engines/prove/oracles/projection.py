"""Rule out a case with no sums by the prover for reals, on the shadow that its linear literals cast.

Only the terms that are multiplied or divided are kept, so one step covers every case with a smaller shadow.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from verify.core.polynomials import leaves
from verify.core.terms import FALSE, Node, make
from verify.engines.prove.cases.problems import Problems
from verify.engines.prove.steps import Step, have
from verify.language.normal_form import is_linear, negate

_CURVED = ("inv", "sqrt", "root")


def _kept(curved: Sequence[Node], linear: Sequence[Node]) -> list[Node]:
    """The atoms of the literals that are not linear, and each reciprocal and root with the atoms inside it."""
    sides = (side for literal in linear for side in literal.args)
    kept = [*leaves(*(side for literal in curved for side in literal.args))]
    kept += [atom for atom in leaves(*sides) if atom.op in _CURVED]
    for atom in kept:
        kept += [inner for inner in leaves(*atom.args[:1] * (atom.op in _CURVED)) if inner not in kept]
    return list(dict.fromkeys(kept))


def by_projection(problems: Problems) -> Iterator[Step]:
    """The negated goal's own literal is the one to contradict."""
    case, context = problems.case, problems.context
    if context.sums or not any(term.op in _CURVED for term in context.terms):
        return
    # The cases read c/a as an atom, and do not know that it is a multiple of 1/a.
    for term in (t for t in context.terms if t.op == "mul" and [a.op for a in t.args] == ["num", "inv"]):
        yield have(make("eq", term, make("mul", *term.args[::-1])))
    from verify.engines.prove import reals
    from verify.engines.prove.reals.samples import is_comparison
    from verify.engines.prove.reals.shadows import shadow

    literals = [literal for literal in case.held if is_comparison(literal)]
    literals += [make("eq", context.atoms.nodes[atom], piece) for atom, (_, piece) in case.branches.items()]
    linear = [literal for literal in literals if all(map(is_linear, literal.args))]
    curved = [literal for literal in literals if literal not in linear and literal.op != "eq"]
    given = context.budget.attempt(partial(shadow, linear, _kept(curved, linear), context.budget), 1 / 4)
    goal = next((negate(literal) for literal in curved if literal in problems.negated_goal), FALSE)
    for _ in problems.memory.unless_failed((by_projection, *given, *curved)) if given else ():
        others = [literal for literal in curved if negate(literal) != goal]
        yield from filter(
            None,
            [
                context.budget.attempt(
                    partial(reals.prove, goal, [*(given or ()), *others], context.budget), 1 / 2
                )
            ],
        )
