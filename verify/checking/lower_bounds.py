"""Checking a claim about all mechanisms. No instance can refute one, so only the kernel's proofs count."""

from __future__ import annotations

from dataclasses import replace

from verify.checking.describe import described
from verify.checking.engines import Engines
from verify.checking.failures import Failure
from verify.checking.proving import Prover
from verify.checking.results import Result
from verify.checking.verdicts import lower_bound_verdict
from verify.core.kernel import Theorem
from verify.engines.chains.proof import FoundChain, find_chain
from verify.engines.chains.refutation import Refutation, refute
from verify.exact.certificates import rederived
from verify.language.claims import Claim


async def _refutation(claim: Claim, engines: Engines, prover: Prover) -> tuple[Theorem | None, str]:
    """The theorem that the given mechanism refutes the claim, and what was found of that mechanism."""
    spec = claim.statement.lower_bound
    if not spec or not spec.given:
        return None, ""
    found, name = await engines.search(refute, Refutation, claim), spec.given.name
    if isinstance(found, Failure):
        return None, f"the check of {name} {found.reason}"
    if not found.derivation:
        return None, f"{name} was not proved to be {found.unproved}"
    if theorem := await prover.certified(spec.denial(claim.statement.formula), rederived(found.derivation)):
        return theorem, f"{name} is proved to have every property, and a ratio of at most {found.ratio}"
    return None, f"the proof about {name} was not confirmed"


async def decide_lower_bound(claim: Claim, engines: Engines, prover: Prover) -> tuple[Result, Theorem | None]:
    """The result, and its proof or disproof. A chain is searched for only if no given mechanism refutes the claim."""
    disproof, of_given = await _refutation(claim, engines, prover)
    result = replace(described(claim), cross_checks={"given mechanism": of_given} if of_given else {})
    if disproof:
        erratum = f"{claim.statement.erratum} The bound is too high: {of_given}.".strip()
        repair = claim.statement.repair or f"{claim.id}/repaired"
        verdict = lower_bound_verdict(None, disproof)
        return replace(result, verdict=verdict, erratum=erratum, repair=repair), disproof
    search = engines.search(find_chain, FoundChain, claim)
    attempt, found = await prover.attempt(claim), await search
    result = replace(result, verdict=lower_bound_verdict(attempt.theorem, None))
    if attempt.theorem is None:
        searched = str(found) if isinstance(found, Failure) else found.open_case
        reasons = searched or "a step of the chain's proof was not confirmed", of_given
        return replace(result, reason="; ".join(filter(None, reasons))), None
    chain = None if isinstance(found, Failure) else found.chain
    shown = replace(
        result, outline=attempt.outline, automatic=True, obligations=attempt.obligations, chain=chain
    )
    return shown, attempt.theorem
