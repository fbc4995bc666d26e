"""Checking claims from Python."""

from __future__ import annotations

import os
import sys
import threading
from types import ModuleType
from typing import Any, overload

from verify.checking.checker import check_claims
from verify.checking.results import Result
from verify.checking.settings import Settings
from verify.errors import ImplementationError
from verify.language.catalogue import Selection, collect, distinct, installed
from verify.language.claims import Claim
from verify.report.standing import with_standing

_turn = threading.RLock()  # a check swaps the recursion limit, standard output and a claims file's variables
if sys.platform != "win32":
    os.register_at_fork(after_in_child=lambda: globals().update(_turn=threading.RLock()))


class Results(list[Result]):
    """A list of results that can also be indexed by a claim's ID."""

    @overload  # type: ignore[override]
    def __getitem__(self, key: int | str) -> Result: ...
    @overload
    def __getitem__(self, key: slice) -> list[Result]: ...
    def __getitem__(self, key: Any) -> Any:
        return (
            {result.id: result for result in self}[key] if isinstance(key, str) else super().__getitem__(key)
        )

    def _repr_latex_(self) -> str:
        return "\n\n".join(result._repr_latex_() for result in self)


def check(
    *targets: Claim | ModuleType | str | os.PathLike[str],
    fresh: bool = False,
    jobs: int | None = None,
    timeout: float = 60.0,
    effort: int = 1,
) -> Results:
    """Check claims, given as objects, modules, claims files or bundled IDs. With none, all bundled ones.

    `effort` multiplies the steps that the prover and Z3 may take.

    It writes no report. A mistake in a claim raises `verify.UsageError`, and code that disagrees with its
    mechanism's specification raises `verify.ImplementationError`. Calls from several threads take turns.
    """
    claims = [t for t in targets if isinstance(t, Claim)]
    claims += [claim for t in targets if isinstance(t, ModuleType) for claim in collect(t)]
    names = [os.fspath(t) for t in targets if not isinstance(t, Claim | ModuleType)]
    if names or not targets:
        claims += Selection(names, installed).claims
    ids = frozenset(claim.id for claim in claims)
    settings = Settings(fresh, jobs, timeout, idle=ids, effort=effort, certificates=False, preload=True)
    with _turn:
        results = Results(with_standing(list(check_claims(distinct(claims), settings))))
    if faults := [fault for result in results for fault in result.faults]:
        error = ImplementationError("\n".join(faults))
        error.results = results
        raise error
    return results
