"""Formulas about a few points of R^d, read as linear constraints on the matrix of their inner products."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import combinations, combinations_with_replacement, product
from typing import TYPE_CHECKING, Any

from verify.arithmetic.atoms import Atoms, pieces
from verify.arithmetic.polynomials import UNIT, Monomial, Poly, alone, atoms_in, degree, plus, times
from verify.core.sums import linear_form
from verify.core.terms import COORDINATES, REAL, VECTOR, ZERO, Node, bind, make, subterms, var
from verify.errors import ProofError
from verify.language.normal_form import difference, negate

if TYPE_CHECKING:
    from verify.arithmetic.alternatives import Constraint, Feasible, Infeasible

MAX_CASES, MAX_POINTS, MAX_FACTORS = 32, 40, 14
AXIS = var("#axis", COORDINATES)


@dataclass(frozen=True)
class Row:
    """0 ≤ poly, 0 < poly or 0 = poly. A row that no formula states names its law, and what it is a law of."""

    op: str
    poly: Poly
    law: str = ""  # pythagoras, cauchy-schwarz or product
    of: tuple[Any, ...] = ()  # distances, or for a product two rows
    source: Node | None = None  # the comparison that says just this


Case = list[Row]


def is_length(node: Node) -> bool:
    """Whether it is a distance in R^d."""
    return node.op == "dist" and node.args[0].sort == VECTOR


def factors_of(node: Node) -> tuple[Node, Node] | None:
    """The two coordinates that an inner product multiplies, under its binder."""
    if node.op != "sum" or node.data != COORDINATES or (body := node.args[0]).op != "mul":
        return None
    points = [a.args[0] for a in body.args if a.op == "apply" and a.args[1].op == "bound"]
    return (points[0], points[1]) if len(points) == 2 and not any(p.loose for p in points) else None


def is_readable(formula: Node) -> bool:
    """Whether it ranges over nothing but the coordinates, and only in sums."""
    return not any(
        node.op in ("forall", "greatest", "least") or (node.op == "sum" and node.data != COORDINATES)
        for node in subterms(formula)
    )


def is_about_points(formulas: Iterable[Node]) -> bool:
    """Whether some readable formula has an inner product or a length."""
    return any(node.op == "sum" or is_length(node) for node in subterms(*filter(is_readable, formulas)))


def inner_of(one: Node, other: Node) -> Node:
    """The inner product of the differences that two lengths measure."""
    gaps = (difference(*(make("apply", end, AXIS) for end in length.args)) for length in (one, other))
    return bind("sum", AXIS, make("mul", *gaps), "j")


class Reader(Atoms):
    """Polynomials in which each sum over the coordinates is multiplied out, as the kernel does it."""

    def _poly(self, node: Node) -> Poly:
        match node.op, node.args:
            case "mul", (a, b) if b.op == "inv":
                return times(self.poly(a), self.poly(b))
            case "inv", (a,) if self.poly(a).keys() == {()}:
                return {(): 1 / Fraction(self.poly(a)[()])}
            case "sum", _ if (parts := linear_form(node)) != [node]:
                return reduce(plus, map(self.poly, parts), {})
        return super()._poly(node)

    def cases(self, formula: Node) -> list[Case]:
        """The formula implies that all rows of some case hold. What cannot be read gives no row."""
        match formula.op, formula.args:
            case "and", parts:
                return _all(map(self.cases, parts))
            case "or", parts:
                return [case for part in parts for case in self.cases(part)]
            case "implies", (a, b):
                return self.cases(negate(a)) + self.cases(b)
            case "eq", (a, b) if a.sort == VECTOR:
                return self.cases(make("eq", make("dist", a, b), ZERO))
            case "le" | "lt" | "eq", (a, b) if a.sort == REAL:
                row = Row(formula.op, plus(self.poly(b), self.poly(a), -1))
                found = self._pieces(row.op, row.poly)
                return [[replace(row, source=formula)]] if found == [[row]] else found
            case "not", (a,):
                return self._denied(a)
        return [[]]

    def _denied(self, formula: Node) -> list[Case]:
        match formula.op, formula.args:
            case "and" | "or", parts:
                return self.cases(make("or" if formula.op == "and" else "and", *map(negate, parts)))
            case "implies", (a, b):
                return self.cases(make("and", a, negate(b)))
            case "eq", (a, b) if a.sort == VECTOR:
                return self.cases(make("lt", ZERO, make("dist", a, b)))
            case "eq", (a, b) if a.sort == REAL:
                return self.cases(make("or", make("lt", a, b), make("lt", b, a)))
            case "le" | "lt" | "not", _:
                return self.cases(negate(formula))
        return [[]]

    def _pieces(self, op: str, poly: Poly) -> list[Case]:
        """A minimum that is large, or a maximum that is small, needs no cases."""
        for monomial, c in poly.items():
            if len(monomial) == 1 and (found := pieces(node := self.nodes[monomial[0]])):
                rest, (test, *values) = plus(poly, {monomial: c}, -1), found
                one, other = (self._pieces(op, plus(rest, self.poly(value), c)) for value in values)
                if op == "eq" or node.op == "ite" or is_length(node):
                    return _all([self.cases(test), one]) + _all([self.cases(negate(test)), other])
                return _all([one, other]) if (c > 0) == (node.op == "min") else one + other
        return [[Row(op, poly)]]


def _all(parts: Iterable[list[Case]]) -> list[Case]:
    found: list[Case] = [[]]
    for cases in parts:
        if len(found) * len(cases) > MAX_CASES:
            raise ProofError("There are too many cases for one semidefinite programme each.")
        found = [one + other for one, other in product(found, cases)]
    return found


class Programme:
    """One case. The matrix has a row for each of the `points`, and then for each of the `numbers` that are multiplied.

    Any other monomial is a free unknown, and so the programme may allow more than the case does.
    """

    def __init__(self, reader: Reader, case: Case) -> None:
        self.atoms = reader
        nodes, monomials = self.atoms.nodes, {m for row in case for m in row.poly}
        lengths = [a for a in sorted(atoms_in(*(row.poly for row in case))) if is_length(nodes[a])]
        plain = [m for m in monomials if 0 < len(m) <= 2 and not any(factors_of(nodes[a]) for a in m)]
        squared = {(a, a) for a in lengths}
        multiplied = sorted({a for m in plain if m not in squared for a in m if len(m) == 2 or a in lengths})
        self.rows = [Row("lt", UNIT), *case, *map(self._pythagoras, lengths)]
        self.rows += self._products(case, multiplied, [a for a in multiplied if a in lengths])
        self.numbers: list[Monomial] = [(), *((a,) for a in multiplied)] if multiplied else []
        entries = (factors_of(nodes[a]) or () for a in sorted(atoms_in(*(row.poly for row in self.rows))))
        self.points = sorted({p for pair in entries for p in pair}, key=lambda p: (sorted(p.free), p.key))

    def _pythagoras(self, atom: int) -> Row:
        length = self.atoms.nodes[atom]
        return Row(
            "eq",
            plus({(atom, atom): 1}, self.atoms.poly(inner_of(length, length)), -1),
            "pythagoras",
            (length,),
        )

    def _products(self, case: Case, multiplied: Sequence[int], lengths: Sequence[int]) -> Iterator[Row]:
        """A length that is not squared is tied to the matrix by its products with the others."""
        signs = [Row("le", alone(a)) for a in lengths]
        linear = [row for row in case if degree(row.poly) == 1 and atoms_in(row.poly) <= {*multiplied}]
        yield from signs
        if len(signs + linear) <= MAX_FACTORS:
            for one, other in combinations_with_replacement(signs + linear, 2):
                op = "eq" if "eq" in (one.op, other.op) else "lt" if one.op == other.op == "lt" else "le"
                yield Row(op, times(one.poly, other.poly), "product", (one, other))
            for a, b in combinations(lengths, 2):
                pair = self.atoms.nodes[a], self.atoms.nodes[b]
                for sign in (1, -1):
                    yield Row(
                        "le",
                        plus({(a, b): 1}, self.atoms.poly(inner_of(*pair)), sign),
                        "cauchy-schwarz",
                        pair,
                    )

    def place(self, monomial: Monomial) -> tuple[int, ...] | None:
        """The entry of the matrix that stands for a monomial."""
        if len(monomial) == 1 and (pair := factors_of(self.atoms.nodes[monomial[0]])):
            return tuple(sorted(map(self.points.index, pair)))
        halves = monomial[:-1], monomial[-1:]
        if all(half in self.numbers for half in halves):
            return tuple(len(self.points) + self.numbers.index(half) for half in halves)
        return None

    def _constraint(self, row: Row) -> Constraint:
        from verify.arithmetic.alternatives import Constraint

        entries: dict[Any, Any] = {place: c for m, c in row.poly.items() if (place := self.place(m))}
        unknowns: dict[Hashable, Any] = {m: c for m, c in row.poly.items() if not self.place(m)}
        return Constraint(row.op, entries, unknowns)

    def decide(self, spend: Callable[[int], object] = int) -> Feasible | Infeasible | None:
        """A solution, in which every value is to be divided by that of the monomial 1; or a certificate."""
        from verify.arithmetic.alternatives import decide

        order = len(self.points) + len(self.numbers)
        return (
            decide(list(map(self._constraint, self.rows)), order, spend) if 0 < order <= MAX_POINTS else None
        )


def programmes(formulas: Sequence[Node]) -> list[Programme]:
    """The formulas can all hold only if one of these has a solution."""
    reader = Reader()
    return [Programme(reader, case) for case in _all(map(reader.cases, formulas))]
