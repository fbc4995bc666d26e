"""How much Coq accepts, and how long it takes. Run `python -m tests.benchmarks.coq [listed | ID or FILE.py ...]`.

With no argument it takes the whole catalogue. CPU time includes the solvers' work of deciding the claims.
"""

import os
import sys
import time

from tests.verify.export.test_listed import LISTED
from verify.checking.checker import Checker
from verify.checking.settings import Settings
from verify.cli.bundled import selection
from verify.export.acceptance import checked
from verify.export.project import gathered


def timed(label, function):
    start, before = time.perf_counter(), sum(os.times()[:4])
    result = function()
    print(
        f"{label}: {time.perf_counter() - start:.0f} s, {sum(os.times()[:4]) - before:.0f} s of CPU",
        flush=True,
    )
    return result


def main(targets):
    claims = selection(LISTED).named() if targets == ["listed"] else selection(targets).claims
    settings = Settings(fresh=True, jobs=2, timeout=1200)

    def export():
        with settings.workers() as workers:
            return gathered(Checker(workers, settings), claims)

    project = timed("export", export)
    for claim, reason in project.left.items():
        print(f"{claim.id}: {reason}", flush=True)
    found = timed("Coq", lambda: checked(project, 2, 1200))
    for id, reason in found.rejected.items():
        print(f"REJECTED {id}: {reason}")
    proofs = {claim.id for claim in project.with_proof}
    others = {claim.id for claim in (*project.written, *project.left)} - proofs
    for kind, ids in (("kernel proofs", proofs), ("other claims", others)):
        print(f"Coq {found.version} accepts {len(ids.intersection(found.accepted))} of {len(ids)} {kind}")
    print("axioms:", *found.axioms)


if __name__ == "__main__":
    main(sys.argv[1:])
