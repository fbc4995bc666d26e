"""Hypotheses about all reals may contradict each other only at values that none of them names."""

from __future__ import annotations

from dataclasses import replace

from verify.core.terms import FALSE, make
from verify.engines.prove.budget import Budget
from verify.engines.prove.context import Context
from verify.engines.prove.search import Found
from verify.engines.prove.steps import Judge, Runner
from verify.engines.smt.solver import one_context
from verify.exact.certificates import derivation
from verify.language.statement import Statement

WORK = 40_000


@one_context()
def find_contradiction(statement: Statement) -> Found:
    """A proof that the hypotheses cannot all hold, from their instances."""
    from verify.engines.prove.reductions.instances import by_matching
    from verify.engines.prove.theories import THEORIES

    plain = replace(statement, hypotheses={name: h.plain for name, h in statement.hypotheses.items()})
    judge, runner = Judge(plain, Budget(WORK)), Runner(statement)
    absurd = make("and", FALSE, statement.conclusion.plain)  # so that the conclusion's terms are matched too
    if step := judge.budget.attempt(lambda: by_matching(Context(judge, THEORIES, absurd, ()))):
        runner.run(step)
        return Found(derivation(runner.proof.contradiction()))
    return Found()
