"""Counterexamples and instances of a claim that is written out over a few real numbers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from verify.engines.grounding import OutOfReach
from verify.engines.numeric.circuit import Program
from verify.engines.numeric.climb import shapes
from verify.engines.numeric.equations import instances_near
from verify.engines.numeric.grounding import Shape
from verify.engines.numeric.model import Model
from verify.engines.numeric.region import Region
from verify.engines.smt.confirm import oracles
from verify.exact.outcome import Outcome
from verify.language.statement import Statement

STARTS, EXCUSED, ISLANDS, BROOD, TURN = 192, 24, 16, 16, 12
CLEAR = 1e-8  # a failure by less than this share may be an error of rounding
_NOWHERE = -9.0  # the height of a point that misses a hypothesis
_MOVE_WORK, _SHAPES = 300, 6
_TRIED, _MAX_DOUBTS = 4, 3  # points that are rounded together; how often that may refute nothing


class Reals:
    """A search on one shape. `points` counts those that met the hypotheses in floating point.

    `needed` names hypotheses without which the claim seems to fail. It only saves asking Z3 whether they are idle.
    For that, a search that is `excusing` also draws points which miss one hypothesis.
    """

    @np.errstate(all="ignore")
    def __init__(self, statement: Statement, shape: Shape, seed: int, excusing: bool = False) -> None:
        self._statement, self._rng = statement, np.random.default_rng(seed)
        self._model = model = Model(statement, shape)
        self._region = region = Region(model, self._rng)
        holds, heights = model.term(statement.conclusion), model.heights(statement.conclusion)
        self._program = Program([holds, model.gate.undefined(holds), *(heights or [model.gate.zero])])
        self.work = self._program.work + region.work + _MOVE_WORK  # of one generation
        self._doubts = 0
        names = list(statement.hypotheses)
        excused = np.concatenate([np.full(STARTS, -1), np.repeat(np.arange(len(names)), EXCUSED * excusing)])
        self._starts = starts = self._drawn(excused)
        unmet, (_, undefined, *heights) = region.unmet(starts), self._program(starts)
        telling = (unmet.sum(axis=0) == 1) & ((np.fmax.reduce(heights) > CLEAR) | (undefined > 0))
        self.needed = [name for name, fails in zip(names, unmet, strict=True) if (fails & telling).any()]
        self._inside = starts[:, ~unmet.any(axis=0) & (undefined == 0) & np.isfinite(starts).all(axis=0)]
        self.points = 0

    def _drawn(self, excused: Any) -> Any:
        depth = 10 ** (-0.5 - 4 * self._rng.random(len(excused)) ** 2)
        return self._region.projected(self._region.drawn(excused), excused, depth, 12)

    def _measured(self, columns: Any) -> tuple[Any, Any]:
        """Whether each point fails, and its height by each measure."""
        results = self._program(columns)
        applies = ~self._region.unmet(columns).any(axis=0) & (results[1] == 0)
        heights = np.where(applies & ~np.isnan(results[2:]), results[2:], _NOWHERE)
        top = heights.max(axis=0)
        is_sure = (top > CLEAR) | ((top > 0) & (not self._region.has_equations))
        self.points += int(applies.sum())
        return (results[0] == 0) & is_sure, heights

    def _exact(self, columns: Any, most: int) -> Iterator[Outcome]:
        points = columns.T[np.isfinite(columns).all(axis=0)].tolist()
        return (Outcome(self._statement, i) for i in instances_near(self._model, points, most))

    def _refuting(self, columns: Any, fails: Any, heights: Any) -> Outcome | None:
        """The first that fails is plain, and those that fail by most survive rounding."""
        failing = np.flatnonzero(fails)
        if not len(failing) or self._doubts == _MAX_DOUBTS:
            return None
        self._doubts += 1
        chosen = [failing[0], *failing[np.argsort(-heights[0, failing], kind="stable")[: _TRIED - 1]]]
        return next((o for o in self._exact(columns[:, chosen], 60) if o.refutes), None)

    def is_met(self) -> bool:
        """Whether intervals show that the hypotheses can be met. An oracle's few rivals show nothing."""
        from verify.engines.numeric.crossing import is_met_near  # FLINT is slow to load

        points = [] if oracles(self._statement) else self._inside[:, : ISLANDS * 2].T.tolist()
        return any(is_met_near(self._model, point) for point in points)

    def instance(self) -> Outcome | None:
        """An exact instance of the hypotheses. Ones are tried too, as they solve equations that others do not."""
        inside = self._inside
        ones = np.ones((len(inside), int(self._region.has_equations)))
        batches = ((inside[:, :1], 2), (ones, 1), (inside[:, :12], 20), (inside[:, 12 : 12 + _TRIED], 60))
        return next((o for batch in batches for o in self._exact(*batch) if o.applies), None)

    @np.errstate(all="ignore")
    def counterexample(self, work: int) -> Outcome | None:
        """Among the starts, or else by climbing from the best of them for this much work."""
        columns, (fails, heights) = self._starts, self._measured(self._starts)
        found = self._refuting(columns, fails, heights)
        turns = max(work // (self.work * TURN), 1) if work and self.points else 0
        islands = _Islands(self._rng, self._region.rows, len(heights))
        for turn in range(0 if found else turns):
            if turn:
                columns = self._drawn(np.full(STARTS, -1))
                heights = self._measured(columns)[1]
            islands.renew(columns, heights)
            for _ in range(TURN):
                steps, none = islands.steps(), np.full(ISLANDS * BROOD, -1)
                moved = self._region.moved(islands.parents(), steps)
                columns = self._region.projected(moved, none, 1e-4 * steps**2 + 1e-12, 4)
                islands.keep(columns, self._measured(columns)[1], steps)
            if found := self._refuting(islands.best, *self._measured(islands.best)):
                break
        return found


def outcomes(statement: Statement, work: int, seed: int) -> Iterator[Outcome]:
    """Counterexamples and other instances with a few agents, under equations that the optimiser cannot solve."""
    for shape in [shape for shape in shapes(statement) if shape.axes == 1][:_SHAPES]:
        with suppress(OutOfReach):
            reals = Reals(statement, replace(shape, crowded=False), seed)
            if reals.work * TURN <= work // 2:
                yield from filter(None, [reals.counterexample(work // (2 * _SHAPES)) or reals.instance()])


class _Islands:
    """Each keeps its best point by a measure of its own, and the length of step that found it."""

    def __init__(self, rng: Any, rows: int, measures: int) -> None:
        self._rng, self._owners = rng, np.repeat(np.arange(ISLANDS), BROOD)
        self._measure = np.arange(ISLANDS) % 2 * rng.integers(measures, size=ISLANDS)
        self.best, self._step = np.ones((rows, ISLANDS)), np.ones(ISLANDS)
        self._height, self._gain = np.full(ISLANDS, 2 * _NOWHERE), np.zeros(ISLANDS)

    def renew(self, columns: Any, heights: Any) -> None:
        """An island whose last turn would not take it to zero again gets the best of its share of the columns."""
        for island in np.flatnonzero(self._gain < np.abs(self._height) / 2 + CLEAR):
            share = np.arange(island, columns.shape[1], ISLANDS)
            start = share[heights[self._measure[island], share].argmax()]
            self.best[:, island], self._step[island] = columns[:, start], 0.5
            self._height[island] = heights[self._measure[island], start]
        self._gain[:] = 0

    def parents(self) -> Any:
        return self.best[:, self._owners]

    def steps(self) -> Any:
        spread = np.exp(1.3 * self._rng.standard_normal(len(self._owners)))
        return np.clip(self._step[self._owners] * spread, 1e-7, 4)

    def keep(self, columns: Any, heights: Any, steps: Any) -> None:
        own = heights[self._measure[self._owners], np.arange(len(steps))].reshape(ISLANDS, BROOD)
        winners, tops = own.argmax(axis=1) + BROOD * np.arange(ISLANDS), own.max(axis=1)
        better = tops > self._height
        self._gain += np.where(better, tops - self._height, 0)
        self.best[:, better], self._height[better] = columns[:, winners[better]], tops[better]
        self._step = np.where(better, np.sqrt(self._step * steps[winners]), self._step / 2)
