"""The printed proof of Theorem 13, with lengths measured from the median g, which it takes as origin."""

from lemmas.definitions import cost
from lemmas.euclidean import bounding_box, geometric_median, highest, in_box, is_geometric_median, lowest
from lemmas.mac.theorem_06.norms import term_below_sum
from lemmas.mac.theorem_13.box import (
    clamping_is_a_projection,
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
    exists,
    family,
    forall,
    named,
    sqrt,
    total,
)


def side(x: Term, j: Term) -> Term:
    return named("a", highest(x, j) - lowest(x, j), j)


def median_and_output(c: Builder) -> tuple[Term, Term, Term]:
    """The agents, their geometric median g, and the facility h of Algorithm 7."""
    x, o = c.locations("x"), c.point("o")
    g, _ = geometric_median(c, x, "g")
    h = named("h", bounding_box(x, o))
    c.nontrivial(not_optimal=cost(x, g) < cost(x, h))
    few_sites(c)
    return x, g, h


@claim("theorem-13/origin", space=Euclidean)
def the_median_may_be_the_origin(c: Builder) -> None:
    """Moving the geometric median to the origin changes neither the optimum nor the cost of Algorithm 7."""
    x, o = c.locations("x"), c.point("o")
    g, optimal = geometric_median(c, x, "g")
    moved = lambda z: family(lambda j: z[j] - g[j], over=COORDINATES)
    y, origin = named("y", family(lambda i: moved(x[i]))), named("0", family(lambda j: 0, over=COORDINATES))
    h, h_moved = bounding_box(x, o), bounding_box(y, moved(o))
    c.show(
        median=is_geometric_median(y, origin),
        same_optimum=cost(y, origin) == cost(x, g),
        same_cost=cost(y, h_moved) == cost(x, h),
    )
    c.nontrivial(moves=g != origin, not_optimal=cost(x, g) < cost(x, h))
    few_sites(c)

    @c.proof
    def proof(p: Proof) -> None:
        def same_cost(new: Term, old: Term, *using: Fact) -> Fact:
            with p.fix("i") as i:
                p.sum_up(
                    lambda j: (y[i][j] - new[j]) ** 2 == (x[i][j] - old[j]) ** 2,
                    p.nothing,
                    *using,
                    over=COORDINATES,
                )
                p.have(
                    dist(y[i], new) == dist(x[i], old),
                    p.last,
                    p.pythagoras(y[i], new),
                    p.pythagoras(x[i], old),
                )
            return p.sum_up(lambda i: dist(y[i], new) == dist(x[i], old), p.last)

        optimum = same_cost(origin, g)
        same_cost(
            h_moved, h, p.have(forall(lambda j: h_moved[j] == h[j] - g[j], over=COORDINATES), p.nothing)
        )
        with p.fix("v", over=g.sort) as v:
            back = family(lambda j: v[j] + g[j], over=COORDINATES)
            p.have(cost(y, origin) <= cost(y, v), optimum, same_cost(v, back), p.use(optimal, back))


@claim("theorem-13/star", space=Euclidean)
def some_agent_is_half_a_side_away(c: Builder) -> None:
    """(⋆) In each coordinate some agent is half a side away from g, so the squares add up to Σa²/4 or more."""
    x, g = c.locations("x"), c.point("g")
    far = lambda j: exists(lambda i: abs(x[i][j] - g[j]) >= side(x, j) / 2)
    quarter = total(lambda j: side(x, j) ** 2 / 4, over=COORDINATES)
    c.show(
        far=forall(far, over=COORDINATES),
        summed=quarter <= total(lambda j: squares(x, g, j), over=COORDINATES),
    )
    c.nontrivial(spread=quarter > 0)
    few_sites(c)

    @c.proof
    def proof(p: Proof) -> None:
        with p.fix("j", over=COORDINATES) as j:
            ends = (lowest(x, j), highest(x, j))
            p.have(far(j), *p.unfold(*ends), *(p.use(far(j), p.argument(end)) for end in ends))
        with p.fix("j", over=COORDINATES) as j:
            p.have(side(x, j) ** 2 / 4 <= squares(x, g, j), *ends_below_squares(p, x, g, j))
        p.sum_up(lambda j: side(x, j) ** 2 / 4 <= squares(x, g, j), p.use(p.proved, j), over=COORDINATES)


