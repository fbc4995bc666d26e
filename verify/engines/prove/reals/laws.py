"""What defines a reciprocal, a root or a piece, as rows. The kernel's translation knows these laws."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from verify.core.terms import ONE, ZERO, Node, make
from verify.engines.prove.reals.ring import Ring
from verify.engines.prove.reals.rows import (
    Product,
    Reason,
    Row,
    Solved,
    combined,
    eliminated,
    multiplied,
    restated,
    row_of,
)
from verify.language.normal_form import product

PRECISION = 10_000


def degree(root: Node) -> int:
    """2 for a square root."""
    return int(root.args[1].data) if root.op == "root" else 2


def signed(term: Node, sign: Row) -> Reason:
    """Why a term has the sign that a row gives its polynomial."""
    is_positive = sign.degree < 0 or (
        sign.poly.leading_coefficient() * sign.ring.poly(term).leading_coefficient() > 0
    )
    return restated(sign, make(sign.op, *((ZERO, term) if is_positive else (term, ZERO))))


def reciprocal(ring: Ring, atom: Node, sign: Row) -> tuple[Solved, Row]:
    """The equation of 1/d and its sign, given the strict sign of d."""
    (divisor,) = atom.args
    equation = row_of(ring, make("eq", make("mul", atom, divisor), ONE), signed(divisor, sign))
    solved, same = Solved(ring.poly(atom), equation, sign), ring.poly(divisor) / sign.poly
    own = Row(ring, solved.power * same, "lt")
    return solved, own.because(eliminated(own.negation(), solved).reason)


def radical(ring: Ring, atom: Node, sign: Row) -> list[Row]:
    """The equation of a root and its sign, given that the radicand is not negative."""
    radicand = atom.args[0]
    in_range = signed(radicand, sign)
    equation = row_of(ring, make("eq", product(*[atom] * degree(atom)), radicand), in_range)
    own = Row(ring, ring.poly(atom), "le", in_range)
    if sign.op == "lt":
        vanishes = eliminated(equation, Solved(own.poly, own.as_("eq"), Row(ring, ring.one, "lt")))
        own = own.as_("lt").because(in_range, sign.reason, vanishes.reason)
    return [own, equation]


def enclosure(sign: Row, equation: Row) -> Iterator[Row]:
    """Close bounds on a constant root, by which linear reasoning can compare it."""
    ring, root, index = sign.ring, sign.poly, equation.degree
    if not (
        value := fmpq(
            -equation.poly.coeffs()[-1] / equation.poly.leading_coefficient() * (len(equation.poly) > 1)
        )
    ):
        return
    scale = fmpq(PRECISION * (1 / value).ceil())
    low = (value * scale**index).floor().root(index) / scale
    high = low if low**index == value else low + 1 / scale
    solved = Solved(root**index, equation, Row(ring, ring.one, "lt"))
    for bound, side in ((low, 1), (high, -1)):
        row = Row(ring, side * (root - bound), "le")
        terms = (
            Product(ring.one * bound**k, [row.negation(), *[sign] * (index - 1 - k)]) for k in range(index)
        )
        yield row.because(eliminated(combined(ring, terms), solved).reason)


def ratio(above: Row, below: Row) -> list[Row]:
    """A new atom that is the ratio of a row to a positive one: its sign, and its equation."""
    ring = above.ring
    solved, positive = reciprocal(ring, make("inv", ring.term(below.poly)), below)
    value = multiplied(ring, [above, positive])
    atom = make("abs", term := ring.term(value.poly))
    same = row_of(ring, make("eq", atom, term), signed(term, value))
    return [Row(ring, ring.poly(atom), "le"), eliminated(same, solved)]
