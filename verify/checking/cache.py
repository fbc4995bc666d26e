"""Answers kept between runs, each under a digest of everything that it depends on."""

from __future__ import annotations

import json
import os
import sys
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields, is_dataclass
from hashlib import sha256
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

import msgspec

from verify import files, loading
from verify.errors import UsageError

Value = TypeVar("Value")


def digest(*parts: object) -> str:
    return sha256(json.dumps(parts).encode()).hexdigest()


def versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in ("z3-solver", "sympy", "hypothesis")}


def _contents(sources: Iterable[Path]) -> list[tuple[str, str]]:
    found = []
    for path in sources:
        with suppress(OSError):
            found.append((path.name, sha256(path.read_bytes()).hexdigest()))
    return sorted(found)


def _own_sources() -> set[Path]:
    """The source files of every package in this distribution, wherever it is installed."""
    names = {"verify"}
    with suppress(metadata.PackageNotFoundError):
        names.update((metadata.distribution("macverify").read_text("top_level.txt") or "").split())
    specs = filter(None, map(find_spec, names))
    found = (path for spec in specs if spec.origin for path in Path(spec.origin).parent.rglob("*"))
    return {path for path in found if path.suffix in (".py", ".j2", ".css", ".js")}


def installation_digest() -> str:
    return digest(_contents(_own_sources()), versions())


def code_digest() -> str:
    """Of all loaded code that can be edited, so that a changed mechanism or definition empties the cache."""
    libraries = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))
    sources = _own_sources()
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if hasattr(module, "__dict__") else None
        if (
            isinstance(file, str)
            and name != "__main__"
            and "." not in name
            and not file.startswith(libraries)
        ):
            path = Path(file)
            sources |= set(path.parent.rglob("*.py")) if path.name == "__init__.py" else {path}
            if name.startswith(loading.PREFIX):  # it may import a neighbour only once a worker calls it
                sources |= set(path.parent.glob("*.py"))
    return digest(_contents(sources), versions())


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
