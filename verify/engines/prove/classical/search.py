"""Choosing the few inequalities that a goal needs.

Z3 reads the sums as unknowns, and gives values for which the goal fails. A small set of conjectures that rules out
all such values so far is proved and tried in turn. So Z3 never sees more than a few nonlinear lemmas at once.
"""

from __future__ import annotations

import logging
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from verify.core.sums import linear_form
from verify.core.terms import FALSE, Node, Sort, body_at
from verify.engines.prove.classical import moments
from verify.engines.prove.classical.arithmetic import Fact, following
from verify.engines.prove.classical.moments import Conjecture
from verify.engines.prove.classical.setting import Setting
from verify.engines.prove.classical.symmetry import symmetrised
from verify.engines.prove.classical.tangents import multiples, ratios, tangents
from verify.engines.prove.context import Context
from verify.engines.prove.steps import Step, conjunction, for_each, have, supposing
from verify.language.normal_form import negate
from verify.language.printing.typeset import text
from verify.language.tactics import mentions

log = logging.getLogger(__name__)
MAX_ROUNDS, MAX_UNKNOWN, NOISE = 40, 3, 1e-9
_IN_FLOATS: Mapping[str, Callable[..., Any]] = {
    "add": operator.add, "mul": operator.mul, "inv": lambda a: 1 / a, "sqrt": math.sqrt, "exp": math.exp,
    "log": math.log, "root": lambda a, k: math.pow(a, 1 / k), "abs": abs, "min": min, "max": max,
    "eq": operator.eq, "ite": lambda test, a, b: a if test else b,
}  # fmt: skip
Source = Callable[[Setting], Iterable[Conjecture]]
# Each comes in once those before it cannot rule out a model.
SOURCES: Sequence[Source] = (
    partial(moments.products, orders=range(2, 5)),
    ratios,
    multiples,
    moments.signs,
    partial(tangents, together=False),
    partial(tangents, together=True),
    symmetrised,
    partial(moments.products, orders=range(5, 9)),
)


class _Model:
    """Values of the sums and the scalars, in floating point. One that Z3 has not seen is 0."""

    def __init__(self, values: dict[Node, float]) -> None:
        self._values = values

    def _value(self, node: Node) -> float:
        if node not in self._values:
            if node.op in _IN_FLOATS:
                self._values[node] = _IN_FLOATS[node.op](*map(self._value, node.args))
            elif node.op == "sum" and (parts := linear_form(node)) != [node]:
                self._values[node] = sum(map(self._value, parts))
            else:
                self._values[node] = float(node.data) if node.op == "num" else float(node.op == "size")
        return self._values[node]

    def breaks(self, comparison: Node) -> bool:
        try:
            low, high = map(self._value, comparison.args)
        except (ArithmeticError, ValueError):
            return False
        noise = NOISE * (abs(low) + abs(high))
        return low > high + noise if comparison.op == "le" else low >= high - noise


