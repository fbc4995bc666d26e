"""Claim 20: a lower bound on what the optimum pays for V."""

from lemmas.mac.unbalanced import hard_case
from verify import Builder, Proof, claim, count, where


@claim("claim-20")
def agents_right_of_the_right_centre(c: Builder) -> None:
    """Each agent in V pays at least h_R − g_L."""
    s = hard_case(c)
    c.show((s.h_R - s.g_L) * count(s.V) <= s.OPT(s.V))
    c.nontrivial(positive_bound=(count(s.V) > 0) & (s.g_L < s.h_R))

    @c.proof
    def proof(p: Proof) -> None:
        p.sum_up(lambda i: where(s.V[i], s.h_R - s.g_L) <= s.paid(s.V, i))
