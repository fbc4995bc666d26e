"""An instance as rows of text, for every kind of page and for the terminal."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from verify.checking.results import Bound, Result, Sides
from verify.report.standing import BROKEN, FALSE, NO_STEPS, OPEN, SOUND, UNAUDITED
from verify.typeset import Printer


def _neat(number: str) -> str:
    """3*t**2 as 3·t², and sqrt(2) as √2."""
    for plain, neat in (
        (r"\*\*2\b", "²"),
        (r"\*\*3\b", "³"),
        (r"\*\*", "^"),
        (r"\*", "·"),
        (r"sqrt\((\d+)\)", r"√\1"),
    ):
        number = re.sub(plain, neat, number)
    return number


def cell(value: Any) -> str:
    return f"({', '.join(map(cell, value))})" if isinstance(value, list) else _neat(str(value))


def site_table(witness: Mapping[str, Any]) -> tuple[list[str], list[list[str]]]:
    """The header and one row a site."""
    header = list(dict.fromkeys(key for agent in witness["agents"] for key in agent))
    return header, [[cell(agent.get(key, "")) for key in header] for agent in witness["agents"]]


def assignments(witness: Mapping[str, Any]) -> str:
    given = {**witness.get("parameters", {}), **witness.get("values", {})}
    if "distances" in witness:
        given["distances"] = witness["distances"]
    return ", ".join(f"{Printer(latex=False).symbol(name)} = {cell(value)}" for name, value in given.items())


def comparison(sides: Sides) -> str:
    name = "" if sides.conclusion == "conclusion" else f"{sides.conclusion}: "
    return f"{name}{cell(sides.left)} {sides.relation} {cell(sides.right)} is {'true' if sides.holds else 'false'}"


def tally(results: Sequence[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    parts = ", ".join(f"{number} {verdict}" for verdict, number in counts.most_common())
    return f"{len(results)} claim{'s' * (len(results) != 1)}: {parts}"


def errata(results: Sequence[Result]) -> list[Result]:
    """The refuted claims: statements and examples first, then steps."""
    return sorted((r for r in results if r.verdict == "refuted"), key=lambda r: r.role == "step")


def by_standing(results: Sequence[Result]) -> dict[str, list[str]]:
    groups = {
        s: [r.id for r in results if r.standing == s]
        for s in (FALSE, BROKEN, SOUND, NO_STEPS, UNAUDITED, OPEN)
    }
    return {standing: ids for standing, ids in groups.items() if ids}


def notes(results: Sequence[Result], field: str) -> dict[str, list[str]]:
    """Each reading or omission once, with the claims that it concerns."""
    found: dict[str, list[str]] = {}
    for result in results:
        for note in getattr(result, field):
            found.setdefault(note, []).append(result.id)
    return found


def bound_table(bounds: Sequence[Bound]) -> tuple[list[str], list[list[str]]]:
    rows = []
    for b in bounds:
        lower = ", ".join(p.lower for p in b.points) if (b.lower or "").startswith("Piecewise") else b.lower
        names = dict.fromkeys(name for p in b.points for name in p.parameters)
        at = "; ".join(
            f"{name} = {', '.join(dict.fromkeys(p.parameters.get(name, '') for p in b.points))}"
            for name in names
        )
        tail = " + O(δ)" * b.asymptotic
        proved = b.upper + tail if b.upper else "none"
        rows.append([b.id, b.claimed + tail, proved, lower or "none", "yes" if b.tight else "no", at])
    return ["claim", "claimed", "proved", "witnessed", "they meet", "witnessed at"], rows


def collections(results: Sequence[Result]) -> dict[str, list[Result]]:
    return {
        name: [r for r in results if r.collection == name]
        for name in dict.fromkeys(r.collection for r in results)
    }


def errata_files(results: Sequence[Result]) -> dict[str, list[Result]]:
    """One paper a file, so that each can be sent to its authors. The keys have no suffix."""
    return {"errata" + f"-{i}" * (i > 1): own for i, own in enumerate(collections(results).values(), 1)}
