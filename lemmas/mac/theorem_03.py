"""Theorem 3: the 1-median is distance robust."""

from lemmas.definitions import cost, one_median, wrong
from lemmas.mac.model import predictions
from verify import AnyMetric, Builder, Proof, claim, dist, where


@claim("theorem-3", space=AnyMetric)
def median_is_distance_robust(c: Builder) -> None:
    """The 1-median moves by at most 2/(1−2δ) times the average cost."""
    x, y, delta = predictions(c)
    m, _ = one_median(c, x, "m")
    h, h_optimal = one_median(c, y, "m'")
    c.show(dist(m, h) <= c.constant(2 / (1 - 2 * delta)) * cost(x, m) / c.n)
    c.nontrivial(positive_cost=cost(x, m) > 0, median_moves=m != h)

    @c.proof
    def proof(p: Proof) -> None:
        p.use(h_optimal, m)
        p.sum_up(
            lambda i: (
                dist(m, h) * where(x[i] == y[i], 1, -1) <= 2 * dist(x[i], m) + dist(y[i], h) - dist(y[i], m)
            )
        )
        p.have(dist(m, h) * wrong(x, y) <= dist(m, h) * delta * c.n, "mac")
        p.have(dist(m, h) * (1 - 2 * delta) * c.n <= 2 * cost(x, m))
