"""Each of the prover's methods, on claims with no hint; the scripts that it prints; and what it must not prove."""

import itertools
import json
import operator
import time
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import ROOT, certified, macverify, stated
from verify import (
    AGENTS,
    CENTRES,
    COORDINATES,
    REAL,
    Euclidean,
    count,
    dist,
    family_of,
    forall,
    max_cost,
    total,
)
from verify.arithmetic.atoms import Atoms
from verify.arithmetic.polynomials import plus, times
from verify.arithmetic.products import Products
from verify.arithmetic.roots import Root
from verify.arithmetic.rows import Row
from verify.arithmetic.squares import Form, with_squares
from verify.checking.proving import written_proof
from verify.engines.prove.budget import Budget, OutOfBudget
from verify.engines.prove.oracles.invariance import Normalised
from verify.engines.prove.search import find_proof
from verify.engines.prove.steps import Judge
from verify.engines.prove.theories.relations import whole_weights
from verify.errors import LanguageError
from verify.exact.certificates import rederived
from verify.language.catalogue import claims_in
from verify.language.tactics import Proof
from verify.runtime.loading import load

METHODS = {
    "cells on the line": "facilities.py:weighted-median",
    "a symbolic parameter": "facilities.py:median-of-predictions",
    "extremes": "facilities.py:extremes-max",
    "a double sum": "facilities.py:dictator",
    "two majorities": "geometry.py:majority-ball",
    "k centres": "geometry.py:centres-snapped",
    "squares by coordinate": "geometry.py:parallelogram",
    "the taxicab distance": "geometry.py:coordinate-median-plane",
    "convexity": "geometry.py:centroid-max",
    "a fixed dimension": "geometry.py:coordinate-median-plane-max",
    "nonlinear arithmetic": "assorted.py:power-mean",
    "constant multipliers": "assorted.py:atomic-congestion",
    "order statistics": "vocabulary.py:rank-strategyproof",
    "a fixed n": "vocabulary.py:leftmost-of-three",
    "a Gram determinant": "assignments.py:pearson-kurtosis",
    "a weighted minor": "worst_cases.py:third-moment",
    "a sum inside its own terms": "assignments.py:nesbitt-for-n",
    "bounds from a curved cell": "harder_statistics.py:kelly-mechanism",
    "named products": "harder_facilities.py:ward-merge",
    "terms at the named agents": "assignments.py:two-extremes-social",
    "a side with an agent on it": "assignments.py:mean-for-sums",
    "the least member": "harder_statistics.py:any-fit-bins",
    "the diagonal": "assignments.py:round-robin",
    "each agent's own centre": "assignments.py:snap-centres",
    "a partition": "assignments.py:fastest-machine",
    "a sum regrouped": "assignments.py:matched-candidate",
    "weights with a root": "worst_cases.py:weighted-uncovered",
    "squares": "harder_assorted.py:interquartile-range",
    "squares with a root": "harder_assorted.py:distortion-squares",
    "squares over a divisor": "harder_assorted.py:variation-chi-square",
    "a weighted quotient": "harder_assorted.py:kantorovich",
    "a root between two features": "harder_assorted.py:hellinger-below-variation",
    "a member with some weight": "harder_assorted.py:lin-vitter-filtering",
    "products that serve many cases": "harder_assorted.py:mixed-minmaxp-robust",
    "a divisor in a double sum": "harder_assorted.py:mean-or-dictator-squares",
    "an average for some agent": "harder_assorted.py:medoid-squares",
    "pigeonholes": "harder_assorted.py:gonzalez-packing",
    "whole parameters": "harder_assorted.py:congestion-smooth",
    "a projection": "harder_assorted.py:box-error",
    "equal points": "harder_assorted.py:coordinate-median-truthful",
    "a point given by an equation": "worst_cases.py:centroid-max",
    "the last job on a machine": "schedules.py:list-scheduling",
    "the first item left out": "schedules.py:short-by-one-item",
    "a sum without one machine": "schedules.py:stable-above-average",
    "two members": "worst_cases.py:two-machines",
    "agent by agent": "inequalities.py:gini",
    "a winner against everyone": "harder_assorted.py:first-price-smooth",
}


@cache
def pairs_in(file):
    return {claim.id: claim for claim in claims_in(load(ROOT / "tests/benchmarks/claims" / file))}


def benchmark(name):
    file, id = name.split(":")
    return pairs_in(file)[id].statement


@pytest.mark.long
@pytest.mark.parametrize("name", METHODS.values(), ids=METHODS)
def test_the_printed_script_proves_the_claim(name):
    statement, scope = benchmark(name), {}
    script = find_proof(statement).script
    exec(script.removeprefix("@c.proof\n"), scope)
    pasted = written_proof(Proof(replace(statement, script=scope["proof"])))
    assert certified(pasted).formula == statement.formula


@pytest.mark.long
@pytest.mark.parametrize("name", METHODS.values(), ids=METHODS)
def test_the_false_twin_is_not_proved(name):
    found = find_proof(benchmark(f"{name}-false"), 25_000)
    assert (found.derivation, found.script, "stayed open" in found.open_case) == (None, "", True)


