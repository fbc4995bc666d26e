"""The printed proof of Theorem 5."""

from lemmas.definitions import balanced, cost, distance_to, farthest, hausdorff
from lemmas.mac.lemma_02 import moving_the_centres_costs_little
from lemmas.mac.theorem_05.statement import (
    balance_survives_wrong_predictions,
    balanced_centres_are_near_any_others,
    two_solutions,
)
from verify import (
    AGENTS,
    CENTRES,
    AnyMetric,
    Builder,
    Proof,
    Term,
    claim,
    count,
    dist,
    family_of,
    forall,
    greatest,
    subset,
    total,
    where,
)


@claim("theorem-5/balance", space=AnyMetric)
def each_solution_is_balanced_on_the_other_dataset(c: Builder) -> None:
    """G is (b−1)δ-balanced on the predictions, so H is no worse there; H is (b−2)δ-balanced on the truth."""
    x, y, delta, b, G, H = two_solutions(c)
    c.show(
        G_competes=balanced(y, G, (b - 1) * delta),
        H_no_worse=cost(y, H) <= cost(y, G),
        H_balanced=balanced(x, H, (b - 2) * delta),
    )

    @c.proof
    def proof(p: Proof) -> None:
        p.apply(balance_survives_wrong_predictions, {"F": G, "beta": b * delta, "gamma": (b - 1) * delta})
        p.use(p.given("H_optimal"), G)
        p.sum_up(lambda i: where(y[i] != x[i], 1) <= where(x[i] != y[i], 1), "mac")
        back = {"x": y, "x'": x, "F": H, "beta": (b - 1) * delta, "gamma": (b - 2) * delta}
        p.apply(balance_survives_wrong_predictions, back)


def two_partitions(c: Builder) -> tuple[Term, Term, Term, Term]:
    """Two partitions into k clusters, a cluster s of the first, and a balance β."""
    own, other = (c.variable(name, family_of(AGENTS, CENTRES)) for name in ("C_G", "C_H"))
    c.nontrivial(several_centres=c.k > 1)
    c.reading("β is bδ; in the “similar argument”, G and H change places and β is (b−2)δ.")
    return own, other, c.variable("s", CENTRES), c.real("beta", above=0, at_most=1)


@claim("theorem-5/averaging")
def some_overlap_is_large(c: Builder) -> None:
    """A cluster of βn agents shares βn/k of them with some cluster of another partition."""
    own, other, s, beta = two_partitions(c)
    c.assume(large=count(lambda i: own[i] == s) >= beta * c.n)
    overlap = lambda j: count(lambda i: (own[i] == s) & (other[i] == j))
    c.show(greatest(overlap, over=CENTRES) >= beta * c.n / c.k)

    @c.proof
    def proof(p: Proof) -> None:
        both = lambda i, j: where((own[i] == s) & (other[i] == j), 1)
        with p.fix("i") as i:
            inside = where(own[i] == s, 1)
            p.sum_up(lambda j: both(i, j) == where(j == other[i], inside), p.nothing, over=CENTRES)
            p.have(total(lambda j: both(i, j), over=CENTRES) == inside, p.last, p.single(other[i]))
        p.sum_up(lambda i: total(lambda j: both(i, j), over=CENTRES) == where(own[i] == s, 1), p.last)
        p.swap(total(lambda i: total(lambda j: both(i, j), over=CENTRES)))
        most = greatest(overlap, over=CENTRES)
        with p.fix("j", over=CENTRES) as j:
            p.have(overlap(j) <= most, *p.unfold(most))
        bounded = p.proved

        def at_most(j: Term) -> Term:
            p.use(bounded, j)  # j occurs only inside a sum, where the tactics do not look for it
            return overlap(j) <= most

        p.sum_up(at_most, over=CENTRES)


