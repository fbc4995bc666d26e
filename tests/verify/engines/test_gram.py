"""Inner products of several points are decided by one semidefinite programme, with exact answers."""

from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import verify as v
from tests.support import checked, stated
from verify import dist, inner, norm
from verify.arithmetic.alternatives import Constraint, Feasible, Infeasible, decide
from verify.arithmetic.central_path import triangle
from verify.engines.gram.search import solve
from verify.engines.prove.search import find_proof
from verify.exact.replay import replay, witness

HAIR = Fraction(1, 10**14)


def smooth_and_convex(c, visited):
    for (x, g, f), (y, h, e) in permutations(visited, 2):
        c.assume(f >= e + inner(h, x - y) + norm(g - h) ** 2 / 2)


def descent(steps, cut=0):
    """Drori and Teboulle's bound for gradient descent with steps of 1/L is 1/(4N + 2), and is tight."""

    def state(c):
        x, best, least = c.point("x"), c.point("best"), c.real("least")
        c.assume(dist(x, best) ** 2 <= 1)
        visited = [(best, 0 * best, least)]
        for k in range(steps + 1):
            visited.append((x, g := c.point(f"g{k}"), f := c.real(f"f{k}")))
            x = x - g
        smooth_and_convex(c, visited)
        c.show(f - least <= Fraction(1, 4 * steps + 2) - cut)

    return state


def searches(steps, bound):
    """Each point is the best in the span of the gradients before it, which takes many equations."""

    def state(c):
        best = c.point("best")
        visited = [(c.point(f"x{k}"), c.point(f"g{k}"), c.real(f"f{k}")) for k in range(steps + 1)]
        for k, (x, g, _) in enumerate(visited):
            for y, h, _ in visited[:k]:
                c.assume((inner(g, h) == 0) & (inner(g, x - y) == 0))
        c.assume(dist(visited[0][0], best) ** 2 <= 1)
        smooth_and_convex(c, [(best, 0 * best, 0), *visited])
        c.show(visited[-1][2] <= bound)

    return state


def about(formula):
    """The claim whose conclusion is the last of these formulas, about points p, q, r, s and numbers a, b."""

    def state(c):
        *hypotheses, conclusion = formula(*map(c.point, "pqrs"), c.real("a"), c.real("b"))
        for hypothesis in hypotheses:
            c.assume(hypothesis)
        c.show(conclusion)

    return state


def equiangular(bound):
    return about(
        lambda p, q, r, s, a, b: [
            *(inner(u, u) == 1 for u in (p, q, r, s)),
            v.maximum(*(inner(u, w) for u, w in ((p, q), (p, r), (p, s), (q, r), (q, s), (r, s)))) >= bound,
        ]
    )


def contraction(rate):
    return about(
        lambda p, q, r, s, a, b: [
            norm(q) <= 5 * norm(p), inner(p, q) >= 3 * norm(p) ** 2, norm(p - 3 * q / 25) <= rate * norm(p)
        ]
    )  # fmt: skip


def step_size(most):
    return about(
        lambda p, q, r, s, a, b: [
            (0 < a) & (a <= most), inner(p, q) >= inner(q, q), inner(p, p) == 7, norm(p - a * q) ** 2 <= 7
        ]
    )  # fmt: skip


TRUE = {
    "tight": descent(3),
    "equations": searches(2, Fraction(1, 16)),
    "maximum": equiangular(Fraction(-1, 3)),
    "lengths": contraction(Fraction(4, 5)),
    "triangle": about(lambda p, q, r, s, a, b: [norm(p + 2 * q) <= norm(p) + 2 * norm(q)]),
    "unit balls": about(lambda p, q, r, s, a, b: [norm(p) <= 1, dist(q, r) <= 2, abs(inner(p, q - r)) <= 2]),
    "strict": about(lambda p, q, r, s, a, b: [inner(p, q) > a, a >= 1, inner(p, p) + inner(q, q) > 2]),
    "equal points": about(lambda p, q, r, s, a, b: [inner(p - q, r) >= 0, r == q - p, (p == q) & (norm(r) == 0)]),
    "cases": about(
        lambda p, q, r, s, a, b: [
            v.minimum(dist(p, q) ** 2, dist(p, r) ** 2) <= 1, dist(q, r) ** 2 <= 1, dist(p, q) ** 2 <= 4
        ]
    ),
}  # fmt: skip
FALSE = {
    "by a hair": descent(3, HAIR),
    "equations": searches(3, Fraction(1, 27)),
    "maximum": equiangular(Fraction(-1, 3) + HAIR),
    "lengths": contraction(Fraction(4, 5) - HAIR),
    "not strict": about(lambda p, q, r, s, a, b: [inner(p, q) >= 3, inner(p, p) + inner(q, q) > 6]),
    "parameter": step_size(10),
}


