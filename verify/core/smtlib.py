"""Translate a formula to quantifier-free real arithmetic, in standard SMT-LIB.

Whatever arithmetic cannot express (a sum, a quantifier, a distance, a member, exp, log) becomes an unknown,
with side facts that hold in every instance. So `unsat` means that no instance satisfies the formula;
`sat` means nothing by itself. Unknowns are called v0, v1, ...: no user's text reaches the solver.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from verify.core.sums import linear_form
from verify.core.terms import BOOL, POINT, REAL, VECTOR, ZERO, Node, make

_OPERATORS = {"add": "+", "mul": "*", "le": "<=", "lt": "<", "implies": "=>", "not": "not", "ite": "ite"}
_EMPTY = {"and": "true", "or": "false", "+": "0.0"}


def _numeral(value: Fraction) -> str:
    text = f"{abs(value.numerator)}.0"
    text = text if value.denominator == 1 else f"(/ {text} {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


def _joined(operator: str, parts: list[str]) -> str:
    return f"({operator} {' '.join(parts)})" if len(parts) > 1 else [*parts, _EMPTY[operator]][0]


@lru_cache(maxsize=4096)  # or a shared subterm is visited once for each path to it
def never_negative(node: Node) -> bool:
    """Whether the term's form alone shows it."""
    if node.op in ("add", "mul", "min", "max", "sum", "greatest", "least"):
        return all(map(never_negative, node.args))
    if node.op == "ite":
        return all(map(never_negative, node.args[1:]))
    return node.op in ("abs", "dist", "size") or (node.op == "num" and node.data >= 0)


class Query:
    """The question whether some formulas can all hold. `text` is the script; `unknowns` is its legend."""

    def __init__(self, formulas: Iterable[Node]) -> None:
        self.unknowns: dict[Node, str] = {}
        self._lines: list[str] = []
        self._facts: list[str] = []
        self._done: dict[Node, str] = {}
        self._points: dict[Node, None] = {}
        self._members: dict[Node, list[tuple[Node, list[Node]]]] = {}
        asserted = [self._term(f.plain) for f in formulas]
        self._triangles()
        lines = ["(set-logic QF_NRA)", *self._lines, *(f"(assert {f})" for f in self._facts + asserted)]
        self.text = "\n".join([*lines, "(check-sat)\n"])

    def _unknown(self, node: Node) -> str:
        if node not in self.unknowns:
            # An index is coded as a real: only its equality with others is ever asked.
            name = self.unknowns[node] = f"v{len(self.unknowns)}"
            self._lines.append(f"(declare-const {name} {'Bool' if node.sort == BOOL else 'Real'})")
            if never_negative(node):
                self._facts.append(f"(<= {'1.0' if node.op == 'size' else '0.0'} {name})")
        return self.unknowns[node]

    def _term(self, node: Node) -> str:
        if node not in self._done:
            text = self._translate(node)
            if len(text) > 60:  # name it, or shared subterms would be printed exponentially often
                name, sort = f"t{len(self._lines)}", "Bool" if node.sort == BOOL else "Real"
                self._lines.append(f"(define-fun {name} () {sort} {text})")
                text = name
            self._done[node] = text
        return self._done[node]

    def _translate(self, node: Node) -> str:
        op = node.op
        if op == "num":
            return _numeral(node.data)
        if op == "sum":
            return self._sum(node)
        if op == "apply":
            return self._member(node)
        if op == "eq":
            return self._equal(*node.args)
        if op == "dist" and node.args[0].sort != REAL:
            return self._distance(*node.args)
        if op in ("var", "size", "greatest", "least", "forall", "choose", "exp", "log"):
            return self._unknown(node)
        args = [self._term(a) for a in node.args]
        match op, args:
            case "and" | "or", _:
                return _joined(op, args)
            case "abs", [a]:
                return f"(ite (<= 0.0 {a}) {a} (- {a}))"
            case "dist", [a, b]:
                return f"(ite (<= {a} {b}) (- {b} {a}) (- {a} {b}))"
            case "min", [a, b]:
                return f"(ite (<= {a} {b}) {a} {b})"
            case "max", [a, b]:
                return f"(ite (<= {a} {b}) {b} {a})"
            case "inv" | "sqrt" | "root" | "ceil", [a, *_]:
                v = self._unknown(node)
                power = _joined("*", [v] * (int(node.args[1].data) if op == "root" else 2))
                root = f"(or (< {a} 0.0) (and (<= 0.0 {v}) (= {power} {a})))"
                meaning = {
                    "inv": f"(or (= {a} 0.0) (= (* {a} {v}) 1.0))",
                    "sqrt": root,
                    "root": root,
                    "ceil": f"(and (<= {a} {v}) (< {v} (+ {a} 1.0)))",
                }
                self._facts.append(meaning[op])
                return v
        return f"({_OPERATORS[op]} {' '.join(args)})"

    def _sum(self, node: Node) -> str:
        parts = linear_form(node)
        if parts == [node]:
            return self._unknown(node)
        text = _joined("+", [self._term(part) for part in parts])
        if never_negative(node):
            self._facts.append(f"(<= 0.0 {text})")
        return text

    def _equal(self, a: Node, b: Node) -> str:
        if a.sort in (POINT, VECTOR):
            return f"(= {self._distance(a, b)} 0.0)"
        return f"(= {self._term(a)} {self._term(b)})"

    def _member(self, node: Node) -> str:
        if node not in self.unknowns:
            self._unknown(node)
            self._congruence(node)
        return self.unknowns[node]

    def _congruence(self, node: Node) -> None:
        """Members of one family at equal indices are equal."""
        head, indices = node, []
        while head.op == "apply":
            head, index = head.args
            indices.append(index)
        earlier = list(self._members.setdefault(head, []))
        self._members[head].append((node, indices))
        for other, others in earlier:
            if other.sort == node.sort and other != node:
                same = _joined("and", [self._equal(i, j) for i, j in zip(indices, others, strict=True)])
                self._facts.append(f"(=> {same} {self._equal(node, other)})")

    def _distance(self, a: Node, b: Node) -> str:
        for point in (a, b):
            if point not in self._points:
                self._points[point] = None
                if point.op == "apply":
                    self._congruence(point)
                elif point.op == "ite":
                    test, *branches = point.args
                    cases = " ".join(self._equal(point, branch) for branch in branches)
                    self._facts.append(f"(ite {self._term(test)} {cases})")
        if a == b:
            return self._term(ZERO)
        return self._unknown(make("dist", *sorted((a, b), key=lambda point: point.key)))

    def _triangles(self) -> None:
        for sort in (POINT, VECTOR):
            for p, q, r in combinations([p for p in self._points if p.sort == sort], 3):
                a, b, c = self._distance(p, q), self._distance(q, r), self._distance(p, r)
                self._facts.append(f"(and (<= {a} (+ {b} {c})) (<= {b} (+ {a} {c})) (<= {c} (+ {a} {b})))")
