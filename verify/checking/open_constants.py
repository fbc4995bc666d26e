"""Claims whose constant is left open. There is nothing to prove or refute until one is found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from verify.checking.bounds import Measurement, unmeasurable
from verify.checking.describe import described
from verify.checking.engines import Engines
from verify.checking.oracles import unconfirmed
from verify.checking.proving import Prover
from verify.checking.results import Bound, Result
from verify.errors import UsageError
from verify.exact.witness import Document
from verify.language.claims import Claim


def _finding(bound: Bound) -> str:
    if bound.upper:
        best = "the best possible" if bound.meet == "yes" else f"the best {bound.meet}"
        return (
            f"it is proved with {bound.upper}{f', which is {best}' * bound.tight}. Write that in c.constant()"
        )
    if bound.lower:
        return f"instances reach {bound.lower}, but no constant was proved"
    return "no instance was found that says anything about it"


async def measured_result(
    claim: Claim, stored: Sequence[Document], engines: Engines, prover: Prover
) -> tuple[Result, list[str]]:
    """The result, and the doubts about its oracles. The verdict is `unknown`, and the reason says what was found."""
    if cause := unmeasurable(claim.statement):
        raise UsageError(cause)
    measurement = Measurement(claim, claim, None, stored, engines, prover)
    bound = await measurement.throughout(await measurement.bound())
    result = replace(described(claim), reason=f"its constant is left open; {_finding(bound)}", bound=bound)
    return result, await unconfirmed(engines, claim, (point.witness for point in bound.points))
