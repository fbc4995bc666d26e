"""The printed proof of Claim 21, which compares H with (g_L, h_R) on the predictions."""

from lemmas.definitions import cost, distance_to, wrong
from lemmas.mac.settings import causes, instances
from lemmas.mac.settings.predicted_cuts import PredictedCuts, offset, offsets
from lemmas.mac.settings.unbalanced import assume_midpoints_in_order, hard_case
from verify import Builder, Proof, Term, claim, count, total, where


class Comparison:
    """Agent i's share of the two sides of (21), and the sums that they are turned into."""

    def __init__(self, c: Builder) -> None:
        s = self.s = hard_case(c, rival_is_balanced=True)
        hat = self.hat = PredictedCuts(s)
        self.gap = s.h_R - s.g_L
        self.paid = 2 * (offsets(s.y, hat.U_l, s.g_L) - offsets(s.y, hat.T_l, s.g_L))
        self.eq_22 = count(hat.U_l) * self.gap <= self.paid
        c.nontrivial(centre_moves=s.h_L < s.g_L)

    def at_H(self, i: Term) -> Term:
        s, hat = self.s, self.hat
        return offset(s.y, hat.T, s.h_L, i) - offset(s.y, hat.S, s.h_L, i) - offset(s.y, hat.U, s.h_R, i)

    def at_rival(self, i: Term) -> Term:
        s, hat = self.s, self.hat
        near = offset(s.y, hat.T_r | hat.U_l, s.g_L, i) - offset(s.y, hat.S | hat.T_l, s.g_L, i)
        return near - offset(s.y, hat.U_r, s.h_R, i)

    def from_g_L(self, i: Term) -> Term:
        """The left side measured from g_L, without the term that the paper cancels."""
        s, hat = self.s, self.hat
        left = offset(s.y, hat.T, s.g_L, i) - offset(s.y, hat.S, s.g_L, i)
        return left + where(hat.U[i], self.gap) - offset(s.y, hat.U, s.g_L, i)


@claim("claim-21/hatted-sets")
def hatted_sets_are_nearly_the_same(c: Builder) -> None:
    """Each set of true locations differs from its counterpart among the predictions in at most δn agents."""
    s = hard_case(c)
    hat = PredictedCuts(s)
    pairs = {
        name: (getattr(s, name), getattr(hat, name))
        for name in ("S", "T", "U", "V", "U_l", "U_r", "L_l", "L_r")
    }
    pairs |= {"T_l": (s.T & s.L_l, hat.T_l), "left_cluster": (s.S | s.T, hat.S | hat.T)}
    tests = {name: lambda i, M=M, N=N: M[i] != N[i] for name, (M, N) in pairs.items()}
    c.show(**{name: count(differs) <= s.delta * c.n for name, differs in tests.items()})
    c.reading("L' holds the predictions up to m', as in Figure 4, also when h_L = h_R.")

    @c.proof
    def proof(p: Proof) -> None:
        for name, differs in tests.items():
            summed = p.sum_up(lambda i, f=differs: where(f(i), 1) <= where(s.x[i] != s.y[i], 1), p.nothing)
            p.have(p.goal(name), summed, "mac")


@claim("claim-21/eq-21")
def the_rival_costs_no_less(c: Builder) -> None:
    """(21) Up to h_R, the predictions cost no more at H than at (g_L, h_R)."""
    v = Comparison(c)
    c.show(total(v.at_H) <= total(v.at_rival))
    c.slip("Equation (21) and the lines after it", "the set L with the subscript h_l", "L'_l")

    @c.proof
    def proof(p: Proof) -> None:
        s, beyond = v.s, v.hat.beyond
        written = [
            p.sum_up(
                lambda i, u=u, f=f: distance_to(s.y[i], u, s.h_R) == f(i) + offset(s.y, beyond, s.h_R, i),
                p.nothing,
            )
            for u, f in ((s.h_L, v.at_H), (s.g_L, v.at_rival))
        ]
        rival = p.use(s.H_optimal, s.g_L, s.h_R)
        cheaper = p.have(cost(s.y, s.h_L, s.h_R) <= cost(s.y, s.g_L, s.h_R), rival, "rival_balanced")
        p.have(p.goal(), cheaper, *written)


