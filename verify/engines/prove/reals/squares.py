"""Refute polynomial rows by sums of squares: products of the rows, each times such a sum, that add up to 0 < 0.

A semidefinite programme proposes the sums. Where the bound is tight, every square vanishes, and the solution is
singular. The squares are then confined to its range, which has a simple basis, until it can be rounded.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, combinations_with_replacement
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from verify.arithmetic import faces
from verify.arithmetic.programmes import inside_cones
from verify.engines.prove.reals.ring import Poly, is_homogeneous
from verify.engines.prove.reals.rows import Product, Reason, Row, combined
from verify.engines.prove.reals.systems import System
from verify.errors import ProofError

MAX_BASIS, MAX_MONOMIALS, MAX_FACTORS, MAX_ROUNDS = 60, 350, 3, 6
_SMALL, _MISSED, _TOLERANCE, _CLEAR, _FINE = 1e-4, 1e-4, 1e-12, 10, 1000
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
    law: Poly | None = None  # of a constant root, by which each column is reduced

    @property
    def is_free(self) -> bool:
        """Whether it is the multiple of an equation."""
        return any(row.op == "eq" for row in self.rows)

    def column(self, factor: Poly) -> Poly:
        """The product times a polynomial."""
        return self.weight * factor if self.law is None else self.weight * factor % self.law

    def columns(self) -> Iterator[tuple[Poly, bool]]:
        """The polynomial of each unknown, and whether it is off the diagonal. The upper triangle goes by columns."""
        for j, b in enumerate(self.basis):
            if self.is_free:
                yield self.column(b), False
            else:
                yield from (
                    (self.column(a * b * (1 + (i < j))), i < j) for i, a in enumerate(self.basis[: j + 1])
                )


def _blocks(system: System, extra: int, law: Row | None) -> Iterator[Block]:
    """The root that the `law` defines counts as a number: it has no degree, and its sign may be in any product."""
    ring, root = system.ring, law.atoms if law else set()
    rows = [row for row in system.without_redundancy().rows if row.atoms != root]
    gens = [ring.gens[atom] for atom in sorted(system.atoms - root)]
    numbers = [ring.gens[atom] ** k for atom in root for k in range(1, law.degree if law else 0)]
    own = [row for row in system.linear if row.atoms == root and is_homogeneous(row.poly)]
    degrees = {row: {sum(m) - sum(m[atom] for atom in root) for m in row.poly.monoms()} for row in rows}
    homogeneous, most = all(len(d) == 1 for d in degrees.values()), max(map(max, degrees.values())) + extra
    block = partial(Block, law=law and law.poly)

    def monomials(top: float) -> list[Poly]:
        sizes = [k for k in range(math.floor(top) + 1) if k == top or not homogeneous]
        if sizes and math.comb(len(gens) + sizes[-1] - homogeneous, sizes[-1]) > MAX_MONOMIALS:
            raise ProofError("There are too many monomials.")
        factors = (m for k in sizes for m in combinations_with_replacement(gens, k))
        return [math.prod(m, start=number) for m in factors for number in (ring.one, *numbers)]

    yield from (block([r], r.poly, monomials(int(most - max(degrees[r])))) for r in rows if r.op == "eq")
    signs = [row for row in rows if row.op != "eq"]
    for some in (some for k in range(MAX_FACTORS + (len(signs) < 6) + 1) for some in combinations(signs, k)):
        if (room := int(most - sum(max(degrees[row]) for row in some))) >= 0:
            weight = math.prod((row.poly for row in some), start=ring.one)
            yield block(some, weight, monomials(room / 2))
            yield from (block([*some, sign], weight * sign.poly, monomials(room / 2)) for sign in own)
            is_strict = all(row.op == "lt" for row in some) and (rows[0] in some or rows[0].op != "lt")
            if is_strict and not (room and homogeneous):
                yield block(some, weight, [ring.one], strict=True)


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
        from scipy.linalg import qr
        from scipy.sparse import csc_matrix, identity, vstack

        cones = [k for k, block in enumerate(self.blocks) if not block.is_free]
        cones.sort(key=lambda k: len(self.blocks[k].basis) > 1)
        bounded, sizes = (
            [c for k in cones for c in self._place(k)],
            [len(self.blocks[k].basis) for k in cones],
        )
        equations = np.zeros((self.lines, self.size))
        for c, line, column in self._entries:
            equations[line, column] = float(c) * self._scales[column]
        triangle, order = qr(
            equations[1:].T, mode="r", pivoting=True
        )  # the solver needs independent equations
        equations = equations[[0, *(1 + order[: np.sum(np.abs(np.diag(triangle)) > 1e-9)])]]
        matrix = csc_matrix(vstack([csc_matrix(equations), -identity(self.size, format="csr")[bounded]]))
        target, blocks = np.eye(1, matrix.shape[0])[0], [size for size in sizes if size > 1]
        found = inside_cones(matrix, target, len(equations), sizes.count(1), blocks, _TOLERANCE)
        return (
            found * self._scales
            if np.abs(equations @ found - target[: len(equations)]).max() < _MISSED
            else None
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
        log.debug(
            "levels %s",
            np.round(np.log10(levels / levels[-1])).astype(int).tolist()[:: 1 + len(levels) // 40],
        )
        if not len(jumps) or jumps.max() < 3:
            return list(self.blocks)
        cut, blocks = levels[jumps.argmax()], list(self.blocks)
        noise = (cut / levels[jumps.argmax() + 1]) ** 0.5
        for k, (spectrum, vectors) in spectra.items():
            if (spectrum <= cut).any():
                basis = _whole_vectors(vectors[:, spectrum <= cut], noise)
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


def _whole_vectors(kernel: Any, noise: float) -> list[list[Any]]:
    """Short vectors of integers that are orthogonal to the kernel's columns. They vanish at conjugate points too."""
    (size, rank), scale = kernel.shape, 1 / (_CLEAR * noise)
    lattice = np.rint(np.hstack([np.eye(size), scale * kernel]) * _FINE).astype(int)
    short = np.array(fmpz_mat(lattice.tolist()).lll().tolist(), dtype=float) / _FINE
    misses = np.linalg.norm(short[:, size:], axis=1) / np.linalg.norm(short[:, :size], axis=1)
    return [
        list(map(round, short[k, :size]))
        for k in sorted(np.argsort(misses)[: size - rank])
        if misses[k] < 3 / _CLEAR
    ]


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
            b if b.is_free else replace(b, basis=[m for m in b.basis if _cancels(b.column(m * m), signs)])
            for b in blocks
        ]
        if sum(len(b.basis) for b in kept) == sum(len(b.basis) for b in blocks):
            return blocks
        blocks = [block for block in kept if block.basis]


