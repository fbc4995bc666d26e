import json
import subprocess
import sys

import pytest

from tests.support import macverify
from verify.cli.bundled import BASELINE

# Balanced 2-medians that return the two leftmost sites.
BROKEN = """
import mechanisms
from verify.cli import main
real = mechanisms.balanced_optima
mechanisms.balanced_optima = lambda x, k, beta, **rest: [tuple(sorted(x)[:2])] if beta else real(x, k, 0, **rest)
main()
"""


def rows(run):
    assert run.returncode == 0, run.stderr
    return {row["id"]: row for row in json.loads(run.stdout)["bounds"]}


@pytest.mark.long
def test_the_engine_finds_the_sharp_constants_from_scratch(tmp_path):
    ids = ("corollary-4", "theorem-3", "theorem-9", "theorem-10", "theorem-12")
    found = rows(macverify("bounds", *ids, "--fresh", "--json", cwd=tmp_path))
    assert all(found[id]["tight"] for id in ids)
    sides = lambda id: tuple(found[id][side] for side in ("claimed", "upper", "lower"))
    assert sides("theorem-9") == ("3", "3", "3")
    assert sides("theorem-10") == ("9/5", "19/11", "19/11")
    assert sides("theorem-12") == ("18/5", "38/11", "38/11")
    assert set(sides("corollary-4")) == {"1 + 4*delta/(1 - 2*delta)"}


def test_a_broken_mechanism_fails_the_stored_witness(tmp_path):
    command = [sys.executable, "-c", BROKEN, "bounds", "theorem-10", "--fresh"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert "theorem-10: the stored witness no longer reaches 19/11" in run.stderr


@pytest.mark.long
@pytest.mark.parametrize(
    ("upper", "status"), [("2/(1 - 2*delta)", 0), ("3/(1 - 2*delta)", 0), ("2/(1 - delta)", 1)]
)
def test_a_constant_that_grows_fails_until_it_is_accepted(tmp_path, upper, status):
    entry = json.loads(BASELINE.read_text())["claims"]["theorem-3"]
    (tmp_path / "own.json").write_text(
        json.dumps({"format": 1, "claims": {"theorem-3": {**entry, "upper": upper}}})
    )
    run = macverify("bounds", "theorem-3", "--baseline", "own.json", cwd=tmp_path)
    assert run.returncode == status
    if status:
        assert "was 2/(1 - delta) and is now 2/(1 - 2*delta)" in run.stderr
        assert macverify("check", "theorem-3", "--baseline", "own.json", cwd=tmp_path).returncode == 1
        assert (
            macverify(
                "bounds", "theorem-3", "--baseline", "own.json", "--update-baseline", cwd=tmp_path
            ).returncode
            == 0
        )
        assert macverify("bounds", "theorem-3", "--baseline", "own.json", cwd=tmp_path).returncode == 0
