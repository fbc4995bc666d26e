"""A longer look for counterexamples, as many small jobs: one for each seed, and one for each size."""

from __future__ import annotations

from dataclasses import replace

from verify.checking.engines import Engines
from verify.checking.findings import Findings
from verify.engines.refuter import BRIEF, refute
from verify.engines.sampling.search import MORE_SEEDS, Searched
from verify.engines.smt.small import QUICK, Scope, settle_size, tight_parameters
from verify.exact.instance import Instance
from verify.exact.replay import witness
from verify.language.claims import Claim
from verify.language.statement import Statement

SEEDS, LIMITS = 20, {"agents": 8, "sites": 4}
PLAN = tuple((method, 10 * steps) for method, steps in QUICK)


def one_size(statement: Statement, measure: str, size: int) -> Scope:
    """What Z3 finds with just so many agents or sites: an empty scope if it cannot tell."""
    found = settle_size(statement, size, measure == "sites", PLAN, tight_parameters(statement, QUICK))
    if isinstance(found, Instance):
        return Scope(failure=witness(statement, found))
    return _grown(Scope(), measure, size) if found else Scope()


def _grown(scope: Scope, measure: str, size: int) -> Scope:
    return replace(scope, sites=size) if measure == "sites" else replace(scope, agents=size)


async def widened(engines: Engines, claim: Claim, scope: Scope) -> Scope:
    """The scope grows by one size a round, until Z3 cannot tell or finds a counterexample."""
    growing = list(LIMITS) if claim.statement.mentions_agents else []
    while growing and not scope.failure:
        sizes = {m: size for m in growing if (size := getattr(scope, m) + 1) <= LIMITS[m]}
        jobs = {m: engines.solve(one_size, Scope, claim, m, size) for m, size in sizes.items()}
        growing = []
        for measure, job in jobs.items():
            if isinstance(end := await job, Scope) and end.failure:
                return end
            if isinstance(end, Scope) and getattr(end, measure) == sizes[measure]:
                scope = _grown(scope, measure, sizes[measure])
                growing.append(measure)
    return scope


async def sweep(engines: Engines, found: Findings) -> None:
    """Widen the scope, and keep the most telling search. Counts are not added, as seeds may draw the same instance."""
    # A search may use MORE_SEEDS seeds in a row.
    jobs = [engines.search(refute, Searched, found.claim, MORE_SEEDS * (i + 1), BRIEF) for i in range(SEEDS)]
    if isinstance(found.small, Scope):
        found.small = await widened(engines, found.claim, found.small)
    ends = [end for job in jobs if isinstance(end := await job, Searched)]
    if every := [end for end in (found.searched, *ends) if isinstance(end, Searched)]:
        found.add_search(max(every, key=lambda s: (bool(s.failures), bool(s.met and s.trouble), s.met)))
    found.deep = (
        f"{len(ends)} of {SEEDS} more seeds finished; {sum(s.met for s in ends)} of their "
        f"{sum(s.tried for s in ends)} instances, repeats included, met the hypotheses"
    )
