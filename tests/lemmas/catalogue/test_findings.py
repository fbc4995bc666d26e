"""The README's findings are those of a run."""

import re

import pytest

from tests.support import ROOT, Page

pytestmark = pytest.mark.long

README = " ".join((ROOT / "README.md").read_text("utf-8").split())


def test_the_counts(paper):
    number = lambda verdict: sum(entry["verdict"] == verdict for entry in paper.values())
    assert f"{len(paper)} claims: {number('proved')} proved, {number('refuted')} refuted." in README
    main = {id: entry["standing"] for id, entry in paper.items() if entry["main"]}
    assert main == dict.fromkeys(("theorem-10", "theorem-12"), "statement true, printed proof broken")


def test_the_readme_the_errata_and_the_page_count_the_mistakes_alike(paper, folder):
    kinds = {c["title"]: c["kind"] for e in paper.values() if e["verdict"] == "refuted" for c in e["causes"]}
    false, gaps = (list(kinds.values()).count(kind) for kind in ("false statement", "gap"))
    errata, page = (
        (folder / "errata.md").read_text("utf-8"),
        Page((folder / "index.html").read_text("utf-8")).words,
    )
    for text in (README, errata, page):
        assert f"We found {false} false statements and {gaps} gaps in proofs." in text
    for text in (errata, page):
        named = re.search(r"False as printed:.*?\)\.", text)[0]
        assert re.findall(r"\(item (\d+)\)", named) == [str(number + 1) for number in range(false)]
        assert named.count(";") == false - 1


def test_the_constants(paper):
    bounds = [entry["bound"] for entry in paper.values() if entry["bound"]]
    improved = [(b["id"], b["claimed"], b["upper"], b["meet"]) for b in bounds if b["upper"] != b["claimed"]]
    rows = re.findall(r"\(Theorem (\d+)\) \| `(.+?)` \| `(.+?)` \| (.+?) \|", README)
    assert [(f"theorem-{number}", *rest) for number, *rest in rows] == improved
