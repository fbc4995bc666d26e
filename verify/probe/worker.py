"""Run a job on the user's function in a worker, and keep what it found even if the function hangs or exits."""

from __future__ import annotations

import mmap
import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from verify.errors import UsageError
from verify.probe.outcomes import Profile
from verify.probe.subject import Fault, Subject
from verify.runtime.loading import load
from verify.runtime.processes import LocalExecutor, WorkerDiedError

LOADING_SECONDS, RESTING_SECONDS, MEGABYTES = 15.0, 120.0, 4096
_STATUS_BYTES = 1 << 18
_CRASHED = "exited or crashed, ending its process. Return a location instead"
Job = Callable[[Subject], Iterator[tuple[str, Any]]]


@dataclass
class Result:
    """What a job found, and the fault that stopped it, if any, with its input."""

    found: dict[str, Any] = field(default_factory=dict)  # the last value that the job gave for each name
    fault: str | None = None
    input: list[str] = field(default_factory=list)

    def complaint(self, target: str) -> str:
        """The fault as a sentence."""
        return f"On the input [{', '.join(self.input)}], {target} {self.fault}."


@contextmanager
def _function(target: str) -> Iterator[Any]:
    """The function, which can import its file's neighbours while this lasts."""
    file, _, name = target.rpartition(":")
    if not file or not name.isidentifier():
        raise UsageError(f"{target!r} names no function. Write FILE.py:FUNCTION, such as mine.py:median.")
    names = vars(load(Path(file)))
    if not callable(names.get(name)):
        known = ", ".join(key for key, value in names.items() if callable(value)) or "none"
        raise UsageError(f"{file} has no function {name}. Its functions: {known}.")
    with names["__imports__"].active():
        yield names[name]


def _work(target: str, job: Job, folder: Path) -> str | None:
    """The fault, if any. The call under way and the findings go to files, which outlive this process."""
    if sys.platform != "win32":
        os.setsid()  # so that the processes which the function starts can be ended with it
    multiprocessing.current_process().daemon = False  # a daemon may start none
    with (folder / "output").open("wb") as output, Path(os.devnull).open() as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    sys.stdout = sys.stderr = os.fdopen(1, "w", errors="replace", closefd=False)
    with (folder / "status").open("r+b") as file:
        status = mmap.mmap(file.fileno(), 0)
    found: dict[str, Any] = {}
    calls = count()

    def announce(profile: Profile) -> None:
        line = " ".join(map(str, (os.getpid(), next(calls), *profile))).encode()[: _STATUS_BYTES - 1] + b"\n"
        status[: len(line)] = line

    def save() -> None:
        found.update(notes=list(subject.notes.values()), inputs=subject.inputs)
        (folder / "next").write_bytes(pickle.dumps(found))
        (folder / "next").replace(folder / "found")

    announce(())
    with _function(target) as function:
        subject = Subject(function, announce)
        try:
            for name, value in job(subject):
                found[name] = value
                save()
        except Fault as fault:
            return str(fault)
        finally:
            save()
    return None


def _status(folder: Path) -> tuple[int, int, list[str]]:
    """The worker's process ID, the number of its call, and that call's input."""
    with (folder / "status").open("rb") as file:
        pid, call, *profile = file.readline().decode().split()
    return int(pid), int(call), profile


def _outcome(future: Future[str | None], folder: Path, timeout: float) -> str | None:
    """Wait for the job's fault, if any. The pool can limit a whole job, but not each call in it."""
    last, since = 0, time.monotonic()
    while not wait([future], 0.05).done:
        try:
            pid, call, profile = _status(folder)
        except ValueError:  # it was being written
            continue
        limit = timeout if profile else max(timeout, RESTING_SECONDS if call else LOADING_SECONDS)
        if call != last:
            last, since = call, time.monotonic()
        elif time.monotonic() > since + limit:
            return f"did not return within {limit:g} s. Mend it or, for a slow probe, raise --timeout"
        elif pid and not future.done() and all(p.pid != pid for p in multiprocessing.active_children()):
            return _CRASHED  # a process that the function started may hold the worker's pipe open
    try:
        return future.result()
    except WorkerDiedError:
        return _CRASHED


def supervise(target: str, job: Job, timeout: float) -> Result:
    """Do a job, which must pickle, on FILE.py:FUNCTION. No call of the function may outlast `timeout`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "status").write_bytes(b"0 0".ljust(_STATUS_BYTES, b"\n"))
        (folder / "found").write_bytes(pickle.dumps({}))
        try:
            with LocalExecutor(1, MEGABYTES) as pool:
                fault = _outcome(pool.submit(_work, target, job, folder), folder, timeout)
        finally:
            pid, calls, profile = _status(folder)
            if pid and sys.platform != "win32":
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(pid, signal.SIGKILL)
        if fault and not calls:
            raise UsageError(
                f"Loading {target} hung or ended the process. Keep only definitions at top level."
            )
        # With no call under way the function is not at fault: the job has only been left unfinished.
        return Result(pickle.loads((folder / "found").read_bytes()), fault if profile else None, profile)
