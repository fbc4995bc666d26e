"""Run engines in processes that can be killed. A timeout or a crash fails one job and no other."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass
from types import TracebackType
from typing import Any, Generic, TypeVar

from verify.checking.cache import Cache
from verify.checking.executors import cluster
from verify.runtime.clock import OVERRAN
from verify.runtime.processes import OUT_OF_MEMORY, LocalExecutor, Timed, WorkerDiedError

Answer = TypeVar("Answer")
Progress = Callable[[int, int], None]  # jobs done, and jobs started
MEMORY = 4096  # megabytes for one worker


@dataclass(frozen=True)
class Failure:
    reason: str


def _death(code: int | None) -> Failure:
    if code == OUT_OF_MEMORY:
        return Failure("ran out of memory; raise --memory to give it more")
    if code and code == OVERRAN:
        return Failure("ran past its budget, and was stopped")
    return Failure(f"lost its worker{f' (exit code {code})' if code else ''}; run again")


class Job(Generic[Answer]):
    def __init__(self, future: Future[Answer], seconds: float, waited: Callable[[], None]) -> None:
        self._future, self._seconds, self._waited = future, seconds, waited

    def done(self) -> bool:
        """Whether `result` would return at once."""
        return self._future.done()

    def result(self) -> Answer | Failure:
        """Wait for the job. An exception raised by the job's own code is raised here."""
        from pebble import ProcessExpired

        try:
            return self._future.result()
        except TimeoutError:
            return Failure(f"stopped after {self._seconds:g} s; raise --timeout to give it longer")
        except MemoryError:
            return _death(OUT_OF_MEMORY)
        except ProcessExpired as error:
            return _death(error.exitcode)
        except WorkerDiedError as error:
            return _death(*error.args)
        except BrokenExecutor:
            return _death(None)
        finally:
            self._waited()


def default_jobs() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Executors with a cache in front of them. Jobs with the same key run once."""

    def __init__(
        self,
        jobs: int | None,
        cache: Cache,
        progress: Progress | None = None,
        memory: int = MEMORY,
        scheduler: str | None = None,
    ) -> None:
        self._cache, self._progress = cache, progress
        self._started, self._finished = list[Future[Any]](), list[Future[Any]]()
        self._jobs: dict[str, Job[Any]] = {}
        self._open = ExitStack()
        self._size = jobs or default_jobs()
        self._local: Executor = self._open.enter_context(LocalExecutor(self._size, memory))
        self._wide = (
            self._local if scheduler is None else self._open.enter_context(cluster(scheduler, memory))
        )

    @property
    def failed(self) -> bool:
        """Whether some job hit a limit or crashed."""
        return any(f.done() and not f.cancelled() and f.exception() for f in self._started)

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
        spread: bool = False,
    ) -> Job[Answer]:
        """`key` is a digest of all that the answer depends on, or None if the answer must not be kept.

        A job to `spread` goes to the cluster, if there is one.
        """
        if key in self._jobs:
            return self._jobs[key]

        def keep(done: Future[Answer]) -> None:
            self._finished.append(done)
            if key and not done.cancelled() and not done.exception():
                self._cache.put(key, done.result())

        future: Future[Answer] = Future()
        if key and (stored := self._cache.get(key, kind)) is not None:
            future.set_result(stored)
        else:
            future = (self._wide if spread else self._local).submit(Timed(function, seconds), *args)
            self._started.append(future)
            future.add_done_callback(keep)  # at once, so that an interruption loses no finished job
        job = Job(future, seconds, self._show_progress)
        if key:
            self._jobs[key] = job
        return job

    def meanwhile(self, job: Job[Any], spare: Iterator[object]) -> None:
        """Until the job is done, take a step of `spare` whenever a worker is idle. Each step may start a job."""
        while (busy := [future for future in self._started if not future.done()]) and not job.done():
            if len(busy) >= self._size:
                wait(busy, return_when=FIRST_COMPLETED)
            elif next(spare, None) is None:
                return

    def _show_progress(self) -> None:
        if self._progress and self._started:
            self._progress(len(self._finished), len(self._started))
