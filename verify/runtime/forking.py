"""Start a worker process whatever the caller has been doing: a fork copies every lock, but only one thread."""

from __future__ import annotations

import multiprocessing
import selectors
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from copy import copy
from functools import cached_property
from multiprocessing.context import SpawnProcess
from types import FrameType, ModuleType
from typing import Any

IMPORT_SECONDS = 10  # how long a fork waits for another thread's import
_STACK_BYTES = 64 << 20  # a forked worker runs on the stack of the thread that forked it
_starting = threading.Lock()


def _is_importing(frame: FrameType) -> bool:
    """A thread that is waiting, perhaps for this very fork, does not count."""
    files = [outer.f_code.co_filename for outer, _ in traceback.walk_stack(frame)]
    return (
        files[0] not in (threading.__file__, selectors.__file__) and "<frozen importlib._bootstrap>" in files
    )


def _renew_locks() -> None:
    """In Python 3.11, all objects of a class share one lock for each `cached_property`."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("verify.")]
    classes = {value for module in modules for value in vars(module).values() if isinstance(value, type)}
    for attribute in (value for kind in classes for value in vars(kind).values()):
        if isinstance(attribute, cached_property) and "lock" in vars(attribute):
            vars(attribute)["lock"] = threading.RLock()


if sys.platform == "win32":
    ForkProcess = SpawnProcess
else:
    from multiprocessing.context import ForkProcess


class _Forked(ForkProcess):
    def start(self) -> None:
        """A module that is half imported would stay so in the worker, and locked."""
        end = time.monotonic() + IMPORT_SECONDS
        while any(map(_is_importing, sys._current_frames().values())) and time.monotonic() < end:
            time.sleep(0.005)
        super().start()

    def run(self) -> None:
        _renew_locks()
        super().run()


class _Spawned(SpawnProcess):
    """A worker that does not run the caller's script again, so the script needs no `__main__` guard."""

    def start(self) -> None:
        self._depth = sys.getrecursionlimit()
        with _starting:
            main, method = sys.modules["__main__"], multiprocessing.get_start_method(allow_none=True)
            sys.modules["__main__"] = ModuleType("__main__")
            multiprocessing.set_start_method("spawn", force=True)  # the worker may not know the caller's
            try:
                super().start()
            finally:
                sys.modules["__main__"] = main
                multiprocessing.set_start_method(method, force=True)

    def run(self) -> None:
        sys.setrecursionlimit(self._depth)
        super().run()


def context(platform: str) -> Any:
    """Forked workers start at once. A fork server would outlive the pool, so its callers get spawned ones."""
    method = multiprocessing.get_start_method(allow_none=True) or ("fork" if platform == "linux" else "")
    method, process = ("fork", _Forked) if method == "fork" else ("spawn", _Spawned)
    own: Any = copy(multiprocessing.get_context(method))
    own.Process = process
    return own


def in_new_thread(start: Callable[[], object], then: Callable[[], object]) -> threading.Thread:
    """Wait while a new thread starts some workers. It goes on with `then`, and on Linux they end when it does.

    HiGHS and OpenMP keep helper threads for each thread that has called them. A worker that was forked from such a
    thread would wait for helpers that it has not got.
    """
    started: Future[object] = Future()

    def run() -> None:
        # Workers inherit the mask, so the caller's handlers never run in one that is still starting.
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        try:
            started.set_result(start())
        except Exception as error:
            started.set_exception(error)
        else:
            then()

    thread, before = threading.Thread(target=run, daemon=True), threading.stack_size(_STACK_BYTES)
    try:
        thread.start()
        started.result()
    finally:
        threading.stack_size(before)
    return thread
