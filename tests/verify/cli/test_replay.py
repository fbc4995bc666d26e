import json

import pytest

from tests.support import committed, macverify


def replayed(tmp_path, document, encoding="utf-8"):
    (tmp_path / "w.json").write_text(
        document if isinstance(document, str) else json.dumps(document), encoding
    )
    run = macverify("replay", "w.json", cwd=tmp_path)
    assert "Traceback" not in run.stderr
    return run.returncode, run.stdout + run.stderr


@pytest.fixture
def witness():
    return committed("counterexamples/claim-21.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_stored_witness_replays(tmp_path, witness, encoding):
    assert replayed(tmp_path, witness, encoding)[0] == 0


@pytest.mark.long
@pytest.mark.parametrize(
    ("edit", "status", "cause"),
    [
        (lambda w: w["parameters"].update(C="1000000"), 1, "the conclusion holds"),
        (lambda w: w["values"].update(h_L="-5"), 1, "does not meet the hypothesis 'h_"),
        (lambda w: w["parameters"].update(delta="1/3"), 1, "hypothesis 'small_delta'"),
        (lambda w: w.pop("family"), 1, "only a family"),
        (lambda w: w["family"]["parameters"].update(C="t**3"), 1, "for large t"),
        (lambda w: w["family"].update(t=7), 1, "not its family's member"),
        (lambda w: w.update(format=2), 2, "format 2"),
        (lambda w: w.update(claim="clam-21"), 2, "Did you mean claim-21"),
        (lambda w: w.update(agents=[]), 2, '"agents" must be a list'),
        (lambda w: w["agents"][0].update(count=0), 2, "agents[0].count"),
        (lambda w: w["agents"][0].update(x=0.1), 2, "not an exact number"),
        (lambda w: w["agents"][0].update(x="__import__('os')"), 2, "agents[0].x"),
        (lambda w: w["parameters"].pop("delta"), 2, "no value for delta"),
        (lambda w: w["values"].update(h_l="0"), 2, "no variable 'h_l'"),
    ],
)
def test_an_edited_witness_is_caught(tmp_path, witness, edit, status, cause):
    edit(witness)
    code, output = replayed(tmp_path, witness)
    assert code == status
    assert cause in output


@pytest.mark.parametrize("text", ["", "{", "[]", '{"format": 1}', "[" * 100_000], ids=range(5))
def test_a_malformed_file_exits_2(tmp_path, text):
    assert replayed(tmp_path, text)[0] == 2
