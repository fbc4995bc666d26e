"""Find the squares that a refutation by products needs, by a semidefinite programme.

Its solution is rounded to squares with simple coefficients. The linear programme then has to make do with those.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations, islice
from typing import Any

import numpy as np

from verify.arithmetic.polynomials import UNIT, Monomial, Poly, dot, plus, times
from verify.arithmetic.products import Column, Multiplier, Products, cancelled_by, is_strict
from verify.arithmetic.programmes import inside_cones, sparse
from verify.arithmetic.roots import Root
from verify.arithmetic.rows import Row, square
from verify.exact.rough import rough

MAX_ENTRIES, MAX_SQUARES = 4000, 600
_RANK_GAP, _TOLERANCES = 1e-4, (4e-3, 4e-4)
Lift = Callable[[Poly], Poly]
Register = Callable[[Row], Row]


@dataclass(frozen=True, eq=False)
class Form:
    """A quadratic form that is never negative. `at` gives its row for some coefficients, each a polynomial."""

    size: int
    entry: Callable[[int, int], Poly]
    at: Callable[[Sequence[Poly]], Row]

    def diagonal(self) -> list[Row]:
        """The form at each unit vector."""
        return [self.at([UNIT if j == i else {} for j in range(self.size)]) for i in range(self.size)]


def times_squares(
    weight: Row, basis: Sequence[Poly], lift: Lift = dict, fact: Register = lambda row: row
) -> Form:
    """A row times the square of any combination of the basis. `fact` and `lift` sum rows and polynomials up."""

    def at(coefficients: Sequence[Poly]) -> Row:
        squared = square(dot(coefficients, basis))
        return fact(squared if weight.poly == UNIT else squared.times(weight))

    return Form(len(basis), lambda i, j: lift(times(weight.poly, times(basis[i], basis[j]))), at)


@dataclass
class _Block:
    """A form times a multiplier, on those of its coordinates that may be of use."""

    form: Form
    multiplier: Multiplier
    places: list[int]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The upper triangle, column by column."""
        return [(i, j) for k, j in enumerate(self.places) for i in self.places[: k + 1]]


Entry = Callable[[_Block, int, int], Poly]


def _pruned(
    columns: list[tuple[Column, Poly]], blocks: list[_Block], entry: Entry
) -> list[tuple[Column, Poly]]:
    """Drop what has a monomial that nothing can cancel. The blocks shrink in place."""
    while True:
        before = len(columns) + sum(len(block.places) for block in blocks)
        polys = [(poly, column[0].op == "eq") for column, poly in columns]
        polys += ((entry(block, i, j), i != j) for block in blocks for i, j in block.pairs)
        cancels = cancelled_by(polys)
        columns = [pair for pair in columns if cancels(pair[1])]
        for block in blocks:
            block.places = [i for i in block.places if cancels(entry(block, i, i))]
        if before == len(columns) + sum(len(block.places) for block in blocks):
            return columns


def _solved(
    columns: Sequence[tuple[Column, Poly]], blocks: Sequence[_Block], entry: Entry
) -> list[Any] | None:
    """A matrix for each block. With no objective, each has the greatest rank that it can have."""
    polys = [poly for _, poly in columns]
    polys += (
        {m: rough(c) * (1 if i == j else 2**0.5) for m, c in entry(b, i, j).items()}
        for b in blocks
        for i, j in b.pairs
    )
    lines: dict[Monomial, int] = {}
    cells = [
        (rough(c), lines.setdefault(m, len(lines) + 1), k) for k, p in enumerate(polys) for m, c in p.items()
    ]
    cells += [(1.0, 0, k) for k, (column, _) in enumerate(columns) if is_strict(column)]
    signed = [k for k, (column, _) in enumerate(columns) if column[0].op != "eq"]
    bounded = [*signed, *range(len(columns), len(polys))]
    cells += [(-1.0, len(lines) + 1 + line, k) for line, k in enumerate(bounded)]
    matrix = sparse(cells, len(lines) + 1 + len(bounded), len(polys))
    target = np.eye(1, matrix.shape[0])[0]
    found = inside_cones(matrix, target, len(lines) + 1, len(signed), [len(block.places) for block in blocks])
    if not np.abs((matrix @ found - target)[: len(lines) + 1]).max() < 1e-4:
        return None
    matrices, numbers = [], iter(found[len(columns) :])
    for block in blocks:
        upper = np.zeros((len(block.places),) * 2)
        upper.T[np.tril_indices(len(upper))] = [
            next(numbers) / (1 if i == j else 2**0.5) for i, j in block.pairs
        ]
        matrices.append(upper + np.triu(upper, 1).T)
    return matrices


