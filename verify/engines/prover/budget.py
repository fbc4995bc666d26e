"""How long the prover may look. Work is counted in products of inequalities.

Some of Z3's steps go uncounted, so a limit on the process's CPU time stands behind the count.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import TypeVar

from verify.errors import ProofError

Found = TypeVar("Found")
WORK_A_SECOND = 25_000
IN_VAIN = 0.5  # of the budget: a search that gets nowhere ends long before one that rules out case after case


class Budget:
    """Raises when the work is used up."""

    def __init__(self, work: int) -> None:
        self.left, self._kept, self.seconds = work, 0, work / WORK_A_SECOND
        self._end = time.process_time() + self.seconds
        self._spare_work, self._spare_seconds = IN_VAIN * work, IN_VAIN * self.seconds

    def spend(self, work: int) -> None:
        """Count some work that is about to be done."""
        self.left -= work
        overdue = time.process_time() > self._end
        if self.left < self._kept or overdue or min(self._spare_work, self._spare_seconds) < 0:
            raise ProofError("The search reached its limit.")

    def charge(self, work: int) -> None:
        """Count some work that has been done. What it has found can still be used."""
        self.left -= work

    @contextmanager
    def _at_most(self, work: float, seconds: float) -> Iterator[None]:
        before = self._kept, self._end
        self._kept = max(self._kept, self.left - round(work))
        self._end = min(self._end, time.process_time() + seconds)
        try:
            yield
        finally:
            self._kept, self._end = before

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """Inside, only this part of what is left may be used. The rest is kept back for other attempts."""
        with self._at_most(part * (self.left - self._kept), part * (self._end - time.process_time())):
            yield

    def at_risk(self) -> AbstractContextManager[None]:
        """Inside, no more may be used than may still be used in vain."""
        return self._at_most(self._spare_work, self._spare_seconds)

    def tried(self, attempt: Callable[[], Found | None], part: float = 1) -> Found | None:
        """What the attempt finds with its share. If that is nothing, all that it used was in vain."""
        work, seconds = self._spare_work - self.left, self._spare_seconds + time.process_time()
        with suppress(ProofError), self.share(part):
            if found := attempt():
                return found
        self._spare_work, self._spare_seconds = work + self.left, seconds - time.process_time()
        self.spend(0)
        return None
