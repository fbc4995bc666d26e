"""Print terms as plain text or as LaTeX. A report's statements come from here, so from the terms checked."""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import pairwise

from verify.core.terms import BOOL, ONE, REAL, ZERO, Node

_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon eta theta kappa lambda mu nu rho sigma tau phi psi omega Delta".split(),  # noqa: SIM905
        "αβγδεηθκλμνρστφψωΔ",
        strict=True,
    )
)
_LATEX_SIGNS = {
    "≤": r"\le", "≠": r"\ne", "∈": r"\in", "∉": r"\notin", "∩": r"\cap", "∪": r"\cup", "∖": r"\setminus",
    "∧": r"\land", "∨": r"\lor", "¬": r"\lnot", "⇒": r"\Rightarrow", "∀": r"\forall", "∃": r"\exists",
    "↦": r"\mapsto", "·": r"\cdot", "−": "-", "Σ": r"\sum", "min": r"\min", "max": r"\max",
    "⌈": r"\lceil", "⌉": r"\rceil", "{": r"\{", "}": r"\}", "some": r"\operatorname{some}",
}  # fmt: skip
_RELATIONS = {"le": "≤", "lt": "<", "eq": "="}
QUANTIFIER, IMPLIES, OR, AND, RELATION, SETS, SUM, BIG, PRODUCT, ATOM = range(10)
Printed = tuple[str, int]  # with the precedence of its outermost operator
Names = tuple[str, ...]  # of the bound variables, innermost first


def _negated(node: Node) -> Node | None:
    return node.args[1] if node.op == "mul" and node.args[0].op == "num" and node.args[0].data == -1 else None


def _membership(test: Node) -> Node | None:
    """The subset in `i ∈ subset`, where i is the innermost bound variable."""
    if (
        test.op == "apply"
        and test.args[1].op == "bound"
        and test.args[1].data[0] == 0
        and not test.args[0].loose & 1
    ):
        return test.args[0]
    return None


