"""A counterexample with small numbers: round them all at once, keep the equations, and then descend."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from typing import Any

from verify.core.terms import REAL, Node, Sort, subterms
from verify.engines.sampling.candidates import Candidate, changed, is_number
from verify.engines.sampling.search import Search
from verify.exact.evaluator import Evaluator
from verify.exact.instance import Instance
from verify.exact.ordered import simplest
from verify.exact.outcome import Outcome
from verify.exact.variants import pins_of
from verify.language.normal_form import difference
from verify.language.statement import Statement
from verify.language.words.fixed import conjuncts

Place = tuple[Any, ...]  # a variable's name, and then the indices of one of its members
MAX_SITES, MAX_COORDINATES, MAX_TRIES, MAX_CORNERS = 12, 6, 60, 32
DENOMINATORS = (*range(1, 21), 25, 30, 40, 50, 100, 200, 500, 1000, 10**4, 10**6)


def _is_rational(number: Any) -> bool:
    return isinstance(number, int | Fraction)


def _numbers(value: Any, sort: Sort, instance: Instance, place: Place) -> Iterator[tuple[Place, Any]]:
    if isinstance(value, tuple):
        for k, member in enumerate(value):
            yield from _numbers(member, sort.parts[1], instance, (*place, k))
    elif is_number(sort, instance):
        yield place, value


def _put(value: Any, indices: Sequence[int], number: Any) -> Any:
    return changed(value, indices[0], _put(value[indices[0]], indices[1:], number)) if indices else number


def _with(instance: Instance, numbers: dict[Place, Any]) -> Instance:
    values = dict(instance.values)
    for (name, *indices), number in numbers.items():
        values[name] = _put(values[name], indices, simplest(number))
    return replace(instance, values=values)


def _guessed_roots(at_1: Fraction, at_2: Fraction, at_3: Fraction) -> Iterator[Fraction]:
    """The rational roots of the parabola through a function's values at 1, 2 and 3, and that of the hyperbola."""
    a, b = (at_1 + at_3) / 2 - at_2, (at_3 - at_1) / 2
    square = b * b - 4 * a * at_2
    root = Fraction(math.isqrt(abs(square.numerator)), math.isqrt(square.denominator))
    if a and root * root == square:
        yield from (2 + (way * root - b) / (2 * a) for way in (1, -1))
    if below := at_2 * (at_1 + at_3) - 2 * at_1 * at_3:
        yield 2 + at_2 * (at_1 - at_3) / below


def _whole_numbers_at(x: Fraction) -> list[int]:
    """The nearer first, unless that is 0, which hypotheses often exclude."""
    return sorted({math.floor(x), math.ceil(x)}, key=lambda k: (k == 0, abs(k - x)))


class _Rounding:
    def __init__(self, statement: Statement, instance: Instance) -> None:
        self._instance, pins = instance, pins_of(statement)
        moving = (v for v in statement.variables if v.name not in pins)
        self.numbers = dict(
            n for v in moving for n in _numbers(instance.values[v.name], v.sort, instance, (v.name,))
        )
        denied = [c.args[0] for c in conjuncts(statement.conclusion) if c.op == "not"]
        equations = (f for f in conjuncts(*statement.hypotheses.values(), *denied) if f.op == "eq")
        gaps = [difference(*f.args) for f in equations if f.args[0].sort == REAL]
        self._gaps = [gap for gap in gaps if self._gap(gap, self.numbers) == 0]
        self.is_algebraic = all(node.op not in ("exp", "log") for node in subterms(*self._gaps))
        self._tries = 0  # to solve an equation, at one denominator

    def _gap(self, gap: Node, numbers: dict[Place, Any]) -> Any:
        with suppress(ArithmeticError):
            return Evaluator(_with(self._instance, numbers))(gap)
        return None

    def _solved(self, numbers: dict[Place, Any], held: frozenset[Place]) -> Iterator[dict[Place, Any]]:
        """With one number changed for each equation that fails."""
        gap = next((gap for gap in self._gaps if self._gap(gap, numbers) != 0), None)
        if gap is None:
            yield numbers
            return
        for place in [p for p in reversed(numbers) if p[0] in gap.free and p not in held]:
            self._tries += 1
            if self._tries > MAX_TRIES:
                return
            values = [self._gap(gap, numbers | {place: k}) for k in (1, 2, 3)]
            if all(map(_is_rational, values)):
                for root in _guessed_roots(*map(Fraction, values)):
                    if self._gap(gap, moved := numbers | {place: root}) == 0:
                        yield from self._solved(moved, held | {place})

    def at(self, denominator: int) -> Iterator[Instance]:
        """Nearby instances whose numbers have this denominator, and whole ones in about the same proportions."""
        near = [Fraction(math.floor(x * 10**12), 10**12) for x in self.numbers.values()]
        self._tries = 0
        scales = [(Fraction(denominator), denominator)]
        scales += [(denominator / extent, 1)] if (extent := max(map(abs, near))) else []
        for scale, below in scales:
            sides = [_whole_numbers_at(x * scale) for x in near]
            for corner in islice(product(*sides), MAX_CORNERS):
                moved = {p: Fraction(k, below) for p, k in zip(self.numbers, corner, strict=True)}
                yield from (_with(self._instance, found) for found in self._solved(moved, frozenset()))


def _size(instance: Instance) -> tuple[Any, ...]:
    return not all(map(_is_rational, instance.numbers())), instance.complexity()


def rounded(statement: Statement, instance: Instance, wanted: Callable[[Instance], bool]) -> Instance:
    """The same instance with the smallest denominators at which it is still wanted."""
    rounding, size = _Rounding(statement, instance), _size(instance)
    heights = (max(x.denominator, abs(x)) if _is_rational(x) else math.inf for x in rounding.numbers.values())
    finest = max(heights, default=0) if rounding.is_algebraic else 0
    for denominator in (d for d in DENOMINATORS if d < finest):
        smaller = {i.key: i for i in rounding.at(denominator) if _size(i) < size}
        for candidate in sorted(smaller.values(), key=_size)[:MAX_CORNERS]:
            if wanted(candidate):
                return candidate
    return instance


def shrunk(statement: Statement, instance: Instance, wanted: Callable[[Instance], bool] = bool) -> Instance:
    """A counterexample that is easier to check by hand. Every variable may move, unless it is pinned."""
    if len(instance.counts) > MAX_SITES or instance.sizes.get("d", 1) > MAX_COORDINATES or instance.is_family:
        return instance
    instance = rounded(statement, instance, lambda i: Outcome(statement, i).refutes and wanted(i))
    if not all(map(_is_rational, instance.numbers())):
        return instance
    pins = pins_of(statement)
    sources = tuple(s for s in statement.sources if s.names[0] in pins)
    free = replace(instance, values={k: v for k, v in instance.values.items() if k not in pins})
    engine = Search(replace(statement, sources=sources))
    return engine.shrunk(Candidate(free, (0,) * len(sources)), wanted) or instance
