"""A fixed argument: a claim about any terms, with its proof, that other proofs recall."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from inspect import signature

from verify.core.kernel import Fact
from verify.core.terms import Node, Sort, make, substitute, var
from verify.language.builder import Builder
from verify.language.derived_rules import for_all
from verify.language.statement import Statement
from verify.language.tactics import Proof
from verify.language.terms import Line, Term


class LibraryClaim:
    """`state(c, *variables)` is a claim function with a written proof. It is read at the sorts of its values.

    Where the prover meets a term that matches `pattern(*variables)`, it recalls the claim for the parts that match.
    """

    def __init__(
        self,
        state: Callable[..., None],
        sorts: Sequence[Sort] = (),
        pattern: Callable[..., Term] | None = None,
    ) -> None:
        self.name, self.__doc__, self._state = state.__name__, state.__doc__, state
        self.statement, self.proved = cache(self._statement), cache(self._proved)
        self.variables = self._variables(*sorts) if sorts else []
        self.pattern = pattern(*map(Term, self.variables)).node.plain if pattern else None

    def _variables(self, *sorts: Sort) -> list[Node]:
        names = list(signature(self._state).parameters)[1:]
        return [var(name, sort) for name, sort in zip(names, sorts, strict=True)]

    def _statement(self, *sorts: Sort) -> Statement:
        c = Builder(self.name, Line)
        with c._stating():
            self._state(c, *(c._declare(v.data[0], v.sort, "value") for v in self._variables(*sorts)))
        return c.finish()

    def _proved(self, *sorts: Sort) -> Fact:
        """For all values of the variables, the hypotheses imply the conclusion."""
        proof = Proof(statement := self.statement(*sorts))
        assert statement.script
        statement.script(proof)
        return for_all(self._variables(*sorts), proof.implication())

    def at(self, *values: Node) -> tuple[list[Node], Node]:
        """Its hypotheses and its conclusion, for these values."""
        sorts = [value.sort for value in values]
        statement, given = self.statement(*sorts), dict(zip(self._variables(*sorts), values, strict=True))
        (conclusion,) = statement.conclusions.values()
        return [substitute(h.plain, given) for h in statement.hypotheses.values()], substitute(
            conclusion.plain, given
        )

    def match(self, term: Node) -> list[Node] | None:
        """The values for which the pattern is this term, if there are any."""
        found: dict[Node, Node] = {}
        fits = self.pattern is not None and _matches(self.pattern, term, found)
        return [found[v] for v in self.variables] if fits else None


def _matches(pattern: Node, term: Node, found: dict[Node, Node]) -> bool:
    """A variable matches a closed term, and f[i] a term that depends on the innermost bound variable alone."""
    if pattern.sort != term.sort:
        return False
    if pattern.op == "var":
        return not term.loose and found.setdefault(pattern, term) == term
    if pattern.op == "apply" and pattern.args[0].op == "var" and pattern.loose == 1:
        function = make("lambda", term, data=pattern.args[1].sort, hint="i")
        return term.loose == 1 and found.setdefault(pattern.args[0], function) == function
    alike = (pattern.op, pattern.data, len(pattern.args)) == (term.op, term.data, len(term.args))
    return alike and all(_matches(a, b, found) for a, b in zip(pattern.args, term.args, strict=True))


def triggered_by(pattern: Callable[..., Term], *sorts: Sort) -> Callable[[Callable[..., None]], LibraryClaim]:
    """Decorate a library claim with its pattern, which is in normal form and has variables of these sorts."""
    return lambda state: LibraryClaim(state, sorts, pattern)
