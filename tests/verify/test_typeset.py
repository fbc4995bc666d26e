import pytest

import verify as v
from tests.verify.terms import a, w
from verify.report.escaping import markdown_text
from verify.typeset import Printer, text

S = v.subset("S", lambda i: w[i] > 0)


@pytest.mark.parametrize(
    ("term", "printed"),
    [
        (a - (a - 1), "a − (a − 1)"),
        (a / (2 * a), "a/(2a)"),
        ((a + 1) * -a, "(a + 1)·(−a)"),
        (v.total(lambda i: w[i] + 1, over=S) * v.count(S), "(Σ_{i ∈ S} (w_i + 1))·|S|"),
        (v.exists(lambda i: w[i] != 0, over=S), "∃i ∈ S: w_i ≠ 0"),
        ((0 <= a) & (a < 1), "0 ≤ a < 1"),
        (v.implies(v.implies(a < 0, a < 1), a < 2), "(a < 0 ⇒ a < 1) ⇒ a < 2"),
    ],
)
def test_a_term_prints_as_it_is_built(term, printed):
    assert text(term.node) == printed


def test_a_users_name_stays_text():
    assert "\\input" not in Printer(latex=True)(v.named(r"\input{x}$`", a).node)
    assert markdown_text("<b>a_b | 50%\n# x") == r"\<b\>a\_b \| 50% \# x"
