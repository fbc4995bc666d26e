"""The automatic prover finds kernel proofs of true claims, and none of their false neighbours."""

from dataclasses import replace
from fractions import Fraction

import pytest

import lemmas
from lemmas.classics.left_right_middle import lottery_cost
from lemmas.classics.line import is_left_median, is_median, leftmost, max_cost
from lemmas.classics.minmaxp import minmaxp
from lemmas.definitions import cost
from lemmas.incentives import misreport
from lemmas.mac.settings.unbalanced import hard_case
from tests.support import certified, stated
from verify import count, dist, forall
from verify.engines.prove.search import find_proof
from verify.exact.certificates import rederived
from verify.language.catalogue import collect, find

CLASSICS = (
    "median-strategyproof", "median-optimal", "leftmost", "left-right-middle", "minmaxp-consistent",
    "minmaxp-robust",
)  # fmt: skip
ALMOST = Fraction(99, 100)


def bundled(id):
    return find(collect(lemmas), id).statement


def is_proved(statement):
    found = find_proof(replace(statement, script=None)).derivation
    return found is not None and certified(rederived(found)).formula == statement.formula.plain


@pytest.mark.parametrize("id", [*CLASSICS, "claim-18", "claim-19", "claim-20"])
def test_a_claim_with_no_written_proof_is_proved(id):
    assert bundled(id).script is None
    assert is_proved(bundled(id))


def test_claim_16_does_not_need_its_script():
    assert is_proved(bundled("claim-16"))


def test_sums_are_compared_to_prove_a_claim_that_mentions_none():
    def medians_keep_their_order(c):
        x, y, a, b = c.locations("x"), c.locations("y"), c.point("a"), c.point("b")
        c.assume(a=is_left_median(x, a), b=is_left_median(y, b), right=forall(lambda i: x[i] <= y[i]))
        c.show(a <= b)

    assert is_proved(stated(medians_keep_their_order).statement)


def any_tie_break_is_strategyproof(c):
    x, m, moved = c.locations("x"), c.point("m"), c.point("moved")
    liar, _, reports = misreport(c, x)
    c.assume(before=is_median(x, m), after=is_median(reports, moved))
    c.show(dist(x[liar], m) <= dist(x[liar], moved))


def half_a_median_is_optimal(c):
    x, m, v = c.locations("x"), c.point("m"), c.point("v")
    c.assume(one_side=2 * count(lambda i: x[i] < m) <= c.n)
    c.show(cost(x, m) <= cost(x, v))


def leftmost_beats_two(c):
    x, v = c.locations("x"), c.point("v")
    c.show(max_cost(x, leftmost(x)) <= 2 * ALMOST * max_cost(x, v))


def the_lottery_beats_three_halves(c):
    x, v = c.locations("x"), c.point("v")
    c.show(lottery_cost(x) <= Fraction(3, 2) * ALMOST * max_cost(x, v))


def minmaxp_beats_two(c):
    x, advice, v = c.locations("x"), c.point("advice"), c.point("v")
    c.show(max_cost(x, minmaxp(x, advice)) <= 2 * ALMOST * max_cost(x, v))


def claim_18_with_a_better_constant(c):
    s = hard_case(c)
    c.show((s.g_L - s.h_L) * count(s.S) <= ALMOST * s.OPT(s.S))


def claim_19_without_its_factor(c):
    s = hard_case(c)
    c.show((s.h_R - s.g_L) * count(s.U_r) <= s.OPT(s.U_r))


@pytest.mark.long
@pytest.mark.parametrize(
    "function",
    [
        any_tie_break_is_strategyproof,
        half_a_median_is_optimal,
        leftmost_beats_two,
        the_lottery_beats_three_halves,
        minmaxp_beats_two,
        claim_18_with_a_better_constant,
        claim_19_without_its_factor,
    ],
)
def test_a_false_neighbour_is_not_proved(function):
    assert find_proof(stated(function).statement, 40_000).derivation is None


def test_the_mean_is_not_proved_strategyproof():
    assert find_proof(bundled("mean-strategyproof")).derivation is None
