"""Jensen's inequality, as the sum of a tangent at the point where all terms are equal.

The tangent is linear in other summands of the claim, which need not be linear themselves. Its coefficients are the
Lagrange multipliers, and like the point they may hold n and other sums.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, islice

from verify import library
from verify.core.terms import ONE, REAL, ZERO, Node, body_at, make, num
from verify.engines.prove.classical.arithmetic import Fact
from verify.engines.prove.classical.moments import Conjecture
from verify.engines.prove.classical.quotients import (
    FUNCTIONS,
    NOUGHT,
    Field,
    Quotient,
    by_powers,
    degree_of,
    generator,
    quotient,
)
from verify.engines.prove.classical.setting import Setting, is_single
from verify.engines.prove.steps import Step, have
from verify.errors import ProofError
from verify.language.normal_form import added, difference, product
from verify.language.tactics import surface

MAX_LEAVES, MAX_CHOICES = 4, 6
INVERSES = {"exp": "log", "log": "exp"}
Point = Mapping[int, Quotient]


def _roots(field: Field, q: Quotient) -> Iterator[tuple[int, Quotient]]:
    """A leaf and a value of it at which q is 0, if q has one varying atom and a factor with one power of that."""
    atom, *more = field.varying(q) or (0, 0)
    for factor in (factor for factor, k in q.factors() if k > 0 and not more and atom in factor.atoms):
        low, *middle, high = map(quotient, by_powers(factor.above, atom))
        if any(middle):
            continue
        value, node = field.applied("root", -low / high, len(middle) + 1), field.nodes[atom]
        if node.op not in FUNCTIONS:
            yield atom, value
        elif node.op in INVERSES:
            yield from _roots(field, field.inside(atom) - field.applied(INVERSES[node.op], value))
        else:
            yield from _roots(field, field.inside(atom) - value ** degree_of(node))


def _points(field: Field, zeros: Sequence[Quotient], point: Point) -> Iterator[Point]:
    """Those at which all these functions are 0, found one leaf at a time."""
    if not zeros:
        yield point
    for k, q in enumerate(zeros):
        if found := list(_roots(field, field.at(q, point))):
            for leaf, value in found:
                yield from _points(field, [*zeros[:k], *zeros[k + 1 :]], {**point, leaf: value})
            return


def _multipliers(rows: list[list[Quotient]]) -> list[Quotient]:
    """The solution of square linear equations, whose right sides come last."""
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row: not row[k])
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return [row[-1] for row in rows]


def _values(s: Setting, ops: Sequence[str]) -> Point:
    """Of the sums that the hypotheses of these kinds fix, were they all equations."""
    field, values = s.field, dict[int, Quotient]()
    for formula in (h for h in s.hypotheses if h.op in ops and h.args[0].sort == REAL):
        gap = field.at(field.of(difference(*formula.args)), values)
        for atom in (a for a in gap.atoms if field.nodes[a].op == "sum"):
            if len(parts := by_powers(gap.above, atom)) == 2 and len(quotient(parts[1]).atoms) <= 1:
                value = {atom: -quotient(*parts)}
                values = {a: field.at(q, value) for a, q in values.items()} | value
                break
    return values


def _linear(s: Setting, formula: Node) -> tuple[Node, Quotient] | None:
    """For a comparison that is linear in some sums: their combined summand, and the rest of its gap."""
    if formula.op not in ("le", "lt", "eq") or formula.args[0].sort != REAL:
        return None
    field, gap = s.field, s.field.of(difference(*formula.args[::-1]))
    sums = [a for a in gap.atoms if field.nodes[a] in s.sums and is_single(field.nodes[a])]
    if not sums or any({*gap.partial(a).atoms} & {*sums} for a in sums):
        return None
    terms = [product(field.term(gap.partial(a)), body_at(field.nodes[a], s.index)) for a in sums]
    return added(terms), field.at(gap, dict.fromkeys(sums, NOUGHT))


def multiples(s: Setting) -> Iterator[Conjecture]:
    """Where the worst case has terms of 0, the goal is term by term a multiple of a hypothesis, or holds by itself."""
    summand, rest = _linear(s, s.goal) or (None, NOUGHT)
    if summand is None:
        return
    options = [added([summand, s.field.term(rest / s.field.of(s.size))])]
    for other, own in filter(None, (_linear(s, hypothesis) for hypothesis in s.hypotheses)):
        options += [difference(summand, product(s.field.term(rest / own), other))] if own and rest else []
    for term in options:
        formula, each = make("le", ZERO, s.sum(term)), make("le", ZERO, term)
        yield Conjecture(formula, partial(_summed, s, formula, each, tuple(_convexity(s, each)), ()), 3)


def tangents(s: Setting, *, together: bool) -> Iterator[Conjecture]:
    """From above and from below, for each summand or for those of the goal together, and each choice of others."""
    settings = [_values(s, ["eq"])]
    settings += [tight] if (tight := _values(s, ["eq", "le", "lt"])) != settings[0] else []
    whole = _linear(s, s.goal)
    for summand in s.written if not together else whole[:1] if whole and whole[0].op == "add" else ():
        leaves = s.field.leaves(f := s.field.of(summand))
        others = [g for g in s.summands[1:] if s.field.leaves(s.field.of(g)) <= leaves and s.field.of(g) != f]
        for chosen in islice(
            combinations(others, len(leaves)), MAX_CHOICES * (0 < len(leaves) <= MAX_LEAVES)
        ):
            for values in settings:
                s.budget.spend(20)
                with suppress(ProofError):
                    yield from _touching(s, summand, chosen, values, exact=values is settings[0])


def _touching(
    s: Setting, summand: Node, others: Sequence[Node], values: Point, *, exact: bool
) -> Iterator[Conjecture]:
    """If `exact`, the point is that of the others' means, so the slopes drop out of the sum."""
    field, f, gs = s.field, s.field.of(summand), list(map(s.field.of, others))
    totals = [s.sum(g) for g in others]
    means = [field.at(field.of(total), values) / field.of(s.size) for total in totals]
    for point in _points(field, [g - mean for g, mean in zip(gs, means, strict=True)], {}):
        rows = [[field.at(field.derivative(q, leaf), point) for q in (*gs, f)] for leaf in point]
        slopes, height = list(map(field.term, _multipliers(rows))), field.term(field.at(f, point))
        rises = [
            product(slope, difference(g, field.term(m)))
            for slope, g, m in zip(slopes, others, means, strict=True)
        ]
        gaps = [
            difference(total, product(s.size, field.term(m))) for total, m in zip(totals, means, strict=True)
        ]
        tangent, whole = added([height, *rises]), s.sum(summand)
        bound = added([product(s.size, height), *(() if exact else map(product, slopes, gaps))])
        dropped = list(zip(gaps, slopes, strict=True)) if exact else []
        for way in (1, -1) if field.of(tangent) != f else ():
            each, formula = make("le", *(tangent, summand)[::way]), make("le", *(bound, whole)[::way])
            proof = partial(_summed, s, formula, each, tuple(_convexity(s, each, point)), dropped)
            yield Conjecture(formula, proof, 4 + len(point) + (not exact))


