"""Refute one case whose rows conflict only through their products (a Positivstellensatz certificate).

Equations are solved first. A linear programme then looks for products and squares that add up to 0 < 0.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from verify.arithmetic.atoms import Atoms
from verify.arithmetic.polynomials import UNIT, Poly, atoms_in, degree, key, negative, primitive
from verify.arithmetic.products import Products, as_part
from verify.arithmetic.rows import Row, absurd, distinct, square
from verify.arithmetic.squares import times_squares, with_squares
from verify.core.terms import ZERO, make
from verify.errors import ExportError
from verify.export.arithmetic.cores import small_core
from verify.export.arithmetic.elimination import Projection, solved
from verify.export.arithmetic.simplex import linear_refutation
from verify.export.arithmetic.squares import factors, likely_squares

FEW, MANY = 1500, 12_000  # products in one linear programme
MAX_PRODUCTS = 300_000  # in all those of one obligation
MAX_CORE = 40  # rows
_NONE = "no certificate was found for its nonlinear arithmetic"


class Nonlinear:
    """`products` are the pairs of polynomials that the obligation multiplies.

    `split` has the search decide the sign of a polynomial, and is false if it already does.
    """

    def __init__(
        self, unknowns: Atoms, products: Sequence[Sequence[Poly]], split: Callable[[Poly], bool]
    ) -> None:
        self._unknowns, self._split, self._work = unknowns, split, 0
        self._factors = list({key(primitive(p)): p for pair in products for p in pair}.values())
        self._squares = list({key(a): square(primitive(a)) for a, b in products if a == b}.values())

    def refute(self, rows: Sequence[Row]) -> Row | None:
        """0 < 0; or None, after a split. Cheap methods come first, and see all the rows."""
        rows = solved([*rows, *self._squares], dividing=False)
        if found := linear_refutation(rows) or self._by_products(solved(rows, dividing=True), 0, FEW):
            return found
        needed = small_core([make(row.op, ZERO, self._unknowns.term(row.poly)) for row in rows])
        if needed is None:
            raise ExportError("it does not follow from its premises")
        if len(needed) > MAX_CORE:
            raise ExportError(_NONE)
        core = [rows[k] for k in needed]
        atoms = atoms_in(*(row.poly for row in core))
        near = [row for row in rows if atoms_in(row.poly) <= atoms]
        # Z3 can do without squares and with weak signs, but a certificate often cannot.
        helpful = [row for row in near if row.is_square or (degree(row.poly) == 1 and row.op == "lt")]
        return self._refute_core(core, helpful, near)

    def _refute_core(self, core: list[Row], helpful: list[Row], near: list[Row]) -> Row | None:
        rows = distinct([*core, *helpful])
        cleared = solved(rows, dividing=True)
        if found := self._with_squares(cleared, 0) or self._by_products(cleared, 0, MANY, any_squares=True):
            return found
        projection = Projection(
            [row for row in cleared if row in core or row not in helpful], [*near, *cleared]
        )
        while projection.step():
            if found := self._with_squares(distinct([*projection.rows, *helpful]), 0):
                return found
        if found := self._with_squares(cleared, 1):
            return found
        atoms = atoms_in(*(row.poly for row in core))
        multiplied = sorted({atom for row in core for m in row.poly if len(m) > 1 for atom in m})
        undecided: list[Poly] = [factor for poly in projection.unsigned for factor, _ in factors(poly)]
        undecided += [
            factor for row in projection.rows for factor, _ in factors(row.poly) if degree(factor) == 1
        ]
        undecided += [{(atom,): 1} for atom in multiplied]
        undecided += [poly for poly in self._factors if atoms_in(poly) <= atoms]
        undecided += [row.poly for row in core if row.op == "le"]
        signed = {key(primitive(p)) for row in near if row.op != "le" for p in (row.poly, negative(row.poly))}
        if any(self._split(poly) for poly in undecided if key(primitive(poly)) not in signed):
            return None
        for some, extra in ((rows, 0), (rows, 1), (projection.rows, 1), (cleared, 2), (rows, 2)):
            if found := self._with_squares(some, extra):
                return found
        raise ExportError(_NONE)

    def _with_squares(self, rows: Sequence[Row], extra: int) -> Row | None:
        return self._by_products([*rows, *likely_squares(rows)], extra, MANY)

    def _by_products(
        self, rows: Sequence[Row], extra: int, limit: int, any_squares: bool = False
    ) -> Row | None:
        """With products of at most `extra` degrees more than the rows have. `any_squares` allows those too."""
        if found := linear_refutation(rows):
            return found
        if self._work > MAX_PRODUCTS:
            raise ExportError(_NONE)
        signs = sorted((r for r in rows if r.op != "eq"), key=lambda r: (degree(r.poly), len(r.poly)))
        most = max([2, *(degree(row.poly) for row in rows if not row.root)]) + extra
        if any_squares:
            halves = {m[::2] for row in rows for m in row.poly if m[::2] == m[1::2]} | {()}
            form = times_squares(Row(UNIT, "le"), [{half: 1} for half in sorted(halves)])
            diagonals = {row: (form, k) for k, row in enumerate(form.diagonal())}
            products = Products([*diagonals, *rows], signs, lambda _: 1, lambda _: True, distinct=False)
            weights, tried = with_squares(products, diagonals, most, limit)
        else:
            weights, tried = Products(rows, signs, lambda _: 1, lambda _: True).refutation(most, limit)
        self._work += tried + FEW // 10
        return absurd(as_part(*weighted) for weighted in weights.items()) if weights else None
