"""An executor that holds each job to a time and a memory limit on a dask cluster."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

from verify.checking.cache import installation_digest
from verify.errors import UsageError
from verify.runtime.processes import Timed, WorkerDiedError, confine, outcome

CONNECT_SECONDS = 5


def serve() -> None:
    """Run the job on standard input, and write its answer or its error to standard output."""
    with os.fdopen(os.dup(1), "wb") as answers:
        confine(int(sys.argv[1]), int(sys.argv[2]))
        answers.write(outcome(sys.stdin.buffer.read()))


def _in_own_process(job: bytes, seconds: float | None, megabytes: int, installation: str) -> Any:
    """Dask cannot stop a running task, so the task starts a process that can be stopped."""
    if installation != installation_digest():
        raise UsageError(
            "A worker of the cluster has other code or other solvers than this machine. "
            "Install the same macverify on all of them."
        )
    command = [
        sys.executable,
        "-c",
        f"from {__name__} import serve; serve()",
        str(os.getpid()),
        str(megabytes),
    ]
    try:
        ended = subprocess.run(command, input=job, stdout=subprocess.PIPE, timeout=seconds)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    if ended.returncode:
        raise WorkerDiedError(ended.returncode)
    answer, error = pickle.loads(ended.stdout)
    if error:
        raise error
    return answer


class ClusterExecutor(Executor):
    def __init__(self, client: Any, megabytes: int) -> None:
        self._client, self._limits = client, (megabytes, installation_digest())

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()

        def finish(task: Any) -> None:
            try:
                future.set_result(task.result())
            except BaseException as error:
                lost = task.status != "error" or type(error).__module__.startswith("distributed")
                future.set_exception(WorkerDiedError(None) if lost else error)

        seconds = fn.seconds if isinstance(fn, Timed) else None
        try:
            task = self._client.submit(
                _in_own_process, pickle.dumps((fn, args)), seconds, *self._limits, pure=False
            )
        except Exception:
            if self._client.status == "running":
                raise
            raise UsageError("The scheduler has gone. Start it, and run again to resume.") from None
        task.add_done_callback(finish)
        return future


@contextmanager
def cluster(address: str, megabytes: int) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError("--scheduler needs dask. In a clone, run: pip install '.[dask]'") from None
    connect: Any = Client
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(
            f"No dask scheduler answers at {address}: {error}. Start one, or give its address as tcp://HOST:PORT."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise UsageError(
                f"The scheduler at {address} has no workers. Start some, and run again."
            ) from None
        yield ClusterExecutor(client, megabytes)
