"""The facts that a proof may start from: instances, witnesses, extremes and the laws of the terms that occur.

They come in rounds, so that an easy claim is not burdened with what only a hard one needs.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations, product

from verify.core.smtlib import never_negative
from verify.core.sums import expand
from verify.core.terms import (
    AGENTS,
    BOOL,
    COORDINATES,
    ONE,
    POINT,
    REAL,
    VECTOR,
    ZERO,
    Node,
    Sort,
    bind,
    body_at,
    make,
    subterms,
    var,
)
from verify.engines.prover import assignments, derived, laws, members, pointwise, rivals
from verify.engines.prover.polynomials import Atoms, difference, distance, pieces, quotient_parts
from verify.engines.prover.reading import closed_parts, news, quantifiers
from verify.engines.prover.rows import quotient_law
from verify.engines.prover.script import BLOCKS, Judge, Step, have, summed
from verify.errors import ProofError
from verify.language.statement import Statement
from verify.language.tactics import surface
from verify.language.words.fixed import fixed_sizes
from verify.language.words.ranks import is_order_statistic

PLAIN, RIVALS, MEMBERS, WITNESSES = range(4)
MAX_AGENTS, MAX_INDICES, MAX_FACTS = 8, 14, 600
MAX_UNROLLED = 6
GOAL, GIVEN, RIVAL = range(3)  # where a sum was first seen


def _is_single(total: Node) -> bool:
    test = total.args[0].args[0]
    return test.op == "eq" and test.args[0].sort.kind == "index"


class Ground:
    """`facts` maps each formula to the step that proves it, or to None if it goes without saying."""

    def __init__(
        self,
        statement: Statement,
        goal: Node,
        atoms: Atoms,
        judge: Judge,
        known: Sequence[Step] = (),
        settled: Sequence[Step] = (),
    ) -> None:
        self.statement, self.goal, self.atoms, self.judge = statement, goal, atoms, judge
        self.facts: dict[Node, Step | None] = {}
        self.sums: dict[Node, int] = {}
        self.replaced: set[Node] = set()  # the sums that equal a simpler one
        self.lemmas: dict[Node, Step] = {}  # proved too, but no reason to split a case
        self.distances: list[Node] = []  # those off the line
        self.round, self._sparing = -1, False
        self._terms: dict[Node, int] = {}  # with the number of witnesses that it took to name each
        self._asserted: dict[Node, int] = {}
        self._waiting: list[tuple[Node, int, int]] = []
        self._done: set[object] = set()
        self._fixed = {sort for sort, size in fixed_sizes(statement).items() if size <= MAX_UNROLLED}
        # What is true of each coordinate alone is shown for any one of them, however few there are.
        self._any_axis = goal.op == "forall" and goal.data == COORDINATES
        self._fixed -= {COORDINATES} if self._any_axis else set()
        self._add(make("not", goal), None, 0, GOAL)
        for step in known:
            self._prove(step, 0, GOAL, doubt=True)
        for hypothesis in statement.hypotheses.values():
            self._add(hypothesis.plain)
        for step in settled:
            self._add(step.terms[0], step)

    def generic(self, sort: Sort, name: str = "i") -> Node:
        """A variable that the claim does not use."""
        while name in {v.name for v in self.statement.variables}:
            name += "i"
        return var(name, sort)

    def _add(self, formula: Node, step: Step | None = None, depth: int = 0, origin: int = GIVEN) -> None:
        if formula not in self.facts and len(self.facts) < MAX_FACTS:
            self.facts[formula] = step
            self._waiting.append((news(formula, step), depth, origin))

    def _prove(self, step: Step | None, depth: int = 0, origin: int = GIVEN, *, doubt: bool = False) -> None:
        if (
            step
            and (signature := step if step.tactic in BLOCKS else (step.tactic, step.terms)) not in self._done
        ):
            self._done.add(signature)
            with suppress(ProofError):
                fact = self.judge.fact(step)
                if not doubt or self.judge.confirms(fact):
                    self._add(fact.formula, step, depth, origin)

    def is_new(self, signature: object) -> bool:
        """True the first time that it is asked."""
        new = signature not in self._done
        self._done.add(signature)
        return new

    def _of(self, sort: Sort) -> list[Node]:
        return [node for node in self._terms if node.sort == sort]

    def indices(self, sort: Sort) -> list[Node]:
        """The named members of a set, at which each ∀ is taken."""
        hidden = ("ite", "var") if sort == COORDINATES and self._any_axis else ("ite",)
        found = [node for node in self._of(sort) if node.op not in hidden]
        return found[: MAX_AGENTS if sort == AGENTS else MAX_INDICES]

    def _read(self, formula: Node, depth: int, origin: int) -> None:
        tests = (node.args[0] for node in surface(formula) if node.op == "ite" and node.sort != BOOL)
        inside = [found for test in tests for found in quantifiers(test, (True, False))]
        for universal, asserted in (
            () if depth else inside
        ):  # in the claim itself, such a test is often a proviso
            if asserted and self.is_new(universal):
                self._prove(have(universal, *self.hypotheses()), depth, origin, doubt=True)
        for universal, asserted in (*quantifiers(formula, (True,)), *(inside if depth else ())):
            if universal.data in self._fixed:
                continue
            if asserted:
                self._asserted.setdefault(universal, depth)
            elif depth < 2 + (universal.data != AGENTS):
                self._prove(Step("obtain", (universal,)), depth + 1, origin)
        for node in closed_parts(formula):
            if node not in self._terms:
                self._terms[node] = depth
                self._meet(node, depth, origin)

    def _meet(self, node: Node, depth: int, origin: int) -> None:
        if is_order_statistic(node):
            self._prove(Step("ranked", (node,)), depth, origin)
        elif node.op in ("sum", "greatest", "least", "forall") and node.data in self._fixed:
            self._prove(Step("unroll", (node,)), depth, origin)
            self.replaced.add(node)
        elif node.op in ("greatest", "least") and depth < 3:
            self._prove(Step("extreme", (node,)), depth + 1, origin)
        elif node.op == "sum":
            self.sums[node] = origin
            self._meet_sum(node, depth, origin)
        elif node.op == "mul" and (parts := quotient_parts(node)):
            signs = (make("lt", ZERO, parts[1]), make("lt", parts[1], ZERO))
            law = make("or", make("eq", parts[1], ZERO), *(make("and", s, quotient_law(node)) for s in signs))
            self._prove(have(law), depth, origin)
        elif node.op == "sqrt":
            self._prove(derived.enclosure(node), depth, origin)
        elif node.op == "eq" and node.args[0].sort.kind == "index":
            return
        if node.sort == REAL and node.op not in ("add", "mul", "num"):
            for law in laws.of_atom(node):
                self._add(law, None, depth, origin)

    def _meet_sum(self, node: Node, depth: int, origin: int) -> None:
        i = self.generic(node.data)
        body = body_at(node, i)
        for op in ["le"] * (not never_negative(node)) + ["lt"] * self._is_divisor(node):
            each = summed(make(op, ZERO, body), [i], *self.hypotheses())
            self._prove(have(make(op, ZERO, node), each), depth, origin, doubt=True)
        if derived.is_double(node) and (simpler := derived.with_plain_squares(node, self)):
            self._prove(simpler[1], depth, origin)
            self.replaced.add(node)
        elif derived.is_double(node):
            with suppress(ProofError):
                self._add(make("eq", node, pointwise.as_quotients(expand(node))), None, depth, origin)
        self._partitions(body, i, depth)
        for divisor in (n.args[0] for n in surface(body) if n.op in ("inv", "sqrt") and i.data[0] in n.free):
            for total in (n for n in surface(divisor) if n.op == "sum" and i.data[0] not in n.free):
                self._prove(derived.terms_below(total, self), depth, origin, doubt=True)
        for part in surface(body):
            if part.op == "eq" and i in part.args and not part.loose:
                for other in (a for a in part.args if i.data[0] not in a.free):
                    self._prove(Step("single", (other,)), depth, origin)

    def _is_divisor(self, total: Node) -> bool:
        return any(node.op == "inv" and total in subterms(node) for node in subterms(self.statement.formula))

    def hypotheses(self) -> list[Step]:
        """Those that say something of every index."""
        plain = (h.plain for h in self.statement.hypotheses.values())
        return [
            Step("given", (h,))
            for h in plain
            if any(u.data.kind == "index" for u, _ in quantifiers(h, (True,)))
        ]

    def _fitting(self, formula: Node, sort: Sort) -> list[Node]:
        """The indices at which to take a ∀. If sparing, a machine of one schedule is not tried in another."""
        maps = {v.name for v in self.statement.variables if self._sparing and v.sort.parts == (AGENTS, sort)}

        def fits(index: Node) -> bool:
            own, its = maps & formula.free, maps & (index.args[0] if index.op == "apply" else index).free
            return bool(own & its) or not (own and its)

        return list(filter(fits, self.indices(sort)))

    def _instances(self) -> None:
        for universal, depth in list(self._asserted.items()):
            if universal.data.kind != "index":
                if self.round >= RIVALS:
                    self._rivals(universal, depth)
                continue
            for index in self._fitting(universal, universal.data):
                self._prove(Step("use", (universal, index)), max(depth, self._terms[index]))
            i = self.generic(universal.data)
            body = body_at(universal, i)
            for inner in (body,) if body.op == "forall" and body.data.kind == "index" else ():
                for index in self._fitting(universal, inner.data):
                    column = bind("forall", i, body_at(inner, index))
                    self._prove(have(make("implies", universal, column)), max(depth, self._terms[index]))
            for atom in self.atoms.within([body]):
                if atom.op == "sum" and i.data[0] in atom.free and atom.data == universal.data == AGENTS:
                    total = bind("sum", i, atom)
                    self._add(make("eq", total, total), None, depth)
            self._partitions(body, i, depth)

    def _partitions(self, body: Node, i: Node, depth: int) -> None:
        for atom in self.atoms.within([body]):
            if atom.op == "sum" and atom.data != i.sort and i.data[0] in atom.free:
                self._prove(assignments.partition(atom, i, self), depth, doubt=True)
                j = self.generic(atom.data, "i2")
                each = summed(make("le", ZERO, body_at(atom, j)), [j], *self.hypotheses())
                if not never_negative(atom) and (atom, i) not in self._done:
                    self._done.add((atom, i))
                    self._prove(Step("fix", (i,), (have(make("le", ZERO, atom), each),)), depth, doubt=True)

    def _rivals(self, universal: Node, depth: int) -> None:
        """Try a specification against the points that the claim names, and later against others."""
        agents = self.indices(AGENTS) * (self.round == WITNESSES)
        others = rivals.natural(universal, self.statement, agents) if self.round >= MEMBERS else ()
        for rival in rivals.likeliest(universal, self.statement, self.goal, list(others)):
            self._prove(Step("use", (universal, *rival)), depth + 1, RIVAL)

    def _geometry(self) -> None:
        for law in laws.congruences([node for node in self._terms if node.op == "apply"]):
            self.facts.setdefault(law, None)
        measured = (
            n for n in subterms(*self._terms) if n.op in ("dist", "eq") and n.args[0].sort in (POINT, VECTOR)
        )
        ends = (p for node in measured for a in node.args for p in (a.args[1:] if a.op == "ite" else [a]))
        points = [p for p in dict.fromkeys(ends) if p in self._terms and p.op != "ite"]
        few = points[: laws.FEW_POINTS]
        atoms = (a for a in self.atoms.within(self.facts) if a.op == "dist" and not pieces(a))
        self.distances = list(
            dict.fromkeys([*atoms, *(distance(p, q) for p, q in combinations(few, 2) if p.sort == q.sort)])
        )
        for law in (*laws.triangles(few), *(make("le", ZERO, d) for d in self.distances)):
            self.facts.setdefault(law, None)

    def _members(self) -> None:
        """Each named index is one of the indices, and counts are whole."""
        for node, depth in list(self._terms.items()):
            if node.sort.kind == "index" and node.sort not in self._fixed and node in self.indices(node.sort):
                self._prove(Step("single", (node,)), depth)
                if node == self.indices(node.sort)[0]:
                    self._prove(derived.alone(node, self), 2)
                for total in [s for s in self.sums if s.data == node.sort and self.sums[s] != RIVAL]:
                    self._add(make("eq", *[body_at(total, node)] * 2), None, depth + 1)
            elif node.op == "size":
                self._add(make("le", ONE, node))
                self._prove(Step("whole", (difference(node, ONE),)), depth)
            elif node.op == "ceil" and node.args[0].op == "var":
                for gap in (node.args[0], difference(node.args[0], ONE)):
                    self._prove(Step("whole", (gap,)), depth)
            elif node.op in ("le", "lt", "eq") and node.args[0].sort == REAL and ZERO not in node.args:
                for gap in (difference(*node.args), difference(*node.args[::-1])):
                    self._prove(Step("whole", (gap,)), depth)
            elif node.op == "dist" and node.args[0].sort == VECTOR and depth < 2:
                self._prove(Step("pythagoras", node.args), depth)
        for step in derived.diagonals(list(self.sums), self):
            self._prove(step)

    def _witnesses(self) -> None:
        """A set is empty or has a member; a weighted set, one with some weight.

        Beside a double sum, each test of a single one is counted.
        """
        stated = [s for s in self.sums if self.sums[s] != RIVAL and s.args[0] != ONE]
        products = (s.args[0] for s in stated if s.args[0].op == "mul")
        weights = {factor for node in products for factor in node.args if factor.op == "apply"}
        for total in [s for s in stated if s.args[0].op == "ite" and not _is_single(s)][:3]:
            test, weight, otherwise = total.args[0].args
            sides = (make("and", side, make("lt", ZERO, weight)) for side in (test, make("not", test)))
            for member in sides if weight in weights and otherwise == ZERO else [test]:
                nobody = make("forall", make("not", member), data=total.data, hint=total.hint)
                self._add(make("or", nobody, make("not", nobody)))
        for total in (
            [s for s in stated if not derived.is_double(s)] if any(map(derived.is_double, stated)) else ()
        ):
            for test in [
                parts[0] for node in surface(total.args[0]) if node.loose and (parts := pieces(node))
            ][:2]:
                self._meet_later(make("sum", make("ite", test, ONE, ZERO), data=total.data, hint=total.hint))

    def _assignments(self) -> None:
        """What holds of every centre holds of each agent's own, and so on."""
        for _ in range(3):
            for step in assignments.at_own(self, [s for s in self.sums if self.sums[s] != RIVAL]):
                self._prove(step, 2)
            self._saturate()
        for step in assignments.regrouped(self, list(self.sums)):
            self._prove(step, 2, doubt=True)
        for step in list(assignments.pigeonholes(self)):
            self._prove(step, doubt=True)

    def _meet_later(self, term: Node) -> None:
        self._add(make("eq", term, term))

    @property
    def is_early(self) -> bool:
        """Whether rivals are still to come, so that only quick attempts are worth making."""
        return self.round == PLAIN

    @property
    def is_late(self) -> bool:
        """Whether the plainer facts have failed."""
        return self.round >= MEMBERS

    def grow(self) -> None:
        """Add the next round's facts."""
        self.round += 1
        self._saturate()
        if self.round == PLAIN and all(u.data.kind == "index" for u in self._asserted):
            self.round = RIVALS
        if self.round == RIVALS:
            for step in derived.medians(self):
                self._prove(step, doubt=True)
        if self.round == MEMBERS:
            self._assignments()
        if self.round == WITNESSES:
            self._witnesses()
            self._saturate()
        if self.round >= MEMBERS:
            self._members()
        self._saturate()
        self._geometry()
        for step in derived.monotone(self.atoms, list(self.facts)):
            self.lemmas[step.terms[0]] = step

    def stated_sums(self, sort: Sort) -> list[Node]:
        """Those over a set, but for the double sums that only a hypothesis about each agent has suggested."""
        stated = set(subterms(self.statement.formula))
        return [s for s in self.sums if s.data == sort and (s in stated or not derived.is_double(s))]

    def meet_members(self) -> None:
        """Add each named agent's terms, which name its machine or its centre, and what is inside those terms."""
        self._sparing = True
        while self.round < RIVALS:
            self.grow()
        for total, agent in product(self.stated_sums(AGENTS), self.indices(AGENTS)):
            self._add(make("eq", *[body_at(total, agent)] * 2), None, 1)
        for size in [node for node in self._terms if node.op == "size"]:
            self._add(make("le", ONE, size))
            self._prove(Step("whole", (difference(size, ONE),)))
        self._saturate()
        sorts = dict.fromkeys(total.data for total in self.sums)
        sums = [total for sort in sorts for total in self.stated_sums(sort)]
        for index in [a for sort in sorts for a in self.indices(sort) if a.op != "apply" or sort == AGENTS]:
            for step in members.inside(self, sums, index):
                self._prove(step, 2, doubt=True)
        self._saturate()
        self._geometry()

    def _saturate(self) -> None:
        while True:
            while self._waiting:
                self._read(*self._waiting.pop(0))
            self._instances()
            if not self._waiting:
                return

    def universals(self) -> Sequence[Node]:
        """The ∀ formulas that may be asserted."""
        return list(self._asserted)

    def named_pairs(self) -> list[tuple[Node, Node]]:
        """Named indices that may or may not be the same."""
        return list(combinations(self.indices(AGENTS)[:4], 2)) if self.is_late else []
