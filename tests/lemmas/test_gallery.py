"""The gallery's page is the baseline, and no constant of the gallery can be made 1% better.

A sample of the constants is tried. With MACVERIFY_WHOLE_GALLERY=1 all of them are, which takes minutes.
"""

import os
import re
from fractions import Fraction

import pytest

from lemmas import classics
from tests.support import ROOT, checked
from verify import Term, lower_bound
from verify.checking import baseline
from verify.cli.bundled import BASELINE
from verify.engines.prove.search import find_proof
from verify.exact.variants import constant_of, with_constant
from verify.language.catalogue import collect

RESULTS = {claim.id: claim for claim in collect(classics) if "/" not in claim.id}
RECORDED = baseline.read(BASELINE)
PAGE = (ROOT / "docs" / "gallery.md").read_text("utf-8")
ROWS = [line[2:-2].split(" | ") for line in PAGE.splitlines() if line.startswith("| [`")]
SAMPLE = (
    "dictator-max-cost-ratio",
    "majority-distortion",
    "two-extremes-max-cost-ratio",
    "cubes-lower-bound",
)
TRIED = RESULTS if os.environ.get("MACVERIFY_WHOLE_GALLERY") else SAMPLE


def test_the_page_has_a_row_for_each_result_with_its_file():
    links = [f"[`{id}`](../{c.home['__name__'].replace('.', '/')}.py)" for id, c in RESULTS.items()]
    assert [row[0] for row in ROWS] == links


def test_the_verdicts_and_constants_are_those_of_the_baseline():
    def recorded(entry):
        if entry.upper is None:
            return [entry.verdict, "–", "–"]
        return [entry.verdict, f"`{entry.upper}`", "yes" if entry.lower == entry.upper else "not shown"]

    assert [row[3:] for row in ROWS] == [recorded(RECORDED[id]) for id in RESULTS]


def test_every_source_is_listed_and_counted():
    published = [row[1] for row in ROWS if row[1] != "folklore"]
    assert set(published) == set(re.findall(r"^- \*\*(.+?)\.\*\*", PAGE, re.M))
    assert f"{len(published)} results from {len(set(published))} papers" in PAGE


def test_the_page_names_the_results_that_have_a_written_proof():
    named = re.search(r"written proof:(.*?)\.\s", PAGE, re.S)[1]
    written = [id for id, c in RESULTS.items() if c.statement.script and not id.endswith("lower-bound")]
    assert re.findall("`(.+?)`", named) == written


@pytest.mark.long
@pytest.mark.parametrize("id", [id for id in TRIED if RECORDED[id].upper])
def test_a_ratio_that_is_one_per_cent_smaller_is_not_proved(id):
    statement = RESULTS[id].statement
    better = Term(constant_of(statement)[1]) * Fraction(99, 100)
    assert find_proof(with_constant(statement, better.node)).derivation is None


@pytest.mark.parametrize("id", [id for id in TRIED if id.endswith("lower-bound")])
def test_a_lower_bound_that_is_one_per_cent_larger_is_not_proved(id, monkeypatch):
    def raised(c, ratio, *rest, **options):
        lower_bound(c, ratio * Fraction(101, 100), *rest, **options)

    monkeypatch.setitem(RESULTS[id].home, "lower_bound", raised)
    assert checked(RESULTS[id].function).verdict == "unknown"
