"""Run engines in processes that can be killed. A timeout or a crash fails one job and no other."""

from __future__ import annotations

import multiprocessing
import os
import sys
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from types import TracebackType
from typing import Any, Generic, TypeVar

import msgspec

from verify.checking.cache import Cache

Answer = TypeVar("Answer")
Progress = Callable[[int, int], None]  # jobs done, and jobs started


@dataclass(frozen=True)
class Failure:
    reason: str


class Job(Generic[Answer]):
    def __init__(self, future: Future[Answer], seconds: float, keep: Callable[[Answer], None]) -> None:
        self._future, self._seconds = future, seconds
        self._keep: Callable[[Answer], None] | None = keep

    def result(self) -> Answer | Failure:
        """Wait for the job. An exception raised by the job's own code is raised here."""
        from pebble import ProcessExpired

        try:
            answer = self._future.result()
        except TimeoutError:
            return Failure(f"stopped after {self._seconds:g} s; raise --timeout to give it longer")
        except ProcessExpired as error:
            return Failure(f"its worker died with exit code {error.exitcode}")
        if self._keep:
            self._keep(answer)
            self._keep = None
        return answer


def default_jobs() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """A pool with a cache in front of it. Jobs with the same key run once."""

    def __init__(self, jobs: int | None, cache: Cache, progress: Progress | None = None) -> None:
        self._progress, self._futures = progress, list[Future[Any]]()
        self._size, self._cache = jobs or default_jobs(), cache
        self._pool: Any = None
        self._jobs: dict[str, Job[Any]] = {}

    @property
    def failed(self) -> bool:
        """Whether some job hit a timeout or crashed."""
        return any(f.done() and not f.cancelled() and f.exception() for f in self._futures)

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._pool:
            self._pool.stop()
            self._pool.join()

    def submit(
        self, key: str | None, kind: type[Answer], seconds: float, function: Callable[..., Answer], *args: Any
    ) -> Job[Answer]:
        """`key` is a digest of all that the answer depends on, or None if the answer must not be kept."""
        if key in self._jobs:
            return self._jobs[key]
        future: Future[Answer] = Future()
        stored = key and self._cache.get(key)
        if stored:
            future.set_result(msgspec.convert(stored, kind))
        else:
            future = self._started().schedule(function, args, timeout=seconds)
            self._futures.append(future)

        def keep(answer: Answer) -> None:
            if self._progress and not stored:
                self._progress(sum(f.done() for f in self._futures), len(self._futures))
            if key and not stored:
                self._cache.put(key, msgspec.to_builtins(answer))

        job = Job(future, seconds, keep)
        if key:
            self._jobs[key] = job
        return job

    def _started(self) -> Any:
        if self._pool is None:
            from pebble import ProcessPool

            # Forked workers start at once, and need no `if __name__ == "__main__"` in the user's script.
            context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            self._pool = ProcessPool(self._size, context=context)
        return self._pool
