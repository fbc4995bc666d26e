"""Z3 on questions that a verdict can do without."""

from __future__ import annotations

from verify.engines.smt import solver
from verify.engines.smt.solver import Answer, Plan
from verify.runtime.overruns import has_overrun

# What a claim with no written proof gets before all else: about as long as the prover takes on an easy one.
FIRST: Plan = (("usual order", 100_000),)
OVERRAN = Answer("unknown", "Z3 overran its steps")


def decide(script: str, plan: Plan) -> Answer:
    """The job gives up once a try has overrun, as steps then do not measure the work of the like questions either."""
    answer = Answer("unknown")
    for way in plan:
        if answer.status == "unknown" and not has_overrun():
            answer = solver.decide(script, [way])
    return OVERRAN if answer.status == "unknown" and has_overrun() else answer
