"""A goal under formulas about all reals follows from some of their instances, which are made round by round."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

from verify.core.smtlib import Query
from verify.core.terms import AGENTS, Node, make, subterms
from verify.engines.prove.context import Context, Level
from verify.engines.prove.reductions import Prove
from verify.engines.prove.reductions.linearising import by_linearising
from verify.engines.prove.reductions.termwise import at_each_index
from verify.engines.prove.steps import Step, have
from verify.engines.prove.theories.functions import Instances, Reach, is_instantiated
from verify.engines.smt.solver import QUICK, Plan
from verify.language.functions import application
from verify.language.tactics import mentions

MATCHED = Reach(48)
ROUNDS = (
    MATCHED,
    Reach(8, new_calls=1),
    Reach(8, new_calls=1),
    Reach(10, new_calls=2),
    Reach(16, new_calls=3, unmatched=True),
    Reach(16, new_calls=3, unmatched=True),
)
WITH_QUOTIENTS = (Reach(12, quotients=True), Reach(6, new_calls=1, quotients=True))
MAX_CALLS = 12  # for a method that needs a law of congruence for each two
MAX_REPEATS = 3  # of the matched instances in one round, for formulas that an instance has only now asserted
LINEAR: Plan = (("smt", 60_000),)
NONLINEAR: Plan = (("usual order", 100_000), ("Brown's order", 100_000))


class _WithFunctions(Query):
    """Z3 has its own functions, which are quicker than the kernel's laws. It only picks the instances."""

    def __init__(self, formulas: Sequence[Node]) -> None:
        self.calls, self._heads = 0, dict[Node, str]()
        super().__init__(formulas)
        self.text = self.text.replace("QF_NRA", "QF_UFNRA")

    def _member(self, node: Node) -> str:
        if not (call := application(node)):
            return super()._member(node)
        if call[0] not in self._heads:
            self._heads[call[0]] = name = f"f{len(self._heads)}"
            self._lines.append(f"(declare-fun {name} ({' Real' * len(call[1])}) Real)")
        self.calls += 1
        return f"({self._heads[call[0]]} {' '.join(map(self._term, call[1]))})"


def _rounds(context: Context, rounds: Sequence[Reach]) -> Iterator[None]:
    """Pauses whenever the context has gained instances."""
    context.deepen(Level.PLAIN)
    instances = Instances(context)
    for reach in rounds:
        facts = len(context.facts)
        for repeat in range(MAX_REPEATS):
            asserted = len(context.asserted)
            context.add(instances.lemmas(MATCHED if repeat else reach))
            context.saturate()
            if len(context.asserted) == asserted and (repeat or not reach.new_calls):
                break
        if len(context.facts) > facts or reach is MATCHED:
            yield


def _by_arithmetic(context: Context) -> Step | None:
    """The goal from as few of the facts as Z3 needs."""
    judge, proved = context.judge, {fact: step for fact, step in context.facts.items() if step}
    stated = [make("not", context.goal), *context.statement.hypotheses.values()]

    def suffice(facts: Sequence[Node]) -> bool:
        context.budget.spend(0)
        answer = judge.decide((query := _WithFunctions([*stated, *facts])).text, LINEAR)
        if answer.status == "unknown" and query.calls <= MAX_CALLS:
            answer = judge.decide(Query([*stated, *facts]).text, NONLINEAR)
        return answer.status == "unsat"

    def needed(kept: list[Node], others: list[Node]) -> list[Node]:
        """Of the others, which suffice together with those that are kept."""
        first, second = others[: len(others) // 2], others[len(others) // 2 :]
        if not first:
            return others
        for half in (first, second):
            if suffice(kept + half):
                return needed(kept, half)
        second = needed(kept + first, second)
        return needed(kept + second, first) + second

    if not suffice(list(proved)):
        return None
    step = have(context.goal, *(proved[fact] for fact in needed([], list(proved))), *judge.given)
    return step if judge.accepts(step, (*LINEAR, *QUICK)) else None


def by_matching(context: Context) -> Step | None:
    """By instances and arithmetic alone. Quotients make it nonlinear, so they get one try apart."""
    plain, divided = context.branch(context.goal), context.branch(context.goal)
    rounds = (plain for _ in _rounds(plain, ROUNDS))
    tries = chain(islice(rounds, 1), (divided for _ in _rounds(divided, WITH_QUOTIENTS[:1])), rounds)
    return next(filter(None, map(_by_arithmetic, tries)), None)


def _with_cases(context: Context, prove: Prove, rounds: Sequence[Reach]) -> Step | None:
    """The instances may also be summed or multiplied, or meet the laws of exp and log."""
    for _ in _rounds(context, rounds):
        known = context.branch(context.goal, *(step for step in context.facts.values() if step))
        step = _by_arithmetic(context) or context.budget.attempt(
            partial(by_linearising, context, prove), 1 / 3
        )
        step = step or prove(known, last=Level.MEMBERS, share=1 / 2)
        if step and context.judge.accepts(step):
            return step
    return None


def by_instances(context: Context, prove: Prove) -> Step | None:
    """A comparison of sums is first tried at each agent."""
    statement, goal, attempt = context.statement, context.goal, context.budget.attempt
    stated = (goal, *statement.hypotheses.values())
    if not statement.functions and not any(map(is_instantiated, subterms(*stated))):
        return None
    if not mentions(goal, "sum"):
        step = attempt(partial(by_matching, context), 1 / 2)
        return step or _with_cases(context.branch(goal), prove, WITH_QUOTIENTS)
    split = at_each_index(context, AGENTS)
    if split and (each := attempt(partial(by_matching, context.branch(split[0])), 1 / 6)):
        return have(goal, each, split[1])
    return _with_cases(context.branch(goal), prove, ROUNDS[:3])
