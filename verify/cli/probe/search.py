"""The search: small profiles in order, then random ones, shrinking what is found."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

from verify.cli.probe.findings import Lie, Ratio, profitable, replaced
from verify.cli.probe.outcomes import Cost, Profile
from verify.cli.probe.subject import Subject

MAX_AGENTS, SECONDS = 9, 60
GRIDS = ((2, range(-4, 7)), (3, range(-1, 5)), (4, range(3)))
RANDOM_PROFILES, CLIMBS = 150, 500


def _size(points: Profile) -> tuple[Any, ...]:
    heights = [abs(x.numerator) for x in points]
    return len(points), max(x.denominator for x in points), max(heights), sum(heights), -sum(points)


def _profiles(rng: Random) -> Iterator[Profile]:
    for n, grid in GRIDS:
        yield from sorted(product(map(Fraction, grid), repeat=n), key=_size)
    for n in range(3, MAX_AGENTS + 1):
        for points in ([0] * (n - 1) + [1], [0] + [1] * (n - 1), [0] + [1] * (n - 2) + [2]):
            yield tuple(map(Fraction, points))
    for _ in range(RANDOM_PROFILES):
        n, top, unit = rng.randint(2, MAX_AGENTS), rng.choice((8, 16, 100, 1000)), rng.choice((1, 1, 1, 16))
        sites = [Fraction(rng.randint(rng.choice((0, -top)), top), unit) for _ in range(n)]
        yield tuple(sites if rng.random() < 0.6 else rng.choices(sites[:3], k=n))


def _reports(profile: Profile, agent: int, rng: Random) -> list[Fraction]:
    x, low, high = profile[agent], min(profile), max(profile)
    step = (high - low) / 8 or Fraction(1, 2)
    near = [x + sign * d for d in (1, 2, step, rng.randint(2, 16) * step) for sign in (1, -1)]
    return [y for y in dict.fromkeys([*near, low, high, rng.choice(profile)]) if y != x]


def _simpler(points: Profile) -> Iterator[Profile]:
    """Candidates of the same length, each smaller."""
    unit, low = math.lcm(*(x.denominator for x in points)), min(points)
    candidates = [tuple(x * unit for x in points), tuple(x - low for x in points)]
    candidates += [tuple(Fraction(int(x / d)) for x in points) for d in (10, 3, 2, Fraction(3, 2))]
    for i, x in enumerate(points):
        candidates += [replaced(points, i, Fraction(int(y))) for y in (0, x / 2, x - 1, x + 1, -x)]
    return (candidate for candidate in candidates if _size(candidate) < _size(points))


def _smaller_lies(subject: Subject, lie: Lie) -> Iterator[Lie | None]:
    for i in range(len(lie.profile)):
        if i != lie.agent and len(lie.profile) > 2:
            rest = lie.profile[:i] + lie.profile[i + 1 :]
            yield profitable(subject, rest, lie.agent - (i < lie.agent), lie.report)
    for points in _simpler((*lie.profile, lie.report)):
        yield profitable(subject, points[:-1], lie.agent, points[-1])


def _first_lie(subject: Subject, profile: Profile, rng: Random) -> Lie | None:
    for agent in rng.sample(range(len(profile)), min(len(profile), 4)):
        if subject(profile).distance(profile[agent]):
            for report in _reports(profile, agent, rng):
                if lie := profitable(subject, profile, agent, report):
                    return lie
    return None


def _neighbour(profile: Profile, rng: Random) -> Profile:
    i, other = rng.randrange(len(profile)), rng.choice(profile)
    moves = [replaced(profile, i, x) for x in (other, other + rng.choice((-1, 1)), profile[i] * 2)]
    moves += [tuple(2 * x for x in profile), (*profile, other), profile[:i] + profile[i + 1 :]]
    moves.append(replaced(profile, i, (profile[i] + other) / 2))
    move = rng.choice([*moves, *_simpler(profile)] if rng.random() < 0.1 else moves)
    fits = 2 <= len(move) <= MAX_AGENTS and all(abs(x) <= 4096 and x.denominator <= 64 for x in move)
    return move if fits else profile


def _worse(subject: Subject, profile: Profile, kind: Cost, worst: Ratio | None) -> Ratio | None:
    def beats(ratio: Ratio) -> bool:
        if worst is None or ratio.exceeds(worst.value):
            return True
        return ratio.value >= worst.value and _size(profile) < _size(worst.profile)

    if not beats(Ratio.of(profile, kind, subject(profile))):
        return None
    ratio = Ratio.of(profile, kind, subject.watched(profile))
    return ratio if beats(ratio) else None


def search(subject: Subject, kind: Cost, seed: int) -> Iterator[tuple[str, Any]]:
    """Each improvement as it is found, so that a later fault loses nothing."""
    rng, deadline = Random(seed), time.monotonic() + SECONDS
    smallest: Lie | None = None
    worst: Ratio | None = None

    def climbs() -> Iterator[Profile]:
        for _ in range(CLIMBS):
            assert worst is not None
            yield _neighbour(worst.profile, rng)

    for profiles, with_lies in ((_profiles(rng), True), (climbs(), False)):
        for profile in profiles:
            if time.monotonic() > deadline:
                yield "cut_short", True
                return
            if ratio := _worse(subject, profile, kind, worst):
                worst = ratio
                yield "ratio", worst
            if with_lies and (smallest is None or len(profile) < len(smallest.profile)):
                lie = _first_lie(subject, profile, rng)
                while lie:
                    smallest = lie
                    yield "misreport", lie
                    lie = next(filter(None, _smaller_lies(subject, lie)), None)
