"""Run every engine on some claims, and weigh what they find."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from verify.checking import evidence
from verify.checking.cache import Cache, code_digest, digest, versions
from verify.checking.describe import cross_checks, described, outline
from verify.checking.proving import Attempt, Prover
from verify.checking.results import Evidence, Result
from verify.checking.verdicts import verdict
from verify.checking.workers import Failure, Job, Workers
from verify.claims import Claim
from verify.engines import algebra
from verify.engines.search import Searched, search
from verify.engines.small import Scope, small
from verify.errors import SoundnessError
from verify.statement import Statement

SEARCH_SECONDS = 300.0


@dataclass(frozen=True)
class Settings:
    fresh: bool = False  # use no cache and no stored witness
    jobs: int | None = None
    timeout: float = 60.0  # seconds for one solver job
    witnesses: Path | None = None  # a report folder whose witnesses may be reused


def _run(engine: Callable[[Statement], Any], claim: Claim) -> Any:
    return engine(claim.statement)


class Checker:
    def __init__(self, workers: Workers, settings: Settings) -> None:
        self._workers, self._settings = workers, settings
        self._prover = Prover(workers, settings.timeout)
        self._code, self._versions = code_digest(), versions()

    def _submit(
        self, engine: Callable[[Statement], Any], kind: Any, claim: Claim, seconds: float
    ) -> Job[Any]:
        key = digest(engine.__name__, self._code, claim.id, claim.statement.formula.key.hex())
        known_code = claim.function.__module__ != "__main__" and "<locals>" not in claim.function.__qualname__
        return self._workers.submit(key if known_code else None, kind, seconds, _run, engine, claim)

    def results(self, claims: Sequence[Claim]) -> Iterator[Result]:
        started = []
        for claim in claims:
            jobs = [
                self._submit(search, Searched, claim, max(SEARCH_SECONDS, self._settings.timeout)),
                self._submit(small, Scope, claim, self._settings.timeout),
            ]
            if algebra.equations(claim.statement):
                jobs.append(self._submit(algebra.identities, list[str], claim, self._settings.timeout))
            if claim.statement.script:
                self._prover.start(claim)
            started.append(jobs)
        for claim, jobs in zip(claims, started, strict=True):
            yield self._result(claim, *(job.result() for job in jobs))

    def _counterexamples(self, statement: Statement, searched: Searched, scope: Scope) -> list[Evidence]:
        offers = [
            (document, label, "the paper" if label in searched.examples else "search")
            for label, document in searched.failures.items()
        ]
        if scope.failure and not offers:
            offers.append((scope.failure, "smallest", "Z3"))
        found = [evidence.evidence(statement, *offer) for offer in offers]
        if None in found:
            raise SoundnessError(f"An engine's counterexample to {statement.id} does not replay.")
        if not found and self._settings.witnesses and not self._settings.fresh:
            found += evidence.stored(statement, self._settings.witnesses)
        return [replace(e, path=evidence.witness_path(statement.id, i)) for i, e in enumerate(found) if e]

    def _result(
        self,
        claim: Claim,
        search_end: Searched | Failure,
        small_end: Scope | Failure,
        same: list[str] | Failure | None = None,
    ) -> Result:
        statement = claim.statement
        searched = (
            Searched(trouble=f"the search {search_end.reason}")
            if isinstance(search_end, Failure)
            else search_end
        )
        scope = Scope() if isinstance(small_end, Failure) else small_end
        against = self._counterexamples(statement, searched, scope)
        offers = [(searched.instance, "least trivial", "search")]
        offers += [
            (w, name, "the paper") for name, w in searched.examples.items() if w and w["shows"] == "instance"
        ]
        instances = [e for w, *origin in offers if w and (e := evidence.evidence(statement, w, *origin))]
        attempt: Attempt | None = self._prover.attempt(claim) if statement.script or not against else None
        vacuous = not against and not instances and self._prover.is_vacuous(claim)
        outcome, covered, reason = verdict(
            statement, attempt, against, bool(instances), vacuous, searched, scope
        )
        shown = attempt if attempt and (statement.script or attempt.theorem) else None
        return replace(
            described(claim),
            verdict=outcome,
            scope=covered,
            reason=reason,
            witnesses=[e.path for e in against],
            erratum=statement.erratum if outcome == "refuted" else "",
            repair=(statement.repair or f"{claim.id}/repaired") if outcome == "refuted" else "",
            outline=outline(shown.proof) if shown else [],
            obligations=len(shown.jobs) if shown else 0,
            open_steps=shown.open_steps if shown else [],
            uses=list(shown.proof.cited) if shown else [],
            counterexamples=against,
            instances=instances,
            cross_checks=cross_checks(search_end, small_end, same),
            solvers=self._versions,
        )


def check_claims(claims: Sequence[Claim], settings: Settings) -> Iterator[Result]:
    """The results, in the order of the claims."""
    with Workers(settings.jobs, Cache(None) if settings.fresh else Cache.default()) as workers:
        yield from Checker(workers, settings).results(claims)
