"""Refute one case: its rows, with every sum written in the moments of cells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property

from verify.arithmetic.atoms import Atoms, pieces
from verify.arithmetic.polynomials import Monomial, Poly, atoms_in, degree, dot, key, negative, plus, times
from verify.arithmetic.products import FIRST_MOMENT, TERMS, Column, Products, as_part, has_no_moment
from verify.arithmetic.roots import only_root
from verify.arithmetic.rows import Part, Row, combined, distinct, number
from verify.core.terms import ZERO, Node, make
from verify.engines.prove.cases.cells import Cell, View
from verify.engines.prove.cases.certificates import certificates, excluding, in_order
from verify.engines.prove.cases.rows import Rows
from verify.engines.prove.steps import Step, have, summed, supposing
from verify.language.normal_form import added, product, quotient_parts

MAX_NONLINEAR_CELLS = 8


@dataclass(frozen=True)
class Cut:
    """The cells of a view in one case. `needs` has the literals of the case that leave no other cells."""

    view: View
    cells: Sequence[Cell]
    needs: Sequence[Node]

    def assumed(self, rows: Iterable[Row]) -> list[Node]:
        """What a pointwise step must suppose, if it uses these rows of the cells."""
        own = {test for cell in self.cells for test in cell.tests}
        reasons = (literal for row in rows for literal in in_order(row.because) if literal not in own)
        return list(dict.fromkeys([*self.needs, *reasons]))


def weight(atoms: Atoms, node: Node) -> int:
    """The degree of an atom, where a sum counts one more than its summand."""

    def of(term: Node) -> int:
        return max((sum(weight(atoms, atoms.nodes[a]) for a in m) for m in atoms.poly(term)), default=0)

    if choice := pieces(node):
        return max(map(of, choice[1:]))
    if parts := quotient_parts(node):
        return max(1, of(parts[0]) - of(parts[1]))
    if node.op in ("sum", "greatest", "least"):
        return max(1, of(node.args[0]) + (node.op == "sum"))
    return 1


class Problem:
    """The scalar rows of a case, and some cuts. The `goal_rows` come from the literals that negate the goal."""

    def __init__(
        self, rows: Rows, scalar: Sequence[Row], cuts: Sequence[Cut], negated_goal: frozenset[Node]
    ) -> None:
        self.atoms, self.budget, self.cuts = rows.atoms, rows.case.linear.budget, cuts
        inside = [row.poly for cut in cuts for cell in cut.cells for row in (*cell.rows, *cell.values)]
        self.in_cells = atoms_in(*inside)
        self.rows = distinct(rows.cleared(row, self.in_cells) for row in scalar)
        self.goal_rows = [row for row in self.rows if row.because & negated_goal]
        self.largest = 0  # the most products that were tried at once
        self._moments: dict[tuple[int, Monomial], int] = {}
        self.root = only_root(self.atoms, [*inside, *(row.poly for row in self.rows)])
        self._weights: dict[int, int] = {self.root.atom: 0} if self.root else {}
        self._definitions: dict[Row, tuple[Cut, int]] = {}
        self._summed: dict[Row, tuple[Cell, Row]] = {}

    def __repr__(self) -> str:
        cuts = (f"{len(cut.view.totals)} sums in {len(cut.cells)} cells" for cut in self.cuts)
        return ", ".join([f"{len(self.rows)} rows", *cuts])

    @cached_property
    def signature(self) -> object:
        """The same for two problems with the same rows and cells."""
        cells = (
            frozenset(
                (frozenset(key(r.poly) for r in c.rows), *(key(v.poly) for v in c.values)) for c in cut.cells
            )
            for cut in self.cuts
        )
        return frozenset((key(row.poly), row.op) for row in self.rows), *cells

    @property
    def is_curved(self) -> bool:
        """Whether some summand is not linear inside a cell."""
        return any(
            cut.view.degree(v.poly) > 1 for cut in self.cuts for cell in cut.cells for v in cell.values
        )

    @property
    def has_few_cells(self) -> bool:
        """Whether its moments are few enough for squares, and for Z3's nonlinear method."""
        return sum(len(cut.cells) for cut in self.cuts if len(cut.view.generic) == 1) <= MAX_NONLINEAR_CELLS

    @property
    def has_pairs(self) -> bool:
        """Whether some cells are of pairs of agents."""
        return any(len(cut.view.generic) > 1 for cut in self.cuts)

    @property
    def has_quotients(self) -> bool:
        """Whether some summand divides by a term that depends on the index."""
        inside = (self.atoms.nodes[a] for a in self.in_cells)
        divisors = [parts[1] for node in inside if (parts := quotient_parts(node))]
        return any(cut.view.is_generic(divisor) for cut in self.cuts for divisor in divisors)

    @property
    def has_squares(self) -> bool:
        """Whether a square might help: some atom is squared, or some summand is not linear."""
        return (
            self.is_curved
            or self.has_quotients
            or any(len(set(m)) < len(m) for row in self.goal_rows for m in row.poly)
        )

    def _weight(self, atom: int) -> int:
        if atom not in self._weights:
            self._weights[atom] = weight(self.atoms, self.atoms.nodes[atom])
        return self._weights[atom]

    def over(self, view: View, cell: Cell, poly: Poly) -> Poly:
        """The sum of a polynomial over a cell."""
        result: Poly = {}
        for features, coefficient in view.parts(poly).items():
            moment = self._moments.setdefault((id(cell), features), FIRST_MOMENT + len(self._moments))
            self._weights[moment] = len(view.generic) + sum(map(self._weight, features))
            result |= {(*monomial, moment): c for monomial, c in coefficient.items()}
        return result

    @cached_property
    def _facts(self) -> list[Row]:
        for cut in self.cuts:
            view = cut.view
            for k, total in enumerate(view.totals):
                poly = plus({}, self.atoms.poly(total), len(view.generic))
                for cell in cut.cells:
                    poly = plus(poly, self.over(view, cell, cell.values[k].poly), -1)
                self._definitions[Row(poly, "eq")] = cut, k
            for cell in cut.cells:
                for fact in view.facts(cell, squares=len(cut.cells) <= 40):
                    self.budget.charge(1 + len(self.sum_of(cut, cell, fact).poly) // TERMS)
                self.budget.spend(view.take_work())
        return [*self.rows, *self._definitions, *self._summed]

    def sum_of(self, cut: Cut, cell: Cell, fact: Row) -> Row:
        """The row for a fact summed over a cell."""
        self._summed[row := Row(self.over(cut.view, cell, fact.poly), fact.op)] = cell, fact
        return row

    @cached_property
    def factors(self) -> list[Row]:
        """The rows that may multiply others, the most useful first."""
        nonlinear = {a for row in self.rows for monomial in row.poly if len(monomial) > 1 for a in monomial}
        wanted = self.in_cells | nonlinear

        @cache
        def rank(row: Row) -> tuple[int, ...]:
            atoms = atoms_in(row.poly)
            sums = sum(self.atoms.nodes[a].op == "sum" for a in atoms - self.in_cells)
            others = sum(self.atoms.nodes[a].op != "size" for a in atoms - wanted)
            return (
                min(others, 2),
                min(sums, 1),
                max(map(self._weight, atoms)),
                degree(row.poly),
                len(row.poly),
            )

        return sorted((row for row in self.rows if row.op != "eq" and degree(row.poly)), key=rank)

    def with_own_squares(self, squares: Sequence[Row]) -> Products:
        """The products, with these summed squares in place of the usual ones."""
        others = (fact for fact in self._facts if not self._summed.get(fact, (None, fact))[1].is_square)
        return Products(
            [*squares, *others], self.factors, self._weight, has_no_moment, self.root, distinct=False
        )

    @cached_property
    def _all(self) -> Products:
        return Products(self._facts, self.factors, self._weight, has_no_moment, self.root)

    @cached_property
    def _few(self) -> Products:
        """Multipliers only from the atoms of the goal and the cells, and no sum unless the goal multiplies two."""
        goal_rows = [row.poly for row in self.goal_rows]
        atoms = atoms_in(*goal_rows) | self.in_cells
        sums = {a for a in atoms if self.atoms.nodes[a].op in ("sum", "size")}
        if all(sum(a in sums for a in monomial) < 2 for poly in goal_rows for monomial in poly):
            atoms -= sums
        factors = [row for row in self.factors if atoms_in(row.poly) <= atoms]
        return Products(self._facts, factors, self._weight, atoms.issuperset, self.root)

    def degree(self, few: bool) -> int:
        """That of the rows; with `few`, only of those that negate the goal."""
        weight = self._few.weight
        return max(
            (weight(row.poly) for row in (*(self.goal_rows if few else self.rows), *self._definitions)),
            default=1,
        )

    def by_products(self, few: bool, most: int, limit: int) -> list[Step]:
        """Steps that rule the case out by products up to a degree, the more general first."""
        weights, tried = (products := self._few if few else self._all).refutation(most, limit)
        self.largest = max(self.largest, tried)
        self.budget.charge(products.take_work())
        return self.steps(weights)

    def steps(self, weights: dict[Column, Fraction] | None) -> list[Step]:
        """Steps that rule the case out by these weights, the more general first."""
        if not weights:
            return []
        general, particular = self._step(weights, in_general=True), self._step(weights, in_general=False)
        return [general] * (general.terms != particular.terms) + [particular]

    def _step(self, weights: dict[Column, Fraction], in_general: bool) -> Step:
        """The moments cancel within each cut, which leaves one summed inequality. `in_general`, it has no case."""
        parts: list[Part] = []
        of_equation: dict[Row, Poly] = defaultdict(dict)
        in_cells: dict[int, list[Part]] = defaultdict(list)
        for column, share in weights.items():
            fact, (by, rows) = column[0], as_part(column, share)
            if fact in self._summed:
                cell, inside = self._summed[fact]
                in_cells[id(cell)].append((by, (inside, *rows[1:])))
            elif fact.op == "eq":
                of_equation[fact] = plus(of_equation[fact], by)
            else:
                parts.append((by, rows))
        parts += [(by, (row,)) for row, by in of_equation.items() if row not in self._definitions]
        factors = [row for _, multiplier in weights for row in multiplier.rows]
        signs = (row for row in factors if row.op == "lt" and degree(row.poly) and not row.because)
        steps, assumed = [have(sign) for sign in dict.fromkeys(r.formula(self.atoms) for r in signs)], []
        for cut in self.cuts:
            definitions = (
                d for d, (own, _) in self._definitions.items() if own is cut and of_equation.get(d)
            )
            if shares := {self._definitions[d][1]: of_equation[d] for d in definitions}:
                used = [rows for cell in cut.cells for _, rows in in_cells[id(cell)]]
                values = (cell.values[k] for cell in cut.cells for k in shares)
                case = cut.assumed([*values, *(rows[0] for rows in used)])
                case = [literal for literal in case if literal.op == "forall" or not in_general]
                assumed += case
                case += (row.formula(self.atoms) for rows in used for row in rows[1:])
                inside_cells = [self._in_cell(cell, shares, in_cells[id(cell)]) for cell in cut.cells]
                each = self._pointwise(cut.view, shares, inside_cells)
                steps.append(supposing(list(dict.fromkeys(case)), each))
                total = dot(shares.values(), (self.atoms.poly(cut.view.totals[k]) for k in shares))
                parts.append((number(len(cut.view.generic)), (Row(total, "le"),)))
        self.budget.charge(sum(len(fact.poly) * len(by.poly) for fact, by in weights) // TERMS)
        return excluding(self.atoms, [*factors, combined(parts)], assumed, *steps)

    def _in_cell(self, cell: Cell, shares: dict[int, Poly], products: Sequence[Part]) -> Row:
        """The summed inequality in one cell. What multiplies the cell's own rows is supposed there."""
        parts = [(by, (rows[0], *(Row(row.poly, row.op) for row in rows[1:]))) for by, rows in products]
        if self.root:
            rest = plus(dot(shares.values(), (cell.values[k].poly for k in shares)), combined(parts).poly, -1)
            parts.append((self.root.quotient(rest), (Row(self.root.law, "eq"),)))
        for k, share in shares.items():  # from each value back to its summand
            parts += ((negative(times(share, by)), rows) for by, rows in cell.values[k].parts[1:])
        return combined(part for part in parts if part[0])

    def _pointwise(self, view: View, shares: dict[int, Poly], in_cells: Sequence[Row]) -> Step:
        """The summands, each times its share, add up to at least 0."""
        scale = max(Fraction(c).denominator for share in shares.values() for c in share.values())
        sides: tuple[list[Node], list[Node]] = ([], [])
        for k, share in shares.items():
            positive = max(share.values()) > 0
            factor = self.atoms.term(plus({}, share, scale if positive else -scale))
            sides[positive].append(product(factor, view.summands[k]))
        comparison = make("le", *(added(side) if side else ZERO for side in sides))
        return summed(comparison, view.generic, *certificates(self.atoms, in_cells, view.generic))


def scalar_rows(rows: Rows) -> list[Row]:
    """The rows of all that a case holds. Sums are never solved for, since their moments define them."""
    case = rows.case
    return rows.settled(
        list(case.held), lambda atom: atom.op not in ("sum", "size") and not quotient_parts(atom)
    )


def with_tightest(cut: Cut, rows: Rows) -> Cut:
    """The cut without the bounds that the order in the case makes idle."""
    return replace(cut, cells=[cut.view.tightest(cell, rows.case) for cell in cut.cells])
