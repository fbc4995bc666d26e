"""Remark 14: with the convex hull in place of the box, the mechanism can be manipulated."""

from fractions import Fraction

from verify import Builder, Term, Value, all_of, claim, named, term

Pair = tuple[Value, Value]
HALF = Fraction(1, 2)


def inner(origin: Pair, u: Pair, v: Pair) -> Term:
    """The inner product of u − origin and v − origin."""
    return term((u[0] - origin[0]) * (v[0] - origin[0]) + (u[1] - origin[1]) * (v[1] - origin[1]))


def nearest_in_hull(c: Builder, name: str, advice: Pair, corners: tuple[Pair, Pair, Pair]) -> Pair:
    """The mixture of three corners from which no corner lies at an acute angle to the advice."""
    s, t = (c.real(f"{letter}_{name}", at_least=0, at_most=1) for letter in "st")
    first, second = (
        named(f"{name}_{j}", (1 - s - t) * u + s * v + t * w)
        for j, (u, v, w) in enumerate(zip(*corners, strict=True), 1)
    )
    nearest = all_of(*(inner((first, second), advice, corner) <= 0 for corner in corners))
    c.assume(**{f"{name}_in_hull": s + t <= 1, f"{name}_nearest": nearest})
    return first, second


@claim("remark-14")
def the_hull_can_be_manipulated(c: Builder) -> None:
    """For some advice, the agent at (0, 1) brings the hull's nearest point closer by reporting (1/2, 1)."""
    advice = c.real("o_1"), c.real("o_2")
    others, truth, lie = ((-HALF, 0), (HALF, 0)), (0, 1), (HALF, 1)
    honest = nearest_in_hull(c, "honest", advice, (*others, truth))
    lying = nearest_in_hull(c, "lying", advice, (*others, lie))
    c.show_possible(inner(truth, lying, lying) < inner(truth, honest, honest))
    c.reading(
        "The remark does not give the advice point, so it is read as saying that there is one. Points of the "
        "plane are written as pairs of reals, and distances are compared by their squares."
    )
