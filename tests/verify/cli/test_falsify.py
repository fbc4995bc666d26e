import json
from fractions import Fraction

import pytest

from tests.support import macverify, stated
from verify.checking import evidence
from verify.exact.replay import replay


def witnesses(tmp_path, *arguments):
    run = macverify("falsify", *arguments, "--out", "found", cwd=tmp_path)
    assert run.returncode == 0, run.stdout + run.stderr
    return sorted((tmp_path / "found").glob("*.json"))


@pytest.mark.long
@pytest.mark.parametrize(
    "arguments",
    [
        ("theorem-9", "--constant", "29/10"),
        ("corollary-4", "--constant", "1+3*delta/(1-2*delta)"),
        ("theorem-3", "--drop", "mac"),
        ("lemma-15",),
    ],
)
def test_counterexamples_are_distinct_and_replay(tmp_path, arguments):
    paths = witnesses(tmp_path, *arguments, "--count", 3)
    assert len({path.read_text() for path in paths}) == 3
    assert macverify("replay", paths[-1], cwd=tmp_path).returncode == 0


def test_a_variants_witness_does_not_refute_the_claim_itself(tmp_path):
    (path,) = witnesses(tmp_path, "theorem-9", "--constant", "2.9")
    document = json.loads(path.read_text())
    del document["variant"]
    path.write_text(json.dumps(document))
    assert macverify("replay", path, cwd=tmp_path).returncode == 1


def test_options_set_the_agents_and_the_parameters_and_run_reads_the_csv(tmp_path):
    (path,) = witnesses(
        tmp_path, "corollary-4", "--constant", "11/10", "--agents", 50, "--set", "delta=1/5", "--csv"
    )
    document = json.loads(path.read_text())
    assert (sum(agent["count"] for agent in document["agents"]), document["parameters"]["delta"]) == (
        50,
        "1/5",
    )
    metric = ("--distances", path.with_suffix(".distances.csv")) if "distances" in document else ()
    run = macverify(
        "run",
        "k-medians",
        "-k",
        1,
        "--reports",
        path.with_suffix(".csv"),
        *metric,
        "--exact",
        "--json",
        cwd=tmp_path,
    )
    m = document["values"]["m"]
    apart = lambda x: (
        Fraction(document["distances"][int(x)][int(m)]) if metric else abs(Fraction(x) - Fraction(m))
    )
    assert Fraction(json.loads(run.stdout)["cost"]) == sum(
        agent["count"] * apart(agent["x"]) for agent in document["agents"]
    )


def test_nothing_is_found_against_a_proved_claim(tmp_path):
    run = macverify("falsify", "theorem-9", "--out", "found", cwd=tmp_path)
    assert run.returncode == 1
    assert "met the hypotheses" in run.stdout
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--constant", "__import__('os').mkdir('x')"), "Cannot read"),
        (("--constant", "9**9**9"), "more than 1000 digits"),
        (("--drop", "mack"), "Its hypotheses are"),
        (("--set", "gamma=1"), "no parameter"),
    ],
)
def test_bad_options_name_the_cause(tmp_path, arguments, cause):
    run = macverify("falsify", "theorem-3", *arguments, "--out", "found", cwd=tmp_path)
    assert (run.returncode, list(tmp_path.iterdir())) == (2, [])
    assert cause in run.stderr


def test_a_stored_witness_of_a_variant_does_not_refute_the_claim(tmp_path):
    true = stated(lambda c: c.show(c.real("a", at_least=1) >= 0))
    document = {"format": 1, "claim": true.id, "variant": {"drop": ["a_range"]}, "parameters": {"a": "-1"}}
    document["agents"] = [{"count": 1}]
    assert replay(true.statement, document).ok
    (tmp_path / "counterexamples").mkdir()
    (tmp_path / "counterexamples/draft.json").write_text(json.dumps(document))
    assert list(evidence.stored(true.statement, tmp_path)) == []


TIES = """
from verify import claim, count


@claim("few")
def few(c):
    x, y = c.locations(), c.locations("x'")
    c.assume(correct=count(lambda i: x[i] != y[i]) == 0)
    c.show(count(lambda i: abs(x[i]) < 1) < 100)
    c.example("a crowd", [120], x=[0], prediction=[0])


@claim("lone")
def lone(c):
    x = c.locations()
    c.show(count(lambda i: x[i] == 0) <= 1)


@claim("nobody")
def nobody(c):
    c.show(c.real("a") > 0)
"""


@pytest.mark.long
@pytest.mark.parametrize(
    "arguments", [("lemma-15",), ("lemma-15", "--agents", 30), ("draft.py:few",)], ids=str
)
def test_with_distinct_every_agent_has_its_own_place(tmp_path, arguments):
    (tmp_path / "draft.py").write_text(TIES)
    paths = witnesses(tmp_path, *arguments, "--distinct", "--count", 2)
    assert len(paths) == 2
    for path in paths:
        agents = json.loads(path.read_text())["agents"]
        assert len({Fraction(agent["x"]) for agent in agents}) == sum(agent["count"] for agent in agents)
        assert "--agents" not in arguments or len(agents) == 30
    assert macverify("replay", paths[0], cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("draft.py:lone",), 1, "Found no counterexample to lone with agents at distinct places."),
        (("draft.py:nobody",), 2, "Leave out --distinct."),
        (("draft.py:few", "--agents", 1001), 2, "Give a smaller --agents."),
    ],
)
def test_with_distinct_no_tied_counterexample_is_written(tmp_path, arguments, status, words):
    (tmp_path / "draft.py").write_text(TIES)
    run = macverify("falsify", *arguments, "--distinct", "--out", "found", cwd=tmp_path)
    assert (run.returncode, list(tmp_path.glob("found/*"))) == (status, [])
    assert words in run.stdout + run.stderr
