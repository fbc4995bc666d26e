"""Formulas about all reals are decided without a solver, and a function in a witness is only data."""

import operator
from fractions import Fraction
from itertools import product

import pytest
import sympy
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from tests.verify import functions as about
from tests.verify.functions import always, claim_of
from verify import REAL, Instance, Term, implies, maximum, minimum, total, where
from verify.core.smtlib import Query
from verify.core.terms import AGENTS, family_of, make, var
from verify.engines.sampling.functions import shapes
from verify.engines.smt.solver import BRIEF, decide
from verify.errors import Undecided, UsageError
from verify.exact.evaluator import Evaluator
from verify.exact.functions import read_function
from verify.exact.portable import packed, unpacked
from verify.exact.replay import replay
from verify.language.functions import UnknownFunction, function_sort

F = UnknownFunction(var("f", function_sort(1)))
GRID = [Fraction(k, 2) for k in range(-8, 9)]
RELATIONS = st.sampled_from([operator.le, operator.lt, operator.eq, operator.ne])


def joined(operations, parts):
    return st.builds(lambda op, p, q: lambda u, v: op(p(u, v), q(u, v)), operations, parts, parts)


SMALL = st.integers(-2, 2)
LINES = st.builds(lambda a, b, c: lambda u, v: a * u + b * v + c, SMALL, SMALL, st.integers(-7, 7))
PIECEWISE = [operator.add, minimum, maximum, lambda a, b: abs(a) - b, lambda a, b: where(a < 0, b, 1)]
CURVED = [operator.add, operator.mul, maximum, lambda a, b: a / (1 + abs(b))]


def formulas(operations):
    numbers = st.recursive(LINES, lambda parts: joined(st.sampled_from(operations), parts), max_leaves=2)
    tests = joined(RELATIONS, numbers)
    either = joined(st.sampled_from([operator.or_, implies]), tests)
    return joined(st.sampled_from([operator.or_, operator.or_, operator.and_]), either)


def decided(formula, instance=Instance((1,), {})):  # noqa: B008
    return Evaluator(instance)(formula.node)


def compare_with_brute_force_and_z3(body, holds):
    u, v = (Term(var(name, REAL)) for name in "uv")
    inner = body(u, v).node
    assert decide(Query([make("not", inner)]).text, BRIEF).status != ("sat" if holds else "unsat")
    grid = (Instance((1,), {"u": a, "v": b}) for a, b in product(GRID, repeat=2))
    assert not holds or all(Evaluator(point)(inner) for point in grid)


@given(formulas(PIECEWISE))
def test_every_piecewise_linear_formula_is_decided_rightly(body):
    compare_with_brute_force_and_z3(body, decided(always(body)))


