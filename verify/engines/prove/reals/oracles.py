"""The methods that refute polynomial rows as they stand."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from verify.core.smtlib import Query
from verify.core.terms import make
from verify.engines.prove.reals.rows import Reason
from verify.engines.prove.reals.squares import by_squares
from verify.engines.prove.reals.subdivision import Satisfiable
from verify.engines.prove.reals.systems import System
from verify.engines.prove.steps import STEPS, have
from verify.engines.smt.solver import decide

Oracle = Callable[[System], Reason | None]
MAX_FOR_Z3 = 3, 150, 12, 64  # atoms, terms, degree and bits, beyond which it overruns its steps


def by_subdivision(splits: int, system: System) -> Reason | None:
    """An equation is two inequalities, and no number of splits makes use of one that is tight."""
    rows = [row for row in system.rows if row.degree > 1 and row.op != "eq"]
    equations = [row for row in system.rows if row.degree > 1 and row.op == "eq"]
    halves = [
        row.as_("le", sign) for row in equations if row not in system.constant_roots for sign in (1, -1)
    ]
    try:
        return system.by_subdivision([*rows, *halves], 2 if halves else splits) if rows or halves else None
    except Satisfiable:
        if system.constant_roots:
            return None  # it has only met their bounds
        raise


def by_z3(system: System) -> Reason | None:
    """Its nonlinear method is complete, but gives no certificate."""
    system = system.without_redundancy()
    polys = [row.poly for row in system.rows]
    sizes = (
        len(system.atoms) - len(system.constant_roots),
        sum(map(len, polys)),
        max(p.total_degree() for p in polys),
    )
    bits = max(c.height_bits() for poly in polys for c in poly.coeffs())
    if any(size > most for size, most in zip((*sizes, bits), MAX_FOR_Z3, strict=True)):
        return None
    rows = make("and", *(row.formula for row in system.rows))
    answer = decide(Query([rows]).text, [("usual order", 300_000)])
    system.budget.charge(100 + answer.steps // STEPS)
    reason = Reason([row.reason for row in system.rows], lambda: [have(make("not", rows))])
    return reason if answer.status == "unsat" else None


AT_A_GLANCE: Oracle = partial(by_subdivision, 6)
BRIEF: tuple[Oracle, ...] = (partial(by_subdivision, 60), partial(by_squares, 0, 700))
FULL: tuple[Oracle, ...] = (
    *BRIEF,
    *(partial(by_squares, extra, 1500) for extra in (0, 1)),
    partial(by_subdivision, 600),
    *(partial(by_squares, extra, 5000) for extra in (0, 1, 2)),
    by_z3,
)
WITH_ROOTS: tuple[Oracle, ...] = (partial(by_squares, 0, 900), partial(by_squares, 1, 900), by_z3)
