"""The result of a deterministic mechanism."""

from collections.abc import Sequence
from dataclasses import dataclass

from mechanisms.agents import Agents, read_facilities
from mechanisms.costs import social_cost
from mechanisms.exact.field import Number
from mechanisms.metric import Facilities, Point


@dataclass(frozen=True, slots=True)
class Solution:
    """Facilities in increasing order, and their social cost on the reports.

    `exact` is False when they come from a local search or an iteration. `gap` is a certified bound on
    cost - optimum for a geometric median, and None otherwise.
    """

    facilities: Facilities
    cost: Number
    exact: bool = True
    gap: Number | None = None


def priced(
    agents: Agents, facilities: Sequence[Point], *, exact: bool = True, gap: Number | None = None
) -> Solution:
    """The solution that serves `agents` from `facilities`."""
    cost = social_cost(*read_facilities(facilities, agents))
    return Solution(tuple(sorted(agents.shaped(facilities))), cost, exact, gap)
