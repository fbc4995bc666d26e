"""Coq accepts the paper's main results, the tutorial's claim, found proofs and a counterexample."""

import subprocess

import pytest

from tests.test_readme import blocks
from tests.verify.export.support import exported
from verify.cli.bundled import selection
from verify.export.acceptance import AXIOMS, axioms_in

LISTED = [
    *("theorem-3", "lemma-2", "theorem-5", "claim-16", "claim-18", "claim-19", "claim-20", "lemma-27"),
    *("claim-17/repaired", "claim-21/repaired", "theorem-10/sharp", "theorem-12/sharp"),
    *("better-first-facility", "better-first-facility/strategyproof"),
]


def tutorial(folder):
    """Its claim, with the found proof and with the written one."""
    start, claim, proof = (block for kind, block in blocks("docs/tutorial.md") if kind == "python")
    rule = start.replace("mean(x)", "Lottery.over_agents(x)")
    claim = claim.replace("c.constant(3)", "c.constant(2)")
    written = claim.replace("rule-cost", "written") + proof.replace("z))", "z) + dist(x[j], z))")
    (folder / "draft.py").write_text(rule + claim + written, "utf-8")
    return selection([str(folder / "draft.py")]).claims


@pytest.mark.long
def test_make_has_coq_check_the_listed_claims(coq, tmp_path):
    claims = [*selection([*LISTED, "lemma-15"]).named(), *tutorial(tmp_path)]
    project = exported(*claims, jobs=2)
    assert project.left == {}
    assert sum(not claim.statement.script for claim in project.with_proof) >= 3
    project.write(tmp_path / "coq")
    make = subprocess.run(["make", "-s", "-j2"], cwd=tmp_path / "coq", capture_output=True, text=True)
    assert (make.returncode, make.stderr) == (0, "")
    assert {"classic"} < set(axioms_in(make.stdout)) <= AXIOMS
