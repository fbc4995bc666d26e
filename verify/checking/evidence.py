"""Replay what an engine found before it counts, and describe it for the report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from verify.checking.failures import Failure
from verify.checking.results import Evidence, Sides
from verify.engines.sampling.search import Searched
from verify.errors import UsageError
from verify.exact import landmarks
from verify.exact.balls import printable
from verify.exact.bound_ratio import written_limit
from verify.exact.outcome import Outcome
from verify.exact.replay import VIOLATION, replay
from verify.exact.witness import MAX_BYTES, Document
from verify.exact.working import working
from verify.language.statement import Statement
from verify.runtime import files

FOLDER, CERTIFICATES = "counterexamples", "certificates"


def sides(outcome: Outcome) -> list[Sides]:
    return [
        Sides(c.conclusion, printable(c.left), c.relation, printable(c.right), c.holds)
        for c in outcome.comparisons()
    ]


def evidence(statement: Statement, document: Document, label: str, found_by: str) -> Evidence | None:
    """None if the witness does not show what it says."""
    replayed = replay(statement, document)
    if not replayed.ok:
        return None
    family, ratio = replayed.family, ""
    if family:
        telling = min((c for c in family.comparisons() if c.right != 0), key=lambda c: c.holds, default=None)
        ratio = written_limit(telling.left * (Fraction(1) / telling.right)) if telling else ""
    outcome = replayed.outcome
    drawn = document.get("shows", VIOLATION) == VIOLATION
    marks = (landmarks.points(outcome), landmarks.subsets(outcome)) if drawn else ({}, {})
    along = sides(family) if family else []
    found = Evidence(label, found_by, document, sides(outcome), along, ratio, outcome.nontrivial(), *marks)
    whole = family or outcome
    return replace(found, violated=whole.violated, working=working(whole)) if drawn else found


def confirmed(statement: Statement, offers: Iterable[tuple[Document | None, str, str]]) -> list[Evidence]:
    """Each offer is a witness, its label and who found it."""
    return [e for witness, *origin in offers if witness and (e := evidence(statement, witness, *origin))]


class Replays(NamedTuple):
    against: list[Evidence]
    instances: list[Evidence]  # that meet the hypotheses


def of_search(statement: Statement, searched: Searched | Failure) -> Replays:
    if isinstance(searched, Failure):
        return Replays([], [])
    examples = searched.examples
    against = [
        (w, name, "an example" if name in examples else "search") for name, w in searched.failures.items()
    ]
    printed = [(w, name, "an example") for name, w in examples.items() if w and w["shows"] == "instance"]
    return Replays(
        confirmed(statement, against),
        confirmed(statement, [(searched.instance, "least trivial", "search"), *printed]),
    )


def witness_path(id: str, position: int) -> str:
    """No ID holds a "+", so no two claims share a path."""
    return f"{FOLDER}/{id}{f'+{position + 1}' if position else ''}.json"


def stored(statement: Statement, folder: Path) -> Iterator[Evidence]:
    """The claim's first witness in a report folder, if it still refutes the claim."""
    try:
        document = files.read_document(folder / witness_path(statement.id, 0), "witness", MAX_BYTES)
        of_this_claim = document.get("shows", VIOLATION) == VIOLATION and not document.get("variant")
        if of_this_claim and (found := evidence(statement, document, "stored", "an earlier run")):
            yield found
    except UsageError:
        return
