"""Balanced and plain k-medians for a matrix of whole distances."""

from dataclasses import dataclass
from itertools import groupby

from mechanisms.errors import InputError
from mechanisms.exact.balance import meets_quota
from mechanisms.exact.sites import Sites
from mechanisms.metric import Facilities, Line
from mechanisms.search.program import Program

# The best cost so far is scaled to SCALE, and the solver's bound is trusted to within SLACK of that:
# ten thousand times its absolute gap.
SCALE = 10**6
SLACK = 0.01
MAX_ROUNDS = 40


@dataclass(frozen=True, slots=True)
class Table:
    """Whole distances from each site to every place."""

    rows: dict[int, list[int]]

    def distance(self, site: int, place: int) -> int:
        """The distance from a site to a place for a facility."""
        return self.rows[site][place]

    rank = distance
    length, total = staticmethod(Line.length), staticmethod(Line.total)


def optimum(sites: Sites, size: int, k: int, quota: int, floating: bool = False) -> Facilities:
    """Price each proposal exactly and strike it out, until the bound leaves no room for a cheaper one.

    With `floating` distances, one that is cheaper by less than the solver's slack counts as a tie.
    """
    model = Model(sites, size, k, quota)
    # Facilities that all coincide may share the agents as they like.
    best: Facilities = (min(range(size), key=lambda place: sites.cost((place,))),) * k
    least = sites.cost(best)
    for _ in range(MAX_ROUNDS):
        if least == 0:
            return best
        # Capping the prices hides a far outlier, and changes no placement that could beat the best.
        unit = least
        proposal = model.program.minimise(
            (share, min(price, 2 * unit) * SCALE / unit) for share, price in model.prices
        )
        if proposal is None:
            return best
        facilities = model.facilities(proposal.values)
        balanced = meets_quota(sites, facilities, quota)
        if balanced and (cost := sites.cost(facilities)) < least:
            best, least = facilities, cost
        if proposal.bound + (SLACK if floating else -SLACK) > (least - 1) * SCALE / unit:
            return best
        model.exclude(facilities)
    raise InputError(
        f"matrix: {MAX_ROUNDS} placements cost too nearly the same for HiGHS to find the cheapest; "
        "round the distances to fewer digits, as ints or Fractions, or bring far outliers closer"
    )


class Model:
    """`copies[place][c]` says that more than c facilities stand at the place."""

    def __init__(self, sites: Sites, size: int, k: int, quota: int) -> None:
        self.program = program = Program()
        self.copies = [[program.variable(whole=True) for _ in range(k if quota else 1)] for _ in range(size)]
        program.require(((copy, 1) for copies in self.copies for copy in copies), k, k)
        for copies in self.copies:
            for c in range(1, len(copies)):
                program.require([(copies[c], 1), (copies[c - 1], -1)], most=0)

        self.prices: list[tuple[int, int]] = []
        served: list[list[tuple[int, float]]] = [[] for _ in range(size)]
        for site, weight in zip(sites.points, sites.weights, strict=True):
            distances = [sites.space.distance(site, place) for place in range(size)]
            shares = [program.variable() for _ in range(size)]
            program.require(((share, 1) for share in shares), 1, 1)
            for place, share in enumerate(shares):
                program.require([(share, 1), (self.copies[place][0], -1)], most=0)
                self.prices.append((share, weight * distances[place]))
                served[place].append((share, weight))
            if quota:
                self._keep_to_nearest(distances, shares)
        if quota:
            # Shares need not be whole: a flow with whole capacities can be made so.
            for agents, copies in zip(served, self.copies, strict=True):
                program.require([*agents, *((copy, -quota) for copy in copies)], least=0)

    def _keep_to_nearest(self, distances: list[int], shares: list[int]) -> None:
        """No agent goes farther than an open place."""
        within: list[tuple[int, float]] = []
        order = sorted(range(len(shares)), key=distances.__getitem__)
        for _, tied in groupby(order, distances.__getitem__):
            places = list(tied)
            within += [(shares[place], 1) for place in places]
            for place in places:
                self.program.require([*within, (self.copies[place][0], -1)], least=0)

    def facilities(self, values: list[float]) -> Facilities:
        """The placement that the solver's values stand for."""
        return tuple(place for place, copies in enumerate(self.copies) for c in copies if values[c] > 0.5)

    def exclude(self, facilities: Facilities) -> None:
        """Forbid one placement."""
        used = [copy for place in set(facilities) for copy in self.copies[place][: facilities.count(place)]]
        self.program.require(((copy, 1) for copy in used), most=len(used) - 1)
