"""What the engines have found about one claim, and the result that it adds up to."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from verify.checking import evidence
from verify.checking.cache import versions
from verify.checking.describe import cross_checks, described
from verify.checking.failures import Failure, collecting, contained, note
from verify.checking.proving import Attempt
from verify.checking.results import Evidence, Nearest, Result
from verify.checking.verdicts import verdict
from verify.engines.refuter import Screened
from verify.engines.sampling.search import Searched
from verify.engines.smt.small import Scope
from verify.exact.witness import Document
from verify.language.claims import Claim

DISCARDED = {
    "replay": "a counterexample was discarded: a mechanism's optimum is not optimal, so it is broken"
}
IN_A_BOX = {
    "search": "no instance is shown, as none has exact numbers; a change of sign shows that there is one"
}
NO_ORACLE = {"search": "no instance is shown, as a quantifier over points or reals has no oracle"}


@dataclass
class Findings:
    """A witness counts only once it has been replayed, and is then among `against` or `instances`."""

    claim: Claim
    searched: Searched | Failure = field(default_factory=Searched)
    small: Scope | Failure | None = None  # Z3's first look
    surveys: list[Scope] = field(default_factory=list)  # its further looks
    identities: list[str] | Failure | None = None
    attempt: Attempt = field(default_factory=Attempt)
    against: list[Evidence] = field(default_factory=list)
    instances: list[Evidence] = field(default_factory=list)  # that meet the hypotheses
    vacuous: bool = False
    met_by_z3: bool = (
        False  # no instance can be evaluated for want of an oracle, but Z3 sees no reason to doubt one
    )
    nearest: Nearest | None = None
    advice: list[str] = field(default_factory=list)
    deep: str = ""  # how far a deep search got
    points: int = 0  # that a search in floating point has tried
    needed: set[str] = field(default_factory=set)  # hypotheses that it has found not to be idle
    met_in_a_box: bool = False  # intervals show that some instance meets the hypotheses

    def add_screening(self, screened: Screened | Failure) -> None:
        """Its instance takes the place of none that is known."""
        if isinstance(screened, Failure):
            return
        self.points += screened.points
        self.met_in_a_box |= screened.is_met
        self.needed.update(screened.needed)
        if screened.searched.failures or not self.instances:
            self.add_search(screened.searched)

    def add_search(self, searched: Searched | Failure) -> None:
        """It takes the place of the last search. One that cannot be replayed has failed."""
        if searched is not self.searched:
            with collecting() as failures, contained("the replay"):
                against, instances = evidence.of_search(self.claim.statement, searched)
                self.against, self.instances = against or self.against, instances or self.instances
            note(failures)
            self.searched = failures[0] if failures else searched

    def add_scopes(self) -> None:
        """Replay what Z3 has found, where the search has found nothing."""
        statement, scopes = self.claim.statement, self.scopes
        with contained("the replay"):
            if not self.against:
                self.against = evidence.confirmed(statement, [(self._refuting.failure, "smallest", "Z3")])
            if not self.instances:
                offers = [(scope.instance, "small", "Z3") for scope in scopes]
                self.instances = evidence.confirmed(statement, offers)[:1]

    @property
    def standing(self) -> bool:
        """Whether no counterexample has been found so far."""
        return not self.against and not self._refuting.failure

    @property
    def is_met(self) -> bool:
        """Whether the hypotheses are known to have a solution."""
        return bool(self.instances) or self.met_in_a_box

    @property
    def scopes(self) -> list[Scope]:
        """One for each choice of k and d. The first look may reach further than its survey."""
        first, found = self.small, list(self.surveys)
        if not isinstance(first, Scope):
            return found
        same = next((i for i, s in enumerate(found) if s.sizes == first.sizes and not s.failure), None)
        if first.failure or same is None:
            return [first, *found]
        old = found[same]
        found[same] = replace(old, agents=max(old.agents, first.agents), sites=max(old.sites, first.sites))
        return found

    @property
    def _refuting(self) -> Scope:
        return next((scope for scope in self.scopes if scope.failure), Scope())

    @property
    def witnesses(self) -> list[Document | None]:
        """All that the verdict may rest on."""
        found = [document for scope in self.scopes for document in (scope.failure, scope.instance)]
        if isinstance(searched := self.searched, Searched):
            found += [*searched.failures.values(), searched.instance, *searched.examples.values()]
            found += [w for least in searched.least.values() for w in least if not searched.failures]
        return found + [e.witness for e in self.against]

    def result(self) -> Result:
        claim, statement, attempt, end = self.claim, self.claim.statement, self.attempt, self.searched
        searched = Searched(trouble=str(end)) if isinstance(end, Failure) else end
        against = [replace(e, path=evidence.witness_path(claim.id, i)) for i, e in enumerate(self.against)]
        outcome, covered, reason = verdict(
            statement,
            attempt,
            against,
            self.is_met or self.met_by_z3,
            self.vacuous,
            searched,
            self.scopes,
            len(self.instances),
        )
        scope = self._refuting if self._refuting.failure else self.small
        checks = cross_checks(end, scope, self.identities, agents=statement.has_agents)
        if self.points and not against:
            checks["floating point"] = (
                f"no counterexample among {self.points} points that meet the hypotheses"
            )
        checks |= DISCARDED if not against and (searched.failures or self._refuting.failure) else {}
        checks |= IN_A_BOX if self.met_in_a_box and not self.instances else {}
        checks |= NO_ORACLE if self.met_by_z3 else {}
        checks |= {"deep search": self.deep} if self.deep else {}
        is_open = outcome in ("bounded", "tested", "unknown") and not against
        shown = attempt if statement.script or attempt.theorem else Attempt()
        return replace(
            described(claim),
            verdict=outcome,
            scope=covered,
            reason=reason,
            witnesses=[e.path for e in against],
            erratum=statement.erratum if outcome == "refuted" else "",
            repair=(statement.repair or f"{claim.id}/repaired") if outcome == "refuted" else "",
            outline=shown.outline,
            automatic=bool(attempt.theorem and not statement.script),
            obligations=shown.obligations,
            open_steps=shown.open_steps,
            open_case="" if against else attempt.open_case,
            nearest=self.nearest if is_open else None,
            advice=self.advice if is_open else [],
            uses=list(shown.cited),
            counterexamples=against,
            instances=self.instances,
            cross_checks=checks,
            solvers=versions(),
        )
