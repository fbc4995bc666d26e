"""What holds of distances in R^d beyond the metric axioms. Each law is proved for any points, and then used."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce

from verify.core.sums import expand, monomial_term
from verify.core.terms import AGENTS, COORDINATES, REAL, VECTOR, Node, bind, body_at, make, subterms, var
from verify.engines.folding import replaced
from verify.engines.prover.derived import Setting
from verify.engines.prover.pointwise import product
from verify.engines.prover.script import Step, have, summed
from verify.language.terms import Term, dist, forall, greatest, implies, size, sqrt, total, where
from verify.language.words.fixed import fixed_sizes
from verify.language.words.vectors import inner


def _have(goal: Term, *premises: Step, products: Sequence[Sequence[Term]] = ()) -> Step:
    factors = [tuple(factor.node.plain for factor in each) for each in products]
    return have(goal.node.plain, *premises, products=factors)


def _for_any(law: Callable[..., Term], *values: Term) -> Step:
    numbers = tuple(var(f"u{k}", REAL) for k in range(len(values)))
    terms = (law(*map(Term, numbers)), *values)
    return Step("for_any", tuple(t.node.plain for t in terms), generic=numbers)


def _over(index: Node, summand: Term) -> Term:
    return Term(bind("sum", index, summand.node.plain))


def _taxicab(p: Term, q: Term) -> Term:
    return total(lambda j: abs(p[j] - q[j]), over=COORDINATES)


def _widest(p: Term, q: Term) -> Term:
    return greatest(lambda j: abs(p[j] - q[j]), over=COORDINATES)


def _squares(p: Term, q: Term) -> Term:
    return total(lambda j: (p[j] - q[j]) ** 2, over=COORDINATES)


def _inner(p: Term, q: Term, r: Term) -> Term:
    return total(lambda j: (p[j] - q[j]) * (p[j] - r[j]), over=COORDINATES)


class Law:
    """A formula about some points, and the steps that prove it for generic ones."""

    def __init__(self, generic: Sequence[Term], formula: Term, *steps: Step) -> None:
        self._formula, self._step = formula.node.plain, _have(formula, *steps)
        for point in reversed(generic):
            self._formula = bind("forall", point.node, self._formula)
            self._step = Step("fix", (point.node,), (self._step,))

    def at(self, *points: Term) -> Step:
        """The law for these points."""
        nodes, instance = [point.node.plain for point in points], self._formula
        for node in nodes:
            instance = body_at(instance, node)
        return have(instance, self._step, Step("use", (self._formula, *nodes)))


class Norms:
    """The laws, for one claim."""

    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._u, self._v, self._w = (Term(setting.generic(VECTOR, f"p{k}")) for k in range(3))
        self._l, self._m = (Term(setting.generic(COORDINATES, f"l{k}")) for k in range(2))
        self.root = sqrt(fixed_sizes(setting.statement).get(COORDINATES) or size(COORDINATES))

    def _summed(self, comparison: Term, *premises: Step) -> Step:
        return summed(comparison.node.plain, [self._l.node], *premises)

    def _every(self, step: Step) -> Step:
        return Step("fix", (self._m.node,), (step,))

    @staticmethod
    def _pythagoras(p: Term, q: Term) -> Step:
        return Step("pythagoras", (p.node.plain, q.node.plain))

    def _one_term(self, f: Callable[[Term], Term]) -> Step:
        """f(m) ≤ Σf, where f is never negative."""
        l, m = self._l, self._m
        once = total(lambda j: where(j == m, 1), over=COORDINATES) - 1
        steps = self._summed(where(l == m, f(m)) <= f(l)), Step("single", (m.node,))
        return _have(f(m) <= total(f, over=COORDINATES), *steps, products=[(once, f(m))])

    @cached_property
    def coordinate(self) -> Law:
        """No coordinate differs by more than the distance."""
        u, v, m = self._u, self._v, self._m
        roots = _for_any(
            lambda g, D: implies((g * g <= D * D) & (D >= 0), abs(g) <= D), u[m] - v[m], dist(u, v)
        )
        steps = self._one_term(lambda j: (u[j] - v[j]) ** 2), self._pythagoras(u, v), roots
        each = self._every(_have(abs(u[m] - v[m]) <= dist(u, v), *steps))
        return Law([u, v], forall(lambda j: abs(u[j] - v[j]) <= dist(u, v), over=COORDINATES), each)

    @cached_property
    def same(self) -> Law:
        """Points at distance 0 agree in each coordinate."""
        u, v, m = self._u, self._v, self._m
        steps = self._one_term(lambda j: (u[j] - v[j]) ** 2), self._pythagoras(u, v)
        each = self._every(_have(implies(u == v, u[m] == v[m]), *steps))
        return Law([u, v], forall(lambda j: implies(u == v, u[j] == v[j]), over=COORDINATES), each)

    def _roots(self, small: Term, large: Term) -> Step:
        """From small² ≤ d·large² to small ≤ √d·large."""

        def law(a: Term, b: Term, d: Term, r: Term) -> Term:
            return implies((a * a <= d * b * b) & (r * r == d) & (r >= 0) & (b >= 0), a <= r * b)

        return _for_any(law, small, large, size(COORDINATES), self.root)

    @cached_property
    def widest(self) -> Law:
        """The distance is at most √d times the largest difference in one coordinate."""
        u, v, l = self._u, self._v, self._l
        D, G = dist(u, v), _widest(u, v)
        steps = self._summed((u[l] - v[l]) ** 2 <= G * G), self._pythagoras(u, v), self._roots(D, G)
        return Law([u, v], D <= self.root * G, *steps)

    @cached_property
    def taxicab(self) -> Law:
        """The taxicab distance is between 1 and √d times the Euclidean one."""
        u, v, l, m, d = self._u, self._v, self._l, self._m, size(COORDINATES)
        D, L, S = dist(u, v), _taxicab(u, v), _squares(u, v)

        def gap(j: Term) -> Term:
            return abs(u[j] - v[j])

        def bounded(j: Term) -> Term:
            return (u[j] - v[j]) ** 2 <= gap(j) * L

        each = self._every(_have(bounded(m), self._one_term(gap)))
        roots = _for_any(lambda a, b: implies((a * a <= b * b) & (b >= 0), a <= b), D, L)
        at_least = _have(D <= L, self._summed(bounded(l), each), self._pythagoras(u, v), roots)
        spread = self._summed(2 * d * L * gap(l) <= (d * (u[l] - v[l])) ** 2 + L * L)
        divided = _for_any(
            lambda a, b, s, n: implies((n * a * a <= n * n * s) & (b * b == s) & (n > 0), a * a <= n * b * b),
            *(L, D, S, d),
        )
        squared = _have(L * L <= d * D * D, spread, self._pythagoras(u, v), divided)
        at_most = _have(L <= self.root * D, squared, self._roots(L, D))
        return Law([u, v], (D <= L) & (L <= self.root * D), at_least, at_most)

    @cached_property
    def nearer(self) -> Law:
        """What is no farther in any coordinate is no farther."""
        u, v, w, l = self._u, self._v, self._w, self._l
        each = forall(lambda j: abs(u[j] - v[j]) <= abs(u[j] - w[j]), over=COORDINATES)
        roots = _for_any(lambda a, b: implies((a * a <= b * b) & (b >= 0), a <= b), dist(u, v), dist(u, w))
        steps = (
            self._summed((u[l] - v[l]) ** 2 <= (u[l] - w[l]) ** 2),
            *(self._pythagoras(u, p) for p in (v, w)),
        )
        shown = Step("suppose", (each.node.plain,), (_have(dist(u, v) <= dist(u, w), *steps, roots),))
        return Law([u, v, w], implies(each, dist(u, v) <= dist(u, w)), shown)

    @cached_property
    def _cauchy_schwarz(self) -> Law:
        u, v, w, l, m = self._u, self._v, self._w, self._l, self._m
        g, h = (Term(self._setting.generic(VECTOR, name)) for name in ("g0", "h0"))
        pairs = summed((g[l] * h[l] * g[m] * h[m] <= g[l] * g[l] * h[m] * h[m]).node.plain, [l.node, m.node])
        squared = Law([g, h], inner(g, h) * inner(g, h) <= inner(g, g) * inner(h, h), pairs)

        def roots(I: Term, P: Term, Q: Term, a: Term, b: Term) -> Term:
            return implies((I * I <= P * Q) & (a * a == P) & (b * b == Q) & (a >= 0) & (b >= 0), I <= a * b)

        values = _inner(u, v, w), _squares(u, v), _squares(u, w), dist(u, v), dist(u, w)
        steps = (
            squared.at(u - v, u - w),
            self._pythagoras(u, v),
            self._pythagoras(u, w),
            _for_any(roots, *values),
        )
        return Law([u, v, w], _inner(u, v, w) <= dist(u, v) * dist(u, w), *steps)

    def _against(self, u: Term, m: Term, part: Node) -> tuple[Term, Term, list[Step]] | None:
        """For a part of m's coordinate: t(l), a distance R from u, and the steps for Σ_l t(l) ≤ d(u, m)·R."""
        l, i = self._l, self._setting.generic(AGENTS, "i0")
        if part.op == "apply":
            q = Term(part.args[0])
            return (u[l] - m[l]) * (u[l] - q[l]), dist(u, q), [self._cauchy_schwarz.at(u, m, q)]
        within = _parts(body_at(part, i), l.node) if part.op == "sum" and part.data == AGENTS else []
        if len(within) != 1 or within[0][1].op != "apply" or not (one := self._against(u, m, within[0][1])):
            return None
        share, near, far = within[0][0], _over(l.node, one[0]), dist(u, m) * one[1]
        bounded = share * near <= share * far
        shown = _have(bounded, *one[2], *self._setting.hypotheses(), products=[(share, far - near)])
        each = _over(i, share * one[0])
        steps = [
            summed(bounded.node.plain, [i], for_each(i, shown)),
            Step("swap", (_over(l.node, each).node,)),
        ]
        return each, _over(i, share * one[1]), steps

    def convexity(self, mixture: Node) -> Law | None:
        """A weighted average of some points is no farther from any point than they are on average."""
        u, l, m = Term(self._setting.generic(VECTOR, "p3")), self._l, Term(mixture)
        D, parts = dist(u, m), _parts(body_at(mixture, l.node), l.node)
        found = [(weight, *each) for weight, part in parts if (each := self._against(u, m, part))]
        if not parts or len(found) < len(parts):
            return None
        R = reduce(Term.__add__, (far * weight for weight, _, far, _ in found))
        spread = (u[l] - m[l]) ** 2 == reduce(Term.__add__, (weight * t for weight, t, _, _ in found))
        steps = [self._pythagoras(u, m), self._summed(spread, *self._setting.hypotheses())]
        steps += (step for *_, own in found for step in own)
        products = [(weight, D * far - _over(l.node, t)) for weight, t, far, _ in found]
        divided = _for_any(lambda a, b: implies((a * a <= a * b) & (b >= 0), a <= b), D, R)
        return Law([u], implies(R >= 0, D <= R), _have(D * D <= D * R, *steps, products=products), divided)


