"""Prove a goal by cases: Z3 proposes a case that the facts allow, and an oracle rules it out, until none is left."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from verify.core.terms import Node, make
from verify.engines.prove.cases import laws
from verify.engines.prove.cases.certificates import multiplied
from verify.engines.prove.cases.models import Case, Linear, Solver
from verify.engines.prove.cases.problems import Memory, Problems
from verify.engines.prove.context import Context, Level, When
from verify.engines.prove.steps import Step, have
from verify.language.normal_form import product
from verify.language.tactics import sign_law

CASE_WORK = 150
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Oracle:
    """A row of the table of oracles. It proposes steps that would rule a case out, from its level on."""

    steps: Callable[[Problems], Iterable[Step]]
    level: Level = Level.RIVALS


class CaseSplit:
    """It keeps what it has learnt from one level to the next. `open_case` has the literals of the latest case."""

    def __init__(self, context: Context, oracles: Sequence[Oracle]) -> None:
        self._context, self._judge, self._oracles = context, context.judge, oracles
        linear = Linear(context.atoms, context.budget)
        self._solver, self._memory = Solver(linear), Memory(context, linear)
        self.open_case: list[Node] = []
        self._clauses: dict[Node, Step] = {}
        # The products that rule out one case often rule out many more.
        self._signs: dict[Node, tuple[Node, ...]] = {}
        self._keeps_signs = True

    def proof(self, share: float) -> Step | None:
        """The step that proves the goal, unless some case stays open. One case may use this share of the work."""
        context = self._context
        self._solver.add(fact for fact, step in context.facts.items() if step is None)
        proved = {fact: step for fact, step in context.facts.items() if step} | context.passive
        while case := self._solver.case([*proved, *self._clauses, *self._signs]):
            context.budget.spend(CASE_WORK + len(context.facts))
            if not (
                self._breaks_a_lemma(case) or context.budget.attempt(partial(self._rule_out, case), share)
            ):
                return None
        steps = {**proved, **self._clauses}
        needed = self._solver.core([*self._signs, *steps])
        products = [self._signs[fact] for fact in needed if fact in self._signs]
        last = have(
            context.goal, *(steps[f] for f in needed if f in steps), *self._judge.given, products=products
        )
        if not products or self._judge.accepts(last):
            return last
        self._signs, self._keeps_signs = {}, False
        return self.proof(share)

    def _breaks_a_lemma(self, case: Case) -> bool:
        """Whether some theory knows a fact that the case's model breaks. Such facts hold from now on."""
        broken: list[Step | Node] = []
        for lemma in (
            l for theory in self._context.theories(When.MODEL) for l in theory.lemmas(self._context, case)
        ):
            if isinstance(lemma.proof, Step):
                broken += [lemma.proof] * self._learn(lemma.proof, case)
            elif lemma.proof and not case.holds(lemma.proof):
                self._solver.add([lemma.proof])
                broken.append(lemma.proof)
        return bool(broken)

    def _rule_out(self, case: Case) -> bool:
        context = self._context
        negated_goal = case.observe(make("not", context.goal))
        for fact in context.facts:
            if not laws.is_congruence(fact) or case.holds(fact.args[0]):
                case.observe(fact)
        for literal in list(case.held):
            order = case.split_unequal(literal)
            negated_goal |= order if literal in negated_goal else frozenset()
        self.open_case, problems = list(case.held), Problems(self._memory, case, negated_goal)
        for row, oracle in enumerate(self._oracles):
            if oracle.level <= context.level and any(
                self._learn(step, case) for step in oracle.steps(problems)
            ):
                log.debug(
                    "oracle %s rules out %s literals, %s left", row, len(case.held), context.budget.left
                )
                return True
        return False

    def _learn(self, step: Step, case: Case) -> bool:
        """Keep a step, if Z3 confirms it and it excludes the case."""
        clause = self._judge.fact(step)
        if case.holds(clause.formula) or not self._judge.confirms(clause):
            self._context.budget.spend(0)
            return False
        self._clauses[clause.formula] = step
        self._signs |= {
            sign_law(f, product(*f)): f for f in multiplied(self._context.atoms, step) if self._keeps_signs
        }
        return True
