"""Random starts and random moves, for many instances at once. Each column is an instance, and each row an input.

Failures lie on ties, so a move often copies a number, and often takes all that are equal to it along.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from verify.engines.grounding import OutOfReach
from verify.engines.numeric.model import Model
from verify.exact.ordered import simplest

UNIT = 2**8 * 3**2 * 5**3 * 7  # every number is a whole multiple of 1/UNIT, so that it can be read exactly
LARGEST, MOST_AGENTS = 20_000, 10**6
_MANY, _PEERS = 6, 120
_GRIDS = np.array(
    [
        [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2],
        [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4],
        [1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6],
        [0, 0, 0, 0, 1, 1, 1, -1, -1, -1, 2, -2],
        [0, 0, 0, 1, 1, 1, 1 / 2, 1 / 2, 1 / 4, 3 / 4, 1 / 3, 2 / 3],
        [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, -2, -5],
    ]
)
_PARAMETERS = np.array(
    [0, 1 / 10, 1 / 5, 1 / 4, 1 / 3, 2 / 5, 1 / 2, 2 / 3, 3 / 4, 1, 1, 3 / 2, 2, 2, 3, 4, 5, 10]
)
_COUNTS = np.array(
    [[1] * 8, [1, 1, 1, 1, 2, 2, 3, 4], [1, 1, 2, 3, 5, 7, 10, 20], [1, 1, 1, 2, 100, 100, 101, 200]],
    dtype=float,
)


def read(column: Any) -> list[Any]:
    """The exact numbers of a column that has been tidied."""
    return [simplest(Fraction(round(number * UNIT), UNIT)) for number in column.tolist()]


class Moves:
    """The moves of one model."""

    def __init__(self, model: Model, rng: Any) -> None:
        slots, self._rng = model.slots, rng
        if not slots:
            raise OutOfReach
        self.kinds = np.array([slot.kind for slot in slots], dtype=str)
        self.counts, self.parameters = self.kinds == "count", self.kinds == "parameter"
        self.numbers = self.parameters | (self.kinds == "number")
        self.choices = np.array([slot.choices for slot in slots], dtype=float)
        self._site = np.array([slot.site for slot in slots])
        # Rows of one group are comparable: counts, parameters, choices, or the numbers along one axis.
        groups = {"count": -1, "parameter": -2, "choice": -3}
        self._group = np.array([groups.get(slot.kind, slot.axis) for slot in slots])
        self._names = np.unique([slot.name for slot in slots], return_inverse=True)[1]
        self._free = np.array([row for row in range(len(slots)) if row not in model.solved] or [0])
        self._peers = np.array([np.resize(self._peers_of(row), _PEERS) for row in range(len(slots))])
        self._points = np.array([p for p in model.points if len(p) == len(model.points[0])])
        self._plain = np.concatenate([_GRIDS.ravel(), np.resize(model.numerals, 24)])
        self._parameters = np.concatenate([_PARAMETERS, np.resize(model.numerals, 6)])
        roles = {v.name: v.role for v in model.statement.variables}
        self._truth, self._prediction = (
            [row for row, slot in enumerate(slots) if roles.get(slot.name) == role]
            for role in ("location", "prediction")
        )

    def _peers_of(self, row: int) -> Any:
        near = np.flatnonzero(self._group == self._group[row])
        wide = np.flatnonzero(self.numbers) if self.numbers[row] else near
        peers = np.concatenate([np.tile(near, 1 if self.parameters[row] else 4), wide])
        others = self._rng.permutation(peers[peers != row])
        return others if len(others) else [row]

    def _pick(self, options: Any, *shape: int) -> Any:
        return options[(self._rng.random(shape) * len(options)).astype(int)]

    def drawn(self, columns: int) -> Any:
        """Instances with small numbers and many ties."""
        rng, shape = self._rng, (len(self.kinds), columns)
        drawn = _GRIDS[rng.integers(len(_GRIDS), size=columns), rng.integers(_GRIDS.shape[1], size=shape)]
        drawn = np.where(
            rng.random(shape) < rng.random(columns) - 0.6, self._pick(self._plain, *shape), drawn
        )
        if self._site.max() >= _MANY:  # what needs many sites has a pattern
            steps = np.where(rng.random(columns) < 0.7, self._site[:, None], 2.0 ** -self._site[:, None])
            drawn = np.where((self._site[:, None] >= 0) & (rng.random(columns) < 0.3), steps, drawn)
        counts = _COUNTS[rng.integers(len(_COUNTS), size=columns), rng.integers(_COUNTS.shape[1], size=shape)]
        drawn[self.counts] = counts[self.counts]
        drawn[self.parameters] = self._pick(self._parameters, *shape)[self.parameters]
        chosen = self.choices > 0
        drawn[chosen] = np.floor(rng.random(shape) * self.choices[:, None])[chosen]
        if self._prediction:
            right = (rng.random((self._site.max() + 1, columns)) < 0.6)[self._site[self._truth]]
            drawn[self._prediction] = np.where(right, drawn[self._truth], drawn[self._prediction])
        return drawn

    def pairs(self, size: int) -> tuple[Any, Any]:
        """Rows to move, each with a row that is comparable to it."""
        row = self._pick(self._free, size)
        return row, self._peers[row, self._rng.integers(_PEERS, size=size)]

    def moved(self, parents: Any, fine: bool) -> Any:
        """One move in each column. If `fine`, it may be a step of any length; otherwise numbers stay plain."""
        size = parents.shape[1]
        every, (how, reach, u) = np.arange(size), self._rng.random((3, size))
        row, first = self.pairs(size)
        second = self._peers[row, self._rng.integers(_PEERS, size=size)]
        old, a, b = parents[row, every], parents[first, every], parents[second, every]
        side = np.where(u < 0.5, 1.0, -1.0)
        plain = np.where(
            self.parameters[row], self._pick(self._parameters, size), self._pick(self._plain, size)
        )
        numbers = [
            a,
            a,
            a,
            plain,
            plain,
            old + side,
            (a + b) / 2,
            2 * a - b,
            old + a - b,
            old * 2**side,
            -old,
        ]
        rest = parents[self.counts].sum(axis=0) - old
        counts = [a, a + side, old + side, old + side, np.ones(size), old * 2**side, a + b, rest, rest + side]
        counts += [old * 10**side, np.abs(a - b)]
        if fine:
            step = self._rng.standard_normal(size) * 10 ** (0.5 - 5 * self._rng.random(size) ** 2)
            length = np.abs(old - a) + (old == a) * (np.abs(old - b) + (old == b))
            numbers += [old + step * length] * 5 + [
                old * np.exp(step),
                a + side * length / 1024,
                old * 16**side,
            ]
            counts += [old * np.exp(step)] * 6 + [old + np.round(step * old), old * 100]
        way = (how * len(numbers)).astype(int)
        is_count = self.counts[row]
        new = np.where(is_count, np.round(np.array(counts)[way, every]), np.array(numbers)[way, every])
        new = np.where(self.choices[row] > 0, np.floor(u * self.choices[row]), new)
        children = self._applied(parents, row, old, new, reach)
        giving = np.flatnonzero(is_count & (reach < 0.1) & (first != row))  # agents change sites
        children[first[giving], giving] -= (new - old)[giving]
        return self._with_points_copied(children)

    def _applied(self, parents: Any, row: Any, old: Any, new: Any, reach: Any) -> Any:
        """Change the row alone; or with its equals at its site; or with all its equals; or shift or scale many."""
        group = self._group[:, None] == self._group[row]
        equal = parents == old
        taken = equal & group & (reach > 0.45) & ((self._site[:, None] == self._site[row]) | (reach > 0.55))
        taken |= equal & self.numbers[:, None] & (self.numbers[row] & (reach > 0.78))
        taken[row, np.arange(len(row))] = True
        children = np.where(taken, new, parents)
        many = np.flatnonzero((reach > 0.84) & (self.choices[row] == 0))
        block, old, new, reach, row = parents[:, many], old[many], new[many], reach[many], row[many]
        part = group[:, many] & np.where(reach > 0.96, self._names[:, None] == self._names[row], block >= old)
        whole = np.where(self.counts[row], self.counts[:, None], (self.kinds == "number")[:, None])
        part = np.where((reach > 0.92) & (reach < 0.96), whole, part)
        scaled = (old != 0) & (self.counts[row] | (reach > 0.89))
        changed = np.where(scaled, block * (new / (old + (old == 0))), block + (new - old))
        children[:, many] = np.where(part, changed, block)
        return children

    def _with_points_copied(self, children: Any) -> Any:
        if len(self._points):
            columns = np.flatnonzero(self._rng.random(children.shape[1]) < 0.1)
            target, source = self._pick(self._points, 2, len(columns))
            children[target.T, columns] = children[source.T, columns]
        return children

    def tidied(self, columns: Any) -> Any:
        """With whole counts from 1, choices in range, and numbers that can be read exactly."""
        tidy = np.round(np.clip(columns, -LARGEST, LARGEST) * UNIT) / UNIT
        tidy[self.counts] = np.clip(np.round(columns[self.counts]), 1, MOST_AGENTS)
        chosen = self.choices > 0  # a move may copy a choice from a row that has more of them
        tidy[chosen] = np.clip(np.round(columns[chosen]), 0, self.choices[chosen, None] - 1)
        return tidy
