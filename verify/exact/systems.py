"""Whether some polynomial equations and inequalities have a real solution, in exact arithmetic and with no solver.

An unknown that occurs only linearly, with numbers as its coefficients, goes by Fourier–Motzkin elimination. The
rest are decided by a cylindrical algebraic decomposition, with Lazard's projection.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from verify.errors import Undecided
from verify.exact.algebraic import any_square_root, real_roots
from verify.exact.ordered import simplest

Polynomial = Any  # FLINT's, in several unknowns
Point = dict[int, Any]  # by the number of each unknown; one that is left out is 0
MAX_UNKNOWNS, MAX_DEGREE, MAX_TERMS, MAX_BITS, MAX_WORK = 8, 12, 200, 4000, 10_000
_RELATIONS = {"lt": operator.gt, "le": operator.ge, "eq": operator.eq}


def ring() -> Any:
    """Where the polynomials come from."""
    import flint

    return flint.fmpq_mpoly_ctx.get(("u", MAX_UNKNOWNS))


def rational(number: int | Fraction) -> Any:
    """The same number as FLINT's."""
    import flint

    return flint.fmpq(number.numerator, number.denominator)


def _fraction(number: Any) -> Any:
    return simplest(Fraction(int(number.p), int(number.q)))


def _value(p: Polynomial, point: Point) -> Any:
    values = [point.get(k, 0) for k in range(MAX_UNKNOWNS)]
    if all(isinstance(value, int | Fraction) for value in values):
        return _fraction(p(*map(rational, values)))
    return sum(
        math.prod(
            (v for v, power in zip(values, powers, strict=True) for _ in range(power)), start=_fraction(c)
        )
        for powers, c in p.terms()
    )


def _unknowns(p: Polynomial) -> set[int]:
    return {k for k, degree in enumerate(p.degrees()) if degree > 0}


def _coefficient(p: Polynomial, k: int, power: int) -> Polynomial:
    return ring().from_dict({(*m[:k], 0, *m[k + 1 :]): c for m, c in p.terms() if m[k] == power})


class Condition(NamedTuple):
    """0 < p, 0 ≤ p or 0 = p."""

    op: str
    p: Polynomial

    def holds(self, point: Point) -> bool:
        """Whether the point meets it."""
        return bool(_RELATIONS[self.op](_value(self.p, point), 0))


def between(low: Any, high: Any) -> int | Fraction:
    """A plain rational number strictly between two others. None stands for an end of the line."""
    if (low is None or low < 0) and (high is None or high > 0):
        return 0
    if high is not None and high <= 0:
        return -between(-high, None if low is None else -low)
    scale = 1
    while high is not None and Fraction(math.floor(low * scale) + 1, scale) >= high:
        scale *= 2
    return simplest(Fraction(math.floor(low * scale) + 1, scale))  # type: ignore[no-any-return]


