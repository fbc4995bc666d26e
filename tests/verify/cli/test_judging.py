"""Exit status 0 means proved, or accepted in so many words."""

import json
from xml.etree import ElementTree

import pytest

from tests.support import macverify, write_draft
from verify.checking.baseline import Entry, regressions
from verify.checking.results import Result
from verify.cli.bundled import selection
from verify.cli.judging import Baseline

RECORD = "--baseline", "b.json", "--update-baseline"


def check(home, *words):
    return macverify("check", *words, "--jobs", 1, cwd=home)


def recorded(home):
    return json.loads((home / "b.json").read_text())["claims"]


@pytest.mark.parametrize(
    ("accept", "passing"),
    [(None, {"proved"}), ("bounded", {"proved", "bounded"}), ("tested", {"proved", "bounded", "tested"})],
)
def test_what_passes_without_a_record(accept, passing):
    verdicts = "proved", "bounded", "tested", "unknown", "vacuous", "refuted"
    assert {v for v in verdicts if not regressions([Result("a", v, "line")], {}, accept=accept)} == passing


@pytest.mark.parametrize("verdict", ["bounded", "tested", "unknown", "vacuous", "refuted", "proved"])
def test_a_record_accepts_any_verdict_but_a_demand_for_proof_only_a_settled_one(verdict):
    against = [Result("a", verdict, "line")], {"a": Entry(verdict)}
    assert regressions(*against) == []
    assert bool(regressions(*against, require_proof=True, accept="tested")) == (
        verdict not in ("proved", "refuted")
    )


def test_accepting_does_not_excuse_a_lost_proof():
    assert regressions([Result("a", "bounded", "line")], {"a": Entry("proved")}, accept="tested")


@pytest.mark.long
def test_an_unproved_claim_fails_and_the_message_says_how_to_accept_it(tmp_path):
    write_draft(tmp_path / "draft.py", a="unproved")
    run = check(tmp_path, "draft.py", "--json")
    verdict = json.loads(run.stdout)["claims"][0]["verdict"]
    assert (run.returncode, f"add --accept {verdict}" in run.stderr) == (1, True)
    assert check(tmp_path, "draft.py", "--accept", verdict).returncode == 0
    assert check(tmp_path, "draft.py", *RECORD, "--require-proof").returncode == 1
    assert check(tmp_path, "draft.py", *RECORD[:2]).returncode == 0


def test_bounds_measures_an_unproved_claim_and_fails_it_only_on_demand(tmp_path):
    (tmp_path / "draft.py").write_text(
        'from verify import claim, count\n@claim("a")\ndef a(c):\n    x = c.locations()\n'
        "    a = c.real('a', at_least=0)\n"
        "    c.show(a <= c.constant(1) * a, hard=c.n**2 != 2 * count(lambda i: x[i] > 0) ** 2)\n"
    )
    lenient, strict = (macverify("bounds", "draft.py", *o, cwd=tmp_path) for o in ([], ["--require-proof"]))
    assert (lenient.returncode, strict.returncode) == (0, 1)
    assert "a is only" in lenient.stderr


def test_a_vanished_claim_fails_the_check_of_its_own_whole_file_until_that_is_recorded(tmp_path):
    write_draft(tmp_path / "one.py", a="proved", b="proved")
    write_draft(tmp_path / "two.py", c="proved")
    check(tmp_path, "one.py", "two.py", *RECORD)
    (tmp_path / "one.py").unlink()
    write_draft(tmp_path / "renamed.py", a="proved")
    assert check(tmp_path, "two.py", "renamed.py:a", *RECORD).returncode == 0
    run = check(tmp_path, "renamed.py", *RECORD[:2], "--junit", "j.xml")
    assert (run.returncode, "FAILED: b was proved, and is no longer" in run.stderr) == (1, True)
    assert ElementTree.parse(tmp_path / "j.xml").find(".//testcase[@name='b']/failure") is not None
    assert check(tmp_path, "renamed.py", *RECORD).returncode == 0
    assert {id: entry["source"] for id, entry in recorded(tmp_path).items()} == {
        "a": "renamed.py",
        "c": "two.py",
    }


def test_an_update_does_not_take_another_drafts_record(tmp_path):
    write_draft(tmp_path / "one.py", a="refuted")
    write_draft(tmp_path / "two.py", a="proved")
    check(tmp_path, "one.py", *RECORD)
    assert check(tmp_path, "two.py", *RECORD, "--out", "other").returncode == 2
    assert recorded(tmp_path)["a"]["verdict"] == "refuted"


def test_a_record_that_names_no_file_is_gone_unless_something_else_accounts_for_it(tmp_path):
    write_draft(tmp_path / "draft.py", a="proved")
    write_draft(tmp_path / "backup.py", a="proved", deleted="proved")
    write_draft(tmp_path / "more/other.py", b="proved")
    (tmp_path / "loop.py").write_text('for j in range(2): claim(f"bound-{j}")(show)')
    (tmp_path / "rule.py").write_text("Mechanism(middle_rule).strategyproof()")
    ids = "a", "deleted", "b", "bound-1", "middle-rule-strategyproof", "claim-18", "claim-18/chain", "lemma-2"
    (tmp_path / "b.json").write_text(
        json.dumps({"format": 1, "claims": {i: {"verdict": "proved"} for i in ids}})
    )
    gone = lambda target: Baseline(tmp_path / "b.json").gone(selection([f"{tmp_path}/{target}"]))
    assert (gone("draft.py"), gone("draft.py:a")) == (["deleted", "lemma-2"], [])
