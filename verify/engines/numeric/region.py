"""The points that meet a claim's hypotheses, in floating point. Each column is a point, and each row a number."""

from __future__ import annotations

from typing import Any

import numpy as np

from verify.engines.grounding import OutOfReach
from verify.engines.numeric.circuit import Gate, Program
from verify.engines.numeric.model import Model, conjuncts
from verify.exact.rough import rough

TOLERANCE = 1e-10  # of an equation, beside its sides
LARGEST = 1e7
_STEP, _ENOUGH = (
    1e-4,
    0.6,
)  # of a difference quotient; the share of points that Newton's method must bring home
_NEWTON_WORK, _SLOPE_WORK = 700, 40
_PLAIN = np.array([1, 2, 1 / 2, 0, 3, 1 / 3, -1, 4, 1 / 4, 10, 1 / 10, -2, 1, 1, 0, 2])


class Region:
    """A hypothesis that compares a number with a constant is a side of a box. Newton's method meets the others.

    A column may be `excused` from one hypothesis, which is given by its position, or by −1 for none.
    """

    def __init__(self, model: Model, rng: Any) -> None:
        if not model.slots or any(slot.kind not in ("number", "parameter") for slot in model.slots):
            raise OutOfReach
        self._model, self._rng, self.rows = model, rng, len(model.slots)
        gate, hypotheses = model.gate, list(map(model.term, model.statement.hypotheses.values()))
        if gate.false in hypotheses:
            raise OutOfReach
        # The box of those who are excused from each hypothesis, and last that of the rest.
        self._lows = np.full((self.rows, len(hypotheses) + 1), -np.inf)
        self._highs = -self._lows
        gaps, sizes, owners, equations, tests = [], [], [], [], []
        for place, hypothesis in enumerate(hypotheses):
            inexact = []
            for part in conjuncts(hypothesis):
                denied = part.op == "not" and part.args[0].op in ("le", "lt")
                comparison = part.args[0] if denied else part
                if comparison.op in ("le", "lt", "eq") and (sides := model.sides(comparison)):
                    low, high = sides[::-1] if denied else sides
                    if comparison.op == "eq" or not self._bounded(low, high, place):
                        gaps.append(gate("sub", low, high))
                        sizes.append(gate("add", gate("abs", low), gate("abs", high)))
                        owners.append(place)
                        equations.append(comparison.op == "eq")
                    inexact += [part] * (comparison.op == "eq")
            tests.append(gate.fold("and", (part for part in conjuncts(hypothesis) if part not in inexact)))
        self._gaps, self._tests = Program([*gaps, *sizes]), Program(tests)
        self._owners, self._equations = np.array(owners, dtype=int), np.array(equations, dtype=bool)
        self.has_equations = any(equations)
        newton = _NEWTON_WORK + self.rows * (self._gaps.work + _SLOPE_WORK * len(gaps))
        self.work = self._tests.work + newton * bool(gaps)  # of testing and projecting a generation

    def _bounded(self, low: Gate, high: Gate, place: int) -> bool:
        """Whether low ≤ high is a side of the box, which then has it."""
        others = np.arange(self._lows.shape[1]) != place
        if (low.op, high.op) == ("constant", "input"):
            self._lows[high.data, others] = np.maximum(self._lows[high.data, others], rough(low.data))
        elif (low.op, high.op) == ("input", "constant"):
            self._highs[low.data, others] = np.minimum(self._highs[low.data, others], rough(high.data))
        else:
            return False
        return True

    def _measured(self, columns: Any) -> tuple[Any, Any]:
        """The gap of each comparison, and the size beside which it is large or small."""
        gaps, sizes = self._gaps(columns).reshape(2, len(self._owners), -1)
        return gaps, np.maximum(sizes, 1e-3 * self._equations[:, None] * np.abs(columns).min(axis=0))

    def _missed(self, gaps: Any, sizes: Any) -> Any:
        return ~np.where(self._equations[:, None], np.abs(gaps) <= TOLERANCE * sizes, gaps <= 0)

    def unmet(self, columns: Any) -> Any:
        """For each hypothesis and column, whether it fails."""
        failing = self._tests(columns) == 0
        if self.has_equations:
            for owner, missed in zip(self._owners, self._missed(*self._measured(columns)), strict=True):
                failing[owner] |= missed
        return failing

    def _boxed(self, columns: Any, excused: Any) -> Any:
        """A number outside the box is folded into it, so that a plain one stays plain."""
        low, high, size = self._lows[:, excused], self._highs[:, excused], np.abs(columns)
        between = low + (high - low) * np.minimum(size, 1 / size)
        folded = np.where(np.isinf(high), low + size, np.where(np.isinf(low), high - size, between))
        return np.where((low <= columns) & (columns <= high), columns, folded)

    def drawn(self, excused: Any) -> Any:
        """Points of the box. The first have equal numbers, and the others plain ones or ones of all sizes."""
        rng, shape = self._rng, (self.rows, len(excused))
        style, spread, scale, negative, tied = rng.random((5, len(excused)))
        spread_out = np.exp(rng.standard_normal(shape) * 6 * spread**2 + 24 * (scale - 0.5) ** 3)
        signed = np.where(rng.random(shape) < negative - 0.4, -spread_out, spread_out)
        plain = _PLAIN[rng.integers(len(_PLAIN), size=shape)]
        columns = np.where(rng.random(shape) < 4 * style - 2, plain, signed)
        columns = np.where(rng.random(shape) < tied - 0.3, columns[rng.integers(self.rows)], columns)
        columns[:, :12] = _PLAIN[:12][: len(excused)]
        return self._boxed(columns, excused)

    def moved(self, parents: Any, steps: Any) -> Any:
        """Points of the box near these. A number is scaled towards or away from its nearest side."""
        rng, shape = self._rng, parents.shape
        low, high, none = self._lows[:, -1:], self._highs[:, -1:], np.full(shape[1], -1)
        side = np.where(parents - low < high - parents, low, high)
        how, some, row = rng.random(shape[1]), rng.random(shape), rng.integers(self.rows, size=(2, shape[1]))
        one, other = np.arange(self.rows)[:, None] == row[0], parents[row[1], np.arange(shape[1])]
        change = steps * rng.standard_normal(shape)
        change = np.where(how < 0.1, change[0], change * (one | (some < 2 * how)))
        change = np.where((parents == other) & (how > 0.6), change[row[1], np.arange(shape[1])], change)
        reach = np.abs(parents) + np.abs(other) * some**4
        children = np.where(
            np.isinf(side), parents + reach * change, side + (parents - side) * np.exp(change)
        )
        fresh = self._boxed(np.exp(2 * rng.standard_normal(shape[1])) * np.sign(some - 0.3), none)
        leap = np.select([how < 0.14, how < 0.18], [other, np.where(np.isinf(side), 0, side)], fresh)
        children = np.where(one & (how > 0.1) & (how < 0.24), leap, children)
        return np.clip(children, np.maximum(low, -LARGEST), np.minimum(high, LARGEST))

    def projected(self, columns: Any, excused: Any, depth: Any, iterations: int) -> Any:
        """Points near these that meet the comparisons, and lie `depth` inside an inequality that they had missed.

        Each step is the shortest, where a number moves the less the nearer it is to a side of the box.
        """
        columns, left = columns.copy(), np.arange(columns.shape[1] * bool(len(self._owners)))
        active = np.zeros((len(self._owners), len(left)), dtype=bool)
        arrived = 0
        for iteration in range(iterations if len(left) else 0):
            gaps, sizes = self._measured(columns[:, left])
            missed = self._missed(gaps, sizes) & (self._owners[:, None] != excused[left])
            active[:, left] |= missed | (self._equations[:, None] & (self._owners[:, None] != excused[left]))
            going = missed.any(axis=0) & np.isfinite(gaps).all(axis=0)
            arrived += int((~missed.any(axis=0)).sum())
            if not len(left := left[going]) or (iteration and arrived > _ENOUGH * columns.shape[1]):
                break
            inside = depth[left] * sizes[:, going] * ~self._equations[:, None]
            columns[:, left] = self._stepped(
                columns[:, left], excused[left], gaps[:, going], inside, active[:, left]
            )
        return columns

    def _stepped(self, points: Any, excused: Any, gaps: Any, inside: Any, active: Any) -> Any:
        below, above = points - self._lows[:, excused], self._highs[:, excused] - points
        room = np.minimum(np.minimum(below, above), np.abs(points) + np.abs(points).mean(axis=0) + 1e-3)
        near = points[:, None] + _STEP * np.eye(self.rows)[:, :, None] * room[:, None]
        moved = self._gaps(near.reshape(self.rows, -1))[: len(gaps)].reshape(len(gaps), self.rows, -1)
        slopes = (moved - gaps[:, None]) / _STEP
        slopes = np.where(np.isfinite(slopes) & active[:, None], slopes, 0)
        length = np.abs(slopes).max(axis=1) + 1e-300
        slopes /= length[:, None]
        gram = np.einsum("irc,jrc->cij", slopes, slopes) + 1e-12 * np.eye(len(gaps))
        wanted = np.clip((gaps + inside) * active / length, -1e6, 1e6).T[:, :, None]
        weights = wanted / gram if len(gaps) == 1 else np.linalg.solve(gram, wanted)
        step = -room * np.einsum("irc,ci->rc", slopes, weights[:, :, 0])
        allowed = np.minimum(0.9 * np.where(step < 0, below, above), 8 * room)
        return points + step / np.fmax.reduce(np.abs(step) / allowed, axis=0, initial=1)
