"""Answers kept between runs, each under a digest of everything that it depends on."""

from __future__ import annotations

import json
import os
import sys
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import TypeVar

import msgspec

from verify.errors import UsageError
from verify.runtime import files
from verify.runtime.origins import ENGINE, LEMMAS, MECHANISMS

Value = TypeVar("Value")
SOLVERS, NUMERIC = ("z3-solver", "sympy", "python-flint"), ("numpy", "scipy")


def digest(*parts: object) -> str:
    return sha256(json.dumps(parts).encode()).hexdigest()


@cache
def _version(library: str) -> str:
    return metadata.version(library)


def versions(libraries: tuple[str, ...] = SOLVERS) -> dict[str, str]:
    """Of the libraries that can change an answer."""
    return {name: _version(name) for name in libraries}


def _sources_digest(*folders: str) -> str:
    paths = sorted(
        p for f in folders for p in Path(f).rglob("*") if p.suffix in (".py", ".j2", ".css", ".js", ".v")
    )
    contents = [(path.name, sha256(path.read_bytes()).hexdigest()) for path in paths if path.is_file()]
    return digest(contents, versions(), sys.version_info[:2])


@cache  # what this process has imported does not change with the files
def tool_digest() -> str:
    """Of the engines, the mechanisms and the solvers' versions."""
    return _sources_digest(ENGINE, MECHANISMS)


@cache
def installation_digest() -> str:
    """The same with the bundled claims."""
    return digest(tool_digest(), _sources_digest(LEMMAS))


class Cache:
    """A damaged or unwritable cache costs time and nothing else. With no folder, it keeps nothing."""

    def __init__(self, folder: Path | None, reads: bool = True) -> None:
        self.folder, self._reads = folder, reads

    @classmethod
    def default(cls, reads: bool = True) -> Cache:
        from platformdirs import user_cache_path

        return cls(Path(os.environ.get("MACVERIFY_CACHE") or user_cache_path("macverify")), reads)

    def get(self, key: str, kind: type[Value]) -> Value | None:
        if self.folder and self._reads:
            with suppress(OSError, ValueError, TypeError, RecursionError, msgspec.ValidationError):
                checksum, stored = json.loads((self.folder / key[:2] / key).read_bytes())
                value = msgspec.convert(stored, kind)
                # Converting forgives missing and strange fields.
                whole = not is_dataclass(value) or set(stored) == {f.name for f in fields(value)}
                return value if whole and checksum == digest(key, stored) else None
        return None

    def put(self, key: str, value: object) -> None:
        if self.folder:
            stored = msgspec.to_builtins(value)
            with suppress(UsageError):
                files.write(self.folder / key[:2] / key, json.dumps([digest(key, stored), stored]))
