"""Reading and writing the tool's own files."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from verify.errors import UsageError

FORMAT = 1


def dumps(document: Any) -> str:
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def write(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that a reader or a crash never sees half of it."""
    data = content.encode() if isinstance(content, str) else content
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        if path.is_file() and path.read_bytes() == data:
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise UsageError(
            f"Cannot write {path}: {error.strerror}. Choose a writable folder with free space."
        ) from None


def _no_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key {next(k for k in keys if keys.count(k) > 1)!r} occurs twice")
    return result


def read_document(path: Path, what: str, max_bytes: int = 50_000_000) -> dict[str, Any]:
    """A JSON object of the current format, in UTF-8, UTF-16 or UTF-32."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}. Give the path of a {what}.") from None
    if len(data) > max_bytes:
        raise UsageError(f"{path} is larger than a {what} may be ({max_bytes:,} bytes).")
    try:
        document = json.loads(data, object_pairs_hook=_no_duplicates)
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not Unicode text. Save the {what} as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path} is not valid JSON: {error}. Mend it, or write the {what} again.") from None
    if not isinstance(document, dict) or "format" not in document:
        raise UsageError(f'{path} is not a {what}: expected a JSON object with "format": {FORMAT}.')
    if document["format"] != FORMAT or isinstance(document["format"], bool):
        raise UsageError(
            f"{path} has format {document['format']!r}, not {FORMAT}. A newer macverify may read it."
        )
    return document
