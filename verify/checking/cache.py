"""Answers kept between runs, each under a digest of everything that it depends on."""

from __future__ import annotations

import json
import os
import sys
import sysconfig
from contextlib import suppress
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any

from verify import files
from verify.errors import UsageError


def digest(*parts: object) -> str:
    return sha256(json.dumps(parts).encode()).hexdigest()


def versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in ("z3-solver", "sympy", "hypothesis")}


def code_digest() -> str:
    """Of all loaded code that can be edited, so that a changed mechanism or definition empties the cache."""
    libraries = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))
    sources = set(Path(__file__).parents[1].rglob("*.py"))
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
    contents = sorted(sha256(path.read_bytes()).hexdigest() for path in sources if path.is_file())
    installed = None
    with suppress(metadata.PackageNotFoundError):
        installed = metadata.distribution("macverify").read_text("RECORD")
    return digest(contents, installed, versions())


class Cache:
    """A damaged or unwritable cache costs time and nothing else. With no folder, it keeps nothing."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    @classmethod
    def default(cls) -> Cache:
        from platformdirs import user_cache_path

        return cls(Path(os.environ.get("MACVERIFY_CACHE") or user_cache_path("macverify")))

    def get(self, key: str) -> Any:
        if self.folder:
            with suppress(OSError, ValueError, TypeError, RecursionError):
                checksum, value = json.loads((self.folder / key[:2] / key).read_bytes())
                return value if checksum == digest(key, value) else None
        return None

    def put(self, key: str, value: Any) -> None:
        if self.folder:
            with suppress(UsageError):
                files.write(self.folder / key[:2] / key, json.dumps([digest(key, value), value]))
