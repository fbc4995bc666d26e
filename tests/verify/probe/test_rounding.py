"""Floats give a worse mechanism no room, and their last digits refute no good one."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from verify.probe.findings import Ratio, profitable
from verify.probe.outcomes import read_outcome
from verify.probe.subject import Subject

PAIR = Fraction(0), Fraction(1)


def ratio(value, profile=PAIR):
    return Ratio.of(profile, "max", read_outcome(value, False))


@pytest.mark.parametrize(
    ("value", "exactly"),
    [
        (0.1 + 0.6, Fraction(7, 5)),
        (np.array([2 / 3]), Fraction(4, 3)),
        (np.float32(0.75), Fraction(3, 2)),
        ({0: 1 / 3, 1: 1 / 3, 0.5: 1 - 2 / 3}, Fraction(5, 3)),
    ],
)
def test_a_plain_float_is_compared_exactly(value, exactly):
    assert ratio(value).exceeds(exactly - Fraction(1, 10**40))
    assert not ratio(value).exceeds(exactly)


def test_an_irrational_float_is_compared_to_its_last_digits():
    assert ratio(math.sqrt(0.5)).exceeds(Fraction("1.414213562373"))


@pytest.mark.parametrize("kind", [float, np.float32])
def test_rounding_never_lifts_a_tight_ratio_above_its_bound(kind):
    rng, share = random.Random(0), Fraction("0.623457")
    for _ in range(2000):
        low, high = sorted(Fraction(x, 16) for x in rng.sample(range(-4000, 4000), 2))
        site = kind(1 - share) * kind(low) + kind(share) * kind(high)
        assert not ratio(site, (low, high)).exceeds(2 * share)


@pytest.mark.parametrize(
    "rule",
    [
        lambda xs: min(xs) + (max(xs) - min(xs)) * 1e-9,
        lambda xs: {Fraction(1): 0.5, Fraction(2): 0.5} if max(xs) == 2 else min(xs) - 9,
    ],
)
def test_floats_hide_no_lie(rule):
    assert profitable(Subject(rule, lambda _: None), PAIR, 1, Fraction(2))
