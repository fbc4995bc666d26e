"""Splitting into cases. Z3 reads each monomial as an unknown, so its problems are linear and quick."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import z3

from verify.core.terms import BOOL, REAL, ZERO, Node, make
from verify.engines.prover.polynomials import Atoms, Monomial, Poly, atoms_in, distance, pieces, plus
from verify.errors import ProofError

STEPS = 20_000_000  # for one question, in Z3's own steps


def denied(formula: Node) -> Node:
    """The negation. That of an inequality is an inequality."""
    if formula.op in ("le", "lt"):
        return make("lt" if formula.op == "le" else "le", *formula.args[::-1])
    return formula.args[0] if formula.op == "not" else make("not", formula)


def is_comparison(formula: Node) -> bool:
    """Whether it compares numbers or points, and not indices or formulas."""
    return formula.op in ("le", "lt", "eq") and formula.args[0].sort.kind not in ("index", "bool")


def sides(comparison: Node) -> tuple[Node, ...]:
    """Two numbers. Points are equal when their distance is zero."""
    return comparison.args if comparison.args[0].sort == REAL else (distance(*comparison.args), ZERO)


class Linear:
    """The translation that the solvers of one problem share."""

    def __init__(self) -> None:
        self.atoms, self.context = Atoms(), z3.Context()
        self.definitions: list[Any] = []  # of the atoms that have pieces
        self._unknowns: dict[Monomial, Any] = {}
        self._formulas: dict[Node, Any] = {}
        self._slacks: dict[Node, Poly] = {}

    @property
    def monomials(self) -> list[Monomial]:
        """Those that have been translated."""
        return list(self._unknowns)

    def slack(self, comparison: Node) -> Poly:
        """Its right side less its left side."""
        if comparison not in self._slacks:
            left, right = map(self.atoms.poly, sides(comparison))
            self._slacks[comparison] = plus(right, left, -1)
        return self._slacks[comparison]

    def unknown(self, monomial: Monomial) -> Any:
        """What stands for a monomial."""
        if monomial not in self._unknowns:
            unknown = self._unknowns[monomial] = z3.Real(f"m{len(self._unknowns)}", self.context)
            if len(monomial) > 1:
                for atom in monomial:
                    self.unknown((atom,))
            elif parts := pieces(self.atoms.nodes[monomial[0]]):
                then, otherwise = (self.number(self.atoms.poly(part)) for part in parts[1:])
                self.definitions.append(unknown == z3.If(self.formula(parts[0]), then, otherwise))
        return self._unknowns[monomial]

    def number(self, poly: Poly) -> Any:
        """A polynomial for Z3."""
        parts = []
        for monomial, c in poly.items():
            factor = None if c == 1 and monomial else z3.RealVal(str(c), self.context)
            unknown = self.unknown(monomial) if monomial else None
            parts.append(unknown if factor is None else factor if unknown is None else factor * unknown)
        return z3.Sum(parts) if len(parts) > 1 else parts[0] if parts else z3.RealVal(0, self.context)

    def formula(self, node: Node) -> Any:
        """A formula for Z3."""
        if node not in self._formulas:
            self._formulas[node] = self._formula(node)
        return self._formulas[node]

    def _formula(self, node: Node) -> Any:
        if is_comparison(node):
            slack = self.number(self.slack(node))
            return slack >= 0 if node.op == "le" else slack > 0 if node.op == "lt" else slack == 0
        if node.op == "eq" and node.args[0].sort != BOOL:
            left, right = (self.number(self.atoms.poly(index)) for index in node.args)
            return left == right
        if node.op not in ("and", "or", "not", "implies", "ite", "eq"):
            return z3.Bool(f"b{len(self._formulas)}", self.context)
        parts = [self.formula(part) for part in node.args]
        if node.op in ("and", "or"):
            return (z3.And if node.op == "and" else z3.Or)(*parts, self.context)
        return parts[0] == parts[1] if node.op == "eq" else _CONNECTIVES[node.op](*parts)


_CONNECTIVES = {"not": z3.Not, "implies": z3.Implies, "ite": z3.If}


class Solver:
    """Some formulas that always hold, and others that are assumed for one question."""

    def __init__(self, linear: Linear) -> None:
        self.linear, self._defined = linear, 0
        self._solver = z3.SimpleSolver(linear.context)
        self._solver.set("rlimit", STEPS)
        self._switches: dict[Node, Any] = {}

    def add(self, formulas: Iterable[Node]) -> None:
        """These hold from now on."""
        self._solver.add(*map(self.linear.formula, formulas))

    def _switch(self, formula: Node) -> Any:
        if formula not in self._switches:
            switch = self._switches[formula] = z3.Bool(f"s{len(self._switches)}", self.linear.context)
            self._solver.add(z3.Implies(switch, self.linear.formula(formula)))
        return self._switches[formula]

    def _define(self) -> None:
        self._solver.add(*self.linear.definitions[self._defined :])
        self._defined = len(self.linear.definitions)

    @contextmanager
    def scope(self, assumed: Sequence[Node]) -> Iterator[None]:
        """What is added inside is forgotten after. Only these formulas may be assumed there."""
        for formula in assumed:
            self._switch(formula)
        self._define()
        defined = self._defined
        self._solver.push()
        try:
            yield
        finally:
            self._solver.pop()
            self._defined = defined

    def _satisfiable(self, assumed: Sequence[Node]) -> bool:
        switches = list(map(self._switch, assumed))
        self._define()
        status = self._solver.check(*switches)
        if status == z3.unknown:
            raise ProofError("There are too many cases.")
        return bool(status == z3.sat)

    def case(self, assumed: Sequence[Node] = (), *, closed: bool = False) -> Case | None:
        """A model, if there is one."""
        return Case(self.linear, self._solver.model(), closed) if self._satisfiable(assumed) else None

    def allows(self, formulas: Iterable[Node]) -> bool:
        """Whether these can hold too."""
        with self.scope(()):
            self.add(formulas)
            return self._satisfiable(())

    def core(self, assumed: Sequence[Node]) -> list[Node]:
        """After a question with no model, a minimal list of its assumptions that has none. Early ones go first."""
        needed: list[Node] = []
        rest = self._blamed(assumed)
        while rest:
            first, *rest = rest
            if self._satisfiable([*needed, *rest]):
                needed.append(first)
            else:
                rest = self._blamed(rest)
        return needed

    def _blamed(self, assumed: Sequence[Node]) -> list[Node]:
        core = {switch.get_id() for switch in self._solver.unsat_core()}
        return [formula for formula in assumed if self._switches[formula].get_id() in core]


class Case:
    """What a model makes true. `held` grows to literals that imply every formula that was observed.

    A `closed` case takes in the ties at which two pieces agree, as those of |a| do at 0.
    """

    def __init__(self, linear: Linear, model: Any, closed: bool = False) -> None:
        self.linear, self._model, self._closed = linear, model, closed
        self.is_at_tie = False
        self.held: dict[Node, None] = {}
        self.branches: dict[int, tuple[frozenset[Node], Node]] = {}  # an atom's piece, and the tests for it
        self._truths: dict[Node, bool] = {}
        self._values: dict[Monomial, Any] = {(): 1}
        self._observed: dict[Node, frozenset[Node]] = {}

    def copy(self) -> Case:
        """The same case, in which more can be observed without changing this one."""
        twin = Case(self.linear, self._model)
        twin.held, twin.branches, twin._observed = dict(self.held), dict(self.branches), dict(self._observed)
        twin._truths, twin._values = self._truths, self._values
        return twin

    def holds(self, formula: Node) -> bool:
        """Whether the model makes it true."""
        if formula not in self._truths:
            self._truths[formula] = self._holds(formula)
        return self._truths[formula]

    def _holds(self, formula: Node) -> bool:
        op, parts = formula.op, formula.args
        if op in ("and", "or"):
            return (all if op == "and" else any)(map(self.holds, parts))
        if op in ("not", "implies"):
            return not self.holds(parts[0]) or (op == "implies" and self.holds(parts[1]))
        if is_comparison(formula):
            slack = self.value(self.linear.slack(formula))
            return bool(slack >= 0 if op == "le" else slack > 0 if op == "lt" else slack == 0)
        return bool(z3.is_true(self._model.eval(self.linear.formula(formula), True)))

    def value(self, poly: Poly) -> Any:
        """In the model, where a product has nothing to do with its factors."""
        for monomial in poly.keys() - self._values.keys():
            text = self._model.eval(self.linear.unknown(monomial), True).as_string()
            self._values[monomial] = Fraction(text) if "/" in text else int(text)
        return sum(c * self._values[monomial] for monomial, c in poly.items())

    def observe(self, formula: Node) -> frozenset[Node]:
        """Hold the literals that settle a formula, one way or the other, and return them."""
        if formula not in self._observed:
            self._observed[formula] = self._observe(formula)
        return self._observed[formula]

    def _observe(self, formula: Node) -> frozenset[Node]:
        op, parts, true = formula.op, formula.args, self.holds(formula)
        if op in ("and", "or", "implies") and true == (op != "and"):
            wanted = [False, True] if op == "implies" else [true] * len(parts)
            enough = [part for part, value in zip(parts, wanted, strict=True) if self.holds(part) == value]
            parts = (max(enough, key=self._observed.__contains__),)
        elif op == "ite":
            parts = (parts[0], parts[1 if self.holds(parts[0]) else 2])
        elif op not in ("and", "or", "implies", "not") and (op != "eq" or parts[0].sort != BOOL):
            literal = formula if true else denied(formula)
            self.held[literal] = None
            if is_comparison(formula):
                self.resolve(self.linear.slack(formula))
            return frozenset({literal})
        return frozenset().union(*map(self.observe, parts))

    def resolve(self, poly: Poly) -> None:
        """Choose a piece for each atom that has pieces."""
        for atom in sorted(atoms_in(poly)):
            if atom not in self.branches and (parts := pieces(self.linear.atoms.nodes[atom])):
                piece = parts[1 if self.holds(parts[0]) else 2]
                test, node = parts[0], self.linear.atoms.nodes[atom]
                if self._closed and node.op != "ite" and node.args[0].sort == REAL:
                    self.is_at_tie |= not self.value(self.linear.slack(test))
                    test = test if self.holds(test) else make("le", *test.args[::-1])
                tests = self.observe(test)
                self.resolve(self.linear.atoms.poly(piece))
                self.branches[atom] = tests, piece

    def split_unequal(self, literal: Node) -> frozenset[Node]:
        """Of two unequal numbers, hold which is the smaller."""
        if literal.op != "not" or not is_comparison(literal.args[0]):
            return frozenset()
        less = make("lt", *sides(literal.args[0]))
        return self.observe(less if self.holds(less) else make("lt", *less.args[::-1]))
