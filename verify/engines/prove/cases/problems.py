"""The polynomial problems that one case gives, by how many of its sums and how much of its order they take in."""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum
from functools import cache, cached_property
from itertools import combinations

from verify.arithmetic.polynomials import degree
from verify.core.terms import AGENTS, Node, make
from verify.engines.prove.cases.cells import hold_order
from verify.engines.prove.cases.models import Case, Linear
from verify.engines.prove.cases.moments import Cut, Problem, scalar_rows, with_tightest
from verify.engines.prove.cases.rows import Rows
from verify.engines.prove.cases.scopes import Scope, Scopes
from verify.engines.prove.context import Context, Level
from verify.engines.prove.steps import Step

FEW_CELLS, MAX_CELLS, MAX_TOLD_APART = 16, 120, 4
ATTEMPT_WORK = 200


class Order(IntEnum):
    """How much of the order of its points a case holds. More order makes fewer cells, and more cases."""

    NONE = 0
    WEAK = 1  # of the thresholds that an agent is compared with
    STRICT = 2  # with their ties, and which named agents are the same
    FULL = 3  # of all points, and 0


class Memory:
    """What has failed, and what worked last, from one case of a search to the next."""

    def __init__(self, context: Context, linear: Linear) -> None:
        self.context, self.scopes = context, Scopes(context, linear)
        self.postponed: list[Step] = []  # pointwise inequalities that Z3 has had only a brief try at
        self.satisfiable: set[object] = set()  # the signatures of the problems whose moments have a model
        self.last: tuple[Scope, Order] | None = None
        self._failed: set[object] = set()

    def unless_failed(self, attempt: object) -> Iterator[None]:
        """A loop over this runs once if the attempt has never failed. It has failed if the loop ends."""
        if attempt not in self._failed:
            self.context.budget.spend(ATTEMPT_WORK)
            yield None
            self._failed.add(attempt)

    def has_model(self, problem: Problem | None) -> bool:
        """Whether the moments of single agents have a model, which no products can then rule out."""
        return bool(problem and problem.signature in self.satisfiable and not problem.has_pairs)


class Problems:
    """Each method lists some problems, in the order in which to try them. They are built on demand."""

    def __init__(self, memory: Memory, case: Case, negated_goal: frozenset[Node]) -> None:
        self.memory, self.context, self.case, self.negated_goal = memory, memory.context, case, negated_goal
        self.rows = Rows(case)
        self.scalar = scalar_rows(self.rows)
        self.uncut = Problem(self.rows, self.scalar, [], negated_goal)  # each sum is an unknown
        self._problem = cache(self._cut)

    @cached_property
    def _scopes(self) -> tuple[list[Scope], list[Scope]]:
        return self.memory.scopes.of(self.scalar)

    def _each(self, scopes: list[Scope]) -> Iterator[Problem]:
        """What worked for the last case comes first."""
        choices, last = (
            [(scope, order) for scope in scopes for order in (Order.NONE, Order.WEAK)],
            self.memory.last,
        )
        for self.memory.last in sorted(choices, key=lambda choice: choice != last):
            yield from filter(None, [self._problem(*self.memory.last)])
        self.memory.last = last

    def _all_sums(self, order: Order) -> list[Problem]:
        return list(filter(None, [self._problem(self._scopes[1][-1], order)]))

    def scalars(self) -> list[Problem]:
        """With no cells, if there is more to it than Z3 has seen."""
        return [self.uncut] if self.rows.solved else self.nonlinear_scalars()

    def nonlinear_scalars(self) -> list[Problem]:
        """With no cells, if some row is not linear."""
        return [self.uncut] * any(degree(row.poly) > 1 for row in self.uncut.rows)

    def narrow(self) -> Iterator[Problem]:
        """The goal's sums, with those of one hypothesis or rival."""
        return self._each(self._scopes[0])

    def wide(self) -> Iterator[Problem]:
        """Up to all sums, unless their moments are known to have a model."""
        narrow, wide = self._scopes
        known = self.memory.satisfiable and any(map(self.memory.has_model, self.widest()))
        return self._each([] if known else list(dict.fromkeys([*narrow[:2], *wide])))

    def widest(self) -> list[Problem]:
        """All sums, in as few cells as need be."""
        unordered = self._all_sums(Order.NONE) if self.context.level <= Level.RIVALS else []
        return [problem for problem in unordered if problem.has_few_cells] or self.ordered()

    def ordered(self) -> list[Problem]:
        """All sums, with the thresholds in order."""
        return self._all_sums(Order.WEAK)

    def strictly_ordered(self) -> list[Problem]:
        """The same, with each tie settled."""
        return self._all_sums(Order.STRICT)

    def fully_ordered(self) -> list[Problem]:
        """The same, with all points in order."""
        return self._all_sums(Order.FULL)

    def _cut(self, scope: Scope, order: Order) -> Problem | None:
        """The problem with these sums cut into cells; None if there are too many."""
        context, scopes, case = self.context, self.memory.scopes, self.case.copy()
        views = scopes.views(scope, case)
        for view in views:
            view.prepare(case)
        scalars = dict.fromkeys(a for view in views for a in view.scalars if a.op not in ("size", "sum"))
        parameters = {v.name for v in context.statement.with_role("parameter")}
        points = [context.atoms.poly(scalar) for scalar in scalars if not scalar.free <= parameters]
        if order == Order.FULL:
            hold_order(case, [{}, *points], False)
        elif order and len(points) <= 3 and any(view.has_products for view in views):
            hold_order(case, points, False)
        if order >= Order.STRICT and context.level >= Level.MEMBERS:
            for a, b in combinations(context.indices(AGENTS)[:MAX_TOLD_APART], 2):
                case.observe(make("eq", a, b))
        for attempt in range(4):  # the cells show which thresholds to order, and that order changes the cells
            rows, size, cuts = Rows(case), len(case.held), []
            scalar = [row for row in scalar_rows(rows) if set(scopes.sums_in(row)) <= set(scope)]
            for view in views:
                limit = min(MAX_CELLS if attempt else FEW_CELLS, MAX_CELLS // len(view.generic))
                cells, needs = view.cells(case, rows, limit, context.budget)
                if needs is not None:
                    cuts.append(Cut(view, cells, needs))
                if order and attempt < 3:
                    view.order(cells, case, order >= Order.STRICT)
            if not order or (len(case.held) == size and (attempt or len(cuts) == len(views))):
                break
        if not cuts or (len(cuts) < len(views) and not order):
            return None
        cuts = [with_tightest(cut, rows) for cut in cuts] if order else cuts
        return Problem(rows, scalar, cuts, self.negated_goal)
