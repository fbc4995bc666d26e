"""Approximation ratios, with correct advice or any. The optimum is a named rival, so it needs no oracle."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from verify.errors import LanguageError
from verify.exact.optima import optimum
from verify.language.builder import Builder
from verify.language.claims import Claim
from verify.language.terms import (
    Term,
    Value,
    term,
)
from verify.language.words.costs import max_cost, social_cost, squared_cost
from verify.language.words.lottery import expectation
from verify.properties.inputs import (
    PREDICTIONS,
    Described,
    Inputs,
    advised,
    claimed,
    facilities,
    is_advice,
    shapes,
)

Bound = Value | Callable[..., Value]
Objective = Callable[..., Value]


def _constant(c: Builder, bound: Bound, inputs: Inputs) -> Term:
    if not callable(bound):
        return c.constant(bound)
    known = {"n": c.n, "k": c.k, "d": c.d, **inputs.defaults, **inputs.values}
    wanted = [p.name for p in inspect.signature(bound).parameters.values() if p.default is p.empty]
    if not set(wanted) <= set(known):
        raise LanguageError(
            f"A bound is a number, or a function of some of {', '.join(known)}, such as lambda n: n - 2. It comes "
            "before the objective."
        )
    return c.constant(bound(**{name: known[name] for name in wanted}))


def _correct(c: Builder, objective: Objective, inputs: list[str], x: Term) -> dict[str, Term]:
    """Correct predictions are the true locations, and correct advice is any optimum."""
    known = {PREDICTIONS: x} if PREDICTIONS in inputs else {}
    if not (advice := [name for name in inputs if is_advice(name)]):
        return known
    if objective not in (social_cost, max_cost, squared_cost):
        raise LanguageError(
            "Correct advice is optimal, and the optimum is known only for social_cost, max_cost and "
            "squared_cost. State this with @claim, and assume with with_rivals() that the advice is optimal."
        )
    best = optimum(c, objective, x, facilities=len(advice))
    return known | dict(zip(advice, facilities(best), strict=True))


def ratio(m: Described, kind: str, bound: Bound, objective: Objective, id: str | None) -> Claim:
    """The rival is any placement of as many facilities, which covers the optimum."""
    try:
        measure = inspect.signature(objective)
    except (TypeError, ValueError):
        raise LanguageError(
            "An objective is a function of the locations and the facilities. Pass social_cost, max_cost, "
            "squared_cost or your own, such as lambda x, y: total(lambda i: dist(x[i], y))."
        ) from None
    advice = advised(m.signature)
    if kind != "ratio" and not advice:
        raise LanguageError(
            f"{m.name} has no input called advice or predictions, so it cannot be {kind}. Use .ratio()."
        )

    def cost(x: Term, sure: Any) -> Value:
        try:
            measure.bind(x, *facilities(sure))
        except TypeError:
            raise LanguageError(
                f"The objective must take the locations and then each facility, of which {m.name} has "
                f"{len(facilities(sure))}. Write def objective(x, *facilities)."
            ) from None
        return objective(x, *facilities(sure))

    def state(c: Builder) -> None:
        inputs = (
            Inputs(c, m, partial(_correct, c, objective, advice)) if kind == "consistent" else Inputs(c, m)
        )
        if kind != "ratio":
            inputs.require_free_advice(kind)
        x, output = inputs.x, inputs.output()
        shape = max(shapes(output), key=len)
        if kind == "consistent" and sum(map(is_advice, advice)) * (c.space.point,) not in ((), shape):
            raise LanguageError(
                f"Correct advice is an optimal place for each facility of {m.name}. Give it an input for each, "
                "called advice_1, advice_2 and so on, or state this with @claim."
            )
        names = ["rival"] if len(shape) == 1 else [f"rival_{i + 1}" for i in range(len(shape))]
        best = term(cost(x, tuple(map(c.variable, names, shape))))
        c.show(expectation(output, lambda sure: cost(x, sure)) <= _constant(c, bound, inputs) * best)
        c.nontrivial(positive_cost=best > 0)

    about = getattr(objective, "__name__", "<lambda>").replace("<lambda>", "objective").replace("_", " ")
    when = {"ratio": "", "consistent": " with correct advice", "robust": " with any advice"}[kind]
    title = f"The {about} of {m.name}{when} is within the given factor of the optimum."
    return claimed(m, id, kind if objective is social_cost else f"{about} {kind}", title, state)
