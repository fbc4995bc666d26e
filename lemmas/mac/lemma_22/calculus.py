"""The function f(β) in the proof of Lemma 22."""

from fractions import Fraction

from verify import Builder, Term, claim
from verify.engines.algebra import slope

HALF, POLE = Fraction(1, 2), Fraction(3, 2)


def f(beta: Term) -> Term:
    return 2 * (1 - 2 * beta) / (POLE - beta)


@claim("lemma-22/factor")
def last_factor_is_about_f(c: Builder) -> None:
    """For β ≤ 1/2, the last factor of (25) is at most f(β)(1 + O(δ))."""
    e, beta = c.real("epsilon", at_least=0, at_most=Fraction(1, 12)), c.real("beta", at_least=0, at_most=HALF)
    L = c.real("L", at_least=1 - e, at_most=1)
    middle = 2 * (1 - 2 * beta) / (POLE - beta - 3 * e)
    c.show(
        first=2 * (1 - 2 * beta) * L / (2 * L - beta * L - HALF - e) <= middle,
        second=middle <= f(beta) * (1 + c.big_o("C", 4) * e),
    )
    c.nontrivial(inside=(e > 0) & (beta < HALF))
    c.reading(
        "Sizes are shares of n, and ε stands for O(δ). The O(δn) in the middle numerator is taken as 0."
    )
    c.relies_on("lemma-22/beta-is-at-most-half")


@claim("lemma-22/derivative")
def derivative_of_f(c: Builder) -> None:
    """f'(β) is −4/(3/2 − β)², which is negative."""
    beta, z = c.real("beta", at_most=HALF), c.real("z", at_most=HALF)
    derivative, square = slope(f, beta, beta), (POLE - beta) ** 2
    c.show(
        quotient=f(z) - f(beta) == (z - beta) * slope(f, beta, z),
        quotient_rule=derivative == 2 * (-2 * (POLE - beta) - (1 - 2 * beta) * -1) / square,
        expanded=derivative == 2 * (-3 + 2 * beta + 1 - 2 * beta) / square,
        value=derivative == -4 / square,
        negative=derivative < 0,
    )
    c.nontrivial(apart=z != beta)


@claim("lemma-22/maximum-of-f")
def f_is_largest_at_the_left_end(c: Builder) -> None:
    """On [1/4 − δ, 1/2], f is largest at the left end, where it is (4/5)(1 + O(δ))."""
    delta = c.real("delta", at_least=0, below=HALF)
    end = Fraction(1, 4) - delta
    beta = c.real("beta", at_least=end, at_most=HALF)
    c.show(
        largest=f(beta) <= f(end),
        value=f(end) == 2 * (HALF + 2 * delta) / (Fraction(5, 4) + delta),
        bound=f(end) <= Fraction(4, 5) * (1 + c.big_o("C", Fraction(16, 5)) * delta),
    )
    c.nontrivial(inside=(delta > 0) & (end < beta))
    c.relies_on("lemma-22/derivative")
