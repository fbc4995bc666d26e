"""Put a claim, its proof and the engines' reach into words and formulas."""

from __future__ import annotations

from verify.checking.results import Line, Result, Stated
from verify.checking.workers import Failure
from verify.claims import Claim
from verify.engines.search import Searched
from verify.engines.small import Scope
from verify.tactics import Proof
from verify.typeset import Typesetter


def described(claim: Claim) -> Result:
    """What can be said of a claim before any engine has run."""
    statement, typesetter = claim.statement, Typesetter()
    hypotheses = [typesetter.formula(name, h) for name, h in statement.hypotheses.items()]
    conclusions = [typesetter.formula(name, c) for name, c in statement.claimed.items()]
    return Result(
        claim.id,
        "unknown",
        statement.space.name,
        title=claim.title,
        remark=claim.remark,
        readings=list(statement.readings),
        statement=Stated(hypotheses, conclusions, typesetter.definitions(), statement.existential),
        role=claim.role,
        relies_on=list(statement.relies_on),
        omitted=list(statement.omitted),
    )


def outline(proof: Proof) -> list[Line]:
    lines, typesetter = [], Typesetter()
    for step in proof.outline:
        formula = step.formula and typesetter.formula("", step.formula)
        lines.append(
            Line(step.action, formula.text if formula else "", formula.latex if formula else "", step.depth)
        )
    return lines


def small_scope(scope: Scope) -> str:
    parts = [f"n ≤ {scope.agents}"] if scope.agents else []
    parts += [f"any n on up to {scope.sites} site{'s' * (scope.sites > 1)}"] if scope.sites else []
    return ", or ".join(parts) + (f" ({scope.sizes})" if parts and scope.sizes else "")


def cross_checks(
    searched: Searched | Failure, scope: Scope | Failure, identities: list[str] | Failure | None
) -> dict[str, str]:
    found = {}
    if isinstance(scope, Failure):
        found["Z3"] = scope.reason
    elif scope.failure:
        found["Z3"] = "found a small counterexample"
    else:
        found["Z3"] = (
            f"no counterexample with {small_scope(scope)}" if small_scope(scope) else "settled no size"
        )
    if isinstance(searched, Failure):
        found["search"] = searched.reason
    else:
        found["search"] = f"{searched.met} of {searched.tried} distinct instances met the hypotheses"
        if searched.met:
            found["search"] += (
                f", with n from {searched.min_agents} to {searched.max_agents} on up to {searched.max_sites} sites"
            )
        for name in (name for name, witness in searched.examples.items() if witness is None):
            found[f"example “{name}”"] = "does not meet the hypotheses"
    if isinstance(identities, Failure):
        found["SymPy"] = identities.reason
    elif identities is not None:
        found["SymPy"] = (
            f"an identity: {', '.join(identities)}" if identities else "no identity without the hypotheses"
        )
    return found
