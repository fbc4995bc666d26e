"""Z3 on one SMT-LIB script, with fixed seeds and resource limits.

Limits are counted in Z3's own steps, so an answer does not depend on the machine or its load. A guard ends the rare try
in which single steps take seconds.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from verify.engines.smt.opaque import with_opaque_products
from verify.runtime.overruns import guard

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
OPAQUE: Plan = (("opaque", 3_000_000),)  # a product is an unknown, and nothing is multiplied out
BRIEF: Plan = (
    ("usual order", 25_000),
    ("smt", 15_000),
    ("linear", 300_000),
    ("usual order", 500_000),
    ("smt", 150_000),
)
QUICK: Plan = (*BRIEF, *REORDERED)
LONG: Plan = (*QUICK, ("smt", 5_000_000))
# "full smt" adds the lemmas that can overrun its steps, so it waits until the safe methods have had a turn.
THOROUGH: Plan = (
    *QUICK,
    ("full smt", 15_000),
    ("smt", 5_000_000),
    *((order, 10 * steps) for order, steps in REORDERED[:-1]),
    ("full smt", 5_000_000),
    ("nlsat", 50_000_000),
)
GRACE, OVERRUN = (
    1.5,
    4,
)  # seconds before any try counts as overrunning; how many times its steps it is then charged
_SLOWEST = {
    "nlsat": 500_000,
    "smt": 50_000,
    "full smt": 50_000,
    "linear": 50_000,
    "opaque": 50_000,
}  # steps a second
_MOST_STEPS = 2**32 - 1  # that Z3 can count
_effort = ContextVar("effort", default=1)
_kept = threading.local()
_spare: list[Any] = []  # contexts that nothing has used
_SPARES = 3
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
    steps: int = field(default=0, compare=False)  # that Z3 took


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


_RELAXED = {"linear": unfactorable, "opaque": with_opaque_products}  # a model of these is none of the script


@contextmanager
def at_effort(effort: int) -> Iterator[None]:
    """Inside, every try gets this many times its steps."""
    token = _effort.set(effort)
    try:
        yield
    finally:
        _effort.reset(token)


def limited(solver: Any, steps: int) -> Any:
    """The Z3 solver, held to these steps at the present effort."""
    # Z3 would catch a Ctrl-C, and answer "unknown".
    solver.set(rlimit=min(steps * _effort.get(), _MOST_STEPS), ctrl_c=False)
    return solver


def _method(method: str, context: Any) -> Any:
    import z3

    if method == "nlsat" or method in _ORDERS:
        return z3.With(
            z3.Tactic("qfnra-nlsat", context), variable_ordering_strategy=_ORDERS.get(method, 0)
        ).solver()
    if method == "opaque":
        return z3.SimpleSolver(context)
    expand = z3.With(z3.Tactic("simplify", context), som=True, som_blowup=1000)
    if method == "linear":
        expand = z3.Then(z3.Tactic("blast-term-ite", context), expand, ctx=context)
    solver = z3.Then(expand, z3.Tactic("smt", context), ctx=context).solver()
    solver.set("arith.nl.nra", False)  # its calls to nlsat can overrun any limit
    if method == "smt":
        # With these lemmas, numbers can double in length at each step, so that steps no longer measure work.
        solver.set("arith.nl.grobner", False, "arith.nl.horner", False, "arith.nl.order", False)
    if method == "linear":
        solver.set("arith.solver", 2, "arith.nl", False)
    return solver


def _steps(solver: Any) -> int:
    """All that its context has taken so far."""
    return int(dict(list(solver.statistics())).get("rlimit count", 0))


def prepare() -> None:
    """Make a few contexts before workers are forked. A process's first ones cost more than an easy claim does."""
    import z3

    _spare.extend(z3.Context() for _ in range(_SPARES - len(_spare)))


def _new_context() -> Any:
    import z3

    with suppress(IndexError):
        return _spare.pop()
    return z3.Context()


def is_plainly_unsat(script: str) -> bool:
    """Most obligations take less time than a new context does. Models from a used one vary, so none is kept."""
    import z3

    if not hasattr(_kept, "context"):
        _kept.context = _new_context()
    for method, steps in (*OPAQUE, QUICK[0]):
        solver = limited(_method(method, _kept.context), steps)
        solver.from_string(_RELAXED.get(method, str)(script))
        if solver.check() == z3.unsat:
            return True
    return False


@contextmanager
def one_context() -> Iterator[None]:
    """Inside, all questions share a new context. That is quicker, and no answer depends on what was asked outside."""
    outer, _kept.shared = getattr(_kept, "shared", None), cache(_new_context)
    try:
        yield
    finally:
        _kept.shared = outer


def decide(script: str, plan: Plan = THOROUGH) -> Answer:
    """Try the plan's methods in turn, until one can tell."""
    import z3

    if plan is THOROUGH and is_plainly_unsat(script):
        return Answer("unsat")
    context = (getattr(_kept, "shared", None) or _new_context)()
    parsed, taken = cache(lambda relaxed: z3.parse_smt2_string(relaxed(script), ctx=context)), 0
    for method, steps in plan:
        solver = limited(_method(method, context), steps)
        solver.add(parsed(_RELAXED.get(method, str)))
        before, allowed = _steps(solver), steps * _effort.get()
        with guard(GRACE + allowed / _SLOWEST.get(method, _SLOWEST["nlsat"]), solver.interrupt) as overran:
            status = solver.check()
        taken += OVERRUN * allowed if overran.is_set() else _steps(solver) - before
        if status == z3.unsat:
            return Answer("unsat", steps=taken)
        if status == z3.sat and method not in _RELAXED:
            model = solver.model()
            values = {d.name(): model.eval(d(), True) for d in model.decls() if d.arity() == 0}
            roots = {name: _root(v) for name, v in values.items() if z3.is_algebraic_value(v)}
            return Answer(
                "sat", model={name: _text(v) for name, v in values.items()}, roots=roots, steps=taken
            )
        if "memory" in solver.reason_unknown():
            raise MemoryError  # which depends on the machine, and so is no answer
    return Answer("unknown", "Z3 reached its step limit", steps=taken)
