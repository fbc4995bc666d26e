"""Reading a point file, whatever its format, as a table."""

from __future__ import annotations

import io
import json
import re
from pathlib import Path
from typing import Any

from mechanisms.errors import FileError, note
from mechanisms.files import geojson, tsplib
from mechanisms.files.delimited import MAX_ROWS, read_delimited, too_many_rows
from mechanisms.files.table import Table, json_cells

MAX_BYTES = 100_000_000


def read_table(path: Path, mark: str | None = None, *, matrix: bool = False) -> Table:
    """The cells of a file of points or, with `matrix`, of distances. Its content decides the format.

    `mark` is the decimal mark, if the user gave it.
    """
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}. Give the path of a point file.") from None
    if len(data) > MAX_BYTES:
        raise FileError(
            f"{path} is larger than {MAX_BYTES:,} bytes. Merge equal points with `weights`, "
            "or load it with NumPy and pass the array to the mechanisms package."
        )
    if data.startswith(b"\x93NUMPY"):
        table = _read_array(path, data)
    elif (text := _decode(path, data)).lstrip().startswith(("[", "{")):
        table = _read_json(path, text)
    elif re.match(r"\s*(?:(?:```|//|/\*|#).*\n)+\s*(?:\{\s*\"|\[\s*[\[{])", text[:1000].replace("\r", "")):
        raise FileError(f"{path} has a comment or a code fence before its JSON. Delete it.")
    elif tsplib.is_tsplib(text):
        table = tsplib.read_matrix(path, text) if matrix else tsplib.read_nodes(path, text)
    else:
        return read_delimited(path, text, mark)
    if len(table.rows) > MAX_ROWS:
        raise too_many_rows(path)
    if matrix and table.coordinates:
        raise FileError(
            f"{path} holds points, not a distance matrix. Drop `distances`, and read it as points."
        )
    if mark == ",":
        note(f"{path} is in a format with decimal points, so `decimal='comma'` does not apply to it.")
    return table


def _decode(path: Path, data: bytes) -> str:
    if b"\0" in data:
        raise FileError(
            f"{path} has NUL bytes, so it is binary data or UTF-16 text, and no .npy array. "
            "Unpack it, or save it as CSV in UTF-8."
        )
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = len(error.object[: error.end].splitlines())
        raise FileError(f"{path}, line {line} is not UTF-8 text. Save the file as CSV in UTF-8.") from None


def _read_array(path: Path, data: bytes) -> Table:
    import numpy as np

    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever NumPy's parser meets
        raise FileError(f"{path} is not a readable array: {error}. Save plain numbers again.") from None
    if array.dtype.kind not in "iuf" or array.ndim not in (1, 2) or array.size == 0:
        raise FileError(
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
        # Numbers stay text, so that `exact=True` reads 0.1 as 1/10.
        items = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{path} is not valid JSON: {error}. Mend it, or save it as CSV.") from None
    if geojson.is_geojson(items):
        return geojson.read_features(path, items)
    if isinstance(items, dict):
        items = _unwrap(path, items)
    if not items:
        raise FileError(f"{path} holds no points. Give at least one.")
    first = json_cells(items[0])
    rows = []
    for place, item in enumerate(items, 1):
        fields = json_cells(item)
        if not fields or fields.keys() != first.keys():
            raise FileError(
                f"{path}, row {place} is empty or has other entries than row 1. Give all points the same form."
            )
        rows.append([fields[key] for key in first])
    return Table(path, list(first) if isinstance(items[0], dict) else None, rows, range(1, len(rows) + 1))


def _unwrap(path: Path, document: dict[str, Any]) -> list[Any]:
    """The points of {"points": [...]}, or of {"x": [...], "y": [...]}."""
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    if len(lists) == 1:
        (items,) = lists.values()
        if items and isinstance(items[0], list | dict):
            return items
    if len({len(value) for value in lists.values()}) != 1:
        raise FileError(f"{path} must hold a list of points, or an object of equally long columns.")
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
