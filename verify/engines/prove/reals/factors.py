"""Prove a comparison from bounds on its factors and summands, with nothing multiplied out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations

from verify.core.terms import ONE, ZERO, Node, make, num
from verify.engines.prove.reals.problems import Problem, groups
from verify.engines.prove.reals.ring import Ring, factored, fraction
from verify.engines.prove.reals.rows import Reason, all_reasons, by_steps
from verify.engines.prove.reals.samples import Points, is_unknown, simple_fraction, unknowns
from verify.engines.prove.steps import Step
from verify.language.normal_form import added, product
from verify.language.replacing import with_values
from verify.language.terms import Term

MAX_NAMED = 7


def _least(problem: Problem, term: Node) -> Node | None:
    """A number that is likely the least value of a term, or just below it."""
    own = Problem(problem.session, make("le", ZERO, term), problem.given)
    values = own.samples.lowest(lambda at: at.value(term)).value(term)
    if not len(values) or not abs(least := float(values[0])) < 1e9:
        return None
    if (exact := simple_fraction(least, 1e-6)) is not None:
        return num(exact)
    if least > 0 and (square := simple_fraction(least**2, 1e-7)):
        return make("sqrt", num(square))
    return num(simple_fraction(least, 1e-4) or Fraction(f"{least - abs(least) / 1000:.4g}"))


def _summands(term: Node, factor: Fraction) -> Iterator[Node]:
    if term.op == "add":
        yield from (summand for part in term.args for summand in _summands(part, factor))
    elif term.op == "mul" and term.args[0].op == "num":
        yield from _summands(term.args[1], factor * term.args[0].data)
    else:
        yield product(num(factor), term)


def by_summands(problem: Problem) -> Reason | None:
    """Summands in separate unknowns are bounded apart."""
    left, right = problem.goal.args
    summands = [*_summands(right, Fraction(1)), *_summands(left, Fraction(-1))]
    if len(classes := groups([*problem.given, *summands])) < 2:
        return None
    first = added([s for s in summands if classes[0].intersection(unknowns(s))])
    rest = added([s for s in summands if not classes[0].intersection(unknowns(s))])
    points = problem.samples.points
    least = ZERO if points.sign(first) > 0 < points.sign(rest) else _least(problem, first)
    if not least:
        return None
    return problem.prove(make("le", least, first), make(problem.goal.op, ZERO, make("add", least, rest)))


def _factors(ring: Ring, side: Node, points: Points) -> tuple[Fraction, list[Node]]:
    """A number and some factors whose product is the side. Those that have one sign are positive."""
    number, found = factored(ring.poly(side))
    factors = list[Node]()
    for factor, power in found:
        sign = -1 if points.sign(ring.term(factor)) < 0 else 1
        number, factors = number * sign**power, factors + [ring.term(sign * factor)] * power
    return fraction(number), factors


def by_factors(problem: Problem) -> Reason | None:
    """a·b ≤ A·B, where a and A have no unknown in common with b and B. The least A/a is found in floating point."""
    goal, ring = problem.goal, problem.ring
    if len(groups([*problem.given, *_outermost(goal, ("mul", goal.op))])) < 2:
        return None
    points = problem.samples.points
    (low, smaller), (high, larger) = (_factors(ring, side, points) for side in goal.args)
    if low <= 0 or high <= 0 or len(classes := groups([*problem.given, *smaller, *larger])) < 2:
        return None
    a, b, A, B = (
        product(*(f for f in factors if classes[0].isdisjoint(unknowns(f)) != inside))
        for factors in (smaller, larger)
        for inside in (True, False)
    )
    ratio = _least(problem, make("mul", A, make("inv", a if points.sign(a) > 0 else make("abs", a))))
    if not ratio or ratio == ZERO:
        return None
    signed = [points.sign(a) > 0, points.sign(b) > 0]

    def law(a: Term, b: Term, A: Term, B: Term) -> tuple[list[Term], Term]:
        pairs = (Term(ratio) * a, A), (low / high / Term(ratio) * b, B)
        given = [Term(make(goal.op, u.node, U.node)) for u, U in pairs]
        given += [u >= (0 if is_signed else -U) for (u, U), is_signed in zip(pairs, signed, strict=True)]
        return given, Term(make(goal.op, (low * a * b).node, (high * A * B).node))

    given, shown = law(*map(Term, (a, b, A, B)))
    step = Step("combine", (goal,), products=((shown.node,),))
    parts_hold = problem.prove(*(h.node for h in given))
    return parts_hold and all_reasons([parts_hold, problem.session.law(law, a, b, A, B), by_steps(step)])


def _outermost(root: Node, through: Sequence[str]) -> list[Node]:
    """The parts that are reached through these operators alone, and are no numbers."""
    found, seen, stack = [], set(), [root]
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            stack += node.args[::-1] if node.op in through else ()
            found += [node] * (node.op not in (*through, "num"))
    return found


def _comparisons(terms: Sequence[Node], points: Points) -> list[Node]:
    """Those between two terms that hold at all the points, and do not follow from two others."""
    found = {}
    for pair in combinations(terms, 2):
        for a, b in (pair, pair[::-1]):
            if points.allow(make("le", a, b)) and (b, a) not in found:
                found[a, b] = "lt" if (points.slack(make("le", a, b)) > 0).all() else "le"
    return [
        make(op, a, b)
        for (a, b), op in found.items()
        if not any({(a, c), (c, b)} <= found.keys() for c in terms)
    ]


def by_naming(problem: Problem) -> Reason | None:
    """Each factor becomes an unknown, of which only its order among the others, 0 and 1 is known."""
    summands = (s for side in problem.goal.args for s in _summands(side, Fraction(1)))
    named = list(dict.fromkeys(factor for s in summands for factor in _outermost(s, ["mul"])))
    is_renaming = all(map(is_unknown, named)) or all(side in named for side in problem.goal.args if side.args)
    if is_renaming or len(named) > MAX_NAMED or not len(points := problem.samples.points):
        return None
    guessed = [h for h in _comparisons([ZERO, ONE, *named], points) if h.args != (ZERO, ONE)]
    plain = [h for h in problem.given if set(_outermost(h, ("add", "mul", h.op))) <= set(named)]

    def law(facts: Sequence[Node], *numbers: Term) -> tuple[list[Term], Term]:
        names = {term: number.node for term, number in zip(named, numbers, strict=True)}
        return [Term(with_values(h, names)) for h in (*plain, *facts)], Term(with_values(problem.goal, names))

    if not problem.session.law(partial(law, guessed), *named):
        return None
    proved = (next(filter(problem.prove, (h, make("le", *h.args))), None) for h in guessed)
    facts = [fact for fact in proved if fact]
    return all_reasons([problem.session.law(partial(law, facts), *named), problem.prove(*facts)])
