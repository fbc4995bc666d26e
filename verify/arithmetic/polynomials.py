"""Sparse polynomials with exact coefficients, in unknowns that are numbered as they are met."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

from verify.errors import ProofError

Monomial = tuple[int, ...]  # atoms by number, in order, each as often as its power
Poly = dict[Monomial, Any]  # the coefficients are integers or fractions, and never zero
UNIT: Poly = {(): 1}
MAX_TERMS = 3000


def plus(p: Poly, q: Poly, factor: Any = 1) -> Poly:
    """p + factor·q."""
    result = dict(p)
    for monomial, coefficient in q.items():
        if total := result.get(monomial, 0) + factor * coefficient:
            result[monomial] = total
        else:
            result.pop(monomial, None)
    return result


def times(p: Poly, q: Poly) -> Poly:
    """p·q."""
    if len(p) * len(q) > MAX_TERMS:
        raise ProofError("A product is too large to multiply out.")
    result: Poly = {}
    for a, c in p.items():
        for b, d in q.items():
            monomial = tuple(sorted(a + b))
            result[monomial] = result.get(monomial, 0) + c * d
    return {monomial: c for monomial, c in result.items() if c}


def dot(ps: Iterable[Poly], qs: Iterable[Poly]) -> Poly:
    """The sum of the products of two lists, pair by pair."""
    return reduce(plus, map(times, ps, qs), {})


def alone(atom: int) -> Poly:
    """An atom as a polynomial."""
    return {(atom,): 1}


def negative(p: Poly) -> Poly:
    """−p."""
    return {monomial: -c for monomial, c in p.items()}


def primitive(p: Poly) -> Poly:
    """The positive multiple of p whose coefficients are coprime integers."""
    whole = p
    if any(type(c) is not int for c in p.values()):
        scale = math.lcm(*(c.denominator for c in p.values()))
        whole = {monomial: c.numerator * (scale // c.denominator) for monomial, c in p.items()}
    common = math.gcd(*whole.values())
    return whole if common == 1 else {monomial: c // common for monomial, c in whole.items()}


def key(p: Poly) -> frozenset[Any]:
    """The same for equal polynomials."""
    return frozenset(p.items())


def atoms_in(*polys: Poly) -> set[int]:
    """The atoms that occur."""
    return {atom for p in polys for monomial in p for atom in monomial}


def degree(p: Poly) -> int:
    """The most atoms in one monomial."""
    return max(map(len, p), default=0)


def divided(p: Poly, atom: int) -> tuple[Poly, Poly]:
    """The quotient and the remainder of p by an atom."""
    quotient = {m[: m.index(atom)] + m[m.index(atom) + 1 :]: c for m, c in p.items() if atom in m}
    return quotient, {m: c for m, c in p.items() if atom not in m}


def substituted(p: Poly, atom: int, value: Poly) -> Poly:
    """p with the value for the atom. The value may mention the atom."""
    quotient, rest = divided(p, atom)
    return plus(rest, times(substituted(quotient, atom, value), value)) if quotient else rest


def renamed(p: Poly, numbers: Mapping[int, int]) -> Poly:
    """p in other atoms, which must be in the same order."""
    return {tuple(numbers[a] for a in monomial): c for monomial, c in p.items()}
