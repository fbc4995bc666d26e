"""Claim 23: what L pays at h_R, in terms of what it pays at g_L."""

from lemmas.definitions import cost
from lemmas.mac.settings.unbalanced import hard_case
from verify import Builder, Proof, claim, count, dist, total, where


@claim("claim-23")
def cost_at_the_right_centre(c: Builder) -> None:
    """The cost of L at h_R is a signed sum of optimal costs, plus (1 − 2γ)|L|(h_R − g_L)."""
    s = hard_case(c)
    L, S, T, U, V, gap = s.L, s.S, s.T, s.U, s.V, s.h_R - s.g_L
    signed = s.OPT(S) + s.OPT(T & s.L_l) - s.OPT(T & s.L_r) - s.OPT(U) + s.OPT(V)
    c.show(cost(s.x, s.h_R, among=L) == signed + count(L) * (1 - 2 * s.gamma) * gap)
    c.nontrivial(apart=gap > 0, some_in_U=count(U) > 0)
    c.reading("The identity is stated whichever centre the algorithm returns.")

    @c.proof
    def proof(p: Proof) -> None:
        size = p.have(count(L) > 0, "unbalanced")
        share = p.have(count(L) * (1 - 2 * s.gamma) == count(L) - 2 * count(V), size)
        summed = p.sum_up(
            lambda i: (
                where(L[i], dist(s.x[i], s.h_R))
                == s.paid(S, i)
                + s.paid(T & s.L_l, i)
                - s.paid(T & s.L_r, i)
                - s.paid(U, i)
                + s.paid(V, i)
                + where(L[i], gap)
                - 2 * where(V[i], gap)
            ),
            p.nothing,
        )
        p.have(p.goal(), share, summed, size)


@claim("claim-23/chain")
def lines_of_the_proof(c: Builder) -> None:
    """The cost splits at h_R, each distance splits at g_L, and S, T, U and V make up L."""
    s = hard_case(c)
    x, g_L, h_R, S, T, U, V = s.x, s.g_L, s.h_R, s.S, s.T, s.U, s.V
    left = S | T | U
    c.show(
        split=cost(x, h_R, among=s.L)
        == total(lambda i: h_R - x[i], over=left) + total(lambda i: x[i] - h_R, over=V),
        signs=total(lambda i: g_L - x[i], over=left) + total(lambda i: x[i] - g_L, over=V)
        == s.OPT(S) + s.OPT(T & s.L_l) - s.OPT(T & s.L_r) - s.OPT(U) + s.OPT(V),
        sizes=count(S) + count(T) + count(U) + count(V) == count(s.L),
    )
