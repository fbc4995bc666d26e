"""Example 1: one wrong prediction ruins 2-medians."""

from lemmas.definitions import cost, distance_to, two_medians, wrong
from verify import Builder, Fact, Proof, Term, Value, claim, count, forall, greatest, term, where


class OneOutlier:
    """Half the agents at 0 and half at 1, with one of them predicted at M."""

    def __init__(self, c: Builder) -> None:
        self.n = c.n
        self.x, self.y = x, y = c.locations("x"), c.locations("x'")
        self.M = M = c.real("M", above=c.n)
        c.assume(
            two_places=forall(lambda i: (x[i] == 0) | (x[i] == 1)),
            even=2 * count(lambda i: x[i] == 0) == c.n,
            right_or_far=forall(lambda i: (y[i] == x[i]) | (y[i] == M)),
            one_wrong=wrong(x, y) == 1,
        )
        *self.G, self.G_optimal = two_medians(c, x, "g")
        *self.H, self.H_optimal = two_medians(c, y, "h")
        c.reading("M ≫ n is read as M > n.")
        c.tries(M, greatest(lambda i: y[i]))
        c.search(grid=(0, 1), sites=(2, 3), crowds=False, outlier=False)
        c.example(
            "the same, with the error at 0", ["t", 1, "t + 1"], x=[0, 0, 1], prediction=[0, "2*t + 3", 1]
        )
        c.example("the example of §1", ["t + 1", "t", 1], x=[0, 1, 1], prediction=[0, 1, "10*t + 10"])

    def true_cost(self, p: Proof, u: Value, v: Value) -> Fact:
        d = lambda z: distance_to(term(z), term(u), term(v))
        summed = p.sum_up(lambda i: d(self.x[i]) == where(self.x[i] == 0, d(0), d(1)), "two_places")
        return p.have(cost(self.x, term(u), term(v)) == self.n / 2 * (d(0) + d(1)), summed, "even")

    def predicted_cost(self, p: Proof, u: Value, v: Value) -> Fact:
        """The true cost, with the share of one agent at 0 or 1 replaced by that of M."""
        x, y, pair = self.x, self.y, (term(u), term(v))
        d = lambda z: distance_to(term(z), *pair)
        moved = lambda i: where(x[i] != y[i], d(self.M) - d(1))
        from_zero = lambda i: where((x[i] != y[i]) & (x[i] == 0), d(1) - d(0))
        summed = p.sum_up(
            lambda i: d(y[i]) == d(x[i]) + moved(i) + from_zero(i), "two_places", "right_or_far"
        )
        lost = d(1) + self.wrong_at_zero() * (d(0) - d(1))
        whole = self.n / 2 * (d(0) + d(1)) + d(self.M) - lost
        return p.have(cost(y, *pair) == whole, summed, self.true_cost(p, u, v), "one_wrong")

    def wrong_at_zero(self) -> Term:
        return count(lambda i: (self.x[i] != self.y[i]) & (self.x[i] == 0))

    def sizes(self, p: Proof) -> Fact:
        x, y, z = self.x, self.y, self.wrong_at_zero()
        p.sum_up(lambda i: where((x[i] != y[i]) & (x[i] == 0), 1) <= where(x[i] != y[i], 1), p.nothing)
        zeros = count(lambda i: x[i] == 0)
        facts = (p.last, p.whole(z), p.whole(zeros), p.whole(zeros - 1), "even", "one_wrong")
        return p.have(((z == 0) | (z == 1)) & ((self.n == 2) | (self.n >= 4)), *facts)

    def truth_is_free(self, p: Proof, sizes: Fact) -> Fact:
        left, right = self.G
        facts = p.use(self.G_optimal, 0, 1), self.true_cost(p, 0, 1), self.true_cost(p, left, right)
        return p.have((left == 0) & (right == 1) & (cost(self.x, left, right) == 0), *facts, sizes)

    def predictions_are_cheap(self, p: Proof, sizes: Fact) -> Fact:
        rivals = [
            f for u in (0, 1) for f in (p.use(self.H_optimal, u, self.M), self.predicted_cost(p, u, self.M))
        ]
        return p.have(cost(self.y, *self.H) <= self.n / 2 - 1, *rivals, sizes)


@claim("example-1")
def one_wrong_prediction_ruins_two_medians(c: Builder) -> None:
    """The true optimum is free, but one wrong prediction draws a facility to M, at a true cost of n/2."""
    s = OneOutlier(c)
    c.show(
        true_optimum=(s.G[0] == 0) & (s.G[1] == 1) & (cost(s.x, *s.G) == 0),
        drawn_away=s.H[1] == s.M,
        costly=cost(s.x, *s.H) >= c.n / 2,
    )

    @c.proof
    def proof(p: Proof) -> None:
        sizes = s.sizes(p)
        s.truth_is_free(p, sizes)
        far = p.have(
            p.goal("drawn_away"), s.predictions_are_cheap(p, sizes), s.predicted_cost(p, *s.H), sizes
        )
        p.have(p.goal("costly"), far, s.true_cost(p, *s.H), sizes)


@claim("example-1/no-good-pair", role="part")
def no_pair_serves_both_datasets(c: Builder) -> None:
    """A pair with a finite ratio on the truth pays M − 1 on the predictions, whose optimum is below n/2."""
    s = OneOutlier(c)
    u, v, gamma = c.point("u"), c.point("v"), c.real("gamma", at_least=1)
    c.assume(good_on_the_truth=cost(s.x, u, v) <= gamma * cost(s.x, *s.G))
    c.show(pays=cost(s.y, u, v) == s.M - 1, optimum=cost(s.y, *s.H) < c.n / 2)
    c.reading("This is the remark of §3.3. The ratio on X' exceeds 2(M−1)/n, which is unbounded as M grows.")
    c.tries(u, 0, 1)
    c.tries(v, 0, 1)

    @c.proof
    def proof(p: Proof) -> None:
        sizes = s.sizes(p)
        p.have(cost(s.x, u, v) <= 0, s.truth_is_free(p, sizes), "good_on_the_truth")
        forced = p.have(((u == 0) & (v == 1)) | ((u == 1) & (v == 0)), p.last, s.true_cost(p, u, v), sizes)
        p.have(p.goal("pays"), forced, s.predicted_cost(p, u, v), sizes)
        s.predictions_are_cheap(p, sizes)
