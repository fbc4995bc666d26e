"""Turn a polynomial in sums back into one sum, over agents or over pairs of them."""

from __future__ import annotations

from collections.abc import Sequence

from verify.core.sums import Polynomial, expand, monomial_term
from verify.core.terms import AGENTS, ONE, Node, body_at, make, num, subterms
from verify.language.normal_form import added, product
from verify.language.tactics import surface

_N = make("size", data=AGENTS)


def as_term(polynomial: Polynomial) -> Node:
    return added([product(num(c), monomial_term(m)) for m, c in polynomial.items()])


def as_quotients(polynomial: Polynomial) -> Node:
    """The same with each divisor last, as a person would write it."""
    ordered = {
        (tests, tuple(sorted(f, key=lambda n: n.op == "inv"))): c for (tests, f), c in polynomial.items()
    }
    return as_term({(t, (ONE, *f) if f and f[0].op == "inv" else f): c for (t, f), c in ordered.items()})


def _is_sum(node: Node) -> bool:
    return node.op in ("sum", "size") and node.data == AGENTS


def _agents(factor: Node) -> int:
    """How many agents a factor sums over."""
    if not _is_sum(factor):
        return 0
    return 1 + any(_is_sum(inner) and inner.loose for inner in subterms(*factor.args))


def degree(polynomial: Polynomial) -> int:
    return max((sum(map(_agents, factors)) for _, factors in polynomial), default=0)


def summand(polynomial: Polynomial, agents: Sequence[Node]) -> Node:
    """A term in these generic agents whose sum over all of them is the polynomial."""
    terms = []
    for (tests, factors), coefficient in polynomial.items():
        left, parts = list(agents), []
        for factor in factors:
            mine, left = left[: _agents(factor)], left[_agents(factor) :]
            part = factor if not mine else ONE if factor.op == "size" else body_at(factor, mine[0])
            parts.append(_opened(part, mine[0], mine[1]) if len(mine) == 2 else part)
        spread = [make("inv", _N)] * len(left)
        terms.append(product(num(coefficient), monomial_term((tests, (product(*parts, *spread),)))))
    return added(terms)


def _opened(term: Node, outer: Node, inner: Node) -> Node:
    """The summand of the inner sum, in a term that is linear in it."""
    if term.op == "sum" and term.data == AGENTS and outer.data[0] in term.free:
        return body_at(term, inner)
    if term.op in ("mul", "ite"):
        first = term.args[:1] if term.op == "ite" else ()
        return make(term.op, *first, *(_opened(a, outer, inner) for a in term.args[len(first) :]))
    return term


def is_double(total: Node) -> bool:
    """Whether a sum over agents has another inside it that depends on its index."""
    inner = surface(total.args[0]) if total.op == "sum" and total.data == AGENTS else []
    return any(node.op == "sum" and node.loose and node.data == AGENTS for node in inner)


def is_plain_double(total: Node) -> bool:
    """Whether it is a double sum of one monomial, the form to which the kernel reduces all others."""
    expanded = expand(total) if is_double(total) else {}
    return as_term(expanded) == total and degree(expanded) == 2