@cache
def _simple_numbers(root: Root | None) -> tuple[Any, list[Poly]]:
    """Numbers of at most a few digits, the simplest first: as floats, and as polynomials in the root."""
    wholes, multiples = range(-40, 41), range(-8, 9) if root else (0,)
    triples = [(a, b, c) for a in wholes for b in multiples for c in range(1, 13 if root else 41)]
    triples.sort(key=lambda t: (t[2] + abs(t[0]) / 4) * (1 + 2 * abs(t[1])))
    atom, value = (root.atom, rough(root.square) ** 0.5) if root else (0, 0)
    polys: list[Poly] = [{m: Fraction(k, c) for m, k in (((), a), ((atom,), b)) if k} for a, b, c in triples]
    return np.array([(a + b * value) / c for a, b, c in triples]), polys


def _simplest(number: float, tolerance: float, root: Root | None) -> Poly:
    floats, polys = _simple_numbers(root)
    near = np.flatnonzero(np.abs(floats - number) < tolerance)
    return polys[near[0]] if len(near) else {(): Fraction(number).limit_denominator(round(1 / tolerance))}


def _vectors(matrix: Any, floor: float, tolerance: float, root: Root | None) -> Iterator[list[Poly]]:
    """Exact vectors whose squares have the matrix well inside their cone, if its range has a simple basis."""
    from scipy.linalg import qr

    values, directions = np.linalg.eigh(matrix)
    span = directions[:, values > max(floor, _RANK_GAP * values[-1])].T
    if not len(span):
        return
    pivots = qr(span, pivoting=True)[2][: len(span)]
    basis = [[_simplest(x, tolerance, root) for x in line] for line in np.linalg.solve(span[:, pivots], span)]
    values, directions = np.linalg.eigh(matrix[np.ix_(pivots, pivots)])
    axes = list((directions * np.sqrt(np.abs(values))).T)
    for axis in (*axes, *(a + sign * b for a, b in combinations(axes, 2) for sign in (1, -1))):
        vector: list[Poly] = [{} for _ in matrix]
        for share, line in zip(axis / np.abs(axis).max(), basis, strict=True):
            rounded = Fraction(round(share / tolerance / 4)) / round(1 / tolerance / 4)
            vector = [plus(so_far, part, rounded) for so_far, part in zip(vector, line, strict=True)]
        yield vector


def with_squares(
    products: Products, diagonals: dict[Row, tuple[Form, int]], most: int, limit: int
) -> tuple[dict[Column, Fraction] | None, int]:
    """As `Products.refutation`, where the `diagonals` among its facts stand for their whole forms."""
    columns, places = list[tuple[Column, Poly]](), defaultdict[tuple[Form, Multiplier], list[int]](list)
    for column, poly in (listed := products.columns(most, limit)):
        if (row := products.stated(column[0])) in diagonals:
            places[diagonals[row][0], column[1]].append(diagonals[row][1])
        else:
            columns.append((column, poly))
    blocks = [_Block(form, multiplier, sorted(own)) for (form, multiplier), own in places.items()]
    entries = cache(lambda form, by, i, j: products.numeric(times(form.entry(i, j), by.poly)))

    def entry(block: _Block, i: int, j: int) -> Poly:
        return entries(block.form, block.multiplier, i, j)

    work = len(listed) + sum(len(block.pairs) for block in blocks) // 2
    columns = _pruned(columns, blocks, entry)
    blocks = [block for block in blocks if block.places]
    sizes = [len(block.pairs) for block in blocks]
    if not (
        1 < max(sizes, default=0) and sum(sizes) <= MAX_ENTRIES and any(is_strict(c) for c, _ in columns)
    ):
        return None, work
    if (matrices := _solved(columns, blocks, entry)) is None:
        return None, work + len(columns) + sum(sizes)
    floor = _RANK_GAP**1.5 * max(map(np.trace, matrices))
    for tolerance in _TOLERANCES:
        heaviest = sorted(zip(blocks, matrices, strict=True), key=lambda pair: -np.trace(pair[1]))
        vectors = (
            (b, v) for b, matrix in heaviest for v in _vectors(matrix, floor, tolerance, products.root)
        )
        for block, vector in islice(vectors, MAX_SQUARES):
            given = dict(zip(block.places, vector, strict=True))
            row = block.form.at([given.get(i, {}) for i in range(block.form.size)])
            columns.append(products.column(row, block.multiplier))
        if weights := products.weights(columns):
            break
    return weights, work + 2 * len(columns) + sum(sizes)
