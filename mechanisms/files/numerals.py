"""Numbers as people write them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import filterfalse

MAX_LENGTH = 1000
MAX_EXPONENT = 1000
PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+) ?/ ?(\d+)", re.ASCII)
_NUMERAL = re.compile(r"[+-]?[.,]?\d[\d.,/' ]*(?:[eE][+-]?\d+)?")
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "’": "'", "⁄": "/"})
_MISSING = re.compile(r"[+-]?(?:nan|inf|infinity|∞)|na|n/a|null|none|#[a-z/0]+[!?]|#n/a", re.IGNORECASE)
# A number with a unit, a currency or a slip of the hand: 3 km, $5, 1O, N 12.5. An ordinal is a name.
_QUANTITY = re.compile(r"\W*\d(?!\d*(?:st|nd|rd|th)\b)[\d\W]*\S*|.*\d[.,]\d.*", re.IGNORECASE)
# For each decimal mark, a number whose thousands are set apart by something else.
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


def is_numeral(text: str) -> bool:
    """Whether a cell is made of a number's characters alone."""
    return bool(_NUMERAL.fullmatch(text.translate(_SPELLINGS)))


def is_datum(text: str) -> bool:
    """Whether a cell holds a number, or a failed attempt at one, and so cannot be a column's name."""
    return (
        is_numeral(text)
        or bool(_MISSING.fullmatch(text))
        or bool(re.fullmatch(r"[+-]?\d\S*", text.translate(_SPELLINGS)))
    )


def are_names(cells: Sequence[str]) -> bool:
    """Whether more of the cells are words than are numbers, however badly written."""
    words = [cell for cell in filterfalse(PLAIN.fullmatch, cells) if cell and not _MISSING.fullmatch(cell)]
    names = sum(not _QUANTITY.fullmatch(word[:60]) for word in words)
    return names > 0 and 2 * names > sum(bool(cell) and not _MISSING.fullmatch(cell) for cell in cells)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark in the first number that can be read in only one way; 1,234 and 1.234 can be read in two."""
    for cell in cells:
        if ("." in cell or "," in cell) and is_numeral(cell):
            marks = [mark for mark in ".," if _standard(cell, mark)]
            if len(marks) == 1:
                return marks[0]
    return None


def _standard(text: str, mark: str) -> str | None:
    text = text.translate(_SPELLINGS)
    if grouped := _GROUPED[mark].fullmatch(text):
        text = text.replace(grouped[1], "")
    if mark == ",":
        if "." in text:
            return None
        text = text.replace(",", ".")
    return text if PLAIN.fullmatch(text) else None


def written(text: str, mark: str = ".") -> Fraction | Decimal:
    """The number in a cell. Raises `ValueError` with the rest of a sentence about `text`."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"is longer than {MAX_LENGTH} characters. Round it")
    if parts := _FRACTION.fullmatch(text.translate(_SPELLINGS)):
        if int(parts[2]) == 0:
            raise ValueError("divides by zero. Mend the denominator")
        return Fraction(int(parts[1]), int(parts[2]))
    standard = _standard(text, mark)
    if standard is None:
        if _standard(text, "," if mark == "." else "."):
            raise ValueError(f"does not have the decimal mark {mark!r}. Use one mark throughout")
        raise ValueError("is not a finite number. Write one such as 2, 0.25 or 1/3")
    if abs(int(standard.lower().partition("e")[2] or 0)) > MAX_EXPONENT:
        raise ValueError(f"has an exponent beyond {MAX_EXPONENT}. Rescale the data")
    return Decimal(standard)


def exact(text: str, mark: str = ".") -> Fraction:
    """`written`, as a fraction."""
    return Fraction(written(text, mark))


def rounded(text: str, mark: str = ".") -> float:
    """The float nearest to `exact(text, mark)`."""
    if mark == "." and PLAIN.fullmatch(text) and 0 < abs(value := float(text)) < math.inf:
        return value
    number = written(text, mark)
    with suppress(OverflowError):
        if 0 < abs(value := float(number)) < math.inf or not number:
            return value
    size = "small" if -1 < number < 1 else "large"
    raise ValueError(f"is too {size} for a float. Rescale the data, or use `exact=True`")
