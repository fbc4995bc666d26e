"""Running one mechanism, and judging its result."""

from __future__ import annotations

import inspect
import random
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mechanisms
from verify.cli.run.agents import Agents
from verify.cli.run.guarantees import Guarantee, Parameters
from verify.cli.run.menu import MENU
from verify.cli.run.optima import Optimum, optimum
from verify.errors import UsageError


@dataclass(frozen=True)
class Outcome:
    """For a lottery, `facilities` and `cost` are those of one draw."""

    name: str
    facilities: list[list[Any]]
    cost: Any
    expected_cost: Any
    local: bool
    optimum: Optimum
    guarantee: Guarantee | None
    incorrect: int | None
    mac: bool

    @property
    def ratio(self) -> Any:
        """None without an optimum, or when only the optimum is 0."""
        cost, best = self.cost if self.expected_cost is None else self.expected_cost, self.optimum.cost
        if best is None or (best == 0 and cost != 0):
            return None
        if isinstance(cost, float) or isinstance(best, float):
            return float(cost / best) if best else 1.0
        return Fraction(cost, best) if best else Fraction(1)


def evaluate(name: str, agents: Agents, given: Parameters, seed: int) -> Outcome:
    entry, function = MENU[name], getattr(mechanisms, name.replace("-", "_"))
    accepted = inspect.signature(function).parameters
    if agents.metric is not None and "metric" not in accepted:
        raise UsageError(f"{name} needs coordinates. Drop --distances, or choose k-medians.")
    values = given | {"predictions": agents.predictions}
    keywords = agents.keywords | ({"seed": seed} if "seed" in accepted else {})
    result = function(agents.reports, *(values[key] for key in entry.arguments), **keywords)
    if isinstance(result, mechanisms.Lottery):
        facilities, local = result.sample(random.Random(seed)), False
        cost = mechanisms.cost(agents.reports, facilities, **agents.keywords)
        expected = result.expected_cost(agents.reports, weights=agents.weights)
    else:
        facilities, cost, expected = result.facilities, result.cost, None
        local = not result.exact and agents.dimension > 1 and len(facilities) > 1
    incorrect = None
    if agents.predictions is not None:
        incorrect = int(
            mechanisms.incorrect_predictions(
                agents.reports, agents.predictions, given["epsilon"], **agents.keywords
            )
        )
    mac = incorrect is None or incorrect <= given["delta"] * agents.n
    return Outcome(
        name=name,
        facilities=[list(point) if hasattr(point, "__len__") else [point] for point in facilities],
        cost=cost,
        expected_cost=expected,
        local=local,
        optimum=optimum(name, agents, given, len(facilities), result),
        guarantee=entry.guarantee(agents, given, mac) if entry.guarantee else None,
        incorrect=incorrect,
        mac=mac,
    )
