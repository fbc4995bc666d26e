"""Whether the counterexample that the errata print needs several agents at one place."""

from __future__ import annotations

from dataclasses import replace

from verify.checking import evidence
from verify.checking.describe import DISTINCT
from verify.checking.engines import Engines
from verify.checking.failures import Failure
from verify.checking.results import Result
from verify.engines.falsify import Falsified, untied
from verify.engines.sampling.distinct import truth
from verify.language.claims import Claim


def _is_worth_a_search(claim: Claim, result: Result) -> bool:
    """Only the shown claim of a cause is, and only while the question is open."""
    if result.verdict != "refuted" or not result.counterexamples:
        return False
    shows = claim.statement.shows
    answered = any(c.without_ties for c in shows) or any(e.is_distinct for e in result.counterexamples)
    return bool(shows and not answered and truth(claim.statement))


async def without_ties(engines: Engines, claim: Claim, result: Result) -> Result:
    """The result, with a counterexample without ties if one is found and replays."""
    if not _is_worth_a_search(claim, result):
        return result
    known = [found.witness for found in result.counterexamples]
    end = await engines.search(untied, Falsified, claim, known)
    offered = [] if isinstance(end, Failure) else end.witnesses
    found = evidence.confirmed(claim.statement, [(w, "distinct", "search") for w in offered])
    new = [
        replace(e, path=evidence.witness_path(claim.id, len(known))) for e in found if e.witness not in known
    ]
    reach = end.reason if isinstance(end, Failure) else f"found {'a' if found else 'no'} counterexample"
    return replace(
        result,
        counterexamples=[*result.counterexamples, *new],
        witnesses=[*result.witnesses, *(e.path for e in new)],
        cross_checks=result.cross_checks | {DISTINCT: reach},
    )
