"""Distances off the line."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise

from verify.arithmetic.atoms import distance, pieces
from verify.core.terms import POINT, VECTOR, ZERO, make, subterms
from verify.engines.prove.cases import laws
from verify.engines.prove.cases.models import Case
from verify.engines.prove.context import Context, Lemma
from verify.engines.prove.steps import Step
from verify.exact.rough import in_proportion
from verify.language.normal_form import added

FEW_POINTS = 7  # every triangle among so many is written out, and can be multiplied


def axioms(context: Context) -> Iterator[Lemma]:
    """Members at equal indices are equal, and the first few points obey the triangle inequality."""
    measured = (
        n for n in subterms(*context.terms) if n.op in ("dist", "eq") and n.args[0].sort in (POINT, VECTOR)
    )
    ends = (p for node in measured for a in node.args for p in (a.args[1:] if a.op == "ite" else [a]))
    few = [p for p in dict.fromkeys(ends) if p in context.terms and p.op != "ite"][:FEW_POINTS]
    congruences = list(laws.congruences([node for node in context.terms if node.op == "apply"]))
    atoms = (
        a for a in context.atoms.within([*context.facts, *congruences]) if a.op == "dist" and not pieces(a)
    )
    between = (distance(p, q) for p, q in combinations(few, 2) if p.sort == q.sort)
    context.distances = list(dict.fromkeys([*atoms, *between]))
    for law in (*congruences, *laws.triangles(few), *(make("le", ZERO, d) for d in context.distances)):
        yield Lemma(law, passive=True)


def squares(context: Context) -> Iterator[Lemma]:
    """In R^d, the square of a distance is a sum over the coordinates."""
    for term, depth in list(context.terms.items()):
        if term.op == "dist" and term.args[0].sort == VECTOR and depth < 2:
            yield Lemma(Step("pythagoras", term.args), depth)


def shortcuts(context: Context, case: Case) -> Iterator[Lemma]:
    """Among many points: no distance is longer than the shortest path between its ends."""
    points = laws.points_of(context.distances)
    if len(points) <= FEW_POINTS:
        return
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    ends = [tuple(map(points.index, d.args)) for d in context.distances]
    values = in_proportion(case.value(context.atoms.poly(d)) for d in context.distances)
    lengths = [max(length, 0) + 1e-9 for length in values]  # SciPy reads a length of 0 as no edge
    graph = csr_array((lengths, tuple(zip(*ends, strict=True))), shape=(len(points),) * 2)
    _, before = shortest_path(graph, directed=False, return_predecessors=True)
    for direct, (start, end) in zip(context.distances, ends, strict=True):
        path = [end]
        while path[-1] != start:
            path.append(before[start, path[-1]])
        yield Lemma(make("le", direct, added([distance(points[a], points[b]) for a, b in pairwise(path)])))
