"""The ways to rule out one case, from the cheapest up."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache

from verify.core.terms import Node, make
from verify.engines.prover import termwise
from verify.engines.prover.budget import Budget
from verify.engines.prover.cases import Case, Linear
from verify.engines.prover.cells import hold_order
from verify.engines.prover.forms import by_squares
from verify.engines.prover.ground import RIVALS, Ground
from verify.engines.prover.moments import Cut, Problem, scalar_rows, with_tightest
from verify.engines.prover.nonlinear import AT_LENGTH, BRIEFLY, Nonlinear, Ways
from verify.engines.prover.polynomials import degree, key
from verify.engines.prover.rows import Row, Rows
from verify.engines.prover.scopes import Scope, Scopes
from verify.engines.prover.script import Judge, Step
from verify.engines.smt.solver import QUICK
from verify.errors import ProofError

FEW_CELLS, MAX_CELLS, MAX_NONLINEAR_CELLS, FEW_PRODUCTS, MAX_PRODUCTS = 16, 120, 8, 2500, 4500
NONE, WEAK, STRICT, FULL = range(4)  # how much of the order of its points a case holds
ATTEMPT_WORK, NONLINEAR_WORK = 200, 16_000
log = logging.getLogger(__name__)


def _has_few_cells(problem: Problem | None) -> bool:
    cuts = problem.cuts if problem else ()
    return (
        bool(problem) and sum(len(c.cells) for c in cuts if len(c.view.generic) == 1) <= MAX_NONLINEAR_CELLS
    )


class Attempts:
    """Remembers what has failed, and what worked last, from one case of a search to the next."""

    def __init__(self, ground: Ground, linear: Linear, judge: Judge, budget: Budget) -> None:
        self.ground, self.atoms, self.judge, self.budget = ground, linear.atoms, judge, budget
        self.scopes = Scopes(ground, linear)
        self._failed: set[object] = set()
        self._untried: list[Step] = []  # pointwise inequalities that Z3 has had only a brief look at
        self._satisfiable: set[object] = set()  # the problems whose moments have a model
        self._last: tuple[Scope, int] | None = None

    def _problem(self, base: Case, aim: frozenset[Node], scope: Scope, order: int) -> Problem | None:
        case, most = base.copy(), FEW_CELLS if order == NONE else MAX_CELLS
        views = self.scopes.views(scope, case)
        for view in views:
            view.prepare(case)
        scalars = dict.fromkeys(a for view in views for a in view.scalars if a.op not in ("size", "sum"))
        parameters = {v.name for v in self.ground.statement.with_role("parameter")}
        points = [self.atoms.poly(scalar) for scalar in scalars if not scalar.free <= parameters]
        if order == FULL:
            hold_order(case, [{}, *points], False)
        elif order and len(points) <= 3 and any(view.has_products for view in views):
            hold_order(case, points, False)
        if order >= STRICT:
            for a, b in self.ground.named_pairs():
                case.observe(make("eq", a, b))
        for attempt in range(4):
            rows, size, cuts = Rows(case), len(case.held), []
            scalar = [row for row in scalar_rows(rows) if set(self.scopes.sums_in(row)) <= set(scope)]
            for view in views:
                limit = most if attempt or order == NONE else FEW_CELLS
                cells, needs = view.cells(case, rows, min(limit, MAX_CELLS // len(view.generic)), self.budget)
                if needs is not None:
                    cuts.append(Cut(view, cells, needs))
                if order != NONE and attempt < 3:
                    view.order(cells, case, order >= STRICT)
            if len(case.held) == size and (attempt or order == NONE or len(cuts) == len(views)):
                break
        if not cuts or (len(cuts) < len(views) and order == NONE):
            return None
        return Problem(rows, scalar, [with_tightest(cut, rows) for cut in cuts] if order else cuts, aim)

    def _is_new(self, attempt: object) -> Iterator[None]:
        """A loop over this runs once if the attempt has never failed. It has failed if the loop ends."""
        if attempt not in self._failed:
            self.budget.spend(ATTEMPT_WORK)
            yield None
            self._failed.add(attempt)

    def _by_products(self, problem: Problem | None, levels: slice) -> Iterator[Step]:
        for few, most in problem.levels()[levels] if problem else ():
            assert problem
            if not few and problem.largest > FEW_PRODUCTS // 2 and most > problem.levels()[2][1]:
                break  # the next degree has several times as many products, and seldom helps
            for _ in self._is_new((problem.signature, few, most)):
                steps, work = problem.by_products(few, most, FEW_PRODUCTS if few else MAX_PRODUCTS)
                self.budget.charge(work)
                log.debug("%s products of degree %s for %s: %s", work, most, problem, bool(steps))
                yield from steps

    def _by_squares(self, problem: Problem | None, scaled: bool) -> Iterator[Step]:
        if problem and problem.has_squares and _has_few_cells(problem):
            for extra in (1, 2) if scaled else (0,):
                most, work = problem.levels()[2][1] + extra, MAX_PRODUCTS
                for _ in self._is_new((problem.signature, "squares", most)):
                    steps, work = by_squares(problem, scaled, most, MAX_PRODUCTS)
                    self.budget.charge(work)
                    log.debug("%s squares of degree %s for %s: %s", work, most, problem, bool(steps))
                    yield from steps
                if work > FEW_PRODUCTS:
                    break

    def _by_nonlinear(self, problem: Problem | None, ways: Ways) -> Iterator[Step]:
        if problem and _has_few_cells(problem) and problem.signature not in self._satisfiable:
            for _ in self._is_new((problem.signature, ways)):
                nonlinear = Nonlinear(problem)
                step, status = nonlinear.step(ways), nonlinear.answer.status
                self.budget.charge(
                    NONLINEAR_WORK // (12 if status != "unknown" else 1 if ways is AT_LENGTH else 5)
                )
                log.debug("nonlinear arithmetic for %s: %s", problem, status)
                if status == "sat":
                    self._satisfiable.add(problem.signature)
                if step and self.judge.confirms(self.judge.fact(step), QUICK):
                    yield step

    def _has_model(self, problem: Problem | None) -> bool:
        """Whether the moments of single agents have a model, which no products can then rule out."""
        return bool(problem and problem.signature in self._satisfiable and not problem.has_pairs)

    def _termwise(self, aimed: Sequence[Row], others: Sequence[Row], case: Case) -> Iterator[Step]:
        for row in aimed:
            for _ in self._is_new((key(row.poly), len(others))):
                with suppress(ProofError):
                    if others:
                        self.budget.charge(NONLINEAR_WORK // 3)
                        yield from termwise.with_multipliers(row, others, case, self.ground)
                    else:
                        yield from termwise.as_it_stands(row, case, self.ground)

    def _with_real_algebra(
        self, bare: Problem | None, widest: Problem | None, ordered: Problem | None
    ) -> Iterator[Step]:
        """Z3's nonlinear method takes turns with the search for squares. `ordered` holds its points' order."""
        yield from self._by_nonlinear(bare, BRIEFLY)
        yield from self._by_nonlinear(widest, BRIEFLY)
        if widest and not self._has_model(widest) and widest.largest < FEW_PRODUCTS // 2:
            yield from self._by_products(widest, slice(2, 4))
        if any(p and p.signature in self._satisfiable and not p.has_quotients for p in (widest, ordered)):
            ordered = None  # that model already obeys every square
        yield from self._by_squares(ordered, False)
        yield from self._by_nonlinear(bare, AT_LENGTH)
        yield from self._by_nonlinear(widest, AT_LENGTH)
        yield from self._by_squares(ordered, True)

    def steps(self, case: Case, aim: frozenset[Node]) -> Iterator[Step]:
        """Steps that would rule the case out, the cheapest first."""
        rows = Rows(case)
        scalar = scalar_rows(rows)
        bare = Problem(rows, scalar, [], aim)
        aimed = [row for row in (*bare.aimed, *scalar) if row.because & aim and row.op != "eq"]
        aimed = [row for row in aimed if self.scopes.sums_in(row)][:3]
        if rows.solved or any(degree(row.poly) > 1 for row in bare.rows):
            yield from self._by_products(bare, slice(2, 3))
        for step in self._termwise(aimed, [], case):
            yield step
            self._untried.append(step)

        narrow, wide = self.scopes.of(scalar)
        problem = cache(lambda scope, order: self._problem(case, aim, scope, order))
        quick = [(scope, order) for scope in narrow for order in (NONE, WEAK)]
        for plan in sorted(quick, key=lambda plan: plan != self._last):
            for step in self._by_products(problem(*plan), slice(1)):
                self._last = plan
                yield step
        if self.ground.is_early:
            return
        while self._untried:
            if self.judge.confirms(self.judge.fact(step := self._untried.pop()), QUICK):
                yield step
        plans = [(scope, order) for scope in dict.fromkeys([*narrow[:2], *wide]) for order in (NONE, WEAK)]
        plans = sorted(plans, key=lambda plan: plan != self._last)

        def by_products(plans: Sequence[tuple[Scope, int]], levels: slice) -> Iterator[Step]:
            for plan in plans:
                for step in self._by_products(problem(*plan), levels):
                    self._last = plan
                    yield step

        yield from by_products(plans, slice(1, 2))
        curved = bare if any(degree(row.poly) > 1 for row in bare.rows) else None
        widest = problem(wide[-1], NONE)
        if self.ground.round > RIVALS or not _has_few_cells(widest):
            widest = problem(wide[-1], WEAK)
        yield from self._with_real_algebra(curved, widest, problem(wide[-1], WEAK))
        if self._has_model(widest):
            plans = []
        elif not self._has_model(curved):
            yield from self._by_products(curved, slice(3, 4))
        yield from by_products(plans, slice(2, 4))
        yield from by_products([(wide[-1], STRICT)], slice(1, 4 if plans else 3))
        if widest is None or widest.is_curved:
            yield from self._termwise(aimed, bare.rows, case)
        if self.ground.is_late:
            yield from self._by_products(problem(wide[-1], FULL), slice(2, 4))
