"""Sums are linear: rewrite a sum as a combination of sums of monomials.

Whatever does not depend on the index moves out, so a double sum of a product is a product of sums.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache, reduce

from verify.core.terms import ONE, ZERO, Node, make, num, shift
from verify.errors import ProofError

# The product of some factors where some conditions all hold, and zero elsewhere.
Monomial = tuple[frozenset[Node], tuple[Node, ...]]
Polynomial = dict[Monomial, Fraction]
_UNIT: Monomial = (frozenset(), ())
MAX_MONOMIALS, MAX_FACTORS = 5000, 64


def _ordered(*nodes: Node) -> tuple[Node, ...]:
    return tuple(sorted(nodes, key=lambda node: node.key))


def _plus(p: Polynomial, q: Polynomial, sign: int = 1) -> Polynomial:
    result = dict(p)
    for monomial, coefficient in q.items():
        result[monomial] = result.get(monomial, 0) + sign * coefficient
    return {m: c for m, c in result.items() if c}


def _times(p: Polynomial, q: Polynomial) -> Polynomial:
    factors = sum(max((len(f) for _, f in side), default=0) for side in (p, q))
    if len(p) * len(q) > MAX_MONOMIALS or factors > MAX_FACTORS:
        raise ProofError("A product is too large to multiply out. Name some of its factors.")
    result: Polynomial = {}
    for (p_tests, p_factors), a in p.items():
        for (q_tests, q_factors), b in q.items():
            monomial = (p_tests | q_tests, _ordered(*p_factors, *q_factors))
            result[monomial] = result.get(monomial, 0) + a * b
    return {m: c for m, c in result.items() if c}


def _summed(monomial: Monomial, binder: Node) -> Monomial:
    tests, factors = monomial
    inner = (frozenset(t for t in tests if t.loose & 1), tuple(f for f in factors if f.loose & 1))
    if inner == _UNIT:
        total = make("size", data=binder.data)
    else:
        total = make("sum", monomial_term(inner), data=binder.data, hint=binder.hint)
    return (
        frozenset(shift(t, -1) for t in tests if not t.loose & 1),
        _ordered(total, *(shift(f, -1) for f in factors if not f.loose & 1)),
    )


def expand(root: Node) -> Polynomial:
    one = {_UNIT: Fraction(1)}

    @cache  # both visit a shared subterm once
    def indicator(test: Node) -> Polynomial:
        if test.op == "and":
            return reduce(_times, map(indicator, test.args), one)
        if test.op == "not":
            return _plus(one, indicator(test.args[0]), -1)
        return {(frozenset({test}), ()): Fraction(1)}

    @cache
    def visit(node: Node) -> Polynomial:
        match node.op, node.args:
            case "num", _:
                return {_UNIT: node.data} if node.data else {}
            case "add", (a, b):
                return _plus(visit(a), visit(b))
            case "mul", (a, b):
                return _times(visit(a), visit(b))
            case "ite", (test, a, b):
                return _plus(visit(b), _times(indicator(test), _plus(visit(a), visit(b), -1)))
            case "sum", (body,):
                return reduce(_plus, ({_summed(m, node): c} for m, c in visit(body).items()), {})
            case "dist", _:
                node = make("dist", *_ordered(*node.args))
        return {(frozenset(), (node,)): Fraction(1)}

    return visit(root)


def monomial_term(monomial: Monomial) -> Node:
    tests, factors = monomial
    product = reduce(lambda a, b: make("mul", a, b), factors) if factors else ONE
    return make("ite", make("and", *_ordered(*tests)), product, ZERO) if tests else product


def linear_form(node: Node) -> list[Node]:
    """Terms that add up to `node`, in which every sum is a sum of one monomial."""
    return list(_linear_form(node))


@lru_cache(maxsize=4096)  # most steps of a proof mention the same sums
def _linear_form(node: Node) -> tuple[Node, ...]:
    terms = [(monomial_term(m), c) for m, c in expand(node).items()]
    return tuple(t if c == 1 else make("mul", num(c), t) for t, c in terms)
