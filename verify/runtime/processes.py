"""The worker pool, which holds each job to a time and a memory limit, on this machine."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from typing import Any

from threadpoolctl import threadpool_info, threadpool_limits

from verify.errors import UsageError
from verify.runtime.forking import context, in_new_thread

if sys.platform != "win32":
    import resource

OUT_OF_MEMORY = 77  # a worker's exit code
START_SECONDS, _LONGEST_WAIT = 30, 10**6
_PR_SET_PDEATHSIG, _M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = 1, -1, -3


class WorkerDiedError(Exception):
    """Its argument is the exit code, if one is known."""


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return 0
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def confine(parent: int, megabytes: int) -> None:
    """Make this process end with its parent, or once it has grown by `megabytes`."""
    with suppress(OSError):  # a solver's stray line must not land among the results
        os.dup2(2, 1)
    # Each worker has one core. More threads would only fight over it, and would change the rounding.
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1"))
    if any(
        pool["num_threads"] > 1 for pool in threadpool_info()
    ):  # a library that has not inherited the limit
        threadpool_limits(1)
    if sys.platform == "win32":
        return
    # Z3 would catch a Ctrl-C and answer "unknown", and that answer would be kept.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler in Python would wait for the solver
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    if sys.platform == "linux":
        libc = ctypes.CDLL(None)
        libc.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if hasattr(libc, "mallopt"):  # each Z3 context frees megabytes that the next would fault in again
            libc.mallopt(_M_TRIM_THRESHOLD, 2**27)
            libc.mallopt(_M_MMAP_THRESHOLD, 2**25)
    gc.freeze()  # collections need not walk the claims again and again
    gc.set_threshold(50_000, 100)
    most = _peak_megabytes() + megabytes
    with suppress(ValueError, OSError):  # for code that never lets the thread below run
        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (int(2 * most + 4096) * 2**20, hard))

    def watch() -> None:
        while os.getppid() == parent and _peak_megabytes() <= most:
            time.sleep(0.05)
        os._exit(OUT_OF_MEMORY)

    threading.Thread(target=watch, daemon=True).start()


@dataclass(frozen=True)
class Timed:
    """A function, and the seconds after which an executor stops it."""

    function: Callable[..., Any]
    seconds: float

    def __call__(self, *args: Any) -> Any:
        return self.function(*args)


def outcome(job: bytes) -> bytes:
    """Run a pickled function on its arguments. The result is its answer and its error, pickled."""
    try:
        function, args = pickle.loads(job)
        return pickle.dumps((function(*args), None))
    except Exception as error:
        if not isinstance(error, UsageError):
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return pickle.dumps((None, error))


def _serve(pipe: Connection, parent: int, megabytes: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    confine(parent, megabytes)
    with suppress(EOFError, ConnectionError):
        pipe.send_bytes(b"")
        while True:
            pipe.send_bytes(outcome(pipe.recv_bytes()))


class _Worker:
    """A process with a pipe of its own. Workers share no lock, so the death of one cannot stall another."""

    def __init__(self, megabytes: int) -> None:
        own, parent = context(sys.platform), multiprocessing.current_process()
        self._pipe, theirs = own.Pipe()
        self.process = own.Process(target=_serve, args=(theirs, os.getpid(), megabytes), daemon=True)
        self._is_ready = False
        # A daemonic process, such as a pool's worker, may start none, lest they be orphaned. Ours end with it.
        daemon, parent.daemon = parent.daemon, False
        try:
            self.process.start()
        finally:
            parent.daemon = daemon
            theirs.close()

    def answer(self, job: bytes, seconds: float) -> bytes:
        """Raises `TimeoutError`, or `EOFError` or another `OSError` if the process has gone."""
        if not self._is_ready:
            if not self._pipe.poll(START_SECONDS):
                raise EOFError
            self._is_ready = not self._pipe.recv_bytes()
        self._pipe.send_bytes(job)
        ready = wait([self._pipe, self.process.sentinel], min(seconds, _LONGEST_WAIT))
        if not ready:
            raise TimeoutError
        if not self._pipe.poll():
            raise EOFError
        return bytes(self._pipe.recv_bytes())

    def end(self) -> int | None:
        """Stop the process, and give its exit code."""
        self.process.kill()
        self.process.join()
        self._pipe.close()
        code: int | None = self.process.exitcode
        return code


class LocalExecutor(Executor):
    """Up to `size` processes, each of which may grow by `megabytes`. One starts only when all others are busy.

    Each has a thread here that hands it jobs, waits for the answers, and replaces it if it dies or overruns.
    """

    def __init__(self, size: int, megabytes: int, before_forking: Callable[[], object] | None = None) -> None:
        self._size, self._megabytes, self._before_forking = size, megabytes, before_forking
        self._queue = SimpleQueue[tuple[Future[Any], bytes, float] | None]()
        self._threads: list[threading.Thread] = []
        self._workers: dict[int, _Worker] = {}
        self._open: set[Future[Any]] = set()
        self._limits = ExitStack()  # on the libraries of linear algebra that are loaded here
        self._lock, self._is_ended = threading.Lock(), False  # held while a process starts or ends

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        seconds = fn.seconds if isinstance(fn, Timed) else _LONGEST_WAIT
        job = pickle.dumps((partial(fn, **kwargs), args))
        if self._before_forking and not self._threads and context(sys.platform).get_start_method() == "fork":
            self._before_forking()
        if len(self._open) >= (place := len(self._threads)) and place < self._size:
            self._threads.append(in_new_thread(partial(self._worker, place), partial(self._tend, place)))
        self._open.add(future)
        self._queue.put((future, job, seconds))
        return future

    def _worker(self, place: int) -> _Worker:
        with self._lock:
            if self._is_ended:
                raise WorkerDiedError(None)
            if place in self._workers and not self._workers[place].process.is_alive():
                self._workers.pop(place).end()
            if place not in self._workers:
                # A worker inherits this. Set after the fork, it would start helper threads that spin for a while.
                self._limits.enter_context(threadpool_limits(1))
                try:
                    self._workers[place] = _Worker(self._megabytes)
                except OSError as error:
                    raise UsageError(
                        f"A worker cannot start ({error}). Free some memory, or lower --jobs."
                    ) from None
            return self._workers[place]

    def _end(self, place: int) -> int | None:
        with self._lock:
            return self._workers.pop(place).end() if place in self._workers else None

    def _run(self, place: int, job: bytes, seconds: float) -> tuple[Any, Exception | None]:
        try:
            answer, error = pickle.loads(self._worker(place).answer(job, seconds))
        except (EOFError, OSError) as loss:
            code = self._end(place)
            return None, loss if isinstance(loss, TimeoutError) else WorkerDiedError(code)
        except Exception as fault:
            return None, fault
        return answer, error

    def _tend(self, place: int) -> None:
        for future, job, seconds in iter(self._queue.get, None):
            answer, error = self._run(place, job, seconds)
            self._open.discard(future)  # first, so that a job which follows from the answer finds room
            future.set_exception(error) if error else future.set_result(answer)
        self._end(place)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Jobs that are still running are stopped."""
        with self._lock:
            self._is_ended = True
            for worker in self._workers.values():
                worker.process.kill()
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            thread.join()
        for place in list(self._workers):  # one whose start was interrupted
            self._end(place)
        self._limits.close()