class Systems:
    """Solves one system after another. It raises `Undecided` once they have taken too much work in all."""

    def __init__(self) -> None:
        self._work = 0

    def spend(self, *made: Polynomial) -> None:
        """Count one step, which has made these polynomials."""
        self._work += 1
        if self._work > MAX_WORK or any(
            len(p) > MAX_TERMS
            or p.total_degree() > MAX_DEGREE
            or any(c.height_bits() > MAX_BITS for c in p.coeffs())
            for p in made
        ):
            raise Undecided("a quantifier over the reals has too many cases to decide")

    def solution(self, conditions: Iterable[Condition]) -> Point | None:
        """A point that meets every condition, or None if there is none."""
        distinct: dict[str, Condition] = {}
        for op, p in conditions:
            self.spend(p)
            if not p.is_constant():
                scaled = Condition(op, p / abs(p.leading_coefficient()))
                distinct[str(scaled)] = scaled
            elif not Condition(op, p).holds({}):
                return None
        rows = list(distinct.values())
        unknowns = sorted({k for row in rows for k in _unknowns(row.p)})
        for k in reversed(unknowns):
            if all(row.p.derivative(k).is_constant() for row in rows):
                return self._by_elimination(rows, k)
        try:
            return self._by_cells(rows, unknowns)
        except _Irrational:
            return self._by_cells(rows, unknowns[::-1])

    def _by_elimination(self, rows: Sequence[Condition], k: int) -> Point | None:
        rest, lower, upper = [], [], []
        for op, p in rows:
            if not (slope := _value(p.derivative(k), {})):
                rest.append(Condition(op, p))
                continue
            limit = op, ring().gen(k) - p / rational(slope)
            lower += [limit] * (slope > 0 or op == "eq")
            upper += [limit] * (slope < 0 or op == "eq")
        rest += [Condition("lt" if "lt" in (a, b) else "le", q - p) for a, p in lower for b, q in upper]
        if (point := self.solution(rest)) is None:
            return None
        low = max((_value(p, point) for _, p in lower), default=None)
        high = min((_value(p, point) for _, p in upper), default=None)
        return point | {k: low if lower and low == high else between(low, high)}

    def _projected(self, rows: Sequence[Condition], order: Sequence[int]) -> dict[int, list[Polynomial]]:
        """For each unknown, the irreducible polynomials whose roots cut its line."""
        levels: dict[int, dict[str, Polynomial]] = {k: {} for k in order}

        def add(p: Polynomial) -> None:
            self.spend(p)
            for factor, _ in p.factor()[1]:
                levels[max(_unknowns(factor), key=order.index)][str(factor)] = factor

        for row in rows:
            add(row.p)
        for k in reversed(order[1:]):
            factors = list(levels[k].values())
            for p in factors:
                add(_coefficient(p, k, p.degrees()[k]))
                add(_coefficient(p, k, min(powers[k] for powers in p.monoms())))
                add(p.discriminant(k))
            for p, q in combinations(factors, 2):
                add(p.resultant(q, k))
        return {k: list(factors.values()) for k, factors in levels.items()}

    def _by_cells(self, rows: Sequence[Condition], order: Sequence[int]) -> Point | None:
        levels, skipped = self._projected(rows, order), []
        is_open = all(row.op == "lt" for row in rows)  # so that a solution has others all around it
        due = {k: [row for row in rows if max(_unknowns(row.p), key=order.index) == k] for k in order}

        def lifted(point: Point) -> Iterator[Point]:
            if len(point) == len(order):
                yield point
                return
            k = order[len(point)]
            roots = sorted({root for p in levels[k] for root in self._roots(p, point, k)})
            inner = [between(low, high) for low, high in pairwise([None, *roots, None])]
            for value in inner if is_open else inner + roots:
                self.spend()
                if all(row.holds(point | {k: value}) for row in due[k]):
                    if k == order[-1] or isinstance(value, int | Fraction):
                        yield from lifted(point | {k: value})
                    else:
                        skipped.append(value)

        if (found := next(lifted({}), None)) is None and skipped:
            raise _Irrational("a quantifier over the reals has a case at irrational numbers")
        return found

    def _roots(self, p: Polynomial, point: Point, k: int) -> list[Any]:
        """Above the point. Where p vanishes there, those of its first derivative that does not."""
        self.spend()
        for j, value in point.items():
            while (at := p.subs({j: rational(value)})).is_zero():
                p = p.derivative(j)
            p = at
        known = {powers[k]: _fraction(c) for powers, c in p.terms()}
        coefficients = [known.get(power, 0) for power in range(max(known), -1, -1)]
        match coefficients:  # the usual cases, which need no isolation of roots
            case [a, b]:
                return [simplest(Fraction(-b, a))]
            case [a, b, c] if b * b < 4 * a * c:
                return []
            case [a, b, c]:
                return [
                    simplest((way * any_square_root(b * b - 4 * a * c) - b) / Fraction(2 * a))
                    for way in (1, -1)
                ]
        return real_roots(coefficients) if coefficients[1:] else []


class _Irrational(Undecided):
    """No cells are built above an irrational point. Another order of the unknowns may meet none."""
