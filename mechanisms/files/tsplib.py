"""TSPLIB files: the coordinates of the nodes, or their explicit distances."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from mechanisms.distances import MAX_POINTS
from mechanisms.errors import FileError, note
from mechanisms.files.table import Table

_SECTION = re.compile(r"^[ \t]*(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA|DISPLAY_DATA|TOUR)_SECTION\b", re.M | re.I)
_KEYWORD = re.compile(r"([A-Z_]+_SECTION|EOF)\b\s*:?(.*)|([A-Z_]+)\s*:(.*)|(COMMENT|NAME)\b(.*)", re.I)
# Which entries (i, j) each format lists, row by row. A triangle by columns is the other triangle by rows.
_LAYOUTS: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda i, j: True,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), int.__lt__),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), int.__gt__),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), int.__le__),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), int.__ge__),
}

Lines = list[tuple[int, list[str]]]


def is_tsplib(text: str) -> bool:
    """Whether a text opens one of TSPLIB's sections near its start."""
    return bool(_SECTION.search(text[:20_000].replace("\r", "\n")))


def read_nodes(path: Path, text: str) -> Table:
    """The columns x, y, any z and any demand, in the order of the nodes' numbers."""
    header, sections = _parse(path, text)
    kind = header.get("EDGE_WEIGHT_TYPE", "")
    if kind == "EXPLICIT" and not sections["NODE_COORD_SECTION"]:
        raise FileError(f"{path} lists distances, not coordinates. Read it as `distances`.")
    if not sections["NODE_COORD_SECTION"]:
        raise FileError(f"{path} has no nodes in a NODE_COORD_SECTION. Give a file with coordinates.")
    first = sections["NODE_COORD_SECTION"][0][1]
    solid = kind.endswith("3D") or (not kind.endswith("2D") and len(first) == 4)
    axes = ["x", "y", "z"] if solid else ["x", "y"]
    nodes = _by_node(path, sections["NODE_COORD_SECTION"], len(axes))
    if header.get("DIMENSION", str(len(nodes))).lstrip("0") != str(len(nodes)):
        raise FileError(
            f"{path} has {len(nodes)} nodes, but its DIMENSION is {header['DIMENSION'][:20]}. Mend one of them."
        )
    demands = _by_node(path, sections["DEMAND_SECTION"], 1)
    if kind not in ("", "EUC_2D", "EUC_3D"):
        reading = (
            "degrees and minutes are read as plane coordinates" if kind == "GEO" else "it is not applied"
        )
        note(f"{path} has EDGE_WEIGHT_TYPE {kind[:20]}, but {reading}: costs are plain Euclidean distances.")
    rows = [
        cells + (demands.get(node, (0, [""]))[1] if demands else []) for node, (_, cells) in nodes.items()
    ]
    places = [place for place, _ in nodes.values()]
    return Table(path, [*axes, "demand"] if demands else axes, rows, places, coordinates=range(len(axes)))


def read_matrix(path: Path, text: str) -> Table:
    """The full matrix of an EDGE_WEIGHT_SECTION."""
    header, sections = _parse(path, text)
    weights = [word for _, words in sections["EDGE_WEIGHT_SECTION"] for word in words]
    if not weights:
        return read_nodes(path, text)
    listed, size = _LAYOUTS.get(header.get("EDGE_WEIGHT_FORMAT", "")), header.get("DIMENSION", "")
    if listed is None:
        raise FileError(f"{path} has no known EDGE_WEIGHT_FORMAT. Use one of {', '.join(_LAYOUTS)}.")
    if not re.fullmatch(r"\d{1,9}", size) or not 0 < (n := int(size)) <= MAX_POINTS:
        raise FileError(f"{path} has no usable DIMENSION. Give from 1 to {MAX_POINTS:,} nodes.")
    pairs = [(i, j) for i in range(n) for j in range(n) if listed(i, j)]
    if len(pairs) != len(weights):
        raise FileError(
            f"{path} lists {len(weights)} distances, but its format and DIMENSION need {len(pairs)}. Mend the file."
        )
    given = dict(zip(pairs, weights, strict=True))
    rows = [[given.get((i, j)) or given.get((j, i), "0") for j in range(n)] for i in range(n)]
    return Table(path, None, rows, range(1, n + 1), unit="node")


def _parse(path: Path, text: str) -> tuple[dict[str, str], dict[str, Lines]]:
    """The header's values, and the numbered lines of each section."""
    header: dict[str, str] = {}
    sections: dict[str, Lines] = defaultdict(list)
    section = ""
    for place, line in enumerate(map(str.strip, re.split(r"\r\n?|\n", text)), 1):
        if found := _KEYWORD.fullmatch(line):
            key, line = (part.strip().upper() for part in found.groups() if part is not None)
            if found[1]:
                section = key
            else:
                header[key], line = line, ""
        if line and section == "EOF":
            raise FileError(f"{path}, row {place} follows EOF. Delete one of them.")
        if line and not section:
            note(f"{path}, row {place} is no TSPLIB keyword, and is skipped: {line[:60]!r}")
        elif line:
            sections[section].append((place, line.split()))
    return header, sections


def _by_node(path: Path, lines: Lines, width: int) -> dict[int, tuple[int, list[str]]]:
    nodes = {}
    for place, (node, *cells) in lines:
        if not re.fullmatch(r"\d{1,18}", node) or len(cells) != width or int(node) in nodes:
            raise FileError(
                f"{path}, row {place} is not a new node number and {width} more: "
                f"{' '.join([node, *cells])[:60]!r}. Mend or delete the row."
            )
        nodes[int(node)] = place, cells
    return dict(sorted(nodes.items()))
