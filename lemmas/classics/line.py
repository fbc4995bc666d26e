"""What the classics on the line share: medians by counting, the extreme agents, and the maximum cost."""

from fractions import Fraction
from typing import Any

from verify import Instance, Term, count, dist, greatest, least, named, size


def is_median(x: Term, m: Term) -> Term:
    """At most half of the agents lie on either side of m."""
    return (2 * count(lambda i: x[i] < m) <= size()) & (2 * count(lambda i: x[i] > m) <= size())


def is_left_median(x: Term, m: Term) -> Term:
    """m is the ⌈n/2⌉-th location from the left."""
    return (2 * count(lambda i: x[i] < m) < size()) & (2 * count(lambda i: x[i] <= m) >= size())


def leftmost(x: Term) -> Term:
    return named("lt", least(lambda i: x[i]), x)


def rightmost(x: Term) -> Term:
    return named("rt", greatest(lambda i: x[i]), x)


def max_cost(x: Term, facility: Term) -> Term:
    return named("mc", greatest(lambda i: dist(x[i], facility)), x, facility)


def locations(instance: Instance, x: tuple[Any, ...]) -> list[tuple[Any]]:
    """The places where the search looks for a median."""
    return [(place,) for place in x]


def midpoint(instance: Instance, x: tuple[Any, ...]) -> list[tuple[Any]]:
    """The one facility of least maximum cost."""
    return [((min(x) + max(x)) * Fraction(1, 2),)]
