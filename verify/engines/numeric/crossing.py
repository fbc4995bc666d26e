"""That hypotheses can be met where no exact number solves them, as with t·exp(t) = 1. FLINT's balls decide.

By the Poincaré–Miranda theorem, some continuous functions have a common zero in a box if each has opposite signs on
a pair of opposite faces of its own.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flint import arb

from verify.engines.numeric.circuit import Gate, needed
from verify.engines.numeric.model import Model
from verify.exact.balls import ball

_WIDTH, _WIDER = 2.0**-26, 64  # of the first side beside its number, and of each further side beside the last


def _decided(holds: bool, fails: bool) -> bool | None:
    return True if holds else False if fails else None


_ON_BALLS: Mapping[str, Callable[..., Any]] = {
    **{op: getattr(operator, op) for op in ("add", "sub", "mul", "abs")},
    **{op: getattr(arb, op) for op in ("sqrt", "exp", "log", "min", "max")},
    "inv": lambda a: 1 / a,
    "root": lambda a, degree: (a.log() / degree).exp(),
    "le": lambda a: _decided(a <= 0, a > 0),
    "lt": lambda a: _decided(a < 0, a >= 0),
    "eq": lambda a: _decided(a.is_zero(), a < 0 or a > 0),
    "not": operator.not_,
}


def _throughout(root: Gate, box: Sequence[Any]) -> Any:
    """A ball of all its values, or its one truth value. None unless it is defined and continuous on the box."""
    done: dict[Gate, Any] = {}
    for gate in needed([root]):
        values, value = [done[a] for a in gate.args], None
        if gate.op == "input":
            value = box[gate.data]
        elif gate.op == "constant":
            value = gate.data if isinstance(gate.data, bool) else ball(gate.data)
        elif gate.op == "ite" and values[0] is not None:
            value = values[1] if values[0] else values[2]
        elif gate.op in ("and", "or") and values[0] is not None:
            value = values[0] if values[0] == (gate.op == "or") else values[1]
        elif gate.op in _ON_BALLS and all(v is not None for v in values):
            value = _ON_BALLS[gate.op](*values)
        done[gate] = None if isinstance(value, arb) and not value.is_finite() else value
    return done[root]


def _changes_sign(gap: Gate, box: Sequence[Any], row: int, ends: Sequence[float]) -> bool:
    if _throughout(gap, box) is None:
        return False
    low, high = (_throughout(gap, [*box[:row], arb(end), *box[row + 1 :]]) for end in ends)
    return low is not None and high is not None and (low < 0 < high or high < 0 < low)


def is_met_near(model: Model, point: Sequence[float]) -> bool:
    """Whether some instance in a small box around the point meets the hypotheses."""
    assumed, _ = model.roots([])
    gaps = [part.args[0] for part in assumed if part.op == "eq"]
    box, faces = list(map(arb, point)), dict[int, tuple[float, float]]()
    for place, gap in enumerate(gaps):
        half = _WIDTH * _WIDER**place
        for row in (g.data for g in needed([gap]) if g.op == "input" and g.data not in faces):
            ends = point[row] - half * abs(point[row]), point[row] + half * abs(point[row])
            wider = [*box[:row], arb(ends[0]).union(arb(ends[1])), *box[row + 1 :]]
            if _changes_sign(gap, wider, row, ends):
                box, faces[row] = wider, ends
                break
        else:
            return False
    crossed = all(_changes_sign(gap, box, *face) for gap, face in zip(gaps, faces.items(), strict=True))
    return crossed and all(_throughout(part, box) is True for part in assumed if part.op != "eq")
