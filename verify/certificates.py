"""A proof as data. Reading one applies the kernel's rules again, so a forged one proves nothing."""

from __future__ import annotations

from dataclasses import dataclass

from verify.core import kernel
from verify.core.kernel import Fact
from verify.errors import UsageError
from verify.exact.stored_terms import StoredTerm, earlier, restored, stored

RULES = {
    rule.__name__: rule
    for rule in (
        *(
            kernel.assume,
            kernel.discharge,
            kernel.deduce,
            kernel.generalize,
            kernel.instance,
            kernel.exception,
        ),
        *(kernel.sum_up, kernel.swap, kernel.single, kernel.bounds, kernel.attained, kernel.whole),
        *(kernel.pythagoras, kernel.cite),
    )
}


@dataclass(frozen=True)
class Derivation:
    """Terms and steps refer to earlier ones by position. The last step is the conclusion."""

    terms: list[StoredTerm]
    steps: list[tuple[str, list[int], list[int]]]  # rule, its terms, its premises


def derivation(fact: Fact) -> Derivation:
    steps = {step: i for i, step in enumerate(kernel.steps(fact))}
    terms, position = stored(t for step in steps for t in step.terms)
    return Derivation(
        terms, [(s.rule, [position[t] for t in s.terms], [steps[p] for p in s.premises]) for s in steps]
    )


def rederived(data: Derivation) -> Fact:
    """Raises UsageError if the data is malformed, and ProofError if the kernel refuses a step."""
    nodes = restored(data.terms, {})
    facts: list[Fact] = []
    for rule, terms, premises in data.steps:
        if rule not in RULES:
            raise UsageError(f"the kernel has no rule {rule[:20]!r}")
        arguments = (*earlier(nodes, terms), *earlier(facts, premises))
        try:
            facts.append(RULES[rule](*arguments))
        except (TypeError, AttributeError, ValueError) as error:
            raise UsageError(
                f"step {len(facts)} gives the rule {rule} the wrong arguments ({error})"
            ) from None
    if not facts:
        raise UsageError("it has no steps")
    return facts[-1]
