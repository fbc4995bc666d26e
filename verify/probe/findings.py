"""Lies and ratios: judging one instance, for the search and for replay alike."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from verify.probe.outcomes import Cost, Outcome, Profile, listed, optimum, shown
from verify.probe.subject import Subject


def replaced(profile: Profile, agent: int, x: Fraction) -> Profile:
    """The profile with one agent moved to x."""
    return (*profile[:agent], x, *profile[agent + 1 :])


@dataclass(frozen=True)
class Lie:
    """One agent's misreport, and the outcomes without and with it."""

    profile: Profile
    agent: int
    report: Fraction
    truthful: Outcome
    lying: Outcome

    @property
    def costs(self) -> tuple[Fraction, Fraction]:
        """The liar's true cost, without and with the lie."""
        x = self.profile[self.agent]
        return self.truthful.distance(x), self.lying.distance(x)

    def pays(self) -> bool:
        """Whether the liar gains more than rounding could explain."""
        if self.truthful.lottery == self.lying.lottery:
            return False
        before, after = self.costs
        points = (*self.profile, self.report)
        return before > after and before - after > self.truthful.margin(points) + self.lying.margin(points)

    def document(self) -> dict[str, Any]:
        """The witness, ready for JSON."""
        return {
            "probe": "misreport",
            "profile": list(map(str, self.profile)),
            "agent": self.agent,
            "report": str(self.report),
            "truthful_cost": str(self.costs[0]),
            "lying_cost": str(self.costs[1]),
        }

    def __str__(self) -> str:
        before, after = map(shown, self.costs)
        return (
            f"on {listed(self.profile)}, agent {self.agent} at {shown(self.profile[self.agent])} reports "
            f"{shown(self.report)}, and its cost falls from {before} to {after} "
            f"(facilities {self.truthful} become {self.lying})"
        )


def profitable(subject: Subject, profile: Profile, agent: int, report: Fraction) -> Lie | None:
    """The lie, if calls of the function confirm that it pays."""
    told = replaced(profile, agent, report)
    if not Lie(profile, agent, report, subject(profile), subject(told)).pays():
        return None
    lie = Lie(profile, agent, report, subject.watched(profile), subject.watched(told))

    def survives(step: int) -> bool:
        scale = 1 + Fraction(step**3, 2**40 - 87)
        before, after = (tuple(x * scale for x in points) for points in (profile, told))
        return Lie(before, agent, after[agent], subject(before), subject(after)).pays()

    # Rounding can also break a tie, and so move a facility far. Such luck does not survive small rescalings.
    stable = not (lie.truthful.rounded or lie.lying.rounded) or any(
        all(survives(sign * step) for step in range(1, 25)) for sign in (1, -1)
    )
    return lie if stable and lie.pays() else None


@dataclass(frozen=True)
class Ratio:
    """An outcome's cost beside the optimum for as many facilities."""

    profile: Profile
    kind: Cost
    outcome: Outcome
    k: int
    cost: Fraction
    optimum: Fraction

    @classmethod
    def of(cls, profile: Profile, kind: Cost, outcome: Outcome) -> Ratio:
        """The ratio of an outcome on a profile."""
        k = max(len(sites) for sites, _ in outcome.lottery)
        cost, best = outcome.cost(profile, kind), optimum(profile, k, kind)
        return cls(profile, kind, outcome, k, cost if cost > best + outcome.margin(profile) else best, best)

    @property
    def value(self) -> Fraction | float:
        """Infinite if only the optimum costs nothing."""
        if self.optimum:
            return self.cost / self.optimum
        return math.inf if self.cost else Fraction(1)

    @cached_property
    def least(self) -> Fraction | float:
        """The value, less what the last digits of floats that are no plain fractions could have added."""
        if not self.optimum:
            return self.value
        return max((self.cost - self.outcome.margin(self.profile)) / self.optimum, Fraction(1))

    def exceeds(self, bound: Fraction) -> bool:
        """Whether it is above the bound."""
        return self.least > bound

    def document(self) -> dict[str, Any]:
        """The witness, ready for JSON."""
        return {
            "probe": "ratio",
            "profile": list(map(str, self.profile)),
            "objective": self.kind,
            "facilities": self.k,
            "cost": str(self.cost),
            "optimum": str(self.optimum),
            "ratio": str(self.value),
        }

    def __str__(self) -> str:
        value = shown(self.value) if isinstance(self.value, Fraction) else "infinite"
        return (
            f"on {listed(self.profile)}, the {self.kind} cost ratio is {value}: facilities {self.outcome} "
            f"cost {shown(self.cost)}, and the optimum with {self.k} is {shown(self.optimum)}"
        )
