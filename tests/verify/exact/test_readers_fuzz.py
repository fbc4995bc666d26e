"""Damaged input gets a clear refusal or a clean answer, and input past a limit is refused before any work."""

import copy
import json
import random
from collections import Counter
from contextlib import suppress
from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify as v
from tests.support import certified, committed, stated
from verify.cli.bundled import bundled, oracles
from verify.cli.replay import run_replay
from verify.core import kernel
from verify.core.terms import POINT, bind, make, var
from verify.errors import ProofError, UsageError
from verify.exact.certificates import certificate, recheck, stored_facts
from verify.exact.expression import parse
from verify.exact.portable import packed, unpacked
from verify.exact.rational_functions import T
from verify.exact.replay import replay
from verify.exact.stored_terms import restored, stored
from verify.exact.surds import square_root
from verify.exact.witness import decode
from verify.language.printing.typeset import text

JUNK = [
    None,
    True,
    0,
    1,
    2,
    -1,
    10**30,
    0.5,
    "",
    "0",
    "-1",
    "t",
    "1/t",
    "1/0",
    "sqrt(2)",
    "9**9**9",
    "\0",
    "é",
]
JUNK += [
    "add",
    "sum",
    "note",
    "deduce",
    "cite",
    "real",
    "n",
    "0:n",
    "x:bool",
    "symbol:f",
    "order",
    [],
    [0],
    [[]],
    {},
]
NAMES = {"t": T, "sqrt": square_root}


def places(value):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from places(value[key])


def damaged(document, rng, under=None):
    """One entry is removed, or replaced by junk or by another entry of its type."""
    document = copy.deepcopy(document)
    everywhere = list(places(document))
    holder, key = rng.choice([(document, under), *places(document[under])] if under else everywhere)
    alike = [h[k] for h, k in everywhere if type(h[k]) is type(holder[key])]
    if rng.random() < 0.15:
        del holder[key]
    else:
        holder[key] = copy.deepcopy(rng.choice(rng.choice([JUNK, alike])))
    return document


def outcomes(read, document, under, rounds):
    rng, seen = random.Random(0), Counter()
    for _ in range(rounds):
        try:
            seen[bool(read(damaged(document, rng, under)))] += 1
        except (UsageError, ProofError) as error:
            assert str(error)
            seen["refused"] += 1
    return seen


@pytest.fixture(scope="module")
def statements():
    return {claim.id: claim.statement for claim in bundled()}


def bounded():
    """An instance of a claim with a marked constant and k centres."""
    return {
        "format": 1,
        "claim": "theorem-7",
        "shows": "violation",
        "parameters": {"delta": "1/20", "b": "7", "k": "2"},
        "agents": [
            {"x": x, "prediction": y, "count": n}
            for x, y, n in (("0", "0", 9), ("1", "0", 1), ("2", "2", 10))
        ],
        "values": {"G": ["0", "2"], "H": ["0", "2"]},
    }


@pytest.fixture(scope="module")
def witnesses():
    bound = bounded()
    family = committed("counterexamples/claim-21.json")
    return {
        **dict.fromkeys(("agents", "parameters", "values", "family"), family),
        "variant": {**bound, "variant": {"constant": "1 + delta", "drop": []}},
        "ratio": {**bound, "shows": "ratio", "ratio": "1/2"},
    }


@pytest.mark.parametrize("part", ["agents", "parameters", "values", "family", "variant", "ratio"])
def test_a_damaged_witness(statements, witnesses, part):
    statement = statements[witnesses[part]["claim"]]
    replay(statement, witnesses[part])
    seen = outcomes(lambda w: replay(statement, w).ok, witnesses[part], part, 60)
    assert seen["refused"] and seen[True] + seen[False]


def test_a_damaged_statement(statements):
    known = oracles()

    def read(document):
        statement = unpacked("own", document.get("statement"), known)
        assert all(map(text, [statement.conclusion, *statement.hypotheses.values()]))
        return replay(statement, document).ok

    document = committed("counterexamples/claim-17.json")
    document["statement"] = packed(statements["claim-17"])
    assert read(document)
    seen = outcomes(read, document, "statement", 400)
    assert seen["refused"] and seen[True]


def test_a_damaged_certificate():
    i, w = var("i", v.AGENTS), var("w", v.family_of(v.AGENTS, v.REAL))
    member = make("apply", w, i)
    summed = kernel.sum_up(kernel.generalize(i, kernel.deduce(make("le", member, make("abs", member)))))
    lemma = certified(summed)
    theorem = certified(kernel.deduce(lemma.formula, kernel.cite(lemma.formula, var("o", POINT))), [lemma])
    document = json.loads(certificate("own", theorem))
    confirmed = {script for proof in document["proofs"] for script in proof["obligations"]}
    read = lambda d: recheck(stored_facts(d), theorem.formula, confirmed.__contains__)
    assert read(document).formula == theorem.formula
    assert outcomes(read, document, "proofs", 500)["refused"] > 400