class Printer:
    """`definitions` gathers the named terms met so far: each plain name, and the first use of each function."""

    def __init__(self, latex: bool) -> None:
        self.latex = latex
        self.definitions: dict[object, tuple[Node, Names]] = {}

    def __call__(self, node: Node, names: Names = (), at_least: int = QUANTIFIER) -> str:
        printed, precedence = self._print(node, names)
        return printed if precedence >= at_least else self._fenced("(", printed, ")")

    def definition(self, node: Node, names: Names) -> str:
        between = (r"\;:\Leftrightarrow\;", ":⇔") if node.sort == BOOL else (":=", ":=")
        return f"{self(node, names)} {between[not self.latex]} {self(node.args[0], names)}"

    def _sign(self, sign: str) -> str:
        return (
            _LATEX_SIGNS.get(sign, sign) + " " * sign.startswith(("⌈", "¬", "∀", "∃")) if self.latex else sign
        )

    def _fenced(self, left: str, inside: str, right: str) -> str:
        if not self.latex:
            return f"{left}{inside}{right}"
        grow = (r"\left", r"\right") if r"\frac" in inside or r"\sum" in inside else ("", "")
        return f"{grow[0]}{self._sign(left)}{inside}{grow[1]}{self._sign(right)}"

    def _word(self, word: str) -> str:
        if not self.latex:
            return _GREEK.get(word, word)
        if word in _GREEK:
            return r"{\varepsilon}" if word == "epsilon" else f"{{\\{word}}}"
        safe = re.sub(r"[^A-Za-z0-9]", "{-}", word)  # a name is the user's text, never LaTeX
        return safe if len(safe) <= 1 or safe.isdigit() else rf"\mathrm{{{safe}}}"

    def symbol(self, name: str) -> str:
        base, _, below = name.replace("'", "").partition("_")
        stem = self._word(base) + "'" * name.count("'")
        return self._below(stem, self._word(below)) if below else stem

    def _below(self, stem: str, below: str) -> str:
        if self.latex:
            return f"{{{stem}}}_{{{below}}}" if "_" in stem else f"{stem}_{{{below}}}"
        if "_" in stem:
            return f"{stem}[{below}]"
        return f"{stem}_{below}" if below.isalnum() else f"{stem}_{{{below}}}"

    def _infix(self, sign: str, parts: list[str], precedence: int) -> Printed:
        return f" {self._sign(sign)} ".join(parts), precedence

    def _call(self, head: str, args: tuple[Node, ...], names: Names) -> Printed:
        return head + self._fenced("(", ", ".join(self(a, names) for a in args), ")"), ATOM

    def _number(self, value: Fraction) -> Printed:
        size = str(abs(value))
        if self.latex and value.denominator != 1:
            size = rf"\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
        return (self._sign("−") + size, SUM) if value < 0 else (size, PRODUCT if "/" in size else ATOM)

    def _add(self, a: Node, b: Node, names: Names) -> Printed:
        left = self(a, names, SUM)
        if subtracted := _negated(b):
            return self._infix("−", [left, self(subtracted, names, BIG)], SUM)
        if b.op == "num" and b.data < 0:
            return self._infix("−", [left, self._number(-b.data)[0]], SUM)
        return self._infix("+", [left, self(b, names, BIG)], SUM)

    def _mul(self, node: Node, names: Names) -> Printed:
        a, b = node.args
        if _negated(node):
            return self._sign("−") + self(b, names, PRODUCT), SUM
        if b.op == "inv" or (b.op == "num" and b.data.numerator == 1 and b.data != 1):
            below = (
                self(b.args[0], names, QUANTIFIER if self.latex else ATOM)
                if b.args
                else str(b.data.denominator)
            )
            if self.latex:
                return rf"\frac{{{self(a, names)}}}{{{below}}}", PRODUCT
            return f"{self(a, names, PRODUCT)}/{below}", PRODUCT
        if a == b:
            base = self(a, names, ATOM)
            return (f"{{{base}}}^{{2}}" if self.latex else f"{base}²"), PRODUCT
        left, right = self(a, names, PRODUCT), self(b, names, PRODUCT)
        if not self.latex:
            whole = a.op == "num" and a.data.denominator == 1 and b.op in ("var", "size")
            return left + ("" if whole else "·") + right, PRODUCT
        return left + (
            r" \cdot " if right[0].isdigit() or right.startswith(r"\frac") else r"\,"
        ) + right, PRODUCT

    def _binder(self, node: Node, names: Names, exists: bool = False) -> Printed:
        name = node.hint or "i"
        while name in node.free or any(name == outer for i, outer in enumerate(names) if node.loose >> i & 1):
            name += "'"
        inner, body, index = (name, *names), node.args[0], self.symbol(name)
        guarded = (
            body.op == "implies" if node.op == "forall" else node.op == "sum" and body.args[2:] == (ZERO,)
        )
        if guarded and body.op != "note" and (members := _membership(body.args[0])):
            if node.op == "sum" and body.args[1] == ONE:
                return self._fenced("|", self(members, inner), "|"), ATOM
            index, body = f"{index} {self._sign('∈')} {self(members, inner)}", body.args[1]
        if node.op == "sum" and body.op == "ite" and body.args[1:] == (ONE, ZERO):
            return self._fenced(
                "|", self._fenced("{", f"{index} : {self(body.args[0], inner)}", "}"), "|"
            ), ATOM
        if node.op == "lambda" and body.sort == BOOL:
            return self._fenced("{", f"{index} : {self(body, inner)}", "}"), ATOM
        if node.op == "lambda":
            return self._fenced("(", f"{index} {self._sign('↦')} {self(body, inner)}", ")"), ATOM
        gap = r":\; " if self.latex else ": "
        if node.op == "forall" and exists:
            shown = body.args[0] if body.op == "not" else None
            rest = self(shown, inner) if shown else self._negation(body, inner)[0]
            return f"{self._sign('∃')}{index}{gap}{rest}", QUANTIFIER
        if node.op in ("forall", "choose"):
            head = self._sign("∀") if node.op == "forall" else self._sign("some") + " "
            return f"{head}{index}{gap}{self(body, inner)}", QUANTIFIER
        head = self._sign({"sum": "Σ", "greatest": "max", "least": "min"}[node.op])
        return f"{self._below(head, index)} {self(body, inner, BIG)}", BIG

    def _negation(self, node: Node, names: Names) -> Printed:
        if node.op == "forall":
            return self._binder(node, names, exists=True)
        if node.op == "eq":
            return self._infix("≠", [self(a, names, SUM) for a in node.args], RELATION)
        if node.op == "apply":
            return self._infix("∉", [self(a, names, SETS) for a in node.args[::-1]], RELATION)
        return self._sign("¬") + self(node, names, ATOM), RELATION

    def _note(self, node: Node, names: Names) -> Printed:
        note, (meaning, *shown) = node.data, node.args
        if note.kind == "operator":
            return self._infix(note.name, [self(a, names, ATOM) for a in shown], SETS)
        if note.kind not in ("symbol", "subscript", "order"):
            return self._print(meaning, names)
        self.definitions.setdefault(
            (note.kind, note.name, len(shown) or meaning.key), (node, names if node.loose else ())
        )
        if note.kind == "subscript":
            return self._below(self.symbol(note.name), self(shown[0], names)), ATOM
        return (
            self._call(self.symbol(note.name), tuple(shown), names)
            if shown
            else (self.symbol(note.name), ATOM)
        )

    def _print(self, node: Node, names: Names) -> Printed:
        op, args = node.op, node.args
        match op:
            case "num":
                return self._number(node.data)
            case "var" | "bound" | "size":
                name = (
                    node.data.name if op == "size" else node.data[0] if op == "var" else names[node.data[0]]
                )
                return self.symbol(name.split("#")[0]), ATOM
            case "note":
                return self._note(node, names)
            case "add":
                return self._add(args[0], args[1], names)
            case "mul":
                return self._mul(node, names)
            case "inv":
                return f"1/{self(args[0], names, ATOM)}", PRODUCT
            case "abs":
                return self._fenced("|", self(args[0], names), "|"), ATOM
            case "dist" if args[0].sort == REAL:
                gap = self._infix("−", [self(args[0], names, SUM), self(args[1], names, BIG)], SUM)[0]
                return self._fenced("|", gap, "|"), ATOM
            case "dist" | "min" | "max":
                return self._call("d" if op == "dist" else self._sign(op), args, names)
            case "ceil":
                return self._fenced("⌈", self(args[0], names), "⌉"), ATOM
            case "sqrt":
                return (
                    rf"\sqrt{{{self(args[0], names)}}}" if self.latex else f"√{self(args[0], names, ATOM)}"
                ), ATOM
            case "le" | "lt" | "eq":
                return self._infix(_RELATIONS[op], [self(a, names, SUM) for a in args], RELATION)
            case "and" | "or" if len(args) < 2:
                return (
                    self._print(args[0], names)
                    if args
                    else (self._word("true" if op == "and" else "false"), ATOM)
                )
            case "and" if all(a.op in ("le", "lt") for a in args) and all(
                a.args[1] == b.args[0] for a, b in pairwise(args)
            ):
                links = (f"{self._sign(_RELATIONS[a.op])} {self(a.args[1], names, SUM)}" for a in args)
                return " ".join((self(args[0].args[0], names, SUM), *links)), RELATION
            case "and" | "or":
                level = AND if op == "and" else OR
                return self._infix("∧" if op == "and" else "∨", [self(a, names, AND) for a in args], level)
            case "implies":
                return self._infix("⇒", [self(a, names, OR) for a in args], IMPLIES)
            case "not":
                return self._negation(args[0], names)
            case "ite":
                test, then, otherwise = (self(a, names) for a in args)
                words = (r"\text{ if }", r"\text{, else }") if self.latex else (" if ", ", else ")
                return self._fenced("(", f"{then}{words[0]}{test}{words[1]}{otherwise}", ")"), ATOM
            case "apply" if node.sort == BOOL:
                return self._infix("∈", [self(a, names, SETS) for a in args[::-1]], RELATION)
            case "apply" if args[0].op == "apply":  # a coordinate of an agent's point
                indices = ",".join(self(index, names) for index in (args[0].args[1], args[1]))
                return self._below(self(args[0].args[0], names, ATOM), indices), ATOM
            case "apply":
                return self._below(self(args[0], names, ATOM), self(args[1], names)), ATOM
        return self._binder(node, names)


def text(node: Node) -> str:
    return Printer(latex=False)(node)
