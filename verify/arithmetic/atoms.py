"""Terms as polynomials in atoms: the parts that are not numbers, sums of two terms or products."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from verify.arithmetic.polynomials import Poly, alone, atoms_in, plus, times
from verify.core.terms import REAL, ZERO, Node, make, num, var
from verify.exact.ordered import simplest
from verify.language.normal_form import added, difference, product, quotient_parts
from verify.language.operators import OPERATORS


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
                stack += pieces(node) or quotient_parts(node) or node.args * (node.op in OPERATORS)