@claim("claim-21/equal-halves")
def the_two_halves_cancel(c: Builder) -> None:
    """When the left side of (21) is measured from g_L, the terms in |L'_l| and |L'_r| cancel."""
    v = Comparison(c)
    assume_midpoints_in_order(c, v.s)
    c.show(total(v.at_H) == total(v.from_g_L))
    c.relies_on("lemma-15")
    c.erratum("The predictions at h_L all belong to L'_l, so |L'_l| can exceed |L'_r|.")
    instances.FOUR_CROWDS.offer(c)
    c.caused_by(causes.DROPPED_TERM)


@claim("claim-21/equal-halves/repaired")
def the_two_halves_leave_a_surplus(c: Builder) -> None:
    """The left side of (21), measured from g_L, keeps the term (g_L − h_L)(|L'_r| − |L'_l|)."""
    v = Comparison(c)
    c.show(total(v.at_H) == total(v.from_g_L) - v.hat.surplus)


@claim("claim-21/regrouping")
def common_terms_drop_out(c: Builder) -> None:
    """The lines that lead from the rewritten (21) to (22) keep the difference of the two sides."""
    v = Comparison(c)
    c.show(total(v.at_rival) - total(v.from_g_L) == v.paid - count(v.hat.U_l) * v.gap)


@claim("claim-21/eq-22")
def few_predictions_just_right_of_the_midpoint(c: Builder) -> None:
    """(22) The predictions near g_L pay h_R − g_L for each prediction in (m', m'']."""
    v = Comparison(c)
    assume_midpoints_in_order(c, v.s)
    c.show(v.eq_22)
    c.relies_on("claim-21/eq-21", "claim-21/equal-halves", "claim-21/regrouping")
    c.search(sites=(4, 5), grid=(0, 0, 10, 11, 20, 20), effort=2)
    c.erratum(
        "The right side lacks (g_L − h_L)(|L'_l| − |L'_r|), which predictions at h_L can make positive."
    )
    instances.FOUR_CROWDS.offer(c)
    c.caused_by(causes.DROPPED_TERM)


@claim("claim-21/eq-22/repaired")
def few_predictions_up_to_the_surplus(c: Builder) -> None:
    """(22) holds with (g_L − h_L)(|L'_l| − |L'_r|) added on the right."""
    v = Comparison(c)
    c.show(count(v.hat.U_l) * v.gap <= v.paid + v.hat.surplus)


@claim("claim-21/back-to-the-truth")
def wrong_predictions_change_little(c: Builder) -> None:
    """(23) follows from (22), with 4δn for O(δn): each wrong prediction changes either side only a little."""
    v = Comparison(c)
    s, hat, errors = v.s, v.hat, v.s.delta * c.n
    optimum, reach = 2 * (s.OPT(s.T & s.L_l) + s.OPT(s.U_l)), 2 * (s.g_L - s.h_L) + 2 * (s.m2 - s.g_L)
    c.show(
        left_side=(count(s.U_l) - errors) * v.gap <= count(hat.U_l) * v.gap,
        right_side=v.paid <= optimum + errors * reach,
        eq_23=~v.eq_22 | (v.gap * (count(s.U_l) - c.big_o("C", 4) * errors) <= optimum),
    )
    c.relies_on("claim-21/hatted-sets", "theorem-10/eq-16")

    @c.proof
    def proof(p: Proof) -> None:
        off = lambda i: where(s.x[i] != s.y[i], 1)
        sizes = p.sum_up(lambda i: where(s.U_l[i], 1) <= where(hat.U_l[i], 1) + off(i), p.nothing)
        left = p.have(p.goal("left_side"), p.have(count(s.U_l) - errors <= count(hat.U_l), sizes, "mac"))
        costs = p.sum_up(
            lambda i: (
                2 * (offset(s.y, hat.U_l, s.g_L, i) - offset(s.y, hat.T_l, s.g_L, i))
                <= 2 * (s.paid(s.T & s.L_l, i) + s.paid(s.U_l, i)) + reach * off(i)
            ),
            p.nothing,
        )
        right = p.have(p.goal("right_side"), costs, p.have(reach * wrong(s.x, s.y) <= reach * errors, "mac"))
        p.have(p.goal("eq_23"), left, right, p.have(errors * reach <= 3 * errors * v.gap, p.nothing))
