"""Run every engine on some claims, and weigh what they find."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

from verify.checking import evidence, ties
from verify.checking.baseline import Entry
from verify.checking.bounds import Measurement, unmeasurable
from verify.checking.bounds import has_bound as has_bound  # its released path
from verify.checking.cache import NUMERIC, Cache, digest, installation_digest, versions
from verify.checking.describe import cross_checks, described
from verify.checking.engines import SEARCH_SECONDS, Engines
from verify.checking.long_search import Sweep
from verify.checking.lower_bounds import LowerBoundCheck
from verify.checking.open_constants import measured_result
from verify.checking.pairing import Pairing
from verify.checking.proving import Attempt, Prover
from verify.checking.results import Evidence, Result
from verify.checking.scrutiny import Scrutiny, witnesses
from verify.checking.second_search import if_unproved, in_any_case, searched_again
from verify.checking.verdicts import verdict
from verify.checking.workers import MEMORY, Failure, Job, Progress, Workers
from verify.engines import algebra, refuter
from verify.engines.sampling.search import Searched
from verify.engines.smt.mutants import idle_hypotheses
from verify.engines.smt.small import BRIEF, USUAL, Scope, glance
from verify.exact.certificates import certificate, derivation
from verify.exact.replay import replay
from verify.exact.variants import is_open, marked_constant
from verify.exact.witness import Document
from verify.language import display
from verify.language.claims import Claim
from verify.language.statement import Statement
from verify.runtime.limits import deep_terms

REPLAYS_A_JOB = 4
DISCARDED = {
    "replay": "a counterexample was discarded: a mechanism's optimum is not optimal, so it is broken"
}


@dataclass(frozen=True)
class Settings:
    fresh: bool = False  # use no cache and no stored counterexample
    jobs: int | None = None
    timeout: float = 60.0  # seconds for one solver job
    witnesses: Path | None = None  # a report folder whose counterexamples may be reused
    ratios: Mapping[str, Sequence[Document]] = field(default_factory=dict)  # worst cases that need no search

    idle: frozenset[str] = frozenset()  # the claims whose proofs are also tried less each hypothesis
    memory: int = MEMORY  # megabytes for one worker
    deep: bool = False
    scheduler: str | None = None  # the address of a dask cluster
    best: bool = False  # spare no effort to find the best constant of a bound that is loose or false
    as_installed: bool = False  # no code of the user's has run in this process, so none can have patched ours

    def reusing(self, baseline: Mapping[str, Entry]) -> Settings:
        return replace(self, ratios={id: entry.witnesses for id, entry in baseline.items()})

    def cache(self) -> Cache:
        """A fresh sweep reads nothing but keeps its answers, so that it can be resumed."""
        return Cache(None) if self.fresh and not self.deep else Cache.default(reads=not self.fresh)

    def workers(self, progress: Progress | None = None) -> Workers:
        return Workers(self.jobs, self.cache(), progress, self.memory, self.scheduler)


def _first_work(claim: Claim) -> int:
    """A claim that is likely to be proved meets the optimiser only if it is not."""
    return 0 if claim.bundled or claim.statement.script else refuter.BRIEF


class Checker:
    def __init__(self, workers: Workers, settings: Settings) -> None:
        self._settings, self._versions = settings, versions()
        self.engines = Engines(workers, settings.timeout)
        self.prover = Prover(self.engines)
        self.certificates: dict[str, str] = {}

    def results(self, claims: Sequence[Claim]) -> list[Result]:
        """In the order of the claims."""
        for claim in claims:
            _ = claim.statement  # before the first job forks the workers, or each builds it again
        bounds = {c: LowerBoundCheck(c, self.engines, self.prover) for c in claims if c.statement.lower_bound}
        stated = [claim for claim in claims if claim not in bounds and not is_open(claim.statement)]
        found = dict(zip(stated, self._about_instances(stated), strict=True))
        found |= {claim: bound.result(self.certificates) for claim, bound in bounds.items()}
        for claim in (claim for claim in claims if claim not in found):
            stored = self._settings.ratios.get(claim.id, ())
            found[claim] = measured_result(claim, stored, self.engines, self.prover)
        return [found[claim] for claim in claims]

    def _about_instances(self, claims: Sequence[Claim]) -> list[Result]:
        """Each round starts all its jobs before it waits for any, which keeps the workers busy."""
        searches, replays, scopes, identities = {}, {}, {}, {}
        further = {claim: Scrutiny(self.engines, claim) for claim in claims}
        for claim in claims:
            searches[claim] = self.engines.search(refuter.refute, Searched, claim, 0, _first_work(claim))
            if claim.statement.script:
                self.prover.start(claim)
                self._small(claim)  # with a proof written it will be needed, and asking twice is free
        for claim, job in searches.items():
            searched = job.result()
            if isinstance(searched, Failure) or not searched.failures:
                scopes[claim] = self._small(claim)
                self.prover.start(claim)
                if algebra.equations(claim.statement):
                    identities[claim] = self.engines.solve(algebra.identities, list[str], claim)
            else:
                further[claim].confirm(witnesses(searched, []))
            replays[claim] = evidence.of_search(claim.statement, searched)  # while the workers have jobs
        for claim in scopes:
            self.prover.start_search(claim)
        sweep = Sweep(self.engines, list(scopes)) if self._settings.deep else None
        wider = sweep.widened({claim: job.result() for claim, job in scopes.items()}) if sweep else {}
        ends = {claim: job.result() for claim, job in searches.items()}
        first = {claim: wider.get(claim) or job.result() for claim, job in scopes.items()}
        standing = [c for c, scope in first.items() if not (isinstance(scope, Scope) and scope.failure)]
        for claim in claims:  # while the workers search, so that this is not left for the end
            display.stated(claim.statement)
        needed = in_any_case(self.engines, (claim for claim in standing if not claim.bundled))
        for claim in standing:
            spare = None if claim.bundled else chain(needed, if_unproved(self.engines, claim))
            self.prover.end_search(claim, spare)
        unsettled = {claim: ends[claim] for claim in standing if not self.prover.attempt(claim).theorem}
        for claim, end in searched_again(self.engines, unsettled).items():
            ends[claim], replays[claim] = end, evidence.of_search(claim.statement, end)
        for claim, scope in first.items():
            if sweep:
                ends[claim] = sweep.searched(claim, ends[claim])
                replays[claim] = evidence.of_search(claim.statement, ends[claim])
            if isinstance(scope, Scope) and not scope.failure and not replays[claim].against:
                unproved = self.prover.attempt(claim).theorem is None
                if unproved or not (replays[claim].instances or claim.statement.existential):
                    further[claim].survey(scopes=unproved)
        for claim in claims:
            further[claim].confirm(witnesses(ends[claim], further[claim].scopes(first.get(claim))))
        results = {}
        for claim in claims:
            same = identities[claim].result() if claim in identities else None
            reach = {"deep search": sweep.reach(claim)} if sweep and claim in scopes else {}
            result = self._result(claim, ends[claim], replays[claim], first.get(claim), further[claim], same)
            results[claim.id] = replace(result, cross_checks=result.cross_checks | reach)
        untied = {c: look for c in claims if (look := ties.start(self.engines, c, results[c.id]))}
        proofs = {c: theorem for c in scopes if (theorem := self.prover.attempt(c).theorem)}
        idle = {
            c.id: self.engines.search(idle_hypotheses, list[str], c, derivation(t.proof))
            for c, t in proofs.items()
            if c.id in self._settings.idle
        }
        for claim, theorem in proofs.items():
            path = f"{evidence.CERTIFICATES}/{claim.id}.json"
            self.certificates[path] = certificate(claim.id, theorem)
            unused = idle[claim.id].result() if claim.id in idle else []
            results[claim.id] = replace(
                results[claim.id], certificate=path, idle=unused if isinstance(unused, list) else []
            )
        by_id = {claim.id: claim for claim in claims}
        measured = {c.id: m for c in claims if has_bound(c) and (m := self._measurement(c, results, by_id))}
        for id, measurement in measured.items():
            bound = (
                measurement.throughout(measurement.bound()) if self._settings.best else measurement.bound()
            )
            results[id] = replace(results[id], bound=bound)
            further[by_id[bound.subject]].confirm(point.witness for point in bound.points)
        for claim, pending in untied.items():
            results[claim.id] = ties.annotated(claim, results[claim.id], pending.result())
            further[claim].confirm(
                e.witness for e in results[claim.id].counterexamples if e.label == "distinct"
            )
        return [further[by_id[id]].annotated(result) for id, result in results.items()]

    def _small(self, claim: Claim) -> Job[Scope]:
        reach = USUAL if claim.role == "statement" else BRIEF
        return self.engines.solve(glance, Scope, claim, *reach, self.engines.patience(claim))

    def _measurement(
        self, claim: Claim, results: Mapping[str, Result], claims: Mapping[str, Claim]
    ) -> Measurement | None:
        """None for a false claim whose best constant nobody has asked for."""
        repair = claims.get(results[claim.id].repair)
        sharp = claims.get(f"{claim.id}/exact") or claims.get(f"{claim.id}/sharp")
        subject = repair if repair and not unmeasurable(repair.statement) else claim
        sharp = sharp if sharp and marked_constant(sharp.statement) else None
        stored = self._settings.ratios.get(claim.id, ())
        against = [
            found.witness for found in results[subject.id].counterexamples if "family" not in found.witness
        ]
        thorough = self._settings.best or claim.bundled or bool(stored)
        if against and not thorough:
            return None
        return Measurement(claim, subject, sharp, stored, self.engines, self.prover, against, thorough)

    def _counterexamples(
        self, statement: Statement, searched: Searched, found: list[Evidence], scope: Scope
    ) -> list[Evidence]:
        if scope.failure and not searched.failures:
            found = evidence.confirmed(statement, [(scope.failure, "smallest", "Z3")])
        if not found and self._settings.witnesses and not self._settings.fresh:
            found = list(evidence.stored(statement, self._settings.witnesses))
        return [replace(e, path=evidence.witness_path(statement.id, i)) for i, e in enumerate(found)]

    def _result(
        self,
        claim: Claim,
        search_end: Searched | Failure,
        replays: evidence.Replays,
        small_end: Scope | Failure | None,
        further: Scrutiny,
        same: list[str] | Failure | None = None,
    ) -> Result:
        statement = claim.statement
        searched = (
            Searched(trouble=f"the search {search_end.reason}")
            if isinstance(search_end, Failure)
            else search_end
        )
        scopes = further.scopes(small_end)
        scope = next((s for s in scopes if s.failure), Scope())
        against = self._counterexamples(statement, searched, replays.against, scope)
        further.confirm(e.witness for e in against if e.label == "stored")
        further.doubts()  # a wrong oracle is named before its witnesses are weighed
        discarded = not against and bool(searched.failures or scope.failure)
        by_z3 = [(s.instance, "small", "Z3") for s in scopes]
        instances = replays.instances or evidence.confirmed(statement, by_z3)[:1]
        if against:
            self.prover.abandon_search(claim)
        # A proof that is at hand is always weighed, so that one of a refuted claim is loud.
        begun = statement.script or not against or small_end is not None
        attempt: Attempt | None = self.prover.attempt(claim) if begun else None
        vacuous = not against and not instances and self.prover.is_vacuous(claim)
        outcome, covered, reason = verdict(
            statement, attempt, against, bool(instances), vacuous, searched, scopes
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
            outline=shown.outline if shown else [],
            automatic=bool(shown and not statement.script),
            obligations=len(shown.jobs) if shown else 0,
            open_steps=shown.open_steps if shown else [],
            open_case=attempt.open_case if attempt and not against else "",
            uses=list(shown.cited) if shown else [],
            counterexamples=against,
            instances=instances,
            cross_checks=cross_checks(search_end, scope if scope.failure else small_end, same)
            | (DISCARDED if discarded else {}),
            solvers=self._versions,
        )


@dataclass(frozen=True)
class Run:
    results: list[Result]
    certificates: dict[str, str]  # by their paths in the report folder


@deep_terms()
def _all_replay(refuted: Sequence[tuple[Claim, Document]]) -> bool:
    return all(replay(claim.statement, witness).ok for claim, witness in refuted)


def _replays(claims: Sequence[Claim], stored: Run, workers: Workers) -> bool:
    """Whether every stored counterexample still refutes its claim."""
    pairs = zip(claims, stored.results, strict=True)
    refuted = [(claim, e.witness) for claim, r in pairs for e in r.counterexamples]
    shares = (refuted[start : start + REPLAYS_A_JOB] for start in range(0, len(refuted), REPLAYS_A_JOB))
    jobs = [workers.submit(None, bool, SEARCH_SECONDS, _all_replay, share) for share in shares]
    return all(job.result() is True for job in jobs)


@deep_terms()
def run(claims: Sequence[Claim], settings: Settings, progress: Progress | None = None) -> Run:
    """Check the claims. Each engine's answer is kept under the statement that was built for it.

    Bundled claims read nothing outside the installation. While all of that is unchanged, their last run stands.
    The code of their mechanisms is run again, unless it is known to be `as_installed`.
    """
    cache, ids = settings.cache(), [claim.id for claim in claims]
    key = digest(
        "run",
        installation_digest(),
        ids,
        dict(settings.ratios),
        sorted(settings.idle),
        settings.deep,
        settings.best,
        settings.as_installed and versions(NUMERIC),
    )
    repeatable = all(claim.bundled for claim in claims)
    with settings.workers(progress) as workers:
        if repeatable and (stored := cache.get(key, Run)) and _replays(claims, stored, workers):
            if settings.as_installed:
                return stored
            paired = [claim for claim, result in zip(claims, stored.results, strict=True) if result.held]
            return replace(
                stored, results=Pairing(paired, workers, settings.timeout).annotated(stored.results)
            )
        pairing, checker = Pairing(claims, workers, settings.timeout), Checker(workers, settings)
        finished = Run(pairing.annotated(checker.results(claims)), checker.certificates)
    borrowed = any(e.label == "stored" for result in finished.results for e in result.counterexamples)
    if repeatable and not workers.failed and not borrowed:
        cache.put(key, finished)
    return finished


def check_claims(
    claims: Sequence[Claim], settings: Settings, progress: Progress | None = None
) -> Iterator[Result]:
    """The results, in the order of the claims."""
    return iter(run(claims, settings, progress).results)
