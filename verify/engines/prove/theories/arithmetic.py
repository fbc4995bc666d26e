"""Quotients, roots and ceilings."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, permutations

from verify.core.terms import REAL, ZERO, Node, make
from verify.engines.prove.cases.laws import of_atom, quotient_law
from verify.engines.prove.context import Context, Lemma
from verify.engines.prove.steps import have
from verify.exact.evaluator import OPERATIONS
from verify.language.normal_form import quotient_parts
from verify.language.tactics import surface
from verify.language.terms import Term, implies

ROOTS = ("sqrt", "root")
ROOT_PRECISION, MAX_ORDERED = 100, 30


def laws(_: Context, term: Node) -> Iterator[Lemma]:
    """What defines a term. A constant root also gets close bounds, so that linear reasoning knows its signs."""
    if term.op == "mul" and (parts := quotient_parts(term)):
        signs = (make("lt", ZERO, parts[1]), make("lt", parts[1], ZERO))
        cases = (make("and", sign, quotient_law(term)) for sign in signs)
        yield Lemma(have(make("or", make("eq", parts[1], ZERO), *cases)))
    elif term.op in ROOTS and term.args[0].op == "num" and term.args[0].data >= 0:
        value = OPERATIONS[term.op](*(argument.data for argument in term.args))
        below = Fraction(math.floor(value * ROOT_PRECISION), ROOT_PRECISION)
        yield Lemma(have((below <= Term(term)) & (Term(term) < below + Fraction(1, ROOT_PRECISION))))
    if term.sort == REAL and term.op not in ("add", "mul", "num"):
        yield from map(Lemma, of_atom(term))


def multiples_of_roots(context: Context) -> Iterator[Lemma]:
    """Multiples of an irrational constant, such as √2 or e, are in the order of what it multiplies."""
    atoms = context.atoms
    sides = (side for node in surface(*context.facts) if node.op in ("le", "lt") for side in node.args)
    products = dict.fromkeys(
        monomial for side in sides for monomial in atoms.poly(side) if len(monomial) == 2
    )
    pairs = [tuple(Term(atoms.nodes[a]) for a in pair) for m in products for pair in (m, m[::-1])]
    multiples = [
        (root, a) for root, a in pairs if root.node.op in (*ROOTS, "exp", "log") and not root.node.free
    ]
    for (root, a), (same, b) in islice(permutations(multiples, 2), MAX_ORDERED):
        if root.node == same.node:
            law = implies((root >= 0) & (a <= b), root * a <= root * b)
            yield Lemma(have(law, products=[(root, b - a)]), passive=True)