def test_a_law_with_its_shift_and_scale_fixed_rules_out_the_rows_that_it_came_from():
    statement = stated(lambda c: c.show(c.real("a") + c.real("b") + c.real("e") <= 0)).statement
    atoms, judge = Atoms(), Judge(statement, Budget(0))
    a, b, e = (atoms.poly(v.node) for v in statement.variables)
    gap, rest = plus(b, a, -1), plus(e, b, -1)

    def rows(factor):
        """The gaps of a < b ≤ e, whose product is said to exceed the square of their sum over `factor`."""
        square = times(plus(gap, rest), plus(gap, rest))
        return [
            Row(gap, "lt"),
            Row(rest, "le"),
            Row(plus(plus({}, times(gap, rest), factor), square, -1), "lt"),
        ]

    true, false = (Normalised(atoms, rows(factor), scaled=True) for factor in (4, 5))
    assert len(true.law.free) == 2
    assert len(true.law.args[0].args) == 4
    assert judge.confirms(judge.fact(true.step()))
    assert not judge.confirms(judge.fact(false.step()))


def test_a_sum_refuses_products_that_are_no_function():
    proof = Proof(benchmark(METHODS["a double sum"]))
    (x,) = proof.variables("x")
    with pytest.raises(LanguageError, match="products=lambda i"):
        proof.sum_up(lambda i: dist(x[i], x[i]) <= 0, products=[[1, 2]])


weights = st.tuples(*[st.integers(-2, 2)] * 5)


@pytest.mark.long
@settings(max_examples=40)
@given(weights)
def test_a_linear_claim_on_the_line_is_proved_exactly_if_no_single_agent_breaks_it(w):
    def claimed(c):
        x, a, b = c.locations("x"), c.point("a"), c.point("b")
        sums = [total(lambda i: dist(x[i], a)), total(lambda i: dist(x[i], b)), total(lambda i: x[i] - a)]
        sums += [c.n * dist(a, b), count(lambda i: x[i] < a) * dist(a, b)]
        c.show(sum(k * s for k, s in zip((w[0] + 2, w[1] + 1, *w[2:]), sums, strict=True)) >= 0)

    def holds(x, b):
        values = abs(x), abs(x - b), x, abs(b), (x < 0) * abs(b)
        return sum(k * v for k, v in zip((w[0] + 2, w[1] + 1, *w[2:]), values, strict=True)) >= 0

    near = Fraction(1, 1000)
    true = all(holds(x, b) for x in (-1000, -1, -near, 0, near, 1, 1000) for b in (-1, 0, 1))
    found = find_proof(stated(claimed).statement, 15_000).derivation
    assert (found is not None) == true
    assert found is None or certified(rederived(found))


@settings(max_examples=60)
@given(st.lists(st.tuples(*[st.integers(-2, 2)] * 4, st.sampled_from(["le", "lt"])), min_size=2, max_size=4))
def test_products_refute_only_what_has_no_solution(constraints):
    monomials = (), (0,), (1,), (0, 1)
    rows = [Row({m: k for m, k in zip(monomials, ks, strict=True) if k}, op) for *ks, op in constraints]
    factors = [row for row in rows if row.poly.keys() - {()}]
    refuted, _ = Products(rows, factors, lambda _: 1, lambda _: True).refutation(3, 500)

    def meets(x, y):
        values = ((a + b * x + c * y + d * x * y, op) for a, b, c, d, op in constraints)
        return all(v > 0 or (v == 0 and op == "le") for v, op in values)

    grid = [Fraction(k, 2) for k in range(-6, 7)]
    assert not (refuted and any(itertools.starmap(meets, itertools.product(grid, grid))))


def combined(weights):
    total = {}
    for (fact, multiplier), weight in weights.items():
        total = plus(total, times(fact.poly, multiplier.poly), weight)
    return total


small = st.integers(-3, 3)


@settings(max_examples=40)
@given(small, small, small, small)
def test_weights_with_a_root_refute_exactly_the_bounds_that_cross(a, b, c, d):
    """(a + b√2)·x > 1 and (c + d√2)·x > 0, where atom 0 is √2 and atom 1 is x."""
    polys = {(1,): a, (0, 1): b, (): -1}, {(1,): c, (0, 1): d}
    rows = [Row({m: k for m, k in poly.items() if k}, "lt") for poly in polys]
    products = Products(rows, [], lambda atom: atom, lambda _: True, Root(0, Fraction(2)))
    weights, _ = products.refutation(1, 100)
    assert bool(weights) == ((a + b * 2**0.5) * (c + d * 2**0.5) <= 0)
    assert not combined(weights or {})


@settings(max_examples=40)
@given(st.integers(1, 9), st.integers(-12, 12), st.integers(1, 9))
def test_squares_refute_exactly_the_quadratics_that_are_never_negative(a, b, c):
    basis = [{(0,): 1}, {(1,): 1}]

    def squared(coefficients):
        base = plus(*map(times, coefficients, basis))
        return Row(times(base, base), "le")

    form = Form(2, lambda i, j: times(basis[i], basis[j]), squared)
    diagonals = {row: (form, i) for i, row in enumerate(form.diagonal())}
    negative = Row({m: -k for m, k in (((0, 0), a), ((0, 1), b), ((1, 1), c)) if k}, "lt")
    products = Products([negative, *diagonals], [], lambda _: 1, lambda _: True)
    weights, _ = with_squares(products, diagonals, 2, 100)
    assert bool(weights) == (b * b <= 4 * a * c)
    assert not combined(weights or {})


