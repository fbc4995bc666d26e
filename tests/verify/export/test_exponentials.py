"""Coq accepts proofs and counterexamples with exp, log, roots and powers."""

from fractions import Fraction

import verify as v
from tests.verify.engines.test_exponentials import claim_of
from tests.verify.export.test_rules import from_fact
from verify import exp, library, log, root
from verify.engines.prove.search import find_proof
from verify.exact import closed_forms
from verify.exact.certificates import rederived
from verify.export import files, values


def every_law(p):
    """Each claim of the library about exp and log takes part."""
    a, b = p.variables("a", "b")
    half = Fraction(1, 2)
    near = p.recall(library.exp_near_zero, Fraction(1, 16))
    bounds = p.recall(library.exp_sixteenfold, Fraction(1, 16), 1, Fraction(15, 14))
    e = p.have((exp(1) >= 1) & (exp(1) <= 4), near, bounds)
    at_0 = p.recall(library.exp_of_zero)
    p.have(
        p.goal("lines"),
        e,
        at_0,
        p.recall(library.exp_beside, a, 1, 1, 4),
        p.recall(library.exp_below_secant, a, 0, 1, 1, 4),
    )
    logs = [
        p.recall(library.log_of_product, b, b),
        p.recall(library.log_tangent, b, half),
        p.recall(library.log_of_exp, a),
    ]
    p.have(p.goal("logs"), *logs)
    power = 2**a
    points = p.recall(library.point_negated, a, exp(a)), p.recall(library.points_added, a, exp(a), a, exp(a))
    above = p.recall(library.point_above_tangent, a * log(2), power, 0, 1)
    p.have(p.goal("points"), *points, above, at_0)
    p.recall(library.exp_positive, a)


def test_a_proof_by_every_law_is_accepted(coq):
    def state(c):
        a, b = c.real("a", at_least=0, at_most=1), c.real("b", above=0)
        c.show(
            lines=(a <= exp(a)) & (exp(a) <= 1 + 3 * a),
            logs=log(b * b) + log(exp(a)) <= 2 * log(Fraction(1, 2)) + 4 * b - 2 + a,
            points=(exp(-a) == 1 / exp(a)) & (exp(a + a) == exp(a) ** 2) & (2**a >= 1 + a * log(2)),
            roots=root(a - 1, 3) <= 0,
        )

    statement = v.claim("laws")(state).statement
    every_law(proof := v.Proof(statement))
    assert coq.objection_to_all({"laws": files.from_proof(statement, "laws", proof.conclude(), {}, {})}) == ""


def test_bounds_of_a_higher_order_are_accepted(coq):
    """By Taylor's polynomial at a term and at a number, and by both of Padé's approximants."""
    formulas = lambda a: [a >= 0, (exp(a) >= 1 + a + a**2 / 2) & (log(1 + a) >= a - a**2 / 2)]
    statement = claim_of(formulas).statement
    proof, found = v.Proof(statement), rederived(find_proof(statement).derivation)
    (a,) = proof.variables("a")
    facts = {
        "number": proof.exponential(Fraction(-1, 2), a, 5),
        "highest": proof.exponential(a + 1, a, 31),
        "pade": proof.recall(library.log_pade_5, a, exp(a), 0, 1),
    }
    written = {name: from_fact(name, fact) for name, fact in facts.items()}
    assert (
        coq.objection_to_all({"found": files.from_proof(statement, "found", found, {}, {}), **written}) == ""
    )


def refuted(formulas, **at):
    return files.from_instance(claim_of(formulas).statement, "refuted", v.Instance((1,), at))


def test_counterexamples_are_accepted(coq):
    """They need close bounds, ties between powers and logarithms, and an irrational value."""
    formulas = lambda a, b, c: [
        log(a) == 1,
        b**c == 9,
        log(2 * b) == log(2) + log(b),
        exp(-b) + root(-c, 3) + log(c) + b ** Fraction(2, 5) > Fraction(1035, 1000),
    ]
    assert coq.objection_to_all({"refuted": refuted(formulas, a=closed_forms.exp(1), b=3, c=2)}) == ""


def test_a_wrong_bound_on_exp_is_rejected(coq, monkeypatch):
    monkeypatch.setattr(values, "exp", lambda c: closed_forms.exp(c) - Fraction(1, 100))
    assert "Error" in coq.objection_to_all({"refuted": refuted(lambda a: [exp(a) > 3], a=1)})
