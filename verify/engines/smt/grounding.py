"""A formula on one concrete instance, for Z3. Its quantifiers stay quantifiers, and no oracle is asked."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import z3

from verify.core.terms import AGENTS, BINDERS, BOOL, POINT, REAL, VECTOR, Node, Sort, make, num, subterms
from verify.engines.grounding import Bound, Ground, Grounding, OutOfReach
from verify.engines.smt.solver import GRACE, limited
from verify.errors import Undecided
from verify.exact.algebraic import Algebraic
from verify.exact.instance import Instance
from verify.exact.surds import Surd
from verify.language.functions import arity
from verify.language.operators import OPERATORS
from verify.runtime.overruns import guard

STEPS, MAX_AGENTS = 1_000_000, 40
_OPERATIONS: Mapping[str, Callable[..., Any]] = {
    "add": operator.add,
    "mul": operator.mul,
    "le": operator.le,
    "lt": operator.lt,
    "eq": operator.eq,
    "min": lambda a, b: z3.If(a <= b, a, b),
    "max": lambda a, b: z3.If(a <= b, b, a),
    "ceil": lambda a: -z3.ToReal(z3.ToInt(-a)),
    "abs": z3.Abs,
    "not": z3.Not,
    "implies": z3.Implies,
    "ite": z3.If,
}


def _tells_agents_apart(formula: Node) -> bool:
    return any(
        (node.op == "forall" and node.data.parts[:1] == (AGENTS,))
        or (node.op == "eq" and node.args[0].sort == AGENTS)
        for node in subterms(formula)
    )


@dataclass(frozen=True)
class _Waiting:
    """A function that still needs `left` arguments."""

    call: Callable[..., Ground]
    left: int


class _InZ3(Grounding):
    def __init__(self, instance: Instance, singly: bool) -> None:
        """With `singly`, each agent gets a site of its own."""
        if singly and instance.n > MAX_AGENTS:
            raise Undecided("there are too many agents to tell apart")
        self.instance, self.context = instance, z3.Context()
        self.sites = [s for s, count in enumerate(instance.counts) for _ in range(count if singly else 1)]
        super().__init__(instance.sizes)
        self.counts = [self.one if singly else self.number(instance.counts[s]) for s in self.sites]
        self.unknowns: list[Any] = []  # that the innermost quantifier binds
        self.facts: list[Any] = []  # what is known of them
        self.partial = False  # whether some term may have no value

    def weights(self, sort: Sort) -> Sequence[Ground]:
        return [self.one] * len(self.instance.distances or ()) if sort == POINT else super().weights(sort)

    def number(self, value: Any) -> Ground:
        if isinstance(value, int | Fraction):
            return z3.RealVal(str(value), self.context)
        if isinstance(value, Surd):
            return z3.Sum([self.number(c) * z3.simplify(z3.Sqrt(self.number(r))) for r, c in value.terms])
        if not isinstance(value, Algebraic):
            raise Undecided("it is a family")
        root, (low, high) = self.real(), value.interval()
        zero = reduce(lambda sofar, c: sofar * root + c, value.minimal, self.number(0)) == 0
        self.facts += [zero, self.number(low) <= root, root <= self.number(high)]
        return root

    def variable(self, node: Node) -> Ground:
        return self.known(self.instance.values[node.data[0]], node.sort)

    def known(self, value: Any, sort: Sort) -> Ground:
        if arity(sort):
            return _Waiting(lambda *given: self(value.body, given[::-1]), arity(sort))
        if sort.kind == "family":
            members = [value[s] for s in self.sites] if sort.parts[0] == AGENTS else value
            return tuple(self.known(member, sort.parts[1]) for member in members)
        if self.weights(sort):
            return self.sites.index(value) if sort == AGENTS else value
        return z3.BoolVal(bool(value), self.context) if sort == BOOL else self.number(value)

    def member(self, family: Sequence[Ground] | _Waiting, index: Ground) -> Ground:
        if not isinstance(family, _Waiting):
            return super().member(family, index)
        return (
            _Waiting(partial(family.call, index), family.left - 1) if family.left > 1 else family.call(index)
        )

    def real(self) -> Ground:
        self.unknowns.append(z3.FreshReal(ctx=self.context))
        return self.unknowns[-1]

    def unknown(self, sort: Sort) -> Ground:
        if arity(sort):
            return _Waiting(z3.FreshFunction(*[z3.RealSort(self.context)] * (arity(sort) + 1)), arity(sort))
        if sort.kind == "family":
            return tuple(self.unknown(sort.parts[1]) for _ in self.indices(sort.parts[0]))
        symbol = self.real()
        if self.weights(sort):
            self.facts.append(z3.Or([symbol == i for i in self.indices(sort)]))
        return symbol > 0 if sort == BOOL else symbol

    def root(self, radicand: Ground) -> Ground:
        root = self.real()
        self.facts += [root >= 0, root * root == radicand]
        return root

    def by_law(self, op: str, args: Sequence[Ground]) -> Ground:
        """An operator that Z3 lacks is an unknown that meets its law. Where it has no value, it may have any."""
        row, value = OPERATORS[op], self.real()
        if not row.determined:
            raise OutOfReach
        places = [make("bound", data=(i, REAL)) for i in range(len(args) + 1)]
        if op == "root":
            places[2] = num(args[1].as_fraction())
        law = self(row.law(*places), (value, *args))
        if not row.undefined:
            self.facts.append(law)
            return value
        self.partial, undefined = True, _OPERATIONS[row.undefined](args[0], 0)
        self.facts.append(z3.If(undefined, value == 0, law))
        return z3.If(undefined, z3.FreshReal(ctx=self.context), value)

    def distance(self, sort: Sort, a: Ground, b: Ground) -> Ground:
        if self.weights(sort):
            rows = [tuple(map(self.number, row)) for row in self.instance.distances or ()]
            return self.member(self.member(rows, a), b)
        gaps = [p - q for p, q in zip(a, b, strict=True)] if sort == VECTOR else [a - b]
        return z3.Abs(gaps[0]) if len(gaps) == 1 else self.root(z3.Sum([gap * gap for gap in gaps]))

    def quantified(self, node: Node, bound: Bound, polarity: int) -> Ground:
        outer = self.unknowns, self.facts, self.done
        self.unknowns, self.facts, self.done = [], [], dict(self.done)
        body = self(node.args[0], (self.unknown(node.data), *bound))
        formula = z3.ForAll(self.unknowns, z3.Implies(z3.And(*self.facts, self.context), body))
        self.unknowns, self.facts, self.done = outer
        return formula

    def scalar(self, op: str, *args: Ground) -> Ground:
        if op in ("and", "or"):
            return (z3.And if op == "and" else z3.Or)(*args, self.context)
        return _OPERATIONS[op](*args) if op in _OPERATIONS else self.by_law(op, args)

    def can_hold(self, formula: Ground) -> bool:
        """Raises `Undecided` if Z3 cannot tell."""
        for method in ("qsat", "nlqsat", "smt"):  # Z3's default would share out its tries by the clock
            steps = (z3.Tactic(name, self.context) for name in ("simplify", "solve-eqs", method))
            solver = limited(z3.Then(*steps, ctx=self.context).solver(), STEPS)
            if solver.param_descrs().get_kind("arith.nl.nra") != z3.Z3_PK_INVALID:  # not every method has it
                solver.set("arith.nl.nra", False)  # its calls to nlsat can overrun any limit
            solver.add(*self.facts, formula)
            if (status := solver.check()) != z3.unknown:
                return bool(status == z3.sat)
        raise Undecided("Z3 cannot decide its formula")


def agrees(formula: Node, instance: Instance, bound: Bound, answer: bool) -> bool:
    """Whether the formula has this truth value on the instance. Raises `Undecided` if Z3 cannot tell."""
    grounding = _InZ3(instance, _tells_agents_apart(formula.plain))
    sorts = _loose_sorts(formula.plain)
    outer = tuple(grounding.known(value, sorts[i]) if i in sorts else None for i, value in enumerate(bound))
    try:
        stated = grounding(formula.plain, outer)
    except OutOfReach:
        raise Undecided("its formula cannot be written out") from None
    right, wrong = (stated, z3.Not(stated)) if answer else (z3.Not(stated), stated)
    # A universal formula is the hard one to satisfy, so where no value can be missing its negation decides.
    if not grounding.partial:
        universal = formula.plain.op != "not"
        return grounding.can_hold(z3.Not(stated) if universal else stated) != (answer == universal)
    if not grounding.can_hold(wrong):
        return True
    if not grounding.can_hold(right):
        return False
    raise Undecided("its formula divides by zero or has a negative radicand")


def is_impossible(formula: Node, counts: tuple[int, ...], sizes: Mapping[str, int]) -> bool:
    """Whether Z3 shows that no values of its variables, functions included, meet it at these sizes."""
    grounding = _InZ3(Instance(counts, {}, sizes), singly=True)
    try:
        for variable in (node for node in subterms(formula.plain) if node.op == "var"):
            grounding.done[variable.key, 0] = grounding.unknown(variable.sort)
        stated = grounding(formula.plain)
    except OutOfReach:
        return False
    solver = limited(z3.Tactic("smt", grounding.context).solver(), STEPS // 4)
    solver.set("arith.nl.nra", False)
    solver.add(*grounding.facts, stated)
    with guard(GRACE, solver.interrupt):
        return bool(solver.check() == z3.unsat)


def _loose_sorts(formula: Node) -> dict[int, Sort]:
    """The sort of each bound variable that points out of the formula."""
    sorts: dict[Node, dict[int, Sort]] = {}
    for node in subterms(formula):
        used = (
            dict([node.data])
            if node.op == "bound"
            else {i: s for a in node.args for i, s in sorts[a].items()}
        )
        sorts[node] = {i - 1: s for i, s in used.items() if i} if node.op in BINDERS else used
    return sorts[formula]
