"""Z3 says which formulas a contradiction needs. It only narrows the search, so it need not be right."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from verify.core.smtlib import Query
from verify.core.terms import BOOL, Node, make, var

FEW = 8  # formulas, which need no narrowing
ROUGH, BRIEF = 200_000, 30_000  # Z3's steps for a first core, and for doing without one formula
BACKSTOP = 20_000  # milliseconds, for where Z3 overruns its steps
PER_PAIR = 25  # further steps, since the more formulas there are, the more a core is worth


class _Solver:
    def __init__(self, formulas: Sequence[Node]) -> None:
        import z3

        self._context = z3.Context()
        switches = [var(f"#{k}", BOOL) for k in range(len(formulas))]
        query = Query(make("implies", *pair) for pair in zip(switches, formulas, strict=True))
        parsed = z3.parse_smt2_string(query.text, ctx=self._context)
        self._formulas = [z3.simplify(formula, som=True, som_blowup=1000) for formula in parsed]
        self._switches = [z3.Bool(query.unknowns[switch], self._context) for switch in switches]

    def core(self, chosen: Sequence[int], method: str, steps: int) -> list[int] | bool:
        """Those of the chosen formulas that have no solution; else whether all of them are known to have one."""
        import z3

        solver: Any
        if method != "nlsat":
            solver = z3.SimpleSolver(self._context)
            solver.set("arith.nl", method != "linear")
            solver.set("arith.nl.nra", False)  # its calls to nlsat can overrun any limit
            solver.set("arith.nl.grobner", False)  # and so can this
            solver.add(*(self._formulas[k] for k in chosen))
            assumed = [self._switches[k] for k in chosen]
        else:
            solver, assumed = z3.Tactic("qfnra-nlsat", self._context).solver(), []
            solver.add(*(part for k in chosen for part in (self._formulas[k], self._switches[k])))
        solver.set("rlimit", steps)
        solver.set("timeout", BACKSTOP)
        if (status := solver.check(*assumed)) != z3.unsat:
            return bool(status == z3.sat)
        blamed = {switch.get_id() for switch in solver.unsat_core()} if assumed else None
        return [k for k in chosen if blamed is None or self._switches[k].get_id() in blamed]


def rough_core(formulas: Sequence[Node]) -> list[int]:
    """The positions of some formulas that cannot all hold, if Z3 finds them; else of all the formulas."""
    everything, steps = list(range(len(formulas))), max(ROUGH, PER_PAIR * len(formulas) ** 2)
    if len(formulas) <= FEW:
        return everything
    solver = _Solver(formulas)
    # A linear core comes first. It keeps the proof's own certificates, so that none has to be found again.
    found = solver.core(everything, "linear", steps) or solver.core(everything, "smt", steps)
    return everything if isinstance(found, bool) else found


def small_core(formulas: Sequence[Node]) -> list[int] | None:
    """The same, less each formula that Z3 can do without. None if the formulas can all hold."""
    solver, chosen = _Solver(formulas), list(range(len(formulas)))

    def decided(some: Sequence[int], steps: int) -> list[int] | bool:
        return solver.core(some, "smt", steps) or solver.core(some, "nlsat", steps)

    if isinstance(found := decided(chosen, ROUGH), bool):
        return None if found else chosen
    for k in reversed(chosen := found):
        if k in chosen and not isinstance(found := decided([j for j in chosen if j != k], BRIEF), bool):
            chosen = found
    return chosen
