"""What is optimised: how far an instance is from meeting the hypotheses, and how near it is to failing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from verify.core.terms import AGENTS, ONE, REAL, Node, make, num, subterms
from verify.engines.grounding import Ground, OutOfReach
from verify.engines.numeric.circuit import Gate, Program, affine_inputs, exactly, needed
from verify.engines.numeric.grounding import Shape, Wiring
from verify.engines.numeric.scattered import MOST_AGENTS, Scattered
from verify.exact.instance import Instance
from verify.exact.rough import rough
from verify.exact.variants import pins_of
from verify.language.statement import Statement

_MAX_TERMS, _MAX_SOLVED = 6, 12


def conjuncts(formula: Gate) -> Iterator[Gate]:
    stack = [formula]
    while stack:
        if (gate := stack.pop()).op == "and":
            stack += reversed(gate.args)
        else:
            yield gate


def _flattened(value: Ground) -> Iterator[Gate]:
    for member in value if isinstance(value, tuple) else ():
        yield from _flattened(member)
    if isinstance(value, Gate):
        yield value


def _summands(node: Node, depth: int = 4) -> list[Node]:
    """The terms of a sum, with products multiplied out."""
    if depth and node.op == "add":
        return [term for a in node.args for term in _summands(a, depth - 1)]
    if depth and node.op == "mul":
        left, right = (_summands(a, depth - 1) for a in node.args)
        return [make("mul", a, b) for a in left for b in right][:_MAX_TERMS]
    return [node]


class Model:
    """A statement on one shape. An input that an assumed equation determines is worked out, and not searched."""

    def __init__(self, statement: Statement, shape: Shape) -> None:
        self.statement, self.shape = statement, shape
        self._grounding = ground = (Scattered if shape.scattered else Wiring)(statement, shape)
        self.gate, self.slots = ground.gate, ground.slots
        self._solved: list[tuple[Gate, Gate]] = []
        assumed = list(statement.hypotheses.values())
        if statement.hints.agents:
            assumed.append(make("eq", make("size", data=AGENTS), num(statement.hints.agents)))
        if isinstance(ground, Scattered):
            assumed.append(make("le", make("size", data=AGENTS), num(MOST_AGENTS)))
            ground(make("and", *assumed, statement.conclusion))
            if not ground.is_needed:
                raise OutOfReach
        self._assumed = [part for formula in assumed for part in conjuncts(ground(formula))]
        for equation in [part for part in self._assumed if part.op == "eq"][:_MAX_SOLVED]:
            self._solve(equation)
        self.points = [[g.data for g in point] for point in ground.points if len(point) > 1]
        self.solved = [row.data for row, _ in self._solved]

    def _finished(self, roots: Sequence[Gate]) -> list[Gate]:
        for row, value in self._solved:
            roots = self.gate.substituted(roots, row, value)
        return list(roots)

    def _solve(self, equation: Gate) -> None:
        gate, (gap,) = self.gate, self._finished(equation.args)
        kinds = {g: self.slots[g.data].kind for g in needed([gap]) if g.op == "input"}
        allowed = ("count",) if set(kinds.values()) == {"count"} else ("number", "parameter")
        rows = [row for row in affine_inputs(gap) if kinds[row] in allowed]
        for row in sorted(rows, key=lambda row: (self.slots[row.data].site >= 0, -row.data))[:1]:
            (at_0,), (at_1,) = (gate.substituted([gap], row, value) for value in (gate.zero, gate.one))
            value = gate("mul", at_0, gate("inv", gate("sub", at_0, at_1)))
            self._solved.append((row, value))
            self._assumed = [part for part in self._assumed if part is not equation]
            self._assumed.append(gate("not", gate.undefined(value)))
            if kinds[row] == "count":
                compared = self._grounding.compared
                self._assumed += [compared("le", gate.one, row), compared("eq", gate("ceil", row), row)]

    def term(self, node: Node) -> Gate:
        """A number or a formula of the statement."""
        gate: Gate = self._grounding(node)
        return gate

    def sides(self, comparison: Gate) -> tuple[Gate, Gate] | None:
        """What a gate compares, if it is a comparison of the statement."""
        return self._grounding.sides.get(comparison)

    def _share(self, gap: Gate, unit: Gate) -> Gate:
        """From −1 to 1, with the sign of the gap."""
        gate = self.gate
        return gate("mul", gap, gate("inv", gate("add", gate("abs", gap), gate("abs", unit))))

    def _size(self, comparison: Gate) -> Gate:
        return self.gate.fold("add", (self.gate("abs", side) for side in self._grounding.sides[comparison]))

    def _miss(self, formula: Gate, wanted: bool, done: dict[Any, Gate]) -> Gate:
        """Zero where the formula has the wanted value, and otherwise larger the farther it is from that."""
        gate = self.gate
        if (formula, wanted) not in done:
            if formula.op == "not":
                miss = self._miss(formula.args[0], not wanted, done)
            elif formula.op in ("and", "or"):
                misses = (self._miss(a, wanted, done) for a in formula.args)
                miss = gate.fold("add" if (formula.op == "and") == wanted else "min", misses)
            else:
                far = gate.one
                if formula.args and formula in self._grounding.sides:
                    size = gate("add", self._size(formula), gate.constant(Fraction(1, 10**9)))
                    share = gate("mul", gate("abs", formula.args[0]), gate("inv", size))
                    far = gate("add", share, gate.constant(Fraction(1, 4)))
                miss = gate("ite", formula, *((gate.zero, far) if wanted else (far, gate.zero)))
            done[formula, wanted] = miss
        return done[formula, wanted]

    def _margin(self, formula: Gate, done: dict[Gate, Gate]) -> Gate:
        """From −1 to 1: positive where the formula fails, and near zero where it nearly does."""
        gate = self.gate
        if formula not in done:
            if formula.op == "not":
                margin = gate("sub", gate.zero, self._margin(formula.args[0], done))
            elif formula.op in ("and", "or"):
                margins = (self._margin(a, done) for a in formula.args)
                margin = gate.fold("max" if formula.op == "and" else "min", margins)
            else:
                margin = gate("ite", formula, gate.constant(-1), gate.one)
                if formula.args and formula in self._grounding.sides:
                    gap = gate("abs", formula.args[0]) if formula.op == "eq" else formula.args[0]
                    margin = gate("ite", gate("eq", gap), margin, self._share(gap, self._size(formula)))
            done[formula] = margin
        return done[formula]

    def heights(self, formula: Node) -> list[Gate]:
        """Measures of how near the formula is to failing, from −1 to 1.

        A gap can be small beside both sides for no good reason, so it is also measured against each term.
        """
        gate = self.gate
        if formula.op == "note" and not formula.data.oracle:
            return self.heights(formula.args[0])
        if formula.op == "and":
            return [height for part in formula.args for height in self.heights(part)]
        if formula.op == "implies":
            guard = self.term(formula.args[0])
            outside = gate("sub", gate.constant(-1), self._share(self._miss(guard, True, {}), gate.one))
            return [gate("ite", guard, height, outside) for height in self.heights(formula.args[1])]
        heights = [self._margin(self.term(formula), {})]
        if formula.op in ("le", "lt") and formula.args[0].sort == REAL:
            gap = gate("sub", *map(self.term, formula.args))
            terms = [term for side in formula.args for term in _summands(side.plain)]
            heights += [self._share(gap, self.term(t)) for t in terms[: _MAX_TERMS * (len(terms) > 2)]]
        return heights

    def program(self, outputs: Sequence[Gate], defined: Sequence[Gate]) -> Program:
        """Its first result is zero where the hypotheses hold and `defined` have values. The outputs follow."""
        gate, done = self.gate, dict[Any, Gate]()
        faults = gate.fold("or", map(gate.undefined, (*self._assumed, *defined)))
        misses = [self._miss(part, True, done) for part in (*self._assumed, gate("not", faults))]
        return Program(self._finished([gate.fold("add", misses), *outputs]))

    def roots(self, outputs: Sequence[Gate]) -> tuple[list[Gate], list[Gate]]:
        """The hypotheses and the outputs, as functions of the inputs that are searched."""
        return self._finished(self._assumed), self._finished(outputs)

    @cached_property
    def numerals(self) -> list[float]:
        """The numbers that the statement mentions, at which its cases tend to change."""
        nodes = subterms(*self.statement.hypotheses.values(), self.statement.conclusion, ONE)
        found = {node.data for node in nodes if node.op == "num" and abs(node.data) <= 1000}
        found |= set(pins_of(self.statement).values())
        return sorted(rough(number) for number in found if number.denominator <= 1000)

    def instance(self, inputs: Sequence[Any]) -> Instance | None:
        """The instance with these exact inputs; None if an equation has no solution there."""
        ground = self._grounding
        gates = list(_flattened((ground.counts, tuple(ground.values.values()))))

        def exact(held: Ground) -> Any:
            return tuple(map(exact, held)) if isinstance(held, tuple) else number.get(held, held)

        try:
            number = dict(zip(gates, exactly(self._finished(gates), inputs), strict=True))
            return ground.instance(exact(ground.counts), {k: exact(v) for k, v in ground.values.items()})
        except ArithmeticError:
            return None
