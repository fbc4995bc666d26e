import json

import pytest

from tests.support import macverify
from verify.checking.baseline import Entry, regressions
from verify.checking.results import Result


def ids(folder):
    return [entry["id"] for entry in json.loads((folder / "reports" / "report.json").read_text())["claims"]]


@pytest.mark.long
def test_checking_a_selection_keeps_the_rest_and_a_rerun_changes_nothing(tmp_path):
    first = macverify("check", "Claim 17", "--json", cwd=tmp_path)
    entry = json.loads(first.stdout)["claims"][0]
    assert (first.returncode, entry["id"], entry["verdict"]) == (0, "claim-17", "refuted")
    assert "claim-17/repaired" in ids(tmp_path)
    assert "proved" in macverify("check", "claim-18", cwd=tmp_path).stdout
    assert {"claim-17", "claim-18"} <= set(ids(tmp_path))
    assert (tmp_path / "reports" / entry["witnesses"][0]).is_file()
    snapshot = lambda: {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    before = snapshot()
    macverify("check", "claim-17", cwd=tmp_path)
    assert snapshot() == before


def test_a_mistyped_id_gets_a_suggestion(tmp_path):
    run = macverify("check", "theorm-3", cwd=tmp_path)
    assert (run.returncode, run.stdout) == (2, "")
    assert "Did you mean theorem-3" in run.stderr


def test_a_damaged_report_is_left_as_it_is(tmp_path):
    (tmp_path / "report.json").write_text("{broken")
    run = macverify("check", "claim-18", "--out", ".", cwd=tmp_path)
    assert (run.returncode, (tmp_path / "report.json").read_text()) == (2, "{broken")
    assert "Traceback" not in run.stderr


def test_list_and_show(tmp_path):
    listed = json.loads(macverify("list", "--json", cwd=tmp_path).stdout)
    assert {"id": "claim-17", "baseline": "refuted"}.items() <= next(
        c for c in listed["claims"] if c["id"] == "claim-17"
    ).items()
    shown = macverify("show", "Theorem 3", cwd=tmp_path).stdout
    assert "mac: |{i : x_i ≠ x'_i}| ≤ δ·n" in shown
    assert "sum over i" in macverify("show", "lemma-2/comparison", cwd=tmp_path).stdout
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("before", "now", "fails"),
    [
        ("refuted", "refuted", False),
        ("tested", "proved", False),
        (None, "tested", True),
        ("proved", "bounded", True),
        ("refuted", "tested", True),
        ("refuted", "proved", True),
        ("unknown", "refuted", True),
        (None, "refuted", True),
        (None, "vacuous", True),
        (None, "unknown", True),
    ],
)
def test_what_counts_as_a_regression(before, now, fails):
    assert bool(regressions([Result("a", now, "line")], {"a": Entry(before)} if before else {})) == fails


STEPS = """
from verify import claim

for id, least in [("square", 0), ("square/a", -1), ("square/b", -2), ("square/c", 1)]:

    @claim(id)
    def square(c):
        x = c.real("x")
        c.show(x * x >= least)
"""


def test_steps_are_counted_and_shown_only_if_they_fail_the_run_or_stand_alone(tmp_path):
    (tmp_path / "draft.py").write_text(STEPS)
    check = lambda *words: macverify("check", *words, "--jobs", 1, cwd=tmp_path).stdout
    rows = lambda *words: [" ".join(row.split()) for row in check(*words).split("\n\n")[0].splitlines()[1:]]
    head, failing = (
        "square proved line 2 proved, 1 refuted",
        "square/c refuted line counterexamples/square/c.json",
    )
    assert rows("draft.py") == [head, failing]
    assert rows("draft.py:square/a") == ["square/a proved line"]
    assert (
        len(json.loads(check("draft.py", "--json", "--baseline", "b.json", "--update-baseline"))["claims"])
        == 4
    )
    assert rows("draft.py", "--baseline", "b.json") == [head]
