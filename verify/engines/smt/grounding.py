"""A formula on one concrete instance, for Z3. Its quantifiers stay quantifiers, and no oracle is asked."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import z3

from verify.core.terms import AGENTS, BINDERS, BOOL, POINT, VECTOR, Node, Sort, subterms
from verify.engines.smt.solver import limited
from verify.errors import Undecided
from verify.exact.algebraic import Algebraic
from verify.exact.evaluator import Bound
from verify.exact.instance import Instance
from verify.exact.surds import Surd

STEPS, MAX_AGENTS = 1_000_000, 40
Grounded = Any  # a Z3 term; an integer for a known index; or a tuple for a family


def _tells_agents_apart(formula: Node) -> bool:
    return any(
        (node.op == "forall" and node.data.parts[:1] == (AGENTS,))
        or (node.op == "eq" and node.args[0].sort == AGENTS)
        for node in subterms(formula)
    )


class _Scope:
    """The unknowns that one quantifier binds, what is known of them, and the terms built from them."""

    def __init__(self) -> None:
        self.unknowns: list[Any] = []
        self.facts: list[Any] = []
        self.done: dict[Any, Grounded] = {}


class _Grounding:
    def __init__(self, instance: Instance, singly: bool) -> None:
        """With `singly`, each agent gets a site of its own."""
        if singly and instance.n > MAX_AGENTS:
            raise Undecided("there are too many agents to tell apart")
        self.instance, self.context = instance, z3.Context()
        self.sites = [s for s, count in enumerate(instance.counts) for _ in range(count if singly else 1)]
        self.weights = [1 if singly else instance.counts[s] for s in self.sites]
        self.scopes = [_Scope()]
        self.partial = False  # whether some term may have no value

    def size(self, sort: Sort) -> int | None:
        """How many members a finite sort has."""
        if sort == POINT and self.instance.distances:
            return len(self.instance.distances)
        if sort.kind != "index":
            return None
        return len(self.sites) if sort == AGENTS else self.instance.sizes[sort.name]

    def number(self, value: Any) -> Grounded:
        if isinstance(value, int | Fraction):
            return z3.RealVal(str(value), self.context)
        if isinstance(value, Surd):
            return z3.Sum([self.number(c) * z3.simplify(z3.Sqrt(self.number(r))) for r, c in value.terms])
        if not isinstance(value, Algebraic):
            raise Undecided("it is a family")
        root, (low, high) = self.real(), value.interval()
        zero = reduce(lambda sofar, c: sofar * root + c, value.minimal, self.number(0)) == 0
        self.scopes[-1].facts += [zero, self.number(low) <= root, root <= self.number(high)]
        return root

    def known(self, value: Any, sort: Sort) -> Grounded:
        if sort.kind == "family":
            members = [value[s] for s in self.sites] if sort.parts[0] == AGENTS else value
            return tuple(self.known(member, sort.parts[1]) for member in members)
        if self.size(sort):
            return self.sites.index(value) if sort == AGENTS else value
        return z3.BoolVal(bool(value), self.context) if sort == BOOL else self.number(value)

    def real(self) -> Grounded:
        self.scopes[-1].unknowns.append(z3.FreshReal(ctx=self.context))
        return self.scopes[-1].unknowns[-1]

    def unknown(self, sort: Sort) -> Grounded:
        if sort.kind == "family":
            return tuple(self.unknown(sort.parts[1]) for _ in range(self.size(sort.parts[0]) or 0))
        symbol = self.real()
        if size := self.size(sort):
            self.scopes[-1].facts.append(z3.Or([symbol == i for i in range(size)]))
        return symbol > 0 if sort == BOOL else symbol

    def member(self, family: Sequence[Grounded], index: Grounded) -> Grounded:
        if isinstance(index, int):
            return family[index]
        return reduce(lambda rest, i: self.ite(index == i, family[i], rest), range(1, len(family)), family[0])

    def ite(self, test: Grounded, a: Grounded, b: Grounded) -> Grounded:
        if isinstance(a, tuple):
            return tuple(self.ite(test, p, q) for p, q in zip(a, b, strict=True))
        return z3.If(test, self.lifted(a), self.lifted(b))

    def lifted(self, value: Grounded) -> Grounded:
        return self.number(value) if isinstance(value, int) else value

    def same(self, a: Grounded, b: Grounded) -> Grounded:
        return (
            z3.And(list(map(self.same, a, b))) if isinstance(a, tuple) else self.lifted(a) == self.lifted(b)
        )

    def root(self, radicand: Grounded) -> Grounded:
        root = self.real()
        self.scopes[-1].facts += [root >= 0, root * root == radicand]
        return root

    def guarded(self, defined: Grounded, value: Grounded) -> Grounded:
        """Where a term has no value, it may have any."""
        self.partial = True
        return z3.If(defined, value, z3.FreshReal(ctx=self.context))

    def distance(self, sort: Sort, a: Grounded, b: Grounded) -> Grounded:
        if self.size(sort):
            rows = [tuple(map(self.number, row)) for row in self.instance.distances or ()]
            return self.member(self.member(rows, a), b)
        gaps = [p - q for p, q in zip(a, b, strict=True)] if sort == VECTOR else [a - b]
        return z3.Abs(gaps[0]) if len(gaps) == 1 else self.root(z3.Sum([gap * gap for gap in gaps]))

    def term(self, node: Node, bound: tuple[Grounded, ...]) -> Grounded:
        used = tuple(value for i, value in enumerate(bound) if node.loose >> i & 1)
        key = (node, tuple(str(value) if isinstance(value, int) else id(value) for value in used))
        for scope in self.scopes:
            if key in scope.done:
                return scope.done[key]
        self.scopes[-1].done[key] = result = self._term(node, bound)
        return result

    def _term(self, node: Node, bound: tuple[Grounded, ...]) -> Grounded:
        match node.op:
            case "num":
                return self.number(node.data)
            case "var":
                return self.known(self.instance.values[node.data[0]], node.sort)
            case "bound":
                return bound[node.data[0]]
            case "size":
                return self.number(self.instance.n if node.data == AGENTS else self.size(node.data))
            case "choose":
                raise Undecided("a chosen value belongs in a proof, not in a statement")
            case "forall" | "lambda" | "sum" | "greatest" | "least":
                return self._binder(node, bound)
        return self._operation(node, [self.term(argument, bound) for argument in node.args])

    def _binder(self, node: Node, bound: tuple[Grounded, ...]) -> Grounded:
        size = self.size(node.data)
        if size is None:
            self.scopes.append(_Scope())
            body = self.term(node.args[0], (self.unknown(node.data), *bound))
            scope = self.scopes.pop()
            return z3.ForAll(scope.unknowns, z3.Implies(z3.And(*scope.facts, self.context), body))
        terms = [self.term(node.args[0], (i, *bound)) for i in range(size)]
        match node.op:
            case "lambda":
                return tuple(terms)
            case "forall":
                return z3.And(terms)
            case "sum":
                weights = self.weights if node.data == AGENTS else [1] * size
                return z3.Sum([term * weight for term, weight in zip(terms, weights, strict=True)])
        return reduce(lambda a, b: z3.If(a >= b if node.op == "greatest" else a <= b, a, b), terms)

    def _operation(self, node: Node, args: Sequence[Grounded]) -> Grounded:
        match node.op, args:
            case "and" | "or", _:
                return (z3.And if node.op == "and" else z3.Or)(*args, self.context)
            case "dist", [a, b]:
                return self.distance(node.args[0].sort, a, b)
            case "sqrt", [a]:
                return self.guarded(a >= 0, self.root(z3.Abs(a)))
            case "inv", [a]:
                inverse = self.real()
                self.scopes[-1].facts.append(z3.If(a == 0, inverse == 0, inverse * a == 1))
                return self.guarded(a != 0, inverse)
        operations: dict[str, Any] = {
            "add": lambda a, b: a + b,
            "mul": lambda a, b: a * b,
            "le": lambda a, b: a <= b,
            "lt": lambda a, b: a < b,
            "min": lambda a, b: z3.If(a <= b, a, b),
            "max": lambda a, b: z3.If(a <= b, b, a),
            "ceil": lambda a: -z3.ToReal(z3.ToInt(-a)),
            "abs": z3.Abs,
            "not": z3.Not,
            "implies": z3.Implies,
            "ite": self.ite,
            "eq": self.same,
            "apply": self.member,
        }
        return operations[node.op](*args)

    def can_hold(self, formula: Grounded) -> bool:
        """Raises `Undecided` if Z3 cannot tell."""
        for method in ("qsat", "nlqsat", "smt"):  # Z3's default would share out its tries by the clock
            steps = (z3.Tactic(name, self.context) for name in ("simplify", "solve-eqs", method))
            solver = limited(z3.Then(*steps, ctx=self.context).solver(), STEPS)
            solver.set("arith.nl.nra", False)
            solver.add(*self.scopes[0].facts, formula)
            if (status := solver.check()) != z3.unknown:
                return bool(status == z3.sat)
        raise Undecided("Z3 cannot decide its formula")


def agrees(formula: Node, instance: Instance, bound: Bound, answer: bool) -> bool:
    """Whether the formula has this truth value on the instance. Raises `Undecided` if Z3 cannot tell."""
    grounding = _Grounding(instance, _tells_agents_apart(formula.plain))
    sorts = _loose_sorts(formula.plain)
    outer = tuple(grounding.known(value, sorts[i]) if i in sorts else None for i, value in enumerate(bound))
    stated = grounding.term(formula.plain, outer)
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
