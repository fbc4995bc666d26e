"""Mechanisms on the line, to try with `macverify probe docs/examples/probed.py:mean`."""

from collections import Counter
from fractions import Fraction


def mean(reports):
    return sum(reports) / len(reports)


def median(reports):
    return sorted(reports)[(len(reports) - 1) // 2]


def optimal_second_facility(reports):
    """The first facility stands at 0, and the second goes where it saves most."""
    return 0, min(sorted(reports), key=lambda y: sum(min(abs(x), abs(x - y)) for x in reports))


def two_extremes(reports):
    return min(reports), max(reports)


def random_dictator(reports):
    return {x: Fraction(count, len(reports)) for x, count in Counter(reports).items()}
