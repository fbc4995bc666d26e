"""Theorem 6: Algorithm 1 is strategyproof, with ratio min(1 + 4δ/(1−2δ), √d)."""

from fractions import Fraction

from lemmas.definitions import cost, mostly_correct, wrong
from lemmas.euclidean import geometric_median
from lemmas.incentives import misreport
from lemmas.mac.algorithms import algorithm_1, best_choice, both_medians, robust_ratio, trusts_predictions
from lemmas.mac.settings.model import predictions
from lemmas.mac.theorem_06.cited import (
    TIES,
    coordinate_median_is_strategyproof,
    coordinate_median_is_within_root_d,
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
    implies,
    minimum,
    size,
    sqrt,
    where,
)


def best_ratio(delta: Term) -> Term:
    return minimum(robust_ratio(delta), sqrt(size(COORDINATES)))


def search_both_branches(c: Builder, x: Term, y: Term, delta: Term) -> None:
    """In few dimensions, Algorithm 1 uses the predictions only if very few of them are wrong."""
    c.tries(delta, wrong(x, y) / c.n, Fraction(1, 12), Fraction(1, 4))
    c.search(sites=(2, 3), d=(2, 3), grid=(0, 1, 2, 4), outlier=False)


@claim("theorem-6", space=Euclidean)
def best_choice_is_strategyproof_and_good(c: Builder) -> None:
    """Algorithm 1 is strategyproof, and costs at most min(1 + 4δ/(1−2δ), √d) times the optimum."""
    x, y, delta = predictions(c, assume_mac=False)
    liar, _, reports = misreport(c, x)
    g, _ = geometric_median(c, x, "g")
    (h, m), _ = both_medians(c, x, y), both_medians(c, reports, y, "m_lie")
    facility, mac = algorithm_1(x, y, delta), mostly_correct(x, y, delta)
    c.show(
        strategyproof=dist(x[liar], facility) <= dist(x[liar], algorithm_1(reports, y, delta)),
        ratio=implies(mac, cost(x, facility) <= c.constant(best_ratio(delta)) * cost(x, g)),
    )
    c.reading(TIES)
    c.reading("Where the predictions have several geometric medians, any will do that ignores the reports.")
    c.reading(
        "The introduction calls √d tight, which is not encoded. Gravin and Jia (arXiv:2502.08578) bound the "
        "coordinate-wise median's ratio by √(6√3−8) ≈ 1.547 in every dimension, which is less from d = 3 on. "
        "That is a note from the literature, not a verdict."
    )
    c.reading("The remark on computing the geometric median approximately is no part of the theorem.")
    c.relies_on("theorem-6/uses-corollary-4", "theorem-6/median-ratio", "theorem-6/median-strategyproof")
    c.nontrivial(uses_predictions=mac & trusts_predictions(delta), positive_cost=cost(x, g) > 0)
    search_both_branches(c, x, y, delta)
    c.sweep(
        *({"delta": Fraction(1, parts), "d": d} for parts, d in ((50, 2), (20, 2), (12, 2), (4, 2), (4, 3)))
    )

    @c.proof
    def proof(p: Proof) -> None:
        p.have(p.goal("strategyproof"), p.apply(coordinate_median_is_strategyproof))
        with p.suppose(mac):
            bounds = p.apply(predicted_median_is_good), p.apply(coordinate_median_is_within_root_d, {"v": g})
            p.have(
                cost(x, facility) <= best_ratio(delta) * cost(x, g),
                *bounds,
                cost_of_choice(p, x, delta, h, m),
            )


def cost_of_choice(p: Proof, x: Term, delta: Term, h: Term, m: Term) -> Fact:
    """The cost of Algorithm 1's facility is that of the median which it chooses."""
    paid = lambda i: where(trusts_predictions(delta), dist(x[i], h), dist(x[i], m))
    return p.sum_up(lambda i: dist(x[i], best_choice(delta, h, m)) == paid(i), p.nothing)


@claim("theorem-6/uses-corollary-4", space=Euclidean)
def predicted_median_is_good(c: Builder) -> None:
    """Corollary 4 applies in R^d, where the 1-median is the geometric median."""
    x, y, delta = predictions(c)
    (g, _), (h, _) = geometric_median(c, x, "g"), geometric_median(c, y, "g'")
    c.show(cost(x, h) <= c.constant(robust_ratio(delta)) * cost(x, g))
    c.relies_on("corollary-4")
    c.nontrivial(median_moves=g != h)
    c.search(sites=(2, 3), d=(2,), grid=(0, 1, 2, 4), outlier=False)
