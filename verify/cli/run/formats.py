"""Reading a point file, whatever its format, as a table."""

from __future__ import annotations

import codecs
import io
import json
from pathlib import Path
from typing import Any

from verify.cli.run.delimited import MAX_ROWS, read_delimited, too_many_rows
from verify.cli.run.table import Table
from verify.errors import UsageError

MAX_BYTES = 100_000_000
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1", b"%PDF")


def read_table(path: Path, mark: str | None = None) -> Table:
    """The content decides the format, not the file's name. `mark` is the decimal mark, if the user gave it."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}. Give the path of a point file.") from None
    if len(data) > MAX_BYTES:
        raise UsageError(
            f"{path} is larger than {MAX_BYTES:,} bytes. Merge equal points with --weights, "
            "or call the mechanisms package from Python."
        )
    if data.startswith(b"\x93NUMPY"):
        return _read_array(path, data)
    text = _decode(path, data)
    if text.lstrip().startswith(("[", "{")):
        return _read_json(path, text)
    return read_delimited(path, text, mark)


def _decode(path: Path, data: bytes) -> str:
    start = data[:200]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in start:
        encodings = ["utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"]
    else:
        # Digits are the same in every legacy code page, so a wrong guess can only misspell a name.
        encodings = ["utf-8", "cp1252", "latin-1"]
    for encoding in () if data.startswith(_NOT_TEXT) else encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a")
    raise UsageError(f"{path} is neither text nor a .npy array. Unpack it, or save it as CSV.")


def _read_array(path: Path, data: bytes) -> Table:
    import numpy as np

    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever NumPy's parser meets
        raise UsageError(f"{path} is not a readable array: {error}. Save plain numbers again.") from None
    if array.dtype.kind not in "iuf" or array.ndim not in (1, 2) or array.size == 0:
        raise UsageError(
            f"{path} holds {array.dtype} of shape {array.shape}. Save real numbers of shape (n,) or (n, d)."
        )
    if len(array) > MAX_ROWS:
        raise too_many_rows(path)
    rows = [tuple(map(str, row)) for row in array.reshape(len(array), -1).tolist()]
    return Table(path, None, rows, range(1, len(rows) + 1))


def _read_json(path: Path, text: str) -> Table:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("an object has the same key twice")
        return dict(pairs)

    try:
        # Numbers stay text, so that --exact reads 0.1 as 1/10.
        items = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path} is not valid JSON: {error}. Mend it, or save it as CSV.") from None
    if isinstance(items, dict):
        items = _unwrap(path, items)
    if not items:
        raise UsageError(f"{path} holds no points. Give at least one.")
    if len(items) > MAX_ROWS:
        raise too_many_rows(path)
    first = _fields(items[0])
    rows = []
    for place, item in enumerate(items, 1):
        fields = _fields(item)
        if not fields or fields.keys() != first.keys():
            raise UsageError(
                f"{path}, row {place} is empty or has other entries than row 1. Give all points the same form."
            )
        rows.append([_cell(fields[key]) for key in first])
    return Table(path, list(first) if isinstance(items[0], dict) else None, rows, range(1, len(rows) + 1))


def _unwrap(path: Path, document: dict[str, Any]) -> list[Any]:
    """The points of {"points": [...]}, or of {"x": [...], "y": [...]}."""
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    if len(lists) == 1:
        (items,) = lists.values()
        if items and isinstance(items[0], list | dict):
            return items
    if len({len(value) for value in lists.values()}) != 1:
        raise UsageError(f"{path} must hold a list of points, or an object of equally long columns.")
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _fields(item: Any) -> dict[str, Any]:
    """One point's entries by name. A list under "x" gives x1, x2, ..."""
    fields = {}
    for key, value in item.items() if isinstance(item, dict) else [("", item)]:
        if isinstance(value, list):
            fields.update({f"{key}{i}": entry for i, entry in enumerate(value, 1)})
        else:
            fields[key] = value
    return fields


def _cell(value: Any) -> str:
    return value.strip() if isinstance(value, str) else json.dumps(value)
