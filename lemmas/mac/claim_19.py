"""Claim 19: a lower bound on what the optimum pays for U_r."""

from lemmas.mac.unbalanced import hard_case
from verify import Builder, Proof, claim, count, where


@claim("claim-19")
def agents_just_left_of_the_right_centre(c: Builder) -> None:
    """Each agent in U_r pays at least half of h_R − g_L."""
    s = hard_case(c)
    c.show((s.h_R - s.g_L) * count(s.U_r) <= 2 * s.OPT(s.U_r))
    c.nontrivial(positive_bound=count(s.U_r) > 0)

    @c.proof
    def proof(p: Proof) -> None:
        p.sum_up(lambda i: where(s.U_r[i], s.h_R - s.g_L) <= 2 * s.paid(s.U_r, i))