def statement_of(state):
    return stated(state, space=v.Euclidean).statement


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_proved_and_has_an_instance(name):
    result = checked(stated(TRUE[name], space=v.Euclidean))
    assert result.verdict == "proved" and result.instances


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_has_a_rational_witness_that_replays(name):
    statement = statement_of(FALSE[name])
    instance = solve(statement, refuting=True).outcome.instance
    assert all(isinstance(x, int | Fraction) for x in instance.numbers())
    assert replay(statement, witness(statement, instance)).ok


def test_a_claim_that_fails_by_a_hair_is_refuted_and_not_proved():
    assert checked(stated(descent(1, HAIR), space=v.Euclidean)).verdict == "refuted"
    assert not find_proof(statement_of(descent(1, HAIR)), work=3000).derivation


def test_a_counterexample_must_fit_the_dimension():
    def state(c):
        p, q, r = map(c.point, "pqr")
        c.assume((inner(p, q) == 0) & (inner(p, r) == 0) & (inner(q, r) == 0))
        c.show(v.minimum(inner(p, p), inner(q, q), inner(r, r)) <= 0)

    assert solve(statement_of(state), refuting=True).outcome.instance.sizes == {"d": 3}
    assert not solve(stated(state, space=v.Plane).statement, refuting=True).outcome


def test_the_script_can_be_pasted():
    source = find_proof(statement_of(descent(1))).script

    def state(c):
        descent(1)(c)
        exec(source, {"c": c})

    result = checked(stated(state, space=v.Euclidean))
    assert (result.verdict, result.automatic) == ("proved", False)


SMALL = st.integers(-2, 2)
ROWS = st.tuples(st.sampled_from(["le", "le", "lt", "eq"]), st.lists(SMALL, min_size=7, max_size=7))


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.lists(ROWS, min_size=1, max_size=6))
def test_answers_are_exact_and_agree_with_brute_force(rows):
    places = triangle(3)
    constraints = [Constraint(op, dict(zip(places, c, strict=False)), {"f": c[-1]}) for op, c in rows]

    def entries(squares):
        return [sum(w * form[a] * form[b] for w, form in squares) for a, b in places]

    def meets(values):
        slacks = ((op, sum(a * b for a, b in zip(c, values, strict=True))) for op, c in rows)
        return all({"le": s >= 0, "lt": s > 0, "eq": s == 0}[op] for op, s in slacks)

    grid = (([(1, u)], f) for u in product(range(-2, 3), repeat=3) for f in range(-3, 4))
    on_the_grid = any(meets([*entries(squares), f]) for squares, f in grid)
    found = decide(constraints, 3)
    assert isinstance(found, Feasible) or not on_the_grid
    assert not found or all(w > 0 for w, _ in found.squares)
    if isinstance(found, Feasible):
        assert meets([*entries(found.squares), found.unknowns["f"]])
    if isinstance(found, Infeasible):
        weighted = list(zip(found.multipliers, rows, strict=True))
        own = [(1 + (a != b)) * x for (a, b), x in zip(places, entries(found.squares), strict=True)]
        assert [-sum(m * c[k] for m, (_, c) in weighted) for k in range(7)] == [*own, 0]
        assert all(m >= 0 for m, (op, _) in weighted if op != "eq")
        assert any(m for m, (op, _) in weighted if op == "lt")
