"""From a proof script to obligations, and from the solver's answers to a theorem."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from verify.checking.cache import digest, versions
from verify.checking.results import OpenStep
from verify.checking.workers import Failure, Job, Workers
from verify.claims import Claim
from verify.core import kernel
from verify.core.kernel import Fact, Theorem
from verify.engines import solver
from verify.engines.solver import Answer
from verify.errors import LanguageError, ProofError
from verify.tactics import Proof, user_place
from verify.typeset import text


@dataclass
class Attempt:
    proof: Proof
    fact: Fact | None = None  # None if the kernel refused a rule
    jobs: dict[Fact, Job[Answer]] = field(default_factory=dict)
    open_steps: list[OpenStep] = field(default_factory=list)
    theorem: Theorem | None = None
    settled: bool = False


def written_proof(proof: Proof) -> Fact:
    if proof.statement.script:
        proof.statement.script(proof)
    return proof.conclude()


class Prover:
    """Starts each claim's proof once, however many others cite it."""

    def __init__(self, workers: Workers, seconds: float) -> None:
        self._workers, self._seconds = workers, seconds
        self._solver = digest(versions()["z3-solver"], Path(solver.__file__).read_text())
        self._attempts: dict[Claim, Attempt] = {}

    def start(self, claim: Claim) -> Attempt:
        if claim not in self._attempts:
            self._attempts[claim] = self._begin(claim, written_proof)
            for lemma in self._attempts[claim].proof.cited.values():
                self.start(lemma)
        return self._attempts[claim]

    def attempt(self, claim: Claim) -> Attempt:
        """Wait for the claim's obligations and those of all that it cites."""
        return self._settle(self.start(claim), claim)

    def is_vacuous(self, claim: Claim) -> bool:
        return self._settle(self._begin(claim, Proof.contradiction), None).theorem is not None

    def _begin(self, claim: Claim, prove: Callable[[Proof], Fact]) -> Attempt:
        attempt = Attempt(Proof(claim.statement))
        try:
            attempt.fact = prove(attempt.proof)
        except (ProofError, LanguageError) as error:
            place = user_place(traceback.extract_tb(error.__traceback__))
            attempt.open_steps.append(OpenStep("false", "a rule was refused", place, str(error)))
            return attempt
        for step in kernel.steps(attempt.fact):
            if step.rule == "deduce":
                script = step.query.text
                key = digest(self._solver, script)
                attempt.jobs[step] = self._workers.submit(key, Answer, self._seconds, solver.decide, script)
        return attempt

    def _settle(self, attempt: Attempt, claim: Claim | None) -> Attempt:
        if attempt.settled or attempt.fact is None:
            return attempt
        attempt.settled = True  # from here on, so that claims that cite each other prove neither
        answers = {step: job.result() for step, job in attempt.jobs.items()}
        confirmed = {
            s.query.text for s, a in answers.items() if isinstance(a, Answer) and a.status == "unsat"
        }
        attempt.open_steps += [
            _open(attempt.proof, s, a) for s, a in answers.items() if s.query.text not in confirmed
        ]
        lemmas = {id: self.attempt(lemma).theorem for id, lemma in attempt.proof.cited.items()}
        cited = {step.terms[0] for step in kernel.steps(attempt.fact) if step.rule == "cite"}
        for id, lemma in attempt.proof.cited.items():
            if lemmas[id] is None and lemma.statement.formula in cited:
                attempt.open_steps.append(OpenStep("unknown", f"apply {id}", "", f"{id} is not proved"))
        if not attempt.open_steps:
            formula = claim.statement.formula if claim else attempt.fact.formula
            try:
                attempt.theorem = kernel.certify(
                    formula, attempt.fact, confirmed.__contains__, filter(None, lemmas.values())
                )
            except ProofError as error:
                attempt.open_steps.append(OpenStep("false", "the proof as a whole", "", str(error)))
        return attempt


def _open(proof: Proof, fact: Fact, answer: Answer | Failure) -> OpenStep:
    step = proof.step_of[fact]
    shown = f"{step.action} {text(step.formula)}" if step.formula else f"{step.action}: {text(fact.formula)}"
    if isinstance(answer, Failure) or answer.status != "sat":
        return OpenStep("unknown", shown, step.place, answer.reason)
    plain = {
        n: s
        for n, s in fact.query.unknowns.items()
        if n.op not in ("inv", "forall") and n.sort.kind != "index"
    }
    model = {text(node): answer.model[symbol] for node, symbol in plain.items() if symbol in answer.model}
    return OpenStep("false", shown, step.place, "it does not follow from the facts at hand", model)
