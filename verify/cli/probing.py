"""The options, output and exit status of `macverify probe`."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import partial
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

from verify.cli.output import print_json, warn
from verify.errors import UsageError
from verify.exact.expression import parse
from verify.probe.decide import examine
from verify.probe.outcomes import Cost
from verify.probe.replay import replay
from verify.probe.search import MAX_AGENTS, SECONDS
from verify.probe.worker import supervise
from verify.runtime import files, ownership


def _bound(text: str) -> Fraction:
    with suppress(UsageError):
        if (bound := Fraction(parse(text))) >= 1:
            return bound
    raise UsageError(f"--ratio {text!r} is not a ratio. Give a number from 1 up, such as 2, 1.5 or 3/2.")


def run_probe(
    target: str, ratio: str | None, cost: Cost, seed: int, timeout: float, out: Path | None, as_json: bool
) -> int:
    """Probe FILE.py:FUNCTION, print what was found, and return the exit status."""
    bound = None if ratio is None else _bound(ratio)
    if out is not None:
        files.check_writable_folder(out)
    result = supervise(target, partial(examine, kind=cost, seed=seed, bound=bound), timeout)
    found = result.found
    lie, worst, notes = found.get("misreport"), found.get("ratio"), found.get("notes", [])
    if found.get("cut_short"):
        notes.append(f"The function is slow, so the search stopped early, after {SECONDS} s.")
    above = bool(bound and worst and worst.exceeds(bound))
    scope = found.get("scope")
    verdict = "refuted" if lie or above else "unknown" if result.fault else "bounded" if scope else "tested"
    undecided = found.get("undecided") if verdict == "tested" else None
    witnesses = {
        name: {"format": files.FORMAT, "function": target.rpartition(":")[2], **found[name].document()}
        for name in ("misreport", "ratio")
        if name in found
    }
    written = {}
    if out is not None:
        for name, witness in witnesses.items():
            content = files.dumps(witness)
            stem = f"{name}-{sha256(content.encode()).hexdigest()[:8]}"
            stems = (out / (stem + f"-{number}" * (number > 1)) for number in count(1))
            written[name] = ownership.write_beside(stems, {".json": content})
    if as_json:
        print_json(
            {
                "function": target,
                "verdict": verdict,
                "scope": scope and scope.document(),
                "undecided": undecided,
                "inputs": found.get("inputs"),
                "misreport": witnesses.get("misreport"),
                "ratio": witnesses.get("ratio"),
                "above_ratio": above,
                "fault": {"input": result.input, "reason": result.fault} if result.fault else None,
                "notes": notes,
                "files": {name: str(path) for name, path in written.items()},
            }
        )
    else:
        print(f"{target}: {verdict}")
        if scope:
            print(f"Decided: {scope}.")
        elif undecided:
            print(f"Only searched{', for the ratio too' if bound else ''}, and not decided: {undecided}.")
        if lie:
            print(f"Smallest profitable misreport found: {lie}.")
        elif not result.fault:
            print(f"No profitable misreport found in {found['inputs']:,} inputs of 2 to {MAX_AGENTS} agents.")
        if worst:
            print(f"Worst ratio found: {worst}." + (f" That is above {ratio}." if above else ""))
        for path in written.values():
            print(f"Wrote {path}")
        for note in notes:
            warn(note)
    if result.fault:
        warn(result.complaint(target))
        return 2
    return int(verdict == "refuted")


def replay_probe(path: Path, document: dict[str, Any], targets: list[str], as_json: bool) -> int:
    """Replay a witness of `probe`, print the result, and return the exit status."""
    ok, reason = replay(path, document, targets)
    if as_json:
        print_json({"function": targets[0], "ok": ok, "reason": reason})
    else:
        print(f"{targets[0]}: the witness {'replays' if ok else 'does NOT replay as stated'}: {reason}.")
    return 0 if ok else 1