@settings(max_examples=settings().max_examples // 3)
@given(formulas(CURVED))
def test_a_piecewise_rational_formula_is_never_decided_wrongly(body):
    try:
        holds = decided(always(body))
    except Undecided:
        reject()
    compare_with_brute_force_and_z3(body, holds)


@pytest.mark.parametrize(
    ("body", "holds"),
    [
        (lambda u, v: (7 * u != 100) | (v != u + 1), False),
        (lambda u, v: u * u != 2, False),
        (lambda u, v: (u - 17) ** 2 + (3 * v - 1) ** 2 > 0, False),
        (lambda u, v: (u * v - 50) ** 2 + (u - 2 * v) ** 2 > 0, False),
        (lambda u, v: (u * v - 1) ** 2 + u * u > 0, True),
        (lambda u, v: (u * v - 1) ** 2 + u * u > Fraction(1, 10**6), False),
        (lambda u, v: u * u + u * v + v * v >= 0, True),
        (lambda u, v: implies(u > 0, u + 1 / u >= 2), True),
    ],
)
def test_a_failure_at_a_single_point_or_far_away_is_found(body, holds):
    assert decided(always(body)) is holds


def test_a_sum_over_agents_is_cut_into_pieces():
    x = Term(var("x", family_of(AGENTS, REAL)))
    instance = Instance((2, 1, 4), {"x": (11, 15, 31)})
    least = [always(lambda y, k=k: total(lambda i: abs(x[i] - y)) >= k) for k in (56, Fraction(561, 10))]
    assert [decided(formula, instance) for formula in least] == [True, False]


def test_a_pole_is_never_passed_over():
    with pytest.raises(Undecided, match="denominator"):
        decided(always(lambda u: 1 / (7 * u - 100) ** 2 > 0))


@pytest.mark.parametrize(
    ("text", "law", "holds"),
    [
        ("Piecewise((u, u < 70), (u - 1/1000, True))", about.monotone, False),
        ("Piecewise((0, Eq(u, 101/7)), (1, True))", about.subadditive, False),
        ("Max(u, 3*u - 40, -u)", about.convex, True),
        ("Min(u**2, 10**6)", about.convex, False),
        ("u**3", about.increasing, True),
        ("u/(1 + Abs(u))", about.monotone, True),
        ("Abs(u)*u", about.multiplicative, True),
        ("exp(2*u)", about.exponential, True),
    ],
)
def test_the_usual_hypotheses_are_decided(text, law, holds):
    assert decided(law(F), Instance((1,), {"f": read_function(f"Lambda(u, {text})", 1)})) is holds


@pytest.mark.parametrize("arity", [1, 2, 4])
def test_a_function_means_the_same_when_read_back_and_to_sympy(arity):
    f = UnknownFunction(var("f", function_sort(arity)))
    for shape, start in product(shapes(arity), (-2, 0, 3)):
        point = [start + k * k for k in range(arity)]
        own, read = (
            decided(f(*point), Instance((1,), {"f": g})) for g in (shape, read_function(str(shape), arity))
        )
        assert own == read and float(own) == pytest.approx(float(sympy.sympify(str(shape))(*point)))


def strictly():
    return claim_of(lambda f, a, b: (about.monotone(f), a < b, f(a) < f(b))).statement


def witness_with(f):
    return {
        "claim": "draft",
        "agents": [{"count": 1}],
        "parameters": {"a": "0", "b": "1"},
        "values": {"f": f},
    }


@pytest.mark.parametrize(
    ("f", "reason"),
    [
        ("Lambda(z, Max(z, 1))", "violates"),
        ("Lambda(u, u)", "the conclusion holds"),
        ("Lambda(u, Piecewise((0, u < 10**9), (-1, True)))", "does not meet"),
        ("Lambda(u, Piecewise((1, Eq(u, 1234/567)), (0, True)))", "does not meet"),
        ("Lambda(u, Piecewise((1, Eq(u*u, 2)), (0, True)))", "cannot be evaluated"),
        ("Lambda(u, 0/(7*u - 100))", "cannot be evaluated"),
        ("Lambda(u, Min(0, 10**6 - exp(u)))", "cannot be evaluated"),
    ],
)
def test_only_an_honest_function_replays(f, reason):
    for statement in (strictly(), unpacked("draft", packed(strictly()), {})):
        replayed = replay(statement, witness_with(f))
        assert replayed.ok == (reason == "violates") and reason in replayed.reason


@pytest.mark.parametrize(
    "f",
    [
        3,
        ["0"],
        "u + 1",
        "Lambda((u, v), u)",
        "Lambda(u, v)",
        "Lambda(u, print(u))",
        "Lambda(u, u.real)",
        "Lambda(u, u**60)",
        "Lambda(u, Abs(u, u))",
        "Lambda(u, Piecewise((1, u < 0)))",
        "Lambda(u, Piecewise((1, 0 < u < 1), (0, True)))",
        "Lambda(u, Piecewise(1, (0, True)))",
        "Lambda(u, " + "(" * 3000 + ")",
        "Lambda(u, u\0)",
    ],
)
def test_any_other_text_is_refused(f):
    with pytest.raises(UsageError, match=r"^f: "):
        replay(strictly(), witness_with(f))
