"""A harder look for counterexamples to the claims that are neither refuted nor proved."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from verify.checking.bounds import has_bound, worst_cases
from verify.checking.engines import Engines
from verify.checking.scrutiny import surveys
from verify.checking.workers import Failure, Job
from verify.engines.refuter import BRIEF, FULL, refute, refute_from
from verify.engines.sampling.search import Searched
from verify.language.claims import Claim


def _search(engines: Engines, claim: Claim) -> Job[Searched]:
    """A bound's worst cases are optimised at length, so it needs only the brief search, which it may have had."""
    return engines.search(refute, Searched, claim, *((0, BRIEF) if has_bound(claim) else (1, FULL)))


def in_any_case(engines: Engines, claims: Iterable[Claim]) -> Iterator[object]:
    """Start, one at a time, the jobs that these claims will need whether or not they are proved."""
    for claim in filter(has_bound, claims):
        yield from worst_cases(engines, claim)


def if_unproved(engines: Engines, claim: Claim) -> Iterator[object]:
    """Start, one at a time, the jobs that the claim will need if no proof is found."""
    yield _search(engines, claim)
    yield from surveys(engines, claim)


def searched_again(engines: Engines, ends: Mapping[Claim, Searched | Failure]) -> dict[Claim, Searched]:
    """The searches that say more than these: by the optimiser, or else by a worst case of the claim's bound."""
    found = {}
    jobs = {claim: _search(engines, claim) for claim in ends}
    for claim, job in jobs.items():
        first, second = ends[claim], job.result()
        lacks_instance = isinstance(first, Failure) or not first.instance
        if isinstance(second, Searched) and (second.failures or (second.instance and lacks_instance)):
            found[claim] = second
    bounds = [claim for claim in ends if has_bound(claim) and not (claim in found and found[claim].failures)]
    measuring = [(claim, job) for claim in bounds for job in worst_cases(engines, claim)]
    for claim, worst in measuring:
        if (document := worst.result()) and not isinstance(document, Failure):
            first, last = (
                found.get(claim, ends[claim]),
                engines.search(refute_from, Searched, claim, document).result(),
            )
            if isinstance(last, Searched) and last.failures:
                found[claim] = replace(first, failures=last.failures) if isinstance(first, Searched) else last
    return found
