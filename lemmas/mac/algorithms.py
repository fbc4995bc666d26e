"""Algorithms 1–7, each as the specification that its theorems read and the function that `check` holds to it."""

from __future__ import annotations

from fractions import Fraction

from lemmas.definitions import balanced_medians, bigger_centre, enough_agents, two_medians
from lemmas.euclidean import bounding_box, coordinate_median, geometric_median
from lemmas.incentives import Proportional
from lemmas.oracles import public
from verify import (
    COORDINATES,
    AnyMetric,
    Builder,
    Euclidean,
    Mechanism,
    Term,
    Value,
    named,
    size,
    sqrt,
    where,
)


def robust_ratio(delta: Term) -> Term:
    return 1 + 4 * delta / (1 - 2 * delta)


def trusts_predictions(delta: Term) -> Term:
    return robust_ratio(delta) <= sqrt(size(COORDINATES))


def best_choice(delta: Term, predicted: Term, reported: Term) -> Term:
    """Algorithm 1, given the predictions' geometric median and the reports' coordinate-wise median."""
    return named("choice", where(trusts_predictions(delta), predicted, reported), predicted, reported)


def both_medians(c: Builder, reports: Term, predictions: Term, name: str = "m") -> tuple[Term, Term]:
    """The two points between which Algorithm 1 chooses. `name` is that of the reports' median."""
    predicted, _ = c.once(geometric_median, predictions, "g'")
    return predicted, c.once(coordinate_median, reports, name)


def balanced_centres(c: Builder, predictions: Term, b: Value, delta: Term) -> Term:
    """The k centres of Algorithm 3, which is defined only where there are balanced ones."""
    c._restrict({"feasible": enough_agents(c.k, (b - 1) * delta).node})
    return c.once(balanced_medians, predictions, "H", (b - 1) * delta)[0]


def predicted_pair(c: Builder, predictions: Term, b: Value, delta: Term) -> tuple[Term, Term, Term]:
    """The two centres between which Algorithm 5 chooses, where there are any, and their specification."""
    c._restrict({"feasible": enough_agents(2, (b - 1) * delta).node})
    return c.once(two_medians, predictions, "h", (b - 1) * delta)


def _better_median(c: Builder, reports: Term, predictions: Term, delta: Term) -> Term:
    return best_choice(delta, *both_medians(c, reports, predictions))


def _bigger_centre(c: Builder, points: Term, b: Value, delta: Term) -> Term:
    return bigger_centre(points, *predicted_pair(c, points, b, delta)[:2])


def _any_predictions(c: Builder, x: Term) -> Term:
    """Drawn apart from the reports, so that code which takes one for the other is caught."""
    return c.variable("predictions", x.sort)


def _around_the_threshold(c: Builder, x: Term) -> dict[str, Term]:
    """Algorithm 1 switches at δ = 0 on the line, near 0.086 in R², near 0.134 in R³, and at 1/6 in R⁴."""
    delta = c.real("delta", at_least=0, below=Fraction(1, 2))
    c.tries(delta, 0, *(Fraction(1, parts) for parts in (12, 11, 8, 7, 6, 6, 5)))
    c.search(sites=(1, 4), d=(1, 2, 2, 3, 4, 4), grid=(0, 1, 2, 4), outlier=False)
    return {"predictions": _any_predictions(c, x), "delta": delta}


def _binding_quotas(c: Builder, x: Term) -> dict[str, Term]:
    b, delta = c.real("b", at_least=1), c.real("delta", at_least=0, below=Fraction(1, 2))
    c.tries(b, 2, 2, 3, Fraction(3, 2))
    c.tries(delta, 0, *(Fraction(1, parts) for parts in (10, 6, 5, 4, 4, 3)))
    c.search(sites=(2, 5))
    return {"b": b, "delta": delta}


def _with_predictions(c: Builder, x: Term) -> dict[str, Term]:
    return {"predictions": _any_predictions(c, x), **_binding_quotas(c, x)}


algorithm_1 = Mechanism(
    _better_median, public("best_choice"), name="Algorithm 1", space=Euclidean, given=_around_the_threshold
)
algorithm_2 = Mechanism(
    lambda reports, predictions, delta: algorithm_7(reports, algorithm_1(reports, predictions, delta)),
    public("bounded_best_choice"),
    name="Algorithm 2",
    space=Euclidean,
    given=_around_the_threshold,
)
algorithm_3 = Mechanism(
    lambda c, reports, predictions, k, b, delta: balanced_centres(c, predictions, b, delta),
    public("balanced_facilities"),
    name="Algorithm 3",
    space=AnyMetric,
    given=_with_predictions,
)
algorithm_4 = Mechanism(
    Proportional,
    public("proportional"),
    name="Algorithm 4",
    space=AnyMetric,
    given=lambda c, x: {"first": c.point("first")},
)
algorithm_5 = Mechanism(
    _bigger_centre, public("big_cluster_center"), name="Algorithm 5", given=_binding_quotas
)
algorithm_6 = Mechanism(
    lambda reports, predictions, b, delta: algorithm_4(reports, algorithm_5(predictions, b, delta)),
    public("predict_and_choose"),
    name="Algorithm 6",
    given=_with_predictions,
)
algorithm_7: Mechanism = Mechanism(
    bounding_box,
    public("bounding_box"),
    name="Algorithm 7",
    space=Euclidean,
    given=lambda c, x: {"advice": c.point("advice")},
)
