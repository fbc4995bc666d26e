"""What is known while one goal is proved: about the sums, about each index, and about the named ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce

from verify import library
from verify.core import kernel
from verify.core.sums import expand, linear_form
from verify.core.terms import ONE, REAL, ZERO, Node, Sort, bind, body_at, make, num, substitute, subterms
from verify.engines.prove.classical.arithmetic import Arithmetic, Fact, following
from verify.engines.prove.classical.quotients import UNIT, Field, Quotient
from verify.engines.prove.classical.span import Span
from verify.engines.prove.context import Context
from verify.engines.prove.steps import Step, applied, for_each, summed
from verify.language.normal_form import added, difference, product
from verify.language.tactics import mentions, surface
from verify.language.words.fixed import conjuncts

MAX_BASIS, MAX_LEAST_SIZE, SPAN_WORK = 20, 12, 10


def sums_in(formulas: Iterable[Node], over: Sort) -> list[Node]:
    """Those that depend on no bound index."""
    return [n for n in subterms(*formulas) if n.op == "sum" and n.data == over and not n.loose]


def is_single(total: Node) -> bool:
    """Whether no sum inside depends on its index."""
    return not any(n.op == "sum" and n.loose for n in subterms(total))


@dataclass(frozen=True)
class Feature:
    """A summand. `sign` is lt if it should be positive, le if it should not be negative, and otherwise empty."""

    value: Quotient
    term: Node
    sign: str


class Setting:
    """`facts` are about sums, scalars and named indices. `universals` hold for every index."""

    def __init__(self, context: Context, over: Sort, goal: Node, known: Sequence[Fact]) -> None:
        self.index, *self.others = (context.generic(over, f"i{k}") for k in (3, 4, 5))
        self.goal, self.size, self.budget = goal, make("size", data=over), context.budget
        self.field = Field(self.index)
        self.arithmetic, self.span = Arithmetic(context.judge, self.field), Span(self.field)
        self.each, self.feature, self.below_sum = (
            cache(self._each),
            cache(self._feature),
            cache(self._below_sum),
        )
        self.total = cache(self._total)
        self.facts, self.universals = list[Fact](), list[Fact]()
        self._bounds, self._pair_bounds = list[Fact](), list[Fact]()  # of one term and of two, by their sum
        self.summands = [ONE]
        for fact in (*known, *self._extrema([goal, *(fact.formula for fact in known)])):
            self._read(fact)
        self.hypotheses = [fact.formula for fact in self.facts]
        self.facts += self._least_size()
        stated = [goal, *(fact.formula for fact in (*self.facts, *self.universals))]
        self.sums = sums_in(stated, over)
        self.named = [n for n in surface(*stated) if n.sort == over]
        self.written = [body_at(total, self.index) for total in self.sums if is_single(total)]
        parts = sums_in((part for total in self.sums for part in linear_form(total)), over)
        self.monomials = [body_at(total, self.index) for total in parts if is_single(total)]
        self.monomials *= not any(mentions(summand, "ite") for summand in self.written)
        self.gaps = [f for f in self._instances([self.index]) if f.formula.op in ("le", "lt")]
        self._learn_sums()

    def _extrema(self, formulas: Sequence[Node]) -> Iterator[Fact]:
        for node in surface(*formulas):
            if node.op in ("greatest", "least") and node.data == self.index.sort:
                step = Step("extreme", (node,))
                yield Fact(self.arithmetic.judge.fact(step).formula, step)

    def _read(self, fact: Fact) -> None:
        formula = fact.formula
        if formula.op == "and":
            for part in formula.args:
                self._read(following(part, fact.step))
        elif formula.op == "forall" and formula.data == self.index.sort:
            self.universals.append(fact)
        elif (
            formula.op == "not"
            and (denied := formula.args[0]).op == "forall"
            and denied.data == self.index.sort
        ):
            broken = make("not", body_at(denied, kernel.exception_to(denied)))
            self._read(following(broken, fact.step, Step("obtain", (denied,))))
        elif not mentions(formula, "forall"):
            self.facts.append(fact)

    def _least_size(self) -> list[Fact]:
        """A size that exceeds a whole number is at least the next."""
        about, found = [fact for fact in self.facts if self.size in surface(fact.formula)], []
        for k in range(1, MAX_LEAST_SIZE if about else 0):
            if not (exceeds := self.arithmetic.shown(make("lt", num(k), self.size), about)):
                break
            whole = Step("whole", (difference(self.size, num(k)),))
            found = [following(make("le", num(k + 1), self.size), exceeds.step, whole)]
        return found

    def _learn_sums(self) -> None:
        for summand in (*self.written, *self.monomials):
            q = self.field.of(summand)
            scalars = [factor**k for factor, k in q.factors() if not self.field.varying(factor)]
            self.extend(self.field.term(reduce(Quotient.__truediv__, scalars, q)) if scalars else summand)
        combined = (summand for summand in self.written if summand not in self.summands)
        self.facts += filter(None, map(self.equation, combined))
        for total in (total for total in self.sums if not is_single(total)):
            self.facts.append(following(make("eq", total, added(linear_form(total)))))
        signs = [self.signed(self.gap(fact), fact.formula.op) for fact in self.gaps]
        self.facts += filter(None, signs)
        constrained = sums_in(
            [*self.hypotheses, *self.written, *[self.goal] * bool(self.named)], self.index.sort
        )
        for total in filter(is_single, constrained):
            if bound := self.below_sum(summand := body_at(total, self.index)):
                sign = filter(None, [self.each(make("le", ZERO, summand))])
                two = applied(library.two_terms_below_sum, [self.family(summand)], *(f.step for f in sign))
                self._bounds.append(bound)
                self._pair_bounds.append(Fact(two.terms[0], two))
        self.each.cache_clear()
        self.facts += filter(None, (self.signed(t, "lt") or self.signed(t, "le") for t in self.written))
        self.facts += self._instances(self.named, [*self.universals, *self._bounds])

    def extend(self, summand: Node) -> bool:
        """Take the sum of this as one more unknown, unless it is in hand already."""
        if is_new := len(self.summands) < MAX_BASIS and self.span.add(self.field.of(summand)):
            self.summands.append(summand)
            self.total.cache_clear()
        return is_new

    @staticmethod
    def gap(fact: Fact) -> Node:
        """What a comparison says is not negative."""
        low, high = fact.formula.args
        return high if low == ZERO else difference(high, low)

    def family(self, summand: Node) -> Node:
        """A term in the generic index, as a value for a library claim."""
        return bind("lambda", self.index, summand, "i")

    def sum(self, summand: Node) -> Node:
        """Its sum as it stands."""
        return bind("sum", self.index, summand, "i")

    def at(self, term: Node, index: Node) -> Node:
        """A term in the generic index, at another."""
        return substitute(term, {self.index: index})

    def _instances(self, indices: Sequence[Node], universals: Sequence[Fact] | None = None) -> list[Fact]:
        found, waiting = [], list(self.universals if universals is None else universals)
        while waiting:
            formula, step = waiting.pop(0)
            for index in indices:
                use = Step("use", (formula, index))
                for part in conjuncts(body_at(formula, index)):
                    if part.op == "forall" and part.data == index.sort:
                        waiting.append(following(part, step, use))
                    elif not mentions(part, "forall"):
                        found.append(following(part, step, use))
        return found

    def shown(self, goal: Node) -> Fact | None:
        """A formula about the sums, if the facts imply it."""
        return self.arithmetic.shown(goal, _connected(goal, self.facts))

    # About each index

    def _each(self, goal: Node, *hints: Fact) -> Fact | None:
        """That the goal holds for each value of the generic indices in it. Facts about sums come in only if needed."""
        indices = [self.index, *(other for other in self.others if other.free <= goal.free)]
        own, plain = self._instances(indices), [f for f in self.facts if not mentions(f.formula, "sum")]
        tries = [] if mentions(goal, "sum") else [[*own, *plain]]
        about = set(sums_in([goal, *self.hypotheses], self.index.sort))
        facts = [f for f in self.facts if set(sums_in([f.formula], self.index.sort)) <= about]
        bounds = [*self._bounds, *self._pair_bounds * (len(indices) == 2)]
        tries += [[*own, *self._instances(indices, bounds), *facts]] if about else []
        for given in tries:
            if found := self.arithmetic.shown(goal, _connected(goal, [*given, *hints])):
                formula, step = found
                for index in reversed(indices):
                    formula, step = bind("forall", index, formula, "i"), for_each(index, step)
                return following(formula, step)
        return None

    def summed(self, each: Fact) -> Fact:
        """The sum of a comparison that holds for each index."""
        comparison = body_at(each.formula, self.index)
        sides = (self.sum(side) for side in comparison.args)
        return Fact(make(comparison.op, *sides), summed(comparison, [self.index], each.step))

    def _below_sum(self, summand: Node) -> Fact | None:
        """That no term exceeds the sum, if none is negative."""
        terms, several = self.family(summand), make("lt", ONE, self.size)
        strict = self.each(make("lt", ZERO, summand))
        if strict and (large := self.shown(several)):
            step = applied(library.term_strictly_below_sum, [terms], strict.step, large.step)
        elif sign := strict or self.each(make("le", ZERO, summand)):
            step = applied(library.term_below_sum, [terms], sign.step)
        else:
            return None
        return Fact(step.terms[0], step)

    def _feature(self, q: Quotient) -> Feature:
        """q without its scalar factors, and with each other factor turned so that it is not negative, if it can be."""
        value, sides, signs = UNIT, (list[Node](), list[Node]()), {"lt"}
        for factor, k in q.factors():
            if self.field.varying(factor):
                options = ((f, op) for op in ("lt", "le") for f in (factor, -factor))
                holding = (o for o in options if self.each(make(o[1], ZERO, self.field.term(o[0]))))
                factor, sign = next(holding, (factor, "" if k % 2 else "le"))
                value *= factor**k
                signs.add(sign)
                sides[k < 0].extend([self.field.term(factor)] * abs(k))
        above, below = (product(*side) for side in sides)
        term = make("mul", above, make("inv", below)) if sides[1] else above
        return Feature(value, term, min(signs))

    # The sums in hand

    def _combination(self, summand: Node, members: Sequence[Node]) -> Node | None:
        self.budget.spend(SPAN_WORK)
        if (found := self.span.coefficients(self.field.of(summand))) is None:
            return None
        return added([product(self.field.term(c), members[k]) for k, c in sorted(found.items())])

    def _total(self, summand: Node) -> Node | None:
        """Its sum, written with those of the basis."""
        return self._combination(summand, [self.size, *(self.sum(t) for t in self.summands[1:])])

    def equation(self, summand: Node) -> Fact | None:
        """That the sum is its `total`."""
        whole, total = self.sum(summand), self.total(summand)
        if total is None or (combination := self._combination(summand, self.summands)) is None:
            return None
        if not expand(difference(whole, total)):
            return following(make("eq", whole, total))
        each = self.each(make("eq", summand, combination))
        return each and following(make("eq", whole, total), self.summed(each).step)

    def signed(self, summand: Node, op: str) -> Fact | None:
        """That the `total` is positive, or not negative, because each term is."""
        if (total := self.total(summand)) is None or not (each := self.each(make(op, ZERO, summand))):
            return None
        same = self.equation(summand)
        return same and following(make(op, ZERO, total), self.summed(each).step, same.step)


def _unknowns(formula: Node) -> set[Node]:
    return {n for n in surface(formula) if n.sort == REAL and n.op in ("var", "apply", "size", "sum")}


def _connected(goal: Node, given: Sequence[Fact]) -> list[Fact]:
    """The facts that share an unknown with the goal, or with another such fact."""
    reached, own, size = _unknowns(goal), [_unknowns(fact.formula) for fact in given], -1
    while size < len(reached):
        size = len(reached)
        reached = reached.union(*(unknowns for unknowns in own if unknowns & reached))
    return [fact for fact, unknowns in zip(given, own, strict=True) if unknowns <= reached]
