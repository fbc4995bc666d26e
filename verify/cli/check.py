"""`macverify check` and `macverify bounds`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from verify.catalogue import select
from verify.checking import baseline
from verify.checking.checker import Settings, check_claims, has_bound
from verify.checking.results import Result
from verify.claims import Claim
from verify.cli.bundled import BASELINE, bundled
from verify.cli.output import print_json, print_table, progress_bar, warn
from verify.errors import UsageError
from verify.report import folder, tables


@dataclass(frozen=True)
class Baseline:
    """Where the recorded results are, and whether this run replaces them."""

    path: Path | None = None
    update: bool = False

    def read(self) -> dict[str, baseline.Entry]:
        if self.path and self.update and not self.path.exists():
            return {}
        return baseline.read(self.path or BASELINE)

    def compare(self, results: Sequence[Result], claims: Sequence[Claim], complete: bool) -> int:
        """The exit status."""
        recorded = self.read()
        failures = baseline.regressions(results, recorded, claims)
        for failure in failures:
            warn(f"{'accepted' if self.update else 'FAILED'}: {failure}")
        if self.update:
            kept = {} if complete and not self.path else recorded
            baseline.write(self.path or BASELINE, kept | {r.id: baseline.Entry.of(r) for r in results})
        elif any(r.id in recorded for r in results) and failures:
            warn("If the change is meant, run again with --update-baseline.")
        return 1 if failures and not self.update else 0


def _checked(claims: Sequence[Claim], settings: Settings, recorded: Baseline | None) -> list[Result]:
    ratios = {id: entry.witnesses for id, entry in recorded.read().items()} if recorded else {}
    with progress_bar("checking") as progress:
        results = list(check_claims(claims, replace(settings, ratios=ratios), progress))
    for result in results:
        for step in result.open_steps:
            warn(f"{result.id}: {step.place}: {step.step}: {step.reason}")
    return [replace(result, reproduce=f"macverify check {result.id} --fresh") for result in results]


def run_check(targets: list[str], out: Path, settings: Settings, recorded: Baseline, as_json: bool) -> int:
    catalogue = bundled()
    claims = select(catalogue, targets) if targets else catalogue
    folder.read(out)  # a report that cannot be merged should stop the run before the work, not after
    results = _checked(claims, settings, recorded)
    results = folder.update(out, results, [claim.id for claim in catalogue], complete=not targets)
    if as_json:
        print_json(folder.document(results))
    else:
        rows = ((r.id, r.verdict, r.scope, *r.witnesses[:1]) for r in results)
        print_table(("claim", "verdict", "scope", "witness"), rows)
        print(f"\n{tables.tally(results)}. Report: {out / 'report.md'}")
    return recorded.compare(results, claims, complete=not targets)


def run_bounds(targets: list[str], settings: Settings, recorded: Baseline, as_json: bool) -> int:
    catalogue = bundled()
    bounded = [claim for claim in (select(catalogue, targets) if targets else catalogue) if has_bound(claim)]
    if not bounded:
        raise UsageError(
            "None of these is a statement with a constant. `macverify bounds` lists those that are."
        )
    wanted = {f"{claim.id}{part}" for claim in bounded for part in ("", "/sharp", "/repaired")}
    claims = [claim for claim in catalogue if claim.id in wanted]
    recorded.read()
    results = _checked(claims, settings, None if settings.fresh else recorded)
    bounds = [result.bound for result in results if result.bound]
    if as_json:
        print_json({"bounds": msgspec.to_builtins(bounds)})
    else:
        print_table(*tables.bound_table(bounds))
    return recorded.compare(results, claims, complete=False)
