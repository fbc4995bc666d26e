"""With the sites fixed, a claim is linear in the counts, or nearly so. This reads off the coefficients.

The evaluator runs on numbers that carry their gradient. Floats are enough: the result is only a proposal.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from verify.core.terms import AGENTS, Node
from verify.exact.evaluator import Bound, Evaluator
from verify.exact.instance import Instance
from verify.exact.rough import rough
from verify.language.terms import term
from verify.language.words.ranks import ranking

_ROUNDING = 5  # agents to spare, since a solution's counts are rounded


@dataclass(frozen=True, eq=False)
class Tangent:
    """A function of the counts near one point. A comparison records the side that the point is on."""

    value: float
    slope: Any
    limits: list[Tangent]  # each is at most 0

    def _with(self, value: float, slope: Any) -> Tangent:
        return Tangent(value, slope, self.limits)

    def __add__(self, other: Any) -> Tangent:
        if isinstance(other, Tangent):
            return self._with(self.value + other.value, self.slope + other.slope)
        return self._with(self.value + rough(other), self.slope)

    def __mul__(self, other: Any) -> Tangent:
        if isinstance(other, Tangent):
            return self._with(self.value * other.value, self.slope * other.value + other.slope * self.value)
        return self._with(self.value * rough(other), self.slope * rough(other))

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Tangent:
        return self.__add__(other * -1)

    def __rsub__(self, other: Any) -> Tangent:
        return (self * -1).__add__(other)

    def __rtruediv__(self, other: Any) -> Tangent:
        return self._with(1 / self.value, self.slope / -(self.value**2)).__mul__(other)

    def __abs__(self) -> Tangent:
        return self if self >= 0 else self * -1

    def __ceil__(self) -> Tangent:
        return self

    def __le__(self, other: Any) -> bool:
        gap = self.__sub__(other)
        self.limits.append(gap if gap.value <= 0 else gap * -1)
        return gap.value <= 0

    def __ge__(self, other: Any) -> bool:
        return (self * -1).__le__(other * -1)

    def __lt__(self, other: Any) -> bool:
        return not self >= other

    def __gt__(self, other: Any) -> bool:
        return not self <= other


class Infeasible(Exception):
    """No counts on these sites meet the hypotheses."""


class Linearised(Evaluator):
    """The first `variable` sites have unknown counts. `limits` and `barred` say which counts are allowed."""

    def __init__(self, instance: Instance, variable: int, points: Sequence[Any]) -> None:
        self.limits: list[Tangent] = []
        self.barred: set[int] = set()
        self._points = points
        unit = np.eye(variable)
        counts = [
            Tangent(rough(c), unit[s], self.limits) if s < variable else c
            for s, c in enumerate(instance.counts)
        ]
        super().__init__(replace(instance, counts=tuple(counts)))

    def ask_oracle(self, node: Node, bound: Bound) -> bool:
        """Mechanisms cannot run on unknown counts. The caller checks them afterwards."""
        return True

    def require(self, formula: Node, bound: Bound = ()) -> None:
        """Add limits under which the formula holds. Quantifiers with an oracle wait for `require_at`."""
        op, args = formula.op, formula.args
        if (
            op == "note"
            and formula.data.kind != "rivals"
            and (not formula.data.oracle or args[0].op == "forall")
        ):
            self.require(args[0], bound)
        elif op == "and":
            for part in args:
                self.require(part, bound)
        elif op == "implies":
            known = len(self.limits)
            applies = self(args[0], bound)
            del self.limits[known:]  # asking for the consequence everywhere is safe, and leaves more room
            if applies:
                self.require(args[1], bound)
        elif op == "forall" and formula.data == AGENTS:
            self.barred |= {s for s in range(len(self.instance.counts)) if not self(args[0], (s, *bound))}
        elif op == "forall" and formula.data.kind != "index":
            for point in self._points:
                self.require(args[0], (point, *bound))
        elif op in ("le", "lt", "eq") and isinstance(gap := self._gap(formula, bound), Tangent):
            self.limits += [gap, gap * -1] if op == "eq" else [gap]
        elif op == "not" and (parts := _conjuncts(args[0])):
            self._require_one_false(parts, bound)
        elif not self(formula, bound):
            raise Infeasible

    def place(self, statistic: Node, point: Any) -> None:
        """Give an order statistic this value, and add limits under which it has it."""
        parts = ranking(statistic)
        assert parts is not None
        below, at_most = (parts.tally(relation, term(point)) for relation in (operator.lt, operator.le))
        self.require(((below + _ROUNDING <= parts.rank) & (parts.rank + _ROUNDING <= at_most)).node)
        self.known[statistic.key] = self.known[statistic.plain.key] = point

    def require_at(self, quantifier: Node, rival: Sequence[Any]) -> None:
        """A rival that was eligible once is kept, or the programme would go round in circles."""
        for _ in rival:
            quantifier = quantifier.args[0]
        self.require(quantifier.args[1] if quantifier.op == "implies" else quantifier, tuple(reversed(rival)))

    def _gap(self, comparison: Node, bound: Bound) -> Any:
        left, right = (self(side, bound) for side in comparison.args)
        return left - right if isinstance(left, Tangent) or isinstance(right, Tangent) else None

    def _require_one_false(self, parts: Sequence[Node], bound: Bound) -> None:
        known = len(self.limits)
        for part in parts:
            if not self(part, bound):
                return
            del self.limits[known:]
        raise Infeasible

    def rows(self, counts: Sequence[float]) -> tuple[Any, Any]:
        """The limits as a matrix and its upper bounds, each scaled to unit size."""
        slopes = np.array([limit.slope for limit in self.limits]).reshape(-1, len(counts))
        room = slopes @ np.array(counts) - np.array([limit.value for limit in self.limits])
        scale = np.maximum(np.abs(slopes).max(axis=1, initial=0), 1e-9)
        return slopes / scale[:, None], room / scale


def _conjuncts(formula: Node) -> Sequence[Node]:
    while formula.op == "note" and not formula.data.oracle:
        formula = formula.args[0]
    return formula.args if formula.op == "and" else ()
