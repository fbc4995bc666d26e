"""The options of `run`, as typed and as numbers."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from verify.cli.run import numerals
from verify.errors import UsageError


@dataclass(frozen=True)
class Sources:
    """Where the agents come from, and how to read them."""

    reports: Path | None
    predictions: Path | None = None
    distances: Path | None = None
    columns: str | None = None
    prediction_columns: str | None = None
    weights: str | None = None
    mark: str | None = None
    exact: bool = False


def flag(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{name}"


def number(name: str, text: str) -> Fraction:
    """Parameters are always exact: a rounded δ could change how many agents δn allows."""
    try:
        if "," in text:
            raise ValueError("has a comma. Write one number, with a decimal point")
        return numerals.exact(text.strip())
    except ValueError as error:
        raise UsageError(f"{flag(name)}: {text[:40]!r} {error}.") from None


def parameter(name: str, text: str) -> Fraction | int:
    value = number(name, text)
    allowed, wanted = {
        "delta": (0 <= value < Fraction(1, 2), "a share from 0 to below 1/2"),
        "beta": (0 <= value <= 1, "a share from 0 to 1"),
        "epsilon": (value >= 0, "a distance of 0 or more"),
        "b": (value > 1, "a number above 1"),
        "k": (value >= 1 and value.denominator == 1, "a whole number from 1 up"),
    }[name]
    if not allowed:
        raise UsageError(f"{flag(name)}: {text} is out of range. Give {wanted}.")
    return int(value) if name == "k" else value
