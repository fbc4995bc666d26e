"""Terms as polynomials in atoms: the parts that are not numbers, sums of two terms or products."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from verify.core.terms import ONE, REAL, ZERO, Node, make, num, var
from verify.engines.prover.pointwise import added, product
from verify.errors import ProofError
from verify.exact.ordered import simplest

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


def difference(a: Node, b: Node) -> Node:
    """a − b."""
    return make("add", a, make("mul", num(-1), b))


def distance(a: Node, b: Node) -> Node:
    """Off the line, the one of d(a, b) and d(b, a) that the kernel's translation uses."""
    return ZERO if a == b else make("dist", *sorted((a, b), key=lambda point: point.key))


def is_square(node: Node) -> bool:
    """Whether it is a term times itself."""
    return node.op == "mul" and node.args[0] == node.args[1]


def pieces(node: Node) -> tuple[Node, Node, Node] | None:
    """For a term that is one of two others: the test, its value if that holds, and its value if not."""
    match node.op, node.args:
        case "ite", (test, a, b):
            return test, a, b
        case "abs", (a,):
            return make("le", ZERO, a), a, make("mul", num(-1), a)
        case "min", (a, b):
            return make("le", a, b), a, b
        case "max", (a, b):
            return make("le", a, b), b, a
        case "dist", (a, b) if a.sort == REAL:
            return make("le", a, b), difference(b, a), difference(a, b)
        case "dist", (a, b) if "ite" in (a.op, b.op):
            choice, other = (a, b) if a.op == "ite" else (b, a)
            return choice.args[0], distance(choice.args[1], other), distance(choice.args[2], other)
    return None


def quotient_parts(node: Node) -> tuple[Node, Node] | None:
    """The numerator and the denominator of a term that is a quotient."""
    if node.op == "inv":
        return ONE, node.args[0]
    return (node.args[0], node.args[1].args[0]) if node.op == "mul" and node.args[1].op == "inv" else None


def unknowns_for(*polys: Poly) -> tuple[Atoms, dict[int, int]]:
    """A variable for each atom that occurs, and the number of each atom's variable."""
    free = Atoms()
    return free, {a: free.number(var(f"u{k}", REAL)) for k, a in enumerate(sorted(atoms_in(*polys)))}


class Atoms:
    """Numbers the atoms of one problem. A quotient is one atom, so a mean is a point like any other."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._numbers: dict[Node, int] = {}
        self._polys: dict[Node, Poly] = {}

    def number(self, node: Node) -> int:
        """Any term may be made an atom."""
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def poly(self, node: Node) -> Poly:
        """The term, multiplied out."""
        if node not in self._polys:
            self._polys[node] = self._poly(node)
        return self._polys[node]

    def _poly(self, node: Node) -> Poly:
        match node.op, node.args:
            case "num", _:
                return {(): simplest(node.data)} if node.data else {}
            case "add", (a, b):
                return plus(self.poly(a), self.poly(b))
            case "mul", (a, b) if b.op != "inv":
                return times(self.poly(a), self.poly(b))
            case "dist", (a, b) if a.sort != REAL:
                return {} if a == b else alone(self.number(distance(a, b)))
        return alone(self.number(node))

    def term(self, p: Poly) -> Node:
        """The polynomial as a term, with its positive parts first."""
        parts = sorted(p.items(), key=lambda part: (part[1] < 0, part[0]))
        terms = [product(num(Fraction(abs(c))), *(self.nodes[a] for a in m)) for m, c in parts]
        return added(
            [t if c > 0 else make("mul", num(-1), t) for t, (_, c) in zip(terms, parts, strict=True)]
        )

    def within(self, nodes: Iterable[Node]) -> Iterator[Node]:
        """The atoms of some terms and formulas, with those that their pieces and definitions bring in."""
        stack, seen = list(nodes)[::-1], set()
        while stack:
            if (node := stack.pop()) in seen or node.op == "forall":
                continue
            seen.add(node)
            if node.sort != REAL:
                is_point = node.op == "eq" and node.args[0].sort.kind in ("point", "family")
                parts = node.args if node.sort.kind == "bool" and node.op != "apply" else ()
                stack += [distance(*node.args)] if is_point else parts
            elif (found := [self.nodes[a] for a in sorted(atoms_in(self.poly(node)))]) != [node]:
                stack += found[::-1]
            else:
                yield node
                stack += pieces(node) or quotient_parts(node) or node.args * (node.op in ("sqrt", "ceil"))
