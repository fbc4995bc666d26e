"""Points of R^d as vectors. Their sums and multiples are the operators of `Term`."""

from __future__ import annotations

from verify.core.terms import COORDINATES, REAL, VECTOR, Node, subterms
from verify.errors import LanguageError
from verify.language.terms import Note, Term, Value, dist, family, named_index, total, where
from verify.language.words.defining import alike, number, word


def inner(p: Value, q: Value) -> Term:
    """The inner product, which on the line is the product.

    >>> inner(p - q, 2 * q)
    inner(p − q, 2 · q)
    """
    a, b = alike("inner", (p, q), [REAL, VECTOR])
    if a.sort == REAL:
        return a * b
    return word("inner", lambda p, q: total(lambda j: p[j] * q[j], over=COORDINATES), p=a, q=b)


def norm(p: Value) -> Term:
    """The distance from the origin. That of a difference is the distance between the two points.

    >>> norm(p), norm(p - q)
    (norm(p), d(p, q))
    """
    (a,) = alike("norm", (p,), [REAL, VECTOR])
    if a.sort == REAL:
        return abs(a)
    if a.node.op == "note" and (a.node.data.kind, a.node.data.name) == ("operator", "−"):
        return dist(*map(Term, a.node.args[1:]))
    return word("norm", lambda p: dist(p, family(lambda j: 0, COORDINATES)), p=a)


def vector(*coordinates: Value) -> Term:
    """The point with these coordinates, in the plane or another fixed dimension.

    >>> vector(a, 1)
    vector(a, 1)
    """
    if not coordinates:
        raise LanguageError("vector() needs coordinates. Write vector(0, 1).")
    given = {f"a{i}": number("vector", "A coordinate", a) for i, a in enumerate(coordinates)}

    def define(**marked: Term) -> Term:
        def at(j: Term) -> Value:
            last_first = reversed(list(enumerate(marked.values())))
            rest: Value = 0
            for axis, value in last_first:
                rest = where(j == named_index(COORDINATES, axis), value, rest)
            return rest

        return family(at, COORDINATES)

    return word("vector", define, **given)


def require_coordinates(formula: Node, dimension: int) -> None:
    """Raise if a `vector` in the formula leaves a coordinate out."""
    for node in subterms(formula) if dimension else ():
        is_vector = node.op == "note" and node.data == Note("symbol", "vector") and node.sort == VECTOR
        if is_vector and len(node.args) - 1 < dimension:
            raise LanguageError(
                f"vector() needs {dimension} coordinates, as d = {dimension}. Write out any 0."
            )
