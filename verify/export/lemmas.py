"""Lemmas of pure real arithmetic, each proved by a computation of the checker in `library/Arithmetic.v`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce

from verify.arithmetic.atoms import is_square
from verify.arithmetic.polynomials import Poly
from verify.arithmetic.rows import Row, history
from verify.core.terms import BOOL, ONE, REAL, Node, make
from verify.export.arithmetic.clauses import Clause, is_comparison
from verify.export.arithmetic.search import Certificate
from verify.export.printing import IFF, WORD, Printer, is_negation, variables_in


def _listed(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def _nested(constructor: str, parts: Sequence[str], empty: str) -> str:
    return (
        reduce(lambda rest, part: f"({constructor} {part} {rest})", parts[-2::-1], parts[-1])
        if parts
        else empty
    )


def _number(value: Fraction | int) -> str:
    p, q = value.as_integer_ratio()
    if q == 1:
        return f"(Int {p})" if p >= 0 else f"(Int ({p}))"
    return f"(Frac {p} {q})" if p > 0 else f"(Opp (Frac {-p} {q}))"


class _Syntax:
    """The terms of one lemma as data for the checker. Unknowns and atoms are numbered as they are met."""

    def __init__(self, replaced: Mapping[Node, Node]) -> None:
        self.unknowns: dict[object, dict[Node, int]] = {REAL: {}, BOOL: {}}
        self.atoms: dict[Node, int] = {}
        self._replaced = replaced

    def _place(self, unknown: Node) -> int:
        return self.unknowns[unknown.sort].setdefault(unknown, len(self.unknowns[unknown.sort]) + 1)

    def term(self, node: Node) -> str:
        if node in self._replaced:
            return self.term(self._replaced[node])
        if node.op == "num":
            return _number(node.data)
        if node.op == "var":
            return f"({'Var' if node.sort == REAL else 'Is'} {self._place(node)})"
        if is_negation(node):
            return f"(Opp {self.term(node.args[1])})"
        parts = [self.term(part) for part in node.args]
        if node.op == "and":
            return _nested("Both", parts, "Always")
        return f"({({'ite': 'Cond', 'not': 'Unless'}).get(node.op, node.op.capitalize())} {' '.join(parts)})"

    def poly(self, poly: Poly, unknowns: Sequence[Node]) -> str:
        monomials = (
            _nested("Mul", [_number(c)] * (c != 1 or not m) + [self.term(unknowns[k]) for k in m], "")
            for m, c in poly.items()
        )
        return _nested("Add", list(monomials), "(Int 0)")

    def number(self, atom: Node) -> int:
        return self.atoms.setdefault(atom, len(self.atoms) + 1)

    def formula(self, node: Node) -> str:
        if node.op == "var" or is_comparison(node):
            return f"(Atom {self.number(node)})"
        parts = [self.formula(part) for part in node.args]
        if node.op in ("and", "or"):
            return _nested(node.op.capitalize(), parts, "Top" if node.op == "and" else "Bottom")
        return f"({'Iff' if node.op == 'eq' else node.op.capitalize()} {' '.join(parts)})"

    def atom(self, node: Node) -> str:
        if node.op == "var":
            return f"Opaque {self._place(node)}"
        return f"{node.op.capitalize()} {' '.join(map(self.term, node.args))}"

    def steps(self, last: Row, unknowns: Sequence[Node]) -> str:
        """The given rows are the clause's literals, in the same order."""
        rows = history(last)
        made = [row for row in rows if not row.is_given]
        place = {row: k for k, row in enumerate([*(row for row in rows if row.is_given), *made], 1)}

        def step(row: Row) -> str:
            if row.root:
                return f"Square {self.poly(row.root, unknowns)}"
            if row.between:
                return "Between {} {}".format(*map(place.get, row.between))
            parts = (f"({self.poly(m, unknowns)}, {_listed(map(place.get, rows))})" for m, rows in row.parts)
            return f"Combine {_listed(parts)}"

        return _listed(map(step, made))


