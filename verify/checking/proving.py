"""From a proof script to obligations, and from the solver's answers to a theorem."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from verify.checking.cache import digest, versions
from verify.checking.engines import Engines, Subject
from verify.checking.results import OpenStep
from verify.checking.workers import Failure, Job
from verify.core import kernel
from verify.core.kernel import Fact, Theorem
from verify.core.terms import Node
from verify.engines.chains.proof import FoundChain, find_chain
from verify.engines.prover.auto import WORK, Found, find_proof
from verify.engines.smt import solver
from verify.engines.smt.solver import Answer
from verify.errors import ProofError
from verify.exact.certificates import rederived
from verify.language.claims import Claim
from verify.language.display import Line, Step, Typesetter, outline
from verify.language.tactics import Proof
from verify.runtime.blame import blaming_user, place


@dataclass
class Attempt:
    fact: Fact | None = None  # None if the kernel refused a rule
    outline: list[Line] = field(default_factory=list)
    step_of: dict[Fact, Step] = field(default_factory=dict)
    cited: dict[str, Claim] = field(default_factory=dict)
    jobs: dict[Fact, Job[Answer]] = field(default_factory=dict)
    open_steps: list[OpenStep] = field(default_factory=list)
    theorem: Theorem | None = None
    settled: bool = False
    open_case: str = ""  # where the search for a proof stopped


def written_proof(proof: Proof) -> Fact:
    if proof.statement.script:
        proof.statement.script(proof)
    return proof.conclude()


class Prover:
    """Starts each claim's proof once, however many others cite it."""

    def __init__(self, engines: Engines) -> None:
        self._engines = engines
        self._solver = digest(versions()["z3-solver"], Path(solver.__file__).read_text())
        self._attempts: dict[Subject, Attempt] = {}
        self._searches: dict[Subject, Job[Found] | None] = {}

    def start(self, subject: Subject) -> Attempt:
        """The written proof. With none, the conclusion may still follow by arithmetic alone."""
        if subject not in self._attempts:
            self._attempts[subject] = self._begin(subject, written_proof)
            for lemma in self._attempts[subject].cited.values():
                self.start(lemma)
        return self._attempts[subject]

    def start_search(self, subject: Subject, work: int = WORK) -> None:
        """Look for a proof, if none is written and one is needed."""
        if subject not in self._searches and not subject.statement.script:
            needed = not self._settle(self.start(subject), subject).theorem
            find: Any = (
                (find_chain, FoundChain) if subject.statement.lower_bound else (find_proof, Found, work)
            )
            self._searches[subject] = (
                self._engines.search(find[0], find[1], subject, *find[2:]) if needed else None
            )

    def end_search(self, subject: Subject, spare: Iterator[object] | None = None) -> None:
        """Wait for the search, and start on the obligations of its proof. Idle workers get the `spare` jobs."""
        self.start_search(subject)
        if job := self._searches.get(subject):
            if spare:
                self._engines.workers.meanwhile(job, spare)
            self._searches[subject], found = None, job.result()
            if isinstance(found, Found) and found.derivation:
                self._attempts[subject] = self._submitted(Attempt(rederived(found.derivation), found.outline))
            elif isinstance(found, Found):
                self.start(subject).open_case = found.open_case

    def abandon_search(self, subject: Subject) -> None:
        """Do not wait for a search that is still going on."""
        if (job := self._searches.get(subject)) and not job.done():
            self._searches[subject] = None

    def attempt(self, subject: Subject) -> Attempt:
        """Wait for the claim's obligations and those of all that it cites."""
        self.end_search(subject)
        return self._settle(self.start(subject), subject)

    def is_vacuous(self, claim: Claim) -> bool:
        return self._settle(self._begin(claim, Proof.contradiction), None).theorem is not None

    def certified(self, formula: Node, fact: Fact) -> Theorem | None:
        """The theorem that a fact with no lemmas makes of the formula, if the solver confirms every step."""
        theorem = self._settle(self._submitted(Attempt(fact)), None).theorem
        return theorem if theorem and theorem.formula == formula else None

    def decide(self, script: str) -> Job[Answer]:
        key = digest(self._solver, script)
        return self._engines.workers.submit(key, Answer, self._engines.timeout, solver.decide, script)

    def _begin(self, subject: Subject, prove: Callable[[Proof], Fact]) -> Attempt:
        proof, attempt = Proof(subject.statement), Attempt()
        try:
            with blaming_user(), redirect_stdout(sys.stderr):
                attempt.fact = prove(proof)
        except ProofError as error:
            line = place(traceback.extract_tb(error.__traceback__))
            attempt.open_steps.append(OpenStep("false", "a rule was refused", line, str(error).rstrip(".")))
        attempt.outline = outline(proof.outline, subject.statement)
        attempt.step_of, attempt.cited = proof.step_of, proof.cited
        return self._submitted(attempt)

    def _submitted(self, attempt: Attempt) -> Attempt:
        steps = kernel.steps(attempt.fact) if attempt.fact else ()
        attempt.jobs = {step: self.decide(step.query.text) for step in steps if step.rule == "deduce"}
        return attempt

    def _settle(self, attempt: Attempt, subject: Subject | None) -> Attempt:
        if attempt.settled or attempt.fact is None:
            return attempt
        attempt.settled = True  # from here on, so that claims that cite each other prove neither
        answers = {step: job.result() for step, job in attempt.jobs.items()}
        confirmed = {
            s.query.text for s, a in answers.items() if isinstance(a, Answer) and a.status == "unsat"
        }
        attempt.open_steps += [
            _open(attempt, s, a, subject) for s, a in answers.items() if s.query.text not in confirmed
        ]
        lemmas = {id: self.attempt(lemma).theorem for id, lemma in attempt.cited.items()}
        cited = {step.terms[0] for step in kernel.steps(attempt.fact) if step.rule == "cite"}
        for id, lemma in attempt.cited.items():
            if lemmas[id] is None and lemma.statement.formula in cited:
                attempt.open_steps.append(OpenStep("unknown", f"apply {id}", "", f"{id} is not proved"))
        if not attempt.open_steps:
            formula = subject.statement.formula if subject else attempt.fact.formula
            try:
                attempt.theorem = kernel.certify(
                    formula, attempt.fact, confirmed.__contains__, filter(None, lemmas.values())
                )
            except ProofError as error:
                attempt.open_steps.append(OpenStep("false", "the proof as a whole", "", str(error)))
        return attempt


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
