"""Why an engine gave no answer. Each failure is noted for the claim that was waiting for it."""

from __future__ import annotations

import traceback
from collections.abc import Awaitable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from verify.errors import SoundnessError, UsageError
from verify.runtime.origins import ENGINE

Value = TypeVar("Value")
ENDS_THE_RUN = (UsageError, SoundnessError)


@dataclass(frozen=True)
class Failure:
    """`reason` completes a sentence about the `engine`. A failure that is not `internal` is a limit that was hit."""

    engine: str
    reason: str
    internal: bool = False

    def __str__(self) -> str:
        return f"{self.engine} {self.reason}"

    @classmethod
    def of(cls, engine: str, error: BaseException) -> Failure:
        return cls(engine, f"met an internal error: {summary(error)}", internal=True)


class InternalError(Exception):
    """A bug in a worker, by its `summary`. The error itself might not survive the way back."""


def summary(error: BaseException) -> str:
    """An error in one line, with the last line of macverify that it passed."""
    if isinstance(error, InternalError):
        return str(error)
    ours = [f for f in traceback.extract_tb(error.__traceback__) if f.filename.startswith(ENGINE)]
    place = f" ({Path(ours[-1].filename).name}:{ours[-1].lineno})" if ours else ""
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")[:300] + place


_noted: ContextVar[list[Failure]] = ContextVar("noted")


@contextmanager
def collecting() -> Iterator[list[Failure]]:
    """The failures that are noted inside, also by the tasks that are started there."""
    token = _noted.set(failures := list[Failure]())
    try:
        yield failures
    finally:
        _noted.reset(token)


def note(failures: Iterable[Failure]) -> None:
    """Hand them to the innermost `collecting`."""
    _noted.get([]).extend(failures)


@contextmanager
def contained(engine: str) -> Iterator[None]:
    """An internal error ends only the block, and is noted under this name."""
    try:
        yield
    except ENDS_THE_RUN:
        raise
    except Exception as error:
        note([Failure.of(engine, error)])


async def or_else(default: Value, engine: str, step: Awaitable[Value]) -> Value:
    """What the step returns, or the default if it meets an internal error."""
    with contained(engine):
        return await step
    return default
