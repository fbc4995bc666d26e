"""Hold each claim to the code of the mechanisms that it runs.

The instances are cached. What the code returns on them never is, since no digest covers all that it may call.
"""

from __future__ import annotations

import asyncio
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from functools import partial

from verify.checking.cache import digest, tool_digest
from verify.checking.engines import SEARCH_SECONDS
from verify.checking.failures import Failure, collecting, contained, note
from verify.checking.fingerprint import fingerprint
from verify.checking.results import Held, Result
from verify.checking.tasks import completed
from verify.checking.workers import Workers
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
_ENGINE = "the test of the code"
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
    """Draws instances for a claim, and runs the code of its mechanisms on them."""

    def __init__(self, workers: Workers, timeout: float) -> None:
        self._workers, self._timeout = workers, timeout
        self._in_own_setting: dict[Mechanism, asyncio.Task[Held | Failure]] = {}

    async def held(self, claim: Claim, result: Result | None = None) -> list[Held]:
        """How the code fared on drawn instances and on the result's witnesses. No verdict depends on it."""
        found = []
        for position, mechanism in enumerate(_mechanisms(claim)):
            if mechanism.given and mechanism not in self._in_own_setting:
                self._in_own_setting[mechanism] = asyncio.create_task(
                    self._test((claim, position, True), MANY)
                )
            own = [self._in_own_setting[mechanism]] if mechanism.given else []
            witnesses = _witnesses(result) if result else []
            parts = await asyncio.gather(
                *own, self._test((claim, position, False), FEW if own else MANY, witnesses)
            )
            note(part for part in parts if isinstance(part, Failure))
            found.append(_joined(mechanism, parts))
        return found

    async def _test(
        self, subject: Subject, wanted: int, witnesses: Sequence[Document] = ()
    ) -> Held | Failure:
        submit = partial(self._workers.submit, engine=_ENGINE)
        with collecting() as failures, contained(_ENGINE):
            with subject[0].written.restored():
                built = fingerprint(_statement(*subject))
            key = built and digest(tool_digest(), "cases", wanted, built)
            drawn = await submit(key, list[Document], SEARCH_SECONDS, _draw, subject, wanted)
            if not isinstance(drawn, Failure):
                code = _present_code(*subject[:2])
                held: Held | Failure = await submit(
                    None, Held, self._timeout, _hold, subject, drawn, witnesses, code
                )
                return held
        return failures[0]


def held_against(claims: Sequence[Claim], workers: Workers, timeout: float) -> list[list[Held]]:
    """For each claim, how its code fares on drawn instances."""
    for claim in claims:  # before the first job forks the workers, so that they inherit it and its code
        _ = claim.statement

    async def together() -> list[list[Held]]:
        return await asyncio.gather(*map(Pairing(workers, timeout).held, claims))

    return completed(together())
