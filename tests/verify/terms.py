"""Random terms and instances over a fixed set of variables."""

from fractions import Fraction

from hypothesis import strategies as st

import verify as v
from verify.core.terms import POINT, var

x, y = (v.Term(var(name, v.family_of(v.AGENTS, POINT))) for name in ("x", "y"))
w = v.Term(var("w", v.family_of(v.AGENTS, v.REAL)))
F = v.Term(var("F", v.family_of(v.CENTRES, POINT)))
cluster = v.Term(var("cluster", v.family_of(v.AGENTS, v.CENTRES)))
p, a = v.Term(var("p", POINT)), v.Term(var("a", v.REAL))
VARIABLES = (x, y, w, F, cluster, p, a)
NUMBERS = st.sampled_from([0, 1, 2, 3, -1, -2, Fraction(1, 2), Fraction(-3, 2)])


class Maker:
    """Builds terms from drawn choices. `scope` holds the indices that are bound around the term."""

    def __init__(self, draw):
        self.draw = draw

    def pick(self, *options):
        return options[self.draw(st.integers(0, len(options) - 1))]

    def index(self, sort, scope):
        found = [i for i in scope if i.sort == sort]
        found += [cluster[i] for i in scope if i.sort == v.AGENTS and sort == v.CENTRES]
        return self.pick(*found) if found else None

    def point(self, depth, scope):
        family = self.pick(x, y, F, None)
        index = None if family is None else self.index(family.sort.parts[0], scope)
        if index is None and depth > 0 and self.pick(False, True):
            return v.where(self.formula(depth - 1, scope), self.point(0, scope), self.point(0, scope))
        return p if index is None else family[index]

    def binder(self, bind, body, depth, scope):
        return bind(lambda i: body(depth - 1, (*scope, i)), self.pick(v.AGENTS, v.AGENTS, v.CENTRES))

    def real(self, depth, scope=()):
        if depth <= 0:
            i = self.index(v.AGENTS, scope)
            distance = v.dist(self.point(0, scope), self.point(0, scope))
            return self.pick(a if i is None else w[i], distance, a, v.term(self.draw(NUMBERS)), v.size())
        inner = lambda: self.real(depth - 1, scope)
        return self.pick(
            lambda: self.binder(v.total, self.real, depth, scope),
            lambda: self.binder(self.pick(v.total, v.greatest, v.least), self.real, depth, scope),
            lambda: inner() + inner(),
            lambda: inner() - inner(),
            lambda: inner() * inner(),
            lambda: inner() / (1 + abs(inner())),
            lambda: self.pick(v.minimum, v.maximum, v.dist)(inner(), inner()),
            lambda: v.where(self.formula(depth - 1, scope), inner(), inner()),
            lambda: v.dist(self.point(depth - 1, scope), self.point(depth - 1, scope)),
            inner,
        )()

    def formula(self, depth, scope=()):
        if depth <= 0:
            left, right = self.real(0, scope), self.real(0, scope)
            j, l = self.index(v.CENTRES, scope), self.index(v.CENTRES, scope)
            same = self.point(0, scope) == self.point(0, scope) if j is None else j == l
            return self.pick(left <= right, left < right, left == right, same)
        inner = lambda: self.formula(depth - 1, scope)
        return self.pick(
            lambda: self.real(depth - 1, scope) <= self.real(depth - 1, scope),
            lambda: self.binder(self.pick(v.forall, v.exists), self.formula, depth, scope),
            lambda: self.pick(v.all_of, v.any_of, v.implies)(inner(), inner()),
            lambda: ~inner(),
        )()


@st.composite
def reals(draw, depth=3):
    return Maker(draw).real(depth)


@st.composite
def instances(draw, counts=(1, 2, 5)):
    """Points lie on the line, which is one metric among all."""
    sites, k = draw(st.integers(1, 3)), draw(st.integers(1, 2))
    several = lambda strategy, size: tuple(draw(strategy) for _ in range(size))
    values = {name: several(NUMBERS, sites) for name in "xyw"}
    values |= {"F": several(NUMBERS, k), "cluster": several(st.integers(0, k - 1), sites)}
    values |= {"p": draw(NUMBERS), "a": draw(NUMBERS)}
    return v.Instance(several(st.sampled_from(counts), sites), values, {"k": k})
