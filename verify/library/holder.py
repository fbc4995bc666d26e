"""The inequalities of Cauchy–Schwarz and Hölder, for the terms of any sums."""

from __future__ import annotations

import math
from collections.abc import Sequence

from verify.core.kernel import Fact
from verify.language.builder import Builder
from verify.language.library_claim import LibraryClaim
from verify.language.tactics import Proof
from verify.language.terms import Term, all_of, family, forall, implies, sqrt, total, where
from verify.language.words.defining import index_of


def _sum(f: Term) -> Term:
    return total(lambda i: f[i], index_of(f))


def _product(factors: Sequence[Term]) -> Term:
    return math.prod(factors[1:], start=factors[0])


def _conclusion(p: Proof, claim: LibraryClaim, values: Sequence[Term], *using: Fact | str) -> Fact:
    hypotheses, conclusion = claim.at(*(value.node.plain for value in values))
    met = [p.have(Term(hypothesis), *using) for hypothesis in hypotheses]
    return p.have(Term(conclusion), p.recall(claim, *values), *met)


def _below_mean(p: Proof, x: Term, a: Term, b: Term) -> Fact:
    law = lambda x, a, b: implies((x * x <= a * b) & (a >= 0) & (b >= 0), 2 * x <= a + b)
    return p.for_any(law, x, a, b)


def _multiplied(p: Proof, small: Sequence[Term], large: Sequence[Term]) -> list[Fact]:
    """The laws by which bounds on terms that are not negative may be multiplied."""
    law = lambda a, b, x, y: implies(all_of(0 <= a, a <= x, 0 <= b, b <= y), (0 <= a * b) & (a * b <= x * y))
    return [
        p.for_any(law, _product(small[:k]), small[k], _product(large[:k]), large[k])
        for k in range(1, len(small))
    ]


@LibraryClaim
def holder_2(c: Builder, u: Term, f: Term, g: Term) -> None:
    """Cauchy–Schwarz: if u² ≤ f·g for each term, with f and g not negative, the same holds of the sums."""
    over = index_of(u)
    c.assume(signs=forall(lambda i: (0 <= f[i]) & (0 <= g[i]), over))
    c.assume(each=forall(lambda i: u[i] * u[i] <= f[i] * g[i], over))
    c.show(_sum(u) * _sum(u) <= _sum(f) * _sum(g))

    @c.proof
    def proof(p: Proof) -> None:
        with p.fix("i", over) as i, p.fix("j", over) as j:
            both = _multiplied(p, [u[i] * u[i], u[j] * u[j]], [f[i] * g[i], f[j] * g[j]])
            mean = _below_mean(p, u[i] * u[j], f[i] * g[j], f[j] * g[i])
            products = [(u[i], u[i]), (u[j], u[j]), (f[i], g[j]), (f[j], g[i])]
            p.have(
                2 * u[i] * u[j] <= f[i] * g[j] + f[j] * g[i], "signs", "each", *both, mean, products=products
            )
        p.sum_pairs(lambda i, j: u[i] * u[j] <= f[i] * g[j], p.last, over=over)


def _doubled(c: Builder, half: LibraryClaim, u: Term, *fs: Term) -> None:
    """Hölder's inequality for these factors, from that for the geometric means of their pairs."""
    over, k = index_of(u), len(fs) // 2
    c.assume(signs=forall(lambda i: all_of(0 <= f[i] for f in fs), over))
    c.assume(each=forall(lambda i: _product([u[i]] * 2 * k) <= _product([f[i] for f in fs]), over))
    c.show(_product([_sum(u)] * 2 * k) <= _product(list(map(_sum, fs))))

    def mean_of(f: Term, g: Term) -> Term:
        return family(lambda i: sqrt(f[i] * g[i]), over)

    @c.proof
    def proof(p: Proof) -> None:
        pairs = list(zip(fs[::2], fs[1::2], strict=True))
        means, roots, bounds = [mean_of(*pair) for pair in pairs], [], []
        for (f, g), mean in zip(pairs, means, strict=True):
            with p.fix("i", over) as i:
                sign = p.have(0 <= f[i] * g[i], "signs", products=[(f[i], g[i])])
                p.have((0 <= mean[i]) & (mean[i] * mean[i] == f[i] * g[i]), sign)
            roots.append(p.last)
            bounds.append(_conclusion(p, holder_2, [mean, f, g], "signs", roots[-1]))
        with p.fix("i", over) as i:
            power, means_i = _product([u[i]] * k), [mean[i] for mean in means]
            equal = lambda a, b, x, y: implies((a == x) & (b == y), a * b == x * y)
            squares, products = [m * m for m in means_i], [f[i] * g[i] for f, g in pairs]
            same = [
                p.for_any(equal, _product(squares[:j]), squares[j], _product(products[:j]), products[j])
                for j in range(1, k)
            ]
            law = lambda a, b: implies((a * a <= b * b) & (0 <= b), a <= b)
            halved = p.for_any(law, power, _product(means_i))
            p.have(power <= _product(means_i), "each", *roots, *same, halved, products=[means_i])
        lesser = _conclusion(p, half, [u, *means], p.last, *roots)
        power, sums = _product([_sum(u)] * k), list(map(_sum, means))
        squared = _multiplied(p, [power] * 2, [_product(sums)] * 2)
        each = _multiplied(p, [s * s for s in sums], [_sum(f) * _sum(g) for f, g in pairs])
        p.have(p.goal(), lesser, *bounds, *squared, *each, products=[[_sum(u)] * k, *([s, s] for s in sums)])


@LibraryClaim
def holder_4(c: Builder, u: Term, f1: Term, f2: Term, f3: Term, f4: Term) -> None:
    """If u⁴ is at most the product of four terms that are not negative, the same holds of the sums."""
    _doubled(c, holder_2, u, f1, f2, f3, f4)


@LibraryClaim
def holder_8(
    c: Builder, u: Term, f1: Term, f2: Term, f3: Term, f4: Term, f5: Term, f6: Term, f7: Term, f8: Term
) -> None:
    """The same for eight. With u itself as some of the factors, these give every number in between."""
    _doubled(c, holder_4, u, f1, f2, f3, f4, f5, f6, f7, f8)


@LibraryClaim
def holder_on_set(c: Builder, inside: Term, u: Term, f: Term, g: Term) -> None:
    """Cauchy–Schwarz for the sums over a set."""
    over = index_of(u)
    c.assume(signs=forall(lambda i: (0 <= f[i]) & (0 <= g[i]), over))
    c.assume(each=forall(lambda i: u[i] * u[i] <= f[i] * g[i], over))
    part = lambda h: family(lambda i: where(inside[i], h[i]), over)
    c.show(_sum(part(u)) * _sum(part(u)) <= _sum(part(f)) * _sum(part(g)))

    @c.proof
    def proof(p: Proof) -> None:
        _conclusion(p, holder_2, [part(u), part(f), part(g)], "signs", "each")
