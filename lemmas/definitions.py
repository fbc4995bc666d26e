"""Costs, predictions and optima, as in §2 and §3 of arXiv:2403.12181v1.

An optimum is a specification, "no rival costs less", so a claim covers every optimum and not one tie-break.
"""

from __future__ import annotations

from lemmas import oracles
from verify import (
    AGENTS,
    CENTRES,
    Builder,
    Term,
    Value,
    all_of,
    ceil,
    count,
    decided_by,
    dist,
    exists,
    family_of,
    forall,
    greatest,
    implies,
    least,
    maximum,
    minimum,
    named,
    size,
    term,
    total,
    where,
    with_rivals,
)
from verify.errors import LanguageError


def distance_to(point: Term, *facilities: Term) -> Term:
    """From a point to the nearest of some facilities. Each is a point, or a family of centres."""
    if not facilities:
        raise LanguageError("Name at least one facility, as in cost(x, z).")

    def reach(facility: Term) -> Term:
        if term(facility).sort.parts[:1] != (CENTRES,):
            return dist(point, facility)
        return named("d", least(lambda l: dist(point, facility[l]), over=CENTRES), point, facility)

    return minimum(map(reach, facilities))


def cost(x: Term, *facilities: Term, among: Term | None = None) -> Term:
    """Definition 4: the social cost of all agents, or of a subset."""
    paid = total(lambda i: distance_to(x[i], *facilities), over=AGENTS if among is None else among)
    return named("med", paid, x if among is None else among, *facilities)


def hausdorff(G: Term, H: Term) -> Term:
    """The farthest that a centre of either family is from the other family."""
    return named("d_H", maximum(farthest(G, H), farthest(H, G)), G, H)


def farthest(G: Term, H: Term) -> Term:
    """How far from H a centre of G can be."""
    return greatest(lambda j: distance_to(G[j], H), over=CENTRES)


def wrong(x: Term, y: Term) -> Term:
    """How many predictions are incorrect."""
    return count(lambda i: x[i] != y[i])


def mostly_correct(x: Term, y: Term, delta: Value) -> Term:
    """Definition 3 with ε = 0."""
    return wrong(x, y) <= delta * size()


def is_balanced_partition(x: Term, F: Term, beta: Value, cluster: Term) -> Term:
    """Definition 9: each agent is with a nearest centre, and each centre has at least βn agents."""
    return all_of(
        forall(lambda i: dist(x[i], F[cluster[i]]) == distance_to(x[i], F)),
        forall(lambda j: count(lambda i: cluster[i] == j) >= beta * size(), over=CENTRES),
    )


def balanced(x: Term, F: Term, beta: Value) -> Term:
    """The k centres F induce some β-balanced partition."""
    some = exists(lambda C: is_balanced_partition(x, F, beta, C), over=family_of(AGENTS, CENTRES))
    return named("balanced", decided_by(some, oracles.is_balanced, x, F, beta), x, F, beta)


def balanced_pair(x: Term, a: Term, b: Term, beta: Value) -> Term:
    """Definition 9 for two centres: each can claim βn agents, and there are whole agents enough for both."""
    quota = beta * size()
    both = all_of(
        count(lambda i: dist(x[i], a) <= dist(x[i], b)) >= quota,
        count(lambda i: dist(x[i], b) <= dist(x[i], a)) >= quota,
        2 * ceil(quota) <= size(),
    )
    return named("balanced", both, x, a, b, beta)


def enough_agents(k: Value, beta: Value) -> Term:
    """Each of k centres can have βn agents. Just then are there balanced centres: put them all at one point."""
    return k * ceil(beta * size()) <= size()


def one_median(c: Builder, x: Term, name: str) -> tuple[Term, Term]:
    """A 1-median and its specification. In a proof, `p.use(spec, rival)` says that the rival costs no less."""
    with c._minimising():
        m = c.point(name)
        spec = with_rivals(forall(lambda v: cost(x, m) <= cost(x, v), over=m.sort), oracles.an_optimum, x, 1)
        c.assume(**{f"{name}_optimal": spec})
    c.found_by([m], oracles.optima, x, 1)
    return m, spec


def two_medians(c: Builder, x: Term, name: str, beta: Value | None = None) -> tuple[Term, Term, Term]:
    """Optimal centres `name_L` ≤ `name_R` on the line, β-balanced (Definition 10) if β is given."""

    def no_cheaper(u: Term, v: Term) -> Term:
        comparison = cost(x, left, right) <= cost(x, u, v)
        return comparison if beta is None else implies(balanced_pair(x, u, v, beta), comparison)

    inputs = (x, 2, 0 if beta is None else beta)
    with c._minimising(None if beta is None else enough_agents(2, beta)):
        left, right = c.point(f"{name}_L"), c.point(f"{name}_R")
        spec = with_rivals(forall(no_cheaper, over=left.sort), oracles.an_optimum, *inputs)
        c.assume(**{f"{name}_ordered": left <= right})
        if beta is not None:
            c.assume(**{f"{name}_balanced": balanced_pair(x, left, right, beta)})
        c.assume(**{f"{name}_optimal": spec})
    c.found_by([left, right], oracles.optima, *inputs)
    return left, right, spec


def balanced_medians(c: Builder, x: Term, name: str, beta: Value) -> tuple[Term, Term]:
    """Definition 10 for every k: optimal β-balanced centres, and their specification."""
    with c._minimising(enough_agents(c.k, beta)):
        F = c.centres(name)
        no_cheaper = forall(lambda R: implies(balanced(x, R, beta), cost(x, F) <= cost(x, R)), over=F.sort)
        spec = with_rivals(no_cheaper, oracles.an_optimal_family, x, c.k, beta)
        c.assume(**{f"{name}_balanced": balanced(x, F, beta), f"{name}_optimal": spec})
    c.found_by([F], oracles.optimal_families, x, c.k, beta)
    return F, spec


def left_is_bigger(x: Term, left: Term, right: Term) -> Term:
    """Algorithm 5 returns the left centre: its cluster, which takes the ties, is at least as big."""
    return size() <= 2 * count(lambda i: dist(x[i], left) <= dist(x[i], right))


def bigger_centre(x: Term, left: Term, right: Term) -> Term:
    """What Algorithm 5 returns, given its balanced pair."""
    return named("h_1", where(left_is_bigger(x, left, right), left, right))
