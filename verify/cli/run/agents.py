"""Choosing the reports, predictions and weights from the columns of the files."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

from mechanisms import FiniteMetric, InputError
from verify.cli.output import warn
from verify.cli.run import numerals
from verify.cli.run.formats import read_table
from verify.cli.run.options import Sources, flag
from verify.cli.run.table import Table, folded
from verify.errors import UsageError

MAX_WEIGHT = 2**53


@dataclass(frozen=True)
class Agents:
    """Points are float arrays, lists of exact numbers or of tuples of them, or indices into `metric`."""

    reports: Any
    predictions: Any
    weights: list[int] | None
    metric: FiniteMetric | None
    axes: list[str]
    weight_column: str | None
    exact: bool

    @property
    def n(self) -> int:
        return len(self.reports) if self.weights is None else sum(self.weights)

    @property
    def dimension(self) -> int:
        return len(self.axes)

    @property
    def keywords(self) -> dict[str, Any]:
        return {"weights": self.weights} | ({} if self.metric is None else {"metric": self.metric})

    def point(self, name: str, text: str) -> Any:
        """The value of --first or --advice, in the form of a report."""
        parts = [part.strip() for part in text.split(",")]
        if len(parts) != self.dimension:
            raise UsageError(
                f"{flag(name)}: {text!r} has {len(parts)} coordinates, but the reports have {self.dimension}. "
                "Separate coordinates by commas, and use a decimal point."
            )
        try:
            values = tuple(_converter(self.metric, self.exact)(part, ".") for part in parts)
        except ValueError as error:
            raise UsageError(f"{flag(name)}: {text[:40]!r} {error}.") from None
        return values[0] if self.dimension == 1 else values


def read_agents(sources: Sources, with_predictions: bool) -> Agents:
    metric = _read_metric(sources)
    if sources.reports is None:
        if metric is None or sources.predictions or sources.weights or sources.columns:
            raise UsageError("--reports is missing. Give the file of the agents' locations.")
        return Agents(list(range(len(metric))), None, None, metric, ["point"], None, sources.exact)
    table = read_table(sources.reports, sources.mark)
    predicted = _predicted(table)
    if sources.prediction_columns and sources.predictions in (None, sources.reports):
        predicted = _named(table, sources.prediction_columns, "--prediction-columns")
    weight = table.find(sources.weights, "--weights") if sources.weights else None
    chosen = _named(table, sources.columns, "--columns") if sources.columns else []
    if weight is None and "count" in table.names and table.width > 1 and (predicted or not chosen):
        weight = table.find("count", "--weights")
    columns = chosen or _remaining(table, [*predicted, weight])
    agents = Agents(
        reports=_points(table, columns, metric, sources),
        predictions=None,
        weights=None if weight is None else table.read(weight, _count),
        metric=metric,
        axes=[table.label(column) for column in columns],
        weight_column=None if weight is None else table.label(weight),
        exact=sources.exact,
    )
    if agents.n == 0:
        raise UsageError(f"{table.path}: every weight is 0. Give at least one agent.")
    if not with_predictions or not (sources.predictions or predicted):
        return agents
    if sources.predictions and sources.predictions != sources.reports:
        table = read_table(sources.predictions, sources.mark)
        predicted = _matching_columns(table, agents, sources)
    predicted = predicted or columns
    if (len(table.rows), len(predicted)) != (len(agents.reports), agents.dimension):
        raise UsageError(
            f"--predictions: {table.path} has {len(table.rows)} rows of {len(predicted)} coordinates, but "
            f"{sources.reports} has {len(agents.reports)} rows of {agents.dimension}. Give one prediction "
            "for each report, in the same order; --prediction-columns chooses the coordinates."
        )
    return replace(agents, predictions=_points(table, predicted, metric, sources))


def _matching_columns(table: Table, agents: Agents, sources: Sources) -> list[int]:
    """The coordinates in a separate file of predictions."""
    weight = None
    if agents.weight_column and folded(agents.weight_column) in table.names:
        weight = table.find(agents.weight_column, "--weights")
        for place, own, reported in zip(
            table.places, table.read(weight, _count), agents.weights or (), strict=False
        ):
            if own != reported:
                raise UsageError(
                    f"{table.path}, row {place}: the weight is {own}, but the report's is {reported}. "
                    "Keep both files in the same order, with the same weights."
                )
    if sources.prediction_columns:
        return _named(table, sources.prediction_columns, "--prediction-columns")
    if predicted := _predicted(table):
        return predicted
    if all(folded(axis) in table.names for axis in agents.axes):
        return [table.find(axis, "--predictions") for axis in agents.axes]
    if sources.columns and table.width > agents.dimension:
        return _named(table, sources.columns, "--columns")
    return _remaining(table, [weight])


def _predicted(table: Table) -> list[int]:
    columns = [i for i, name in enumerate(table.names) if re.fullmatch(r"prediction(_?\d+|_[xyz])?", name)]
    return columns if len(columns) < table.width else []


def _named(table: Table, names: str, option: str) -> list[int]:
    columns = [table.find(name, option) for name in names.split(",")]
    if len(set(columns)) < len(columns):
        raise UsageError(f"{option}: {names!r} has a column twice. Name each once.")
    return columns


def _remaining(table: Table, taken: list[int | None]) -> list[int]:
    columns = [column for column in range(table.width) if column not in taken]
    for column in [column for column in columns if table.header and table.is_text(column)]:
        warn(f"note: {table.path}, column {table.label(column)} holds text and is not used.")
        columns.remove(column)
    if not columns:
        raise UsageError(f"{table.path} has no column left for the coordinates. Check --weights.")
    for column in columns:
        if table.header and len(columns) > 1 and table.names[column] in ("", "id", "index"):
            raise UsageError(
                f"{table.path}: column {table.label(column)} looks like row labels. "
                "Choose the coordinates with --columns."
            )
    return columns


def _points(table: Table, columns: list[int], metric: FiniteMetric | None, sources: Sources) -> Any:
    if metric is not None and len(columns) > 1:
        raise UsageError(f"{table.path}: with --distances a point is one index. Choose it with --columns.")
    advice = "" if sources.columns or table.width == 1 else " --columns chooses the coordinates."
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
            raise ValueError(f"is not a point of --distances. Give an index from 0 to {len(metric) - 1}")
        return int(value)

    return index


def _count(text: str, mark: str) -> int:
    value = numerals.exact(text, mark)
    if value.denominator != 1 or not 0 <= value <= MAX_WEIGHT:
        raise ValueError("is not a number of agents. Give a whole number from 0 to 2^53")
    return int(value)


def _read_metric(sources: Sources) -> FiniteMetric | None:
    if sources.distances is None:
        return None
    table = read_table(sources.distances, sources.mark)
    labelled = table.width == len(table.rows) + 1 and not numerals.is_numeral(table.rows[0][0])
    # Always exact: rounding could break the triangle inequality.
    columns = [table.read(column, numerals.exact) for column in range(labelled, table.width)]
    rows = [[int(d) if d.denominator == 1 else d for d in row] for row in zip(*columns, strict=True)]
    try:
        return FiniteMetric(rows)
    except InputError as error:
        raise UsageError(f"--distances: {table.path}: {error}.") from None
