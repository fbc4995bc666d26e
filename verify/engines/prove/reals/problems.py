"""A goal with its hypotheses, as the methods for reals are handed it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, reduce
from itertools import count

from verify.core.terms import REAL, Node, bind, make, var
from verify.engines.prove.budget import Budget
from verify.engines.prove.reals.ring import Ring
from verify.engines.prove.reals.rows import Reason, all_reasons
from verify.engines.prove.reals.samples import Points, Samples, unknowns
from verify.engines.prove.steps import Step, have
from verify.language.terms import Term

Method = Callable[["Problem"], Reason | None]


def groups(formulas: Iterable[Node]) -> list[set[Node]]:
    """The unknowns, in classes that no formula joins."""
    found: list[set[Node]] = []
    for own in filter(None, (set(unknowns(formula)) for formula in formulas)):
        found = [*(g for g in found if not g & own), own.union(*(g for g in found if g & own))]
    return found


def implication(given: Sequence[Node], goal: Node) -> Node:
    """The formula that the hypotheses imply the goal."""
    return make("implies", make("and", *given), goal)


class Session:
    """What the problems of one search share. `solve` tries every method, and `directly` only polynomial ones."""

    def __init__(self, budget: Budget, solve: Method, directly: Method) -> None:
        self.budget, self.solve, self.directly = budget, solve, directly
        self.solved: dict[Node, Reason | None] = {}
        self._laws: dict[Node, Callable[[Sequence[Node]], Reason] | None] = {}
        self.is_bounding = False
        self._numbers = count()

    def law(self, state: Callable[..., tuple[Sequence[Term], Term]], *values: Node) -> Reason | None:
        """Prove a goal from some hypotheses for any numbers, which `state` is given, and take it at these values.

        Nothing inside the values is multiplied out.
        """

        def stated(names: Iterable[int]) -> tuple[list[Node], list[Node], Node]:
            variables = [var(f"u#{k}", REAL) for k, _ in zip(names, values, strict=False)]
            given, goal = state(*map(Term, variables))
            return variables, [h.node.plain for h in given], goal.node.plain

        if (key := implication(*stated(count())[1:])) not in self._laws:
            self._laws[key] = self._for_any(
                *stated(self._numbers)
            )  # blocks may nest, so each has its own names
        instance = self._laws[key]
        return instance and instance(values)

    def _for_any(
        self, variables: Sequence[Node], given: Sequence[Node], goal: Node
    ) -> Callable[[Sequence[Node]], Reason] | None:
        if not (reason := self.directly(Problem(self, goal, given))):
            return None

        def write() -> list[Step]:
            proof = have(implication(given, goal), *reason.steps())
            return [reduce(lambda inner, v: Step("fix", (v,), (inner,)), reversed(variables), proof)]

        universal = reduce(
            lambda body, v: bind("forall", v, body), reversed(variables), implication(given, goal)
        )
        block = Reason((), write)
        return lambda values: Reason([block], lambda: [Step("use", (universal, *values))])


class Problem:
    """Only the hypotheses that bear on the goal are kept."""

    def __init__(self, session: Session, goal: Node, given: Sequence[Node]) -> None:
        self.session, self.budget, self.goal, self._all = session, session.budget, goal, given
        own = set(unknowns(goal))
        near = next((group for group in groups([*given, goal]) if group & own), None)
        self.given = [h for h in given if near is None or near.issuperset(unknowns(h))]
        self.tried: dict[object, Reason | None] = {}

    @cached_property
    def ring(self) -> Ring:
        """Of its atoms."""
        return Ring(self.goal, *self.given)

    @cached_property
    def samples(self) -> Samples:
        """Of the hypotheses."""
        return Samples(self.goal, self.given, self.budget)

    @cached_property
    def tightest(self) -> Points:
        """Samples, among which the goal's least slack comes first."""
        return self.samples.lowest(lambda at: at.slack(self.goal))

    def prove(self, *goals: Node) -> Reason | None:
        """Other goals, from the same hypotheses."""
        return all_reasons(self.session.solve(Problem(self.session, goal, self._all)) for goal in goals)
