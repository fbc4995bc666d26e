"""From a proof script to obligations, and from the solver's answers to a theorem."""

from __future__ import annotations

import asyncio
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from pathlib import Path

from verify.checking import solvability
from verify.checking.cache import digest, versions
from verify.checking.engines import Engines, Subject
from verify.checking.failures import Failure, collecting, contained, note
from verify.checking.results import OpenStep
from verify.checking.workers import Job
from verify.core import kernel
from verify.core.kernel import Fact, Theorem
from verify.core.terms import Node
from verify.engines.chains.proof import FoundChain, find_chain
from verify.engines.prove.search import WORK, Found, find_proof
from verify.engines.smt import solver
from verify.engines.smt.solver import Answer
from verify.errors import ProofError
from verify.exact.certificates import rederived
from verify.exact.variants import Variant
from verify.language.claims import Claim
from verify.language.display import Line, Step, Typesetter, outline
from verify.language.tactics import Proof
from verify.runtime.blame import blaming_user, place


@dataclass(frozen=True)
class Attempt:
    """A proof, and once it has been checked, its theorem or the steps that stay open."""

    fact: Fact | None = None  # None if the kernel refused a rule
    outline: list[Line] = field(default_factory=list)
    step_of: dict[Fact, Step] = field(default_factory=dict)
    cited: dict[str, Claim] = field(default_factory=dict)
    obligations: int = 0
    open_steps: list[OpenStep] = field(default_factory=list)
    theorem: Theorem | None = None
    open_case: str = ""  # where the search for a proof stopped
    unsolved: str = ""  # why a specification is not known to have a solution; there is then no theorem
    failures: list[Failure] = field(default_factory=list)


def written_proof(proof: Proof) -> Fact:
    if proof.statement.script:
        proof.statement.script(proof)
    return proof.conclude()


def _decide(script: str, effort: int) -> Answer:
    with solver.at_effort(effort):
        return solver.decide(script)


def _unchecked(subject: Subject, script: Callable[[Proof], Fact]) -> Attempt:
    with collecting() as failures, contained("the proof script"):
        proof, fact, refused = Proof(subject.statement), None, []
        try:
            with blaming_user(), redirect_stdout(sys.stderr):
                fact = script(proof)
        except ProofError as error:
            line = place(traceback.extract_tb(error.__traceback__))
            refused = [OpenStep("false", "a rule was refused", line, str(error).rstrip("."))]
        lines = outline(proof.outline, subject.statement)
        return Attempt(fact, lines, proof.step_of, proof.cited, open_steps=refused)
    return Attempt(failures=failures)


