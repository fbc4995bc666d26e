"""The value of an unknown function: a formula in pieces, which a witness holds as text that SymPy can read."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from typing import Any

from verify.core.terms import REAL, TRUE, Node, bind, make, num, subterms, var
from verify.errors import UsageError
from verify.exact.expression import MAX_LENGTH, parse
from verify.exact.ordered import simplest
from verify.language.normal_form import NormalForm
from verify.language.printing.typeset import text
from verify.language.terms import Term, Value, exp, maximum, minimum, term

Piece = tuple[Node, Node]  # a test, and the value where that is the first test to hold
MAX_PIECES, MAX_DEGREE = 40, 12
_CALLS: dict[str, Callable[..., Term]] = {
    "Abs": lambda a: abs(term(a)),
    "Min": minimum,
    "Max": maximum,
    "exp": exp,
}
_SIGNS = {ast.Lt: ("lt", 1), ast.LtE: ("le", 1), ast.Gt: ("lt", -1), ast.GtE: ("le", -1)}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def arguments(how_many: int) -> tuple[Term, ...]:
    """The variables in which the pieces of a function are written."""
    names = "uvw"[:how_many] if how_many <= 3 else [f"u{k + 1}" for k in range(how_many)]
    return tuple(Term(var(name, REAL)) for name in names)


@lru_cache(maxsize=1024)
def _as_lambda(pieces: tuple[Piece, ...], how_many: int) -> Node:
    body = reduce(lambda rest, piece: make("ite", *piece, rest), pieces[-2::-1], pieces[-1][1])
    return reduce(lambda inner, u: bind("lambda", u.node, inner), reversed(arguments(how_many)), body)


@dataclass(frozen=True)
class Function:
    """The last piece has no test. `given` has the arguments that it has been applied to, the latest first."""

    arity: int
    pieces: tuple[Piece, ...]
    given: tuple[Any, ...] = field(default=(), repr=False)

    @classmethod
    def of(cls, how_many: int, *pieces: tuple[Node, Node] | Value) -> Function:
        """From pairs of a test and a value, and then the value everywhere else. Each value is tidied."""
        normal = NormalForm()
        pairs = [piece if isinstance(piece, tuple) else (TRUE, term(piece).node) for piece in pieces]
        tidy = [(test, normal(value.plain)) for test, value in pairs]
        while len(tidy) > 1 and tidy[-2][1] == tidy[-1][1]:
            del tidy[-2]
        return cls(how_many, tuple(tidy))

    @cached_property
    def node(self) -> Node:
        """As a term."""
        return _as_lambda(self.pieces, self.arity)

    @cached_property
    def body(self) -> Node:
        """That term without its binders."""
        return reduce(lambda inner, _: inner.args[0], range(self.arity), self.node)

    def numbers(self) -> Iterator[Any]:
        """Its numerals, and a 1 for each other part, so that a long formula counts as a large value."""
        return (simplest(node.data) if node.op == "num" else 1 for node in subterms(self.body))

    def __str__(self) -> str:
        names = ", ".join(u.node.data[0] for u in arguments(self.arity))
        pairs = ", ".join(f"({_written(value)}, {_written(test)})" for test, value in self.pieces)
        body = f"Piecewise({pairs})" if self.pieces[1:] else _written(self.pieces[0][1])
        return f"Lambda({names if self.arity == 1 else f'({names})'}, {body})"

    __repr__ = __str__

    def in_words(self) -> str:
        """As in "(u ↦ 0 if u ≤ 0, else u²)"."""
        *first, (_, last) = self.pieces
        cases = [f"{text(value)} if {text(test)}, else " for test, value in first]
        return f"({', '.join(map(repr, arguments(self.arity)))} ↦ {''.join(cases)}{text(last)})"


def _written(node: Node, least: int = _SUM) -> str:
    source, level = _with_level(node)
    return f"({source})" if level < least else source


def _with_level(node: Node) -> tuple[str, int]:
    match node.op, node.args:
        case "num", _:
            return str(node.data), _SUM if node.data < 0 else _PRODUCT if node.data.denominator > 1 else _ATOM
        case "var", _:
            return node.data[0], _ATOM
        case "add", (a, b):
            right = _written(b)
            negated = right.startswith("-") and b.op != "add"
            return f"{_written(a)} {f'- {right[1:]}' if negated else f'+ {right}'}", _SUM
        case "mul", (a, b) if a == num(-1):
            return f"-{_written(b, _PRODUCT)}", _SUM
        case "mul", (a, b) if b.op == "inv":
            return f"{_written(a, _PRODUCT)}/{_written(b.args[0], _POWER)}", _PRODUCT
        case "mul", (a, b) if a == b:
            return f"{_written(a, _ATOM)}**2", _POWER
        case "mul", (a, b):
            return f"{_written(a, _PRODUCT)}*{_written(b, _PRODUCT)}", _PRODUCT
        case "inv", (a,):
            return f"1/{_written(a, _POWER)}", _PRODUCT
        case "dist", (a, b):
            return f"Abs({_written(make('add', a, (-Term(b)).node))})", _ATOM
        case "le" | "lt", (a, b):
            return f"{_written(a)} {'<=' if node.op == 'le' else '<'} {_written(b)}", _SUM
        case "and", tests:
            return " & ".join(_written(test, _ATOM) for test in tests) or "True", _SUM
    name = node.op if node.op == "exp" else node.op.capitalize()
    return f"{name}({', '.join(map(_written, node.args))})", _ATOM


def _degree(root: Node) -> int:
    degrees: dict[Node, int] = {}
    for node in subterms(root):
        parts = [degrees[a] for a in node.args]
        degrees[node] = sum(parts) if node.op == "mul" else max(parts, default=int(node.op == "var"))
    return degrees[root]


class _Reader:
    def __init__(self, source: str, names: Sequence[str]) -> None:
        self._source, self._names = source, dict(zip(names, arguments(len(names)), strict=True))

    def number(self, tree: ast.expr) -> Node:
        node = term(parse(ast.get_source_segment(self._source, tree) or "", _CALLS | self._names)).node
        if _degree(node) > MAX_DEGREE:
            raise UsageError(f"A function's degree is at most {MAX_DEGREE}.")
        return node.plain

    def test(self, tree: ast.expr) -> Node:
        match tree:
            case ast.Compare(left, [sign], [right]) if type(sign) in _SIGNS:
                op, way = _SIGNS[type(sign)]
                return make(op, *map(self.number, (left, right)[::way]))
            case ast.Call(ast.Name("Eq"), [left, right], []):
                return make("eq", self.number(left), self.number(right))
            case ast.BinOp(left, ast.BitAnd(), right):
                return make("and", self.test(left), self.test(right))
        raise UsageError(
            "The test of a piece is a comparison such as u < 1 or Eq(u, 1), or several joined by &."
        )

    def pieces(self, tree: ast.expr) -> Iterator[Piece]:
        match tree:
            case ast.Call(ast.Name("Piecewise"), [*first, ast.Tuple([last, ast.Constant(True)])], []) if (
                len(first) < MAX_PIECES
            ):
                for piece in first:
                    if not isinstance(piece, ast.Tuple) or len(piece.elts) != 2:
                        raise UsageError("A piece is a value and a test, as in (2*u, u < 1).")
                    yield self.test(piece.elts[1]), self.number(piece.elts[0])
                yield TRUE, self.number(last)
            case ast.Call(ast.Name("Piecewise")):
                raise UsageError(
                    f"Piecewise takes up to {MAX_PIECES} pieces, and the last has the test True."
                )
            case _:
                yield TRUE, self.number(tree)


def read_function(written: object, how_many: int) -> Function:
    """The function of that many numbers that a text describes. The text is parsed and never run."""
    source, tree = written.strip() if isinstance(written, str) else "", None
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body if len(source) <= MAX_LENGTH else None
        match tree:
            case ast.Call(ast.Name("Lambda"), [head, body], []):
                listed = head.elts if isinstance(head, ast.Tuple) else [head]
                names = list(dict.fromkeys(name.id for name in listed if isinstance(name, ast.Name)))
                if len(names) == len(listed) == how_many:
                    return Function(how_many, tuple(_Reader(source, names).pieces(body)))
    except UsageError:
        raise
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        pass
    example = Function.of(how_many, abs(sum(arguments(how_many), term(Fraction(-1)))))
    raise UsageError(
        f'It is no function of {how_many} number{"s" * (how_many > 1)}. Write a string such as "{example}", '
        f"of at most {MAX_LENGTH} characters."
    )
