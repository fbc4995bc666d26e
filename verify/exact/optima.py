"""The word `optimum`. It lives beside the exact numbers, which its computation needs."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from verify.core.terms import AGENTS, CENTRES, REAL, family_of
from verify.errors import LanguageError
from verify.exact.instance import Instance
from verify.exact.placements import MAXIMUM, SOCIAL, SQUARES, Placement, best_placements
from verify.language.builder import Builder
from verify.language.terms import Term, all_of, family, forall, with_rivals
from verify.language.words.costs import max_cost, social_cost, squared_cost
from verify.language.words.defining import Profile, index_of, part, profile

_POWERS: dict[Callable[..., Term], int] = {social_cost: SOCIAL, squared_cost: SQUARES, max_cost: MAXIMUM}
_MOST_FACILITIES = 6


def best_points(instance: Instance, *problem: Any) -> list[Placement]:
    """One optimum, as the values of a few points."""
    return best_placements(instance, *problem)[:1]


def best_centres(instance: Instance, *problem: Any) -> list[tuple[Placement]]:
    """One optimum, as the value of a family of centres."""
    return _as_centres(instance, *problem)[:1]


def _as_centres(instance: Instance, *problem: Any) -> list[tuple[Placement]]:
    return [(placement,) for placement in _either_way(instance, *problem)]


def _either_way(instance: Instance, *problem: Any) -> list[Placement]:
    found = best_placements(instance, *problem)
    return found + [placement[::-1] for placement in found if placement != placement[::-1]]


# The functions that a stored statement may name.
ORACLES = {f"{f.__module__}.{f.__qualname__}": f for f in (best_points, best_centres)}


def _for_any(rivals: int, sort: Any, formula: Callable[..., Term]) -> Term:
    if not rivals:
        return formula()
    return forall(lambda v: _for_any(rivals - 1, sort, lambda *rest: formula(v, *rest)), over=sort)


def optimum(
    c: Builder,
    objective: Callable[..., Term],
    x: Profile,
    *,
    facilities: int | Term = 1,
    name: str = "opt",
    over: Term | None = None,
) -> Any:
    """Declare a placement that minimises `social_cost`, `max_cost` or `squared_cost`, however ties are broken.

    It is a point, a tuple of points `<name>_1`, `<name>_2`, … (on the line from left to right), or with
    `facilities=c.k` a family of centres. The hypothesis `<name>_optimal` says that no rival costs less.
    """
    if not isinstance(c, Builder):
        raise LanguageError(
            "optimum() declares a variable, so c comes first. Write optimum(c, social_cost, x)."
        )
    if not any(objective is known for known in _POWERS):
        raise LanguageError(
            "optimum() takes social_cost, max_cost or squared_cost itself, without arguments. For another "
            'objective, compare with any point z = c.point("z"), which covers the optimal one.'
        )
    points = profile("optimum", x, [c.space.point])
    if index_of(points) != AGENTS:
        raise LanguageError("optimum() serves agents. Pass a family over them, such as c.locations().")
    members = part("optimum", points, over)
    problem = (points, family(lambda i: True) if members is None else members, facilities, _POWERS[objective])

    def cost(*placement: Term) -> Term:
        return objective(points, *placement, over=members)

    if isinstance(facilities, Term) and facilities.node == c.k.node:
        with c._minimising():
            centres = c.centres(name)
            best = forall(lambda R: cost(centres) <= cost(R), over=family_of(CENTRES, c.space.point))
            c.assume(**{f"{name}_optimal": with_rivals(best, best_centres, *problem)})
        c.found_by([centres], _as_centres, *problem)
        return centres
    if type(facilities) is not int or not 1 <= facilities <= _MOST_FACILITIES:
        raise LanguageError(
            f"facilities cannot be {facilities!r}. Write a number from 1 to {_MOST_FACILITIES}, or c.k for every k."
        )
    ordered = c.space.point == REAL and facilities > 1
    with c._minimising():
        placed = [c.point(name if facilities == 1 else f"{name}_{i + 1}") for i in range(facilities)]
        if ordered:
            c.assume(**{f"{name}_ordered": all_of(a <= b for a, b in pairwise(placed))})
        best = _for_any(facilities, c.space.point, lambda *rival: cost(*placed) <= cost(*rival))
        c.assume(**{f"{name}_optimal": with_rivals(best, best_points, *problem)})
    c.found_by(placed, best_placements if ordered else _either_way, *problem)
    return placed[0] if facilities == 1 else tuple(placed)
