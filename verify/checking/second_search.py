"""A harder look for counterexamples to a claim that is neither refuted nor proved."""

from __future__ import annotations

from dataclasses import replace

from verify.checking.bounds import has_bound, worst_cases
from verify.checking.engines import Engines
from verify.checking.failures import Failure
from verify.engines.refuter import BRIEF, FULL, refute, refute_from
from verify.engines.sampling.search import Searched
from verify.engines.sizes import for_survey
from verify.engines.smt.small import Scope
from verify.engines.smt.survey import inhabited, survey
from verify.language.claims import Claim


async def searched_again(engines: Engines, claim: Claim, first: Searched | Failure) -> Searched | Failure:
    """A search that says more than the first, if there is one: by the optimiser, or by a worst case of the bound.

    Worst cases are optimised at length, so a bound needs only the brief search, which it may have had.
    """
    bound, best = has_bound(claim), first
    seed, work = (0, BRIEF) if bound else (1, FULL)
    second = await engines.search(refute, Searched, claim, seed, work * engines.effort)
    if isinstance(second, Searched) and second.failures:
        return second
    if (
        isinstance(second, Searched)
        and second.instance
        and (isinstance(first, Failure) or not first.instance or first.tried == 1)
    ):
        best = second
    for job in worst_cases(engines, claim) if bound else ():
        if (worst := await job) and not isinstance(worst, Failure):
            last = await engines.search(refute_from, Searched, claim, worst)
            if isinstance(last, Searched) and last.failures:
                best = replace(best, failures=last.failures) if isinstance(best, Searched) else last
    return best


async def surveyed(engines: Engines, claim: Claim, *, scopes: bool) -> list[Scope]:
    """At each choice of k and d, Z3 looks for an instance of the hypotheses; with `scopes`, for a scope too."""
    jobs = [
        engines.solve(survey if scopes else inhabited, Scope, claim, sizes)
        for sizes in for_survey(claim.statement)
    ]
    return [end for job in jobs if isinstance(end := await job, Scope)]
