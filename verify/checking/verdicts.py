"""The one place where a verdict is decided."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from verify.checking.proving import Attempt
from verify.checking.results import Evidence, Verdict
from verify.core.kernel import Theorem
from verify.engines.sampling.search import Searched
from verify.engines.smt.small import Scope
from verify.errors import SoundnessError
from verify.exact.witness import Document
from verify.language.domain import scope_of
from verify.language.statement import Statement


def _holds(scope: Scope, instance: Document) -> bool:
    counts = [agent["count"] for agent in instance["agents"]]
    return sum(counts) <= scope.agents or len(counts) <= scope.sites


def _covered(scopes: Sequence[Scope], searched: Searched) -> str:
    """The scopes that say something: each has two agents or sites, and holds an instance of the hypotheses."""
    sizes: dict[str, list[str]] = {}
    for scope in scopes:
        instances = filter(None, (scope.instance, *searched.least.get(scope.sizes, ())))
        if max(scope.agents, scope.sites) >= 2 and any(_holds(scope, i) for i in instances):
            sizes.setdefault(str(replace(scope, sizes="")), []).append(scope.sizes)
    return "; ".join(reach + _at(where) for reach, where in sizes.items())


def _at(sizes: Sequence[str]) -> str:
    return f" ({' or '.join(sizes)})" if any(sizes) else ""


def verdict(
    statement: Statement,
    attempt: Attempt | None,
    counterexamples: Sequence[Evidence],
    satisfiable: bool,
    vacuous: bool,
    searched: Searched,
    scopes: Sequence[Scope],
    exact_instances: int = 0,
) -> tuple[Verdict, str, str]:
    """The verdict, what it covers, and why it is not stronger. `exact_instances` are those of every search."""
    space = scope_of(statement)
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
        return "unknown", space, (attempt and attempt.unsolved) or "no such instance was found"
    if counterexamples and statement.explicit_orders:
        return "unknown", space, "the constant given for O(·) is too small; a larger one may do"
    if counterexamples:
        return "refuted", space, ""
    if attempt and attempt.unsolved:
        return "unknown", space, attempt.unsolved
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
    if attempt and statement.script and attempt.open_steps:
        reason = f"the proof is open at: {attempt.open_steps[0].step}"
    if covered := _covered(scopes, searched):
        return "bounded", f"{space}; {covered}", reason
    by_z3 = [] if searched.least else [scope.sizes for scope in scopes if scope.instance]
    tested = searched.met or sum(map(bool, searched.examples.values())) or len(by_z3) or exact_instances
    if not tested:  # only intervals show that the hypotheses can be met
        return "unknown", space, f"{reason}, and no instance could be evaluated exactly"
    return (
        "tested",
        f"{space}; {tested} instance{'s' * (tested != 1)}{_at([*searched.least, *by_z3])}",
        reason,
    )


def lower_bound_verdict(proof: Theorem | None, disproof: Theorem | None) -> Verdict:
    """Such a claim is never vacuous: facilities at the leftmost report meet all that it can assume."""
    return "proved" if proof else "refuted" if disproof else "unknown"
