"""Reductions. Each turns a goal into others, and is handed the prover to try them with."""

from __future__ import annotations

from typing import Protocol

from verify.engines.prove.context import Context, Level
from verify.engines.prove.steps import Step


class Prove(Protocol):
    """The step that proves a context's goal by cases at these levels, with a share of the available work."""

    def __call__(
        self, context: Context, *, first: Level = ..., last: Level = ..., share: float = ...
    ) -> Step | None: ...
