"""`macverify replay`."""

from __future__ import annotations

from pathlib import Path

import msgspec

from verify import files
from verify.catalogue import find
from verify.checking.evidence import sides
from verify.cli.bundled import bundled
from verify.cli.output import print_json
from verify.errors import UsageError
from verify.exact.replay import replay
from verify.exact.witness import MAX_BYTES
from verify.report.tables import comparison


def run_replay(path: Path, as_json: bool) -> int:
    document = files.read_document(path, "witness", MAX_BYTES)
    if not isinstance(document.get("claim"), str):
        raise UsageError(f'{path} names no claim. Add "claim" with an ID such as "claim-17".')
    try:
        claim = find(bundled(), document["claim"])
        replayed = replay(claim.statement, document)
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None
    compared = sides(replayed.outcome) if replayed.outcome.applies else []
    if as_json:
        print_json(
            {
                "claim": claim.id,
                "ok": replayed.ok,
                "reason": replayed.reason,
                "sides": msgspec.to_builtins(compared),
            }
        )
    else:
        print(
            f"{claim.id}: the witness {'replays' if replayed.ok else 'does NOT replay'}: {replayed.reason}."
        )
        for entry in compared:
            print(f"  {comparison(entry)}")
        for entry in sides(replayed.family) if replayed.ok and replayed.family else []:
            print(f"  for all large t, {comparison(entry)}")
    return 0 if replayed.ok else 1
