"""Lemma 8: Algorithm 4 is strategyproof."""

from lemmas.incentives import Proportional, misreport
from lemmas.mac.algorithms import algorithm_4
from verify import (
    AnyMetric,
    Builder,
    claim,
    distance_to,
    minimum,
    where,
)


@claim("lemma-8", space=AnyMetric)
def proportional_is_strategyproof(c: Builder) -> None:
    """No agent lowers its expected distance under Algorithm 4 by lying, in any metric."""
    x, first = c.locations("x"), c.point("h_S")
    liar, _, reports = misreport(c, x)
    me = x[liar]
    c.show(algorithm_4(x, first).distance(me) <= algorithm_4(reports, first).distance(me))
    c.reading(
        "When every report is at h_S, Algorithm 4 divides by zero. The second facility is then put at h_S."
    )
    c.reading("The printed proof is a reference to Lu et al. (2010), and has no steps of its own.")


@claim("lemma-8/expectation", space=AnyMetric, role="support")
def the_formula_is_the_expected_distance(c: Builder) -> None:
    """The distance that Lemma 8 compares is the expectation over Algorithm 4's lottery."""
    lottery, point = Proportional(c.locations("x"), c.point("h_S")), c.point("z")
    c.show(lottery.distance(point) == distance_to(point, lottery))


@claim("lemma-8/one-agent", role="support")
def a_lie_does_not_pay(c: Builder) -> None:
    """The others enter only through their total weight W and their weighted cost C ≤ aW."""
    W, C, a, b, e = (c.real(name, at_least=0) for name in ("W", "C", "a", "b", "e"))
    c.assume(capped=C <= a * W, triangle=(b <= a + e) & (a <= b + e))
    gain = b * minimum(a, e)
    c.show(where(W + a > 0, C / (W + a), a) <= where(W + b > 0, (C + gain) / (W + b), a))


@claim("lemma-8/fractions", role="support")
def cross_multiplication(c: Builder) -> None:
    """Fractions with positive denominators compare as their cross products do."""
    p, r, q, s = c.real("p"), c.real("r"), c.real("q", above=0), c.real("s", above=0)
    c.assume(crossed=p * s <= r * q)
    c.show(p / q <= r / s)
