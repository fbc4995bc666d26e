"""Look for a proof when none is written."""

from __future__ import annotations

import logging
from dataclasses import dataclass, field

from verify.core.terms import TRUE, Node
from verify.engines.folding import MAX_WRITTEN, written_size
from verify.engines.prover.budget import Budget
from verify.engines.prover.script import Judge, Runner, Step, have
from verify.engines.prover.source import script
from verify.engines.smt.solver import QUICK, Plan, one_context
from verify.errors import LanguageError, ProofError
from verify.exact.certificates import Derivation, derivation
from verify.language.display import Line, Typesetter, outline
from verify.language.statement import Statement
from verify.language.tactics import mentions
from verify.runtime.clock import cpu_limit

WORK = 200_000  # eight seconds at most
LAST_STEPS = 2  # seconds more, in which what has been found can still be confirmed
DIRECT: Plan = (QUICK[0], ("smt", 150_000), ("usual order", 300_000))
MAX_OPEN = 12  # literals of an open case that are shown


@dataclass(frozen=True)
class Found:
    """A proof, with its outline and its script; or else the case that stayed open."""

    derivation: Derivation | None = None
    outline: list[Line] = field(default_factory=list)
    script: str = ""
    open_case: str = ""


def _goals(statement: Statement) -> list[Node]:
    """That every denominator and radicand is in range, and then the conclusions."""
    goal = statement.formula
    for _ in statement.hypotheses:
        goal = goal.args[1]
    parts = [*goal.args[1:], *(conclusion.plain for conclusion in statement.conclusions.values())]
    return [part for part in dict.fromkeys(parts) if part != TRUE]


def _in_words(statement: Statement, goal: Node, literals: list[Node]) -> str:
    typesetter, runner = Typesetter(statement), Runner(statement, with_names=True)
    short = sorted(literals, key=written_size)[:MAX_OPEN]
    shown = [typesetter.text(runner.term(literal).node) for literal in literals if literal in short]
    where = f" in the case {'; '.join(shown)}{'; …' * (len(literals) > MAX_OPEN)}" if shown else ""
    return f"{typesetter.text(runner.term(goal).node)} stayed open{where}"


def _step(
    statement: Statement, goal: Node, judge: Judge, budget: Budget, earlier: list[Step]
) -> Step | list[Node]:
    """The step that proves one goal, or the case that stayed open."""
    direct = have(goal, *(Step("given", (h.plain,)) for h in statement.hypotheses.values()))
    search = None
    try:
        if judge.confirms(judge.fact(direct), DIRECT):
            return direct
        if written_size(statement.formula) <= 10 * MAX_WRITTEN:
            from verify.engines.prover.search import Search

            conclusions = {conclusion.plain for conclusion in statement.conclusions.values()}
            in_range = [
                s for s in earlier if s.terms[0] not in conclusions and mentions(s.terms[0], "forall")
            ]
            search = Search(statement, goal, judge, budget, settled=in_range)
            return search.proof() or search.open
    except (ProofError, LanguageError) as error:
        logging.getLogger(__name__).debug("stopped: %s", error)
    return search.open if search else []


@one_context()
def find_proof(statement: Statement, work: int = WORK) -> Found:
    """The kernel checks what is found, so a mistake here cannot prove anything false."""
    judge, budget, steps = Judge(statement), Budget(work), list[Step]()
    with cpu_limit(budget.seconds + LAST_STEPS):
        for goal in _goals(statement):
            step = _step(statement, goal, judge, budget, steps)
            if isinstance(step, list):
                return Found(open_case=_in_words(statement, goal, step))
            steps.append(step)
    runner = Runner(statement, with_names=True)
    for step in steps:
        runner.run(step)
    lines = outline(runner.proof.outline, statement)
    return Found(derivation(runner.proof.conclude()), lines, script(statement, steps))
