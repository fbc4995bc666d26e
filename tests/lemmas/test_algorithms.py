"""A plausibly wrong implementation of each of Algorithms 1–7 fails the check of its theorem."""

import json
import sys
from fractions import Fraction
from types import SimpleNamespace

import pytest

import mechanisms
import verify
from lemmas import mac
from mechanisms import single_facility
from verify.checking.pairing import held_against
from verify.checking.settings import Settings
from verify.cli import main
from verify.language.catalogue import collect

CLAIMS = {claim.id: claim for claim in collect(mac)}
right = SimpleNamespace(**{name: getattr(mechanisms, name) for name in mechanisms.__all__})


def trusts_the_reports(reports, predictions, delta, **options):
    return right.best_choice(reports, reports, delta, **options)


def strict_threshold(reports, predictions, delta, **options):
    return right.best_choice(reports, predictions, delta + Fraction(1, 10**6), **options)


def upper_median(reports, predictions, delta, **options):
    mirrored = ([tuple(-a for a in point) for point in points] for points in (reports, predictions))
    return tuple(-a for a in right.best_choice(*mirrored, delta, **options).facilities[0])


def box_of_the_predictions(reports, predictions, delta, **options):
    choice = right.best_choice(reports, predictions, delta, **options).facilities[0]
    return right.bounding_box(predictions, choice, **options)


def unrelaxed_balance(reports, predictions, k, b, delta, **options):
    return right.balanced_k_medians(predictions, k, min(b * delta, Fraction(1, 2 * k)), **options)


def unbalanced(reports, predictions, k, b, delta, **options):
    return right.k_medians(predictions, k, **options)


def reports_break_ties(reports, predictions, k, b, delta, **options):
    optima = right.balanced_optima(predictions, k, (b - 1) * delta, **options)
    return min(optima, key=lambda optimum: right.cost(reports, optimum, **options))


def one_ticket_a_place(reports, first, weights=None, **options):
    return right.proportional(sorted(set(reports)), first, **options)


def uniform_pick(reports, first, **options):
    outcomes = right.proportional(reports, first, **options).outcomes
    return dict.fromkeys(outcomes, Fraction(1, len(outcomes)))


def plain_two_medians(points, b, delta, **options):
    return right.bigger_centre(points, right.k_medians(points, 2, **options).facilities, **options)


def ties_go_right(points, b, delta, **options):
    pair = right.balanced_k_medians(points, 2, (b - 1) * delta, **options).facilities
    return right.bigger_centre(points, pair[::-1], **options)


def first_from_the_reports(reports, predictions, b, delta, **options):
    return right.predict_and_choose(reports, reports, b, delta, **options)


def second_from_the_predictions(reports, predictions, b, delta, **options):
    return right.predict_and_choose(predictions, predictions, b, delta, **options)


def clamps_from_above_only(reports, advice, weights=None):
    return tuple(min(a, max(column)) for a, column in zip(advice, zip(*reports, strict=True), strict=True))


def nearest_report(reports, advice, weights=None):
    return min(reports, key=lambda point: sum((a - b) ** 2 for a, b in zip(point, advice, strict=True)))


def raises(*arguments, **options):
    raise NotImplementedError("later")


# Each function, a claim about it that is quick to check, and its wrong versions.
WRONG = {
    "best_choice": ("section-4.1.2/repaired", [trusts_the_reports, strict_threshold, upper_median]),
    "bounded_best_choice": ("section-4.1.1", [right.best_choice, box_of_the_predictions]),
    "balanced_facilities": ("theorem-7/strategyproof", [unbalanced, unrelaxed_balance, reports_break_ties]),
    "proportional": ("lemma-8", [one_ticket_a_place, uniform_pick]),
    "big_cluster_center": ("theorem-10/sharp", [plain_two_medians, ties_go_right]),
    "predict_and_choose": ("theorem-12/sharp", [first_from_the_reports, second_from_the_predictions]),
    "bounding_box": ("theorem-13/sharp", [clamps_from_above_only, nearest_report]),
}


def held(id):
    with Settings(jobs=1).workers() as workers:
        return held_against([CLAIMS[id]], workers, 120)[0]


@pytest.mark.long
@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_implementation_fails_the_check_and_leaves_the_verdict(name, monkeypatch, tmp_path, capsys):
    id, (wrong, *_) = WRONG[name]
    monkeypatch.setattr(mechanisms, name, wrong)
    monkeypatch.setattr(sys, "argv", ["macverify", "check", id, "--jobs", "1", "--out", str(tmp_path)])
    with pytest.raises(SystemExit) as end:
        main()
    assert end.value.code == 1
    assert f"FAILED: {id}: mechanisms.{name}([" in capsys.readouterr().err
    result = json.loads((tmp_path / "report.json").read_text())["claims"][0]
    assert result["verdict"] == "proved" and result["held"][0]["instance"]["agents"]
    assert all("disagrees with its" in (tmp_path / page).read_text() for page in ("index.html", "report.md"))


@pytest.mark.parametrize("name", WRONG)
def test_the_real_function_agrees_and_each_other_version_does_not(name, monkeypatch):
    id, (_, *others) = WRONG[name]
    first = held(id)[0]
    assert (first.function, first.fault) == (f"mechanisms.{name}", "") and first.instances > 100
    for wrong in (*others, raises):
        monkeypatch.setattr(mechanisms, name, wrong)
        assert ("raised NotImpl" if wrong is raises else "but its specification") in held(id)[0].fault, wrong


def test_each_theorem_names_its_function():
    named = {id: {run.mechanism.code for run in CLAIMS[id].statement.runs} for id in CLAIMS if "/" not in id}
    assert {
        id: sorted(code.removeprefix("mechanisms.") for code in named[id]) for id in named if named[id]
    } == {
        "theorem-6": ["best_choice"],
        "section-4.1.1": ["bounded_best_choice", "bounding_box"],
        "section-4.1.2": ["best_choice"],
        "theorem-7": ["balanced_facilities"],
        "lemma-8": ["proportional"],
        "theorem-9": ["proportional"],
        "theorem-10": ["big_cluster_center"],
        "theorem-12": ["predict_and_choose"],
        "theorem-13": ["bounding_box"],
    }


def test_another_way_to_break_ties_is_allowed(monkeypatch):
    def last_optimum(points, b, delta, **options):
        pair = right.balanced_optima(points, 2, (b - 1) * delta, **options)[-1]
        return right.bigger_centre(points, pair, **options)

    monkeypatch.setattr(mechanisms, "big_cluster_center", last_optimum)
    assert held("theorem-10/sharp")[0].fault == ""


def test_a_cached_run_neither_hides_a_changed_helper_nor_keeps_its_fault(monkeypatch):
    assert verify.check("theorem-13/sharp", jobs=1)[0].held[0].witnesses > 0
    with monkeypatch.context() as patch:
        patch.setattr(single_facility, "_clamp", lambda agents, point: point)
        with pytest.raises(verify.ImplementationError, match=r"mechanisms\.bounding_box\(") as error:
            verify.check("theorem-13/sharp", jobs=1)
    assert error.value.results["theorem-13/sharp"].verdict == "proved"
    assert verify.check("theorem-13/sharp", jobs=1)[0].faults == []
