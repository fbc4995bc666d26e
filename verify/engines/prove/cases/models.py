"""Splitting into cases. Z3 reads each monomial as an unknown, so its problems are linear and quick."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import z3

from verify.arithmetic.atoms import Atoms, distance, pieces
from verify.arithmetic.polynomials import Monomial, Poly, atoms_in, plus
from verify.core.terms import BOOL, REAL, ZERO, Node, make
from verify.engines.prove.budget import Budget
from verify.errors import ProofError
from verify.language.normal_form import negate

STEPS = 20_000_000  # for one question, in Z3's own steps
CHECK_WORK = 8
_MAKERS = {op: getattr(z3, f"Z3_mk_{op}") for op in ("le", "lt", "eq", "and", "or", "not", "implies", "ite")}


def is_comparison(formula: Node) -> bool:
    """Whether it compares numbers or points, and not indices or formulas."""
    return formula.op in ("le", "lt", "eq") and formula.args[0].sort.kind not in ("index", "bool")


def sides(comparison: Node) -> tuple[Node, ...]:
    """Two numbers. Points are equal when their distance is zero."""
    return comparison.args if comparison.args[0].sort == REAL else (distance(*comparison.args), ZERO)


class Linear:
    """The translation that the solvers of one problem share."""

    def __init__(self, atoms: Atoms, budget: Budget) -> None:
        self.atoms, self.budget, self.context = atoms, budget, z3.Context()
        self.definitions: list[Any] = []  # of the atoms that have pieces
        self._unknowns: dict[Monomial, Any] = {}
        self._formulas: dict[Node, Any] = {}
        self._switches: dict[Node, tuple[Any, Any]] = {}
        self._numerals: dict[Any, Any] = {}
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
                value = self._applied(z3.Z3_mk_ite, self.formula(parts[0]), then, otherwise)
                self.definitions.append(self._applied(z3.Z3_mk_eq, unknown, value))
        return self._unknowns[monomial]

    def _applied(self, make_term: Any, *parts: Any, listed: bool = False) -> Any:
        """By Z3's C interface. Its Python operators check and convert sorts, which takes most of their time."""
        arguments = (len(parts), _array(parts)) if listed else (part.ast for part in parts)
        return z3.AstRef(make_term(self.context.ref(), *arguments), self.context)

    def _numeral(self, value: Any) -> Any:
        if value not in self._numerals:
            self._numerals[value] = z3.RealVal(str(value), self.context)
        return self._numerals[value]

    def number(self, poly: Poly) -> Any:
        """A polynomial for Z3."""
        parts = []
        for monomial, c in poly.items():
            factors = [self._numeral(c)] * (c != 1 or not monomial) + (
                [self.unknown(monomial)] if monomial else []
            )
            parts.append(self._applied(z3.Z3_mk_mul, *factors, listed=True) if factors[1:] else factors[0])
        return (
            self._applied(z3.Z3_mk_add, *parts, listed=True) if parts[1:] else (*parts, self._numeral(0))[0]
        )

    def formula(self, node: Node) -> Any:
        """A formula for Z3."""
        if node not in self._formulas:
            self._formulas[node] = self._formula(node)
        return self._formulas[node]

    def _formula(self, node: Node) -> Any:
        if is_comparison(node):
            return self._applied(_MAKERS[node.op], self._numeral(0), self.number(self.slack(node)))
        if node.op == "eq" and node.args[0].sort != BOOL:
            return self._applied(z3.Z3_mk_eq, *(self.number(self.atoms.poly(index)) for index in node.args))
        if node.op not in _MAKERS:
            return z3.Bool(f"b{len(self._formulas)}", self.context)
        return self._applied(_MAKERS[node.op], *map(self.formula, node.args), listed=node.op in ("and", "or"))

    def switched(self, formula: Node) -> tuple[Any, Any]:
        """A switch, and the formula that it implies this one."""
        if formula not in self._switches:
            switch = z3.Bool(f"s{len(self._switches)}", self.context)
            self._switches[formula] = switch, self._applied(z3.Z3_mk_implies, switch, self.formula(formula))
        return self._switches[formula]


def _array(terms: Sequence[Any]) -> Any:
    return (z3.Ast * len(terms))(*(term.ast for term in terms))


class Solver:
    """Some formulas that always hold, and others that are assumed for one question."""

    def __init__(self, linear: Linear) -> None:
        self.linear, self._defined = linear, 0
        self._solver = z3.SimpleSolver(linear.context)
        self._solver.set(rlimit=STEPS, ctrl_c=False)
        self._switches: dict[Node, Any] = {}

    def add(self, formulas: Iterable[Node]) -> None:
        """These hold from now on."""
        self._assert(map(self.linear.formula, formulas))

    def _assert(self, formulas: Iterable[Any]) -> None:
        for formula in formulas:
            z3.Z3_solver_assert(self.linear.context.ref(), self._solver.solver, formula.ast)

    def _switch(self, formula: Node) -> Any:
        if formula not in self._switches:
            self._switches[formula], meaning = self.linear.switched(formula)
            self._assert([meaning])
        return self._switches[formula]

    def _define(self) -> None:
        self._assert(self.linear.definitions[self._defined :])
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
        context, solver = self.linear.context.ref(), self._solver.solver
        status = z3.Z3_solver_check_assumptions(context, solver, len(switches), _array(switches))
        self.linear.budget.charge(CHECK_WORK + len(switches) // 4)
        if status == z3.Z3_L_UNDEF:
            raise ProofError("There are too many cases.")
        return bool(status == z3.Z3_L_TRUE)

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
        context, vector = self.linear.context.ref(), self._solver.unsat_core()
        core = {z3.Z3_ast_vector_get(context, vector.vector, k).value for k in range(len(vector))}
        return [formula for formula in assumed if self._switches[formula].ast.value in core]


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
        if op == "eq" and parts[0].sort != BOOL:
            return bool(
                self.value(self.linear.atoms.poly(parts[0])) == self.value(self.linear.atoms.poly(parts[1]))
            )
        return bool(self._evaluated(self.linear.formula(formula), z3.Z3_get_bool_value) == z3.Z3_L_TRUE)

    def _evaluated(self, term: Any, read: Any) -> Any:
        context, result = self.linear.context.ref(), (z3.Ast * 1)()
        z3.Z3_model_eval(context, self._model.model, term.ast, True, result)
        return read(context, result[0])

    def value(self, poly: Poly) -> Any:
        """In the model, where a product has nothing to do with its factors."""
        for monomial in [m for m in poly if m not in self._values]:
            text = self._evaluated(self.linear.unknown(monomial), z3.Z3_get_numeral_string)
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
            literal = formula if true else negate(formula)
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
