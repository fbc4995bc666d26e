"""Refute polynomial rows: take out the equations one by one, and hand what is left to a method for inequalities."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from verify.engines.prove.reals.laws import degree, ratio
from verify.engines.prove.reals.oracles import AT_A_GLANCE, WITH_ROOTS, Oracle
from verify.engines.prove.reals.ring import powers
from verify.engines.prove.reals.rows import Reason, Row, Solved, all_reasons, eliminated
from verify.engines.prove.reals.samples import Samples
from verify.engines.prove.reals.squaring import Squaring
from verify.engines.prove.reals.subdivision import Satisfiable
from verify.engines.prove.reals.systems import System, connected, homogenised, unit

MAX_TERMS, MAX_DEGREE = 6000, 400
log = logging.getLogger(__name__)
Attempt = Callable[[], Reason | None]


def _solutions(system: System) -> Iterator[tuple[int, Solved]]:
    """Each way to solve an equation for a power of one atom, the latest atoms first."""
    for equation in (row for row in reversed(system.rows) if row.op == "eq"):
        for atom in sorted(equation.atoms, reverse=True):
            _, *above = powers(equation.poly, base := system.ring.gens[atom])
            if all(c.is_zero() for c in above[:-1]) and (sign := system.sign(above[-1])) and sign.op == "lt":
                yield atom, Solved(base ** len(above), equation, sign)


def _reduced(system: System) -> list[Row]:
    """The rows with no power of a root that its equation gives a value. The outermost root comes first."""
    ring, laws = system.ring, dict[Row, Solved]()
    for row in (row for row in reversed(system.rows) if row.op == "eq" and row.degree > 1):
        for atom in (
            atom for atom in sorted(row.atoms, reverse=True) if ring.atoms[atom].op in ("sqrt", "root")
        ):
            _, *between, lead = powers(row.poly, ring.gens[atom])
            is_own = len(between) + 1 == degree(ring.atoms[atom]) and all(c.is_zero() for c in between)
            if is_own and lead.is_constant() and all(s.power.degrees()[atom] == 0 for s in laws.values()):
                laws.setdefault(
                    row, Solved(ring.gens[atom] ** (len(between) + 1), row, Row(ring, ring.one, "lt"))
                )
    return [row if row in laws else eliminated(row, *laws.values()) for row in system.rows]


def _simplified(system: System, rows: Sequence[Row]) -> System:
    """Each row without the factors whose signs the linear ones give."""
    linear = system.of(row for row in rows if row.degree <= 1)
    simpler = system.of(new for row in rows for new in linear.simplified(row))
    return _simplified(system, simpler.rows) if len(simpler.linear) > len(linear.linear) else simpler


def _side_rows(system: System) -> int:
    return sum(row.degree > 1 and row.op != "eq" for row in system.rows)


def _simplex(system: System) -> Row | None:
    """The only equation, if it is like a + b + c = 1. It is then better to keep each atom and its sign."""
    equations = [row for row in system.rows if row.op == "eq"]
    bounded = set().union(*(row.atoms for row in system.linear if row.op != "eq"))
    found = (row for row in equations if row.degree == 1 and -1 in row.linear and row.atoms <= bounded)
    return next(found, None) if len(equations) == 1 and system.rows[0].op != "eq" else None


class Elimination:
    """The samples only guess the signs that squaring needs. `tried` has what each oracle made of some rows."""

    def __init__(
        self, samples: Samples, oracles: Sequence[Oracle], tried: dict[object, Reason | None]
    ) -> None:
        self._samples, self._oracles, self._tried = samples, oracles, tried

    def refutation(self, system: System) -> Reason | None:
        """Why the rows conflict. The first is the negated goal."""
        system.budget.spend(10 + sum(len(row.poly) for row in system.rows) // 3)
        if any(len(row.poly) > MAX_TERMS or row.degree > MAX_DEGREE for row in system.rows):
            return None
        system = _simplified(system, _reduced(system))
        if reason := next(filter(None, map(system.conflict, system.rows)), None):
            return reason
        rows = [row for row in system.rows if row.op != "ne"]
        system = system.of(connected(rows, rows[0].atoms if rows else ()))
        log.debug("rows %s", system.rows)
        if not system.rows:
            return None
        if equation := _simplex(system):
            return self._by_scaling(system, equation)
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
        yield partial(self._by_oracle, system, AT_A_GLANCE)
        radicals = [s for s in solutions if self._is_radical(system, *s)]
        if 0 < len(equations) == len(system.constant_roots):
            yield from (partial(self._by_oracle, system, oracle) for oracle in WITH_ROOTS)
        if radicals:
            yield partial(self._by_squaring, system, radicals)
        for equation in equations if not radicals else ():
            yield partial(self._by_scaling, system, equation)
        substitutions = [s for _, s in solutions if s.power.total_degree() == 1 < s.equation.degree]
        if substitutions:
            yield partial(self._by_substitution, system, substitutions, spare=not radicals)
        for row in system.rows[1:] if not equations else ():
            if row.degree > 1:
                yield partial(self._by_slack, system, row)
        yield from (partial(self._by_oracle, system, oracle) for oracle in self._oracles)

    def _by_oracle(self, system: System, oracle: Oracle) -> Reason | None:
        if (attempt := (oracle, *((row.op, str(row.poly)) for row in system.rows))) not in self._tried:
            self._tried[attempt] = oracle(system)
            log.debug("%s: %s, %s left", oracle, bool(self._tried[attempt]), system.budget.left)
        reason = self._tried[attempt]
        return reason and Reason([reason, *(row.reason for row in system.rows)])

    def _by_substitution(
        self, system: System, substitutions: Sequence[Solved], *, spare: bool
    ) -> Reason | None:
        """For an atom whose value is a rational function. The one that leaves the fewest constraints is taken."""

        def constraints(solved: Solved) -> int:
            return _side_rows(_simplified(system, [eliminated(row, solved) for row in system.linear]))

        if constraints(best := min(substitutions, key=constraints)) > spare:
            return None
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
        """Constant roots go last, and so do those that need cases."""
        briefly = Elimination(self._samples, self._oracles[:1], self._tried)
        ways = [
            (len(solved.equation.atoms) == 1, way.cost, way)
            for atom, solved in radicals
            for way in [Squaring(system, atom, solved, self._samples.points, briefly.refutation)]
        ]
        ways = sorted((way for way in ways if way[1] is not None), key=lambda way: way[:2])
        return all_reasons(map(self.refutation, ways[0][2].systems())) if ways else None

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
