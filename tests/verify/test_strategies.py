from fractions import Fraction

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from mechanisms import is_mac
from verify import UsageError
from verify.strategies import FAR, mac_instances, points

QUARTER = Fraction(1, 4)


def fits(case, delta, epsilon):
    return is_mac(case.points, case.predictions, delta, epsilon, weights=case.weights)


@pytest.mark.parametrize("d", [None, 1, 3])
@settings(max_examples=60)
@given(data=st.data())
def test_every_instance_is_mac_and_has_the_shape_asked_for(d, data):
    epsilon = st.sampled_from([0, QUARTER, 3])
    case = data.draw(mac_instances(d=d, epsilon=epsilon, min_sites=2, max_sites=6, max_weight=9))
    assert fits(case, case.delta, case.epsilon)
    assert 2 <= len(case.points) == len(case.predictions) == len(case.weights) <= 6
    assert all(1 <= weight <= 9 for weight in case.weights)
    for point in [*case.points, *case.predictions, data.draw(points(d))]:
        assert [type(x) for x in ([point] if d is None else point)] == [Fraction] * (d or 1)


@pytest.mark.parametrize(
    ("options", "corner"),
    [
        ({}, lambda c: len(set(c.points)) < c.n),
        ({}, lambda c: FAR in c.predictions and FAR not in c.points),
        ({"delta": QUARTER, "max_weight": 3}, lambda c: not fits(c, QUARTER - Fraction(1, 1000), 0)),
        ({"d": 2, "delta": 0, "epsilon": 1}, lambda c: not fits(c, 0, Fraction(999, 1000))),
    ],
    ids=["tie", "far prediction", "all of delta", "all of epsilon"],
)
def test_the_corners_are_reached(options, corner):
    assert corner(
        find(mac_instances(**options), corner, settings=settings(max_examples=2000, phases=[Phase.generate]))
    )


@settings(max_examples=30)
@given(mac_instances(outliers=False))
def test_outliers_can_be_left_out(case):
    assert max(map(abs, case.points + case.predictions)) <= 100


@pytest.mark.parametrize(
    "bad", [{"delta": 0.1}, {"delta": 2}, {"epsilon": -1}, {"d": 0}, {"max_sites": 0}, {"max_weight": 1.5}]
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises(UsageError, match=f"^{next(iter(bad))} is .* Give an int"):
        mac_instances(**bad)
