"""The search: small profiles in order, then random ones, shrinking what is found."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, product
from random import Random
from typing import Any

from verify.engines.sampling.shrink import ascend, descend, simpler
from verify.probe.findings import Lie, Ratio, profitable, replaced
from verify.probe.outcomes import Cost, Profile
from verify.probe.subject import Subject

FEW_AGENTS, MAX_AGENTS, SECONDS = 9, 30, 60
GRIDS = ((2, range(-4, 7)), (3, range(-1, 5)), (4, range(3)))
RANDOM_PROFILES, CLIMBS, SHRINKS = 150, 500, 5000


def _size(points: Profile) -> tuple[Any, ...]:
    heights = [abs(x.numerator) for x in points]
    return len(points), max(x.denominator for x in points), max(heights), sum(heights), -sum(points)


def _profiles(rng: Random) -> Iterator[Profile]:
    for n, grid in GRIDS:
        yield from sorted(product(map(Fraction, grid), repeat=n), key=_size)
    for n in range(3, FEW_AGENTS + 1):
        for points in ([0] * (n - 1) + [1], [0] + [1] * (n - 1), [0] + [1] * (n - 2) + [2]):
            yield tuple(map(Fraction, points))
    for _ in range(RANDOM_PROFILES):
        yield _random_profile(rng.randint(2, FEW_AGENTS), rng, spread=0.6)
    for n in range(FEW_AGENTS + 1, MAX_AGENTS + 1):
        yield from (_random_profile(n, rng, spread) for spread in (1, 0))


def _random_profile(n: int, rng: Random, spread: float) -> Profile:
    """With probability `spread` each agent has a site of its own, and otherwise they share three."""
    top, unit = rng.choice((8, 16, 100, 1000)), rng.choice((1, 1, 1, 16))
    sites = [Fraction(rng.randint(rng.choice((0, -top)), top), unit) for _ in range(n)]
    return tuple(sites if rng.random() < spread else rng.choices(sites[:3], k=n))


def _reports(profile: Profile, agent: int, rng: Random) -> list[Fraction]:
    x, low, high = profile[agent], min(profile), max(profile)
    step = (high - low) / 8 or Fraction(1, 2)
    near = [x + sign * d for d in (1, 2, step, rng.randint(2, 16) * step) for sign in (1, -1)]
    return [y for y in dict.fromkeys([*near, low, high, rng.choice(profile)]) if y != x]


def _rescaled(points: Profile) -> Iterator[Profile]:
    unit, low = math.lcm(*(x.denominator for x in points)), min(points)
    yield tuple(x * unit for x in points)
    yield tuple(x - low for x in points)
    yield from (tuple(Fraction(int(x / d)) for x in points) for d in (10, 3, 2, Fraction(3, 2)))


def _simpler(points: Profile) -> Iterator[Profile]:
    """Candidates of the same length, most of them smaller."""
    yield from _rescaled(points)
    for i, x in enumerate(points):
        nearer = [int(x - x / 4**step) for step in range(1, 9)]  # or a threshold is approached one by one
        yield from (replaced(points, i, Fraction(y)) for y in sorted({*simpler(x), *nearer}, key=abs))


def _smaller_lies(case: tuple[Profile, int, Fraction]) -> Iterator[tuple[Profile, int, Fraction]]:
    profile, agent, report = case
    for i in range(len(profile)):
        if i != agent and len(profile) > 2:
            yield profile[:i] + profile[i + 1 :], agent - (i < agent), report
    size = _size((*profile, report))
    yield from ((p[:-1], agent, p[-1]) for p in _simpler((*profile, report)) if _size(p) < size)


def shrunk(subject: Subject, lie: Lie) -> Lie:
    """A lie that still pays, with few agents and small numbers."""
    deadline = time.monotonic() + SECONDS

    def pays(case: tuple[Profile, int, Fraction]) -> bool:
        return time.monotonic() < deadline and profitable(subject, *case) is not None

    smallest = descend((lie.profile, lie.agent, lie.report), _smaller_lies, pays, SHRINKS)
    return profitable(subject, *smallest) or lie


def _first_lie(subject: Subject, profile: Profile, rng: Random) -> Lie | None:
    agents = rng.sample(range(len(profile)), min(len(profile), 4))
    if len(profile) > FEW_AGENTS:  # a sample of a crowd would seldom hold its ends
        agents[:2] = profile.index(min(profile)), profile.index(max(profile))
    for agent in agents:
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
    if rng.random() < 0.1:
        moves += [*_rescaled(profile), *(replaced(profile, i, Fraction(y)) for y in simpler(profile[i]))]
    move = rng.choice(moves)
    fits = 2 <= len(move) <= MAX_AGENTS and all(abs(x) <= 4096 and x.denominator <= 64 for x in move)
    return move if fits else profile


def _beats(ratio: Ratio, worst: Ratio) -> bool:
    if ratio.least != worst.least:
        return ratio.least > worst.least
    return _size(ratio.profile) < _size(worst.profile)


def search(subject: Subject, kind: Cost, seed: int) -> Iterator[tuple[str, Any]]:
    """Each improvement as it is found, so that a later fault loses nothing."""
    rng, deadline = Random(seed), time.monotonic() + SECONDS
    profiles = _profiles(rng)
    smallest: Lie | None = None

    def measured(profile: Profile, worst: Ratio) -> Ratio:
        """Only a new record is worth the slow call that notices rounding."""
        ratio = Ratio.of(profile, kind, subject(profile))
        return Ratio.of(profile, kind, subject.watched(profile)) if _beats(ratio, worst) else ratio

    first = next(profiles)
    worst = Ratio.of(first, kind, subject.watched(first))
    yield "ratio", worst
    for profile in chain([first], profiles):
        if time.monotonic() > deadline:
            break
        if _beats(ratio := measured(profile, worst), worst):
            yield "ratio", (worst := ratio)
        wanted = smallest is None or len(profile) < len(smallest.profile)
        if wanted and (lie := _first_lie(subject, profile, rng)):
            yield "misreport", lie
            yield "misreport", (smallest := shrunk(subject, lie))
    for ratio in ascend(worst, lambda at: measured(_neighbour(at.profile, rng), at), _beats, CLIMBS):
        if ratio is not worst:
            yield "ratio", (worst := ratio)
        if time.monotonic() > deadline:
            yield "cut_short", True
            return
