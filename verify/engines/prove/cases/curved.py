"""What a cell's products of features imply. The solver that finds the cells takes each product for an unknown."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, islice, product

from verify.arithmetic.atoms import unknowns_for
from verify.arithmetic.polynomials import UNIT, Poly, alone, atoms_in, degree, key, negative, plus, renamed
from verify.arithmetic.rows import Row
from verify.core.smtlib import Query
from verify.core.terms import ZERO, Node
from verify.engines.prove.cases.models import Case, is_comparison
from verify.engines.smt.solver import QUICK, Answer, decide

MAX_BOUNDS = 16
QUESTION_WORK, STEPS = 30, 50  # the work of asking Z3, and its steps for each further unit


def signs(case: Case) -> list[Node]:
    """The literals of the case that compare a variable with 0."""
    compared = (literal for literal in case.held if is_comparison(literal) and ZERO in literal.args)
    return [literal for literal in compared if any(side.op == "var" for side in literal.args)]


def _answer(rows: Sequence[Row]) -> Answer:
    free, numbers = unknowns_for(*(row.poly for row in rows))
    formulas = [Row(renamed(row.poly, numbers), row.op).formula(free) for row in rows]
    return decide(Query(formulas).text, QUICK[:1])


class Curves:
    """Asks Z3 about the cells of one view. `in_features` gives the degree of a polynomial in the features."""

    def __init__(self, in_features: Callable[[Poly], int]) -> None:
        self._in_features = in_features
        self._answers: dict[object, bool] = {}
        self._work = 0

    def take_work(self) -> int:
        """The work that has been done since this was last asked."""
        work, self._work = self._work, 0
        return work

    def is_curved(self, row: Row) -> bool:
        """Whether it constrains a product of features."""
        return self._in_features(row.poly) > 1 and not row.is_square

    def bounds(self, rows: Sequence[Row]) -> list[Row] | None:
        """The linear bounds on a feature that only the curved rows imply. None if the rows cannot all hold."""
        if self._imply(rows, Row({}, "lt")):
            return None
        atoms = sorted(atoms_in(*(row.poly for row in rows if self.is_curved(row))))
        features = [a for a in atoms if self._in_features(alone(a))]
        ends: list[Poly] = [{}, UNIT]
        ends += (alone(a) for a in atoms if a not in features)
        # A feature that is squared, as a root is, may also lie between the others.
        squared = [
            a for a in features if any(m.count(a) > 1 for row in rows if row.op == "eq" for m in row.poly)
        ]
        between = ((a, alone(b), sign) for a in squared for b in features if b != a for sign in (1, -1))
        linear, found = [row for row in rows if degree(row.poly) == 1], list[Row]()
        because = frozenset().union(*(row.because for row in rows))
        for feature, end, sign in chain(
            islice(product(features, ends, (1, -1)), MAX_BOUNDS), islice(between, MAX_BOUNDS // 2)
        ):
            bound = Row(plus({}, plus(alone(feature), end, -1), sign), "le", because)
            if self._imply(rows, bound) and not self._imply([*linear, *found], bound):
                found.append(bound)
        return found

    def _imply(self, rows: Sequence[Row], row: Row) -> bool:
        denial = Row(negative(row.poly), "le" if row.op == "lt" else "lt")
        asked = frozenset((key(r.poly), r.op) for r in (*rows, denial))
        if asked not in self._answers:
            answer = _answer([*rows, denial])
            self._work += QUESTION_WORK + answer.steps // STEPS
            self._answers[asked] = answer.status == "unsat"
        return self._answers[asked]