@claim("theorem-5/star", space=AnyMetric)
def overlapping_clusters_have_close_centres(c: Builder) -> None:
    """(⋆) Centres whose clusters share βn/k agents are within (ALG + OPT)/(βn/k) of each other."""
    x, G, H = c.locations("x"), c.centres("G"), c.centres("H")
    own, other, s, beta = two_partitions(c)
    t = c.variable("t", CENTRES)
    shared = subset("shared", lambda i: (own[i] == s) & (other[i] == t))
    induced = lambda F, C: forall(lambda i: dist(x[i], F[C[i]]) == distance_to(x[i], F))
    quota, apart = beta * c.n / c.k, dist(G[s], H[t])
    c.assume(G_induces=induced(G, own), H_induces=induced(H, other), large=count(shared) >= quota)
    detours = total(lambda i: dist(x[i], G[s]) + dist(x[i], H[t]), over=shared)
    c.show(
        nearest=distance_to(G[s], H) <= apart,
        star=apart <= detours / count(shared),
        costs=detours / count(shared) <= (cost(x, H) + cost(x, G)) / quota,
    )
    c.search(k=(1, 2), sites=(1, 3))

    @c.proof
    def proof(p: Proof) -> None:
        detour = lambda i: where(shared[i], dist(x[i], G[s]) + dist(x[i], H[t]))
        some = p.have(count(shared) > 0, "large")
        p.have(p.goal("star"), some, p.sum_up(lambda i: where(shared[i], apart) <= detour(i), p.nothing))
        paid = p.sum_up(
            lambda i: detour(i) <= distance_to(x[i], H) + distance_to(x[i], G), "G_induces", "H_induces"
        )
        p.have(p.goal("costs"), paid, p.sum_up(lambda i: detour(i) >= 0, p.nothing), "large")


@claim("theorem-5/hausdorff", space=AnyMetric)
def the_two_solutions_are_close(c: Builder) -> None:
    """The Hausdorff distance of G and H is at most (ALG + OPT)/((b−2)δn/k)."""
    x, _, delta, b, G, H = two_solutions(c)
    k, n, OPT, ALG, moved = c.k, c.n, cost(x, G), cost(x, H), hausdorff(G, H)
    c.assume(some_error=delta > 0)
    c.show(
        from_G=farthest(G, H) <= (ALG + OPT) / (b * delta * n / k),
        both_ways=moved <= (ALG + OPT) / ((b - 2) * delta * n / k),
    )
    c.reading("These bounds divide by δ, so they are read for δ > 0.")
    c.relies_on("theorem-5/balance", "theorem-5/averaging", "theorem-5/star")

    @c.proof
    def proof(p: Proof) -> None:
        p.apply(each_solution_is_balanced_on_the_other_dataset)
        out = p.apply(balanced_centres_are_near_any_others, {"beta": b * delta})
        home = p.apply(balanced_centres_are_near_any_others, {"G": H, "H": G, "beta": (b - 2) * delta})
        signs = p.have(
            (farthest(G, H) >= 0) & (farthest(H, G) >= 0), *p.unfold(farthest(G, H), farthest(H, G))
        )
        p.have(p.goal("from_G"), out, signs)
        close = p.have((b - 2) * delta * n * moved <= OPT + ALG, out, home, signs)
        p.have(p.goal("both_ways"), close, signs)


@claim("theorem-5/uses-lemma-2", space=AnyMetric)
def lemma_2_applies_to_balanced_medians(c: Builder) -> None:
    """Lemma 2 applies to G and H, and gives ALG ≤ OPT + 2δn·d_H(G, H)."""
    x, _, delta, _, G, H = two_solutions(c)
    c.show(cost(x, H) <= cost(x, G) + 2 * delta * c.n * hausdorff(G, H))
    c.relies_on("lemma-2", "theorem-5/balance")

    @c.proof
    def proof(p: Proof) -> None:
        p.apply(each_solution_is_balanced_on_the_other_dataset)
        p.apply(moving_the_centres_costs_little, {"rho": hausdorff(G, H)})


@claim("theorem-5/simplifying")
def the_two_bounds_combine(c: Builder) -> None:
    """From the bound on d_H and the bound of Lemma 2, the theorem's two constants follow."""
    k, n = c.k, c.n
    b, delta = c.real("b", above=2 * k + 2), c.real("delta", above=0)
    OPT, ALG, moved = (c.real(name, at_least=0) for name in ("OPT", "ALG", "d_H"))
    c.assume(close=moved <= (ALG + OPT) / ((b - 2) * delta * n / k), cheap=ALG <= OPT + 2 * delta * n * moved)
    c.show(
        substituted=2 * delta * n * moved <= 2 * k * (ALG + OPT) / (b - 2),
        cost=ALG <= (1 + 4 * k / (b - 2 - 2 * k)) * OPT,
        distance=moved <= 2 * k / (b - 2 - 2 * k) * OPT / (delta * n),
    )
    c.nontrivial(centres_move=moved > 0)
    c.relies_on("theorem-5/hausdorff", "theorem-5/uses-lemma-2")
