"""Collect claims as tests, so that a paper's repository can keep its bounds under CI."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pytest

from verify.claims import Claim
from verify.errors import UsageError

PATTERNS = ("claims.py", "claims_*.py", "*_claims.py")


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("macverify_baseline", "a baseline that claims must not fall below")
    parser.addini(
        "macverify_require_proof", "fail a claim that is only bounded or tested", type="bool", default=False
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Module | None:
    """pytest itself collects its usual test files, and any file named on the command line."""
    usual = parent.session.isinitpath(file_path) or any(
        map(file_path.match, parent.config.getini("python_files"))
    )
    if not usual and any(map(file_path.match, PATTERNS)) and b"@claim" in file_path.read_bytes():
        return pytest.Module.from_parent(parent, path=file_path)
    return None


def pytest_pycollect_makeitem(collector: Any, name: str, obj: object) -> pytest.Item | None:
    if isinstance(obj, Claim) and obj.function.__module__ == getattr(collector.obj, "__name__", None):
        return ClaimItem.from_parent(collector, name=obj.id, claim=obj)
    return None


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **options: Any) -> None:
        super().__init__(**options)
        self.claim = claim

    def runtest(self) -> None:
        try:
            failures = self._failures()
        except UsageError as error:
            failures = [str(error)]
        if failures:
            pytest.fail("\n".join(failures), pytrace=False)

    def _failures(self) -> list[str]:
        from verify.catalogue import claims_in
        from verify.checking import baseline
        from verify.checking.checker import Settings, check_claims
        from verify.report.diagnosis import diagnosis

        path = self.config.getini("macverify_baseline")
        recorded = baseline.read(self.config.rootpath / path) if path else {}
        module: Any = self.getparent(pytest.Module)
        claims = [
            c
            for c in claims_in(module.obj)
            if c.id in (f"{self.claim.id}/sharp", f"{self.claim.id}/repaired")
        ]
        settings = Settings().reusing(recorded)
        result = next(check_claims([self.claim, *claims], settings))
        failures = baseline.regressions([result], recorded, [self.claim, *claims])
        if result.verdict in ("bounded", "tested") and self.config.getini("macverify_require_proof"):
            failures.append(f"{result.id} is only {result.verdict}: {result.reason}")
        return failures + diagnosis(result) if failures else []

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.claim.function.__code__.co_firstlineno - 1, f"claim {self.claim.id}"
