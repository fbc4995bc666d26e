"""What a specification declares when it runs: parameters, choices, and restrictions of its domain.

A variable that no hypothesis ties to the instance is a parameter if it is a number. The others are chosen, and
the hypotheses about them are demands, which must have a solution. Any other hypothesis restricts the domain.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from types import FunctionType
from typing import Any

from verify.core.terms import Node, substitute
from verify.errors import LanguageError
from verify.language.statement import Statement
from verify.language.terms import Term, term
from verify.language.words.fixed import conjuncts


def input_key(value: Any, inside: tuple[Any, ...] = ()) -> Any:
    """Equal for inputs that are written alike. A lambda is the same each time that its line runs."""
    key = partial(input_key, inside=(*inside, value))
    if any(value is outer for outer in inside):
        return id(value)
    if isinstance(value, dict | list | tuple):
        return tuple(map(key, list(value.items()) if isinstance(value, dict) else value))
    if isinstance(value, Term | int | Fraction):
        return term(value).node.plain
    if isinstance(value, partial):
        return key((value.func, value.args, value.keywords))
    if isinstance(value, FunctionType):
        with suppress(ValueError):  # a variable of the enclosing function has no value yet
            held = [cell.cell_contents for cell in value.__closure__ or ()]
            return (
                value.__code__,
                id(value.__globals__),
                key((held, value.__defaults__, value.__kwdefaults__)),
            )
    return value if isinstance(value, Hashable) else id(value)


@dataclass
class Call:
    """One run of a specification."""

    name: str
    before: Statement  # the claim so far
    reused: Mapping[str, Node] = field(default_factory=dict)  # an earlier run's parameters, by name
    declared: dict[str, Node] = field(default_factory=dict)  # by the name that was asked for
    result: Any = None
    hypotheses: dict[str, Node] = field(default_factory=dict)
    untied: frozenset[str] = frozenset()  # the variables that no hypothesis ties to the instance

    def end(self, result: Any, now: Statement, members: Collection[str]) -> None:
        """`members` are the variables that name the members of a set of fixed size."""
        self.result = result
        self.hypotheses = {
            name: h for name, h in now.hypotheses.items() if name not in self.before.hypotheses
        }
        new = {v.name for v in now.variables[len(self.before.variables) :]}
        tied = {v.name for v in self.before.variables if v.role != "parameter"}
        tied = tied.union(*(choice.variables for choice in self.before.choices)) - set(members)
        while (
            more := {name for h in self.hypotheses.values() if h.free & tied for name in h.free & new} - tied
        ):
            tied |= more
        self.untied = frozenset(new - tied - set(members))

    def _about(self, variables: Collection[Node]) -> list[Node]:
        names = {v.data[0] for v in variables}
        return [h.plain for h in self.hypotheses.values() if h.free & names]

    def parameters_of(self, earlier: Call, now: Statement) -> dict[str, Node]:
        """The variables of an earlier run that this one has declared again, although they are parameters."""
        again = {
            name: v
            for name, v in self.declared.items()
            if v.data[0] in self.untied and name in earlier.declared and earlier.declared[name].sort == v.sort
        }
        renaming = {v: earlier.declared[name] for name, v in again.items()}
        numbers = {v.node for v in now.with_role("parameter")}
        facilities = self.result if isinstance(self.result, tuple) else (self.result,)
        found = {}
        if unsure := self._unsure(now, facilities):
            raise self._ambiguous(unsure[0])
        for name, v in again.items():
            if [substitute(h, renaming) for h in self._about([v])] != earlier._about([renaming[v]]):
                continue  # its range depends on the inputs, so it is chosen
            if v in numbers:
                found[name] = renaming[v]
            elif not any(isinstance(f, Term) and f.node.plain == v for f in facilities):
                raise self._ambiguous(name)
        return found

    def _unsure(self, now: Statement, facilities: Collection[Any]) -> list[str]:
        """Variables that are tied to the instance only beside a facility, as p is by y == quantile(x, p).

        A number is one unless an equation gives its value. Another variable is one if it is only read by
        equations that give a facility.
        """
        new = now.variables[len(self.before.variables) :]
        numbers = {v.node for v in new if v.role == "parameter"}
        read = {name for f in facilities if isinstance(f, Term) for name in f.node.free}
        placed = {v.node for v in new if v.name in read} or {v.node for v in new} - numbers  # of a lottery
        earlier = {v.name for v in self.before.variables if v.role != "parameter"}

        def gives(formula: Node, variables: Collection[Node]) -> bool:
            sides = (formula.args, formula.args[::-1]) if formula.op == "eq" else ()
            return any(a in variables and not a.free <= b.free for a, b in sides)

        def is_unsure(v: Node) -> bool:
            about = [part for part in conjuncts(*self._about([v])) if v.free <= part.free]
            beside = [part for part in about if any(f.free <= part.free for f in placed)]
            alone = any(part.free & earlier for part in about if part not in beside)
            if alone or not beside or any(gives(part, [v]) for part in about):
                return False
            return v in numbers or all(gives(part, placed) for part in beside)

        tied = {name: v for name, v in self.declared.items() if v.data[0] not in self.untied}
        return [name for name, v in tied.items() if v not in placed and is_unsure(v)]

    def _ambiguous(self, name: str) -> LanguageError:
        return LanguageError(
            f"{self.name} declares {name}, which could stay the same when the reports change, or be "
            f'chosen anew. For the first, make it an input: given=lambda c, x: {{"{name}": ...}}. For the '
            "second, declare it in c.once(lambda c, x: ..., x)."
        )
