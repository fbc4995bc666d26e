"""Run a coroutine from ordinary code, in any thread, whether or not an event loop is running there."""

from __future__ import annotations

import asyncio
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from typing import Any, TypeVar

Value = TypeVar("Value")


def _has_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True


def completed(coroutine: Coroutine[Any, Any, Value]) -> Value:
    """What the coroutine returns. If it raises, or on Ctrl-C, the tasks that it has started are cancelled."""
    loop = asyncio.new_event_loop()
    loop.set_exception_handler(lambda *_: None)  # the first error is raised, and later ones need no log
    task = loop.create_task(coroutine)

    def run() -> Value:
        # Runner.run would put off a Ctrl-C until the next await, however long a proof script takes.
        with asyncio.Runner(loop_factory=lambda: loop):
            return loop.run_until_complete(task)

    if not _has_loop():
        return run()
    with ThreadPoolExecutor(1) as thread:  # a thread has room for one loop, and a notebook's is running
        try:
            return thread.submit(copy_context().run, run).result()
        finally:
            with suppress(RuntimeError):  # the loop is closed, unless the wait was interrupted
                loop.call_soon_threadsafe(task.cancel)
