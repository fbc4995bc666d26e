"""A second solver on every obligation, and mutation checks on every proof."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from importlib import metadata

from verify.checking.cache import digest
from verify.checking.checker import Checker
from verify.checking.engines import Engines
from verify.checking.failures import Failure
from verify.engines.smt import second_solver
from verify.engines.smt.mutants import Mutated, mutate
from verify.engines.smt.solver import Answer
from verify.exact.certificates import derivation, obligations, theorems
from verify.language.claims import Claim


@dataclass(frozen=True)
class Doubt:
    """An obligation that Z3 found unsatisfiable, and cvc5 did not."""

    claim: str
    cvc5: str  # sat or unknown
    smtlib: str


@dataclass(frozen=True)
class Audited:
    id: str
    obligations: int  # with those of the claims that it cites
    confirmed: int
    rejected: list[str]
    survived: list[str]
    idle: list[str]
    trouble: str = ""


@dataclass(frozen=True)
class Audit:
    claims: list[Audited] = field(default_factory=list)
    obligations: int = 0  # distinct ones
    confirmed: int = 0
    doubts: list[Doubt] = field(default_factory=list)
    without_proof: list[str] = field(default_factory=list)


def second_opinions(engines: Engines, scripts: Sequence[str]) -> dict[str, str]:
    """What cvc5 says of each script. Each round tries one method on those that are still open."""
    version, status = metadata.version("cvc5"), dict.fromkeys(scripts, "unknown")
    submit = engines.workers.submit
    for method in second_solver.METHODS:
        asked = {script: script for script, said in status.items() if said == "unknown"}
        if method.trimmed:
            cuts = {
                s: submit(digest("trimmed", s), str, engines.timeout, second_solver.trimmed, s) for s in asked
            }
            asked |= {script: cut for script, job in cuts.items() if isinstance(cut := job.result(), str)}
        seconds = method.seconds * engines.timeout / 60
        jobs = {
            script: submit(
                digest("cvc5", version, text, repr(method)),
                Answer,
                seconds,
                second_solver.decide_again,
                text,
                method,
            )
            for script, text in asked.items()
        }
        status |= {
            script: answer.status
            for script, job in jobs.items()
            if isinstance(answer := job.result(), Answer)
        }
    return status


def audit(checker: Checker, claims: Sequence[Claim], tight: Collection[str]) -> Audit:
    """`tight` names the claims whose constant a witness reaches."""
    engines = checker.engines
    provable = [
        c
        for c in claims
        if not c.statement.existential and (c.statement.script or not c.statement.expected_false)
    ]
    attempts = dict(zip(provable, checker.attempts(provable), strict=True))
    proved = {claim: attempt.theorem for claim, attempt in attempts.items() if attempt.theorem}
    scripts = {
        c: [s for used in theorems(theorem) for s in obligations(used.proof)] for c, theorem in proved.items()
    }
    owner = {script: claim.id for claim, own in reversed(scripts.items()) for script in own}
    mutants = {
        c: engines.search(mutate, Mutated, c, derivation(theorem.proof), c.id in tight)
        for c, theorem in proved.items()
    }
    status = second_opinions(engines, list(owner))
    audited = []
    for claim, job in mutants.items():
        found = job.result()
        done, trouble = (
            (Mutated(), f"the mutation check {found.reason}") if isinstance(found, Failure) else (found, "")
        )
        own = set(scripts[claim])
        confirmed = sum(status[script] == "unsat" for script in own)
        audited.append(
            Audited(claim.id, len(own), confirmed, done.rejected, done.survived, done.idle, trouble)
        )
    for claim, attempt in attempts.items():
        if not attempt.theorem and (errors := [str(f) for f in attempt.failures if f.internal]):
            audited.append(Audited(claim.id, 0, 0, [], [], [], "; ".join(errors)))
    doubts = [Doubt(owner[script], said, script) for script, said in status.items() if said != "unsat"]
    return Audit(
        audited, len(status), len(status) - len(doubts), doubts, [c.id for c in claims if c not in proved]
    )
