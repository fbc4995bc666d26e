"""Prove one goal: deny it, and rule out case after case until none is left."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from verify.core.terms import AGENTS, Node, make, subterms
from verify.engines.prover import euclid, guesses, laws, members
from verify.engines.prover.attempts import Attempts
from verify.engines.prover.budget import Budget
from verify.engines.prover.cases import Case, Linear, Solver
from verify.engines.prover.derived import by_index, is_double
from verify.engines.prover.ground import GOAL, MEMBERS, PLAIN, RIVALS, WITNESSES, Ground
from verify.engines.prover.norms import Norms, in_taxicab
from verify.engines.prover.pinned import ByRelations
from verify.engines.prover.pointwise import product
from verify.engines.prover.script import Judge, Step, have
from verify.engines.smt.solver import QUICK
from verify.language.statement import Statement
from verify.language.tactics import sign_law, surface

CASE_WORK, CHECK_WORK = 300, 400
CASE_SHARES = (0.2, 0.4, 0.4, 0.5)  # of the work that is left, in each round
log = logging.getLogger(__name__)


class Search:
    """After a failure, `open` has the literals of the case that was not ruled out."""

    def __init__(
        self,
        statement: Statement,
        goal: Node,
        judge: Judge,
        budget: Budget,
        known: Sequence[Step] = (),
        settled: Sequence[Step] = (),
    ) -> None:
        self.goal, self.judge, self.budget = goal, judge, budget
        self.linear, self._known, self._settled = Linear(), known, settled
        self.atoms, self.solver = self.linear.atoms, Solver(self.linear)
        self.ground = Ground(statement, goal, self.atoms, judge, known, settled)
        self._attempts = Attempts(self.ground, self.linear, judge, budget)
        self.open: list[Node] = []
        self._clauses: dict[Node, Step] = {}
        # The products that rule out one case often rule out many more.
        self._signs: dict[Node, tuple[Node, ...]] = {}
        self._learns = True

    def proof(self) -> Step | None:
        """The step that proves the goal."""
        reductions = (self._by_coordinates, self._by_agents, self._on_average)
        ways = (*reductions, self._coarsely, self._by_cases, self._by_guesses)
        return next(filter(None, map(self.budget.tried, ways)), None)

    def _other(self, goal: Node, *known: Step) -> Search:
        return Search(self.ground.statement, goal, self.judge, self.budget, known, self._settled)

    def _by_coordinates(self) -> Step | None:
        """Sums of squares split by coordinate, and so do the taxicab distances that bound Euclidean ones."""
        if split := by_index(self.goal, self.ground) or euclid.nearer_in_each(self.goal, self.ground):
            each = self._other(split[0], *euclid.equal_in_each(self.ground)).proof()
            return each and have(self.goal, each, split[1])
        if euclid.by_coordinates(self.ground) and (
            found := in_taxicab(self.goal, self.ground, Norms(self.ground))
        ):
            stronger = self._other(found[0])._by_coordinates()
            return stronger and self._other(self.goal, stronger, *found[1])._by_cases(last=RIVALS)
        return None

    def _by_agents(self) -> Step | None:
        """A single sum beside a double one may be the smaller for each agent, as in Jensen's inequality."""
        kinds = {is_double(node) for node in surface(self.goal) if node.op == "sum"}
        if len(kinds) == 2 and (split := by_index(self.goal, self.ground, AGENTS)):
            each = self.budget.tried(partial(self._other(split[0])._by_cases, last=RIVALS), 1 / 10)
            return each and have(self.goal, each, split[1])
        return None

    def _coarsely(self) -> Step | None:
        """Z3 alone, once each sum is bounded by its terms at the named agents."""
        if not (worst := guesses.worst_terms(self.goal, self.ground, self.atoms)):
            return None
        ground = self._other(self.goal, *(Step("extreme", (extremum,)) for extremum in worst)).ground
        ground.grow()
        bounds = list(guesses.by_named(self.goal, worst, ground))
        given = (Step("given", (h.plain,)) for h in ground.statement.hypotheses.values())
        step = have(self.goal, *filter(None, ground.facts.values()), *bounds, *given)
        self.budget.spend(CHECK_WORK * len(bounds))
        return step if self.judge.confirms(self.judge.fact(step), QUICK) else None

    def _by_cases(self, first: int = PLAIN, last: int = WITNESSES) -> Step | None:
        while self.ground.round < last:
            self.ground.grow()
            if self.ground.round < first:
                continue
            ways = [self._from_facts]
            if self.ground.round == RIVALS and not self._known:
                ways = [partial(self.budget.tried, self._by_members, 1 / 3), *ways, self._by_norms]
            if step := next(filter(None, (way() for way in ways)), None):
                return step
        return None

    def _from_facts(self) -> Step | None:
        facts = self.ground.facts
        self.solver.add(fact for fact, step in facts.items() if step is None)
        return self._every_case({fact: step for fact, step in facts.items() if step} | self.ground.lemmas)

    def _by_members(self) -> Step | None:
        own = [total for total, origin in self.ground.sums.items() if origin == GOAL]
        for steps in members.choices(self.ground, own) if members.relates_agents(self.ground) else ():
            log.debug("a member")
            if found := self._other(self.goal, *steps)._by_relations():
                return found
        return None

    def _by_relations(self) -> Step | None:
        self.ground.meet_members()
        return ByRelations(self.ground, self.linear, self.judge, self.budget).proof()

    def _every_case(self, proved: dict[Node, Step]) -> Step | None:
        """The step that proves the goal, unless some case stays open."""
        while case := self.solver.case([*proved, *self._clauses, *self._signs]):
            self.budget.spend(CASE_WORK)
            if detours := laws.shortcuts(self.ground.distances, case):
                self.solver.add(detours)
            elif not self._rule_out(case):
                return None
        steps = {**proved, **self._clauses}
        needed = self.solver.core([*self._signs, *steps])
        given = (Step("given", (h.plain,)) for h in self.ground.statement.hypotheses.values())
        products = [self._signs[fact] for fact in needed if fact in self._signs]
        last = have(self.goal, *(steps[fact] for fact in needed if fact in steps), *given, products=products)
        if not products or self.judge.confirms(self.judge.fact(last)):
            return last
        log.debug("Z3 does not confirm the last step from the products")
        self._signs, self._learns = {}, False
        return self._every_case(proved)

    def _projections(self, facts: Sequence[Node]) -> Iterator[list[Step]]:
        """That a point which is made from another is no farther from some agent, if it is so in each coordinate."""
        for law in euclid.projections(self.ground, facts):
            if each := self.budget.tried(self._other(law.terms[0].args[0])._by_cases, 1 / 4):
                yield [have(law.terms[0].args[1], each, law)]

    def _by_norms(self) -> Step | None:
        facts = list(self.ground.facts)
        for bundle in chain(euclid.bundles(self.ground, facts), self._projections(facts)):
            if step := self.budget.tried(
                partial(self._other(self.goal, *bundle)._by_cases, last=MEMBERS), 1 / 2
            ):
                return step
        return None

    def _on_average(self) -> Step | None:
        """Where the choice is between sums, an average is the likeliest argument, so it comes first."""
        return self._by_stronger(True)

    def _by_stronger(self, of_sums: bool) -> Step | None:
        for goal, step in guesses.stronger(self.goal, self.ground):
            if of_sums != any(map(is_double, subterms(goal))):
                continue
            log.debug("a stronger goal")
            if found := self.budget.tried(self._other(goal)._plainly, 1 / 3):
                return have(self.goal, found, step)
        return None

    def _plainly(self) -> Step | None:
        return self._by_coordinates() or self._by_cases()

    def _by_guesses(self) -> Step | None:
        if step := self._by_stronger(False):
            return step
        extremes = ([step] for step in guesses.extremes(self.goal, self.ground))
        sides = guesses.whole_sides(self.goal, self.ground)
        for steps in filter(None, (sides, *extremes)):
            log.debug("a guess")
            if found := self.budget.tried(partial(self._other(self.goal, *steps)._by_cases, MEMBERS)):
                return found
        return None

    def _rule_out(self, case: Case) -> bool:
        aim = case.observe(make("not", self.goal))
        for fact in self.ground.facts:
            if not laws.is_congruence(fact) or case.holds(fact.args[0]):
                case.observe(fact)
        for literal in list(case.held):
            order = case.split_unequal(literal)
            aim |= order if literal in aim else frozenset()
        self.open = list(case.held)
        log.debug("round %s, %s literals, %s work left", self.ground.round, len(case.held), self.budget.left)
        # A case that lacks a fact of a later round must not use up that round's work.
        return bool(self.budget.tried(partial(self._learn, case, aim), CASE_SHARES[self.ground.round]))

    def _learn(self, case: Case, aim: frozenset[Node]) -> bool:
        with self.budget.at_risk():
            for step in self._attempts.steps(case, aim):
                self.budget.charge(CHECK_WORK)
                clause = self.judge.fact(step)
                if self.judge.confirms(clause) and not case.holds(clause.formula):
                    self._clauses[clause.formula] = step
                    self._signs |= {sign_law(f, product(*f)): f for f in step.products if self._learns}
                    return True
                log.debug("Z3 does not confirm the step")
                self.budget.spend(0)
        return False
