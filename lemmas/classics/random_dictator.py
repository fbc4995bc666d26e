"""One facility, at the report of a uniformly random agent."""

from lemmas.definitions import cost
from verify import AnyMetric, Builder, Proof, Term, claim, dist, named, size, total, where


def dictator_cost(x: Term) -> Term:
    return named("E_dictator", total(lambda i: cost(x, x[i])) / size(), x)


@claim("random-dictator", space=AnyMetric)
def random_dictator(c: Builder) -> None:
    """In any metric, a random dictator costs at most 2 − 2/n times what any facility costs.

    Alon, Feldman, Procaccia and Tennenholtz (arXiv:0907.2049).
    """
    x, v = c.locations("x"), c.point("v")
    c.show(dictator_cost(x) <= c.constant(2 - 2 / c.n) * cost(x, v))
    c.example("one agent away from a crowd", ["t", 1], x=[0, 1], v=0)

    @c.proof
    def proof(p: Proof) -> None:
        a = lambda i: dist(x[i], v)
        with p.fix("i") as i:  # everyone but the dictator travels by way of v
            others = p.sum_up(lambda j: dist(x[j], x[i]) <= a(j) + a(i) - 2 * a(i) * where(j == i, 1))
            p.have(cost(x, x[i]) <= cost(x, v) + (c.n - 2) * a(i), others, p.single(i))
        p.sum_up(lambda i: cost(x, x[i]) <= cost(x, v) + (c.n - 2) * a(i), p.last)
        p.have(p.goal(), p.last)
