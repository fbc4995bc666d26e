"""Families that meet a bound at all values of its parameter p in a range.

Each place is a·p + b + c/t, and each count is (a·p + b)·t + c with whole digits. At a rational p the counts are
whole whenever t is a multiple of its denominator.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from verify.engines.grounding import OutOfReach
from verify.engines.numeric.climb import WORST, rounds, shapes
from verify.engines.numeric.families import APPLIES, Families
from verify.engines.numeric.grounding import Shape
from verify.engines.numeric.moves import read
from verify.exact.bound_ratio import BoundRatio
from verify.exact.evaluator import Evaluator
from verify.exact.instance import Instance
from verify.exact.ordered import simplest
from verify.exact.ranges import OverRange, Range
from verify.exact.rough import rough

_SHARES = (Fraction(1, 20), Fraction(3, 7), Fraction(19, 20))
_T, _MET, _DIGIT_COST, _MAX_JUDGED = 10**6, 1 - 2e-3, 2e-5, 12
_STEPS = np.array([(1, -1), (-1, 1), (1, 1), (-1, -1), (2, -1), (-2, 1), (1, 0), (-1, 0)])


class _InParameter(Families):
    """The height is the ratio's share of the constant, at three values of the parameter."""

    def __init__(self, bound: BoundRatio, shape: Shape, rng: Any, name: str, over: Range) -> None:
        super().__init__(bound, shape, rng, relative=True)
        self._row = next(row for row, slot in enumerate(self.model.slots) if slot.name == name)
        self._values = [rough(over.at(share)) for share in _SHARES]
        if self._row in self.model.solved:
            raise OutOfReach

    def drawn(self, columns: int) -> Any:
        plain, counts, rng = self.moves.drawn(columns), self.moves.counts[:, None], self._rng
        slope = rng.choice((-2, -1, -1, 1, 1, 1, 2), size=plain.shape) * (rng.random(plain.shape) < 0.4)
        slope = slope * (counts == (rng.random(columns) < 0.6))
        plain = np.where(
            counts, np.where(plain > 2, 1, plain) - (slope > 0) * (rng.random(columns) < 0.7), plain
        )
        return self._tidied(np.array([slope, plain, 0 * plain]))

    def moved(self, parents: Any, islands: Any) -> Any:
        children, every, rng = parents.copy(), np.arange(parents.shape[2]), self._rng
        for share in (0.7, 0.3):
            level, block = rng.choice(3, size=len(every), p=(0.35, 0.5, 0.15)), rng.random(len(every)) < share
            moved = self.moves.moved(children[level, :, every].T, fine=False).T
            children[level[block], :, every[block]] = moved[block]
            row, peer = self.moves.pairs(len(every))
            way = rng.random(len(every))
            step = _STEPS[rng.integers(len(_STEPS), size=len(every))].T * (way < 0.3)
            children[:, row, every] = children[:, np.where((way > 0.2) & (way < 0.4), peer, row), every]
            children[:2, row, every] += step
        return self._tidied(children)

    def _tidied(self, digits: Any) -> Any:
        counts, choices = self.moves.counts, self.moves.kinds == "choice"
        tidy = np.round(np.clip(digits, -12, 12) * 4) / 4
        tidy[:, counts], tidy[:, choices] = np.round(tidy[:, counts]), 0
        tidy[1, choices] = np.clip(np.round(digits[1, choices]), 0, self.moves.choices[choices, None] - 1)
        tidy[2, counts] += ~tidy[:, counts].any(axis=0)
        return tidy

    def height(self, columns: Any, islands: Any) -> Any:
        counts, blocks = self.moves.counts[:, None], []
        for value in self._values:
            line = columns[0] * value + columns[1]
            blocks.append(np.where(counts, line * _T + columns[2], line + columns[2] / _T))
            blocks[-1][self._row] = value
        inputs = np.concatenate(blocks, axis=1)
        miss, share = self.ratios(inputs)
        miss = (miss + (counts & (inputs < 1)).sum(axis=0)).reshape(len(blocks), -1).sum(axis=0)
        height = (share + 1 - self._sense).clip(-10, 1).reshape(len(blocks), -1).mean(axis=0)
        cost = _DIGIT_COST * (np.abs(columns) + (columns != np.round(columns))).sum(axis=(0, 1))
        return np.where(miss == 0, height - cost, np.maximum(APPLIES - miss, WORST))

    def family(self, digits: Any, p: Any, t: Any) -> Instance | None:
        rows = zip(self.moves.counts, *map(read, digits), strict=True)
        inputs = [(a * p + b) * t + c if count else a * p + b + c / t for count, a, b, c in rows]
        inputs[self._row] = p
        return self.model.instance(list(map(simplest, inputs)))


def meets_throughout(bound: BoundRatio, family: Instance) -> bool:
    """Whether its ratio tends to the constant at every value of the range. Exact."""
    try:
        ratio = bound.ratio(family) if all(count >= 1 for count in family.counts) else None
        gap = 1 if ratio is None else ratio - Evaluator(family)(bound.constant)
        return gap.vanishes() if isinstance(gap, OverRange) else bool(gap == 0)
    except ArithmeticError:
        return False


def family_over(bound: BoundRatio, name: str, over: Range, symbol: str, work: int) -> Instance | None:
    """One that meets the bound throughout the range. It prints the parameter `name` as `symbol`."""
    rng, judged = np.random.default_rng(0), set[bytes]()
    for islands in rounds(
        shapes(bound.statement), lambda shape: _InParameter(bound, shape, rng, name, over), work
    ):
        for island in islands.ranked()[:3]:
            digits = islands.best[..., island]
            if (
                islands.heights[island] > _MET
                and digits.tobytes() not in judged
                and len(judged) < _MAX_JUDGED
            ):
                judged.add(digits.tobytes())
                family = islands.land.family(digits, *over.unknowns(symbol))
                if family and meets_throughout(bound, family):
                    return family
    return None