class Lemmas:
    """The arithmetic of one file. A lemma that is needed twice is stated once."""

    def __init__(self, fresh: Callable[[str], str]) -> None:
        self._fresh = fresh
        self._names: dict[str, str] = {}
        self.texts: list[str] = []

    def _stated(
        self, kind: str, syntax: _Syntax, formulas: Sequence[Node], conclusion: Node | None, proof: str
    ) -> tuple[str, list[Node]]:
        """The lemma's name, and the unknowns that it takes. The proof has {} for their values."""
        printer = Printer((), math.inf)
        numbers, propositions = syntax.unknowns.values()
        used = (v for formula in formulas for v in variables_in(formula))
        unknowns = list(dict.fromkeys([*numbers, *used, *propositions]))
        unknowns.sort(key=lambda unknown: unknown.sort == BOOL)
        printer.symbols = {v: f"{'P' if v.sort == BOOL else 'v'}{k}" for k, v in enumerate(unknowns, 1)}
        groups = {
            kind: [printer(v) for v in unknowns if v.sort == sort]
            for sort, kind in ((REAL, "R"), (BOOL, "Prop"))
        }
        binders = "".join(f" ({' '.join(names)} : {kind})" for kind, names in groups.items() if names)
        lines = [*(printer(f, IFF) for f in formulas), printer(conclusion) if conclusion else "False"]
        statement = f"{binders} :\n  " + " ->\n  ".join(lines)
        if statement not in self._names:
            name = self._names[statement] = self._fresh(f"{kind}{len(self._names) + 1}")
            values = " ".join(_listed(printer(v, WORD) for v in group) for group in (numbers, propositions))
            self.texts.append(f"Lemma {name}{statement}.\nProof.\n  {proof.replace('{}', values)}\nQed.\n")
        return self._names[statement], unknowns

    def identity(self, replaced: Mapping[Node, Node], left: Node, right: Node) -> tuple[str, list[Node]]:
        """Two polynomials are equal, given an equation for each unknown that is replaced."""
        syntax = _Syntax(replaced)
        proof = f"intros{' ->' * len(replaced)}. " if replaced else ""
        proof += f"compute_check (equal_polynomials {{}}\n    {syntax.term(left)}\n    {syntax.term(right)})."
        equations = [make("eq", *pair) for pair in replaced.items()]
        return self._stated("identity", syntax, equations, make("eq", left, right), proof)

    def combination(self, formula: Node, pairs: Sequence[tuple[Node, Node]]) -> tuple[str, list[Node]]:
        """The implication that the kernel's rule `combine` gives, by the very same certificate."""
        syntax, (given, goal) = _Syntax({}), formula.args
        literals, squares, parts = [syntax.number(c) for c in given.args], [], []
        for weight, factors in pairs:
            places = [given.args.index(factor) + 1 for factor in factors.args]
            if is_square(weight):
                squares.append(f"Square {syntax.term(weight.args[0])}")
                weight, places = ONE, [*places, len(literals) + len(squares)]
            parts.append(f"({syntax.term(weight)}, {_listed(places)})")
        steps = _listed([*squares, f"Combine {_listed(parts)}"])
        data = f"{_listed(literals)}%positive {syntax.number(goal)}\n    {steps}%Z"
        proof = (
            f"compute_check (rule_combine {{}}\n    {_listed(map(syntax.atom, syntax.atoms))}\n    {data})."
        )
        return self._stated("combination", syntax, [given], goal, proof)

    def coefficients(self, goal: Node, signs: Node, values: Node) -> tuple[str, list[Node]]:
        """The implication that the kernel's rule `by_coefficients` gives. Each weight and each atom is an unknown."""
        syntax = _Syntax({equation.args[0]: equation.args[1] for equation in values.args})
        for sign in signs.args:
            syntax.term(sign.args[1])
        kinds = _listed("Positive" if sign.op == "lt" else "NotNegative" for sign in signs.args)
        names = [f"sign{k}" for k in range(len(signs.args))]
        patterns = (
            f"({' & '.join(p)})" if p[1:] else "".join(p) or "_" for p in (names, ["->"] * len(values.args))
        )
        proof = (
            f"intros [{' '.join(patterns)}].\n"
            f"  refine (rule_by_coefficients {{}} {kinds}\n    ({syntax.atom(goal)}) _ _).\n"
            "  - vm_cast_no_check (eq_refl true).\n"
            "  - repeat (apply Forall2_cons; [assumption |]). apply Forall2_nil."
        )
        return self._stated("coefficients", syntax, [make("and", signs, values)], goal, proof)

    def contradiction(self, certificate: Certificate) -> tuple[str, list[Node]]:
        """The certificate's premises cannot all hold."""
        syntax, clauses = _Syntax({}), certificate.clauses
        premises = {formula: k for k, formula in enumerate(certificate.premises, 1)}
        formulas = _listed(map(syntax.formula, premises))
        position = {clause: k for k, clause in enumerate(clauses)}

        def line(clause: Clause) -> str:
            atoms = (syntax.number(certificate.atoms[abs(l)]) * (1 if l > 0 else -1) for l in clause.literals)
            if isinstance(clause.reason, Node):
                reason = f"Premise {premises[clause.reason]}"
            elif clause.reason is None:
                reason = "Trichotomy"
            elif isinstance(clause.reason, Row):
                reason = f"Rows {syntax.steps(clause.reason, certificate.unknowns)}"
            else:
                reason = f"Resolve {_listed(position[clause] - position[c] for c in clause.reason)}"
            return f"({_listed(atoms)}, {reason})"

        lines = ";\n     ".join(map(line, clauses))
        data = f"{_listed(map(syntax.atom, syntax.atoms))}\n    {formulas}\n    [{lines}]%Z"
        proof = f"compute_check (certified {{}}\n    {data})."
        return self._stated("arithmetic", syntax, certificate.premises, None, proof)