class Prover:
    """Proves each claim once, however many others cite it."""

    def __init__(self, engines: Engines) -> None:
        self._engines = engines
        self._solver = digest(versions()["z3-solver"], Path(solver.__file__).read_text())
        self._scripts: dict[Subject, Attempt] = {}
        self._attempts: dict[Subject, asyncio.Task[Attempt]] = {}

    def start(self, subject: Subject, work: int = WORK) -> asyncio.Task[Attempt]:
        """The task of `attempt`. One that nobody awaited was cancelled at the end of its run."""
        if subject not in self._attempts or self._attempts[subject].cancelled():
            self._attempts[subject] = asyncio.create_task(self._attempt(subject, work * self._engines.effort))
        return self._attempts[subject]

    async def attempt(self, subject: Subject, work: int = WORK) -> Attempt:
        """Check the written proof, with all that it cites. If none is written, look for one."""
        attempt = await self.start(subject, work)
        note(attempt.failures)
        return attempt

    async def is_vacuous(self, claim: Claim) -> bool:
        attempt = _unchecked(claim, Proof.contradiction)
        note(attempt.failures)
        return (await self._checked(attempt, None)).theorem is not None

    async def certified(self, formula: Node, fact: Fact) -> Theorem | None:
        """The theorem that a fact with no lemmas makes of the formula, if the solver confirms every step."""
        theorem = (await self._checked(Attempt(fact), None)).theorem
        return theorem if theorem and theorem.formula == formula else None

    def _submit(self, script: str) -> Job[Answer]:
        engines, key = self._engines, digest(self._solver, script, self._engines.effort)
        return engines.workers.submit(
            key, Answer, engines.timeout, _decide, script, engines.effort, engine="Z3"
        )

    def _written(self, subject: Subject) -> Attempt:
        """With no script, the conclusion may still follow by arithmetic alone."""
        if subject not in self._scripts:
            self._scripts[subject] = _unchecked(subject, written_proof)
        return self._scripts[subject]

    async def _attempt(self, subject: Subject, work: int) -> Attempt:
        attempt = self._written(subject)
        with collecting() as failures:
            note(attempt.failures)
            with contained("the check of the proof"):
                attempt = await self._checked(attempt, subject)
            if not attempt.theorem and not subject.statement.script:
                with contained("the prover"):
                    attempt = await self._searched(attempt, subject, work)
            if unsolved := await self._unsolved(subject):
                attempt = replace(attempt, theorem=None, unsolved=unsolved, open_case="")
        return replace(attempt, failures=list(dict.fromkeys(failures)))

    async def _unsolved(self, subject: Subject) -> str:
        claim = subject.claim if isinstance(subject, Variant) else subject
        if not claim.statement.choices:
            return ""
        end = await self._engines.search(solvability.unsolved, str, claim)
        return (
            f"it is not known whether its specification has a solution: {end}"
            if isinstance(end, Failure)
            else end
        )

    async def _searched(self, failed: Attempt, subject: Subject, work: int) -> Attempt:
        found: Found | Failure
        if subject.statement.lower_bound:
            found = await self._engines.search(find_chain, FoundChain, subject)
        else:
            found = await self._engines.search(find_proof, Found, subject, work)
        if isinstance(found, Failure):
            return failed
        if not found.derivation:
            return replace(failed, open_case=found.why_open)
        return await self._checked(Attempt(rederived(found.derivation), found.outline), subject)

    def _cites(self, citing: Subject, cited: Subject | None, seen: set[Subject]) -> bool:
        seen.add(citing)
        lemmas = self._written(citing).cited.values()
        return any(c is cited or (c not in seen and self._cites(c, cited, seen)) for c in lemmas)

    async def _checked(self, attempt: Attempt, subject: Subject | None) -> Attempt:
        if attempt.fact is None:
            return attempt
        steps = list(kernel.steps(attempt.fact))
        jobs = {step: self._submit(step.query.text) for step in steps if step.rule == "deduce"}
        # Claims that cite each other prove neither.
        lemmas = [c for c in attempt.cited.values() if not self._cites(c, subject, set())]
        theorems = {
            lemma.id: ended.theorem
            for lemma, ended in zip(lemmas, await asyncio.gather(*map(self.attempt, lemmas)), strict=True)
            if ended.theorem
        }
        answers = {step: await job for step, job in jobs.items()}
        confirmed = {
            s.query.text for s, a in answers.items() if isinstance(a, Answer) and a.status == "unsat"
        }
        open_steps = [
            _open(attempt, s, a, subject) for s, a in answers.items() if s.query.text not in confirmed
        ]
        used = {step.terms[0] for step in steps if step.rule == "cite"}
        for id, lemma in attempt.cited.items():
            if id not in theorems and lemma.statement.formula in used:
                open_steps.append(OpenStep("unknown", f"apply {id}", "", f"{id} is not proved"))
        theorem = None
        if not open_steps:
            formula = subject.statement.formula if subject else attempt.fact.formula
            try:
                theorem = kernel.certify(formula, attempt.fact, confirmed.__contains__, theorems.values())
            except ProofError as error:
                open_steps.append(OpenStep("false", "the proof as a whole", "", str(error)))
        return replace(attempt, obligations=len(jobs), open_steps=open_steps, theorem=theorem)


def _open(attempt: Attempt, fact: Fact, answer: Answer | Failure, subject: Subject | None) -> OpenStep:
    typesetter = Typesetter(subject.statement if subject else None)
    step = attempt.step_of.get(fact, Step("deduce", None, 0, ""))
    action, text = typesetter.action(step), typesetter.text
    shown = f"{action} {text(step.formula)}" if step.formula else f"{action}: {text(fact.formula)}"
    if isinstance(answer, Failure) or answer.status != "sat":
        return OpenStep("unknown", shown, step.place, answer.reason)
    plain = {
        n: s
        for n, s in fact.query.unknowns.items()
        if n.op not in ("inv", "forall") and n.sort.kind != "index"
    }
    model = {text(node): answer.model[symbol] for node, symbol in plain.items() if symbol in answer.model}
    return OpenStep("false", shown, step.place, "it does not follow from the facts at hand", model)
