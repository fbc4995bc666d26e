"""Claim 18: a lower bound on what the optimum pays for S."""

from lemmas.mac.unbalanced import hard_case
from verify import Builder, Proof, claim, count, where


@claim("claim-18")
def agents_left_of_the_left_centre(c: Builder) -> None:
    """Each agent in S pays at least g_L − h_L."""
    s = hard_case(c)
    c.show((s.g_L - s.h_L) * count(s.S) <= s.OPT(s.S))
    c.nontrivial(positive_bound=(count(s.S) > 0) & (s.h_L < s.g_L))

    @c.proof
    def proof(p: Proof) -> None:
        p.sum_up(lambda i: where(s.S[i], s.g_L - s.h_L) <= s.paid(s.S, i))
