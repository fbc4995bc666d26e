"""Points that meet some hypotheses, in floating point. They say which conjectures are worth an attempt."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from verify.arithmetic.atoms import pieces
from verify.core.terms import BOOL, REAL, ZERO, Node, make
from verify.engines.prove.budget import Budget
from verify.engines.prove.reals.ring import Poly, Ring, atoms_in, fraction
from verify.engines.prove.reals.rows import Row
from verify.exact.rough import rough
from verify.language.operators import OPERATORS

Array = Any
DRAWS, NEWTON_STEPS, CLIMBERS, MOVES, ROUNDS = 300, 30, 24, 8, 90
NOISE, TIGHT = 1e-9, 1e-10  # as shares of the size of a comparison's terms
_STEP = 1e-6


def simple_fraction(value: float, tolerance: float) -> Fraction | None:
    """One with a small denominator, within this share of the value."""
    near = (Fraction(value).limit_denominator(most) for most in (12, 60, 250) if math.isfinite(value))
    return next((q for q in near if abs(q - value) <= tolerance * max(abs(value), 1e-2)), None)


def is_comparison(formula: Node) -> bool:
    """Whether it compares numbers."""
    return formula.op in ("le", "lt", "eq") and formula.args[0].sort == REAL


def is_unknown(node: Node) -> bool:
    """Whether arithmetic does not look into it."""
    known = ("num", "add", "mul", "and", "or", "not", "implies", *OPERATORS)
    return not (node.op in known or is_comparison(node) or (node.sort == REAL and _has_pieces(node)))


def _has_pieces(node: Node) -> bool:
    return node.op == "ite" or (node.op == "dist" and node.args[0].sort == REAL)


def parts(*roots: Node) -> Iterator[Node]:
    """The subterms, down to the unknowns, each after its own."""
    seen, stack = set(), [(root, False) for root in reversed(roots)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            yield node
        elif node not in seen:
            seen.add(node)
            stack += [(node, True), *((a, False) for a in reversed(node.args) if not is_unknown(node))]


def unknowns(*roots: Node) -> list[Node]:
    """The numbers that some terms depend on."""
    return [node for node in parts(*roots) if node.sort == REAL and is_unknown(node)]


class Points:
    """Values of the unknowns, one column a point."""

    def __init__(self, names: Sequence[Node], columns: Array) -> None:
        self.names, self.columns = names, columns
        self._values = dict(zip(names, columns, strict=True))
        self._sizes: dict[Node, Array] = {}

    def __len__(self) -> int:
        return int(self.columns.shape[1])

    def __getitem__(self, chosen: Array) -> Points:
        return Points(self.names, self.columns[:, chosen])

    def value(self, node: Node) -> Array:
        """Of a number, or of a formula. What is not known holds, or is 1."""
        if node not in self._values:
            with np.errstate(all="ignore"):
                self._values[node] = self._value(node)
        return self._values[node]

    def _value(self, node: Node) -> Array:
        if node.op == "num" or is_unknown(node):
            return np.full(
                len(self), rough(node.data) if node.op == "num" else True if node.sort == BOOL else 1.0
            )
        if is_comparison(node):
            slack = self.slack(node)
            return np.abs(slack) < NOISE if node.op == "eq" else slack > (-NOISE if node.op == "le" else 0)
        if node.op not in OPERATORS and (cases := pieces(node)):
            return np.where(*map(self.value, cases))
        values = list(map(self.value, node.args))
        match node.op, values:
            case "add", [a, b]:
                return a + b
            case "mul", [a, b]:
                return a * b
            case "not", [a]:
                return ~a
            case "implies", [a, b]:
                return ~a | b
            case "and" | "or", _:
                return (np.all if node.op == "and" else np.any)(
                    np.reshape(values, (len(values), len(self))), axis=0
                )
            case "root", [a, degree]:
                return a ** (1 / degree)
        return getattr(np, OPERATORS[node.op].value)(*values)

    def _size(self, node: Node) -> Array:
        """The value, if nothing cancelled."""
        if node not in self._sizes:
            if node.op in ("add", "mul"):
                a, b = map(self._size, node.args)
                self._sizes[node] = a + b if node.op == "add" else a * b
            else:
                self._sizes[node] = np.abs(self.value(node))
        return self._sizes[node]

    def slack(self, comparison: Node) -> Array:
        """The right side less the left, as a share of the size of their terms."""
        left, right = comparison.args
        with np.errstate(all="ignore"):
            return (self.value(right) - self.value(left)) / (self._size(left) + self._size(right) + 1e-300)

    def share(self, ring: Ring, poly: Poly) -> Array:
        """The same for a polynomial."""
        atoms = sorted(atoms_in(poly))
        values = np.reshape([self.value(ring.atoms[atom]) for atom in atoms], (len(atoms), len(self)))
        exponents = np.array(poly.monoms(), dtype=int).reshape(len(poly), len(ring.gens))[:, atoms]
        numbers = np.array([rough(fraction(c)) for c in poly.coeffs()]).reshape(-1, 1)
        with np.errstate(all="ignore"):
            logs = np.log(np.abs(numbers)) + exponents @ np.log(np.abs(values) + 1e-300)
            sizes = np.exp(logs - logs.max(axis=0, initial=-np.inf))
            signs = np.sign(numbers) * (1 - 2 * (exponents @ (values < 0) % 2))
            return (signs * sizes).sum(axis=0) / (sizes.sum(axis=0) + 1e-300)

    def sign(self, term: Node) -> int:
        """1 if it is never negative, -1 if it is never positive, and otherwise 0."""
        return 1 if self.allow(make("le", ZERO, term)) else -self.allow(make("le", term, ZERO))

    def meeting(self, rows: Sequence[Row]) -> Points:
        """Those at which no inequality fails."""
        fails = [self.share(row.ring, row.poly) < -NOISE for row in rows if row.op in ("le", "lt")]
        return self[~np.any(fails, axis=0)] if fails else self

    def allow(self, formula: Node) -> bool:
        """Whether it fails at none of them, beyond rounding."""
        if is_comparison(formula) and formula.op != "eq":
            return not np.any(self.slack(formula) < -NOISE)
        return bool(np.all(self.value(formula)))


class Samples:
    """Each unknown is a smooth function of a free coordinate, within its bounds. Newton's method meets the rest."""

    def __init__(self, goal: Node, hypotheses: Sequence[Node], budget: Budget) -> None:
        self._names, self._budget, self._hypotheses = unknowns(goal, *hypotheses), budget, hypotheses
        self._work = 1 + len(list(parts(goal, *hypotheses))) // 4
        self._low, self._high = (np.full((len(self._names), 1), end) for end in (-np.inf, np.inf))
        self._others = [h for h in filter(is_comparison, hypotheses) if not self._is_bound(h)]
        self._random = np.random.default_rng(0)

    def _is_bound(self, comparison: Node) -> bool:
        own = unknowns(comparison)
        linear = (n.op != "mul" or "num" in (a.op for a in n.args) for n in parts(comparison))
        if comparison.op == "eq" or len(own) != 1 or any(n.op in OPERATORS for n in parts(comparison)):
            return False
        at, k = Points(own, np.array([[0.0, 1.0]])), self._names.index(own[0])
        start, end = at.value(comparison.args[1]) - at.value(comparison.args[0])
        if not all(linear) or any(map(_has_pieces, parts(comparison))) or start == end:
            return False
        ends, tighter = (self._low, max) if start < end else (self._high, min)
        ends[k] = tighter(ends[k, 0], start / (start - end))
        return True

    def _at(self, z: Array) -> Points:
        low, high = self._low, self._high
        with np.errstate(all="ignore"):
            between = np.where(np.isfinite(high), low + (high - low) / (1 + np.exp(-z)), low + np.exp(z))
            beyond = np.where(np.isfinite(high), high - np.exp(-z), np.sinh(z))
        return Points(self._names, np.where(np.isfinite(low), between, beyond))

    def _faults(self, z: Array) -> Array:
        at = self._at(z)
        slacks = (
            np.arctanh(np.clip(np.nan_to_num(at.slack(h)), -1 + 1e-15, 1 - 1e-15)) for h in self._others
        )
        return np.array(
            [
                s if h.op == "eq" else np.minimum(s - 1e-13, 0)
                for h, s in zip(self._others, slacks, strict=True)
            ]
        )

    def _projected(self, z: Array, steps: int) -> Array:
        size, count = z.shape
        for _ in range(steps if self._others and z.size else 0):
            self._budget.spend(self._work * (1 + size * count // 1000))
            moved = [z, *(z + _STEP * np.eye(size)[:, [k]] for k in range(size))]
            faults = self._faults(np.hstack(moved)).reshape(-1, size + 1, count).transpose(2, 0, 1)
            if (
                np.median(np.abs(faults[:, :, 0]).max(axis=1))
                < 1e-13
                > np.quantile(np.abs(faults[:, :, 0]), 0.8)
            ):
                break
            slopes = (faults[:, :, 1:] - faults[:, :, :1]) / _STEP
            normal = slopes @ slopes.transpose(0, 2, 1)
            normal += (1e-14 + 1e-10 * np.abs(normal).max(axis=(1, 2), keepdims=True)) * np.eye(
                len(self._others)
            )
            move = (slopes.transpose(0, 2, 1) @ np.linalg.solve(normal, faults[:, :, :1]))[:, :, 0].T
            z = np.clip(z - move / np.maximum(1, np.abs(move).max(axis=0)), -14, 14)
        return z

    def _met(self, at: Points) -> Array:
        faults = [np.abs(at.slack(h)) > 1e-12 if h.op == "eq" else ~(at.slack(h) >= 0) for h in self._others]
        faults += [~at.value(h) for h in self._hypotheses if not is_comparison(h)]
        return ~np.any(np.reshape(faults, (len(faults), len(at))), axis=0)

    @cached_property
    def _drawn(self) -> Array:
        self._budget.spend(10 * self._work)
        spread = self._random.choice([0.1, 0.5, 1, 2, 4], DRAWS)
        z = self._random.normal(size=(len(self._names), DRAWS)) * spread + self._random.normal(size=DRAWS)
        z = self._projected(z, NEWTON_STEPS)
        return z[:, self._met(self._at(z))]

    @cached_property
    def points(self) -> Points:
        """Spread at random."""
        return self._at(self._drawn)

    def lowest(self, objective: Callable[[Points], Array]) -> Points:
        """Local minima, the lowest first. Of those at which it is 0, the most central is in front.

        After them come points at several distances from each.
        """

        def height(z: Array) -> Array:
            at = self._at(z)
            with np.errstate(all="ignore"):
                return np.where(self._met(at), np.nan_to_num(objective(at), nan=np.inf), np.inf)

        def around(z: Array, reach: Array) -> Array:
            moves = self._random.normal(size=(size, MOVES, count)) * reach
            return self._projected((z[:, None, :] + moves).clip(-9, 9).reshape(size, MOVES * count), 4)

        by_height, central = np.argsort(height(self._drawn)), np.argsort(self._drawn.std(axis=0))
        z = self._drawn[:, np.concatenate([by_height[: CLIMBERS // 2], central[: CLIMBERS // 2]])]
        (size, count), best = z.shape, height(z)
        reach, each = np.full(count, 0.3), np.arange(count)
        for _ in range(ROUNDS if size and count else 0):
            self._budget.spend(self._work)
            heights = height(tried := around(z, reach)).reshape(MOVES, count)
            chosen = heights.argmin(axis=0)
            better = heights[chosen, each] < best
            z = np.where(better, tried.reshape(size, MOVES, count)[:, chosen, each], z)
            best = np.minimum(best, heights[chosen, each])
            reach = np.minimum(reach * np.where(better, 1.1, 0.4), 1)
        spread = np.ptp(z, axis=0) + np.abs(z).max(axis=0) / 4 if size else best
        order = np.lexsort((spread, np.where(np.abs(best) < TIGHT, 0, best)))
        found = np.hstack([z[:, order], *(around(z, reach) for reach in (1, 0.2, 0.03)), self._drawn])
        return self._at(found[:, self._met(self._at(found))])