def _parts(coordinate: Node, l: Node) -> list[tuple[Term, Node]]:
    """A coordinate as weights times parts that depend on l; nothing unless it is linear in those."""
    found = []
    for (tests, factors), c in expand(coordinate).items():
        own = [f for f in factors if l.data[0] in f.free]
        if (
            len(own) != 1
            or (own[0].op == "apply") != (l in own[0].args)
            or any(l.data[0] in t.free for t in tests)
        ):
            return []
        rest = monomial_term((tests, tuple(f for f in factors if f is not own[0])))
        found.append((Term(product(make("num", data=c), rest)), own[0]))
    return found


def distances_in(setting: Setting, *formulas: Node) -> Iterator[tuple[Term, Term, Node | None]]:
    """The ends of each distance in R^d, with the generic index for one that stands under a single binder."""
    for node in subterms(*formulas):
        if node.op == "dist" and node.args[0].sort == VECTOR and node.loose <= 1:
            indices = {b.sort for b in subterms(node) if b.op == "bound" and b.sort != COORDINATES}
            if not node.loose:
                yield Term(node.args[0]), Term(node.args[1]), None
            elif len(indices) == 1 and (sort := indices.pop()).kind == "index":
                i = setting.generic(sort, "i1")
                p, q = body_at(make("lambda", node, data=sort), i).args
                yield Term(p), Term(q), i


def for_each(index: Node | None, step: Step) -> Step:
    """The step for every value of the index, if there is one."""
    return step if index is None else Step("fix", (index,), (step,))


def in_taxicab(goal: Node, setting: Setting, norms: Norms) -> tuple[Node, list[Step]] | None:
    """A stronger comparison, with sums of taxicab distances for sums of Euclidean ones; and how they compare."""
    steps, sides = [], []
    for side, is_small in zip(goal.args if goal.op in ("le", "lt") else (), (True, False), strict=False):
        for node in subterms(side):
            if node.op == "sum" and not node.loose and node.args[0].op == "dist":
                for p, q, i in distances_in(setting, node.args[0]):
                    assert i is not None
                    both = for_each(i, norms.taxicab.at(p, q))
                    one = (
                        dist(p, q) <= _taxicab(p, q)
                        if is_small
                        else _taxicab(p, q) <= norms.root * dist(p, q)
                    )
                    steps.append(summed(one.node.plain, [i], both))
                    other = _over(i, _taxicab(p, q))
                    side = replaced(side, node, (other if is_small else other / norms.root).node.plain)
        sides.append(side)
    return (make(goal.op, *sides), steps) if steps else None
