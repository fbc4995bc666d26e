import subprocess
import sys

import pytest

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
"""


@pytest.mark.parametrize(
    ("option", "failed"),
    [
        ("macverify_require_proof=false", {"false"}),
        ("macverify_require_proof=true", {"false", "gap"}),
        ("macverify_baseline=known.json", set()),
    ],
)
def test_claims_are_collected_and_judged(tmp_path, option, failed):
    (tmp_path / "claims.py").write_text(CLAIMS)
    (tmp_path / "known.json").write_text('{"format": 1, "claims": {"false": {"verdict": "refuted"}}}')
    command = [sys.executable, "-m", "pytest", "-v", "-o", option]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    for id in ("true", "false", "gap"):
        assert f"claims.py::{id} {'FAILED' if id in failed else 'PASSED'}" in run.stdout
