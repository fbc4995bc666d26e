"""Z3 on one SMT-LIB script, with fixed seeds and resource limits.

Limits are counted in Z3's own steps, so that an answer seldom depends on the machine's load. The clock stands behind
them, and a thorough plan repeats each short try at length.
"""

from __future__ import annotations

import math
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from verify.runtime.clock import seconds_left

# "smt" linearises, with some laws of multiplication. "linear" multiplies out each case and reads a monomial as an
# unknown, which suffices where a step names its products. "nlsat" is complete, but all depends on the order in which it
# takes the unknowns. So it first gets short tries in several orders.
Plan = Sequence[tuple[str, int]]
_ORDERS = {"usual order": 0, "Brown's order": 1, "univariate first": 4, "by polynomials": 5}
REORDERED: Plan = (
    ("Brown's order", 1_200_000),
    ("univariate first", 600_000),
    ("by polynomials", 600_000),
    ("usual order", 1_500_000),
)
# Where "smt" fails it is slow to give up, so at first it gets only a glimpse.
BRIEF: Plan = (
    ("usual order", 25_000),
    ("smt", 15_000),
    ("linear", 300_000),
    ("usual order", 500_000),
    ("smt", 150_000),
)
QUICK: Plan = (*BRIEF, *REORDERED)
LONG: Plan = (*QUICK, ("smt", 5_000_000))
THOROUGH: Plan = (
    *LONG,
    *((order, 10 * steps) for order, steps in REORDERED[:-1]),
    ("nlsat", 50_000_000),
)
_kept = threading.local()
_SHIFTED = """(declare-const zero Real)
(assert (and (<= 0.0 zero) (<= zero 0.0)))
(define-fun le ((a Real) (b Real)) Bool (<= (+ a zero) b))
(define-fun lt ((a Real) (b Real)) Bool (< (+ a zero) b))
(define-fun eq ((a Real) (b Real)) Bool (= (+ a zero) b))
(define-fun eq ((a Bool) (b Bool)) Bool (= a b))
"""


@dataclass(frozen=True)
class Answer:
    status: str  # unsat, sat or unknown
    reason: str = ""
    model: dict[str, str] = field(default_factory=dict)  # irrational values are rounded
    roots: dict[str, tuple[list[str], int]] = field(default_factory=dict)  # those exactly: see `_root`


def _text(value: Any) -> str:
    import z3

    if z3.is_bool(value):
        return "1" if z3.is_true(value) else "0"
    value = value.approx(12) if z3.is_algebraic_value(value) else value
    return str(value.as_string()) if z3.is_rational_value(value) else "0"


def _root(value: Any) -> tuple[list[str], int]:
    """A polynomial, highest power first, and the value's position among its real roots."""
    return [c.as_string() for c in reversed(list(value.poly()))], value.index()


def unfactorable(script: str) -> str:
    """The same script, with an unknown that must be 0 added to each comparison. Its solutions are the same.

    Z3 would otherwise factor a·b + a·c ≤ 0 into cases of signs, and lose the monomials.
    """
    for symbol, name in (("<=", "le"), ("<", "lt"), ("=", "eq")):
        script = script.replace(f"({symbol} ", f"({name} ")
    return _SHIFTED + re.sub(r"\(set-logic \w+\)", "", script)


def _method(method: str, context: Any) -> Any:
    import z3

    if method == "nlsat" or method in _ORDERS:
        return z3.With(
            z3.Tactic("qfnra-nlsat", context), variable_ordering_strategy=_ORDERS.get(method, 0)
        ).solver()
    expand = z3.With(z3.Tactic("simplify", context), som=True, som_blowup=1000)
    if method == "linear":
        expand = z3.Then(z3.Tactic("blast-term-ite", context), expand, ctx=context)
    solver = z3.Then(expand, z3.Tactic("smt", context), ctx=context).solver()
    solver.set("arith.nl.nra", False)  # its calls to nlsat can overrun any limit
    if method == "light smt":
        # On unrolled claims, Gröbner bases seldom help, and can overrun any limit.
        solver.set("arith.nl.grobner", False)
    if method == "linear":
        solver.set("arith.solver", 2, "arith.nl", False)
    return solver


def _patience(method: str, steps: int) -> float | None:
    """Seconds for a try. Numbers can grow so large that each step takes longer than the last."""
    if method in _ORDERS:
        return max(steps / 2_000_000, 0.25)
    return None if method == "nlsat" else max(steps / 100_000, 0.15)


def _solver(method: str, steps: int, seconds: float | None, context: Any) -> Any:
    solver = _method(method, context)
    solver.set("rlimit", steps)
    solver.set("ctrl_c", False)  # or Z3 takes a Ctrl-C for itself, and answers "unknown"
    limit = min(seconds or _patience(method, steps) or math.inf, seconds_left())
    if limit < math.inf:
        solver.set("timeout", max(int(1000 * limit), 1))
    return solver


def _is_plainly_unsat(script: str) -> bool:
    """Most obligations take less time than a new context does. Models from a used one vary, so none is kept."""
    import z3

    if not hasattr(_kept, "context"):
        _kept.context = z3.Context()
    solver = _solver(*QUICK[0], None, _kept.context)
    solver.from_string(script)
    return bool(solver.check() == z3.unsat)


@contextmanager
def one_context() -> Iterator[None]:
    """Inside, all questions share a new context. That is quicker, and no answer depends on what was asked outside."""
    import z3

    outer, _kept.shared = getattr(_kept, "shared", None), z3.Context()
    try:
        yield
    finally:
        _kept.shared = outer


def decide(script: str, plan: Plan = THOROUGH, seconds: float | None = None) -> Answer:
    """`seconds` replaces each method's own time limit. Leave it wide where a report depends on the answer."""
    import z3

    if plan is THOROUGH and _is_plainly_unsat(script):
        return Answer("unsat")
    reason, context = "", getattr(_kept, "shared", None) or z3.Context()
    formulas = z3.parse_smt2_string(script, ctx=context)
    for method, steps in plan:
        if seconds_left() <= 0:
            return Answer("unknown", "Z3 ran out of time")
        solver = _solver(method, steps, seconds, context)
        solver.add(
            z3.parse_smt2_string(unfactorable(script), ctx=context) if method == "linear" else formulas
        )
        status = solver.check()
        if status == z3.unsat:
            return Answer("unsat")
        if status == z3.sat and method != "linear":
            model = solver.model()
            values = {d.name(): model.eval(d(), True) for d in model.decls() if d.arity() == 0}
            roots = {name: _root(v) for name, v in values.items() if z3.is_algebraic_value(v)}
            return Answer("sat", model={name: _text(v) for name, v in values.items()}, roots=roots)
        reason = (
            "Z3 ran out of memory" if "memory" in solver.reason_unknown() else "Z3 reached its step limit"
        )
    return Answer("unknown", reason)
