"""Limits on CPU time, for work whose steps nobody counts. Unlike the wall clock, they do not depend on the load."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE = 2  # seconds
OVERRAN = -getattr(signal, "SIGPROF", 0) or None  # the exit code of a worker that `cpu_limit` has ended
_own = threading.local()


def allow_ending() -> None:
    """Declare that this thread's process is a worker, which may be ended."""
    if OVERRAN:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        _own.may_end = True


def seconds_left() -> float:
    """Under the innermost `cpu_limit`. It is negative once that has passed."""
    end: float = getattr(_own, "end", math.inf)
    return end if end == math.inf else end - time.process_time()  # reading this clock is a system call


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """The code inside should stop when `seconds_left` says so. Z3 may not, so a worker that runs on is ended."""
    outer = getattr(_own, "end", math.inf)
    _own.end = min(outer, time.process_time() + seconds)
    armed = _own.end < outer == math.inf and getattr(_own, "may_end", False)
    if armed:
        signal.setitimer(signal.ITIMER_PROF, seconds_left() + GRACE)
    try:
        yield
    finally:
        _own.end = outer
        if armed:
            signal.setitimer(signal.ITIMER_PROF, 0)