def _products(system: System, blocks: list[Block]) -> list[Product] | None:
    for _ in range(MAX_ROUNDS):
        sizes = [len(block.basis) for block in blocks if not block.is_free]
        if not any(block.strict for block in blocks) or max(sizes) > MAX_BASIS:
            return None
        programme = _Programme(blocks)
        system.budget.spend(300 + programme.size + sum(size**5 for size in sizes) // 6000)
        log.debug("blocks %s", sizes)
        if (values := programme.solved()) is None:
            return None
        if (blocks := programme.narrowed(values)) == programme.blocks:
            return programme.rounded(values)
    return None


def by_squares(extra: int, most: int, system: System) -> Reason | None:
    """With products whose degree is `extra` above that of the rows, unless they have more unknowns than `most`."""
    ring, blocks, entries = system.ring, list[Block](), 0
    law = next((row for row in system.constant_roots if row.atoms != system.atoms), None)
    for block in (block for block in _blocks(system, extra, law) if block.basis):
        blocks.append(block)
        if (entries := entries + math.comb(len(block.basis) + (not block.is_free), 2 - block.is_free)) > most:
            return None
    system.budget.spend(entries // 2)
    if not (products := _products(system, _pruned(blocks))):
        return None
    products += [Product(-sum(part.poly for part in products) // law.poly, [law])] if law else []
    return absurd.reason if (absurd := combined(ring, products)).truth is False else None
