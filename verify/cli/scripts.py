"""`macverify show --script`."""

from __future__ import annotations

from textwrap import indent

from verify.checking.engines import Engines
from verify.checking.failures import Failure
from verify.checking.settings import Settings
from verify.cli.output import print_json, warn
from verify.engines.prove.search import WORK, Found, find_proof
from verify.language.catalogue import Selection


def run_scripts(chosen: Selection, effort: int, as_json: bool) -> int:
    """Print the proofs that the prover finds, indented for a claim's body. The status is 1 if one is missing."""
    settings, found = Settings(), {}
    with settings.workers() as workers:
        engines = Engines(workers, settings.timeout, effort)
        for claim, job in [
            (claim, engines.search(find_proof, Found, claim, WORK * effort)) for claim in chosen.named()
        ]:
            end = job.result()
            found[claim.id] = Found(open_case=f"the search {end.reason}") if isinstance(end, Failure) else end
    if as_json:
        print_json(
            {"claims": [{"id": id, "script": f.script, "open_case": f.open_case} for id, f in found.items()]}
        )
    for id, each in found.items():
        if not each.script:
            more = " The prover ran out of budget, which --effort raises." * each.out_of_budget
            warn(f"{id}: no proof was found: {each.open_case}.{more}")
        elif not as_json:
            print(indent(f"# {id}\n{each.script}\n", "    "))
    return 0 if all(each.script for each in found.values()) else 1
