"""No word clamps, rounds or ignores an argument unless the manual says so, and a term that is too large is refused."""

from fractions import Fraction
from itertools import count

import pytest

import verify as v
from tests.support import stated
from verify.exact.instance import Instance
from verify.exact.outcome import Outcome


@pytest.mark.parametrize("limits", [{}, {"at_least": 0}, {"at_most": -1}])
def test_a_place_that_is_a_term_counts_as_in_a_python_list(limits):
    def state(c):
        x, r, z = c.locations(), c.integer("r", **limits), c.point("z")
        c.show(v.in_order(x)[r] == z)

    statement, x = stated(state).statement, (5, 1, 3)
    outcomes = [
        Outcome(statement, Instance((1, 1, 1), {"x": x, "r": r, "z": sorted(x)[r]})) for r in range(-3, 3)
    ]
    assert sum(o.applies for o in outcomes) == (3 if limits else 6) and not any(o.violated for o in outcomes)


def test_a_place_that_is_not_whole_has_no_value():
    statement = stated(lambda c: c.show(v.in_order(c.locations())[c.n / 2] <= 9)).statement
    assert Outcome(statement, Instance((1, 1), {"x": (0, 1)})).applies
    assert Outcome(statement, Instance((1, 1, 1), {"x": (0, 1, 2)})).trouble


def test_a_place_that_cannot_be_negative_is_the_plain_rank():
    def state(word):
        return stated(
            lambda c: c.show(word(c.locations(), c.integer("r", at_least=1)) >= 0)
        ).statement.formula

    assert state(lambda x, r: v.in_order(x)[r - 1]) == state(lambda x, r: v.order_statistic(x, r - 1 + 1))


def squared(number, times):
    return squared(number * number, times - 1) if times else number


REFUSED = [
    (lambda c, x: v.order_statistic(x, -c.integer("r", at_least=1)), "never positive"),
    (lambda c, x: v.quantile(x, c.real("p", above=1)), "share cannot be"),
    (lambda c, x: v.in_order(x)[c.n], "past an end"),
    (lambda c, x: (c.exactly(3), v.in_order(x)[3])[1], "past an end"),
    (lambda c, x: v.Lottery({(1, 0): 1}).expectation(), "list of pairs"),
    (lambda c, x: c.show(a >= 0 for a in ()), "claims nothing"),
    (lambda c, x: (c.exactly(2, over=v.COORDINATES), v.norm(v.vector(1)))[1], "needs 2 coordinates"),
    (lambda c, x: v.median([c.n + i for i in range(101)]), "at most 100"),
    (lambda c, x: v.minimum(c.n for _ in count()), "distinct parts"),
    (lambda c, x: squared(v.term(2), 60), "digits"),
    (lambda c, x: c.n * Fraction(1, 10**5000), "digits"),
]


@pytest.mark.parametrize(("word", "message"), REFUSED)
def test_it_is_refused(word, message):
    with pytest.raises(v.UsageError, match=message):
        _ = stated(lambda c: c.show(word(c, c.locations()) >= 0)).statement
