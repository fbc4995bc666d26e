"""Guesses at the best constant of a bound, from its exact worst ratios at some values of the parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, combinations, combinations_with_replacement, product
from math import prod
from typing import Any, NamedTuple

from verify.core.terms import Node
from verify.engines.algebra import to_sympy
from verify.exact.closed_forms import ClosedForm
from verify.exact.rough import rough
from verify.exact.surds import Surd
from verify.exact.variants import identifier

_WINDOWS = (1e-6, 1e-3, 2e-2)  # how far short of a plain number a search may have stopped, as a share of it


class Sample(NamedTuple):
    """The worst ratio found at one choice of the parameters, and the claimed constant there, if there is one."""

    at: Mapping[str, Any]
    ratio: Any
    claimed: Any


def plain_numbers(ratio: Any, sense: int) -> list[str]:
    """Plain numbers just beyond a ratio, nearest first, which instances may approach and never reach."""
    from verify.engines.numeric.polish import RADICANDS, surd_near, usual_constants

    value = sense * rough(ratio)
    units = usual_constants() if isinstance(ratio, ClosedForm) else RADICANDS
    near = (surd_near(value, 1e-12, window * abs(value), units) for window in _WINDOWS)
    return list(dict.fromkeys(str(sense * number) for number in near if number not in (None, sense * ratio)))


def _rational(value: Any) -> Any:
    import sympy

    return sympy.Rational(value) if isinstance(value, int | Fraction) else None


def _quotient(rows: Sequence[Sequence[Any]], values: Sequence[Any], above: Any, below: Any, xs: Any) -> Any:
    """The one quotient of combinations of these monomials that takes these values, with a value to spare."""
    import flint
    import sympy

    if len(rows) < len(above) + len(below):
        return None

    def monomial(factors: Sequence[int], point: Sequence[Any]) -> Any:
        return prod((point[i] for i in factors), start=sympy.Integer(1))

    equations = [
        [*(monomial(m, row) for m in above), *(-value * monomial(m, row) for m in below)]
        for row, value in zip(rows, values, strict=True)
    ]
    matrix = flint.fmpq_mat([[flint.fmpq(int(a.p), int(a.q)) for a in row] for row in equations])
    solutions, count = matrix.numer_denom()[0].nullspace()
    if count != 1:
        return None
    terms = [int(solutions[i, 0]) * monomial(m, xs) for i, m in enumerate((*above, *below))]
    denominator = sum(terms[len(above) :])
    if denominator == 0:
        return None
    top, bottom = sympy.fraction(sympy.cancel(sum(terms[: len(above)]) / denominator))
    sign = -1 if bottom.subs(dict(zip(xs, rows[0], strict=True))) < 0 else 1
    return sympy.factor_terms(sign * top) / (sign * bottom)


def _forms(unknowns: int) -> list[tuple[Any, Any]]:
    """The monomials of a numerator and a denominator, shortest first. A monomial lists its factors."""
    exactly = [list(combinations_with_replacement(range(unknowns), degree)) for degree in range(3)]
    upto = list(accumulate(exactly))
    forms = [*product(upto, upto), *product(upto[1:], ([monomial] for monomial in exactly[1]))]
    return sorted(forms, key=lambda form: len(form[0]) + len(form[1]))


def _through(samples: Sequence[Sample], claimed: Any, xs: Sequence[Any]) -> Iterator[Any]:
    """Formulas that may pass through all these samples: like the claimed one, rational, or the root of one."""
    import sympy

    values = [_rational(s.ratio) for s in samples]
    own = [[_rational(s.claimed)] for s in samples]
    if len(set(values)) == 1 and None not in values:
        yield values[0]
        return
    shares = {_rational(s.ratio * (Fraction(1) / s.claimed)) if s.claimed else None for s in samples}
    if len(shares) == 1 and None not in shares:
        yield shares.pop() * claimed
    if None not in values and [None] not in own:
        line = _quotient(own, values, [(), (0,)], [()], [y := sympy.Dummy()])
        yield from [] if line is None else [sympy.expand(line).subs(y, claimed)]
    rows = [[_rational(value) for value in s.at.values()] for s in samples]
    squares = [_rational(s.ratio * s.ratio) for s in samples]
    target, finish = (squares, sympy.sqrt) if None in values else (values, lambda formula: formula)
    for above, below in _forms(len(xs)) if None not in target else ():
        if (found := _quotient(rows, target, above, below, xs)) is not None:
            yield finish(found)


def formulas(samples: Sequence[Sample], claimed: Node | None) -> list[str]:
    """Formulas that equal every sample, plainest first. In one parameter, the larger or smaller of two may do."""
    import sympy

    if not all(isinstance(s.ratio, int | Fraction | Surd) for s in samples):
        return []
    samples = sorted(samples, key=lambda s: tuple(s.at.values()))
    xs = [sympy.Symbol(name) for name in samples[0].at]
    own = None if claimed is None else to_sympy(claimed)

    def fits(formula: Any) -> bool:
        values = (formula.subs(dict(zip(xs, map(_rational, s.at.values()), strict=True))) for s in samples)
        return all(
            v.is_real and abs(rough(v) - rough(s.ratio)) < 1e-12 * (1 + abs(rough(v)))
            for v, s in zip(values, samples, strict=True)
            if v.is_number
        ) and formula.free_symbols <= set(xs)

    found = [formula for formula in _through(samples, own, xs) if fits(formula)]
    if not found and len(xs) == 1:
        ends = [part for i in range(len(samples) - 1, 1, -1) for part in (samples[:i], samples[-i:])]
        pieces = [piece for part in ends for piece in list(_through(part, own, xs))[:1]]
        pieces += [] if own is None else [own, *filter(None, [_rational(samples[-1].ratio)])]
        pairs = combinations(dict.fromkeys(pieces), 2)
        joined = (join(a, b, evaluate=False) for a, b in pairs for join in (sympy.Max, sympy.Min))
        found = [formula for formula in joined if fits(formula)]
    names = {x: sympy.Symbol(identifier(x.name)) for x in xs}
    return list(dict.fromkeys(str(formula.xreplace(names)) for formula in found))
