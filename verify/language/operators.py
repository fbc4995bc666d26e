"""One table of the real functions besides + and ×: the domain, value, laws and printing of each.

The engines, the printers and the export read it. The kernel and the exact evaluator do not: each has its own
account of an operator, so a mistake here cannot prove or refute a claim.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import NamedTuple

from verify.core.terms import ONE, TRUE, ZERO, Node, make, num

_le, _lt, _eq, _add, _mul, _and, _or = (
    partial(make, op) for op in ("le", "lt", "eq", "add", "mul", "and", "or")
)


class Printing(NamedTuple):
    """In `text` and `latex`, … stands for the argument. Without it, they name a function that is called."""

    text: str
    latex: str
    python: str  # the word in a claim
    sympy: str
    coq: str


class Operator(NamedTuple):
    """`law` takes the result and the arguments, and says what is known of them within the domain."""

    value: str  # NumPy's function, for the searches in floating point
    law: Callable[..., Node]
    printing: Printing | None = None  # None if it is written with arithmetic's own signs
    undefined: str = ""  # it has no value where this comparison of its argument with 0 holds
    determined: bool = True  # only one real number meets the law
    never_negative: bool = False
    keeps_sign: bool = True  # it is positive where its arguments are, and not negative where they are not
    in_constants: bool = True  # a bound's constant may hold it


def cases(test: Node, then: Node, otherwise: Node) -> Node:
    """One formula where the test holds, and another where it does not."""
    return _and(make("implies", test, then), make("implies", make("not", test), otherwise))


def pieces(test: Node, then: tuple[Node, Node], otherwise: tuple[Node, Node]) -> Node:
    """Two inequalities, of which the test says which is tight. They often spare a split into cases."""
    return _and(_le(*then), _le(*otherwise), cases(test, _eq(*then), _eq(*otherwise)))


def _same_sign(a: Node, b: Node) -> Node:
    return _or(_and(_lt(ZERO, a), _lt(ZERO, b)), _and(_lt(a, ZERO), _lt(b, ZERO)))


# Coq's library states each law as NAME_meaning. Each is written so that the kernel has no numerals to fold.
OPERATORS: Mapping[str, Operator] = {
    "inv": Operator("reciprocal", lambda v, a: _and(_eq(_mul(v, a), ONE), _same_sign(a, v)), undefined="eq"),
    "min": Operator(
        "minimum",
        lambda v, a, b: pieces(_le(a, b), (v, a), (v, b)),
        Printing("min", r"\min", "minimum", "Min", "Rmin"),
    ),
    "max": Operator(
        "maximum",
        lambda v, a, b: pieces(_le(a, b), (b, v), (a, v)),
        Printing("max", r"\max", "maximum", "Max", "Rmax"),
    ),
    "abs": Operator(
        "abs",
        lambda v, a: pieces(_le(ZERO, a), (a, v), (ZERO, _add(v, a))),
        Printing("|…|", "|…|", "abs", "Abs", "Rabs"),
        never_negative=True,
        in_constants=False,
    ),
    "ceil": Operator(
        "ceil",
        lambda v, a: _and(_le(a, v), _lt(_add(v, num(-1)), a)),
        Printing("⌈…⌉", r"\lceil …\rceil", "ceil", "ceiling", "ceil"),
        determined=False,
        in_constants=False,
    ),
    "sqrt": Operator(
        "sqrt",
        lambda v, a: _and(_le(ZERO, v), _eq(_mul(v, v), a)),
        Printing("√…", r"\sqrt{…}", "sqrt", "sqrt", "sqrt"),
        undefined="lt",
        never_negative=True,
    ),
    "root": Operator(
        "power",
        lambda v, a, k: _and(_le(ZERO, v), _eq(reduce(_mul, [v] * int(k.data)), a)),
        Printing("root", r"\operatorname{root}", "root", "root", "root"),
        undefined="lt",
        never_negative=True,
    ),
    # The translation knows nothing of these two. Their laws are claims of the library.
    "exp": Operator(
        "exp",
        lambda v, a: TRUE,
        Printing("exp", r"\exp", "exp", "exp", "exp"),
        determined=False,
        never_negative=True,
    ),
    "log": Operator(
        "log",
        lambda v, a: TRUE,
        Printing("log", r"\log", "log", "log", "ln"),
        undefined="le",
        determined=False,
        keeps_sign=False,
    ),
}
PRINTING = {op: operator.printing for op, operator in OPERATORS.items() if operator.printing}
IN_CONSTANTS = {op: printing for op, printing in PRINTING.items() if OPERATORS[op].in_constants}


def law_of(term: Node) -> Node:
    """What holds of an operator's result, whatever its arguments are."""
    operator = OPERATORS[term.op]
    law = operator.law(term, *term.args)
    return _or(make(operator.undefined, term.args[0], ZERO), law) if operator.undefined else law
