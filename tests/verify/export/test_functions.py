"""Coq accepts proofs and counterexamples with unknown functions."""

from tests.verify.functions import FALSE, TRUE, claim_of
from verify import Instance
from verify.engines.prove.search import find_proof
from verify.exact.certificates import rederived
from verify.exact.functions import read_function
from verify.export import files


def test_proofs_by_instances_are_accepted(coq):
    written = {}
    for k, name in enumerate(["factors", "below the ends", "two arguments", "Jensen", "every epsilon"]):
        statement = claim_of(TRUE[name]).statement
        proof = rederived(find_proof(statement).derivation)
        written[f"true{k}"] = files.from_proof(statement, f"true{k}", proof, {}, {})
    assert coq.objection_to_all(written) == ""


def test_counterexamples_are_accepted(coq):
    values = {
        "convex": {"f": read_function("Lambda(u, u**2)", 1), "a": 1, "b": 1},
        "a peak between two points": {"f": read_function("Lambda(u, 9 - 2*Abs(u - 4))", 1), "a": 4},
        "a table": {
            "f": read_function("Lambda(u, 39 - 22*u)", 1),
            "g": read_function("Lambda((u, v), Piecewise((9, Eq(u, 1) & Eq(v, 2)), (0, True)))", 2),
        },
        "Jensen without convexity": {"f": read_function("Lambda(u, Min(u, 1))", 1), "x": (0, 2)},
        "every epsilon": {"a": 0, "b": 0},
    }
    written = {
        f"false{k}": files.from_instance(
            claim_of(FALSE[name]).statement, f"false{k}", Instance((1, 1), given)
        )
        for k, (name, given) in enumerate(values.items())
    }
    assert coq.objection_to_all(written) == ""
