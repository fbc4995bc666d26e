"""What pairing adds to one fresh check of the catalogue, in CPU time. Run `python -m tests.benchmarks.pairing`."""

import resource
import tempfile
import time
from functools import wraps
from pathlib import Path

import lemmas
from verify.checking import baseline, pairing
from verify.checking.checker import run
from verify.checking.settings import Settings
from verify.cli.bundled import BASELINE
from verify.language.catalogue import collect
from verify.runtime.limits import deep_terms


def clock(owner, name, log):
    """Forked workers inherit the wrapper, and append to the same file."""
    function = getattr(owner, name)

    @wraps(function)
    def timed(*arguments):
        start = time.thread_time()
        result = function(*arguments)
        with log.open("a") as file:
            print(name, time.thread_time() - start, file=file)
        return result

    setattr(owner, name, timed)


def cpu_seconds():
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def main():
    with tempfile.TemporaryDirectory() as folder, deep_terms():
        log = Path(folder, "log")
        for name in ("_draw", "_hold", "fingerprint"):
            clock(pairing, name, log)
        start, claims = cpu_seconds(), collect(lemmas)
        assert all(claim.statement for claim in claims)  # built before pairing first asks for them
        results = run(claims, Settings(fresh=True, jobs=1).reusing(baseline.read(BASELINE))).results
        whole, spent = cpu_seconds() - start, [line.split() for line in log.read_text().splitlines()]
    assert not [fault for result in results for fault in result.faults]
    paired, running = (sum(float(t) for name, t in spent if name != skipped) for skipped in ("", "_draw"))
    print(f"{sum(bool(r.held) for r in results)} of {len(results)} claims are held against code")
    print(f"pairing takes {paired:.1f} s of {whole:.1f} s, and adds {paired / (whole - paired):.1%}")
    print(f"{running:.1f} s of that are spent again in a cached check")


if __name__ == "__main__":
    main()
