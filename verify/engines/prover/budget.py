"""How long the prover may look. Work is counted in products of inequalities.

Some of Z3's steps go uncounted, so a limit on the process's CPU time stands behind the count.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager

from verify.errors import ProofError

WORK_A_SECOND = 25_000


class Budget:
    """Raises when the work is used up."""

    def __init__(self, work: int) -> None:
        self.left, self._kept = work, 0
        self._end = time.process_time() + work / WORK_A_SECOND

    def spend(self, work: int) -> None:
        """Count some work that is about to be done."""
        self.left -= work
        if self.left < self._kept or time.process_time() > self._end:
            raise ProofError("The search reached its limit.")

    def charge(self, work: int) -> None:
        """Count some work that has been done. What it has found can still be used."""
        self.left -= work

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """Inside, only this part of what is left may be used. The rest is kept back for other attempts."""
        before, now = (self._kept, self._end), time.process_time()
        self._kept = self.left - round(part * (self.left - self._kept))
        self._end = now + part * (self._end - now)
        try:
            yield
        finally:
            self._kept, self._end = before
