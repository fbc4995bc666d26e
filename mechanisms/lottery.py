"""The result of a random mechanism."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Protocol

from mechanisms.exact.field import Number
from mechanisms.exact.sites import read_sites
from mechanisms.metric import Facilities, FiniteMetric, Point


class RandomSource(Protocol):
    """Such as `random.Random` or a NumPy `Generator`."""

    def random(self) -> float: ...


@dataclass(frozen=True, slots=True)
class Lottery:
    """Distinct placements of facilities, with positive probabilities that add up to 1."""

    outcomes: tuple[Facilities, ...]
    probabilities: tuple[Number, ...]
    metric: FiniteMetric | None = None

    def expected_cost(self, points: Iterable[Point], *, weights: Iterable[Number] | None = None) -> Number:
        """The expected social cost of the agents at `points`, which need not be what they reported."""
        sites = read_sites(points, weights, self.metric, allow_empty=True)
        return sum(
            p * sites.cost(outcome) for outcome, p in zip(self.outcomes, self.probabilities, strict=True)
        )

    def sample(self, rng: RandomSource) -> Facilities:
        """Draw an outcome. Each has its probability, up to the resolution of `rng.random()`."""
        return self.outcomes[bisect_right(list(accumulate(self.probabilities)), Fraction(rng.random()))]
