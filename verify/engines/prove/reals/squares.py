"""Refute polynomial rows by sums of squares: products of the rows, each times such a sum, that add up to 0 < 0.

A semidefinite programme proposes the sums. Where the bound is tight, every square vanishes, and the solution is
singular. The squares are then confined to its range, which has a simple basis, until it can be rounded.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from verify.arithmetic import faces
from verify.arithmetic.programmes import inside_cones, sparse
from verify.engines.prove.reals.ring import Poly, is_homogeneous, rational
from verify.engines.prove.reals.rows import Product, Reason, Row, combined
from verify.engines.prove.reals.systems import System
from verify.errors import ProofError

MAX_BASIS, MAX_ENTRIES, MAX_FACTORS, MAX_ROUNDS = 60, 6000, 3, 6
_GAP, _SMALL, _MISSED = 100, 1e-4, 1e-4
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Block:
    """A product of rows, times a sum of squares of combinations of the basis.

    With an equation, it is times any combination. The weights of the `strict` blocks add up to 1.
    """

    rows: Sequence[Row]
    weight: Poly
    basis: Sequence[Poly]
    strict: bool = False

    @property
    def is_free(self) -> bool:
        """Whether it is the multiple of an equation."""
        return any(row.op == "eq" for row in self.rows)

    def columns(self) -> Iterator[tuple[Poly, bool]]:
        """The polynomial of each unknown, and whether it is off the diagonal. The upper triangle goes by columns."""
        for j, b in enumerate(self.basis):
            weighted = self.weight * b
            yield from (
                [(weighted, False)]
                if self.is_free
                else ((weighted * a * (1 + (i < j)), i < j) for i, a in enumerate(self.basis[: j + 1]))
            )


def _blocks(system: System, degree: int) -> list[Block]:
    ring, (goal, *_) = system.ring, system.rows
    homogeneous, gens = (
        all(is_homogeneous(r.poly) for r in system.rows),
        [ring.gens[a] for a in sorted(system.atoms)],
    )

    def monomials(most: float) -> list[Poly]:
        degrees = [k for k in range(math.floor(most) + 1) if k == most or not homogeneous]
        if degrees and math.comb(len(gens) + degrees[-1] - homogeneous, degrees[-1]) > MAX_ENTRIES:
            raise ProofError("There are too many monomials.")
        return [math.prod(m, start=ring.one) for k in degrees for m in combinations_with_replacement(gens, k)]

    blocks = [Block([r], r.poly, monomials(degree - r.degree)) for r in system.rows if r.op == "eq"]
    signs = [row for row in system.rows if row.op != "eq"]
    for rows in (rows for k in range(MAX_FACTORS + (len(signs) < 6) + 1) for rows in combinations(signs, k)):
        if (room := degree - sum(row.degree for row in rows)) >= 0:
            weight = math.prod((row.poly for row in rows), start=ring.one)
            blocks.append(Block(rows, weight, monomials(room / 2)))
            if (
                all(row.op == "lt" for row in rows)
                and (goal in rows or goal.op != "lt")
                and not (room and homogeneous)
            ):
                blocks.append(Block(rows, weight, [ring.one], strict=True))
    return [block for block in blocks if block.basis]


class _Programme:
    """One unknown for each column of each block, and one equation for each monomial."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks, self._entries = blocks, list[tuple[Any, int, int]]()
        lines, scales, self._starts = dict[Any, int](), list[float](), list[int]()
        for block in blocks:
            self._starts.append(len(scales))
            size = float(max(map(abs, block.weight.coeffs())))
            for poly, is_off in block.columns():
                self._entries += [
                    (c, lines.setdefault(m, len(lines) + 1), len(scales)) for m, c in poly.terms()
                ]
                self._entries += [(fmpq(round(size)), 0, len(scales))] * block.strict
                scales.append(1 / size / (2**0.5 if is_off else 1))
        self._scales, self.lines, self.size = np.array(scales), len(lines) + 1, len(scales)

    def _place(self, k: int) -> range:
        return range(self._starts[k], [*self._starts, self.size][k + 1])

    def _matrix(self, k: int, values: Sequence[Any]) -> list[list[Any]]:
        size, start = len(self.blocks[k].basis), self._starts[k]
        return [
            [values[start + max(i, j) * (max(i, j) + 1) // 2 + min(i, j)] for j in range(size)]
            for i in range(size)
        ]

    def solved(self) -> Any:
        """In floating point. With no objective, each matrix has the greatest rank that it can have."""
        cones = [k for k, block in enumerate(self.blocks) if not block.is_free]
        cones.sort(key=lambda k: len(self.blocks[k].basis) > 1)
        bounded, sizes = (
            [c for k in cones for c in self._place(k)],
            [len(self.blocks[k].basis) for k in cones],
        )
        cells = [(float(c) * self._scales[column], line, column) for c, line, column in self._entries]
        cells += [(-1.0, self.lines + line, column) for line, column in enumerate(bounded)]
        matrix = sparse(cells, self.lines + len(bounded), self.size)
        target = np.eye(1, matrix.shape[0])[0]
        found = inside_cones(matrix, target, self.lines, sizes.count(1), [size for size in sizes if size > 1])
        return (
            found * self._scales if np.abs((matrix @ found - target)[: self.lines]).max() < _MISSED else None
        )

    def narrowed(self, values: Any) -> list[Block]:
        """Each block on the range of its matrix."""
        spectra = {
            k: np.linalg.eigh(np.array(self._matrix(k, values)) / self._scales[self._starts[k]])
            for k, block in enumerate(self.blocks)
            if not block.is_free
        }
        levels = np.sort(np.abs(np.concatenate([spectrum for spectrum, _ in spectra.values()])))
        levels = np.maximum(levels, levels[-1] * 1e-12)
        jumps = np.where(levels[:-1] < _SMALL * levels[-1], levels[1:] / levels[:-1], 0)
        log.debug("levels %s", np.round(np.log10(levels / levels[-1]), 1))
        if not len(jumps) or jumps.max() < 3:
            return list(self.blocks)
        cut, blocks = levels[jumps.argmax()], list(self.blocks)
        noise = (cut / levels[jumps.argmax() + 1]) ** 0.5
        for k, (spectrum, vectors) in spectra.items():
            if (spectrum <= cut).any():
                basis = _simple_basis(vectors[:, spectrum > cut].T, min(max(3 * noise, 1e-5), 1e-2))
                polys = [sum(c * b for c, b in zip(line, blocks[k].basis, strict=True)) for line in basis]
                blocks[k] = replace(blocks[k], basis=polys)
        return [block for block in blocks if block.basis]

    def rounded(self, values: Any) -> list[Product] | None:
        """Exact products near a solution. Some unknowns are rounded, and the equations give the others."""
        matrix = fmpq_mat(self.lines - 1, self.size)
        for c, line, column in self._entries:
            if line:
                matrix[line - 1, column] = c
        reduced, rank = matrix.rref()
        pivots, column = [], 0
        for line in range(rank):
            pivots.append(column := next(k for k in range(column, self.size) if reduced[line, k]))
        for digits in (2, 4, 7, 10):
            steps = [10 ** (digits - math.floor(math.log10(scale))) for scale in self._scales]
            exact = [fmpq(round(value * step), step) for value, step in zip(values, steps, strict=True)]
            for pivot, miss in zip(pivots, (reduced * fmpq_mat(self.size, 1, exact)).entries(), strict=False):
                exact[pivot] -= miss
            if products := self._products(exact):
                return products
        return None

    def _products(self, values: Sequence[Any]) -> list[Product] | None:
        products = []
        for k, block in enumerate(self.blocks):
            one = block.weight**0
            if block.is_free:
                multiplier = sum(values[c] * b for c, b in zip(self._place(k), block.basis, strict=True))
                products.append(Product(multiplier, block.rows))
                continue
            found, rest = faces.squares(self._matrix(k, values))
            if any(x for line in rest for x in line):
                return None
            for weight, form in found.values():
                root: Poly = sum(c * b for c, b in zip(form, block.basis, strict=True))
                products.append(
                    Product(weight * root**2, block.rows)
                    if root.is_constant()
                    else Product(weight * one, block.rows, root)
                )
        return products


def _simple_basis(span: Any, tolerance: float) -> list[list[Any]]:
    """In echelon form, a space with a simple basis has simple entries."""
    from scipy.linalg import qr

    if not len(span):
        return []
    lines = np.linalg.solve(span[:, qr(span, pivoting=True)[2][: len(span)]], span)
    exact = (map(rational, map(Fraction, line)) for line in lines)
    return [[faces.simplest_near(x, rational(Fraction(tolerance))) for x in line] for line in exact]


def _cancels(poly: Poly, signs: set[tuple[Any, bool]]) -> bool:
    return all((monomial, c < 0) in signs for monomial, c in poly.terms())


def _pruned(blocks: list[Block]) -> list[Block]:
    """Without each monomial whose square brings in a term that nothing can cancel."""
    while True:
        signs = set()
        for block in blocks:
            for poly, is_off in block.columns():
                both = is_off or block.is_free
                signs |= {(m, s) for m, c in poly.terms() for s in ((True, False) if both else (c > 0,))}

        kept = [
            b if b.is_free else replace(b, basis=[m for m in b.basis if _cancels(b.weight * m * m, signs)])
            for b in blocks
        ]
        if sum(len(b.basis) for b in kept) == sum(len(b.basis) for b in blocks):
            return blocks
        blocks = [block for block in kept if block.basis]


def _refutation(system: System, blocks: list[Block]) -> Reason | None:
    for _ in range(MAX_ROUNDS):
        if (
            not any(block.strict for block in blocks)
            or max(len(b.basis) for b in blocks if not b.is_free) > MAX_BASIS
        ):
            return None
        programme = _Programme(blocks)
        cubes = sum(len(block.basis) ** 4 for block in blocks if not block.is_free)
        system.budget.spend(200 + 2 * programme.size + cubes // 150)
        log.debug("blocks %s", [len(b.basis) for b in blocks])
        if (values := programme.solved()) is None:
            return None
        if (blocks := programme.narrowed(values)) == programme.blocks:
            products = programme.rounded(values)
            absurd = products and combined(system.ring, products)
            return absurd.reason if absurd and absurd.truth is False else None
    return None


def by_squares(extra: int, system: System) -> Reason | None:
    """With products whose degree is `extra` above that of the rows."""
    blocks = _blocks(system, max(row.degree for row in system.rows) + extra)
    entries = sum(len(b.basis) * (1 if b.is_free else (len(b.basis) + 1) / 2) for b in blocks)
    if entries > MAX_ENTRIES:
        return None
    system.budget.spend(int(entries))
    return _refutation(system, _pruned(blocks))
