"""The catalogue covers the paper, and every error in it is explained and mended."""

import re

import pytest

from lemmas import mac
from tests.lemmas.standing import broken
from tests.support import ROOT
from verify.language.catalogue import collect

pytestmark = pytest.mark.long

PAPER = {claim.id for claim in collect(mac)}
INDEX = ROOT.parent / "shared" / "statements.md"


def test_the_statements_follow_the_papers_numbering(paper):
    statements = [id for id, entry in paper.items() if entry["role"] == "statement"]
    numbers = [int(id.split("-")[1]) for id in statements if not id.startswith("section")]
    assert numbers == list(range(1, 29))
    assert [id for id in statements if id.startswith("section")] == [
        "section-4.1.1",
        "section-4.1.2",
        "section-5.1",
        "section-5.3",
    ]


@pytest.mark.skipif(not INDEX.exists(), reason="the paper's index is not beside the checkout")
def test_no_row_of_the_index_is_missing():
    rows = [line.split("|")[1] for line in INDEX.read_text().splitlines() if line.startswith("| `")]
    listed = {id for row in rows for id in re.findall(r"`([^`]+)`", row)}
    assert len(listed) == 31
    assert listed <= PAPER


def test_every_numbered_equation_is_a_claim(paper):
    named = " ".join(entry["title"] for entry in paper.values())
    found = set(re.findall(r"\((\d+)\)", named)) | {
        n for id in paper for eq in re.findall(r"eq(?:-\d+)+", id) for n in eq.split("-")
    }
    assert [number for number in range(3, 39) if str(number) not in found] == []


def test_every_claim_is_settled(paper):
    assert {id: e["verdict"] for id, e in paper.items() if e["verdict"] not in ("proved", "refuted")} == {}


def test_every_error_has_a_reason_a_witness_and_a_proved_repair(paper):
    refuted = [entry for entry in paper.values() if entry["verdict"] == "refuted"]
    mended = lambda e: (
        e["erratum"] and e["witnesses"] and paper.get(e["repair"], {}).get("verdict") == "proved"
    )
    assert [entry["id"] for entry in refuted if not mended(entry)] == []


def test_a_printed_proof_relies_only_on_claims_that_exist(paper):
    assert {used for entry in paper.values() for used in entry["relies_on"]} <= PAPER


def test_the_report_tells_the_three_standings_apart(paper):
    assert paper["lemma-15"]["standing"] == "statement false"
    assert paper["theorem-10"]["standing"] == "statement true, printed proof broken"
    assert paper["theorem-3"]["standing"] == "statement and printed proof check"
    assert {"theorem-10", "theorem-12"} <= set(paper["lemma-15"]["reaches"])


def test_every_counterexample_meets_the_standing_assumptions_of_its_place(paper):
    refuted = [entry for entry in paper.values() if entry["verdict"] == "refuted"]
    unfair = {e["id"]: [broken(e["id"], c["witness"]) for c in e["counterexamples"]] for e in refuted}
    assert refuted and {id: names for id, names in unfair.items() if any(names)} == {}
    assert [entry["id"] for entry in refuted if not entry["causes"]] == []
