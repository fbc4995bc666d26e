"""A weighted average of some points of R^d is no farther from any point than they are on average."""

from __future__ import annotations

from functools import reduce

from verify.core.sums import expand, monomial_term
from verify.core.terms import AGENTS, COORDINATES, VECTOR, Node, bind, body_at, num
from verify.engines.prove.context import Context
from verify.engines.prove.steps import Step, for_any, for_each, have, recall, summed
from verify.language.normal_form import product
from verify.language.terms import Term, dist, implies
from verify.library import cauchy_schwarz


def _over(index: Node, summand: Term) -> Term:
    return Term(bind("sum", index, summand.node.plain))


def _parts(coordinate: Node, axis: Node) -> list[tuple[Term, Node]]:
    """A coordinate as weights times parts that depend on the axis; nothing unless it is linear in those."""
    found = []
    for (tests, factors), c in expand(coordinate).items():
        own = [f for f in factors if axis.free <= f.free]
        if (
            len(own) != 1
            or (own[0].op == "apply") != (axis in own[0].args)
            or any(axis.free <= t.free for t in tests)
        ):
            return []
        rest = monomial_term((tests, tuple(f for f in factors if f is not own[0])))
        found.append((Term(product(num(c), rest)), own[0]))
    return found


def _against(
    context: Context, u: Term, m: Term, part: Node, axis: Node
) -> tuple[Term, Term, list[Step]] | None:
    """For a part of m's coordinate: t(l), a distance R from u, and the steps for Σ_l t(l) ≤ d(u, m)·R."""
    l, i = Term(axis), context.generic(AGENTS, "i0")
    if part.op == "apply":
        q = Term(part.args[0])
        return (u[l] - m[l]) * (u[l] - q[l]), dist(u, q), [recall(cauchy_schwarz, u.node, m.node, q.node)]
    within = _parts(body_at(part, i), axis) if part.op == "sum" and part.data == AGENTS else []
    if (
        len(within) != 1
        or within[0][1].op != "apply"
        or not (one := _against(context, u, m, within[0][1], axis))
    ):
        return None
    share, near, far = within[0][0], _over(axis, one[0]), dist(u, m) * one[1]
    bounded, each = share * near <= share * far, _over(i, share * one[0])
    shown = have(bounded, *one[2], *context.hypotheses(), products=[(share, far - near)])
    steps = [summed(bounded, [i], for_each(i, shown)), Step("swap", (_over(axis, each).node,))]
    return each, _over(i, share * one[1]), steps


def convexity(context: Context, mixture: Node) -> tuple[Node, Step] | None:
    """The law for all points, and the step that proves it; None unless the point is such an average."""
    u, m = Term(context.generic(VECTOR, "p0")), Term(mixture)
    l = Term(axis := context.generic(COORDINATES, "l0"))
    D, parts = dist(u, m), _parts(body_at(mixture, axis), axis)
    found = [(weight, *each) for weight, part in parts if (each := _against(context, u, m, part, axis))]
    if not parts or len(found) < len(parts):
        return None
    R = reduce(Term.__add__, (far * weight for weight, _, far, _ in found))
    spread = (u[l] - m[l]) ** 2 == reduce(Term.__add__, (weight * t for weight, t, _, _ in found))
    steps = [Step("pythagoras", (u.node, mixture)), summed(spread, [axis], *context.hypotheses())]
    steps += (step for *_, own in found for step in own)
    squared = have(D * D <= D * R, *steps, products=[(w, D * far - _over(axis, t)) for w, t, far, _ in found])
    law = have(
        implies(R >= 0, D <= R),
        squared,
        for_any(lambda a, b: implies((a * a <= a * b) & (b >= 0), a <= b), D, R),
    )
    return bind("forall", u.node, law.terms[0]), for_each(u.node, law)
