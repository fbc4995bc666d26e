import json
import subprocess
import sys

import pytest

from tests.support import write_draft

CLAIMS = """from verify import claim
@claim("true")
def true(c):
    c.show(c.n >= 1)
@claim("false")
def false(c):
    c.show(c.n >= 2)
@claim("gap")
def gap(c):
    x = c.real("x")
    c.show(x <= abs(x))
    c.proof(lambda p: p.have(x <= 0))
@claim("unproved")
def unproved(c):
    c.show(c.n * c.n != 2 * c.k * c.k)
"""


@pytest.mark.long
@pytest.mark.parametrize(
    ("option", "failed"),
    [
        ("macverify_require_proof=false", {"false", "gap", "unproved"}),
        ("macverify_accept=tested", {"false", "gap"}),
        ("macverify_accept=all", {"true", "false", "gap", "unproved"}),
        ("macverify_require_proof=true", {"false", "gap", "unproved"}),
        ("macverify_baseline=known.json", {"gap", "unproved"}),
    ],
)
def test_claims_are_collected_and_judged(tmp_path, option, failed):
    (tmp_path / "claims.py").write_text(CLAIMS)
    (tmp_path / "known.json").write_text('{"format": 1, "claims": {"false": {"verdict": "refuted"}}}')
    command = [sys.executable, "-m", "pytest", "-v", "-o", option]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    for id in ("true", "false", "gap", "unproved"):
        assert f"claims.py::{id} {'FAILED' if id in failed else 'PASSED'}" in run.stdout


def test_a_vanished_claim_is_a_failing_test_of_its_file(tmp_path):
    write_draft(tmp_path / "claims.py", a="proved")
    sources = {"a": "claims.py", "deleted": "claims.py", "elsewhere": "other.py"}
    claims = {id: {"verdict": "proved", "source": source} for id, source in sources.items()}
    (tmp_path / "known.json").write_text(json.dumps({"format": 1, "claims": claims}))
    command = [sys.executable, "-m", "pytest", "-v", "-o", "macverify_baseline=known.json"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300).stdout
    assert "claims.py::deleted FAILED" in printed and "1 failed, 1 passed" in printed


BOUND = """from consts import K
from verify import claim
made = [claim(f"bound-{j}")(lambda c: c.show(c.n * K >= 2)) for j in range(2)]
"""


def two_folders(root, name):
    for folder, K in (("a", 2), ("b", 1)):
        (root / folder).mkdir()
        (root / folder / "consts.py").write_text(f"K = {K}")
        (root / folder / name.format(folder)).write_text(BOUND)
    command = [sys.executable, "-m", "pytest", "-v"]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=300).stdout


def test_each_claims_file_has_its_own_neighbours(tmp_path):
    printed = two_folders(tmp_path, "claims.py")
    assert "a/claims.py::bound-1 PASSED" in printed
    assert "b/claims.py::bound-1 FAILED" in printed


def test_a_test_file_that_got_another_folders_module_is_refused(tmp_path):
    assert "test_b.py:1: this would not import" in two_folders(tmp_path, "test_{}.py")
