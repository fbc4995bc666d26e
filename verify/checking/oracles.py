"""Z3's word on what a claim's oracles say of its witnesses."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from verify.checking.describe import ORACLES
from verify.checking.engines import Engines
from verify.checking.failures import Failure
from verify.checking.results import Result
from verify.engines.smt.confirm import confirm, oracles
from verify.exact.witness import Document
from verify.language.claims import Claim


def _doubted(claim: Claim) -> list[str]:
    """The catalogue's own use of its oracles is tested against brute force."""
    return [] if claim.bundled else oracles(claim.statement)


async def unconfirmed(engines: Engines, claim: Claim, witnesses: Iterable[Document | None]) -> list[str]:
    """The oracles that Z3 could not confirm. One that it contradicts raises a `UsageError`."""
    names = _doubted(claim)
    if not names or not (distinct := list({repr(w): w for w in witnesses if w}.values())):
        return []
    end = await engines.solve(confirm, list[str], claim, distinct)
    return [f"{name}: Z3 {end.reason}" for name in names] if isinstance(end, Failure) else end


def with_doubts(claim: Claim, result: Result, doubts: Sequence[str]) -> Result:
    """The result, with what it takes on trust from oracles."""
    doubts = list(dict.fromkeys(doubts))
    if result.verdict == "tested":
        doubts += [f"{name}: only some tested instances are confirmed" for name in _doubted(claim)]
    note = {ORACLES: f"the verdict rests on the oracle {'; and on '.join(doubts)}"} if doubts else {}
    return replace(result, cross_checks=result.cross_checks | note)
