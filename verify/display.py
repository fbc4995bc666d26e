"""Statements and proof outlines in print, for reports and notebooks."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from verify.core.terms import Node
from verify.statement import Statement
from verify.typeset import Printer, text


@dataclass(frozen=True)
class Formula:
    name: str
    text: str
    latex: str


@dataclass(frozen=True)
class Step:
    """A step of a proof script."""

    action: str
    formula: Node | None
    depth: int
    place: str


@dataclass(frozen=True)
class Line:
    """A step as it is printed in a proof outline."""

    action: str
    text: str = ""
    latex: str = ""
    depth: int = 0


class Typesetter:
    """Both forms of several terms, and then the definitions of the names that they use."""

    def __init__(self) -> None:
        self._text, self._latex = Printer(latex=False), Printer(latex=True)

    def formula(self, name: str, node: Node) -> Formula:
        return Formula(name, self._text(node), self._latex(node))

    def definitions(self) -> list[Formula]:
        found: list[Formula] = []
        while len(found) < len(self._text.definitions):  # a definition may use further names
            node, names = list(self._text.definitions.values())[len(found)]
            found.append(
                Formula(
                    node.data.name, self._text.definition(node, names), self._latex.definition(node, names)
                )
            )
        return found


def outline(steps: Iterable[Step]) -> list[Line]:
    latex = Printer(latex=True)
    return [
        Line(s.action, text(s.formula), latex(s.formula), s.depth)
        if s.formula
        else Line(s.action, depth=s.depth)
        for s in steps
    ]


@dataclass(frozen=True)
class Stated:
    hypotheses: list[Formula] = field(default_factory=list)
    conclusions: list[Formula] = field(default_factory=list)
    definitions: list[Formula] = field(default_factory=list)
    existential: bool = False

    @property
    def notation(self) -> list[Formula]:
        """The definitions of the names that stand in the conclusions themselves."""
        said = " ".join(f.text for f in self.conclusions)
        heads = {f: re.escape(re.split(" :[=⇔] ", f.text)[0]) for f in self.definitions}
        return [f for f, head in heads.items() if re.search(rf"(?<![\w']){head}(?![\w'])", said)]

    @property
    def then(self) -> str:
        return "Then, for some such instance" if self.existential else "Then"


def stated(statement: Statement) -> Stated:
    typesetter = Typesetter()
    hypotheses = [typesetter.formula(name, h) for name, h in statement.hypotheses.items()]
    conclusions = [typesetter.formula(name, c) for name, c in statement.claimed.items()]
    return Stated(hypotheses, conclusions, typesetter.definitions(), statement.existential)


def _words(words: str) -> str:
    """In mathematics mode, where escapes differ between renderers, anything special becomes a space."""
    return r"\text{" + re.sub(r"[\\{}$&#^_%~<>]", " ", words) + "}"


def display(heading: str, statement: Stated) -> str:
    rows = [f"& {_words(heading)}"]
    rows += [f"{_words(f'if ({f.name})')} \\quad & {f.latex}" for f in statement.hypotheses]
    rows += [f"{_words(statement.then.lower())} \\quad & {f.latex}" for f in statement.conclusions]
    rows += [f"{_words('where')} \\quad & {f.latex}" for f in statement.definitions]
    return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"
