"""`macverify check`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from verify.catalogue import select
from verify.checking import baseline
from verify.checking.checker import Settings, check_claims
from verify.cli.bundled import BASELINE, bundled
from verify.cli.output import print_json, print_table, warn, with_progress
from verify.report import folder, tables


def run_check(targets: list[str], out: Path, settings: Settings, update_baseline: bool, as_json: bool) -> int:
    catalogue = bundled()
    claims = select(catalogue, targets) if targets else catalogue
    recorded = baseline.read(BASELINE)
    folder.read(out)  # a report that cannot be merged should stop the run before the work, not after
    results = [
        replace(result, reproduce=f"macverify check {result.id} --fresh")
        for result in with_progress(check_claims(claims, settings), len(claims), "checking")
    ]
    results = folder.update(out, results, [claim.id for claim in catalogue], complete=not targets)
    if update_baseline:
        recorded = (recorded if targets else {}) | {r.id: baseline.Entry(r.verdict) for r in results}
        baseline.write(BASELINE, recorded)
    if as_json:
        print_json(folder.document(results))
    else:
        print_table(
            ("claim", "verdict", "scope", "witness"),
            ((r.id, r.verdict, r.scope, *r.witnesses[:1]) for r in results),
        )
        print(f"\n{tables.tally(results)}. Report: {out / 'report.md'}")
    for result in results:
        for step in result.open_steps:
            warn(f"{result.id}: {step.place}: {step.step}: {step.reason}")
    failures = baseline.regressions(results, recorded)
    for failure in failures:
        warn(f"FAILED: {failure}")
    return 1 if failures else 0
