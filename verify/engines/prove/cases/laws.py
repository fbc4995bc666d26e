"""What the kernel's translation knows of some terms without being told."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from verify.arithmetic.atoms import distance, pieces
from verify.core.smtlib import never_negative
from verify.core.terms import REAL, VECTOR, ZERO, Node, make
from verify.language.normal_form import quotient_parts
from verify.language.operators import PRINTING, law_of


def of_atom(atom: Node) -> Iterator[Node]:
    """Its sign, or the law of a function such as a root or a ceiling."""
    if atom.op == "size":
        yield make("lt", ZERO, atom)
    elif never_negative(atom) and not pieces(atom):
        yield make("le", ZERO, atom)
    elif atom.op in PRINTING and atom.op not in ("exp", "log") and not pieces(atom):
        yield law_of(atom)


def points_of(atoms: Iterable[Node]) -> list[Node]:
    """The points off the line whose distances are among the atoms."""
    between = (atom for atom in atoms if atom.op == "dist" and not pieces(atom))
    return list(dict.fromkeys(point for atom in between for point in atom.args if point.sort != REAL))


def triangles(points: Sequence[Node]) -> Iterator[Node]:
    """The triangle inequalities among some points."""
    for p, q, r in combinations(points, 3):
        if p.sort == q.sort == r.sort:
            a, b, c = distance(p, q), distance(q, r), distance(p, r)
            for long, *short in ((a, b, c), (b, a, c), (c, a, b)):
                yield make("le", long, make("add", *short))


def is_congruence(fact: Node) -> bool:
    """Such a law is of use only where its indices are equal, and is no reason to split a case."""
    tests = fact.args[0].args if fact.op == "implies" and fact.args[0].op == "and" else ()
    return (
        bool(tests)
        and fact.args[1].op == "eq"
        and all(t.op == "eq" and t.args[0].sort.kind == "index" for t in tests)
    )


def _member(node: Node) -> tuple[Node, tuple[Node, ...]]:
    indices: tuple[Node, ...] = ()
    while node.op == "apply":
        node, indices = node.args[0], (node.args[1], *indices)
    return node, indices


def congruences(members: Sequence[Node]) -> Iterator[Node]:
    """Members of one family at equal indices are equal."""
    for a, b in combinations(members, 2):
        (family, at), (other, there) = _member(a), _member(b)
        if family == other and a.sort == b.sort and (a.sort.kind != "family" or a.sort == VECTOR):
            same = [make("eq", i, j) for i, j in zip(at, there, strict=True) if i != j]
            yield make("implies", make("and", *same), make("eq", a, b))


def quotient_law(quotient: Node) -> Node:
    """(a/b)·b = a."""
    above, below = quotient_parts(quotient) or (ZERO, ZERO)
    return make("eq", make("mul", quotient, below), above)
