"""Coq accepts the steps that the prover writes: rewordings, library claims and certificates."""

import verify as v
from tests.support import stated
from tests.verify.engines import test_wording as wording
from tests.verify.export.test_rules import from_fact
from tests.verify.language.test_library import SORTS
from verify import library
from verify.core.terms import BOOL, REAL, var
from verify.engines.prove.search import find_proof
from verify.exact.certificates import rederived
from verify.export import files


def written_out(name, sort):
    """A term of the sort that is no variable: a family is a lambda, in which a numeral can be folded."""
    own = v.Term(var(name, sort))

    def changed(term):
        if term.sort.kind == "family":
            return v.family(lambda i: changed(term[i]), term.sort.parts[0])
        return {REAL: lambda: 2 * term - 1, BOOL: lambda: ~term}.get(term.sort, lambda: term)()

    return changed(own)


def recalled(name):
    values = [written_out(f"a{k}", sort) for k, sort in enumerate(SORTS[name])]
    return v.Proof(stated(lambda c: c.show(c.n > 0)).statement).recall(getattr(library, name), *values)


def test_library_claims_are_accepted_at_any_terms(coq):
    assert coq.objection_to_all({name: from_fact(name, recalled(name)) for name in library.__all__}) == ""


def test_reworded_claims_are_accepted(coq):
    written = {}
    for seed, fact in enumerate([wording.mean_is_optimal, wording.a_quotient_of_distances], 3):
        statement = wording.worded(fact, seed)
        proof = rederived(find_proof(statement).derivation)
        written[fact.__name__] = files.from_proof(statement, fact.__name__, proof, {}, {})
    assert coq.objection_to_all(written) == ""
