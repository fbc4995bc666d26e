"""A statement means in Coq what it means to the exact evaluator: Coq proves the value that the evaluator gives."""

import random
from fractions import Fraction

import pytest

import verify as v
from tests.verify.core.test_kernel_fuzz import SeededMaker
from tests.verify.export.support import stating
from tests.verify.terms import a, p, w, x, y
from verify.core.terms import VECTOR, var
from verify.exact.evaluator import Evaluator
from verify.export import files, printing
from verify.language.operators import PRINTING

u, z = (v.Term(var(name, VECTOR)) for name in "uz")
S, T = v.subset("S", lambda i: w[i] > a), v.subset("T", lambda i: x[i] == y[i])
gap = lambda b, c: v.named("gap", abs(b - c) + 2 * b, b, c)
BY_HAND = [
    v.ceil(a / 3) - v.ceil(-v.total(lambda i: w[i]) / 4),
    v.sqrt(a * a + 2 * abs(a) + 1) - v.dist(u, z),
    v.total(lambda j: v.where(a < 0, u, z)[j], over=v.COORDINATES),
    v.count(S & T) + 3 * v.count(S.without(T)) - v.total(lambda i: w[i], over=~S),
    v.total(lambda i, j: gap(w[i], w[j]) - gap(a, w[i]) * gap(w[j], 1)),
    a - (a - 1 - (-a)) / (2 - a * (-a)) / (-3),
    v.count(lambda i: (S[i] == T[i]) | v.implies(v.implies(S[i], T[i]), v.dist(x[i], p) < 1)),
]


def instance(rng, counts):
    number = lambda: rng.choice([0, 1, 2, 3, -1, -2, Fraction(1, 2), Fraction(-3, 2)])
    sites, k = len(counts), rng.randint(1, 2)
    values = {name: tuple(number() for _ in range(sites)) for name in "xyw"}
    values |= {
        "F": tuple(number() for _ in range(k)),
        "cluster": tuple(rng.randrange(k) for _ in range(sites)),
    }
    values |= {"p": number(), "a": number(), "u": (1, 2), "z": (4, -2)}
    return v.Instance(counts, values, {"k": k, "d": 2})


def evaluated(name, term, at):
    """The export of the counterexample to "the term does not have its value"."""
    value = v.term(Evaluator(at)(term.node))
    return files.from_instance(stating((term != value).node), name, at)


def test_coq_and_the_evaluator_agree(coq):
    rng = random.Random(0)
    maker = SeededMaker(rng)
    drawn = [*(maker.real(3) for _ in range(20)), *(maker.formula(3) for _ in range(12))]
    cases = [(term, instance(rng, rng.choice([(1,), (2, 10**9), (1, 5, 3)]))) for term in drawn]
    cases += [(term, instance(rng, (2, 1, 1))) for term in BY_HAND]
    cases += [(v.total(lambda i, j: v.where(i == j, w[i], 2)), instance(rng, (1, 1)))]
    assert (
        coq.objection_to_all({f"term{k}": evaluated(f"term{k}", *case) for k, case in enumerate(cases)}) == ""
    )


@pytest.mark.parametrize(
    ("table", "op", "wrong"),
    [("PRINTING", "min", PRINTING["max"]), ("_SETS", "d", "Agents")],
    ids=["min", "d"],
)
def test_a_mistranslation_is_noticed(coq, monkeypatch, table, op, wrong):
    term = v.minimum(a, a + 1) + v.size(v.COORDINATES) + v.size()
    monkeypatch.setitem(getattr(printing, table), op, wrong)
    assert "Error" in coq.objection_to_all(
        {"term": evaluated("term", term, instance(random.Random(0), (3,)))}
    )
