"""Claim 16: the cost of serving L from h_L."""

from lemmas.definitions import cost
from lemmas.mac.unbalanced import hard_case
from verify import Builder, Proof, claim, count, dist, where


@claim("claim-16")
def cost_of_the_left_centre(c: Builder) -> None:
    """An identity for the cost of L at h_L."""
    s = hard_case(c)
    x, g_L, h_L, L, S, OPT = s.x, s.g_L, s.h_L, s.L, s.S, s.OPT
    c.show(
        cost(x, h_L, among=L)
        == OPT(S) - OPT(s.T & s.L_l) + OPT(s.L_r) + (g_L - h_L) * (count(L) * (1 - 2 * s.beta))
    )
    c.nontrivial(centre_moves=h_L < g_L)

    @c.proof
    def proof(p: Proof) -> None:
        size = p.have(count(L) > 0, "unbalanced")
        share = p.have(count(L) * s.beta == count(S), size)
        summed = p.sum_up(
            lambda i: where(L[i], dist(x[i], h_L))
            == s.paid(S, i) - s.paid(s.T & s.L_l, i) + s.paid(s.L_r, i)
            + where(L[i], g_L - h_L) - where(S[i], 2 * (g_L - h_L))
        )  # fmt: skip
        scaled = p.have(
            (g_L - h_L) * (count(L) * (1 - 2 * s.beta)) == (g_L - h_L) * (count(L) - 2 * count(S)), share
        )
        p.have(p.goal(), summed, scaled)
