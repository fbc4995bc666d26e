"""Inequalities among the sums of features: products of signs, Hölder's and Chebyshev's.

A feature is a point, whose coordinates are the exponents of its factors. Hölder's inequality holds wherever one
such point is an average of others, and Chebyshev's may hold wherever four make a parallelogram.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from itertools import combinations, combinations_with_replacement, permutations
from itertools import product as all_pairs
from typing import NamedTuple

from flint import fmpz_mat

from verify import library
from verify.core.terms import ZERO, Node, body_at, make
from verify.engines.prove.classical.arithmetic import Fact, following
from verify.engines.prove.classical.quotients import UNIT, Quotient, generator, quotient
from verify.engines.prove.classical.setting import Feature, Setting
from verify.engines.prove.steps import Step, applied, conjunction, have, recall, summed
from verify.language.normal_form import difference, product
from verify.language.powers import radical

MAX_FEATURES, MAX_FOR_FIVE, MAX_NEW, MAX_NAMED = 24, 14, 5, 3
HOLDER = {2: library.holder_2, 4: library.holder_4, 8: library.holder_8}


@dataclass(frozen=True, eq=False)
class Conjecture:
    """A comparison of sums. It is proved only once it is wanted, and may then turn out false."""

    formula: Node
    proof: Callable[[], Step | None]
    cost: int


def _total(s: Setting, feature: Feature) -> Node:
    return s.total(feature.term) or ZERO


def _compared(s: Setting, low: Sequence[Feature], high: Sequence[Feature]) -> Node:
    return make("le", *(product(*(_total(s, feature) for feature in side)) for side in (low, high)))


def _given(*facts: Fact | None) -> list[Step] | None:
    return [fact.step for fact in facts if fact] if all(facts) else None


# The features


def _monomials(q: Quotient) -> list[Quotient]:
    return [quotient(q.above.context().from_dict({m: 1}), q.below) for m in q.above.monoms()]


def _splits(s: Setting) -> Iterator[Quotient]:
    """What a summand may be paired with to make a square, as in Engel's form of Cauchy–Schwarz."""
    summands = [s.feature(q).value for q in (*map(s.field.of, s.written), *s.span.basis)]
    for t in dict.fromkeys(summands):
        halves = [factor ** ((k + 1) // 2) for factor, k in t.factors() if k > 0]
        yield reduce(Quotient.__mul__, halves, UNIT) ** 2 / t if not t.below.is_one() else t
    for t, u in all_pairs(dict.fromkeys(summands), s.span.basis):
        if not t.below.is_one():
            yield from (u * u / t, u / quotient(t.below), u * quotient(t.below))
        elif t != UNIT and (u * u / t).below.is_one():
            yield u * u / t


def _is_in_hand(s: Setting, q: Quotient) -> bool:
    found = s.span.coefficients(q)
    return found is not None and all(c.below.is_one() for c in found.values())


def features(s: Setting) -> list[Feature]:
    """Those whose sums are in hand, with the claim's own first."""
    own = [
        UNIT,
        *map(s.field.of, (*s.written, *s.monomials)),
        *s.span.basis,
        *(s.field.of(s.gap(fact)) for fact in s.gaps),
    ]
    factors = (factor for q in own for factor, _ in q.factors())
    found: dict[Quotient, Feature] = {}
    for q in dict.fromkeys([*own, *_splits(s), *factors]):
        if q and len(found) < MAX_FEATURES and (q in own or _is_in_hand(s, q)):
            feature = s.feature(q)
            found |= {feature.value: feature} if s.total(feature.term) else {}
    return list(found.values())


def further_sums(s: Setting) -> bool:
    """Take in a few sums that the claim does not have, but that an argument may pass through."""
    field, count = s.field, 0
    leaves = sorted(set().union(*map(field.leaves, s.span.basis)))
    wanted = [m for q in _splits(s) if q.below.is_one() for m in _monomials(q)]
    wanted.sort(key=lambda q: q.above.total_degree())
    for q in dict.fromkeys([*map(generator, leaves), *wanted]):
        count += count < MAX_NEW and s.extend(s.feature(q).term)
    return count > 0


# Signs


class _Sign(NamedTuple):
    """A term that is positive or not negative. With `bounded`, it is what a sum has beyond that term."""

    term: Node
    op: str
    bounded: Feature | None = None


def signs(s: Setting) -> Iterator[Conjecture]:
    """A product of signs, summed. One of them may be that a term is at most its sum."""
    signed = [f for f in features(s) if f.sign]
    own = [_Sign(f.term, f.sign) for f in signed[1:]]
    gaps = [_Sign(s.gap(fact), fact.formula.op) for fact in s.gaps]
    rests = [_Sign(difference(_total(s, f), f.term), f.sign, f) for f in signed[1:]]
    divided = [_Sign(f.term, f.sign) for f in signed if not f.value.below.is_one()]
    for chosen in (
        *combinations(own + gaps, 1),
        *combinations_with_replacement(own + gaps, 2),
        *all_pairs(rests, own + gaps),
        *((*pair, last) for pair, last in all_pairs(combinations(gaps, 2), divided)),
    ):
        if total := s.total(product(*(sign.term for sign in chosen))):
            for op in ["le"] + ["lt"] * all(sign.op == "lt" for sign in chosen):
                yield Conjecture(make(op, ZERO, total), partial(_of_signs, s, op, chosen), len(chosen))
    for feature in signed if 0 < len(s.named) <= MAX_NAMED else ():
        formula = make("le", ZERO, _without(s, feature.term, _total(s, feature))[0])
        yield Conjecture(formula, partial(_sign_of_the_others, s, formula, feature), 1)
    for u, t in permutations(signed[1:], 2):
        if (k := _exponent(s, u, t)) > 1:
            scale = product(*[radical(_total(s, u), k.denominator)] * (k.numerator - k.denominator))
            formula = make("le", _total(s, t), product(scale, _total(s, u)))
            yield Conjecture(formula, partial(_power_of_sum, s, formula, u, t, scale), 3)


def _of_signs(s: Setting, op: str, factors: Sequence[_Sign]) -> Step | None:
    known, terms = list[Fact | None](), [sign.term for sign in factors]
    for term, _, bounded in factors:
        if not bounded:
            known.append(s.each(make(op, ZERO, term)))
        elif (bound := s.below_sum(bounded.term)) and op in ("le", bound.formula.args[0].op):
            known += bound, s.equation(bounded.term)
        else:
            return None
    steps, same = _given(*known), s.equation(whole := product(*terms))
    if steps is None or not same:
        return None
    each = summed(make(op, ZERO, whole), [s.index], *steps, products=[terms] * (len(terms) > 1))
    return have(make(op, ZERO, same.formula.args[1]), each, same.step)


def _exponent(s: Setting, u: Feature, t: Feature) -> Fraction:
    """The small k for which t is the k-th power of u, or else 0."""
    base, power = ({f: k for f, k in s.field.exponents(h.value).items() if k} for h in (u, t))
    ratios = {Fraction(power[f]) / base[f] for f in base} if base.keys() == power.keys() else set()
    return next((k for k in ratios if len(ratios) == 1 and k.numerator <= max(HOLDER)), Fraction(0))


def _power_of_sum(s: Setting, formula: Node, u: Feature, t: Feature, scale: Node) -> Step | None:
    """A sum of powers is at most the power of the sum."""
    bound, same = s.below_sum(u.term), [s.equation(u.term), s.equation(t.term)]
    if not bound or (steps := _given(*same)) is None:
        return None
    at_index = following(body_at(bound.formula, s.index), bound.step, Step("use", (bound.formula, s.index)))
    each = s.each(make("le", t.term, product(scale, u.term)), at_index, *filter(None, same[:1]))
    return each and have(formula, bound.step, *steps, s.summed(each).step)


# Hölder and Chebyshev


def _dependencies(s: Setting, pool: Sequence[Feature]) -> Iterator[list[tuple[Feature, int]]]:
    """The least sets of features whose exponents, with some whole weights that add up to 0, add up to 0."""
    exponents = [s.field.exponents(feature.value) for feature in pool]
    axes = list(dict.fromkeys(factor for found in exponents for factor in found))
    scale = math.lcm(*(Fraction(k).denominator for found in exponents for k in found.values()))
    points = [[1, *(int(found[axis] * scale) for axis in axes)] for found in exponents]
    supports = [sum(1 << k for k, x in enumerate(point) if x) for point in points]
    places = range(len(pool))
    for chosen in (
        *combinations(places, 3),
        *combinations(places, 4),
        *combinations(places[:MAX_FOR_FIVE], 5),
    ):
        once = twice = 0
        for k in chosen:
            once, twice = once | supports[k], twice | once & supports[k]
        if once == twice:
            s.budget.spend(1)
            kernel, count = fmpz_mat([points[k] for k in chosen]).transpose().nullspace()
            weights = [int(kernel[k, 0]) for k in range(len(chosen))]
            if count == 1 and all(weights):
                unit = math.gcd(*weights) * (1 if sum(w > 0 for w in weights) > 1 else -1)
                yield [(pool[k], w // unit) for k, w in zip(chosen, weights, strict=True)]


def products(s: Setting, orders: range) -> Iterator[Conjecture]:
    """Each compares two products of so many sums."""
    for weighted in _dependencies(s, features(s)):
        low, high = ([f for f, w in weighted for _ in range(sign * w)] for sign in (-1, 1))
        if len(high) not in orders:
            continue
        is_mean = len(set(low)) == 1 and all(f.sign for f in high)
        if is_mean and (low[0].sign or len(high) in HOLDER):
            formula = _compared(s, low, high)
            yield Conjecture(formula, partial(_holder, s, formula, low[0], high), len(high))
            if len(high) == 2 and 0 < len(s.named) <= MAX_NAMED:
                U, F, G = (_without(s, f.term, _total(s, f))[0] for f in (low[0], *high))
                formula = make("le", product(U, U), product(F, G))
                yield Conjecture(formula, partial(_among_the_others, s, formula, low[0], *high), 4)
        elif len(low) == len(high) == 2:
            for one, other in ((low, high), (high, low)):
                formula = _compared(s, one, other)
                yield Conjecture(formula, partial(_chebyshev, s, formula, one, other), 6)


def _holder_hypotheses(s: Setting, u: Feature, factors: Sequence[Feature]) -> list[Fact | None]:
    each = make("le", product(*[u.term] * len(factors)), product(*(f.term for f in factors)))
    return [*(s.each(make("le", ZERO, f.term)) for f in dict.fromkeys(factors)), s.each(each)]


def _families(s: Setting, *features: Feature) -> list[Node]:
    return [s.family(feature.term) for feature in features]


def _holder(s: Setting, formula: Node, u: Feature, factors: Sequence[Feature]) -> Step | None:
    """Further factors of u make up the number that the library has, and are cancelled afterwards."""
    order = min(k for k in HOLDER if k >= len(factors))
    padded, members = [*factors, *[u] * (order - len(factors))], list(dict.fromkeys([u, *factors]))
    steps, same = _given(*_holder_hypotheses(s, u, padded)), _given(*(s.equation(f.term) for f in members))
    if steps is None or same is None:
        return None
    found = applied(HOLDER[order], _families(s, u, *padded), *steps)
    if order == len(factors):
        return have(formula, found, *same)
    U, *sums = (s.sum(f.term) for f in (u, *factors))
    power, bound = product(*[U] * len(factors)), product(*sums)
    signs = _given(*(each and s.summed(each) for each in (s.each(make("le", ZERO, f.term)) for f in members)))
    laws = [sums, [U] * len(factors), [difference(power, bound), *[U] * (order - len(factors))]]
    return (
        have(formula, have(make("le", power, bound), found, *signs, products=laws), *same) if signs else None
    )


def _without(s: Setting, term: Node, total: Node) -> tuple[Node, list[Step]]:
    """The sum over all but the named indices, and the steps to it. Two names may mean one index."""
    steps = []
    for index in s.named:
        steps.append(recall(library.sum_without, s.family(term), index))
        total = difference(total, s.at(term, index))
        term = make("ite", make("eq", s.index, index), ZERO, term)
    return total, steps


def _is_other(s: Setting) -> Node:
    return conjunction([make("not", make("eq", s.index, index)) for index in s.named])


def _sum_of_the_others(s: Setting, term: Node) -> Step:
    total, steps = _without(s, term, s.sum(term))
    return have(make("eq", s.sum(make("ite", _is_other(s), term, ZERO)), total), *steps)


def _sign_of_the_others(s: Setting, formula: Node, f: Feature) -> Step | None:
    if not (sign := s.each(make("le", ZERO, f.term))) or not (same := s.equation(f.term)):
        return None
    each = summed(make("le", ZERO, make("ite", _is_other(s), f.term, ZERO)), [s.index], sign.step)
    return have(formula, each, same.step, _sum_of_the_others(s, f.term))


def _among_the_others(s: Setting, formula: Node, u: Feature, f: Feature, g: Feature) -> Step | None:
    steps = _given(*_holder_hypotheses(s, u, [f, g]))
    same = _given(*(s.equation(h.term) for h in (u, f, g)))
    if steps is None or same is None:
        return None
    values = [s.family(_is_other(s)), *_families(s, u, f, g)]
    parts = (_sum_of_the_others(s, h.term) for h in (u, f, g))
    return have(formula, applied(library.holder_on_set, values, *steps), *same, *parts)


def _chebyshev(s: Setting, formula: Node, low: Sequence[Feature], high: Sequence[Feature]) -> Step | None:
    """The inequality for a pair of indices, added to its mirror image."""
    i, j = s.index, s.others[0]
    one, mirror = (
        [make("mul", s.at(f.term, a), s.at(g.term, b)) for f, g in (low, high)] for a, b in ((i, j), (j, i))
    )
    each = s.each(make("le", *(make("add", *pair) for pair in zip(one, mirror, strict=True))))
    same = each and _given(*(s.equation(f.term) for f in dict.fromkeys([*low, *high])))
    return have(formula, summed(make("le", *one), [i, j], each.step), *same) if each and same else None
