"""What commit f4929e6 wrote still opens. `format_1` holds its own output."""

import json
import shutil
from pathlib import Path
from pkgutil import resolve_name

import msgspec
import pytest

from lemmas.mac.settings.cheapest import cheapest_point
from tests.support import ROOT, macverify
from verify import Builder, Line, total
from verify.cli.bundled import oracles
from verify.exact.portable import packed, unpacked
from verify.report import folder

STORED = Path(__file__).with_name("format_1")


@pytest.mark.parametrize(
    "arguments",
    [
        "report/counterexamples/lemma-15.json",
        "report/counterexamples/swapped.json",
        "report/counterexamples/swapped.json own.py",
        "report/counterexamples/median-at-z.json",
        "found/nearest-1.json own.py",
        f"found/misreport-9a6877c7.json {ROOT}/docs/examples/probed.py:mean",
        f"found/ratio-f6e0f507.json {ROOT}/docs/examples/probed.py:mean",
        "report/certificates/theorem-3.json",
        "report/certificates/nearest.json own.py",
    ],
    ids=lambda arguments: Path(arguments.split()[0]).stem,
)
def test_a_witness_or_a_certificate_replays(arguments):
    run = macverify("replay", *arguments.split(maxsplit=1), cwd=STORED)
    assert run.returncode == 0, run.stdout + run.stderr


def holds(whole, part):
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_report_opens_whole():
    written = json.loads((STORED / "report/report.json").read_text())["claims"]
    assert holds(msgspec.json.decode(msgspec.json.encode(folder.read(STORED / "report"))), written)


def test_a_report_is_extended_and_a_baseline_is_met(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    run = macverify("check", "own.py", "--out", "report", "--baseline", "baseline.json", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert len(folder.read(tmp_path / "report")) == 10


def test_a_statement_opens_that_names_an_oracle_by_its_old_module():
    c = Builder("cheapest", Line)
    x = c.locations()
    best, _ = cheapest_point(c, x, "best", lambda v: total(lambda i: abs(x[i] - v)))
    c.show(best >= 0)
    today = packed(c.finish())
    old = json.dumps(today).replace("lemmas.mac.settings.cheapest.", "lemmas.mac.cheapest.")
    assert old != json.dumps(today)
    assert packed(unpacked("cheapest", json.loads(old), oracles())) == today


@pytest.mark.parametrize(
    "name",
    [
        "lemmas.definitions:cost",
        "lemmas.words.places",
        "lemmas.words.ranks",
        "verify.checking.results:Result",
        "verify.engines.algebra:slope",
        "verify.exact.outcome:Outcome",
        "verify.exact.replay:replay",
        "verify.exact.replay:witness",
        "verify.strategies:mac_instances",
    ],
)
def test_an_import_path_of_the_manual_works(name):
    assert resolve_name(name).__name__ == name.rpartition(":")[2]
