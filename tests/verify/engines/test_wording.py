"""Wordings of one fact have one normal form, which is equal to each, and get one verdict."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import verify as v
from tests.support import certified, checked, stated
from verify import REAL, Proof, count, dist, forall, maximum, minimum, total, where
from verify.engines.prove.search import find_proof
from verify.errors import ProofError
from verify.exact.certificates import rederived
from verify.exact.evaluator import Evaluator
from verify.exact.instance import Instance
from verify.language.normal_form import NormalForm


class Wording:
    """Each method writes its term in one of several ways, drawn from the seed."""

    def __init__(self, seed):
        self.pick = random.Random(seed).choice

    def plus(self, a, b):
        return self.pick([a + b, b + a, a - (-b)])

    def times(self, a, b):
        return self.pick([a * b, b * a])

    def dist(self, a, b):
        a, b = self.pick([(a, b), (b, a)])
        return self.pick(
            [
                dist(a, b),
                abs(a - b),
                maximum(a - b, b - a),
                maximum(a, b) - minimum(b, a),
                where(a < b, b - a, a - b),
            ]
        )

    def square(self, a, b):
        return self.pick([(a - b) ** 2, (b - a) ** 2, self.dist(a, b) ** 2])

    def maximum(self, a, b):
        return self.pick([maximum(a, b), maximum(b, a), -minimum(-a, -b), where(a >= b, a, b)])

    def at_most(self, a, b):
        n = v.size()
        a, b = self.pick([(a, b), (a / n, b / n), (3 * a, 3 * b), (1 / n * a, b / n), (n * a, b * n)])
        return self.pick([a <= b, b >= a, ~(a > b), b - a >= 0, a - b <= 0, -b <= -a])

    def below(self, a, b):
        return ~self.at_most(b, a)

    def both(self, a, b):
        return self.pick([a & b, b & a, ~(~a | ~b), ~v.implies(a, ~b)])

    def forall(self, body, over=v.AGENTS):
        return self.pick([forall(body, over), ~v.exists(lambda i: ~body(i), over)])

    def cost(self, x, y):
        return total(lambda i: self.dist(x[i], y))


def optimum_halves(c, w, off):
    x, m = c.locations(), c.point("m")
    c.assume(w.forall(lambda z: w.at_most(w.cost(x, m), w.cost(x, z)), REAL))
    c.show(w.at_most(2 * count(lambda i: w.below(m, x[i])), off * c.n))


def median_is_optimal(c, w, off):
    x, m, z = c.locations(), c.point("m"), c.point("z")
    left, right = count(lambda i: w.below(x[i], m)), count(lambda i: w.below(m, x[i]))
    c.assume(w.both(w.at_most(2 * left, c.n), w.at_most(2 * right, c.n)))
    c.show(w.at_most(w.cost(x, m), off * w.cost(x, z)))


def mean_is_optimal(c, w, off):
    x, z = c.locations(), c.point("z")
    mean = w.pick([total(lambda i: x[i]) / c.n, total(lambda i: x[i] / c.n), 1 / c.n * total(lambda i: x[i])])
    c.show(w.at_most(total(lambda i: w.square(x[i], mean)), off * total(lambda i: w.square(x[i], z))))


def any_agent_is_within_two(c, w, off):
    x, a, z = c.locations(), c.agent("a"), c.point("z")
    worst = lambda y: v.greatest(lambda i: w.dist(x[i], y))
    c.show(w.at_most(worst(x[a]), w.times(v.term(2 * off), worst(z))))


def a_quotient_of_distances(c, w, off):
    a, b, z = c.point("a"), c.point("b"), c.point("z")
    c.assume(w.below(a, b))
    c.show(w.at_most(w.dist(a, b) / w.plus(w.dist(a, z), w.dist(z, b)), v.term(off)))


def a_median_of_distances(c, w, off):
    x, z = c.locations(), c.point("z")
    c.show(
        w.at_most(
            w.times(c.n, v.median(lambda i: w.maximum(w.dist(x[i], z), v.term(1)))),
            off * 2 * total(lambda i: w.maximum(w.dist(z, x[i]), v.term(1))),
        )
    )


FACTS = [
    optimum_halves,
    median_is_optimal,
    mean_is_optimal,
    any_agent_is_within_two,
    a_quotient_of_distances,
    a_median_of_distances,
]
seeds = st.integers(0, 10**6)


def worded(fact, seed, off=1):
    return stated(lambda c: fact(c, Wording(seed), off)).statement


def formulas(statement):
    return [part.plain for part in (*statement.hypotheses.values(), statement.conclusion)]


@settings(max_examples=60)
@given(st.sampled_from(FACTS), seeds)
def test_wordings_have_one_normal_form(fact, seed):
    one, other = (list(map(NormalForm(), formulas(worded(fact, s)))) for s in (0, seed))
    assert one == other == list(map(NormalForm(), one))


@pytest.mark.long
@pytest.mark.parametrize("fact", FACTS)
@settings(max_examples=3)
@given(seeds)
def test_each_wording_is_proved_and_its_false_twin_is_not(fact, seed):
    statement = worded(fact, seed)
    assert certified(rederived(find_proof(statement).derivation)).formula == statement.formula
    assert not find_proof(worded(fact, seed, Fraction(1, 3)), 3000).derivation


X, A, B = (c := v.Builder("terms", v.Line)).locations(), c.point("a"), c.point("b")
JOINS = [
    lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: a / b, dist, maximum, minimum,
    lambda a, b: where(a < b, a, 2 * b), lambda a, b: where(a == b, 0, b), lambda a, b: abs(-2 * a) ** 2 - b / c.n,
    lambda a, b: total(lambda i: (X[i] * a - b) / c.n), lambda a, b: count(lambda i: X[i] / c.n <= a - b),
    lambda a, b: v.least(lambda i: abs(a - X[i])) + v.ceil(b + a),
]  # fmt: skip
leaves = st.sampled_from([A, B, c.n, *map(v.term, (0, 1, -2, Fraction(1, 2)))])
terms = st.recursive(
    leaves, lambda t: st.builds(lambda f, a, b: f(a, b), st.sampled_from(JOINS), t, t), max_leaves=5
)
small = st.integers(-2, 3)


@given(terms, terms, st.lists(small, min_size=1, max_size=3), small, small)
def test_the_normal_form_has_the_same_value(left, right, x, a, b):
    value = Evaluator(Instance((2,) * len(x), {"x": tuple(x), "a": a, "b": b}))
    for term in (left, left <= right, left == right):
        try:
            expected = value(term.node)
        except ZeroDivisionError:
            continue
        assert value(NormalForm()(term.node)) == expected


def test_terms_that_differ_are_not_reworded():
    proof = Proof(worded(median_is_optimal, 0))
    with pytest.raises(ProofError, match="not two wordings"):
        proof.reword(total(lambda i: abs(X[i] - A)), total(lambda i: abs(X[i] + A)))


def test_a_quantifier_over_the_reals_needs_no_oracle_for_a_proof():
    assert checked(lambda c: optimum_halves(c, Wording(1), 1)).verdict == "proved"


def test_such_hypotheses_that_nothing_meets_prove_nothing():
    def strictly_best(c):
        x, m = c.locations(), c.point("m")
        c.assume(forall(lambda z: v.social_cost(x, m) < v.social_cost(x, z), REAL))
        c.show(m <= m)

    assert checked(strictly_best).verdict in ("unknown", "vacuous")