@claim("theorem-13/star-star", space=Euclidean)
def median_is_in_the_box(c: Builder) -> None:
    """(⋆⋆) The geometric median lies in the box, so h is within a side of it in each coordinate."""
    x, g, h = median_and_output(c)
    c.show(inside=in_box(x, g), within=forall(lambda j: abs(h[j] - g[j]) <= side(x, j), over=COORDINATES))
    c.omits("The paper gets this from the median's lying in the convex hull, which is not encoded.")

    @c.proof
    def proof(p: Proof) -> None:
        clamped = bounding_box(x, g)
        with p.suppose(clamped != g):
            with p.fix("i") as i:
                obtuse = p.apply(clamping_is_a_projection, {"o": g, "w": x[i]}, p.nothing)
                p.have(dist(x[i], clamped) < dist(x[i], g), obtuse)
            p.sum_up(lambda i: dist(x[i], clamped) < dist(x[i], g), p.last)
        stays = p.have(clamped == g, p.last, p.use(p.given("g_optimal"), clamped))
        gap = lambda j: (clamped[j] - g[j]) ** 2
        none = p.have(total(gap, over=COORDINATES) == 0, stays, p.pythagoras(clamped, g))
        with p.fix("j", over=COORDINATES) as j:
            p.have(clamped[j] == g[j], none, term_below_sum(p, gap, j))
        p.have(p.goal("within"), p.have(p.goal("inside"), p.last))


@claim("theorem-13/eq-15", space=Euclidean)
def output_is_near_the_median(c: Builder) -> None:
    """(15) The optimum is at least half the box's diagonal, which is at least half the distance from h to g."""
    x, g, h = median_and_output(c)
    sides, gaps = (
        total(f, over=COORDINATES) for f in (lambda j: side(x, j) ** 2, lambda j: (h[j] - g[j]) ** 2)
    )
    c.show(
        diagonal=cost(x, g) >= sqrt(sides) / 2,
        within=sqrt(sides) / 2 >= sqrt(gaps) / 2,
        norm=sqrt(gaps) / 2 == dist(h, g) / 2,
    )
    c.relies_on("theorem-13/squares", "theorem-13/star", "theorem-13/star-star", "theorem-13/in-box")

    @c.proof
    def proof(p: Proof) -> None:
        bounds = p.apply(squares_are_below_the_squared_cost), p.apply(some_agent_is_half_a_side_away)
        wide = p.have(sides <= 4 * cost(x, g) ** 2, *bounds)
        within = p.apply(median_is_in_the_box)
        near = p.sum_up(lambda j: (h[j] - g[j]) ** 2 <= side(x, j) ** 2, within, over=COORDINATES)
        norm = p.pythagoras(h, g)
        positive = p.have((gaps >= 0) & (sides >= 0), norm, near)
        for name, fact in (("diagonal", wide), ("within", near), ("norm", norm)):
            p.have(p.goal(name), fact, positive)


@claim("theorem-13/closing", space=Euclidean)
def triangle_inequality_closes(c: Builder) -> None:
    """The triangle inequality and (15) bound the cost by OPT + 2n·OPT."""
    x, g, h = median_and_output(c)
    OPT = cost(x, g)
    c.show(
        triangle=cost(x, h) <= OPT + c.n * dist(h, g),
        bounded=OPT + c.n * dist(h, g) <= OPT + c.constant(2) * c.n * OPT,
    )
    c.relies_on("theorem-13/eq-15")

    @c.proof
    def proof(p: Proof) -> None:
        p.have(p.goal("triangle"), p.sum_up(lambda i: dist(x[i], h) <= dist(x[i], g) + dist(h, g), p.nothing))
        p.have(p.goal("bounded"), p.have(dist(h, g) <= 2 * OPT, p.apply(output_is_near_the_median)))
