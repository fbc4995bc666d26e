"""Refute one case by Z3's complete method for real arithmetic, where products of its rows do not suffice.

That method is quick only with few unknowns. So sums are replaced by moments, and shifts and scales are fixed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.arithmetic.atoms import is_square
from verify.arithmetic.polynomials import atoms_in, plus
from verify.arithmetic.rows import Row, distinct, eliminated
from verify.core.smtlib import Query, never_negative
from verify.core.terms import Node, make
from verify.engines.prove.cases.certificates import excluding
from verify.engines.prove.cases.moments import Problem
from verify.engines.prove.cases.problems import Problems
from verify.engines.prove.oracles.gram import CellMoments, Lemma
from verify.engines.prove.oracles.invariance import Normalised
from verify.engines.prove.steps import Judge, Step, conjunction, have, summed, supposing
from verify.engines.smt.solver import QUICK, REORDERED, Answer
from verify.language.normal_form import added

MAX_UNKNOWNS = 26
# Whether to fix a scale, and how to ask. A fixed scale makes the proof longer, so the first tries do without.
Ways = Sequence[tuple[bool, tuple[str, int]]]
BRIEFLY: Ways = ((False, QUICK[0]), (False, ("smt", 50_000)), (True, QUICK[0]))
AT_LENGTH: Ways = tuple((True, way) for way in REORDERED)
SHORT = 300_000  # steps for learning that a row is not needed


def _is_never_negative(summand: Node) -> bool:
    if summand.op == "ite":
        return all(map(_is_never_negative, summand.args[1:]))
    return is_square(summand) or never_negative(summand)


class Nonlinear:
    """`answer` is Z3's word on the last question: after `sat`, no products can rule the case out either."""

    def __init__(self, problem: Problem, judge: Judge) -> None:
        self._judge = judge
        self.atoms, self.answer = problem.atoms, Answer("unknown")
        self._lemmas: list[Lemma] = []
        self._definitions: list[Lemma] = []
        totals = (total for cut in problem.cuts if len(cut.view.generic) == 1 for total in cut.view.totals)
        implied = [
            self.atoms.poly(total)
            for total in totals
            if _is_never_negative(total.args[0] if total.args else total)
        ]
        self._rows = [row for row in problem.rows if row.op != "le" or row.poly not in implied]
        inside = problem.in_cells
        for cut in (cut for cut in problem.cuts if len(cut.view.generic) == 1):
            cells = [CellMoments(cut, cell, position) for position, cell in enumerate(cut.cells)]
            self._lemmas += (lemma for cell in cells for lemma in cell.lemmas())
            for k, (total, summand) in enumerate(zip(cut.view.totals, cut.view.summands, strict=True)):
                poly = self.atoms.poly(total)
                for cell in cells:
                    poly = plus(poly, cell.over(cell.cell.values[k].poly), -1)
                spread = added([cell.inside(cell.cell.values[k].poly) for cell in cells])
                step = summed(make("eq", summand, spread), cut.view.generic)
                assumed = cut.assumed(cell.values[k] for cell in cut.cells)
                definition, atom = Row(poly, "eq"), self.atoms.number(total)
                self._definitions.append(Lemma(definition, step, assumed))
                if atom in inside:  # it stands in a summand too, where it stays
                    self._rows.append(definition)
                else:
                    self._rows = [eliminated(row, atom, definition) for row in self._rows]
        self._rows = distinct(self._rows)

    def _ask(self, rows: Sequence[Row], scaled: bool, method: str, steps: int) -> Answer:
        law = Normalised(self.atoms, rows, scaled).law
        return self._judge.decide(Query([make("not", law)]).text, [(method, steps)])

    def step(self, ways: Ways) -> Step | None:
        """A step that rules the case out."""
        known = [lemma.row for lemma in self._lemmas]
        rows = _connected([*self._rows, *known])
        if len(atoms_in(*(row.poly for row in rows))) > MAX_UNKNOWNS:
            return None
        for scaled, (method, steps) in ways:
            self.answer = self._ask(rows, scaled, method, steps)
            if self.answer.status != "unknown":
                break
        if self.answer.status != "unsat":
            return None
        misses = 0
        for row in [row for row in rows if row not in known][::-1]:
            fewer = _connected([other for other in rows if other is not row])
            if row in rows and misses < 2:
                status = self._ask(fewer, scaled, method, min(steps, SHORT)).status
                rows, misses = (fewer if status == "unsat" else rows), misses + (status == "unknown")
        used = [*self._definitions, *(lemma for lemma in self._lemmas if lemma.row in rows)]
        assumed = list(dict.fromkeys(literal for lemma in used for literal in lemma.assumed))
        facts = conjunction([lemma.row.formula(self.atoms) for lemma in used])
        summing = [supposing(assumed, have(facts, *(lemma.step for lemma in used)))] if used else []
        return excluding(self.atoms, rows, assumed, Normalised(self.atoms, rows, scaled).step(), *summing)


def _connected(rows: Sequence[Row]) -> list[Row]:
    """Without the inequalities that one atom, free on that side, can always meet."""
    while True:
        signs: dict[int, set[bool]] = {}
        for row in rows:
            for monomial, c in row.poly.items():
                for atom in monomial:
                    plain = len(monomial) == 1 and row.op != "eq"
                    signs.setdefault(atom, set()).update([c > 0] if plain else [True, False])
        kept = [row for row in rows if all(len(signs[atom]) == 2 for atom in atoms_in(row.poly))]
        if len(kept) == len(rows):
            return kept
        rows = kept


def by_real_algebra(ways: Ways, problems: Problems) -> Iterator[Step]:
    """First with each sum as an unknown, and then in the moments of all sums."""
    memory, judge = problems.memory, problems.context.judge
    for chosen in (problems.nonlinear_scalars, problems.widest):
        for problem in (p for p in chosen() if p.has_few_cells and p.signature not in memory.satisfiable):
            for _ in memory.unless_failed((problem.signature, ways)):
                nonlinear = Nonlinear(problem, judge)
                step = nonlinear.step(ways)
                if nonlinear.answer.status == "sat":
                    memory.satisfiable.add(problem.signature)
                if step and judge.accepts(step, QUICK):
                    yield step
