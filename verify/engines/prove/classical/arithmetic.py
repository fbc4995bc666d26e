"""The steps that have no quantifier. Z3 says quickly which hold, and those that a proof uses then get certificates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement
from typing import NamedTuple

from verify import library
from verify.core.smtlib import Query
from verify.core.terms import ONE, ZERO, Node, make
from verify.engines.prove.budget import Budget
from verify.engines.prove.classical.quotients import Field
from verify.engines.prove.steps import Judge, Step, have, recall
from verify.engines.smt.solver import REORDERED, Answer, Plan
from verify.language.library_claim import LibraryClaim
from verify.language.tactics import surface

# Z3 5.5 can crash when its steps end while it factors a polynomial, as 60,000 do on a cubic in three unknowns.
PLAN: Plan = (("usual order", 25_000), ("smt", 10_000), *((order, 100_000) for order, _ in REORDERED[:-1]))
QUESTION_WORK, CERTIFICATE_WORK, SEARCH_WORK = 100, 3000, 10_000
MAX_FUNCTIONS = 6  # of exp, or of log, whose values are related in one step


class Fact(NamedTuple):
    """A formula, and the step that proves it."""

    formula: Node
    step: Step


def following(formula: Node, *premises: Step, products: Sequence[Sequence[Node]] = ()) -> Fact:
    """The formula by `p.have`, where that is known to succeed."""
    return Fact(formula, have(formula, *premises, products=products))


class Arithmetic:
    """Any term but a number, a rational function or a root is an unknown here."""

    def __init__(self, judge: Judge, field: Field) -> None:
        self.judge, self._field = judge, field
        self._by_z3: dict[Step, Sequence[Fact]] = {}
        self.law = cache(self._law)

    def _law(self, claim: LibraryClaim, *values: Node) -> Fact:
        hypotheses, formula = claim.at(*values)
        for hypothesis in reversed(hypotheses):
            formula = make("implies", hypothesis, formula)
        return Fact(formula, recall(claim, *values))

    def _laws(self, formulas: Sequence[Node]) -> Iterator[Fact]:
        """How the values of exp and log that occur are related."""
        nodes, of = surface(*formulas), self._field.of
        powers, logs = ([n.args[0] for n in nodes if n.op == op][:MAX_FUNCTIONS] for op in ("exp", "log"))
        powers = list(dict.fromkeys([*powers, *(make("log", a) for a in logs if powers)]))
        logs = list(dict.fromkeys([*logs, *[ONE] * bool(logs)]))
        yield from (self.law(library.exp_positive, a) for a in powers)
        yield from (self.law(library.exp_of_log, a.args[0]) for a in powers if a.op == "log")
        yield from (self.law(library.log_of_exp, a.args[0]) for a in logs if a.op == "exp")
        yield from (self.law(library.exp_of_zero) for a in powers if a == ZERO)
        yield from (self.law(library.exp_increasing, *pair) for pair in combinations(powers, 2))
        yield from (self.law(library.log_increasing, *pair) for pair in combinations(logs, 2))
        yield from [self.law(library.log_of_product, ONE, ONE)] if logs else []
        for a, b in combinations_with_replacement([a for a in logs if a != ONE], 2):
            for whole in (c for c in logs if of(a) * of(b) == of(c)):
                yield self.law(library.log_of_product, a, b)
                yield self.law(library.log_increasing, make("mul", a, b), whole)

    def _decide(self, goal: Node, given: Sequence[Fact], plan: Plan) -> tuple[Query, Answer]:
        query = Query([*(fact.formula for fact in given), make("not", goal)])
        self.judge.budget.charge(QUESTION_WORK)
        return query, self.judge.decide(query.text, plan)

    def ask(self, goal: Node, given: Sequence[Fact]) -> tuple[Fact | None, Query, Answer]:
        """The goal if it follows; and Z3's answer, whose model may show that it does not."""
        self.judge.budget.spend(0)
        given = [*given, *self._laws([goal, *(fact.formula for fact in given)])]
        given = list({fact.formula: fact for fact in given}.values())
        query, answer = self._decide(goal, given, PLAN)
        found = following(goal, *(fact.step for fact in given))
        if answer.status == "unsat":
            self._by_z3[found.step] = given
            return found, query, answer
        if answer.status == "unknown" and (steps := self._certificate(goal, given, SEARCH_WORK)) is not None:
            return following(goal, *found.step.premises, *steps), query, answer
        return None, query, answer

    def shown(self, goal: Node, given: Sequence[Fact]) -> Fact | None:
        """The goal, if it follows."""
        return next((fact for fact in given if fact.formula == goal), None) or self.ask(goal, given)[0]

    def _certificate(self, goal: Node, given: Sequence[Fact], work: int) -> list[Step] | None:
        from verify.engines.prove import reals

        own = Budget(work)
        found = reals.lemmas([goal], [fact.formula for fact in given], own)
        self.judge.budget.charge(work - own.left)
        return found[0] if found else None

    def _needed(self, goal: Node, given: Sequence[Fact]) -> list[Fact]:
        """The facts without which Z3 does not quickly see the goal, and the signs of its own terms."""
        needed, signs = list(given), {make("lt", ZERO, n) for n in surface(goal) if n.op == "sum"}
        for fact in sorted(given, key=lambda fact: -len(surface(fact.formula))) if given[1:] else ():
            rest = [other for other in needed if other is not fact]
            if fact.formula not in signs and self._decide(goal, rest, PLAN[:1])[1].status == "unsat":
                needed = rest
        return needed

    def certified(self, root: Step) -> Step:
        """The same proof, without idle facts. A step that is not linear has a certificate, if one is found."""

        @cache
        def visit(step: Step) -> Step:
            if step not in self._by_z3:
                return _in_order(replace(step, premises=tuple(map(visit, step.premises))))
            given = self._needed(goal := step.terms[0], self._by_z3[step])
            is_linear = self._decide(goal, given, [("linear", 20_000)])[1].status == "unsat"
            steps = None if is_linear else self._certificate(goal, given, CERTIFICATE_WORK)
            return have(goal, *(visit(fact.step) for fact in given), *steps or ())

        return visit(root)


def _is_about_each(step: Step) -> bool:
    return (
        step.tactic == "have"
        and step.terms[0].op == "forall"
        and any(
            premise.tactic == "fix" and premise.terms[0].sort.kind == "index" for premise in step.premises
        )
    )


def _in_order(step: Step) -> Step:
    """Blocks about any index share its name, so those that one of them rests on are proved before it opens."""
    if not _is_about_each(step):
        return step
    before, stack, seen = list[Step](), list(step.premises), set()
    while stack:
        if (inner := stack.pop()) not in seen:
            seen.add(inner)
            if _is_about_each(inner):
                before.append(inner)
            else:
                stack += inner.premises
    return replace(step, premises=(*before, *step.premises))
