"""The prover for formulas about a few reals. Any other term, such as a sum, is an unknown to it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from verify.core.terms import Node
from verify.engines.prove.budget import Budget
from verify.engines.prove.reals.methods import session
from verify.engines.prove.reals.problems import Problem, implication
from verify.engines.prove.steps import Step, have


def lemmas(goals: Sequence[Node], given: Sequence[Node], budget: Budget) -> list[list[Step]]:
    """For each goal up to the first that stays open: steps from which, with the hypotheses, it follows linearly."""
    shared, found = session(budget), []
    for goal in goals:
        if not (reason := budget.attempt(partial(shared.solve, Problem(shared, goal, given)))):
            break
        found.append(reason.steps())
    return found


def prove(goal: Node, given: Sequence[Node], budget: Budget) -> Step | None:
    """The step that the hypotheses, in one conjunction, imply the goal."""
    return next((have(implication(given, goal), *steps) for steps in lemmas([goal], given, budget)), None)
