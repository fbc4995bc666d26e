"""The way to the verdict of a claim about a few reals. Searches and proofs take turns, the cheapest first."""

from __future__ import annotations

from verify.checking.engines import Engines
from verify.checking.findings import Findings
from verify.checking.proving import Prover, Stage
from verify.core.terms import subterms
from verify.engines import refuter
from verify.engines.refuter import Screened, screen
from verify.engines.sampling.search import Searched
from verify.engines.smt.small import USUAL, Scope, glance
from verify.language.builder import each_of
from verify.language.claims import Claim
from verify.language.operators import OPERATORS
from verify.language.statement import Statement

SHORT, LONG = 1, 100_000  # work for the numeric search: one turn, and many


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

    def is_open() -> bool:
        return found.standing and not (found.attempt.theorem and found.is_met)

    async def climb(seed: int, work: int) -> None:
        if is_open():
            options = seed, work * engines.effort, not found.is_met
            found.add_screening(await engines.search(screen, Screened, claim, *options))

    async def prove(stage: Stage) -> None:
        if is_open():
            found.attempt = await prover.attempt(claim, stage=stage)

    first = engines.search(screen, Screened, claim, 0, 0)
    if not first.future.done():
        prover.start(claim, stage=Stage.DIRECT)  # built meanwhile; the attempt counts only if it is awaited
    found.add_screening(await first)
    await prove(Stage.DIRECT)
    await climb(1, SHORT)
    if not (found.attempt.has_countermodel and _is_algebraic(claim.statement)):
        await prove(Stage.SEARCH)
    await climb(2, LONG)
    if is_open() and found.attempt.has_countermodel:
        found.small = await engines.solve(glance, Scope, claim, *USUAL)
    if is_open() and not (found.is_met and found.points):
        found.add_search(await engines.search(refuter.refute, Searched, claim, 0, refuter.BRIEF))
    await prove(Stage.FULL)


def _is_algebraic(statement: Statement) -> bool:
    """Whether Z3 knows all about its operators."""
    return all(OPERATORS[n.op].determined for n in subterms(statement.formula) if n.op in OPERATORS)
