"""Whole multiples of places that add up to 0, found from the form of the places or of the heights."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import Any

from verify.arithmetic.atoms import Atoms
from verify.arithmetic.polynomials import Poly, plus, times
from verify.core.terms import ONE, Node, make, num
from verify.engines.prove.curve.points import Point, combination, order, point_of
from verify.engines.prove.steps import Step
from verify.exact.closed_forms import prime_powers
from verify.language.normal_form import added, product
from verify.language.tactics import surface

MAX_MULTIPLES, MAX_DEGREE = 64, 12  # in one relation, and of a sum that is factored
Vector = Mapping[Node, Fraction]  # a numeral stands for a constant part


def multiplied_out(root: Node) -> dict[tuple[Node, ...], Fraction]:
    """The coefficient of each monomial. Unlike in a case's rows, a quotient is a product with a reciprocal."""
    atoms = Atoms()

    @cache
    def poly(node: Node) -> Poly:
        if node.op in ("add", "mul"):
            return (plus if node.op == "add" else times)(*map(poly, node.args))
        return atoms.poly(node)

    factors = (tuple(sorted((atoms.nodes[a] for a in m), key=lambda n: n.key)) for m in poly(root))
    return dict(zip(factors, map(Fraction, poly(root).values()), strict=True))


def summands(place: Node) -> Vector:
    """The same with each monomial as a term."""
    return {product(*monomial): c for monomial, c in multiplied_out(place).items()}


def _joined(*parts: tuple[Vector, Any]) -> Vector:
    total = defaultdict[Node, Fraction](Fraction)
    for vector, k in parts:
        for key, value in vector.items():
            total[key] += k * value
    return {key: value for key, value in total.items() if value}


def _factored_sum(node: Node) -> Vector:
    import flint

    atoms = sorted(
        (n for n in surface(node) if n.op not in ("num", "add", "mul", "inv")), key=lambda n: n.key
    )
    ring = flint.fmpq_mpoly_ctx.get(("x", len(atoms)))

    @cache
    def quotient(part: Node) -> tuple[Any, Any]:
        if part.op not in ("add", "mul", "inv"):
            leaf = ring.gen(atoms.index(part)) if part in atoms else flint.fmpq(*part.data.as_integer_ratio())
            return ring.constant(1) * leaf, ring.constant(1)
        (a, b), (c, d) = quotient(part.args[0]), quotient(part.args[-1])
        if max(p.total_degree() for p in (a, b, c, d)) > MAX_DEGREE:
            raise OverflowError
        return (b, a) if part.op == "inv" else (a * c if part.op == "mul" else a * d + b * c, b * d)

    def exact(number: Any) -> Node:
        return num(Fraction(int(number.p), int(number.q)))

    def of(polynomial: Any) -> Vector:
        content, found = polynomial.factor()
        parts = [(factors(exact(content)), 1)]
        for factor, power in found:
            powers = ((c, zip(atoms, map(int, ks), strict=True)) for ks, c in factor.terms())
            terms = [product(exact(c), *(a for a, k in m for _ in range(k))) for c, m in powers]
            parts.append(({added(terms): Fraction(1)} if terms[1:] else factors(terms[0]), int(power)))
        return _joined(*parts)

    try:
        above, below = quotient(node)
    except OverflowError:
        return {node: Fraction(1)}
    return _joined((of(above), 1), (of(below), -1))


def factors(height: Node) -> Vector:
    """A term as a product of powers of primes and irreducible terms, apart from its sign."""
    match height.op, height.args:
        case "num", _:
            return {num(p): Fraction(k) for p, k in prime_powers(abs(height.data) or 1)}
        case "mul", (a, b):
            return _joined((factors(a), 2)) if a == b else _joined((factors(a), 1), (factors(b), 1))
        case "inv" | "abs" | "sqrt", (a,):
            return _joined((factors(a), {"inv": -1, "abs": 1, "sqrt": Fraction(1, 2)}[height.op]))
        case "root", (a, k):
            return _joined((factors(a), 1 / k.data))
        case "add", _:
            return _factored_sum(height)
    return {height: Fraction(1)}


def _short_relations(vectors: Sequence[Vector]) -> Iterator[list[int]]:
    """Small whole numbers by which some vectors add up to 0, from a reduced basis of a lattice."""
    import flint

    keys, count = list(dict.fromkeys(key for vector in vectors for key in vector)), len(vectors)
    scale = 1000 * MAX_MULTIPLES * math.lcm(*(c.denominator for vector in vectors for c in vector.values()))
    rows = [
        [*(int(i == j) for j in range(count)), *(int(scale * vector.get(key, 0)) for key in keys)]
        for i, vector in enumerate(vectors)
    ]
    for row in flint.fmpz_mat(rows).lll().tolist() if count > 1 else ():
        if not any(row[count:]) and sum(map(abs, row)) <= MAX_MULTIPLES:
            yield list(map(int, row[:count]))


def sides(parts: Sequence[tuple[Point, int]]) -> tuple[Point, Point]:
    """The sum of the positive multiples, and that of the negative ones with their signs dropped."""
    return combination((p, k) for p, k in parts if k > 0), combination((p, -k) for p, k in parts if k < 0)


def _constant_place(rest: Vector) -> tuple[Point, int] | None:
    return point_of(make("exp", num(abs(rest[ONE])))), -1 if rest[ONE] > 0 else 1


def _constant_height(rest: Vector) -> tuple[Point, int] | None:
    if any(k.denominator > 1 or abs(k) > MAX_MULTIPLES for k in rest.values()):
        return None
    value = reduce(Fraction.__mul__, (p.data ** int(k) for p, k in rest.items()))
    return point_of(make("log", num(max(value, 1 / value)))), -1 if value > 1 else 1


def relations(points: Sequence[Point]) -> Iterator[tuple[Step, list[Point]]]:
    """Laws such as exp(a + 1) = exp(a)·exp(1) or log(2a) = log 2 + log a, each with the constant that it brings in."""
    forms: list[tuple[list[Vector], Callable[[Vector], tuple[Point, int] | None]]] = [
        ([summands(p.place) for p in points], _constant_place),
        ([factors(p.height) for p in points], _constant_height),
    ]
    for vectors, constant in forms:
        for multiples in _short_relations(vectors):
            yield order(*sides(list(zip(points, multiples, strict=True)))), []
        varying = {p: v for p, v in zip(points, vectors, strict=True) if any(key.op != "num" for key in v)}
        rough = [{key: c for key, c in vector.items() if key.op != "num"} for vector in varying.values()]
        for multiples in _short_relations(rough):
            rest = _joined(*zip(varying.values(), multiples, strict=True))
            if part := rest and constant(rest):
                yield order(*sides([*zip(varying, multiples, strict=True), part])), [part[0]]
