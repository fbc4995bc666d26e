"""A guard on native code that can overrun its count of steps, as Z3 and HiGHS do when their numbers go astray.

It reads the process's CPU time, which the machine's load does not change. An answer for which it fired is not cached.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

POLL_SECONDS = 0.1
_fired: ContextVar[threading.Event] = ContextVar("fired")


@contextmanager
def noting_overruns() -> Iterator[threading.Event]:
    """The event is set if a guard fires inside."""
    token = _fired.set(fired := threading.Event())
    try:
        yield fired
    finally:
        _fired.reset(token)


def note_overrun() -> None:
    """Record that a clock has cut some work short."""
    _fired.get(threading.Event()).set()


def has_overrun() -> bool:
    """Whether that has happened in the present job."""
    return _fired.get(threading.Event()).is_set()


@contextmanager
def guard(seconds: float, interrupt: Callable[[], object]) -> Iterator[threading.Event]:
    """Call `interrupt` once the block has used these CPU seconds, and set the event."""
    end, done, fired = time.process_time() + seconds, threading.Event(), threading.Event()

    def watch() -> None:
        while not done.wait(POLL_SECONDS):
            if time.process_time() > end:
                fired.set()
                interrupt()

    (watcher := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield fired
    finally:
        done.set()
        watcher.join()
        if fired.is_set():
            note_overrun()
