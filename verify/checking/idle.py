"""Hypotheses that a proof can do without."""

from __future__ import annotations

from collections.abc import Callable

from verify.checking.workers import Job
from verify.core import kernel
from verify.core.kernel import Fact
from verify.core.smtlib import Query
from verify.core.terms import Node, make
from verify.engines.solver import Answer
from verify.statement import Statement


def _without(hypothesis: Node, proof: Fact) -> list[str] | None:
    """The obligations that change when the hypothesis is withheld; None if a rule needs it outright.

    A fact that was deduced from it is withheld as well if it is the hypothesis at one instance.
    """
    withheld, scripts = set(), []
    for step in kernel.steps(proof):
        lost = [p for p in step.premises if p in withheld]
        if step.rule == "assume" and step.formula == hypothesis:
            withheld.add(step)
        elif lost and step.rule != "deduce":
            return None
        elif lost and len(step.premises) == 2 and any(p.rule == "instance" for p in step.premises):
            withheld.add(step)
        elif lost:
            scripts.append(
                Query(
                    [*(p.formula for p in step.premises if p not in withheld), make("not", step.formula)]
                ).text
            )
    return scripts


def start_idle(
    statement: Statement, proof: Fact, decide: Callable[[str], Job[Answer]]
) -> Callable[[], list[str]]:
    """Start the solver on the proof less each hypothesis in turn. The result waits, and names the idle ones."""
    scripts = {name: _without(h.plain, proof) for name, h in statement.hypotheses.items()}
    jobs = {name: list(map(decide, texts)) for name, texts in scripts.items() if texts is not None}
    return lambda: [name for name, own in jobs.items() if all(job.result() == Answer("unsat") for job in own)]
