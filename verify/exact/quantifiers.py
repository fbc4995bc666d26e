"""A formula about all real numbers, decided on a concrete instance.

Its terms are piecewise rational functions of the quantified numbers. So the formula fails on a union of regions, each
cut out by polynomial conditions, and it holds exactly if all of those are empty.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import islice, product
from typing import Any, Protocol

from verify.core.terms import BOOL, REAL, Node, Sort
from verify.errors import Undecided
from verify.exact.systems import (
    MAX_DEGREE,
    MAX_UNKNOWNS,
    Condition,
    Point,
    Polynomial,
    Systems,
    rational,
    ring,
)

Bound = tuple[Any, ...]  # the values of the bound variables, innermost first
_FIRST_TRIED, _MAX_TRIED = (0, 1, -1, Fraction(1, 2), 2, 3, Fraction(1, 4), -3, 10), 40


class Values(Protocol):
    """What is needed of the evaluator."""

    def __call__(self, node: Node, bound: Bound = ()) -> Any: ...
    def weights(self, index: Sort) -> tuple[Any, ...]: ...


@dataclass(frozen=True)
class _Ratio:
    """A number that depends on the unknowns. In its region, `below` is positive."""

    above: Polynomial
    below: Polynomial

    def __add__(self, other: _Ratio) -> _Ratio:
        if self.below == other.below:
            return _Ratio(self.above + other.above, self.below)
        return _Ratio(self.above * other.below + other.above * self.below, self.below * other.below)

    def __mul__(self, other: _Ratio) -> _Ratio:
        return _Ratio(self.above * other.above, self.below * other.below)

    def __neg__(self) -> _Ratio:
        return _Ratio(-self.above, self.below)


def _constant(value: Any) -> _Ratio:
    if not isinstance(value, int | Fraction):
        raise Undecided("a quantifier over the reals is decided only where the other numbers are rational")
    return _Ratio(ring().constant(rational(value)), ring().constant(1))


@dataclass(frozen=True)
class _Region:
    """It is not empty, since it holds the point."""

    conditions: tuple[Condition, ...]
    point: Point
    unknowns: int


Pieces = Iterator[tuple[_Region, _Ratio]]


def _varies(node: Node, bound: Bound) -> bool:
    return any(type(value) is _Ratio and node.loose >> k & 1 for k, value in enumerate(bound))


class _Splitter:
    """Cuts a region into those on which a term is one rational function, or a formula has one truth value."""

    def __init__(self, values: Values) -> None:
        self._values, self._systems = values, Systems()
        self._exponentials: dict[
            tuple[int, ...], Polynomial
        ] = {}  # by monomial; the last unknowns stand for them
        self._quantified = 0  # the most unknowns that a region has had

    def _where(self, region: _Region, op: str, p: Polynomial) -> Iterator[_Region]:
        """The part with 0 < p, 0 ≤ p or 0 = p, unless it is empty."""
        self._systems.spend(p)
        conditions = (*region.conditions, Condition(op, p))
        point = region.point if conditions[-1].holds(region.point) else self._systems.solution(conditions)
        if point is not None:
            yield _Region(conditions, point, region.unknowns)

    def _combined(self, op: str, a: _Ratio, b: _Ratio, region: _Region) -> Pieces:
        if op in ("add", "mul"):
            result = a + b if op == "add" else a * b
            self._systems.spend(result.above, result.below)
            yield region, result
        elif op == "dist":
            yield from self._combined("max", a + -b, b + -a, region)
        else:
            gap = (b + -a if op == "min" else a + -b).above
            yield from ((part, a) for part in self._where(region, "le", gap))
            yield from ((part, b) for part in self._where(region, "lt", -gap))

    def _inverse(self, a: _Ratio, region: _Region) -> Pieces:
        if next(self._where(region, "eq", a.above), None):
            raise Undecided("a denominator under a quantifier over the reals may be zero")
        for sign in (1, -1):
            inverse = _Ratio(sign * a.below, sign * a.above)
            yield from ((part, inverse) for part in self._where(region, "lt", inverse.below))

    def _require_room(self) -> None:
        if self._quantified + len(self._exponentials) > MAX_UNKNOWNS:
            raise Undecided(f"more than {MAX_UNKNOWNS} reals are quantified at once")

    def _exponential(self, a: _Ratio, region: _Region) -> Pieces:
        """The exp of each monomial is read as any positive number. A region may then seem to have a point."""
        result = _constant(1)
        for monomial, c in a.above.terms():
            if a.below != 1 or c.q != 1 or abs(c) > MAX_DEGREE:
                raise Undecided(
                    "a quantifier over the reals with this exp needs with_rivals() or decided_by()"
                )
            new = ring().gen(max(MAX_UNKNOWNS - 1 - len(self._exponentials), 0))
            unknown: Polynomial = self._exponentials.setdefault(monomial, new)
            self._require_room()
            result *= _Ratio(unknown ** max(int(c.p), 0), unknown ** max(-int(c.p), 0))
            if (positive := next(self._where(region, "lt", unknown), None)) is None:
                return
            region = positive
        yield region, result

    def _each(self, nodes: Sequence[Node], bound: Bound, region: _Region) -> Iterator[tuple[_Region, Bound]]:
        """The pieces of several terms at once."""
        if not nodes:
            yield region, ()
            return
        for outer, known in self._each(nodes[:-1], bound, region):
            yield from ((part, (*known, a)) for part, a in self.pieces(nodes[-1], bound, outer))

    def _gathered(self, node: Node, bound: Bound, region: _Region) -> Pieces:
        op = {"sum": "add", "greatest": "max", "least": "min"}[node.op]
        found = [(region, _constant(0))]
        for site, weight in enumerate(self._values.weights(node.data)):
            times, before, found = _constant(weight if op == "add" else 1), found, []
            for outer, so_far in before:
                for part, a in self.pieces(node.args[0], (site, *bound), outer):
                    found += self._combined(op, so_far, a * times, part) if site else [(part, a * times)]
        yield from found

    def _applied(self, node: Node, bound: Bound, region: _Region) -> Pieces:
        arguments = []
        while node.op == "apply" and _varies(node, bound):
            node, argument = node.args
            arguments.append(argument)
        if _varies(node, bound) or any(argument.sort != REAL for argument in arguments):
            raise Undecided("an index depends on a quantified number")
        function = self._values(node, bound)
        for part, given in self._each(arguments, bound, region):
            yield from self.pieces(function.body, (*given, *function.given), part)

    def pieces(self, node: Node, bound: Bound, region: _Region) -> Pieces:
        """Of a number."""
        if not _varies(node, bound):
            yield region, _constant(self._values(node, bound))
        elif node.op == "bound":
            yield region, bound[node.data[0]]
        elif node.op == "apply":
            yield from self._applied(node, bound, region)
        elif node.op in ("sum", "greatest", "least"):
            yield from self._gathered(node, bound, region)
        elif node.op == "exp":
            for part, a in self.pieces(node.args[0], bound, region):
                yield from self._exponential(a, part)
        elif node.op == "ite":
            for wanted, branch in zip((True, False), node.args[1:], strict=True):
                for part in self.regions(node.args[0], wanted, bound, region):
                    yield from self.pieces(branch, bound, part)
        elif node.op in ("add", "mul", "min", "max", "dist", "abs", "inv") and node.args[0].sort == REAL:
            for part, (a, *others) in self._each(node.args, bound, region):
                if node.op == "inv":
                    yield from self._inverse(a, part)
                else:
                    yield from self._combined(node.op if others else "max", a, (others or [-a])[0], part)
        else:
            raise Undecided(
                f"a quantifier over the reals with '{node.op}' needs with_rivals() or decided_by()"
            )

    def _compared(self, node: Node, wanted: bool, bound: Bound, region: _Region) -> Iterator[_Region]:
        for part, (a, b) in self._each(node.args, bound, region):
            gap = (b + -a).above
            denials = {"le": [("lt", -gap)], "lt": [("le", -gap)], "eq": [("lt", gap), ("lt", -gap)]}
            for op, p in [(node.op, gap)] if wanted else denials[node.op]:
                yield from self._where(part, op, p)

    def _joined(
        self, parts: Sequence[tuple[Node, bool, Bound]], region: _Region, *, every: bool
    ) -> Iterator[_Region]:
        """Where each of these formulas has its wanted value, or else where one has."""
        found = [region]
        for part in parts[:-1] if every else ():
            found = [inner for outer in found for inner in self.regions(*part, outer)]
        for outer, part in product(found, parts[-1:] if every else parts):
            yield from self.regions(*part, outer)

    def regions(self, node: Node, wanted: bool, bound: Bound, region: _Region) -> Iterator[_Region]:
        """Together they are where the formula has the wanted value. They may overlap."""
        op, args = node.op, node.args
        if not _varies(node, bound):
            yield from [region] * (bool(self._values(node, bound)) == wanted)
        elif op in ("le", "lt", "eq") and args[0].sort == REAL:
            yield from self._compared(node, wanted, bound, region)
        elif op == "not":
            yield from self.regions(args[0], not wanted, bound, region)
        elif op in ("and", "or", "implies"):
            parts = [(a, wanted != ((op, k) == ("implies", 0)), bound) for k, a in enumerate(args)]
            yield from self._joined(parts, region, every=wanted == (op == "and"))
        elif op == "ite" or (op == "eq" and args[0].sort == BOOL):
            for test in (True, False):
                then = (args[2 - test], wanted) if op == "ite" else (args[1], wanted == test)
                yield from self._joined([(args[0], test, bound), (*then, bound)], region, every=True)
        elif op == "forall" and node.data == REAL and not wanted:
            yield from self.failing(args[0], 1, bound, region)
        elif op == "forall" and node.data.kind == "index":
            sites = range(len(self._values.weights(node.data)))
            yield from self._joined([(args[0], wanted, (s, *bound)) for s in sites], region, every=wanted)
        else:
            raise Undecided("a formula with both ∀ and ∃ over the reals needs with_rivals() or decided_by()")

    def failing(self, body: Node, depth: int, bound: Bound, region: _Region) -> Iterator[_Region]:
        """Where the body of `depth` quantifiers fails, with a new unknown for each."""
        self._quantified = max(self._quantified, unknowns := region.unknowns + depth)
        self._require_room()
        new = (_Ratio(ring().gen(k), ring().constant(1)) for k in reversed(range(region.unknowns, unknowns)))
        return self.regions(body, False, (*new, *bound), replace(region, unknowns=unknowns))


@cache
def _first_tried(depth: int) -> list[tuple[Any, ...]]:
    """Most formulas that fail do so at one of these points, which are quick to try."""
    rng = random.Random(0)
    drawn = (tuple(rng.choices(_FIRST_TRIED, k=depth)) for _ in range(_MAX_TRIED))
    return list(dict.fromkeys((*islice(product((0, 1), repeat=depth), 8), *drawn)))


def exception(universal: Node, bound: Bound, values: Values) -> tuple[Any, ...] | None:
    """Values of its leading ∀s over the reals at which a formula without notes fails. None if it holds."""
    body, depth = universal, 0
    while body.op == "forall" and body.data == REAL:
        body, depth = body.args[0], depth + 1

    def fails(point: tuple[Any, ...]) -> bool:
        with suppress(Undecided):
            return not values(body, (*reversed(point), *bound))
        return False

    if found := next(filter(fails, _first_tried(depth)), None):
        return found
    for region in _Splitter(values).failing(body, depth, bound, _Region((), {}, 0)):
        if fails(point := tuple(region.point.get(k, 0) for k in range(depth))):
            return point
        raise Undecided("a quantifier over the reals could not be decided")
    return None
