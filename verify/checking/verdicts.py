"""The one place where a verdict is decided."""

from __future__ import annotations

from collections.abc import Sequence

from verify.checking.proving import Attempt
from verify.checking.results import Evidence, Verdict
from verify.engines.search import Searched
from verify.engines.small import Scope
from verify.errors import SoundnessError
from verify.statement import Statement


def verdict(
    statement: Statement,
    attempt: Attempt | None,
    counterexamples: Sequence[Evidence],
    satisfiable: bool,
    vacuous: bool,
    searched: Searched,
    scope: Scope,
) -> tuple[Verdict, str, str]:
    """The verdict, what it covers, and why it is not stronger."""
    space = statement.space.name
    has_theorem = attempt is not None and attempt.theorem is not None
    if has_theorem and counterexamples:
        raise SoundnessError(
            f"{statement.id} is both proved and refuted: the kernel, the solver or a mechanism is wrong. "
            f"The counterexample is {counterexamples[0].witness}."
        )
    if statement.existential and counterexamples:
        return "proved", f"{space}; by an exact instance", ""
    if statement.existential and has_theorem:
        return "refuted", f"{space}; the kernel shows that there is no such instance", ""
    if statement.existential:
        return "unknown", space, "no such instance was found"
    if counterexamples and statement.explicit_orders:
        return "unknown", space, "the constant given for O(·) is too small; a larger one may do"
    if counterexamples:
        return "refuted", space, ""
    if vacuous:
        return "vacuous", space, "the hypotheses contradict each other"
    if not satisfiable:
        found = "the proof checks, but " if has_theorem else ""
        remedy = searched.trouble or "give search hints or an example"
        return "unknown", space, f"{found}no instance that meets the hypotheses was found: {remedy}"
    if has_theorem:
        return "proved", space, ""
    if searched.trouble:
        return "unknown", space, searched.trouble
    reason = "no proof was written or found"
    if attempt and statement.script:
        reason = f"the proof is open at: {attempt.open_steps[0].step}"
    # A scope too small to hold any instance of the hypotheses says nothing.
    if searched.met and (
        scope.agents >= max(searched.min_agents, 2) or scope.sites >= max(searched.min_sites, 2)
    ):
        return "bounded", f"{space}; {scope}", reason
    return "tested", f"{space}; {searched.met or len(searched.examples)} instances", reason
