"""theorem-7/strategyproof takes Algorithm 3's output to be the same for any reports."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from mechanisms import balanced_facilities

profiles = st.lists(st.integers(0, 6), min_size=6, max_size=6)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(profiles, profiles, profiles, st.integers(1, 2))
def test_the_reports_do_not_move_the_facilities(truth, lies, predictions, k):
    honest, lied = (balanced_facilities(told, predictions, k, 3, Fraction(1, 6)) for told in (truth, lies))
    assert honest.facilities == lied.facilities
