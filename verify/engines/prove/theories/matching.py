"""Values at which to take a formula about all reals, so that it speaks of the terms that occur.

Arguments are compared as polynomials. So f(u + v) matches f(a + 2·b), with u = a where f(a) occurs too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice, product, takewhile

from verify.arithmetic.atoms import Atoms, pieces
from verify.arithmetic.polynomials import UNIT, Poly, alone, atoms_in, divided, key, plus, substituted, times
from verify.core.terms import REAL, Node, make, subterms
from verify.exact.ordered import simplest
from verify.language.normal_form import difference, quotient_parts

Values = dict[int, Poly]  # by the atom of each quantified variable
MAX_WORK, MAX_SPLIT, MAX_POINTS = 3000, 5, 24
_HALF = Fraction(1, 2)


@dataclass(frozen=True, eq=False)
class Call:
    """A function at some arguments."""

    head: Node
    arguments: tuple[Poly, ...]

    @property
    def key(self) -> tuple[object, ...]:
        """The same for calls whose arguments multiply out alike."""
        return self.head, *map(key, self.arguments)


def size(p: Poly) -> int:
    """Small for the terms that a person would think of first."""
    return sum(2 + len(monomial) + 2 * (c < 0) + (abs(c) != 1) for monomial, c in p.items())


def _at(p: Poly, values: Values) -> Poly:
    for atom in atoms_in(p) & values.keys():
        p = substituted(p, atom, values[atom])
    return p


def _quotient(p: Poly, q: Poly) -> Poly | None:
    """p/q, if that is a polynomial."""

    def leading(r: Poly) -> tuple[int, ...]:
        return max(r, key=lambda m: (len(m), m[::-1]))

    if list(q) in ([], [()]):
        return {monomial: simplest(Fraction(c) / q[()]) for monomial, c in p.items()} if q else None
    result, top = Poly(), leading(q)
    while p:
        rest = list(first := leading(p))
        for atom in top:
            if atom not in rest:
                return None
            rest.remove(atom)
        part = {tuple(rest): Fraction(p[first]) / q[top]}
        result, p = plus(result, part), plus(p, times(part, q), -1)
    return result


def cleared(p: Poly, quotient: int, atoms: Atoms) -> tuple[Poly, Poly] | None:
    """If p is linear in a quotient: p times the divisor, which is free of that quotient; and the divisor."""
    slope, rest = divided(p, quotient)
    if not slope or quotient in atoms_in(slope) or not (parts := quotient_parts(atoms.nodes[quotient])):
        return None
    above, below = map(atoms.poly, parts)
    return plus(times(slope, above), times(rest, below)), below


def cancelled(p: Poly, atoms: Atoms) -> Poly:
    """Without a quotient that cancels, as in (a/b)·b. It is the same number unless that divisor is 0."""
    for atom in sorted(atoms_in(p)):
        if (found := cleared(p, atom, atoms)) and (whole := _quotient(*found)) is not None:
            return whole
    return p


class Matcher:
    """For one formula. `patterns` are its calls, and `variables` the atoms that it quantifies."""

    def __init__(self, atoms: Atoms, variables: Sequence[Node], patterns: Sequence[Call], body: Node) -> None:
        self._atoms, self._body = atoms, body
        self._names = frozenset().union(*(v.free for v in variables))
        self._variables = set(map(atoms.number, variables))
        self._patterns = [call for call in patterns if all(map(self._is_polynomial, call.arguments))]
        self._patterns.sort(key=lambda call: sum(map(size, call.arguments)))  # f(u) binds u at once
        self.work = 0

    def _is_polynomial(self, p: Poly) -> bool:
        """In the variables, none of which then lies inside another atom."""
        return not any(self._atoms.nodes[a].free & self._names for a in atoms_in(p) - self._variables)

    def _root(self, p: Poly, variable: int, quotients: bool) -> Poly | None:
        """The value of the variable at which p is 0, if p is linear in it."""
        slope, rest = divided(p, variable)
        if not slope or variable in atoms_in(slope):
            return None
        if (root := _quotient(above := plus({}, rest, -1), slope)) is not None or not quotients:
            return root
        return self._atoms.poly(make("mul", self._atoms.term(above), make("inv", self._atoms.term(slope))))

    def _parts(self, target: Poly, slope: Poly) -> Iterator[Poly]:
        """What a variable with this coefficient may stand for in the target: some of its terms, or a factor."""
        terms = list(target.items())[:MAX_SPLIT]
        if list(slope) == [()]:
            yield plus({}, target, _HALF / slope[()])
            for how_many in range(1, len(terms)):
                yield from (
                    plus({}, dict(some), 1 / Fraction(slope[()])) for some in combinations(terms, how_many)
                )
            for monomial, c in terms:
                yield {monomial: (Fraction(c, 2) if c % 2 == 0 else Fraction(1 if c > 0 else -1)) / slope[()]}
        else:
            yield from (plus({}, UNIT, c) for _, c in terms if c != 1)
            yield from map(alone, sorted(atoms_in(target)))

    def _equal(self, values: Values, gaps: Sequence[tuple[Poly, Poly]], quotients: bool) -> Iterator[Values]:
        """With values for more variables, by which each pattern is its target."""
        if not gaps:
            yield values
            return
        self.work += 1
        (pattern, target), *others = gaps
        left = sorted(atoms_in(pattern := _at(pattern, values)) & self._variables)
        if left[1:]:
            for variable in left:
                for part in self._parts(target, divided(pattern, variable)[0]):
                    yield from self._equal(values | {variable: part}, gaps, quotients)
        elif not left:
            yield from self._equal(values, others, quotients) if pattern == target else ()
        elif (root := self._root(plus(pattern, target, -1), left[0], quotients)) is not None:
            yield from self._equal(values | {left[0]: root}, others, quotients)

    def _points(self, variable: int, values: Values) -> list[Poly]:
        """One value in each stretch between the places where a comparison changes or turns, and those places."""
        nodes = list(subterms(self._body))
        tests = [*nodes, *(parts[0] for node in nodes if (parts := pieces(node)))]
        sides = (
            t.args for t in tests if t.op in ("le", "lt", "eq") and t.args[0].sort == REAL and not t.loose
        )
        gaps = (_at(self._atoms.poly(difference(*pair)), values) for pair in sides)
        own = [p for p in gaps if atoms_in(p) & self._variables == {variable}]
        slopes = [
            plus(q, times(divided(q, variable)[0], alone(variable)))
            for q, _ in (divided(p, variable) for p in own)
        ]
        found = (self._root(p, variable, True) for p in (*own, *slopes))
        roots = list({key(p): p for p in found if p is not None and self._is_polynomial(p)}.values())
        middles = [plus(plus({}, p, _HALF), q, _HALF) for p, q in combinations(roots, 2)]
        return [*roots, *middles, *(plus(p, UNIT, way) for p in roots for way in (1, -1))][:MAX_POINTS]

    def matches(self, known: Mapping[object, Call], new_calls: int, *, quotients: bool) -> Iterator[Values]:
        """Values for some variables, by which all patterns but so many become known calls."""
        states = [(Values(), new_calls)]
        for pattern in self._patterns:
            targets = [call for call in known.values() if call.head == pattern.head]
            found: dict[frozenset[object], tuple[Values, int]] = {}
            for values, allowed in states:
                arguments = tuple(_at(p, values) for p in pattern.arguments)
                if atoms_in(*arguments) & self._variables:
                    gaps = (list(zip(arguments, call.arguments, strict=True)) for call in targets)
                    wanted = takewhile(lambda _: self.work < MAX_WORK, gaps)
                    more = [(v, allowed) for each in wanted for v in self._equal(values, each, quotients)]
                    more.append((values, allowed - 1))
                else:
                    more = [(values, allowed - (Call(pattern.head, arguments).key not in known))]
                for state in (state for state in more if state[1] >= 0):
                    found.setdefault(frozenset((v, key(p)) for v, p in state[0].items()), state)
            states = sorted(found.values(), key=lambda state: sum(map(size, state[0].values())))
        return (values for values, _ in states)

    def completed(self, values: Values, wanted: Sequence[int], pool: Sequence[Poly]) -> Iterator[Values]:
        """With values for all `wanted` variables. One that no pattern determines is tried at the pool too."""
        left = [variable for variable in wanted if variable not in values]
        matched = atoms_in(*(p for pattern in self._patterns for p in pattern.arguments))
        options = [[*(self._points(v, values) if v not in matched else ()), *pool] for v in left]
        for choice in islice(product(*options), MAX_POINTS**2):
            yield values | dict(zip(left, choice, strict=True))

    def calls(self, values: Values) -> Iterable[Call]:
        """The patterns that have become calls."""
        for pattern in self._patterns:
            if not atoms_in(*(arguments := [_at(p, values) for p in pattern.arguments])) & self._variables:
                yield Call(pattern.head, tuple(cancelled(p, self._atoms) for p in arguments))
