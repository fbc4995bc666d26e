"""Chains for lotteries: a linear programme weighs misreports and ratios so that their sum is absurd.

The weights leave, for each profile, one inequality about its outcome. The programme asks for it at finitely many
outcomes, and the proof then shows it at all of them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement, pairwise, product
from typing import Any

from verify.arithmetic.programmes import Optimum, minimise
from verify.core.terms import Node, num, subterms
from verify.engines.chains.profiles import Link, Move, Profile, Promise, Setting, moves, profiles_of, settings
from verify.exact.rough import rough
from verify.language.all_mechanisms import POINTS, LowerBound

MAX_PROFILES, MAX_WEIGHT, MAX_PIVOTS = 170, 1000, 10_000
MAX_ROWS, BUDGET = 12_000, 80_000  # rows in one programme, and in all of a search
# Exact weights prove a tight bound. Otherwise a margin pays for rounding, and for outcomes between those tried.
_MARGINS = (Fraction(0), Fraction(1, 500), Fraction(1, 40))


@dataclass(frozen=True)
class Inequality:
    """At every outcome of the profile, `least` ≤ `factor` · objective + Σ weight · distance from a point."""

    profile: Profile
    least: Fraction
    factor: Fraction
    weights: Mapping[Node, Fraction]


def _grids(spec: LowerBound) -> Iterator[tuple[Setting, list[Profile]]]:
    """All profiles in increasing order on a few places, smaller sets first."""
    found = []
    for groups, width in product((spec.facilities + 1, spec.facilities + 2), (2, 4, 6, 8, 12, 20)):
        places = [num(place) for place in range(width + 1)]
        profiles = list(combinations_with_replacement(places, groups))
        found += [(setting, profiles) for setting in settings(spec, groups, width)]
        if groups > 2 and width <= 8:  # a far group takes a facility, and leaves a game with one less
            far = [(*near, num(1000)) for near in combinations_with_replacement(places, groups - 1)]
            found += [(s, far) for s in settings(spec, groups, width) if spec.facilities == 2]
    return iter(
        sorted((pair for pair in found if len(pair[1]) <= MAX_PROFILES), key=lambda pair: len(pair[1]))
    )


def _outcomes(spec: LowerBound, profiles: Sequence[Profile]) -> list[tuple[Fraction, ...]]:
    """Where a weighted sum of distances can bend, and then, in pairs, the directions to infinity."""
    places = sorted({place.data for profile in profiles for place in profile})
    nodes = subterms(spec.objective_term.plain)
    curved = any(n.op == "mul" and n.args[0].free and n.args[1].free for n in nodes)
    points = {(a + b) / 2 for a in places for b in places}
    if curved and spec.facilities == 1:
        points |= {a + (b - a) * i / 4 for a, b in pairwise(sorted(points)) for i in range(4)}
    if curved or spec.facilities == 2:
        points |= {2 * a - b for a in places for b in places}
    far, k = 4 * places[-1] + 4, spec.facilities
    rays = [(sign * far * times,) * k for sign in (-1, 1) for times in (1, 2)]
    return [*combinations_with_replacement(sorted(points), k), *rays]


class _Programme:
    def __init__(self, setting: Setting, profiles: Sequence[Profile]) -> None:
        import numpy as np

        self.setting, self.optima = setting, dict(setting.promises(profiles))
        self.links: list[Link] = [*self.optima, *moves(profiles)]
        self.exact = np.array(_outcomes(setting.spec, profiles), dtype=object).T
        self._outcomes = self.exact.astype(float)
        self.rows = len(profiles) * len(self._outcomes[0])

    def column(self, profile: Profile, point: Node | None, exact: bool = False) -> Any:
        """At each outcome, the distance from a point or else the objective; last, its two slopes at infinity."""
        import numpy as np

        outcomes, number = (self.exact, Fraction) if exact else (self._outcomes, float)
        if point is None:
            values = self.setting.costs([number(place.data) for place in profile], outcomes)
            values = np.broadcast_to(values, outcomes[0].shape)
        else:
            values = reduce(np.minimum, abs(outcomes - number(point.data)))
        return np.concatenate((values[:-4], (values[-3::2] - values[-4::2]) / outcomes[0][-2]))

    def weights(self, links: Sequence[Link], margin: Fraction) -> dict[Link, float] | None:
        """Weights of least total with which the links force a ratio of the bound plus the margin."""
        import numpy as np
        from scipy.sparse import coo_array, vstack

        spec, height = self.setting.spec, len(self._outcomes[0]) - 2
        position = {profile: i for i, profile in enumerate(profiles_of(links))}
        width, last = len(links) + len(position), len(position) * height
        blocks = [(p, len(links) + i, np.append(np.ones(height - 2), (0, 0))) for p, i in position.items()]
        scale, gain = np.zeros(width), np.append(np.zeros(len(links)), -np.ones(len(position)))
        for j, link in enumerate(links):
            if isinstance(link, Move):
                distances = self.column(link.truth, link.place.node)
                blocks += [(link.truth, j, -distances), (link.lie, j, distances)]
            else:
                blocks.append((link.profile, j, -self.column(link.profile, None)))
                promised = (spec.consistency or 0) if link.rival is None else spec.bound
                gain[j] = rough(promised * (1 + margin)) * self.optima[link]
                scale[j] = 0 if link.rival is None else self.optima[link]
        rows = [position[profile] * height + np.arange(height) for profile, _, _ in blocks]
        columns = np.repeat([j for _, j, _ in blocks], height)
        entries = np.concatenate([values for _, _, values in blocks])
        sure = coo_array((entries, (np.concatenate(rows), columns)), shape=(last, width))
        limits = [(0, MAX_WEIGHT)] * len(links) + [(None, None)] * len(position)

        def solved(costs: Any, matrix: Any) -> Optimum:
            at_most = matrix, np.zeros(matrix.shape[0])
            return minimise(costs, at_most=at_most, equal=([scale], [1]), bounds=limits, pivots=MAX_PIVOTS)

        # First the best bound, which always exists: HiGHS can take very long to show that there is no solution.
        best = solved(gain, sure)
        if best.x is None or best.value > 1e-9:
            return None
        light = solved(
            np.append(np.ones(len(links)), np.zeros(len(position))), vstack([sure, coo_array([gain])])
        )
        found = zip(links, (best if light.x is None else light).x, strict=False)
        return {link: float(weight) for link, weight in found if weight > 1e-9}

    def shrunk(self, weights: dict[Link, float], margin: Fraction) -> dict[Link, float]:
        """Without each profile that the contradiction can spare."""
        for profile in reversed(profiles_of(list(weights))):
            rest = [link for link in weights if profile not in profiles_of([link])]
            weights = (0 < len(rest) < len(weights) and self.weights(rest, margin)) or weights
        return weights

    def inequalities(self, weights: Mapping[Link, float], margin: Fraction) -> list[Inequality] | None:
        """The same in exact numbers, with what is to spare shared out among the profiles."""
        spec, unit, needed = self.setting.spec, max(weights.values()), Fraction(0)
        parts: dict[Profile, dict[Node | None, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        for link, near in weights.items():
            weight = Fraction(near / unit).limit_denominator(10**5)
            if margin:
                weight = Fraction(round(near / unit * 10**7), 10**7)
            if isinstance(link, Promise):
                weight *= 1 + margin / 8
                parts[link.profile][None] += weight
                promised = (spec.consistency or 0) if link.rival is None else spec.bound
                needed += weight * promised * Fraction(self.optima[link]).limit_denominator(10**4)
            else:
                parts[link.truth][link.place.node] += weight
                parts[link.lie][link.place.node] -= weight
        least = {
            profile: min(sum(w * self.column(profile, p, exact=True) for p, w in own.items())[:-2])  # type: ignore[index]
            for profile, own in parts.items()
        }
        spare, factors = sum(least.values()) - needed, sum(own[None] for own in parts.values())
        found = [
            Inequality(
                profile,
                least[profile] - (spare * own[None] / factors * Fraction(9, 10) if margin else 0),
                own[None],
                {point: w for point, w in own.items() if point is not None and w},
            )
            for profile, own in parts.items()
        ]
        return found if spare >= 0 and all(len(i.weights) <= POINTS for i in found) else None


def conflicts(spec: LowerBound, tried: list[int]) -> Iterator[tuple[Setting, list[Link], list[Inequality]]]:
    """Links that no lottery satisfies, and why. `tried` gets the size of each set of profiles searched."""
    spent = 0
    for setting, profiles in _grids(spec):
        programme = _Programme(setting, profiles)
        if programme.rows > MAX_ROWS or spent + programme.rows > BUDGET:
            continue
        tried.append(len(profiles))
        for margin in _MARGINS:
            spent += programme.rows
            if not (weights := programme.weights(programme.links, margin)):
                break
            weights = programme.shrunk(weights, margin)
            if inequalities := programme.inequalities(weights, margin):
                yield setting, list(weights), inequalities
