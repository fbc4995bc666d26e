"""State a claim once, then prove it for every number of agents or refute it with an exact instance."""

from verify.claims import Builder, Claim, claim
from verify.core.kernel import Fact
from verify.core.terms import AGENTS, BOOL, CENTRES, COORDINATES, REAL, family_of
from verify.exact.instance import Instance
from verify.exact.ordered import Undecided
from verify.language import (
    AnyMetric,
    Euclidean,
    Line,
    Term,
    Value,
    all_of,
    any_of,
    ceil,
    count,
    decided_by,
    dist,
    exists,
    family,
    forall,
    greatest,
    implies,
    least,
    maximum,
    minimum,
    named,
    size,
    sqrt,
    subset,
    term,
    total,
    where,
    with_rivals,
)
from verify.tactics import Proof

__all__ = [
    "AGENTS", "BOOL", "CENTRES", "COORDINATES", "REAL", "AnyMetric", "Builder", "Claim", "Euclidean",
    "Fact", "Instance", "Line", "Proof", "Term", "Undecided", "Value", "all_of", "any_of", "ceil", "claim", "count",
    "decided_by", "dist", "exists", "family", "family_of", "forall", "greatest", "implies", "least",
    "maximum", "minimum", "named", "size", "sqrt", "subset", "term", "total", "where", "with_rivals",
]  # fmt: skip
