"""Sets of profiles to search, with the misreports between them.

Agents move in groups that share a place. What one agent cannot gain, such a group cannot gain either, since its
members can lie one after another. So the search is no larger for many agents than for a few.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import combinations, compress, permutations, product
from typing import Any, NamedTuple

from verify.core.terms import Node, num, subterms
from verify.errors import Undecided
from verify.exact.rough import rough
from verify.language.all_mechanisms import LowerBound, total_of
from verify.language.terms import Term

Profile = tuple[Node, ...]  # a place for each group: a number, or a facility of another profile
Blend = tuple[Fraction, ...]  # a point, as a weighted mean of the groups' places


class Move(NamedTuple):
    """A group that stands as in `truth` gains nothing by reporting as in `lie`."""

    truth: Profile
    lie: Profile
    group: int

    @property
    def place(self) -> Term:
        return Term(self.truth[self.group])


class Promise(NamedTuple):
    """The ratio holds on a profile against a rival. Without a rival, the advice is optimal and consistency holds."""

    profile: Profile
    rival: tuple[Node, ...] | None


Link = Move | Promise


def profiles_of(links: Iterable[Link]) -> list[Profile]:
    ends = ((link.truth, link.lie) if isinstance(link, Move) else (link.profile,) for link in links)
    return list(dict.fromkeys(profile for pair in ends for profile in pair))


@dataclass(frozen=True)
class Setting:
    """A way to split the agents into groups, and the advice that stays the same throughout a chain."""

    spec: LowerBound
    sizes: tuple[int, ...]
    advice: tuple[Node, ...] = ()

    def inputs(self, profile: Profile) -> list[Term]:
        agents = (place for place, size in zip(profile, self.sizes, strict=True) for _ in range(size))
        return [Term(node) for node in (*agents, *self.advice)]

    def optimum(self, promise: Promise) -> Term:
        rival = self.advice if promise.rival is None else promise.rival
        return self.spec.objective(self.inputs(promise.profile), [Term(y) for y in rival])

    @cached_property
    def blends(self) -> list[tuple[Blend, ...]]:
        """Rivals: each facility serves some groups, from one's place, two's midpoint or the mean of all."""
        groups, found = range(len(self.sizes)), []

        def blend(weights: Mapping[int, int]) -> Blend:
            return tuple(Fraction(weights.get(g, 0), sum(weights.values())) for g in groups)

        for owners in product(range(self.spec.facilities), repeat=len(groups)):
            options = []
            for facility in range(self.spec.facilities):
                own = [g for g in groups if owners[g] == facility]
                few = [dict.fromkeys(some, 1) for size in (1, 2) for some in combinations(own, size)]
                options.append([blend(w) for w in (*few, {g: self.sizes[g] for g in own}) if w])
            found += [tuple(sorted(choice, reverse=True)) for choice in product(*options)]
        return list(dict.fromkeys(found))

    def rivals(self, profile: Profile, guesses: Iterable[float]) -> list[tuple[Node, ...]]:
        """For a profile with one unknown place, the best rival at each guess of that place."""
        import numpy as np

        places = np.array([[rough(p.data) if p.op == "num" else guess for p in profile] for guess in guesses])
        best = dict.fromkeys(self.rival_costs(places).argmin(axis=0))
        return list(dict.fromkeys(tuple(_mixed(b, profile) for b in self.blends[rival]) for rival in best))

    def costs(self, places: Iterable[Any], facilities: Iterable[Any]) -> Any:
        """The objective, on arrays of floats or of fractions that broadcast against each other."""
        agents = [place for place, size in zip(places, self.sizes, strict=True) for _ in range(size)]
        variables = (v.node for v in (*self.spec.reports, *self.spec.rival))
        return _computed(
            self.spec.objective_term.plain, dict(zip(variables, (*agents, *facilities), strict=True))
        )

    def rival_costs(self, places: Any) -> Any:
        """For an array with a row of places for each profile, a row of costs for each rival."""
        import numpy as np

        rivals = np.einsum("bfg,pg->fbp", np.array(self.blends, dtype=float), places)
        return np.broadcast_to(self.costs(places.T, rivals), rivals.shape[1:]).round(9)

    def well_advised(self, places: Any, best: Any) -> Any:
        """Whether there is advice, and it costs no more than the best rival."""
        import numpy as np

        advice = [np.full(len(places), rough(point.data)) for point in self.advice]
        return self.costs(places.T, advice) <= best + 1e-8 if advice else np.full(len(places), False)

    def promises(self, profiles: Sequence[Profile]) -> list[tuple[Promise, float]]:
        """For profiles of numbers, each with the cost of its best rival."""
        import numpy as np

        places = np.array([[rough(place.data) for place in profile] for profile in profiles])
        costs = self.rival_costs(places)
        rivals, best = costs.argmin(axis=0), costs.min(axis=0)
        found = [
            (Promise(profile, tuple(_mixed(b, profile) for b in self.blends[rival])), float(cost))
            for profile, rival, cost in zip(profiles, rivals, best, strict=True)
        ]
        advised = compress(found, self.well_advised(places, best))
        return found + [(Promise(promise.profile, None), cost) for promise, cost in advised]


def _mixed(blend: Blend, profile: Profile) -> Node:
    shares: dict[Node, Fraction] = defaultdict(Fraction)
    for share, place in zip(blend, profile, strict=True):
        shares[place] += share
    parts = [Term(p) if s == 1 else s * Term(p) for p, s in shares.items() if s]
    return total_of([part for part in parts if part.node != num(0)] or parts[:1]).node


def _computed(root: Node, values: dict[Node, Any]) -> Any:
    import numpy as np

    exact = any(np.asarray(value).dtype == object for value in values.values())
    operations: dict[str, Callable[..., Any]] = {
        "add": operator.add, "mul": operator.mul, "min": np.minimum, "max": np.maximum, "abs": abs,
        "dist": lambda a, b: abs(a - b), "ite": np.where, "le": operator.le, "lt": operator.lt,
        "eq": operator.eq, "not": np.logical_not, "implies": lambda a, b: np.logical_or(np.logical_not(a), b),
        "and": lambda *parts: reduce(np.logical_and, parts, np.True_),
        "or": lambda *parts: reduce(np.logical_or, parts, np.False_),
    }  # fmt: skip
    for node in subterms(root):
        if node.op == "num":
            values[node] = node.data if exact else rough(node.data)
        elif node.op in operations:
            values[node] = operations[node.op](*(values[argument] for argument in node.args))
        elif node not in values:
            raise Undecided("the search cannot read an objective with a root, a ceiling or a division")
    return values[root]


def splits(n: int, groups: int) -> list[tuple[int, ...]]:
    """Sizes of groups from left to right, up to a mirror image: some are single, and the rest share evenly."""
    found: list[tuple[int, ...]] = []
    for count in range(1, groups + 1) if groups <= n else ():
        for large in combinations(range(groups), count):
            each, spare = divmod(n - groups + count, count)
            sizes = tuple(each + (large.index(g) < spare) if g in large else 1 for g in range(groups))
            found += [] if sizes in found or sizes[::-1] in found else [sizes]
    return sorted(found, key=lambda sizes: sizes != sizes[::-1])


def moves(profiles: Sequence[Profile]) -> list[Move]:
    """Every misreport of one group that leads from one of the profiles to another."""
    alike = defaultdict(list)
    for profile in profiles:
        for group in range(len(profile)):
            alike[group, profile[:group], profile[group + 1 :]].append(profile)
    return [Move(a, b, key[0]) for key, same in alike.items() for a, b in permutations(same, 2)]


def settings(spec: LowerBound, groups: int, width: int) -> Iterator[Setting]:
    """With any advice in the middle of the places from 0 to `width`."""
    advice: list[tuple[int, ...]] = [()]
    if spec.consistency is not None:
        middle = width // 2
        advice = [(middle,)] if spec.facilities == 1 else [(0, middle), (middle, width), (1, width - 1)]
    for sizes, points in product(splits(spec.n, groups), advice):
        yield Setting(spec, sizes, tuple(map(num, points)))
