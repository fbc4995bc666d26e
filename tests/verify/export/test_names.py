"""Users' text stays inside its identifier or its comment."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify as v
from tests.support import stated
from tests.verify.export.support import exported
from verify.export.names import comment, identifier

BREAKOUT = 'x *) Axiom oops : False. (* "'
NAMES = [
    "forall",
    "R",
    "total",
    "δ",
    "delta",
    "Agents",
    "If",
    "rule_deduce",
    "step2",
    "arithmetic1",
    "t0",
    "I",
    "n",
]


@given(st.text())
def test_any_text_becomes_an_identifier(text):
    assert re.fullmatch(r"[A-Za-z][A-Za-z0-9_']*", identifier(text))


@given(st.text('(*)" \na\x00\ud800δ', max_size=12))
def test_any_text_stays_in_its_comment(text):
    inside = comment(text).encode().decode()[2:-2]
    assert not any(mark in inside for mark in ("(*", "*)", '"'))


@pytest.mark.long
def test_coq_accepts_claims_whose_names_clash_or_try_to_break_out(coq):
    def hostile(c):
        x, numbers = c.locations("fun"), [c.real(name) for name in NAMES[:-1]]
        c.assume(**{name: number >= 0 for name, number in zip([BREAKOUT, *NAMES[1:]], numbers, strict=False)})
        c.reading(BREAKOUT)
        spread = v.named(BREAKOUT, v.total(lambda R: abs(x[R]) / c.n))
        c.show(**{BREAKOUT: spread + v.named("δ", sum(numbers)) >= 0, "Qed": v.named("size", c.n) >= 1})
        c.proof(lambda p: p.sum_up(lambda delta: abs(x[delta]) / c.n >= 0))

    def false(c):
        x = c.locations("tt")
        c.show(c.real("inl") + c.real("claimed") + c.real("s") + v.total(lambda s: x[s]) > 0)

    hostile.__doc__ = false.__doc__ = BREAKOUT
    claims = [
        stated(hostile, id="a-b"),
        stated(false, id="a/b"),
        stated(false, id="total"),
        stated(hostile, id="3"),
    ]
    project = exported(*claims)
    assert list(project.by_name) == ["a_b", "a_b_", "total_", "claim_3"]
    assert coq.objection(project) == ""
    assert "oops" in coq.run({"Statements": project.contents()["Statements.v"] + "Check oops."})
