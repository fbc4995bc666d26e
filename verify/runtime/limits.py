"""How large a term may be. Each measure counts a shared part once."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from verify.core.terms import Node
from verify.errors import LanguageError

MAX_DEPTH, MAX_PARTS, MAX_DEGREE, MAX_DIGITS = 2500, 30_000, 1024, 4000
MAX_POWER = 256  # a larger exponent makes no product, but a power by exp and log
_TOO_MANY_DIGITS = 10**MAX_DIGITS
TOO_LONG = f"A number has more than {MAX_DIGITS:,} digits. Make it a parameter, with the bounds that matter."
TOO_LARGE = f"A formula has more than {MAX_PARTS:,} distinct parts. Split it into lemmas."
TOO_DEEP = (
    f"A term is nested more than {MAX_DEPTH:,} deep; a sum counts one level for each summand. "
    "State it for every n with total(), or split it into lemmas."
)
Measures = dict[Node, tuple[int, int]]  # the depth and the degree of each part


def require_short(number: Fraction) -> Fraction:
    """The same number, if its numerator and denominator are within the limit."""
    if max(abs(number.numerator), number.denominator) >= _TOO_MANY_DIGITS:
        raise LanguageError(TOO_LONG)
    return number


def require_small(nodes: Iterable[Node], measures: Measures, slack: int = 1) -> None:
    """Measure terms, arguments first. A proof's terms may pass the limits of a claim by the factor `slack`."""
    for node in nodes:
        below = [measures[a] for a in node.args]
        degrees = [degree for _, degree in below] or [int(node.op != "num")]
        depth = 1 + max((depth for depth, _ in below), default=0)
        measures[node] = depth, sum(degrees) if node.op == "mul" else max(degrees)
        if depth > MAX_DEPTH + 100 * (slack - 1):
            raise LanguageError(TOO_DEEP)
        if measures[node][1] > MAX_DEGREE * slack:
            raise LanguageError(
                f"A term has a degree above {MAX_DEGREE * slack}. Make a part of it a variable, with a hypothesis."
            )
        if len(measures) > MAX_PARTS * slack**2:
            raise LanguageError(
                f"A formula has more than {MAX_PARTS * slack**2:,} distinct parts. Split it into lemmas."
            )


@contextmanager
def deep_terms() -> Iterator[None]:
    """Room on Python's stack for walking any term within the limits."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 8 * MAX_DEPTH))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
