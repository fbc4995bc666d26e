"""Which laws of `norms` a claim in R^d may need. They come in bundles, each of which is tried alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product

from verify.core.terms import (
    AGENTS,
    COORDINATES,
    ONE,
    REAL,
    VECTOR,
    ZERO,
    Node,
    bind,
    body_at,
    make,
    subterms,
)
from verify.engines.prover.derived import Setting
from verify.engines.prover.norms import Norms, distances_in, for_each
from verify.engines.prover.polynomials import Atoms, difference, divided, negative
from verify.engines.prover.script import Step, have, summed
from verify.language.terms import Term, all_of, any_of
from verify.language.words.fixed import member_terms

MAX_DISTANCES = 6


def by_coordinates(setting: Setting) -> list[Node]:
    """The points that the claim defines, or constrains, one coordinate at a time."""
    nodes = list(subterms(setting.goal, *(h.plain for h in setting.statement.hypotheses.values())))
    ends = [p for node in nodes if node.op == "dist" for p in node.args if p.sort == VECTOR and not p.loose]
    inside = {n for end in ends if end.op == "lambda" for n in subterms(end)}
    read = {node.args[0] for node in nodes if node.op == "apply" and node not in inside}
    return [p for p in dict.fromkeys(ends) if p.op == "lambda" or p in read]


def nearer_in_each(goal: Node, setting: Setting) -> tuple[Node, Step] | None:
    """For d(p, q) ≤ d(p, r): that it holds in each coordinate, and the step from there to the goal."""
    sides = [side.args[1] if side.op == "mul" and side.args[0] == ONE else side for side in goal.args]
    if goal.op != "le" or any(side.op != "dist" or side.args[0].sort != VECTOR for side in sides):
        return None
    for (p, q), (same, r) in product(*(permutations(side.args) for side in sides)):
        if p == same and {q, r} & set(by_coordinates(setting)):
            law = Norms(setting).nearer.at(Term(p), Term(q), Term(r))
            return law.terms[0].args[0], law
    return None


def equal_in_each(setting: Setting) -> Iterator[Step]:
    """Points that a hypothesis may equate are then equal in each coordinate."""
    for node in subterms(*(h.plain for h in setting.statement.hypotheses.values())):
        if node.op == "eq" and (node.args[0].sort == VECTOR or ZERO in node.args):
            gaps = [make("dist", *node.args)] if node.args[0].sort == VECTOR else node.args
            for p, q, i in distances_in(setting, *(gap for gap in gaps if gap.op == "dist")):
                yield for_each(i, Norms(setting).same.at(p, q))


def projections(setting: Setting, formulas: Sequence[Node]) -> Iterator[Step]:
    """The laws by which a point that is made from a named one may be nearer than that one to a named agent."""
    special = by_coordinates(setting)
    named = [v.node for v in setting.statement.variables if v.sort == VECTOR]
    ends = dict.fromkeys(
        e for p, q, i in distances_in(setting, *formulas) if not i for e in permutations((p.node, q.node))
    )
    for point, agent in ends:
        if point in special and agent.op == "apply" and point in subterms(agent):
            for source in (v for v in named if v != point and v.free <= point.free):
                yield Norms(setting).nearer.at(Term(agent), Term(point), Term(source))


def _solved(point: Node, setting: Setting) -> Iterator[tuple[Node, Step]]:
    """A point that a hypothesis defines by a linear equation in each coordinate, written out; and that it is."""
    j, atoms = setting.generic(COORDINATES, "l0"), Atoms()
    own = make("apply", point, j)
    for given in (h.plain for h in setting.statement.hypotheses.values()):
        if given.op != "forall" or given.data != COORDINATES:
            continue
        if (equation := body_at(given, j)).op == "eq" and equation.args[0].sort == REAL:
            factor, rest = divided(atoms.poly(difference(*equation.args)), atoms.number(own))
            below, above = atoms.term(factor), atoms.term(negative(rest))
            if factor and not below.free & {*point.free, *j.free} and not above.free & point.free:
                value = make("mul", above, make("inv", below))
                written, gap = bind("lambda", j, value), difference(own, value)
                none = summed(make("eq", make("mul", gap, gap), ZERO), [j], Step("given", (given,)))
                yield written, have(make("eq", point, written), none, Step("pythagoras", (point, written)))


def _beyond(norms: Norms, agent: Term, point: Term, setting: Setting) -> Iterator[Step]:
    """A point is no farther from an agent than is anyone who lies beyond it in every coordinate."""
    i, index = setting.generic(AGENTS, "i1"), agent.node.args[1]
    other = Term(make("apply", agent.node.args[0], i))
    law = norms.nearer.at(agent, point, other)
    each, nearer = law.terms[0].args
    axes = map(Term, member_terms(setting.statement, COORDINATES))
    orders = (agent, other), (other, agent)
    between = all_of(any_of((a[j] <= point[j]) & (point[j] <= b[j]) for a, b in orders) for j in axes)
    yield for_each(i, have(make("implies", between.node.plain, nearer), law, Step("unroll", (each,))))
    yield Step("single", (index,))


def bundles(setting: Setting, formulas: Sequence[Node]) -> Iterator[list[Step]]:
    """Convexity for averages, then the laws of boxes in a fixed dimension, then bounds by one coordinate."""
    special = by_coordinates(setting)
    norms, distances = Norms(setting), list(distances_in(setting, *formulas)) if special else []
    stated = [v.node for v in setting.statement.variables if v.sort == VECTOR and v.node not in special]
    measured = [v for v in stated if any(v in (p.node, q.node) for p, q, _ in distances)]
    convex, boxes, widths = list[Step](), list[Step](), list[Step]()
    for point in special:
        others = [(q if p.node == point else p, i) for p, q, i in distances if point in (p.node, q.node)]
        written, same = next(_solved(point, setting), (point, None))
        if written.op == "lambda" and (law := norms.convexity(written)):
            convex += [same] if same else []
            named = [(p, i) for p, i in others if i is None and p.node.op == "apply"]
            ends = [*((Term(v), None) for v in measured), *(named or others)][:MAX_DISTANCES]
            convex += (for_each(i, law.at(p)) for p, i in ends)
            continue
        widths += (norms.widest.at(Term(v), Term(point)) for v in measured)
        counted = any(node.op == "sum" for node in subterms(*formulas))
        if counted and member_terms(setting.statement, COORDINATES):
            agents = [p for p, i in others if i is None and p.node.op == "apply"][:1]
            boxes += (step for agent in agents for step in _beyond(norms, agent, Term(point), setting))
    near = [(p, q, i) for p, q, i in distances if widths and {p.node, q.node} & {*measured}]
    widths += (for_each(i, norms.coordinate.at(p, q)) for p, q, i in near if i or p.node.op != "apply")
    yield from filter(None, (convex, boxes, widths))
