"""A whole statement in print: its formulas, and the form that a notebook shows."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from verify.statement import Statement
from verify.typeset import Formula, Typesetter


@dataclass(frozen=True)
class Stated:
    hypotheses: list[Formula] = field(default_factory=list)
    conclusions: list[Formula] = field(default_factory=list)
    definitions: list[Formula] = field(default_factory=list)
    existential: bool = False

    @property
    def then(self) -> str:
        return "Then, for some such instance" if self.existential else "Then"


def stated(statement: Statement) -> Stated:
    typesetter = Typesetter()
    hypotheses = [typesetter.formula(name, h) for name, h in statement.hypotheses.items()]
    conclusions = [typesetter.formula(name, c) for name, c in statement.claimed.items()]
    return Stated(hypotheses, conclusions, typesetter.definitions(), statement.existential)


def _words(text: str) -> str:
    """In mathematics mode, where escapes differ between renderers, anything special becomes a space."""
    return r"\text{" + re.sub(r"[\\{}$&#^_%~<>]", " ", text) + "}"


def display(heading: str, statement: Stated) -> str:
    rows = [f"& {_words(heading)}"]
    rows += [f"{_words(f'if ({f.name})')} \\quad & {f.latex}" for f in statement.hypotheses]
    rows += [f"{_words(statement.then.lower())} \\quad & {f.latex}" for f in statement.conclusions]
    rows += [f"{_words('where')} \\quad & {f.latex}" for f in statement.definitions]
    return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"
