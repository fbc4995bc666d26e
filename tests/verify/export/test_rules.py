"""Coq accepts what the kernel's rules give, and rejects false statements and unsound rules."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

import verify as v
from lemmas.mac.theorem_03 import median_is_distance_robust
from tests.verify.core.test_kernel_fuzz import (
    Applications,
    all_whole,
    is_unsat,
    leaky_generalize,
    strict_bounds,
)
from tests.verify.export.support import exported, stating
from verify.core import kernel
from verify.core.terms import FALSE, REAL, TRUE, VECTOR, bind, make, num, var
from verify.errors import ExportError, LanguageError, ProofError
from verify.exact.certificates import RULES
from verify.export import files
from verify.export.statements import Signature


def from_fact(name, fact, cited=None):
    """The export of a fact, under its assumptions and given that its terms have values."""
    for assumption in sorted(fact.assumptions, key=lambda a: a.key):
        fact = kernel.discharge(assumption, fact)
    statement = stating(fact.formula)
    given = statement.formula.args[1]
    statement = replace(statement, hypotheses={"defined": given})
    goal = statement.formula.args[1]
    if goal.args[1] != TRUE:  # the hypothesis has a quotient of its own
        return None
    proof = kernel.discharge(given, kernel.deduce(goal, fact, kernel.assume(given)))
    return files.from_proof(statement, name, proof, cited or {}, {})


def random_facts(seed, rounds):
    source = Applications(random.Random(seed))
    i, w = var("i", v.AGENTS), v.Term(var("w", v.family_of(v.AGENTS, REAL)))
    yield kernel.whole((v.count(lambda j: w[j] > 0) - 2 * abs(v.ceil(w[v.Term(i)])) - v.size()).node)
    yield kernel.sum_up(kernel.assume(v.forall(lambda j: w[j] < 1).node))
    s = v.Term(var("s", REAL))
    yield kernel.by_coefficients((1 < s * s).node, v.all_of(0 < s - 1).node, v.all_of(s == (s - 1) + 1).node)
    yield kernel.exponential(var("s", REAL), num(2), num(3))
    for name in [name for name in RULES if name not in ("cite", "assume")] * rounds:
        try:
            fact = RULES[name](*source.arguments(name))
        except (ProofError, LanguageError, TypeError, AttributeError, ValueError):
            continue
        if name != "deduce" or is_unsat(fact.query.text):
            source.facts.append(fact)
            yield fact


def test_random_applications_of_the_rules_are_accepted(coq):
    written = {(f"fact{k}", f.rule): from_fact(f"fact{k}", f) for k, f in enumerate(random_facts(0, 3))}
    written = {key: found for key, found in written.items() if found}
    assert {rule for _, rule in written} == set(RULES) - {"cite", "assume"}
    assert coq.objection_to_all({name: found for (name, _), found in written.items()}) == ""


@pytest.fixture(scope="module")
def theorem_3():
    return exported(median_is_distance_robust)


def edited(old, new):
    def edit(text):
        assert text.count(old) == 1
        return text.replace(old, new)

    return edit


def test_a_constant_that_is_too_good_is_rejected(coq, theorem_3):
    assert coq.objection(theorem_3) == ""
    better = edited("<= 2 / (1 - 2 * delta)", "<= 199 / 100 / (1 - 2 * delta)")
    assert coq.objection(theorem_3, better).startswith("Proof_theorem_3")


def test_a_needed_hypothesis_cannot_be_dropped(coq, theorem_3):
    dropped = edited("count (fun i : Agents => x i <> x' i) <= delta * n", "True")
    assert coq.objection(theorem_3, dropped).startswith("Proof_theorem_3")


def test_a_forged_certificate_is_rejected(coq):
    """The constant is changed in the statement, the lemma and its data alike, so only the checker can object."""
    a = var("a", REAL)
    fact = kernel.deduce(make("implies", make("le", a, num(77)), make("le", a, num(78))))
    written = from_fact("forged", fact)
    forged = replace(
        written, **{key: getattr(written, key).replace("78", "76") for key in ("proposition", "source")}
    )
    assert coq.objection_to_all({"forged": written}) == ""
    assert '"true = true"' in " ".join(coq.objection_to_all({"forged": forged}).split())


def test_a_step_of_an_unsound_rule_is_rejected(coq):
    i, w = var("i", v.AGENTS), var("w", v.family_of(v.AGENTS, REAL))
    positive = make("lt", num(0), make("apply", w, i))
    unsound = [
        strict_bounds(bind("greatest", i, make("apply", w, i)), i),
        leaky_generalize(i, kernel.assume(positive)),
    ]
    for fact in unsound:
        assert "Error" in coq.objection_to_all({"unsound": from_fact("unsound", fact)})
    with pytest.raises(ExportError, match=r"step 1.*integer"):
        from_fact("unsound", all_whole(num(Fraction(1, 2))))


def test_a_step_that_does_not_follow_is_named():
    with pytest.raises(ExportError, match=r"step 1, which shows false: it does not follow"):
        from_fact("false", kernel.deduce(FALSE))


@v.claim("shifted", space=v.AnyMetric)
def shifted(c):
    p, q, a, b, w = (
        c.point("p"),
        c.point("q"),
        c.real("a"),
        c.real("b"),
        c.variable("w", v.family_of(v.AGENTS, REAL)),
    )
    c.assume(v.forall(lambda i: w[i] + 1 >= 0))
    nearer = v.where(a < b, p, q)
    c.show(
        v.total(lambda i: a * w[i] - b + (w[i] + 1)) + v.dist(nearer, p) >= v.total(lambda i: a * w[i] - b)
    )

    @c.proof
    def proof(proof):
        proof.sum_up(lambda i: w[i] + 1 >= 0)


def test_what_the_kernel_simplifies_as_it_substitutes_is_followed(coq):
    """It folds numerals, and moves a choice between two vectors inside their coordinates."""
    project, t, b = exported(shifted), var("t", REAL), v.Term(var("b", REAL))
    lemma = shifted.statement
    values = {"a": v.term(-1), "b": v.term(Fraction(1, 2)), "w": v.family(lambda i: 2)}
    pairs = [node for x in lemma.variables if x.name in values for node in (x.node, values[x.name].node)]
    facts = [kernel.cite(lemma.formula, var("origin", space), *pairs) for space in (REAL, VECTOR)]
    rising = v.Term(t) - 1 < v.total(lambda i: v.Term(t) * b - (v.Term(t) + 1) * v.Term(t))
    facts += [kernel.instance(bind("forall", t, rising.node), num(value)) for value in (-1, Fraction(-2, 3))]
    cited = {lemma.formula.key: ("Proof_shifted", Signature.of(lemma))}
    written = {f"fact{k}": from_fact(f"fact{k}", fact, cited) for k, fact in enumerate(facts)}
    assert all("substituted" in found.source for found in written.values())
    assert coq.objection_to_each(project.by_name | written) == ""
