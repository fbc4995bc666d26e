"""The tactics `ranked` and `whole`: what counting says of an order statistic, and of an integer parameter."""

from __future__ import annotations

import math
import operator
from functools import reduce

from verify.core import kernel
from verify.core.kernel import Fact
from verify.core.sums import expand, monomial_term
from verify.core.terms import REAL, Node, make
from verify.errors import ProofError
from verify.language.derived_rules import Deduce
from verify.language.statement import Statement
from verify.language.terms import Term, all_of, exists, greatest, implies, least, term, where
from verify.language.words.defining import how_many
from verify.language.words.ranks import Ranking, Relation
from verify.language.words.unrolling import generic


def integral(statement: Statement, number: Node, deduce: Deduce) -> Fact:
    """The number is at most 0 or at least 1. An integer parameter counts as its own ceiling."""
    parameters = (v.node for v in statement.variables if v.sort == REAL and v.name in number.free)
    ceilings = {v: make("ceil", v) for v in parameters}
    stated = {h.plain for h in statement.hypotheses.values()}
    ceilings = {v: c for v, c in ceilings.items() if make("eq", v, c) in stated}
    if not ceilings:
        return kernel.whole(number)
    hidden: dict[Node, Node] = {}

    def rounded(node: Node) -> Node:
        """Only where the kernel looks: inside a count or a ceiling, another spelling is another unknown."""
        if node not in hidden:
            inside = node.op in ("add", "mul", "min", "max", "abs")
            hidden[node] = make(node.op, *map(rounded, node.args)) if inside else ceilings.get(node, node)
        return hidden[node]

    goal = ((Term(number) <= 0) | (Term(number) >= 1)).node
    given = (kernel.assume(make("eq", v, c)) for v, c in ceilings.items())
    return deduce(goal, kernel.whole(rounded(number.plain)), *given)


class _Ranked:
    """The proof of the facts about one order statistic m."""

    def __init__(self, statement: Statement, parts: Ranking, deduce: Deduce) -> None:
        self.statement, self.parts, self.deduce = statement, parts, deduce
        self.x, self.rank, self.over = parts.values, parts.rank, parts.values.sort.parts[0]
        self.m, self.everyone = parts.statistic(), how_many(parts.values, parts.members)
        self.j = Term(generic(self.m.node))

    def test(self, relation: Relation, value: Term, j: Term) -> Term:
        return self.parts.counted(j, relation(self.x[j], value))

    def one(self, relation: Relation, value: Term) -> Term:
        """What the generic index adds to that count."""
        return where(self.test(relation, value, self.j), 1)

    @property
    def member(self) -> Term:
        return term(1) if self.parts.members is None else where(self.parts.members[self.j], 1)

    def summed(self, comparison: Term, *premises: Fact) -> Fact:
        return kernel.sum_up(kernel.generalize(self.j.node, self.deduce(comparison.node, *premises)))

    def enough_at_or_below(self) -> Fact:
        """m is a value that has enough members at or below it, or else the greatest value."""
        value = self.x[Term(kernel.attained_at(self.m.node))]
        enough = self.rank <= self.parts.tally(operator.le, value)
        top = greatest(lambda j: self.x[j], self.over)
        summed = self.summed(
            where(enough, self.one(operator.le, value), self.member) <= self.one(operator.le, self.m),
            kernel.attained(self.m.node),
            kernel.bounds(top.node, self.j.node),
        )
        reached = self.parts.tally(operator.le, self.m)
        return self.deduce(((self.rank <= reached) | (self.everyone <= reached)).node, summed)

    def few_below(self) -> Fact:
        """The greatest value below m, if there is one, has too few members at or below it."""
        bottom = least(lambda j: self.x[j], self.over)
        before = greatest(
            lambda j: where(self.test(operator.lt, self.m, j), self.x[j], bottom - 1), self.over
        )
        last = Term(kernel.attained_at(before.node))
        is_below = self.test(operator.lt, self.m, last)
        summed = self.summed(
            self.one(operator.lt, self.m) <= where(is_below, self.one(operator.le, self.x[last])),
            kernel.attained(before.node),
            kernel.bounds(before.node, self.j.node),
            kernel.bounds(bottom.node, self.j.node),
        )
        below = self.parts.tally(operator.lt, self.m)
        goal = (below < self.rank) | (below <= 0)
        return self.deduce(goal.node, summed, kernel.bounds(self.m.node, last.node))

    def gap(self) -> tuple[Term, list[Fact]]:
        """A count below a rank in whole D-ths is 1/D below it."""
        below, rank = self.parts.tally(operator.lt, self.m), expand(self.rank.node.plain)
        scale = math.lcm(*(share.denominator for share in rank.values()))
        parts = (scale * share * Term(monomial_term(monomial)) for monomial, share in rank.items())
        excess = reduce(Term.__add__, parts, -scale * below)
        try:
            return below <= self.rank - term(1) / scale, [integral(self.statement, excess.node, self.deduce)]
        except ProofError:
            return below < self.rank, []

    def facts(self) -> list[Fact]:
        m, everyone, rank = self.m, self.everyone, self.rank
        at_most, below = self.parts.tally(operator.le, m), self.parts.tally(operator.lt, m)
        taken = exists(lambda j: self.test(operator.eq, m, j), over=self.over)
        known = [self.enough_at_or_below(), self.few_below()]
        known.append(
            self.summed(
                self.one(operator.le, m) <= where(taken, self.member, self.one(operator.lt, m)),
                kernel.instance(taken.node.args[0], self.j.node),
            )
        )
        for one, rest in ((operator.le, operator.gt), (operator.lt, operator.ge)):
            known.append(self.summed(self.one(one, m) + self.one(rest, m) == self.member))
        few, whole = self.gap()
        above, at_least = self.parts.tally(operator.gt, m), self.parts.tally(operator.ge, m)
        counts = all_of(
            taken, rank <= at_most, few, above == everyone - at_most, at_least == everyone - below
        )
        main = self.deduce(implies((rank > 0) & (rank <= everyone), counts).node, *known, *whole)
        return [main] if self.parts.members is not None else [self.past_the_ends(taken, known), main]

    def past_the_ends(self, taken: Term, known: list[Fact]) -> Fact:
        top = greatest(lambda j: self.x[j], self.over).node
        found = [kernel.attained(extremum) for extremum in (self.m.node, top)]
        found += [kernel.instance(taken.node.args[0], kernel.attained_at(e)) for e in (self.m.node, top)]
        ends = all_of(
            taken,
            implies(self.rank <= 0, self.parts.tally(operator.lt, self.m) == 0),
            implies(self.everyone < self.rank, self.parts.tally(operator.gt, self.m) == 0),
        )
        return self.deduce(ends.node, *known, *found)


def ranked_facts(statement: Statement, parts: Ranking, deduce: Deduce) -> list[Fact]:
    """The last says what holds if the rank is in range. Over a whole set, one before it covers other ranks."""
    return _Ranked(statement, parts, deduce).facts()
