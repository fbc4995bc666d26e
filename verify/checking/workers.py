"""Run engines in processes that can be killed. A timeout, a crash or a bug fails one job and no other."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable, Generator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from types import TracebackType
from typing import Any, Generic, TypeVar

from verify.checking.cache import Cache
from verify.checking.executors import cluster
from verify.checking.failures import ENDS_THE_RUN, Failure, InternalError, note, summary
from verify.runtime.overruns import noting_overruns
from verify.runtime.processes import OUT_OF_MEMORY, LocalExecutor, Timed, WorkerDiedError

Answer = TypeVar("Answer")
Progress = Callable[[int, int], None]  # jobs done, and jobs started
OVERRAN = "had a try stopped by the clock, as a solver overran its steps; the answer is not cached"
MEMORY = 4096  # megabytes for one worker


@dataclass(frozen=True)
class _Overrun:
    """An answer that a clock may have shaped."""

    answer: Any


def _in_worker(function: Callable[..., Any], *args: Any) -> Any:
    try:
        with noting_overruns() as overran:
            answer = function(*args)
        return _Overrun(answer) if overran.is_set() else answer
    except (*ENDS_THE_RUN, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise InternalError(summary(error)) from error


@dataclass(frozen=True, eq=False)
class Job(Generic[Answer]):
    """An engine at work. Awaiting it gives its answer, or a `Failure`, which is noted."""

    engine: str
    future: Future[Answer]
    seconds: float
    waited: Callable[[], None]

    def __await__(self) -> Generator[Any, None, Answer | Failure]:
        loop, done = asyncio.get_running_loop(), asyncio.Event()

        def wake(_: object) -> None:
            with suppress(RuntimeError):  # the run has ended without this job
                loop.call_soon_threadsafe(done.set)

        self.future.add_done_callback(wake)
        yield from done.wait().__await__()
        try:
            end = self.result()
        except InternalError as error:
            end = Failure.of(self.engine, error)
        overran = not isinstance(end, Failure) and isinstance(self.future.result(), _Overrun)
        note([end] if isinstance(end, Failure) else [Failure(self.engine, OVERRAN)] * overran)
        return end

    def result(self) -> Answer | Failure:
        """Wait for the job outside a coroutine. A bug in it is then raised, as an `InternalError`."""
        try:
            answer = self.future.result()
            return answer.answer if isinstance(answer, _Overrun) else answer
        except TimeoutError:
            return Failure(
                self.engine, f"stopped after {self.seconds:g} s; raise --timeout to give it longer"
            )
        except MemoryError:
            return self._death(OUT_OF_MEMORY)
        except WorkerDiedError as error:
            return self._death(*error.args)
        finally:
            self.waited()

    def _death(self, code: int | None) -> Failure:
        if code == OUT_OF_MEMORY:
            return Failure(self.engine, "ran out of memory; raise --memory to give it more")
        reason = f"lost its worker{f' (exit code {code})' if code else ''}; run again"
        return Failure(self.engine, reason, internal=True)


def default_jobs() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Executors with a cache in front of them. Jobs with the same key run once, and only answers are kept."""

    def __init__(
        self,
        jobs: int | None,
        cache: Cache,
        progress: Progress | None = None,
        memory: int = MEMORY,
        scheduler: str | None = None,
        before_forking: Callable[[], object] | None = None,
    ) -> None:
        self.size = jobs or default_jobs()
        self.keeps_answers = cache.folder is not None
        self._cache, self._progress = cache, progress
        self._started = self._finished = 0
        self._jobs: dict[str, Job[Any]] = {}
        self._open = ExitStack()
        self._local: Executor = self._open.enter_context(LocalExecutor(self.size, memory, before_forking))
        self._wide = (
            self._local if scheduler is None else self._open.enter_context(cluster(scheduler, memory))
        )

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._open.close()

    def submit(
        self,
        key: str | None,
        kind: type[Answer],
        seconds: float,
        function: Callable[..., Answer],
        *args: Any,
        engine: str = "a job",
        spread: bool = False,
    ) -> Job[Answer]:
        """`key` is a digest of all that the answer depends on, or None if the answer must not be kept.

        A failure is reported under the name `engine`. A job to `spread` goes to the cluster, if there is one.
        """
        if key in self._jobs:
            return self._jobs[key]

        def keep(done: Future[Answer]) -> None:
            if (
                key
                and not done.cancelled()
                and not done.exception()
                and not isinstance(done.result(), _Overrun)
            ):
                self._cache.put(key, done.result())
            self._finished += 1

        future: Future[Answer] = Future()
        if key and (stored := self._cache.get(key, kind)) is not None:
            future.set_result(stored)
        else:
            executor = self._wide if spread else self._local
            future = executor.submit(Timed(partial(_in_worker, function), seconds), *args)
            self._started += 1
            future.add_done_callback(keep)  # at once, so that an interruption loses no finished job
        job = Job(engine, future, seconds, self._show_progress)
        if key:
            self._jobs[key] = job
        return job

    def _show_progress(self) -> None:
        if self._progress and self._started:
            self._progress(self._finished, self._started)
