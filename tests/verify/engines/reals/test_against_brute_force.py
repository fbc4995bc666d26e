"""The polyhedra and the prover for reals, on random inputs."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import product

from flint import fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import certified, stated
from verify import Instance, maximum, minimum, root, sqrt, term, where
from verify.engines.prove import reals
from verify.engines.prove.budget import Budget
from verify.engines.prove.reals.polyhedra import Polyhedron, dot
from verify.engines.prove.steps import Runner
from verify.exact.outcome import Outcome

FORMS = st.tuples(*[st.integers(-2, 2)] * 3)
HOLDS = {"le": lambda value: value >= 0, "lt": lambda value: value > 0, "eq": lambda value: value == 0}


def is_in_cone(rays, point):
    if not rays:
        return not any(point)
    matrix, column = fmpq_mat([list(ray) for ray in rays]), fmpq_mat([[x] for x in point])
    weights = (matrix * matrix.transpose()).solve(matrix * column)
    return matrix.transpose() * weights == column and min(weights.entries()) >= 0


@given(st.lists(st.tuples(FORMS, st.sampled_from(["le", "le", "le", "lt", "eq"])), max_size=6))
def test_the_simplices_cover_the_solutions_and_no_more(cuts):
    polyhedron = reduce(lambda so_far, cut: so_far.cut(*cut), cuts, Polyhedron.space(3))
    simplices = list(polyhedron.simplices())
    for point in product(range(-2, 3), repeat=3):
        closed = all(HOLDS["eq" if op == "eq" else "le"](dot(form, point)) for form, op in cuts)
        assert closed == any(is_in_cone(rays, point) for rays in simplices)
        assert not (polyhedron.is_empty and all(HOLDS[op](dot(form, point)) for form, op in cuts))


def number(rng, variables, depth):
    if not depth:
        return term(
            rng.choice([*variables * 3, 0, 1, 2, -1, Fraction(1, 2), sqrt(2), 10**400, Fraction(1, 10**400)])
        )
    a, b = (number(rng, variables, rng.randrange(depth)) for _ in range(2))
    ways = [a + b, a + b, a - b, a * b, a * b, a * a, abs(a), minimum(a, b), maximum(a, b), sqrt(a * a + 1)]
    return rng.choice([*ways, a / (1 + b * b), a / b, sqrt(abs(a)), root(a, 3), where(a < b, a * b, 1)])


def comparison(rng, variables, depth):
    a, b = (number(rng, variables, rng.randint(0, depth)) for _ in range(2))
    return rng.choice([a <= b, a <= b, a < b, a == b, a != b, a <= a + b * b, 2 * a * b <= a * a + b * b])


def random_claim(rng):
    def state(c):
        ranges = [{}, {"above": 0}, {"at_least": 0}, {"at_least": 0, "at_most": 1}]
        variables = [c.real(name, **rng.choice(ranges)) for name in "xyz"[: rng.randint(1, 3)]]
        for _ in range(rng.randint(0, 2)):
            c.assume(comparison(rng, variables, 1))
        goal = comparison(rng, variables, 3)
        c.show(rng.choice([goal, goal, goal, goal | comparison(rng, variables, 1), ~goal]))

    return stated(state).statement


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_what_is_proved_is_certified_and_holds_on_a_grid(rng):
    statement = random_claim(rng)
    hypotheses = [h.plain for h in statement.hypotheses.values()]
    if step := reals.prove(statement.conclusion.plain, hypotheses, Budget(3000)):
        assert certified(Runner(replace(statement, hypotheses={})).run(step))
        names = [variable.name for variable in statement.variables]
        for point in product([-1, 0, Fraction(1, 2), 1, 3], repeat=len(names)):
            assert not Outcome(statement, Instance((1,), dict(zip(names, point, strict=True)))).violated
