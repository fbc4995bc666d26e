"""Run the user's code in a process group of its own, which is always ended."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from verify.cli.probe.outcomes import Profile
from verify.cli.probe.subject import Fault, Subject
from verify.errors import UsageError
from verify.loading import load

LOADING_SECONDS = 15.0
Job = Callable[[Subject], Iterator[tuple[str, Any]]]


@dataclass
class Result:
    found: dict[str, Any] = field(default_factory=dict)  # the last value that the job gave for each name
    fault: str | None = None
    input: list[str] = field(default_factory=list)

    def complaint(self, target: str) -> str:
        return f"On the input [{', '.join(self.input)}], {target} {self.fault}."


def _function(target: str) -> Any:
    file, _, name = target.rpartition(":")
    if not file or not name.isidentifier():
        raise UsageError(f"{target!r} names no function. Write FILE.py:FUNCTION, such as mine.py:median.")
    names = vars(load(Path(file)))
    if not callable(names.get(name)):
        known = ", ".join(key for key, value in names.items() if callable(value)) or "none"
        raise UsageError(f"{file} has no function {name}. Its functions: {known}.")
    return names[name]


def _end_with_parent(pipe: Connection) -> None:
    pipe.poll(None)  # the parent never writes, so this returns when it is gone
    os.killpg(0, signal.SIGKILL)


def _work(target: str, job: Job, pipe: Connection, parents_end: Connection, current: Any, calls: Any) -> None:
    os.setsid()
    parents_end.close()
    threading.Thread(target=_end_with_parent, args=(pipe,), daemon=True).start()
    with tempfile.TemporaryFile() as scratch, Path(os.devnull).open() as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(scratch.fileno(), 1)
        os.dup2(scratch.fileno(), 2)
    sys.stdout = sys.stderr = os.fdopen(1, "w", errors="replace", closefd=False)

    def announce(profile: Profile) -> None:
        current.value = " ".join(map(str, profile)).encode()[: len(current)]
        calls.value += 1

    try:
        subject = Subject(_function(target), announce)
        try:
            for message in job(subject):
                pipe.send(message)
        finally:
            pipe.send(("notes", list(subject.notes.values())))
            pipe.send(("inputs", subject.inputs))
        pipe.send(("end", None))
    except Fault as fault:
        pipe.send(("end", str(fault)))
    except UsageError as error:
        pipe.send(("error", UsageError(str(error))))
    except Exception as error:
        pipe.send(("error", RuntimeError(f"probe failed with {error!r}")))


def supervise(target: str, job: Job, timeout: float) -> Result:
    """Do a job on FILE.py:FUNCTION. No call of the function may last longer than `timeout`."""
    context = multiprocessing.get_context("fork")
    current, calls = context.RawArray("c", 1 << 16), context.RawValue("q", 0)
    pipe, workers_end = context.Pipe()
    worker = context.Process(target=_work, args=(target, job, workers_end, pipe, current, calls))
    worker.start()
    workers_end.close()
    result, seen, since = Result(), 0, time.monotonic()
    try:
        while True:
            limit = timeout if seen else max(timeout, LOADING_SECONDS)
            if pipe.poll(0.05):
                name, value = pipe.recv()
                if name == "error":
                    raise value
                if name == "end":
                    result.fault = value
                    break
                result.found[name] = value
            elif calls.value != seen:
                seen, since = calls.value, time.monotonic()
            elif time.monotonic() > since + limit:
                result.fault = (
                    f"did not return within {limit:g} s. Mend it or, for a slow probe, raise --timeout"
                )
                break
    except (EOFError, ConnectionError):
        result.fault = "exited or crashed, ending its process. Return a location instead"
    finally:
        assert worker.pid is not None
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker.pid, signal.SIGKILL)
        worker.kill()
        worker.join()
        pipe.close()
    if result.fault and not calls.value:
        raise UsageError(f"Loading {target} hung or ended the process. Keep only definitions at top level.")
    result.input = bytes(current.value).decode().split()
    return result
