"""The cells of a point file, and the numbers in its columns."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from verify.cli.run.numerals import is_datum
from verify.errors import UsageError

Value = TypeVar("Value")


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True)
class Table:
    """At least one row, all equally long. `places` has each row's number in the file."""

    path: Path
    header: Sequence[str] | None
    rows: Sequence[Sequence[str]]
    places: Sequence[int]
    mark: str = "."
    mark_is_certain: bool = True

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def names(self) -> list[str]:
        return [folded(name) for name in self.header or ()]

    def label(self, column: int) -> str:
        return (self.header[column] if self.header else "") or str(column + 1)

    def is_text(self, column: int) -> bool:
        """Whether a column has words and no digit, so that it cannot be a badly written coordinate."""
        cells = [row[column] for row in self.rows]
        return any(cells) and not any(is_datum(cell) or any(map(str.isdigit, cell)) for cell in cells)

    def find(self, name: str, option: str) -> int:
        """A column by its name, in any letter case, or by its position from 1."""
        matches = [i for i, known in enumerate(self.names) if known == folded(name)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise UsageError(f"{option}: {self.path} has several columns {name!r}. Give a position from 1.")
        positions = [str(i + 1) for i in range(self.width)]
        if name.strip() in positions:
            return positions.index(name.strip())
        known = f"Its columns are {', '.join(map(repr, self.header))}" if self.header else "It has no header"
        raise UsageError(
            f"{option}: {self.path} has no column {name!r}. {known}; positions 1 to {self.width} work too."
        )

    def read(self, column: int, convert: Callable[[str, str], Value], advice: str = "") -> list[Value]:
        values = []
        for place, row in zip(self.places, self.rows, strict=True):
            cell = row[column]
            try:
                if not cell:
                    raise ValueError("is empty. Fill it in, or delete the row")
                if not self.mark_is_certain and ("." in cell or "," in cell):
                    convert(cell, self.mark)
                    raise ValueError(
                        "may have a decimal mark or a thousands separator. "
                        "Say which with --decimal point or --decimal comma"
                    )
                values.append(convert(cell, self.mark))
            except ValueError as error:
                shown = repr(cell[:40]) if cell else "the cell"
                raise UsageError(
                    f"{self.path}, row {place}, column {self.label(column)}: {shown} {error}.{advice}"
                ) from None
        return values
