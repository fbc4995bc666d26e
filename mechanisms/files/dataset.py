"""Choosing the reports, predictions and weights from the columns of the files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mechanisms.containers import axis_name, doubtful_axes
from mechanisms.errors import FileError, InputError, note
from mechanisms.files import numerals
from mechanisms.files.formats import read_table
from mechanisms.files.table import Table, folded
from mechanisms.metric import FiniteMetric

MAX_WEIGHT = 2**53


@dataclass(frozen=True)
class Sources:
    """Where the agents come from, and how to read them. `mark` is the decimal mark."""

    reports: Path | None
    predictions: Path | None = None
    distances: Path | None = None
    columns: str | Sequence[str] | None = None
    prediction_columns: str | Sequence[str] | None = None
    weights: str | None = None
    mark: str | None = None
    exact: bool = False


@dataclass(frozen=True)
class Dataset:
    """The agents in a file. Call a mechanism as `k_medians(data.reports, 2, **data.keywords)`.

    `reports` and `predictions` are float arrays, lists of exact numbers or of tuples of them, or indices into
    `metric`. `axes` and `weight_column` name the columns that were read.
    """

    reports: Any
    predictions: Any
    weights: list[int] | None
    metric: FiniteMetric | None
    axes: list[str]
    weight_column: str | None
    exact: bool

    @property
    def n(self) -> int:
        """The number of agents."""
        return len(self.reports) if self.weights is None else sum(self.weights)

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return len(self.axes)

    @property
    def keywords(self) -> dict[str, Any]:
        """The weights and any metric, as keyword arguments of a mechanism."""
        return {"weights": self.weights} | ({} if self.metric is None else {"metric": self.metric})

    def point(self, name: str, text: str) -> Any:
        """The argument `name`, typed as 3 or 3,4, in the form of a report."""
        parts = [part.strip() for part in text.split(",")]
        if len(parts) != self.dimension:
            raise FileError(
                f"`{name}`: {text!r} has {len(parts)} coordinates, but the reports have {self.dimension}. "
                "Separate coordinates by commas, and use a decimal point."
            )
        try:
            values = tuple(_converter(self.metric, self.exact)(part, ".") for part in parts)
        except ValueError as error:
            raise FileError(f"`{name}`: {text[:40]!r} {error}.") from None
        return values[0] if self.dimension == 1 else values


def read_dataset(sources: Sources, with_predictions: bool = True) -> Dataset:
    """The agents in the files, and their predictions if these are wanted and present."""
    metric = None if sources.distances is None else read_metric(sources.distances, sources.mark)
    if sources.reports is None:
        of_reports = (sources.predictions, sources.weights, sources.columns, sources.prediction_columns)
        if metric is None or any(option is not None for option in of_reports):
            raise FileError("`reports` is missing. Give the file of the agents' locations.")
        return Dataset(list(range(len(metric))), None, None, metric, ["point"], None, sources.exact)
    table = read_table(sources.reports, sources.mark)
    predicted = _predicted(table)
    if sources.prediction_columns is not None and sources.predictions in (None, sources.reports):
        predicted = _named(table, sources.prediction_columns, "`prediction_columns`")
    weight = table.find(sources.weights, "`weights`") if sources.weights is not None else None
    chosen = _named(table, sources.columns, "`columns`") if sources.columns is not None else []
    if weight is None and "count" in table.names and table.width > 1 and (predicted or not chosen):
        weight = table.find("count", "`weights`")
    columns = chosen or _remaining(table, [*predicted, weight])
    if weight is not None and len(set(table.places)) < len(table.places):
        note(
            f"{table.path}: each point of a {table.unit} gets that {table.unit}'s whole {table.label(weight)}."
        )
    agents = Dataset(
        reports=_points(table, columns, metric, sources),
        predictions=None,
        weights=None if weight is None else table.read(weight, _count),
        metric=metric,
        axes=[table.label(column) for column in columns],
        weight_column=None if weight is None else table.label(weight),
        exact=sources.exact,
    )
    if agents.n == 0:
        raise FileError(f"{table.path}: every weight is 0. Give at least one agent.")
    if not with_predictions or not (sources.predictions or predicted):
        return agents
    if sources.predictions and sources.predictions != sources.reports:
        table = read_table(sources.predictions, sources.mark)
        predicted = _matching_columns(table, agents, sources)
    predicted = predicted or columns
    if (len(table.rows), len(predicted)) != (len(agents.reports), agents.dimension):
        raise FileError(
            f"`predictions`: {table.path} has {len(table.rows)} rows of {len(predicted)} coordinates, but "
            f"{sources.reports} has {len(agents.reports)} rows of {agents.dimension}. Give one prediction "
            "for each report, in the same order; `prediction_columns` chooses the coordinates."
        )
    return replace(agents, predictions=_points(table, predicted, metric, sources))


def _matching_columns(table: Table, agents: Dataset, sources: Sources) -> list[int]:
    """The coordinates in a separate file of predictions."""
    weight = None
    if agents.weight_column and folded(agents.weight_column) in table.names:
        weight = table.find(agents.weight_column, "`weights`")
        for place, own, reported in zip(
            table.places, table.read(weight, _count), agents.weights or (), strict=False
        ):
            if own != reported:
                raise FileError(
                    f"{table.path}, {table.unit} {place}: the weight is {own}, but the report's is {reported}. "
                    "Keep both files in the same order, with the same weights."
                )
    if sources.prediction_columns is not None:
        return _named(table, sources.prediction_columns, "`prediction_columns`")
    if predicted := _predicted(table):
        return predicted
    if all(folded(axis) in table.names for axis in agents.axes):
        return [table.find(axis, "`predictions`") for axis in agents.axes]
    spelled = [axis_name(name) for name in table.names]
    if all(spelled.count(axis_name(axis)) == 1 for axis in agents.axes):
        return [spelled.index(axis_name(axis)) for axis in agents.axes]
    if sources.columns and not table.coordinates and table.width > agents.dimension:
        return _named(table, sources.columns, "`columns`")
    return _remaining(table, [weight])


def _predicted(table: Table) -> list[int]:
    columns = [i for i, name in enumerate(table.names) if re.fullmatch(r"prediction(_?\d+|_[xyz])?", name)]
    return columns if len(columns) < table.width else []


def _named(table: Table, names: str | Sequence[str], option: str) -> list[int]:
    columns = [table.find(name, option) for name in (names.split(",") if isinstance(names, str) else names)]
    if not columns or len(set(columns)) < len(columns):
        raise FileError(f"{option}: {names!r} has a column twice, or none. Name each coordinate once.")
    return columns


def _remaining(table: Table, taken: list[int | None]) -> list[int]:
    """The coordinates, where the user has not named them."""
    columns = [column for column in range(table.width) if column not in taken]
    if table.coordinates:
        for label in (table.label(column) for column in columns if column not in table.coordinates):
            if label == "altitude" or doubtful_axes(["", label]):
                note(f"{table.path}: {label} is not used. Name it in `columns` or `weights` if it should be.")
        return list(table.coordinates)
    for column in [column for column in columns if table.header and table.is_text(column)]:
        note(f"{table.path}, column {table.label(column)} holds text or nothing, and is not used.")
        columns.remove(column)
    if not columns:
        raise FileError(
            f"{table.path} has no column left for the coordinates. Check `weights` and `prediction_columns`."
        )
    for column in columns:
        if table.header and len(columns) > 1 and table.names[column] in ("", "id", "index"):
            raise FileError(
                f"{table.path}: column {table.label(column)} looks like row labels. "
                "Choose the coordinates with `columns`."
            )
    for label in doubtful_axes([table.label(column) for column in columns]) if table.header else ():
        note(
            f"{table.path}, column {label} is read as a coordinate. If it counts agents, name it in `weights`; "
            "to leave it out, choose the coordinates with `columns`."
        )
    return columns


def _points(table: Table, columns: list[int], metric: FiniteMetric | None, sources: Sources) -> Any:
    if metric is not None and len(columns) > 1:
        raise FileError(f"{table.path}: with `distances` a point is one index. Choose it with `columns`.")
    advice = (
        ""
        if sources.columns or table.coordinates or table.width == 1
        else " `columns` chooses the coordinates."
    )
    values = [table.read(column, _converter(metric, sources.exact), advice) for column in columns]
    if sources.exact or metric is not None:
        return values[0] if len(values) == 1 else list(zip(*values, strict=True))
    import numpy as np

    return np.array(values[0]) if len(values) == 1 else np.column_stack(values)


def _converter(metric: FiniteMetric | None, exact: bool) -> Any:
    if metric is None:
        return numerals.exact if exact else numerals.rounded

    def index(text: str, mark: str) -> int:
        value = numerals.exact(text, mark)
        if value.denominator != 1 or not 0 <= value < len(metric):
            raise ValueError(f"is not a point of `distances`. Give an index from 0 to {len(metric) - 1}")
        return int(value)

    return index


def _count(text: str, mark: str) -> int:
    value = numerals.exact(text, mark)
    if value.denominator != 1 or not 0 <= value <= MAX_WEIGHT:
        raise ValueError("is not a number of agents. Give a whole number from 0 to 2^53")
    return int(value)


def read_metric(path: Path, mark: str | None) -> FiniteMetric:
    """The distance matrix in a file, without its labels. It may break the triangle inequality, with a note."""
    table = read_table(path, mark, matrix=True)
    corner, *above = table.rows[0]
    if not numerals.is_datum(corner) and sorted(above) == sorted(row[0] for row in table.rows[1:]) != []:
        table = replace(table, header=table.rows[0], rows=table.rows[1:], places=table.places[1:])  # numbered
    names, labels = list(table.header or ())[1:], [row[0] for row in table.rows]
    matched = sorted(names) == sorted(set(labels))
    labelled = table.width == len(labels) + 1 and (matched or not numerals.is_numeral(labels[0]))
    if table.width - labelled != len(table.rows):
        raise FileError(
            f"{table.path} has {len(table.rows)} rows of {table.width} cells, so it is no square matrix. "
            "Give a row and a column for each point, with any labels in the first row and column."
        )
    order = (
        [1 + names.index(label) for label in labels] if labelled and matched else range(labelled, table.width)
    )
    columns = [table.read(column, numerals.written) for column in order]
    try:
        metric = FiniteMetric(zip(*columns, strict=True), strict=False)
    except InputError as error:
        raise FileError(f"{table.path}: {error}.") from None
    if metric.breach:
        note(f"{table.path}: {metric.breach}. Only k-medians, balanced or not, can use these distances.")
    return metric
