"""A library claim with a pattern, as a theory."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from verify.core.terms import Node
from verify.engines.prove.context import Context, Lemma
from verify.engines.prove.steps import recall
from verify.language.library_claim import LibraryClaim


def recalling(claim: LibraryClaim) -> Callable[[Context, Node], Iterator[Lemma]]:
    """The theory that recalls the claim for each term that matches its pattern."""

    def lemmas(_: Context, term: Node) -> Iterator[Lemma]:
        if values := claim.match(term):
            yield Lemma(recall(claim, *values))

    return lemmas
