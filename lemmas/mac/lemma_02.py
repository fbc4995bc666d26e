"""Lemma 2: distance robustness gives approximation robustness."""

from lemmas.definitions import cost, distance_to, farthest, hausdorff, wrong
from lemmas.mac.model import predictions
from verify import AnyMetric, Builder, Proof, Term, claim, where


@claim("lemma-2", space=AnyMetric)
def moving_the_centres_costs_little(c: Builder) -> None:
    """Centres that move by at most ρ cost at most 2δnρ more, for every k."""
    x, y, delta = predictions(c)
    G, H = c.centres("G"), c.centres("H")
    rho = c.real("rho", at_least=0)
    c.assume(no_worse_on_predictions=cost(y, H) <= cost(y, G), distance_robust=hausdorff(G, H) <= rho)
    c.show(cost(x, H) <= cost(x, G) + c.constant(2) * delta * c.n * rho)
    c.reading(
        "G and H stand for f(X) and f̂(X'), for arbitrary estimators. The printed ratio is multiplied out, "
        "so that the claim also has a meaning when med(X, G) = 0."
    )
    c.nontrivial(positive_cost=cost(x, G) > 0, centres_move=rho > 0)
    c.tries(rho, hausdorff(G, H))

    @c.proof
    def proof(p: Proof) -> None:
        within_reach = []
        for A, B in ((G, H), (H, G)):
            with p.fix("v", over=c.space.point) as v:
                j = p.attained(distance_to(v, A), "j")
                p.have(distance_to(v, B) <= distance_to(v, A) + distance_to(A[j], B), p.last)
                p.have(
                    distance_to(v, B) <= distance_to(v, A) + rho,
                    p.last,
                    *p.unfold(farthest(A, B)),
                    "distance_robust",
                )
            within_reach.append(p.proved)

        def loss(i: Term) -> Term:
            at_truth, at_prediction = (distance_to(z[i], H) - distance_to(z[i], G) for z in (x, y))
            return at_truth <= at_prediction + where(x[i] != y[i], 2 * rho)

        with p.fix("i") as i:
            p.have(loss(i), p.use(within_reach[0], x[i]), p.use(within_reach[1], y[i]))
        p.sum_up(loss, p.last)
        p.have(rho * wrong(x, y) <= rho * delta * c.n, "mac")
