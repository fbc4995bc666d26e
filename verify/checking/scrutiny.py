"""The second round of jobs: wider scopes for the claims that are still open, and Z3's word on their witnesses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from verify.checking.describe import ORACLES
from verify.checking.engines import Engines
from verify.checking.results import Result
from verify.checking.workers import Failure, Job
from verify.engines.sampling.search import Searched
from verify.engines.sizes import for_survey
from verify.engines.smt.confirm import confirm, oracles
from verify.engines.smt.small import Scope
from verify.engines.smt.survey import inhabited, survey
from verify.exact.witness import Document
from verify.language.claims import Claim


def surveys(engines: Engines, claim: Claim) -> Iterator[Job[Scope]]:
    """Start, one at a time, a survey at each choice of k and d. They share one look's time."""
    choices = for_survey(claim.statement)
    for sizes in choices:
        yield engines.solve(survey, Scope, claim, sizes, None, engines.patience(claim) / min(len(choices), 4))


class Scrutiny:
    """Starts the further jobs of one claim, and gathers what they find."""

    def __init__(self, engines: Engines, claim: Claim) -> None:
        self._engines, self._claim = engines, claim
        self._surveys: list[Job[Scope]] = []
        self._confirmations: list[Job[list[str]]] = []
        # The catalogue's own use of its oracles is tested against brute force.
        self._oracles = [] if claim.bundled else oracles(claim.statement)

    def survey(self, *, scopes: bool) -> None:
        """Look for an instance of the hypotheses at several values of k and d; with `scopes`, for more."""
        engines, claim = self._engines, self._claim
        instances = (engines.solve(inhabited, Scope, claim, sizes) for sizes in for_survey(claim.statement))
        self._surveys = list(surveys(engines, claim) if scopes else instances)

    def scopes(self, first: Scope | Failure | None) -> list[Scope]:
        """One for each choice of k and d. The first scope may have been widened by a sweep."""
        found = [end for job in self._surveys if isinstance(end := job.result(), Scope)]
        if not isinstance(first, Scope):
            return found
        same = next((i for i, s in enumerate(found) if s.sizes == first.sizes and not s.failure), None)
        if first.failure or same is None:
            return [first, *found]
        old = found[same]
        found[same] = replace(old, agents=max(old.agents, first.agents), sites=max(old.sites, first.sites))
        return found

    def confirm(self, witnesses: Iterable[Document | None]) -> None:
        """Have Z3 check what the oracles say of these witnesses."""
        if self._oracles and (distinct := list({repr(w): w for w in witnesses if w}.values())):
            self._confirmations.append(self._engines.solve(confirm, list[str], self._claim, distinct))

    def doubts(self) -> list[str]:
        """What Z3 could not confirm. Raises the `UsageError` of an oracle that it contradicts."""
        found: list[str] = []
        for end in (job.result() for job in self._confirmations):
            found += [f"{o}: Z3 {end.reason}" for o in self._oracles] if isinstance(end, Failure) else end
        return list(dict.fromkeys(found))

    def annotated(self, result: Result) -> Result:
        """The result, with what it takes on trust from oracles."""
        doubts = self.doubts()
        if result.verdict == "tested":
            doubts += [f"{oracle}: only some tested instances are confirmed" for oracle in self._oracles]
        note = {ORACLES: f"the verdict rests on the oracle {'; and on '.join(doubts)}"} if doubts else {}
        return replace(result, cross_checks=result.cross_checks | note)


def witnesses(searched: Searched | Failure, scopes: Sequence[Scope]) -> list[Document | None]:
    """All that a verdict may rest on."""
    found = [document for scope in scopes for document in (scope.failure, scope.instance)]
    if isinstance(searched, Searched):
        found += [*searched.failures.values(), searched.instance, *searched.examples.values()]
        found += [w for least in searched.least.values() for w in least if not searched.failures]
    return found
