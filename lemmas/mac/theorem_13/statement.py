"""Theorem 13: Algorithm 7 is strategyproof, and its ratio is of order n."""

from lemmas.definitions import cost
from lemmas.euclidean import geometric_median, highest, lowest
from lemmas.incentives import misreport
from lemmas.mac.algorithms import algorithm_7
from lemmas.mac.theorem_06.norms import closer_in_each_coordinate
from lemmas.mac.theorem_13.box import (
    ends_below_squares,
    few_sites,
    squares,
    squares_are_below_the_squared_cost,
)
from verify import (
    COORDINATES,
    Builder,
    Euclidean,
    Fact,
    Proof,
    Term,
    claim,
    dist,
    family,
    named,
    sqrt,
    where,
)


@claim("theorem-13", space=Euclidean)
def box_is_strategyproof_and_bounded(c: Builder) -> None:
    """Algorithm 7 is strategyproof, and costs at most 2n + 1 times what any point costs."""
    x, o, v = c.locations("x"), c.point("o"), c.point("v")
    liar, _, reports = misreport(c, x)
    h, h_lie = algorithm_7(x, o), algorithm_7(reports, o)
    c.show(
        strategyproof=dist(x[liar], h) <= dist(x[liar], h_lie),
        ratio=cost(x, h) <= c.constant(2 * c.n + 1) * cost(x, v),
    )
    c.reading(
        "The O(n) is stated as the 2n + 1 that the proof reaches. That the order is tight is the claim "
        "theorem-13/tight-example."
    )
    c.reading(
        "The closing remark, on applying Algorithm 7 to each of k facilities, asserts nothing to encode."
    )
    c.relies_on("theorem-13/origin", "theorem-13/closing")
    c.nontrivial(facility_moves=h != h_lie, not_optimal=cost(x, v) < cost(x, h))
    few_sites(c)
    c.sweep({"d": 1})

    @c.proof
    def proof(p: Proof) -> None:
        own = x[liar]
        with p.fix("j", over=COORDINATES) as j:
            p.have(abs(own[j] - h[j]) <= abs(own[j] - h_lie[j]), p.nothing)
        p.have(
            p.goal("strategyproof"),
            p.apply(closer_in_each_coordinate, {"w": own, "u": h, "v": h_lie}, p.last),
        )
        with p.fix("j", over=COORDINATES) as j:
            between = p.have((lowest(x, j) <= h[j]) & (h[j] <= highest(x, j)), p.nothing)
            p.have((h[j] - v[j]) ** 2 <= squares(x, v, j), between, *ends_below_squares(p, x, v, j))
        summed = p.sum_up(lambda j: (h[j] - v[j]) ** 2 <= squares(x, v, j), p.last, over=COORDINATES)
        spread = p.apply(squares_are_below_the_squared_cost, {"g": v})
        p.have(dist(h, v) ** 2 <= cost(x, v) ** 2, summed, spread, p.pythagoras(h, v))
        near = p.have(dist(h, v) <= cost(x, v), p.last)
        p.have(
            p.goal("ratio"), near, p.sum_up(lambda i: dist(x[i], h) <= dist(x[i], v) + dist(h, v), p.nothing)
        )


@claim("theorem-13/tight-example", space=Euclidean, role="part")
def box_can_cost_n_times_more(c: Builder) -> None:
    """The ratio is n − 1 when one agent and the advice are at the corner opposite all the others."""
    lone = c.agent("lone")
    a, b = (
        named("a", family(lambda j: -1, over=COORDINATES)),
        named("b", family(lambda j: 1, over=COORDINATES)),
    )
    x = named("x", family(lambda i: where(i == lone, b, a)))
    c.assume(several=c.n >= 2)
    g, optimal = geometric_median(c, x, "g")
    h, diagonal = algorithm_7(x, b), 2 * sqrt(c.d)
    c.show(
        returns_b=h == b,
        optimum=(cost(x, g) == diagonal) & (cost(x, a) == diagonal),
        ratio=cost(x, h) == (c.n - 1) * cost(x, g),
    )
    c.reading("The example is read for n ≥ 2, so that there is an agent at each corner.")
    c.nontrivial(not_optimal=c.n > 2, several_coordinates=c.d > 1)

    @c.proof
    def proof(p: Proof) -> None:
        across = p.have(dist(a, b) == diagonal, p.pythagoras(a, b))
        p.sum_up(lambda j: (h[j] - b[j]) ** 2 == 0, p.nothing, over=COORDINATES)
        at_b = p.have(h == b, p.last, p.pythagoras(h, b))
        one = p.single(lone)

        def priced(z: Term) -> Fact:
            summed = p.sum_up(lambda i: dist(x[i], z) == where(i == lone, dist(b, z), dist(a, z)), p.nothing)
            return p.have(cost(x, z) == dist(b, z) + (c.n - 1) * dist(a, z), summed, one)

        best = p.have(p.goal("optimum"), p.use(optimal, a), priced(g), priced(a), across)
        p.have(p.goal("ratio"), best, priced(h), at_b, across)
