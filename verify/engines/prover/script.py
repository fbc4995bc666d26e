"""A found proof as data: calls of the same tactics that a person would write."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from verify.core import kernel
from verify.core.kernel import Fact
from verify.core.terms import Node, make, substitute, subterms
from verify.engines.smt.solver import BRIEF, Plan, decide
from verify.language.statement import Statement
from verify.language.tactics import Proof
from verify.language.terms import Term

BLOCKS, WITH_PREMISES = ("suppose", "fix"), ("have", "sum_up", "sum_pairs")


@dataclass(frozen=True, eq=False)
class Step:
    """`tactic` is a method of `Proof`. With `generic` variables, its first term is a function of them.

    A block's `premises` are the steps inside it. Any other step's are run first, if they have not been.
    """

    tactic: str
    terms: tuple[Node, ...]
    premises: tuple[Step, ...] = ()
    generic: tuple[Node, ...] = ()
    products: tuple[tuple[Node, ...], ...] = ()


def have(goal: Node, *premises: Step, products: Sequence[tuple[Node, ...]] = ()) -> Step:
    """The step `p.have`."""
    return Step("have", (goal,), premises, products=tuple(products))


def summed(
    comparison: Node, generic: Sequence[Node], *premises: Step, products: Sequence[tuple[Node, ...]] = ()
) -> Step:
    """The step `p.sum_up`, or for two indices `p.sum_pairs`."""
    tactic = "sum_pairs" if len(generic) == 2 else "sum_up"
    return Step(tactic, (comparison,), premises, tuple(generic), tuple(products))


def conjunction(formulas: Sequence[Node]) -> Node:
    """One formula stays as it is."""
    return formulas[0] if len(formulas) == 1 else make("and", *formulas)


def supposing(case: Sequence[Node], step: Step) -> Step:
    """The step under some assumptions."""
    return Step("suppose", (conjunction(case),), (step,)) if case else step


class Runner:
    """Runs steps on a proof, each one once."""

    def __init__(self, statement: Statement, *, with_names: bool = False) -> None:
        self.proof = Proof(statement)
        self._facts: dict[Step, Fact] = {}
        self._named: dict[Node, Node] = {}  # the claim's own notation, for the outline
        for node in subterms(*statement.hypotheses.values(), statement.conclusion) if with_names else ():
            if node.op == "note" and node.data.kind in ("symbol", "subscript") and not node.loose:
                self._named.setdefault(node.plain, node)

    def term(self, root: Node) -> Term:
        """The term, under the claim's own names for its parts."""
        done: dict[Node, Node] = {}
        for node in subterms(root) if self._named else ():
            args = tuple(done[a] for a in node.args)
            same = args == node.args or node.op == "choose"
            done[node] = self._named.get(node, node) if node.op not in ("var", "num") else node
            if done[node] is node and not same:
                done[node] = make(node.op, *args, data=node.data, hint=node.hint)
        return Term(done.get(root, root))

    def _at(self, node: Node, step: Step, values: Sequence[Term]) -> Term:
        return self.term(
            substitute(node, {v: value.node for v, value in zip(step.generic, values, strict=True)})
        )

    def _function(self, step: Step) -> Callable[..., Term]:
        def at(*values: Term) -> Term:
            return self._at(step.terms[0], step, values)

        named = (lambda i: at(i), lambda i, j: at(i, j), lambda i, j, l: at(i, j, l))  # sums read these names
        return named[len(step.generic) - 1] if step.tactic.startswith("sum_") else at

    def run(self, step: Step) -> Fact:
        """The fact that the step adds."""
        if step.tactic == "given":
            return kernel.assume(step.terms[0])
        if step not in self._facts:
            self._perform(step)
            self._facts[step] = self.proof.last
        return self._facts[step]

    def _perform(self, step: Step) -> None:
        proof, first = self.proof, step.terms[0]
        if step.tactic in BLOCKS:
            outside = dict(self._facts)
            opened = proof.fix(*first.data) if step.tactic == "fix" else proof.suppose(self.term(first))
            with opened:
                for inner in step.premises:
                    self.run(inner)
            self._facts = outside
            return
        arguments: list[Any] = [self._function(step) if step.generic else self.term(first)]
        arguments += map(self.term, step.terms[1:])
        if step.tactic in WITH_PREMISES:
            arguments += [self.run(premise) for premise in step.premises] or [proof.nothing]
        options: dict[str, Any] = {"name": "w"} if step.tactic == "obtain" else {}
        if step.tactic in ("sum_up", "sum_pairs"):
            options["over"] = step.generic[0].sort

        def products(*values: Term) -> list[list[Term]]:
            return [[self._at(factor, step, values) for factor in factors] for factors in step.products]

        if step.products:
            options["products"] = products if step.generic else products()
        getattr(proof, step.tactic)(*arguments, **options)


class Judge:
    """Tries steps apart from any proof, so that only those that Z3 confirms are kept."""

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._answers: dict[str, tuple[str, Plan]] = {}

    def fact(self, step: Step) -> Fact:
        """What the step would prove."""
        return Runner(self._statement).run(step)

    def confirms(self, fact: Fact, plan: Plan = BRIEF) -> bool:
        """Whether Z3 confirms every obligation. Most steps that fail briefly are false, or have an easier form."""
        return all(self._confirmed(script, plan) for script in _obligations(fact))

    def _confirmed(self, script: str, plan: Plan) -> bool:
        status, tried = self._answers.get(script, ("unknown", ()))
        if status == "unknown" and tried != plan:
            status = decide(script, plan).status
            self._answers[script] = status, plan
        return status == "unsat"


def _obligations(fact: Fact) -> Iterator[str]:
    return (step.query.text for step in kernel.steps(fact) if step.rule == "deduce")
