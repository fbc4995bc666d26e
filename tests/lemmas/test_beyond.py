"""The better first facility: its pairing rejects wrong neighbours, and the manual quotes it rightly."""

from fractions import Fraction

import pytest

import mechanisms
from lemmas.beyond import statement
from verify.checking.pairing import held_against
from verify.checking.settings import Settings

RIGHT = mechanisms.better_first_facility


def always_the_median(reports, predictions, b, delta, weights=None):
    first = mechanisms.coordinate_median(predictions, weights=weights).facilities[0]
    return mechanisms.proportional(reports, first, weights=weights)


def never_the_median(reports, predictions, b, delta, weights=None):
    pair = mechanisms.balanced_k_medians(predictions, 2, (b - 1) * delta, weights=weights).facilities
    first = min(pair, key=lambda centre: mechanisms.cost(predictions, [centre], weights=weights))
    return mechanisms.proportional(reports, first, weights=weights)


def no_margin(reports, predictions, b, delta, weights=None):
    return RIGHT(reports, predictions, 1 + (b - 1) * 1000, delta / 1000, weights=weights)


def from_the_reports(reports, predictions, b, delta, weights=None):
    return RIGHT(reports, reports, b, delta, weights=weights)


@pytest.mark.parametrize(
    "code",
    [RIGHT, mechanisms.predict_and_choose, always_the_median, never_the_median, no_margin, from_the_reports],
)
def test_only_the_real_function_meets_the_specification(code, monkeypatch):
    monkeypatch.setattr(mechanisms, "better_first_facility", code)
    with Settings(jobs=1).workers() as workers:
        (held,) = held_against([statement.strategyproof], workers, 120)[0]
    assert ("but its specification" in held.fault) == (code is not RIGHT)


def test_the_ratios_that_the_manual_quotes():
    def proved(b, delta):
        return max(statement.balanced_ratio(Fraction(b)), statement.unbalanced_ratio(b, delta))

    assert proved(50, Fraction(1, 1000)) == Fraction(13, 4)
    assert round(proved(31, Fraction(1, 500)), 2) == Fraction(341, 100)
    assert proved(15, Fraction(1, 150)) < 4
