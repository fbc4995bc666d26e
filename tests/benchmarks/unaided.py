"""How many claims are decided with no proof and no hint. Run `python -m tests.benchmarks.unaided [FILE.py ...]`.

Each true claim is checked beside its false twin, with no cache. A constant that `check` leaves open goes to `bounds`.
"""

import resource
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from verify.checking.bounds import has_bound
from verify.checking.checker import run
from verify.checking.settings import Settings
from verify.language.catalogue import claims_in
from verify.runtime.loading import load


@dataclass
class Outcome:
    id: str
    true: str
    twin: str
    tight: bool | None  # None without a marked constant
    seconds: float


def outcome(claim, twin):
    start = time.perf_counter()
    true, false = run([claim, twin], Settings(fresh=True, jobs=2)).results
    seconds = time.perf_counter() - start
    tight = bool(true.bound and true.bound.tight) if has_bound(claim) else None
    if tight is False and true.verdict == "proved":
        (measured,) = run([claim], Settings(fresh=True, jobs=2, best=True)).results
        tight = measured.bound.tight
    return Outcome(claim.id, true.verdict, false.verdict, tight, seconds)


def outcomes(files):
    for file in files:
        claims = {claim.id: claim for claim in claims_in(load(file))}
        for id in (id for id in claims if f"{id}-false" in claims):
            print(found := outcome(claims[id], claims[f"{id}-false"]), flush=True)
            yield found


def summarise(name, found):
    bounds = [o for o in found if o.tight is not None]
    seconds = [o.seconds for o in found]
    print(f"{name}, {len(found)} pairs")
    print(f"  proved: {sum(o.true == 'proved' for o in found)}")
    print(f"  twins refuted: {sum(o.twin == 'refuted' for o in found)}")
    print(f"  constants shown tight: {sum(o.tight for o in bounds)} of {len(bounds)}")
    print(
        f"  seconds: median {median(seconds):.1f}, longest {max(seconds):.1f}, "
        f"over 15 for {sum(s > 15 for s in seconds)}"
    )


def main():
    files = list(map(Path, sys.argv[1:])) or sorted((Path(__file__).parent / "claims").glob("*.py"))
    held_out = [file for file in files if file.stem.startswith("held_out")]
    groups = {
        "held out": list(outcomes(held_out)),
        "development": list(outcomes(file for file in files if file not in held_out)),
    }
    for name in filter(groups.get, groups):
        summarise(name, groups[name])
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(f"largest process: {peak // 1024} MB")
    wrong = [o.id for found in groups.values() for o in found if o.true == "refuted" or o.twin == "proved"]
    sys.exit(f"wrong verdicts: {', '.join(wrong)}" if wrong else 0)


if __name__ == "__main__":
    main()
