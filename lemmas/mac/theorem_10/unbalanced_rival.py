"""The paragraph before Claim 21, which disposes of an unbalanced (g_L, h_R)."""

from lemmas.mac.theorem_10.cases import at_most_half_beyond
from lemmas.mac.theorem_10.near_median import near_median
from lemmas.mac.theorem_10.setting import Cases
from verify import Builder, Proof, claim, count, dist, forall, implies, where


def unbalanced_rival(c: Builder) -> Cases:
    """§C.1, when (g_L, h_R) induces no balanced clustering of the predictions."""
    s = Cases(c)
    c.assume(
        order=(s.h_L <= s.g_L) & (s.g_L <= s.m1) & (s.h_R < s.m), rival_unbalanced=~s.balances(s.g_L, s.h_R)
    )
    c.tries(s.y, s.x)
    s.search_tight_quotas(c, 0, 0, 0, 1, 1, 1, 5, outlier=True)
    return s


@claim("theorem-10/unbalanced-rival")
def ratio_when_the_rival_is_unbalanced(c: Builder) -> None:
    """If (g_L, h_R) is unbalanced, its right cluster is the small one, h_L is returned, and the ratio is 1 + O(δ)."""
    s = unbalanced_rival(c)
    s.mispredict(c, 5, 4)
    x, y, g_L, h_R = s.x, s.y, s.g_L, s.h_R
    correct = lambda i: s.L[i] & (x[i] <= g_L) & (x[i] == y[i])
    left = lambda i: dist(y[i], g_L) <= dist(y[i], h_R)
    c.show(
        contained=forall(lambda i: implies(correct(i), left(i))),
        half=count(correct) >= count(s.L) / 2 - s.errors,
        large=count(left) >= c.n - (s.b - 1) * s.errors,
        bound=implies(s.small, s.returns_left & s.nearly_optimal(c, s.at_output)),
    )
    c.relies_on("lemma-15", "corollary-4")

    @c.proof
    def proof(p: Proof) -> None:
        right = lambda i: dist(y[i], h_R) <= dist(y[i], g_L)
        median = at_most_half_beyond(p, s, -1)
        p.sum_up(
            lambda i: (
                where(s.L[i], 1)
                <= where(correct(i), 1) + where(s.L[i] & (g_L < x[i]), 1) + where(x[i] != y[i], 1)
            ),
            p.nothing,
        )
        half = p.have(p.goal("half"), median, p.last, "mac")
        inside = p.sum_up(lambda i: where(correct(i), 1) <= where(left(i), 1), p.nothing)
        room = p.have(4 * s.b * s.errors <= c.n, p.nothing)
        small = p.have(
            count(right) < (s.b - 1) * s.errors,
            half,
            inside,
            room,
            "unbalanced",
            "rival_unbalanced",
            "h_balanced",
        )
        p.have(
            p.goal("large"), small, p.sum_up(lambda i: 1 <= where(left(i), 1) + where(right(i), 1), p.nothing)
        )
        with p.suppose(s.small):
            near_median(
                p, s, small, p.sum_up(lambda i: where(h_R <= y[i], 1) <= where(right(i), 1), p.nothing)
            )
