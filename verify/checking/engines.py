"""Send an engine and a claim to a worker, under a key that changes whenever the answer might."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

from verify.blame import blaming_user
from verify.checking.cache import code_digest, digest
from verify.checking.workers import Answer, Job, Workers
from verify.claims import Claim
from verify.variants import Variant

Subject = Claim | Variant
SEARCH_SECONDS = 300.0


def _run(engine: Callable[..., Any], subject: Subject, *options: Any) -> Any:
    with blaming_user(), redirect_stdout(sys.stderr):
        return engine(subject.statement, *options)


class Engines:
    """`timeout` limits one solver job. A search, which makes many small steps, gets longer."""

    def __init__(self, workers: Workers, timeout: float) -> None:
        self.workers, self.timeout = workers, timeout
        self._code = code_digest()

    def solve(
        self, engine: Callable[..., Answer], kind: type[Answer], subject: Subject, *options: Any
    ) -> Job[Answer]:
        return self._submit(engine, kind, subject, options, self.timeout)

    def search(
        self, engine: Callable[..., Answer], kind: type[Answer], subject: Subject, *options: Any
    ) -> Job[Answer]:
        return self._submit(engine, kind, subject, options, max(self.timeout, SEARCH_SECONDS))

    def _submit(
        self,
        engine: Callable[..., Answer],
        kind: type[Answer],
        subject: Subject,
        options: Any,
        seconds: float,
    ) -> Job[Answer]:
        claim, pins = (subject.claim, subject.pins) if isinstance(subject, Variant) else (subject, {})
        formula = subject.statement.formula.key.hex()
        key = digest(engine.__name__, self._code, claim.id, formula, repr(pins), repr(options))
        return self.workers.submit(
            key if claim.on_disk else None, kind, seconds, _run, engine, subject, *options, spread=True
        )