vectors = st.lists(st.integers(-3, 3), min_size=3, max_size=3)


@settings(max_examples=60)
@given(vectors, st.lists(vectors, max_size=4))
def test_whole_weights_are_found_exactly_if_brute_force_finds_some(values, samples):
    def separates(weights):
        first, *rest = (sum(map(operator.mul, weights, line)) for line in (values, *samples))
        return first < 0 <= min(rest, default=0)

    found = whole_weights(values, samples)
    assert (found is not None) == any(map(separates, itertools.product(range(-3, 4), repeat=3)))
    assert found is None or separates(found)


def test_an_attempt_ends_at_its_share_and_leaves_the_rest():
    budget = Budget(100_000)

    def costing(work):
        return lambda: budget.spend(work) or "a step"

    assert budget.attempt(costing(20_000), 1 / 4) == "a step" and not budget.has_run_out
    assert budget.attempt(costing(20_001), 1 / 4) is None and budget.has_run_out
    budget.spend(59_999)
    with pytest.raises(OutOfBudget):
        budget.spend(1)


def test_running_out_of_budget_is_told_apart_from_finding_nothing():
    short = find_proof(benchmark(METHODS["squares"]), 500)
    hopeless = find_proof(stated(lambda c: c.show(c.real("a") >= 0)).statement)
    assert short.out_of_budget
    assert hopeless.open_case and not hopeless.out_of_budget


def test_a_proof_depends_on_no_wall_clock_and_on_no_earlier_search(monkeypatch):
    statement = benchmark(METHODS["nonlinear arithmetic"])
    first = find_proof(statement)
    find_proof(benchmark(METHODS["a double sum"]))
    hours = itertools.count(step=3600.0)
    for clock in ("time", "monotonic", "perf_counter"):
        monkeypatch.setattr(time, clock, hours.__next__)
    assert first.derivation and find_proof(statement) == first


def test_rows_with_no_unknown_left_do_not_end_the_search():
    statement = stated(lambda c: c.show(c.real("a") >= 0)).statement
    judge = Judge(statement, Budget(0))
    assert judge.accepts(Normalised(Atoms(), [Row({}, "lt")], scaled=True).step())


DRAFT = """from verify import claim, dist, total


@claim("convex")
def convex(c):
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    paid = lambda y: total(lambda i: dist(x[i], y))
    c.show(2 * paid((a + b) / 2) <= paid(a) + paid(b))
"""
OPEN = """

@claim("irrational")
def irrational(c):
    c.show(c.n**2 != 2 * c.k**2)
"""


def test_a_script_from_the_command_line_can_be_pasted(tmp_path):
    (tmp_path / "draft.py").write_text(DRAFT)
    shown = macverify("show", "draft.py", "--script", cwd=tmp_path)
    (tmp_path / "draft.py").write_text(DRAFT + shown.stdout)
    (result,) = json.loads(macverify("check", "draft.py", "--json", cwd=tmp_path).stdout)["claims"]
    assert (shown.returncode, result["verdict"], result["automatic"]) == (0, "proved", False)


@pytest.mark.long
def test_a_failure_names_the_case_that_stayed_open(tmp_path):
    (tmp_path / "draft.py").write_text(DRAFT + OPEN)
    shown = macverify("show", "draft.py:irrational", "--script", cwd=tmp_path)
    checked = macverify("check", "draft.py:irrational", cwd=tmp_path)
    assert (shown.returncode, shown.stdout) == (1, "")
    for said in (shown.stderr, checked.stderr):
        assert "irrational: no proof was found: the conclusion n² ≠ 2·k² stayed open" in said


def test_an_equivalence_over_the_coordinates_does_not_end_the_search():
    def centroid(c):
        x, g, z = c.locations("x"), c.point("g"), c.point("z")
        c.assume(sides=forall(lambda j: (g[j] >= 0) == (z[j] >= 0), over=COORDINATES))
        c.assume(mean=forall(lambda j: c.n * g[j] == total(lambda i: x[i][j]), over=COORDINATES))
        c.show(max_cost(x, g) <= 2 * max_cost(x, z))

    assert find_proof(stated(centroid, Euclidean).statement).derivation


def test_two_named_rows_of_a_table_do_not_end_the_search():
    def highest_bids(c):
        bid, item = (
            c.variable("bid", family_of(AGENTS, family_of(CENTRES, REAL))),
            c.variable("item", CENTRES),
        )
        a, b = c.agent("a"), c.agent("b")
        c.assume(bids=forall(lambda i: bid[i][item] >= 0), two=a != b)
        c.show(bid[a][item] + bid[b][item] <= total(lambda i: bid[i][item]))

    assert find_proof(stated(highest_bids).statement).derivation
