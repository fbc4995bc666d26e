"""Prove a goal with each sum as an unknown, from the linear relations among the sums.

With k, n and the parameters pinned to numbers, the problem is linear, and each of its models asks for another relation.
The relations hold for all values. So those that rule out a few pinned problems are given to Z3 with nothing pinned.
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from fractions import Fraction

from verify.arithmetic.polynomials import divided
from verify.core.terms import Node, make, num, subterms
from verify.engines.prove.cases.models import Linear, Solver
from verify.engines.prove.context import Context
from verify.engines.prove.steps import Step, have
from verify.engines.prove.theories.relations import Relations
from verify.engines.smt.solver import QUICK

LEMMA_WORK = 600
# Each pinned problem takes the first of its values that the hypotheses allow.
USUAL, LEAST = (5, Fraction(1, 3), Fraction(3, 2), 2), (1, 2)
log = logging.getLogger(__name__)


class ByRelations:
    """One search, from the facts that the context has."""

    def __init__(self, context: Context) -> None:
        linear = Linear(context.atoms, context.budget)
        self._context, self._linear, self._judge, self._budget = (
            context,
            linear,
            context.judge,
            context.budget,
        )
        self._solver = Solver(linear)
        self._solver.add(fact for fact, step in context.facts.items() if step is None)
        self._steps = {fact: step for fact, step in context.facts.items() if step}
        sorts = dict.fromkeys(total.data for total in context.sums)
        self._relations = [Relations(context, sort, linear) for sort in sorts]

    def _pins(self, values: Sequence[Fraction | int]) -> list[Node]:
        """Equations that make each product with a size or a parameter linear."""
        atoms, pins = self._linear.atoms, list[Node]()
        parameters = {v.name for v in self._context.statement.with_role("parameter")}
        self._solver.case(list(self._steps))  # so that every monomial has been translated
        products = [monomial for monomial in self._linear.monomials if len(monomial) > 1]
        factors = (atoms.nodes[a] for a in sorted({a for monomial in products for a in monomial}))
        constant = [f for f in factors if f.free <= parameters and all(n.op != "sum" for n in subterms(f))]
        for factor in sorted(constant, key=lambda factor: bool(factor.args)):
            if not (case := self._solver.case([*self._steps, *pins])):
                break
            atom = atoms.number(factor)
            for value in (*(() if factor.args else values), case.value(atoms.poly(factor))):
                more = [make("eq", factor, num(value))]
                for whole in ({monomial: 1} for monomial in products if atom in monomial):
                    rest = make("mul", num(value), atoms.term(divided(whole, atom)[0]))
                    more.append(make("eq", atoms.term(whole), rest))
                if self._solver.case([*self._steps, *pins, *more]):
                    pins += more
                    break
        return pins

    def _needed(self, pins: Sequence[Node]) -> list[Node] | None:
        """The facts that rule out the pinned problem; None if it has a model that breaks no relation."""
        while case := self._solver.case([*pins, *self._steps]):
            self._budget.spend(LEMMA_WORK)
            for fact in self._context.facts:
                case.observe(fact)
            step = next(filter(None, (relations.lemma(case) for relations in self._relations)), None)
            lemma = step and self._judge.fact(step)
            if not (step and lemma) or case.holds(lemma.formula) or not self._judge.confirms(lemma):
                log.debug("no relation that Z3 confirms" if step else "no relation")
                return None
            log.debug("a relation")
            self._steps[lemma.formula] = step
        return [fact for fact in self._solver.core([*self._steps, *pins]) if fact in self._steps]

    def proof(self) -> Step | None:
        """The step that proves the context's goal."""
        needed: dict[Node, Step] = {}
        for pins in dict.fromkeys([tuple(self._pins(values)) for values in (USUAL, LEAST)]):
            if (facts := self._needed(pins)) is None:
                return None
            needed |= {fact: self._steps[fact] for fact in facts}
        last = have(self._context.goal, *needed.values(), *self._judge.given)
        log.debug("the last step, from %s facts", len(needed))
        return last if self._judge.accepts(last, QUICK) else None
