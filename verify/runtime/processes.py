"""The worker pool, which holds each job to a time and a memory limit, on this machine."""

from __future__ import annotations

import gc
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from verify.errors import UsageError
from verify.runtime.forking import context, in_new_thread

OUT_OF_MEMORY = 77  # a worker's exit code
STALL_SECONDS, _TICK, _POLL = 30, 0.25, 0.02
_PR_SET_PDEATHSIG, _M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = 1, -1, -3


class WorkerDiedError(Exception):
    """Its argument is the exit code, if one is known."""


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def confine(parent: int, megabytes: int) -> None:
    """Make this process end with its parent, or once it has grown by `megabytes`."""
    with suppress(OSError):  # a solver's stray line must not land among the results
        os.dup2(2, 1)
    # Each worker has one core. More threads would only fight over it, and would change the rounding.
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1"))
    if sys.platform == "win32":
        return
    import resource

    # Z3 would catch a Ctrl-C and answer "unknown", and that answer would be kept.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler in Python would wait for the solver
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    if sys.platform == "linux":
        import ctypes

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


class _Pool:
    """Pebble's pool, watched: a worker killed between jobs can break it, or die holding its lock."""

    def __init__(self, size: int, megabytes: int) -> None:
        from pebble import CONSTS, ProcessPool

        self._unit, CONSTS.sleep_unit = CONSTS.sleep_unit, _POLL  # the end of a pool waits up to this long
        # A daemonic process, such as a pool's worker, may start none, lest they be orphaned. Ours end with it.
        self._parent = multiprocessing.current_process()
        self._daemon, self._parent.daemon = self._parent.daemon, False
        limits = os.getpid(), megabytes
        self._pebble: Any = ProcessPool(
            size, initializer=confine, initargs=limits, context=context(sys.platform)
        )
        self._left: dict[Future[Any], float] = {}  # the seconds that each open job may still run
        self._lock, self._ended = threading.Lock(), threading.Event()
        self._watcher = in_new_thread(lambda: self._pebble.active, self._watch)  # asking starts the workers

    def schedule(self, function: Callable[..., Any], args: Any, kwargs: Any) -> Future[Any] | None:
        """None if the pool is broken."""
        seconds = function.seconds if isinstance(function, Timed) else None
        with self._lock, suppress(RuntimeError):
            future: Future[Any] = self._pebble.schedule(function, args, kwargs, seconds)
            self._left[future] = seconds or math.inf
            return future
        return None

    def _watch(self) -> None:
        idle = 0.0
        while not self._ended.wait(_TICK):
            with self._lock:
                self._left = {f: s - _TICK * f.running() for f, s in self._left.items() if not f.done()}
                idle = idle + _TICK if self._left and not any(f.running() for f in self._left) else 0
                overdue = -min(self._left.values(), default=0)
                if not self._pebble.active or max(idle, overdue) > STALL_SECONDS:
                    self._pebble.stop()
                    self._abandon()
                    return

    def _abandon(self) -> None:
        for future in self._left:
            with suppress(InvalidStateError):
                future.set_exception(WorkerDiedError(None))

    def end(self) -> None:
        from pebble import CONSTS

        self._ended.set()
        self._watcher.join()
        with self._lock:
            self._pebble.stop()
            self._pebble.join()
            self._abandon()
        self._parent.daemon = self._daemon
        if self._unit != _POLL:  # otherwise an earlier pool has the caller's value
            CONSTS.sleep_unit = self._unit


class LocalExecutor(Executor):
    """A pool of `size` processes, each of which may grow by `megabytes`."""

    def __init__(self, size: int, megabytes: int) -> None:
        self._size, self._megabytes = size, megabytes
        self._pool: _Pool | None = None

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        for _ in range(3):
            if self._pool and (future := self._pool.schedule(fn, args, kwargs)):
                return future
            self.shutdown()
            self._pool = _Pool(self._size, self._megabytes)
        raise UsageError("Workers die as they start. Free some memory, or lower --jobs.")

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Jobs that are still running are stopped."""
        if self._pool:
            self._pool.end()
