"""`macverify export` and `macverify audit --coq`."""

import json
import shutil

import pytest

from tests.support import macverify

DRAFT = """
from verify import claim, total

@claim("square")
def square(c):
    x = c.locations("x")
    c.show(total(lambda i: x[i] * x[i]) >= 0)
    c.proof(lambda p: p.sum_up(lambda i: x[i] * x[i] >= 0))

@claim("few")
def few(c):
    c.show(c.n <= 2)
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "draft.py").write_text(DRAFT)
    return lambda line: macverify(*line.split(), "--jobs", 1, cwd=tmp_path)


def test_exporting_needs_no_coq_and_an_audit_says_how_to_get_it(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    listed = json.loads(run("export draft.py --to coq --out coq --json").stdout)
    assert [(row["id"], row["by"]) for row in listed["exported"]] == [("square", "proof"), ("few", "witness")]
    assert "~ Statements.few" in (tmp_path / "coq" / "Proof_few.v").read_text()
    assert run("export draft.py:square --to coq --out coq").returncode == 0
    assert [path.name for path in (tmp_path / "coq").glob("Proof_*")] == ["Proof_square.v"]
    audit = run("audit draft.py --coq")
    assert (audit.returncode, "apt-get install coq" in audit.stderr) == (2, True)


def test_an_export_does_not_replace_other_files(run, tmp_path):
    (tmp_path / "Makefile").write_text("mine")
    assert run("export draft.py --to coq --out .").returncode == 2
    assert (tmp_path / "Makefile").read_text() == "mine"


def test_a_step_with_no_certificate_is_named_and_nothing_is_written(tmp_path, monkeypatch, capsys):
    from verify.checking.settings import Settings
    from verify.cli.bundled import selection
    from verify.cli.export import run_export
    from verify.export.arithmetic import nonlinear

    (draft := tmp_path / "draft.py").write_text(DRAFT)
    monkeypatch.setattr(nonlinear, "square", lambda root: nonlinear.Row({}, "le"))
    monkeypatch.setattr(nonlinear, "MAX_PRODUCTS", -1)
    targets = [f"{draft}:square"]
    assert run_export(selection(targets), targets, tmp_path / "coq", Settings(fresh=True, jobs=1), False) == 1
    assert "draft.py:8, which shows 0 ≤ x_i²: no certificate" in capsys.readouterr().err
    assert not (tmp_path / "coq").exists()


def test_a_witness_that_cannot_be_exported_is_said_to_be_so(run, tmp_path):
    irrational = '@claim("root")\ndef root(c):\n    a = c.real("a")\n    c.show(a * a != 2)\n'
    (tmp_path / "draft.py").write_text(DRAFT + irrational)
    done = run("export draft.py:root --to coq --out coq")
    assert (done.returncode, "cannot be exported yet: it has the irrational" in done.stderr) == (1, True)


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
def test_the_report_marks_only_what_coq_accepted_of_the_current_statement(run, tmp_path):
    def marks():
        report = json.loads((tmp_path / "reports" / "report.json").read_text())
        return {claim["id"]: bool(claim["coq"]) for claim in report["claims"]}

    run("check draft.py")
    assert marks() == {"square": False, "few": False}
    (tmp_path / "draft.py").write_text(DRAFT.replace("<= 2", "<= 3"))
    found = json.loads(run("audit draft.py --coq --json").stdout)["coq"]
    assert (found["accepted"], found["rejected"]) == (["square", "few"], {})
    assert marks() == {"square": True, "few": False}
    assert "Accepted by Coq" in (tmp_path / "reports" / "index.html").read_text("utf-8")
    (tmp_path / "draft.py").write_text(DRAFT.replace("<= 2", "<= 3").replace("]) >= 0", "]) >= -1"))
    run("check draft.py")
    assert marks() == {"square": False, "few": True}
