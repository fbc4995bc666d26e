"""Each standard property's statement, held against its textbook definition on a grid.

A drawn mechanism is written twice: as a specification, and as plain Python that lists its possible outputs.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product
from statistics import median_high, median_low

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import verify as v
from verify.checking.solvability import unsolved
from verify.exact.instance import Instance
from verify.exact.outcome import Outcome

GRID, PARAMETERS = (0, 1, 3), (0, 1)
LEAVES = {
    "left": (v.leftmost, min),
    "right": (v.rightmost, max),
    "median": (v.median, median_low),
    "mean": (v.mean, lambda x: Fraction(sum(x), len(x))),
}
JOINS = {
    "min": (v.minimum, min),
    "max": (v.maximum, max),
    "middle": (lambda a, b: (a + b) / 2, lambda a, b: Fraction(a + b, 2)),
}
DOMAINS = {
    "any": (None, lambda x: True),
    "at most 1": (lambda x: v.forall(lambda i: x[i] <= 1), lambda x: max(x) <= 1),
    "close": (lambda x: v.rightmost(x) - v.leftmost(x) <= 2, lambda x: max(x) - min(x) <= 2),
}
CHOICES = {
    "any median": (
        lambda x, y: (v.median(x) <= y) & (y <= v.median(x, tie="right")),
        lambda x, y: median_low(x) <= y <= median_high(x),
    ),
    "an end": (
        lambda x, y: (y == v.leftmost(x)) | (y == v.rightmost(x)),
        lambda x, y: y in (min(x), max(x)),
    ),
    "both ends": (
        lambda x, y: (y == v.leftmost(x)) & (y == v.rightmost(x)),
        lambda x, y: y == min(x) == max(x),
    ),
    "left, if low": (lambda x, y: (y == v.leftmost(x)) & (y <= 1), lambda x, y: y == min(x) <= 1),
}
TERM, PYTHON = 0, 1


@dataclass(frozen=True)
class Drawn:
    formula: object
    n: int = 2
    computed: str = "mean"  # the input that given= computes
    domain: str = "any"
    choice: str = "any median"
    default: bool = False  # the advice has one

    def uses(self, leaf):
        return repr(leaf) in repr(self.formula)

    def value(self, side, x, others, formula=None):
        formula = formula or self.formula
        if isinstance(formula, tuple):
            return JOINS[formula[0]][side](*(self.value(side, x, others, part) for part in formula[1:]))
        return LEAVES[formula][side](x) if formula in LEAVES else others[formula]

    def mechanism(self):
        def specified(c, x, m, advice):
            others = {"computed": m, "advice": v.median(x) if advice is None else advice}
            if self.uses("parameter"):
                others["parameter"] = c.real("p", at_least=0, at_most=1)
            if self.uses("chosen"):
                others["chosen"] = c.point("y")
                c.assume(CHOICES[self.choice][TERM](x, others["chosen"]))
            return self.value(TERM, x, others)

        def inputs(c, x):
            if self.domain != "any":
                c.assume(DOMAINS[self.domain][TERM](x))
            return {"m": LEAVES[self.computed][TERM](x)}

        optional = lambda c, x, m, advice=None: specified(c, x, m, advice)
        return v.Mechanism(optional if self.default else specified, given=inputs)

    @property
    def profiles(self):
        return list(filter(DOMAINS[self.domain][PYTHON], product(GRID, repeat=self.n)))

    def outputs(self, x, advice, p):
        chosen = [y for y in GRID if CHOICES[self.choice][PYTHON](x, y)] if self.uses("chosen") else [None]
        others = {"computed": LEAVES[self.computed][PYTHON](x), "advice": advice, "parameter": p}
        return [self.value(PYTHON, x, others | {"chosen": y}) for y in chosen]

    def runs(self):
        for x, advice, p in product(self.profiles, GRID, PARAMETERS):
            yield from ((x, advice, y) for y in self.outputs(x, advice, p))

    def pairs_of_runs(self):
        for (x, other), advice, p in product(permutations(self.profiles, 2), GRID, PARAMETERS):
            for y, z in product(self.outputs(x, advice, p), self.outputs(other, advice, p)):
                yield x, other, y, z


def gains(m):
    """For each lie: what the liars gain, and what the others do."""
    for x, reports, y, z in m.pairs_of_runs():
        gain = [abs(a - y) - abs(a - z) for a in x]
        yield [g for g, a, b in zip(gain, x, reports, strict=True) if a != b], gain


def cost(x, y):
    return sum(abs(a - y) for a in x)


def within(m, bound, correct=False):
    best = lambda x: min(cost(x, z) for z in GRID)
    runs = ((x, y) for x, advice, y in m.runs() if not correct or cost(x, advice) == best(x))
    return all(cost(x, y) <= bound * best(x) for x, y in runs)


PROPERTIES = {
    "strategyproof": (
        lambda m: m.strategyproof(),
        lambda m: not any(len(liars) == 1 and liars[0] > 0 for liars, _ in gains(m)),
    ),
    "group": (lambda m: m.group_strategyproof(), lambda m: not any(min(liars) > 0 for liars, _ in gains(m))),
    "strong": (
        lambda m: m.group_strategyproof(strong=True),
        lambda m: not any(min(liars) >= 0 and max(everyone) > 0 for liars, everyone in gains(m)),
    ),
    "anonymous": (
        lambda m: m.anonymous(),
        lambda m: all(y == z for x, other, y, z in m.pairs_of_runs() if sorted(x) == sorted(other)),
    ),
    "unanimous": (
        lambda m: m.unanimous(),
        lambda m: all(y == x[0] for x, _, y in m.runs() if len(set(x)) == 1),
    ),
    "ratio": (lambda m: m.ratio(2), lambda m: within(m, 2)),
    "robust": (lambda m: m.robust(1), lambda m: within(m, 1)),
    "consistent": (lambda m: m.consistent(1), lambda m: within(m, 1, correct=True)),
}


def holds_on_the_grid(statement, n):
    def values(sort):
        if sort.kind == "family":
            return list(product(values(sort.parts[1]), repeat=n))
        return {v.REAL: GRID, v.BOOL: (False, True), v.AGENTS: range(n)}[sort]

    names = [variable.name for variable in statement.variables]
    for given_values in product(*(values(variable.sort) for variable in statement.variables)):
        outcome = Outcome(statement, Instance((1,) * n, dict(zip(names, given_values, strict=True))))
        assert not outcome.trouble
        if outcome.refutes:
            return False
    return True


leaves = st.sampled_from([*LEAVES, "advice", "computed", "parameter", "chosen"])
mechanisms = st.builds(
    Drawn,
    st.recursive(leaves, lambda parts: st.tuples(st.sampled_from(list(JOINS)), parts, parts), max_leaves=3),
    n=st.just(2),
    computed=st.sampled_from(list(LEAVES)),
    domain=st.sampled_from(list(DOMAINS)),
    choice=st.sampled_from(list(CHOICES)),
    default=st.booleans(),
)


@pytest.mark.parametrize("name", PROPERTIES)
@settings(max_examples=settings().max_examples // 6)
@given(mechanisms)
@example(Drawn("advice", default=True))
@example(Drawn("computed"))
@example(Drawn("mean", domain="at most 1"))
@example(Drawn(("min", "left", "parameter")))
@example(Drawn("chosen", choice="an end"))
def test_the_statement_is_the_definition(name, drawn):
    state, definition = PROPERTIES[name]
    assert holds_on_the_grid(state(drawn.mechanism()).statement, drawn.n) == definition(drawn)


@settings(max_examples=settings().max_examples // 12)
@given(st.sampled_from(list(CHOICES)), st.sampled_from(list(DOMAINS)), st.sampled_from(list(PROPERTIES)))
@example("both ends", "any", "unanimous")
@example("left, if low", "at most 1", "strategyproof")
def test_a_specification_is_solved_just_when_each_profile_has_an_output(choice, domain, name):
    drawn = Drawn("chosen", domain=domain, choice=choice)
    reason = unsolved(PROPERTIES[name][0](drawn.mechanism()).statement)
    if all(drawn.outputs(x, 0, 0) for x in drawn.profiles):
        assert reason == ""
    else:
        assert "has no solution on the profile" in reason
