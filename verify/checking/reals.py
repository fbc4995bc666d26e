"""The way to the verdict of a claim about a few reals. Searches and proofs take turns, the cheapest first."""

from __future__ import annotations

from verify.checking.engines import Engines
from verify.checking.findings import Findings
from verify.checking.proving import Prover, Stage
from verify.engines import refuter
from verify.engines.refuter import Screened, screen
from verify.engines.sampling.search import Searched
from verify.engines.smt.small import USUAL, Scope, glance
from verify.language.builder import each_of
from verify.language.claims import Claim

# The work of the numeric search that comes before each stage of the proof.
WORK = {Stage.DIRECT: 0, Stage.BRIEF: 1, Stage.FULL: 100_000}


def is_plain(claim: Claim) -> bool:
    """Whether it is about a few reals, and its author has asked nothing of the instances that are shown."""
    statement = claim.statement
    asked = statement.examples or statement.nontrivial or statement.hints.prefer or statement.expected_false
    asked = asked or any(source.options is not each_of for source in statement.sources)
    return statement.is_about_reals and not (
        asked or claim.bundled or statement.existential or statement.with_role("order")
    )


async def search_and_prove(found: Findings, engines: Engines, prover: Prover) -> None:
    """Until there is a counterexample, or a proof and an instance of the hypotheses."""
    claim = found.claim
    for stage, work in WORK.items():
        screened = await engines.search(screen, Screened, claim, int(stage), work * engines.effort)
        found.add_screening(screened)
        if found.standing and stage == Stage.FULL:
            found.add_search(await engines.search(refuter.refute, Searched, claim, 0, refuter.BRIEF))
        if found.standing and found.attempt.has_countermodel:
            found.small = await engines.solve(glance, Scope, claim, *USUAL)
        if not found.standing:
            return
        found.attempt = await prover.attempt(claim, stage=stage)
        if found.attempt.theorem and found.is_met:
            return
