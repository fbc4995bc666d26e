"""Terms as rational functions of their atoms, to factor, differentiate and substitute in. Nothing here is trusted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq_mpoly_ctx

from verify.arithmetic.faces import fraction, rational
from verify.core.terms import ONE, ZERO, Node, make, num
from verify.errors import ProofError
from verify.language.normal_form import added, difference, product
from verify.language.powers import radical

Poly = Any  # one of FLINT's
MAX_ATOMS, MAX_TERMS = 64, 3000
FUNCTIONS = ("sqrt", "root", "exp", "log")
_CONTEXT = fmpq_mpoly_ctx.get(("y", MAX_ATOMS), "deglex")
_GENS, _ONE = _CONTEXT.gens(), _CONTEXT.constant(1)


@dataclass(frozen=True, eq=False)
class Quotient:
    """In lowest terms, with a monic denominator. Build one with `quotient` or `constant`."""

    above: Poly
    below: Poly

    def __add__(self, other: Quotient) -> Quotient:
        return quotient(self.above * other.below + other.above * self.below, self.below * other.below)

    def __neg__(self) -> Quotient:
        return Quotient(-self.above, self.below)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        return quotient(self.above * other.above, self.below * other.below)

    def __truediv__(self, other: Quotient) -> Quotient:
        return quotient(self.above * other.below, self.below * other.above)

    def __pow__(self, k: int) -> Quotient:
        return quotient(self.above**k, self.below**k) if k >= 0 else quotient(self.below**-k, self.above**-k)

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and (self.above, self.below) == (other.above, other.below)

    def __hash__(self) -> int:
        return hash((str(self.above), str(self.below)))

    @property
    def atoms(self) -> list[int]:
        """The numbers of those that occur."""
        pairs = zip(self.above.degrees(), self.below.degrees(), strict=True)
        return [k for k, (a, b) in enumerate(pairs) if a > 0 or b > 0]

    @property
    def number(self) -> Fraction | None:
        """Its value, if it has no atom."""
        return None if self.atoms else fraction(self.above.leading_coefficient())

    def factors(self) -> Iterator[tuple[Quotient, int]]:
        """The irreducible ones, with their exponents."""
        for side, sign in ((self.above, 1), (self.below, -1)):
            yield from ((quotient(factor), sign * int(k)) for factor, k in side.factor()[1])

    def partial(self, atom: int) -> Quotient:
        """The derivative, with all other atoms held fixed."""
        above, below = self.above, self.below
        return quotient(above.derivative(atom) * below - above * below.derivative(atom), below * below)


def quotient(above: Poly, below: Poly = _ONE) -> Quotient:
    """The fraction in lowest terms."""
    if below.is_zero() or len(above) + len(below) > MAX_TERMS:
        raise ProofError("A quotient has no value, or is too large to multiply out.")
    if below.is_one():
        return Quotient(above, below)
    common = above.gcd(below) * below.leading_coefficient()
    return Quotient(above / common, below / common)


def constant(value: Fraction | int) -> Quotient:
    """A number."""
    return quotient(_CONTEXT.constant(rational(value)))


def generator(atom: int) -> Quotient:
    """An atom by itself."""
    return quotient(_GENS[atom])


def by_powers(poly: Poly, atom: int, step: int = 1) -> list[Poly]:
    """The coefficients of the powers 0, step, 2·step and so on of an atom."""
    found = []
    while not poly.is_zero():
        poly, rest = divmod(poly, _GENS[atom] ** step)
        found.append(rest)
    return found


def degree_of(root: Node) -> int:
    """Of a square root or another root."""
    return int(root.args[1].data) if root.op == "root" else 2


NOUGHT, UNIT = constant(0), constant(1)


class Field:
    """Numbers the atoms. Those that mention the generic `index` vary, and the others are scalars."""

    def __init__(self, index: Node) -> None:
        self.index, self.nodes = index, list[Node]()
        self._known: dict[Node, Quotient] = {}

    def of(self, node: Node) -> Quotient:
        """The term as a rational function."""
        if node not in self._known:
            self._known[node] = self._of(node)
        return self._known[node]

    def _of(self, node: Node) -> Quotient:
        match node.op, node.args:
            case "num", _:
                return constant(node.data)
            case "add", (a, b):
                return self.of(a) + self.of(b)
            case "mul", (a, b):
                return self.of(a) * self.of(b)
            case "inv", (a,):
                return UNIT / self.of(a)
            case "ite", (_, a, _) if a.op == "root":  # an odd root, whose radicand is taken to be positive
                return self.of(a)
        if node.op in FUNCTIONS:
            self.of(node.args[0])  # so that an atom comes after those inside it
        if len(self.nodes) == MAX_ATOMS:
            raise ProofError("There are too many unknowns.")
        self.nodes.append(node)
        return generator(len(self.nodes) - 1)

    def inside(self, atom: int) -> Quotient:
        """The argument of a root, exp or log."""
        return self.of(self.nodes[atom].args[0])

    def varying(self, q: Quotient) -> list[int]:
        """The atoms of q that depend on the index."""
        return [atom for atom in q.atoms if self.index.free <= self.nodes[atom].free]

    def leaves(self, q: Quotient) -> set[int]:
        """The varying atoms of which q is a function, through any roots, exp and log."""
        parts = (
            self.leaves(self.inside(a)) if self.nodes[a].op in FUNCTIONS else {a} for a in self.varying(q)
        )
        return set().union(*parts)

    def _sum(self, poly: Poly) -> Node:
        sides: dict[bool, list[Node]] = {True: [], False: []}
        for powers, c in poly.terms():
            factors = (self.nodes[atom] for atom, k in enumerate(powers) if k for _ in range(k))
            sides[c > 0].append(product(num(abs(fraction(c))), *factors))
        return difference(added(sides[True]), added(sides[False])) if sides[False] else added(sides[True])

    def term(self, q: Quotient) -> Node:
        """The function as a term."""
        if q.below.is_one():
            return self._sum(q.above)
        scale = q.below.factor()[0]
        return make("mul", self._sum(q.above / scale), make("inv", self._sum(q.below / scale)))

    def reduced(self, poly: Poly) -> Poly:
        """Each whole power of a root is replaced by its radicand, if that is a polynomial."""
        for atom in reversed(range(len(self.nodes))):
            if (node := self.nodes[atom]).op in ("sqrt", "root") and self.inside(atom).below.is_one():
                parts = by_powers(poly, atom, degree_of(node))
                poly = sum((part * self.inside(atom).above ** k for k, part in enumerate(parts)), 0 * poly)
        return poly

    def exponents(self, q: Quotient) -> Counter[Quotient]:
        """The exponent of each varying factor. A root counts as a fraction of its radicand."""
        found: Counter[Any] = Counter()
        for factor, k in q.factors():
            atom, *_ = factor.atoms
            if self.varying(factor) and factor == generator(atom) and self.nodes[atom].op in ("sqrt", "root"):
                share: Any = Fraction(k, degree_of(self.nodes[atom]))
                found.update({f: share * e for f, e in self.exponents(self.inside(atom)).items()})
            elif self.varying(factor) and factor == generator(atom) and self.nodes[atom].op == "abs":
                found.update({f: k * e for f, e in self.exponents(self.inside(atom)).items()})
            elif self.varying(factor):
                found[factor] += k
        return found

    def derivative(self, q: Quotient, leaf: int) -> Quotient:
        """By the chain rule."""
        found = q.partial(leaf)
        for atom in (a for a in self.varying(q) if self.nodes[a].op in FUNCTIONS):
            node, own, inside = self.nodes[atom], generator(atom), self.inside(atom)
            k = degree_of(node)
            outer = {"exp": own, "log": UNIT / inside}.get(node.op) or own ** (1 - k) / constant(k)
            found += q.partial(atom) * outer * self.derivative(inside, leaf)
        return found

    def applied(self, op: str, value: Quotient, degree: int = 2) -> Quotient:
        """A root, exp or log of a value, worked out where that is plain."""
        inner = self.term(value)
        if degree == 1:
            return value
        if op in ("sqrt", "root"):
            guess = Fraction(abs(float(value.number or 0)) ** (1 / degree)).limit_denominator(1000)
            return constant(guess) if guess**degree == value.number else self.of(radical(inner, degree))
        if (op, inner) in (("log", ONE), ("exp", ZERO)):
            return UNIT - value
        return self.of(inner.args[0] if {op, inner.op} == {"exp", "log"} else make(op, inner))

    def at(self, q: Quotient, point: Mapping[int, Quotient]) -> Quotient:
        """q with these values for some atoms, also inside its roots, exp and log."""
        values = {}
        for atom in q.atoms:
            values[atom], node = point.get(atom, generator(atom)), self.nodes[atom]
            if atom not in point and node.op in FUNCTIONS:
                inside = self.at(self.inside(atom), point)
                if inside != self.inside(atom):
                    values[atom] = self.applied(node.op, inside, degree_of(node))

        def value(poly: Poly) -> Quotient:
            found = NOUGHT
            for powers, c in poly.terms():
                term = constant(fraction(c))
                for atom in (a for a in values if powers[a]):
                    term *= values[atom] ** int(powers[atom])
                found += term
            return found

        return value(q.above) / value(q.below)