@given(st.lists(st.sampled_from([*"0179t+-*/^()., ", "**", "sqrt(", "e", "1e99", "\n", "\0", "x", "'"])))
def test_a_damaged_expression(pieces):
    with suppress(UsageError):
        value = parse("".join(pieces), NAMES)
        assert parse(str(value), NAMES) == value


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("9**9**9", "digits"),
        ("t**9**9", "exponent"),
        ("(t**64)**64", "exponents exceed"),
        ("1" * 4001, "longer"),
        ("-" * 50 + "1", "nested"),
        ("1e999**64", "digits"),
        ("1e999*1e999", "digits"),
        ("1e999999999", "plain arithmetic"),
        ("(t+1)**64/(t+2)**63", "degree in t"),
        ("+".join(f"1/(t+{c})" for c in range(30)), "degree in t"),
        ("(" + "+".join(f"sqrt({p})" for p in (2, 3, 5, 7, 11, 13, 17)) + ")**64", "square roots"),
    ],
    ids=range(11),
)
def test_an_expression_past_a_limit(source, cause):
    with pytest.raises(UsageError, match=cause):
        parse(source, NAMES)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"agents": [{"x": "0"}] * 1001}, "1 to 1000"),
        ({"agents": [{"x": f"1/(t+{c})"} for c in range(500)]}, "denominators"),
        ({"agents": [{"x": f"1/(1e900+{c})"} for c in range(500)]}, "common denominator"),
        ({"parameters": {"k": "10**9"}}, "from 1 to 50"),
        ({"distances": [["0"]] * 129}, "1 to 128"),
        ({"distances": [["1/2"]] * 41}, "more than 40 points needs whole"),
    ],
)
def test_a_witness_past_a_limit(statements, change, cause):
    with pytest.raises(UsageError, match=cause):
        decode(
            statements["theorem-7"],
            {**bounded(), **change},
            family=True,
        )


def test_a_huge_k_with_many_points_is_not_searched(statements):
    document = bounded()
    document |= {"agents": [{"x": str(x * x)} for x in range(500)], "values": {}}
    document["parameters"] |= {"k": "50", "delta": "1/100"}
    with pytest.raises(UsageError, match="no value for G"):
        replay(statements["theorem-7"], document)


def test_a_result_too_long_to_print_is_rounded(tmp_path, capsys):
    power = lambda c: c.show(reduce(lambda a, _: a * a, range(3), c.real("a")) <= 0)
    document = {"format": 1, "claim": "own", "statement": packed(stated(power).statement)}
    document |= {"agents": [{"x": "0"}], "parameters": {"a": "1e900"}}
    (tmp_path / "w.json").write_text(json.dumps(document))
    run_replay(tmp_path / "w.json", None, as_json=False)
    assert "about 1.00000e+7200 ≤ 0 is false" in capsys.readouterr().out


def test_deeply_nested_sums_in_a_statement():
    def nested(c):
        x = c.locations("x")
        sums = lambda points: (
            v.total(lambda i: sums([*points, x[i]])) if len(points) < 8 else reduce(v.maximum, points)
        )
        c.show(sums([]) <= 0)

    statement = unpacked("own", packed(stated(nested).statement), {})
    assert replay(statement, {"agents": [{"x": "1"}]}).ok
    with pytest.raises(UsageError, match="operations"):
        replay(statement, {"agents": [{"x": str(x)} for x in range(100)]})


def test_repeated_squaring_in_a_statement():
    squared = lambda c: c.show(reduce(lambda a, _: a * a, range(15), c.real("a")) <= 0)
    with pytest.raises(UsageError, match="degree"):
        unpacked("own", packed(stated(squared).statement), {})


def test_two_variables_of_a_statement_cannot_share_a_name():
    data = packed(stated(lambda c: c.show(c.real("a") <= c.real("b"))).statement)
    data["terms"].append(["var", "a:bool", []])
    data["variables"].append([len(data["terms"]) - 1, "value", False])
    with pytest.raises(UsageError, match="no closed claim"):
        unpacked("own", data, {})


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([("bound", "0:real", []), ("sum", "n", [0])], "sort of its binder"),
        ([("bound", "0:n", []), ("lambda", "n", [0]), ("var", "i:n", []), ("apply", "", [1, 2])], "simplest"),
        ([("var", "a:real", []), *(("abs", "", [n]) for n in range(3000))], "nested"),
        ([("var", "a:real", []), *(("mul", "", [n, n]) for n in range(60))], "degree"),
        ([("num", "9" * 5000, [])], "datum"),
    ],
)
def test_a_table_of_terms_that_is_refused(terms, cause):
    with pytest.raises(UsageError, match=cause):
        restored(terms, {})


def blown_up():
    a = [var(f"a{n}", v.REAL) for n in range(60)]
    product = reduce(lambda p, n: make("mul", p, make("add", a[n], a[n + 30])), range(30), a[0])
    power = reduce(lambda p, _: make("mul", p, p), range(8), a[0])
    for body in (product, power):
        yield make("le", bind("sum", var("i", v.AGENTS), body), a[0]), "multiply out"
    yield make("and", *(make("eq", var("p", POINT), var(f"p{n}", POINT)) for n in range(1000))), "points"


@pytest.mark.parametrize(("goal", "cause"), list(blown_up()), ids=["product", "power", "points"])
def test_a_step_that_would_blow_up(goal, cause):
    terms, position = stored([goal])
    proof = {"terms": terms, "steps": [["deduce", [position[goal]], []]], "obligations": []}
    with pytest.raises((UsageError, ProofError), match=cause):
        stored_facts({"proofs": [proof]})