def _convexity(s: Setting, tangent: Node, point: Point | None = None) -> Iterator[Fact]:
    """The tangents of each exp and log that varies: at the point, from it, and at one another.

    With no point, they touch where exp is 1 and log is 0.
    """
    field = s.field
    for op, claim, origin in (("exp", library.exp_tangent, ZERO), ("log", library.log_tangent, ONE)):
        own = [node.args[0] for node in surface(tangent) if node.op == op and s.index.free <= node.free]
        touching = (field.term(field.at(field.of(a), point)) if point else origin for a in own)
        for ends in (*zip(own, touching, strict=True), *combinations(own, 2)):
            yield from (s.arithmetic.law(claim, *ends[::way]) for way in (1, -1))


def ratios(s: Setting) -> Iterator[Conjecture]:
    """Two summands in several families may be in a fixed ratio where those agree, and compare so elsewhere."""
    field = s.field
    for one, other in combinations(dict.fromkeys([ONE, *s.written]), 2):
        with suppress(ProofError):
            first, *leaves = sorted(field.leaves(q := field.of(other) / field.of(one))) or [0]
            if leaves and (ratio := field.at(q, dict.fromkeys(leaves, generator(first))).number):
                for way in (1, -1):
                    each = make("le", *(product(num(ratio), one), other)[::way])
                    formula = make("le", *(s.sum(side) for side in each.args))
                    yield Conjecture(formula, partial(_summed, s, formula, each, (), ()), 2)


def _summed(
    s: Setting, formula: Node, each: Node, hints: Sequence[Fact], dropped: Sequence[tuple[Node, Node]]
) -> Step | None:
    if not (found := s.each(each, *hints)):
        return None
    means = [s.shown(make("eq", gap, ZERO)) for gap, _ in dropped]
    steps = [fact.step for fact in means if fact]
    return have(formula, s.summed(found).step, *steps, products=dropped) if all(means) else None
