"""What some linear comparisons say about a few of their atoms."""

from __future__ import annotations

from collections.abc import Sequence

from verify.core.terms import Node
from verify.engines.prove.budget import Budget
from verify.engines.prove.reals.polyhedra import Polyhedron, dot
from verify.engines.prove.reals.ring import Ring
from verify.engines.prove.reals.rows import Row, row_of


def shadow(linear: Sequence[Node], kept: Sequence[Node], budget: Budget) -> list[Node]:
    """The facets of the projection of their solutions, and their strict bounds on one atom."""
    ring = Ring(*linear, *kept)
    rows, places = [row_of(ring, comparison) for comparison in linear], [*map(ring.number, kept), -1]
    order = [*range(len(ring.atoms)), -1]
    solutions = Polyhedron.space(len(order)).cut((0,) * len(ring.atoms) + (1,), "lt")
    for row in sorted(rows, key=lambda row: (row.op != "eq", len(row.atoms))):
        solutions = solutions.cut(tuple(row.linear.get(k, 0) for k in order), row.op)
        budget.spend(1 + len(solutions.rays) ** 2 // 200)
    rays = {ray: tuple(ray[k] for k in places) for ray, _ in solutions.rays}
    valid = Polyhedron.space(len(places))
    for line in solutions.lines:
        valid = valid.cut(tuple(line[k] for k in places), "eq")
    for ray in dict.fromkeys(rays.values()):
        valid = valid.cut(ray, "le")
        budget.spend(1 + len(valid.rays) ** 2 // 200)

    def formula(form: Sequence[int], op: str) -> Node:
        return Row(
            ring, sum(c * (*ring.gens, ring.one)[k] for c, k in zip(form, places, strict=True)), op
        ).formula

    found = [formula(line, "eq") for line in valid.lines]
    signs = (tuple(sign * (k == own) for k in places) for own in places[:-1] for sign in (1, -1))
    for form in (*(ray for ray, _ in valid.rays), *signs):
        values = {ray: dot(form, image) for ray, image in rays.items()}
        is_valid = min(values.values(), default=0) >= 0 and not any(
            dot(form, tuple(line[k] for k in places)) for line in solutions.lines
        )
        if is_valid and any(form[:-1]):
            found.append(formula(form, "le" if solutions.allows(r for r in rays if not values[r]) else "lt"))
    return list(dict.fromkeys(found))
