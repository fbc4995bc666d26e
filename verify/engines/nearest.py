"""For a claim that stays open: the instance at which it comes nearest to failing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from verify.engines.sampling.plain import rounded, shrunk
from verify.engines.sampling.search import Search
from verify.exact.instance import Instance
from verify.exact.outcome import Outcome
from verify.exact.replay import INSTANCE, witness
from verify.exact.witness import Document
from verify.language.statement import Statement

WORK, MAX_EXACT = 80_000, 3
_AS_NEAR = 0.002  # an instance with plainer numbers may be this much farther from failing


def _climbed(statement: Statement) -> Iterator[Outcome]:
    import numpy as np

    from verify.engines.numeric.climb import rounds, shapes
    from verify.engines.numeric.moves import read
    from verify.engines.numeric.violations import APPLIES, Violations

    rng = np.random.default_rng(0)
    for islands in dict.fromkeys(rounds(shapes(statement), lambda s: Violations(statement, s, rng), WORK)):
        for island in islands.ranked()[:MAX_EXACT]:
            if islands.heights[island] > APPLIES and (
                found := islands.land.model.instance(read(islands.best[:, island]))
            ):
                yield Outcome(statement, found)


def alone(statement: Statement, conclusion: str) -> Statement:
    """With just that conclusion."""
    return replace(statement, conclusions={conclusion: statement.conclusions[conclusion]})


def nearest(claimed: Statement, conclusion: str) -> Document:
    """A witness, which may even be a counterexample. It is empty if no comparison of the conclusion was evaluated."""
    search = Search(statement := alone(claimed, conclusion))
    search.explore()
    outcomes = [o for o in (*(o for _, o in search.seen.values()), *_climbed(statement)) if o.applies]
    if failure := next((o for o in outcomes if o.refutes), None):
        return witness(statement, shrunk(statement, failure.instance)) or {}
    outcomes = [o for o in outcomes if not o.violated and o.comparisons()]
    if not outcomes:
        return {}
    enough = max(o.tension() for o in outcomes) - _AS_NEAR

    def is_near(instance: Instance) -> bool:
        outcome = Outcome(statement, instance)
        return outcome.applies and not outcome.violated and outcome.tension() >= enough

    best = min((o.instance for o in outcomes if o.tension() >= enough), key=Instance.complexity)
    return witness(statement, rounded(statement, best, is_near), INSTANCE) or {}
