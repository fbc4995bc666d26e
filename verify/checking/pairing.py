"""Hold each claim to the code of the mechanisms that it runs.

The instances are cached. What the code returns on them never is, since no digest covers all that it may call.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace

from verify.checking.cache import digest, tool_digest
from verify.checking.engines import SEARCH_SECONDS
from verify.checking.fingerprint import fingerprint
from verify.checking.results import Held, Result
from verify.checking.workers import Failure, Job, Workers
from verify.engines.pairing.cases import cases
from verify.engines.pairing.holding import Holder, Mismatch
from verify.exact.witness import Document, decode, encode
from verify.language.claims import Claim
from verify.language.statement import Statement
from verify.properties.mechanism import Mechanism
from verify.runtime.blame import blaming_user
from verify.runtime.limits import deep_terms

# A mechanism that declares its own inputs is tried on those, once for all its claims, and on fewer of each claim's.
MANY, FEW = 120, 20
Subject = tuple[Claim, int, bool]  # a claim, which of its mechanisms, and whether in that one's own setting


def _mechanisms(claim: Claim) -> list[Mechanism]:
    return list(dict.fromkeys(run.mechanism for run in claim.statement.runs))


def _statement(claim: Claim, position: int, own: bool) -> Statement:
    return _mechanisms(claim)[position].setting if own else claim.statement


def _draw(subject: Subject, wanted: int) -> list[Document]:
    with deep_terms(), blaming_user(), redirect_stdout(sys.stderr):
        return cases(_statement(*subject), wanted)


def _hold(subject: Subject, drawn: Sequence[Document], witnesses: Sequence[Document], code: bytes) -> Held:
    claim, position, _ = subject
    statement, mechanism = _statement(*subject), _mechanisms(claim)[position]
    if code and not claim.home:
        import cloudpickle

        mechanism.implementation = cloudpickle.loads(code)
    holder = Holder(statement, [run for run in statement.runs if run.mechanism is mechanism])
    held = Held(mechanism.code, mechanism.name)
    with deep_terms(), blaming_user(), redirect_stdout(sys.stderr), claim.written.importing():
        for turn, document in enumerate((*drawn, *witnesses)):
            instance = decode(statement, document)
            if len(instance.values) < len(statement.variables):  # a stored witness may leave out its optima
                continue
            try:
                holder.hold(instance)
            except ArithmeticError as error:
                held = replace(held, skipped=str(error))
                continue
            except Mismatch as mismatch:
                fault = f"{mechanism.code}{mismatch.call} {mismatch}"
                return replace(held, fault=fault, instance=encode(statement, instance))
            held = replace(
                held, instances=held.instances + 1, witnesses=held.witnesses + (turn >= len(drawn))
            )
    return held


def _present_code(claim: Claim, position: int) -> bytes:
    """A spawned worker gets a notebook's claim as it was written, but must run the code as it is now."""
    if claim.file is None and not claim.bundled:
        import cloudpickle

        with suppress(Exception):  # a forked worker does without it
            return bytes(cloudpickle.dumps(_mechanisms(claim)[position].implementation))
    return b""


def _witnesses(result: Result) -> list[Document]:
    found = [e.witness for e in (*result.counterexamples, *result.instances)]
    measured = result.bound.points if result.bound and result.bound.subject == result.id else []
    return found + [point.witness for point in measured]


def _joined(mechanism: Mechanism, parts: Sequence[Held | Failure]) -> Held:
    done = [part for part in parts if isinstance(part, Held)]
    whole = next((part for part in done if part.fault), Held(mechanism.code, mechanism.name))
    whole = replace(
        whole,
        instances=sum(part.instances for part in done),
        witnesses=sum(part.witnesses for part in done),
        skipped=next((part.skipped for part in done if part.skipped), ""),
    )
    if whole.fault:
        return whole
    if failure := next((part for part in parts if isinstance(part, Failure)), None):
        return replace(whole, fault=f"the test of {mechanism.code} {failure.reason}")
    if not whole.instances:
        why = whole.skipped or "none that meets the hypotheses was found"
        remedy = "Give the claim a small instance with c.example()"
        return replace(whole, fault=f"{mechanism.code} was run on no instance, as {why}. {remedy}")
    return whole


class Pairing:
    """Starts drawing instances for some claims; `held` then runs the code on them."""

    def __init__(self, claims: Sequence[Claim], workers: Workers, timeout: float) -> None:
        self._workers, self._timeout = workers, timeout
        self._subjects: dict[tuple[str, Mechanism], list[Subject]] = {}
        wanted: dict[Subject, int] = {}
        settings: dict[Mechanism, Subject] = {}
        for claim in claims:
            # Before the first job forks the workers, so that they inherit the claim and its code.
            _ = claim.statement
            for position, mechanism in enumerate(_mechanisms(claim)):
                own = [settings.setdefault(mechanism, (claim, position, True))] if mechanism.given else []
                self._subjects[claim.id, mechanism] = [*own, (claim, position, False)]
                wanted |= dict.fromkeys(own, MANY) | {(claim, position, False): FEW if own else MANY}
        keys = {subject: self._key(subject, count) for subject, count in wanted.items()}
        self._drawn: dict[Subject, Job[list[Document]]] = {
            subject: workers.submit(keys[subject], list[Document], SEARCH_SECONDS, _draw, subject, count)
            for subject, count in wanted.items()
        }

    @staticmethod
    def _key(subject: Subject, wanted: int) -> str | None:
        with subject[0].written.restored():
            built = fingerprint(_statement(*subject))
        return built and digest(tool_digest(), "cases", wanted, built)

    def _start(self, subject: Subject, result: Result | None) -> Job[Held] | Failure:
        drawn = self._drawn[subject].result()
        if isinstance(drawn, Failure):
            return drawn
        witnesses = _witnesses(result) if result and not subject[2] else []
        code = _present_code(*subject[:2])
        return self._workers.submit(None, Held, self._timeout, _hold, subject, drawn, witnesses, code)

    def held(self, results: Mapping[str, Result]) -> dict[str, list[Held]]:
        """For each claim's ID, how its code fared on the drawn instances and on the witnesses of its result."""
        jobs = {subject: self._start(subject, results.get(subject[0].id)) for subject in self._drawn}
        ends = {subject: job if isinstance(job, Failure) else job.result() for subject, job in jobs.items()}
        found: dict[str, list[Held]] = {}
        for (id, mechanism), subjects in self._subjects.items():
            found.setdefault(id, []).append(_joined(mechanism, [ends[subject] for subject in subjects]))
        return found

    def annotated(self, results: Sequence[Result]) -> list[Result]:
        """The same results with that added. No verdict changes, since a verdict is about the specification."""
        held = self.held({result.id: result for result in results})
        return [replace(result, held=held.get(result.id, [])) for result in results]