class _Choice:
    """The conjectures so far, with the models that each rules out."""

    def __init__(self, setting: Setting, sources: Sequence[Source]) -> None:
        self._setting, self._sources = setting, list(sources)
        self._models: list[_Model] = []
        self._broken: dict[Conjecture, set[int]] = {}
        self._steps: dict[Conjecture, Step] = {}

    def _holds(self, conjecture: Conjecture) -> bool:
        if conjecture not in self._steps:
            step = self._setting.budget.attempt(conjecture.proof, 1 / 3)
            log.debug("%s: %s", "proved" if step else "dropped", text(conjecture.formula))
            if not step:
                del self._broken[conjecture]
                return False
            self._steps[conjecture] = step
        return True

    def _load(self) -> None:
        known = {conjecture.formula for conjecture in self._broken}
        for c in sorted(self._sources.pop(0)(self._setting), key=lambda c: c.cost):
            if c.formula not in known:
                known.add(c.formula)
                self._broken[c] = {k for k, model in enumerate(self._models) if model.breaks(c.formula)}

    def _cover(self) -> list[Conjecture] | None:
        """Greedily, a few true conjectures that rule out all the models."""
        chosen, left = list[Conjecture](), set(range(len(self._models)))
        while left:
            if not left <= set().union(*self._broken.values()):
                if not self._sources:
                    return None
                self._load()
                return self._cover()
            best = max(self._broken, key=lambda c: (len(self._broken[c] & left), -c.cost))
            if self._holds(best):
                chosen.append(best)
                left -= self._broken[best]
        return chosen

    def proof(self, known: Sequence[Fact] = ()) -> Fact | None:
        s, unknown = self._setting, 0
        for _ in range(MAX_ROUNDS):
            if (chosen := self._cover()) is None:
                break
            lemmas = [Fact(c.formula, self._steps[c]) for c in chosen]
            found, query, answer = s.arithmetic.ask(s.goal, [*s.facts, *known, *lemmas])
            log.debug("%s with %s", answer.status, [text(c.formula) for c in chosen])
            if found:
                return found
            if answer.status == "sat":
                names = {node: name for node, name in query.unknowns.items() if node.op not in _IN_FLOATS}
                self._add(
                    _Model({n: float(Fraction(answer.model.get(name, 0))) for n, name in names.items()})
                )
                if any(len(self._models) - 1 in self._broken[c] for c in chosen):
                    break  # as Z3 has given exp or log a value that it does not have
            elif chosen and (unknown := unknown + 1) <= MAX_UNKNOWN:
                del self._broken[max(chosen, key=lambda c: c.cost)]
            else:
                return None if chosen or self._models else self._blindly(known)
        return None

    def _blindly(self, known: Sequence[Fact]) -> Fact | None:
        """Where Z3 gives no model at all, the simplest conjectures are taken together."""
        self._load()
        true = islice(filter(self._holds, list(self._broken)), MAX_UNKNOWN)
        lemmas = [Fact(c.formula, self._steps[c]) for c in true]
        return self._setting.arithmetic.shown(self._setting.goal, [*self._setting.facts, *known, *lemmas])

    def _add(self, model: _Model) -> None:
        self._setting.budget.spend(len(self._broken) // 2)
        for conjecture, broken in self._broken.items():
            broken |= {len(self._models)} if model.breaks(conjecture.formula) else set()
        self._models.append(model)


def _transcendental(s: Setting) -> Iterator[Fact]:
    """Z3's values of exp and log mean little, so the tangents that have those are all taken."""
    if any(mentions(t, "exp", "log") for t in s.written):
        for c in (*tangents(s, together=False), *tangents(s, together=True)):
            if mentions(c.formula, "exp", "log") and (step := s.budget.attempt(c.proof, 1 / 4)):
                yield Fact(c.formula, step)


def _among_sums(s: Setting) -> Fact | None:
    def attempt() -> Fact | None:
        found = _Choice(s, SOURCES).proof()
        if not found and (known := list(_transcendental(s))):
            return _Choice(s, SOURCES[:1]).proof(known)
        return found

    return s.budget.attempt(attempt, 2 / 3) or (attempt() if moments.further_sums(s) else None)


def proof(context: Context, over: Sort, goal: Node, known: Sequence[Fact], depth: int = 0) -> Step | None:
    """The step that proves a goal about sums over one set. A ∀ in it names an index, and an ∃ is denied of all."""
    if goal.op == "and":
        steps = []
        for part in goal.args:
            if not (step := proof(context, over, part, known, depth)):
                return None
            steps.append(step)
        return have(goal, *steps)
    if goal.op == "forall" and goal.data == over:
        index = context.generic(over, f"j{depth + 2}")
        step = proof(context, over, body_at(goal, index), known, depth + 1)
        return step and have(goal, for_each(index, step))
    if mentions(goal, "forall"):
        others = list(goal.args) if goal.op == "or" else [goal]
        wanted = next((part for part in others if part.op != "not" and mentions(part, "forall")), FALSE)
        if wanted == goal or not (denied := [negate(part) for part in others if part != wanted]):
            return None
        step = proof(context, over, wanted, [*known, following(conjunction(denied))], depth)
        return step and have(goal, supposing(denied, step))
    found = _among_sums(s := Setting(context, over, goal, known))
    return found and s.arithmetic.certified(found.step)
