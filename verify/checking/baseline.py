"""The recorded results that later runs must not fall below."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import msgspec

from verify import files
from verify.checking.results import Result, Verdict
from verify.errors import UsageError

_STRENGTH = {"unknown": 0, "tested": 1, "bounded": 2, "proved": 3}


@dataclass(frozen=True)
class Entry:
    verdict: Verdict


def read(path: Path) -> dict[str, Entry]:
    try:
        return msgspec.convert(files.read_document(path, "baseline").get("claims"), dict[str, Entry])
    except msgspec.ValidationError as error:
        raise UsageError(
            f"{path} is not a baseline: {error}. Restore it, or delete it and record a new one."
        ) from None


def write(path: Path, entries: Mapping[str, Entry]) -> None:
    files.write(
        path,
        files.dumps({"format": files.FORMAT, "claims": msgspec.to_builtins(dict(sorted(entries.items())))}),
    )


def regressions(results: Iterable[Result], baseline: Mapping[str, Entry]) -> list[str]:
    """A recorded erratum is no failure; losing its refutation is."""
    found = []
    for result in results:
        now, entry = result.verdict, baseline.get(result.id)
        because = f" ({result.reason})" if result.reason else ""
        if entry is None:
            if now in ("refuted", "vacuous", "unknown"):
                found.append(f"{result.id} is {now}{because}")
        elif now != entry.verdict and _STRENGTH.get(now, -1) < _STRENGTH.get(entry.verdict, 4):
            found.append(f"{result.id} was {entry.verdict} and is now {now}{because}")
    return found
