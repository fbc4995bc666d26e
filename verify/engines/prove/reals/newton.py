"""The negative terms of a form in weights that are not negative: where they lie, and squares that absorb them.

Each face of the Newton polytope is a limit of the form, so the terms of a face must outweigh its negative ones alone.
"""

from __future__ import annotations

from functools import cache
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

Form = Any  # a homogeneous fmpq_mpoly
Edge = tuple[int, int]
MAX_NEGATIVE = 40  # terms that are paired with positive ones


class Square(NamedTuple):
    """root² times a form with no negative coefficient."""

    root: Form
    weight: Form


def deficit(form: Form) -> float:
    """The share of the negative coefficients."""
    coefficients = form.coeffs()
    below = -sum(c for c in coefficients if c < 0)
    return float(below / (sum(coefficients) + 2 * below)) if below else 0.0


@cache
def _subsets(size: int) -> Any:
    return np.array(sorted(product((0, 1), repeat=size), key=sum)[1:-1]).reshape(-1, size)


class Terms:
    """`face` marks the terms of a least face with a negative one, of those of least degree in some of the weights.

    `edges` has the pairs of weights that this face mixes, each with how much its negative terms do so.
    """

    def __init__(self, form: Form) -> None:
        self.form, size = form, form.context().nvars()
        self._powers = powers = np.array(form.monoms(), dtype=int).reshape(-1, size)
        top = max(map(abs, form.coeffs()), default=1)
        values = np.array([float(c / top) for c in form.coeffs()])
        self._negative, self._sizes = negative, sizes = np.signbit(values), np.abs(values) + 1e-200
        pairs, subsets, face = list(combinations(range(size), 2)), _subsets(size), np.arange(len(powers))
        while negative.any() and pairs:
            degrees = powers[face] @ subsets.T
            faces = degrees == degrees.min(axis=0)
            shares = (sizes * negative)[face] @ faces / (sizes[face] @ faces)
            if not shares[least := np.argmax(shares * ~faces.all(axis=0))] or faces[:, least].all():
                break
            face, pairs = (
                face[faces[:, least]],
                [(i, j) for i, j in pairs if subsets[least, i] == subsets[least, j]],
            )
        own = (powers[face] - powers[face].min(axis=0, initial=2**62))[negative[face]]
        self._face = face
        self.edges: dict[Edge, float] = {(i, j): w for i, j in pairs if (w := float(own[:, i] @ own[:, j]))}

    def face_as_square(self) -> Square | None:
        """If the face is one. It then vanishes inside, perhaps at a point that no split would reach."""
        if len(self._face) == len(self._powers) or not self.edges:
            return None
        terms = list(self.form.terms())
        face = self.form.context().from_dict(dict(terms[k] for k in self._face))
        root = face**0
        for factor, power in face.factor_squarefree()[1]:
            root *= factor ** (power // 2 * (len(factor) > 1))
        return Square(root, face / root**2) if not deficit(face / root**2) else None

    def paired(self) -> list[Square] | None:
        """Binomial squares that absorb all the negative terms, each from pairs of terms whose mean it is."""
        if self._negative.sum() > MAX_NEGATIVE:
            return None
        monomials, exact = list(map(tuple, self._powers.tolist())), self.form.coeffs()
        place = {monomial: k for k, monomial in enumerate(monomials) if exact[k] > 0}
        triples = []
        for k in np.flatnonzero(self._negative):
            mirrored = (
                place.get(other, -1) for other in map(tuple, (2 * self._powers[k] - self._powers).tolist())
            )
            if not (own := [(k, i, j) for i, j in enumerate(mirrored) if i < j and exact[i] > 0]):
                return None
            triples += own
        top = max(map(abs, exact))
        shares = _shares(self._sizes, *np.array(triples).T)
        if shares is None:
            return None
        squares, term = [], self.form.context().term
        for (_, i, j), first, second in zip(triples, *shares, strict=True):
            if first > 0 < second:
                common = np.minimum(self._powers[i], self._powers[j])
                common += (self._powers[i] - common) % 2
                u, v = (term(1, tuple(((self._powers[e] - common) // 2).tolist())) for e in (i, j))
                root = u - _rounded((second / first) ** 0.5) * v
                squares.append(Square(root, term(top * _rounded(first), tuple(common.tolist()))))
        return squares


def _rounded(value: float) -> Any:
    """To five digits."""
    scale = fmpq(10) ** (4 - int(np.floor(np.log10(value))))
    return round(value * float(scale)) / scale


def _shares(sizes: Any, middle: Any, first: Any, second: Any) -> tuple[Any, Any] | None:
    """How much of its two outer terms each triple takes. A term is shared by the worth of what it can absorb."""
    weights, count = np.ones(len(middle)), len(sizes)
    for _ in range(30):
        claimed = np.bincount(first, weights, count) + np.bincount(second, weights, count)
        a, b = (sizes[end] * weights / claimed[end] for end in (first, second))
        absorbed = 2 * np.sqrt(a * b)
        total = np.bincount(middle, absorbed, count)[middle] + 1e-300
        if (total > 1.01 * sizes[middle]).all():
            needed = 1.004 * sizes[middle] / total * (absorbed > 1e-5 * total)
            return a * needed, b * needed
        weights = absorbed * (sizes[middle] / total) ** 2 + 1e-300
        weights = np.nan_to_num(
            weights / np.sqrt(sizes[first] * sizes[second] + 1e-300) * np.sqrt(absorbed / total)
        )
        weights = weights / weights.max() + 1e-30
    return None


def absorbed(terms: Terms) -> tuple[list[Square], Terms | None]:
    """Some squares, and what is left of the form without them, unless that has no negative term."""
    squares = []
    while square := terms.face_as_square():
        squares.append(square)
        if not deficit(rest := terms.form - square.root**2 * square.weight):
            return squares, None
        terms = Terms(rest)
    with np.errstate(all="ignore"):
        pairs = terms.paired()
    if pairs and not deficit(terms.form - sum(pair.root**2 * pair.weight for pair in pairs)):
        return squares + pairs, None
    return squares, terms
