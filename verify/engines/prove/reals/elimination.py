"""Refute polynomial rows: take out the equations one by one, and hand what is left to a method for inequalities."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from verify.engines.prove.reals.laws import ratio
from verify.engines.prove.reals.ring import Poly, powers
from verify.engines.prove.reals.rows import Product, Reason, Row, Solved, combined, eliminated
from verify.engines.prove.reals.samples import NOISE, Samples
from verify.engines.prove.reals.subdivision import Satisfiable
from verify.engines.prove.reals.systems import System, connected, homogenised, unit

MAX_TERMS, MAX_DEGREE = 6000, 400
log = logging.getLogger(__name__)
Attempt = Callable[[], Reason | None]


class Effort(NamedTuple):
    """How hard the inequalities are tried, once the equations are gone."""

    splits: int
    oracles: Sequence[Callable[[System], Reason | None]] = ()


def _solutions(system: System) -> Iterator[tuple[int, Solved]]:
    """Each way to solve an equation for a power of one atom, the latest atoms first."""
    for equation in (row for row in reversed(system.rows) if row.op == "eq"):
        for atom in sorted(equation.atoms, reverse=True):
            _, *above = powers(equation.poly, base := system.ring.gens[atom])
            if all(c.is_zero() for c in above[:-1]) and (sign := system.sign(above[-1])) and sign.op == "lt":
                yield atom, Solved(base ** len(above), equation, sign)


def _simplified(system: System, rows: Sequence[Row]) -> System:
    """Each row without the factors whose signs the linear ones give."""
    linear = system.of(row for row in rows if row.degree <= 1)
    simpler = system.of(new for row in rows for new in linear.simplified(row))
    return _simplified(system, simpler.rows) if len(simpler.linear) > len(linear.linear) else simpler


def _side_rows(system: System) -> int:
    return sum(row.degree > 1 and row.op != "eq" for row in system.rows)


class Elimination:
    """The samples only guess the signs that squaring needs."""

    def __init__(self, samples: Samples, effort: Effort) -> None:
        self._samples, self._effort = samples, effort

    def refutation(self, system: System) -> Reason | None:
        """Why the rows conflict. The first is the negated goal."""
        if any(len(row.poly) > MAX_TERMS or row.degree > MAX_DEGREE for row in system.rows):
            return None
        system = _simplified(system, system.rows)
        if reason := next(filter(None, map(system.conflict, system.rows)), None):
            return reason
        rows = [row for row in system.rows if row.op != "ne"]
        system = system.of(connected(rows, rows[0].atoms if rows else ()))
        log.debug("rows %s", system.rows)
        solutions = list(_solutions(system))
        if smaller := self._without_loss(system, solutions):
            return self.refutation(smaller)
        attempts = list(self._attempts(system, solutions))
        with suppress(Satisfiable):
            for k, attempt in enumerate(attempts, 1):
                if reason := system.budget.attempt(attempt, 1 if k == len(attempts) else 2 / 3):
                    return reason
        return None

    @staticmethod
    def _without_loss(system: System, solutions: Sequence[tuple[int, Solved]]) -> System | None:
        """Solve for an atom whose value is a polynomial, and whose own constraints stay linear."""
        for atom, solved in (s for s in solutions if s[1].power.total_degree() == 1 and not s[1].sign.atoms):
            own = (eliminated(row, solved) for row in system.linear if atom in row.atoms and row.op != "eq")
            rest = system.of(row for row in system.linear if atom not in row.atoms)
            if solved.equation.degree == 1 or all(rest.simplified(row)[0].degree <= 1 for row in own):
                return system.of(eliminated(row, solved) for row in system.rows)
        return None

    def _attempts(self, system: System, solutions: Sequence[tuple[int, Solved]]) -> Iterator[Attempt]:
        equations = [row for row in system.rows if row.op == "eq" and row.degree > 1]
        yield partial(self._by_subdivision, system, equations)
        radicals = [s for s in solutions if self._is_radical(system, *s)]
        if radicals:
            yield partial(self._by_squaring, system, radicals)
        for equation in equations if not radicals else ():
            yield partial(self._by_scaling, system, equation)
        substitutions = [s for _, s in solutions if s.power.total_degree() == 1 < s.equation.degree]
        if substitutions:
            yield partial(self._by_substitution, system, substitutions)
        for row in system.rows[1:] if not equations else ():
            if row.degree > 1:
                yield partial(self._by_slack, system, row)
        yield from (partial(oracle, system) for oracle in self._effort.oracles)

    def _by_subdivision(self, system: System, equations: Sequence[Row]) -> Reason | None:
        rows = [row for row in system.rows if row.degree > 1 and row.op != "eq"]
        rows += [equation.as_("le", sign) for equation in equations for sign in (1, -1)]
        splits = self._effort.splits if len(rows) == 1 else self._effort.splits // 8 if not equations else 2
        reason = system.by_subdivision(rows, splits)
        log.debug("subdivision: %s", bool(reason))
        return reason

    def _by_substitution(self, system: System, substitutions: Sequence[Solved]) -> Reason | None:
        """For an atom whose value is a rational function. The one that leaves the fewest constraints is taken."""

        def constraints(solved: Solved) -> int:
            return _side_rows(_simplified(system, [eliminated(row, solved) for row in system.linear]))

        best = min(substitutions, key=constraints)
        return self.refutation(system.of(eliminated(row, best) for row in system.rows))

    @staticmethod
    def _is_radical(system: System, atom: int, solved: Solved) -> bool:
        """Whether the equation gives the atom one value, wherever the others are, and no other equation has it."""
        if solved.power.total_degree() == 1 or sum(r.op == "eq" and atom in r.atoms for r in system.rows) > 1:
            return False
        return bool(system.holds(Row(system.ring, system.ring.gens[atom], "le"))) and (
            system.ring.atoms[atom].op in ("sqrt", "root", "abs")
            or bool(
                system.of(r for r in system.rows if atom not in r.atoms).sign(
                    solved.equation.poly % solved.power
                )
            )
        )

    def _by_squaring(self, system: System, radicals: Sequence[tuple[int, Solved]]) -> Reason | None:
        """Isolate a root on one side of the goal, and raise both sides to its power. Constant roots go last."""
        for atom, solved in sorted(radicals, key=lambda s: len(s[1].equation.atoms) == 1):
            rows = [eliminated(row, solved) for row in system.rows if row is not solved.equation]
            goal, *others = system.of(rows).rows
            if atom in goal.atoms and not self._sides(system, goal, atom):
                continue
            raised = [
                self._raised(system, row, atom, solved) for row in (goal, *others) if row.atoms != {atom}
            ]
            return self.refutation(system.of(new for row in raised for new in row)) if raised[0] else None
        return None

    def _sides(self, system: System, row: Row, atom: int) -> tuple[Poly, Poly] | None:
        """A row with one power of the atom is `larger` − `smaller`, where the smaller is likely not negative."""
        terms = [
            c * system.ring.gens[atom] ** k for k, c in enumerate(powers(row.poly, system.ring.gens[atom]))
        ]
        if len(terms := [term for term in terms if not term.is_zero()]) != 2:
            return None
        points = self._samples.points.meeting([r for r in system.rows[1:] if r.degree <= 1])
        choices = [(a, -b) for a, b in (terms, terms[::-1]) if not (points.share(row.ring, b) > NOISE).any()]
        return min(choices, key=lambda sides: len(sides[1]), default=None)

    def _raised(self, system: System, row: Row, atom: int, solved: Solved) -> list[Row]:
        if atom not in row.atoms:
            return [row]
        if row.op == "eq" or not (sides := self._sides(system, row, atom)):
            return []
        ring, smaller, degree = row.ring, sides[1], solved.power.total_degree()
        if not (below := self._shown(system, Row(ring, smaller, "le"))):
            return []
        scale = Row(ring, smaller, "le").scale
        above = combined(ring, [Product(ring.one, [row]), Product(ring.one * scale, [below])])
        difference = [
            Product(
                ring.one * above.scale**k * scale ** (degree - 1 - k),
                [row, *[above] * k, *[below] * (degree - 1 - k)],
            )
            for k in range(degree)
        ]
        sides_sign = system.of([*system.linear]).simplified(above)[0]
        radicals = (
            any(ring.atoms[a].op in ("sqrt", "root") for a in sides_sign.atoms) or atom in sides_sign.atoms
        )
        return [eliminated(combined(ring, difference), solved), *[sides_sign] * (not radicals)]

    def _shown(self, system: System, row: Row) -> Row | None:
        """An inequality that the constraints imply."""
        reason = self.refutation(system.of([row.negation(), *system.rows[1:]]))
        return row.because(reason) if reason else None

    def _scaled(self, system: System, constraint: Row) -> tuple[int, System] | None:
        """Homogeneous rows, in one more atom, if the constraint has two homogeneous parts."""
        if len({sum(monomial) for monomial in constraint.poly.monoms()}) != 2:
            return None
        atom = unit(system.ring, system.atoms)
        rows = [constraint, *(row for row in system.rows if row is not constraint)]
        first, *others = (homogenised(row, atom) for row in rows)
        return atom, system.of([*others, Row(system.ring, system.ring.gens[atom], "lt"), first])

    def _by_scaling(self, system: System, equation: Row) -> Reason | None:
        """An equation such as ab + bc + ca = 1 only fixes the scale. It is solved for the atom that stands for 1."""
        if equation is system.rows[0] or not (scaled := self._scaled(system, equation)):
            return None
        atom, system = scaled
        return self._by_solving(system, atom)

    def _by_solving(self, system: System, atom: int) -> Reason | None:
        last = system.rows[-1]
        for solved in (s for a, s in _solutions(system) if a == atom and s.equation is last):
            if solved.power.total_degree() > 1:
                return self._by_squaring(system, [(atom, solved)])
            return self.refutation(system.of(eliminated(row, solved) for row in system.rows))
        return None

    def _by_slack(self, system: System, inequality: Row) -> Reason | None:
        """larger ≥ smaller > 0 becomes larger = (1 + slack)·smaller, which then fixes the scale."""
        if not (scaled := self._scaled(system, inequality)):
            return None
        atom, system = scaled
        ring, row = system.ring, system.rows[-1]
        lower = row.poly % ring.gens[atom]
        for part in (lower, row.poly - lower):
            if smaller := system.of(system.linear).holds(Row(ring, -part, "lt")):
                return self._by_solving(system.of([*system.rows[:-1], *ratio(row, smaller)]), atom)
        return None
