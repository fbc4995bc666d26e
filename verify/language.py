"""The claim language: terms with Python's operators, and the functions that build them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce, wraps
from inspect import signature
from typing import Any, NoReturn
from uuid import uuid4

from verify.blame import guarded
from verify.core.terms import (
    AGENTS,
    BOOL,
    FALSE,
    POINT,
    REAL,
    TRUE,
    VECTOR,
    Node,
    Sort,
    bind,
    make,
    num,
    var,
)
from verify.errors import LanguageError
from verify.loading import PREFIX
from verify.typeset import Printer, text


@dataclass(frozen=True)
class Space:
    name: str
    point: Sort


Line, Euclidean, AnyMetric = Space("line", REAL), Space("R^d", VECTOR), Space("any metric", POINT)


@dataclass(frozen=True)
class Note:
    """The data of a `note` node, whose first argument is its meaning. The kernel sees only the meaning.

    kind        the other arguments are
    symbol      printed as `name(a, b)`, or as `name` when there are none
    subscript   printed as `name_{a}`
    operator    printed around `name`, one of ∩ ∪ ∖
    constant    none: it marks the constant of a bound
    order       none: it marks the value given to the constant `name` of an O(·)
    rivals      the inputs of `oracle`, which returns the only values that a quantifier need be tried at
    decided     the inputs of `oracle`, which returns the truth value
    """

    kind: str
    name: str = ""
    oracle: Callable[..., Any] | None = field(default=None, repr=False, compare=False)


class Term:
    """A number, point, formula, index, subset or family. Operators build larger terms."""

    __slots__ = ("node",)
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, node: Node) -> None:
        self.node = node

    @property
    def sort(self) -> Sort:
        return self.node.sort

    def __bool__(self) -> NoReturn:
        raise LanguageError(
            "A term has no truth value in Python. For and, or, not, if, min, max and a <= b <= c, "
            "write &, |, ~, where(), minimum(), maximum() and (a <= b) & (b <= c)."
        )

    def __iter__(self) -> NoReturn:
        raise LanguageError(
            "A claim is about every n, so a term cannot be looped over. Use total() or forall()."
        )

    def __getitem__(self, index: Term) -> Term:
        return build("apply", self, index)

    def __add__(self, other: Value) -> Term:
        return build("add", self, other)

    def __radd__(self, other: Value) -> Term:
        return build("add", other, self)

    def __neg__(self) -> Term:
        return Term(num(-self.node.data)) if self.node.op == "num" else build("mul", -1, self)

    def __sub__(self, other: Value) -> Term:
        return self + -term(other)

    def __rsub__(self, other: Value) -> Term:
        return term(other) + -self

    def __mul__(self, other: Value) -> Term:
        return build("mul", self, other)

    def __rmul__(self, other: Value) -> Term:
        return build("mul", other, self)

    def __truediv__(self, other: Value) -> Term:
        below = term(other).node
        return self * (1 / below.data if below.op == "num" and below.data else build("inv", other))

    def __rtruediv__(self, other: Value) -> Term:
        return term(other) / self

    def __pow__(self, exponent: int) -> Term:
        if not isinstance(exponent, int) or not 1 <= exponent <= 16:
            raise LanguageError("An exponent is an integer from 1 to 16. For a square root, write sqrt().")
        return reduce(Term.__mul__, [self] * exponent)

    def __abs__(self) -> Term:
        return build("abs", self)

    def __le__(self, other: Value) -> Term:
        return build("le", self, other)

    def __lt__(self, other: Value) -> Term:
        return build("lt", self, other)

    def __ge__(self, other: Value) -> Term:
        return build("le", other, self)

    def __gt__(self, other: Value) -> Term:
        return build("lt", other, self)

    def __eq__(self, other: Value) -> Term:  # type: ignore[override]
        return build("eq", self, other)

    def __ne__(self, other: Value) -> Term:  # type: ignore[override]
        return ~(self == other)

    def __and__(self, other: Term) -> Term:
        return self._sets("∩", other, all_of) if self._is_subset() else all_of(self, other)

    def __or__(self, other: Term) -> Term:
        return self._sets("∪", other, any_of) if self._is_subset() else any_of(self, other)

    def __invert__(self) -> Term:
        return family(lambda i: ~self[i], self.sort.parts[0]) if self._is_subset() else build("not", self)

    def without(self, other: Term) -> Term:
        """The members of this subset that are not in the other."""
        return self._sets("∖", other, lambda a, b: a & ~b)

    def _is_subset(self) -> bool:
        return self.sort.parts[1:] == (BOOL,)

    def _sets(self, name: str, other: Term, combine: Callable[[Term, Term], Term]) -> Term:
        if not self._is_subset():
            raise LanguageError(f"{name} needs two subsets. Build one with subset().")
        both = family(lambda i: combine(self[i], other[i]), self.sort.parts[0])
        return noted(Note("operator", name), both, self, other)

    def __repr__(self) -> str:
        return text(self.node)

    def _repr_latex_(self) -> str:
        return f"${Printer(latex=True)(self.node)}$"


Value = Term | int | Fraction
Body = Callable[..., Value]


def term(value: Value) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, bool):
        return Term(TRUE if value else FALSE)
    if isinstance(value, float) and abs(value) < float("inf"):
        near = Fraction(value).limit_denominator(10**6)
        raise LanguageError(f"{value!r} is a float, and not exact. Write {near!r} if that is what you mean.")
    return Term(num(value))


def build(op: str, *args: Value) -> Term:
    return Term(make(op, *(term(a).node for a in args)))


def noted(note: Note, meaning: Value, *shown: Value) -> Term:
    return Term(make("note", *(term(a).node for a in (meaning, *shown)), data=note))


def named(name: str, meaning: Value, *arguments: Value, subscript: Term | None = None) -> Term:
    """The same term, printed as `name`, `name(arguments)` or `name_{subscript}`, with its definition below."""
    if subscript is not None:
        return noted(Note("subscript", name), meaning, subscript)
    return noted(Note("symbol", name), meaning, *arguments)


def dist(a: Value, b: Value) -> Term:
    return build("dist", a, b)


def where(test: Term, then: Value, otherwise: Value = 0) -> Term:
    return build("ite", test, then, otherwise)


def minimum(first: Value, *others: Value) -> Term:
    return reduce(lambda a, b: build("min", a, b), others, term(first))


def maximum(first: Value, *others: Value) -> Term:
    return reduce(lambda a, b: build("max", a, b), others, term(first))


def ceil(value: Value) -> Term:
    return build("ceil", value)


def sqrt(value: Value) -> Term:
    return build("sqrt", value)


def all_of(*formulas: Term) -> Term:
    return build("and", *formulas)


def any_of(*formulas: Term) -> Term:
    return build("or", *formulas)


def implies(premise: Term, consequence: Term) -> Term:
    return build("implies", premise, consequence)


def size(index: Sort = AGENTS) -> Term:
    """How many agents (n), centres (k) or coordinates (d) there are."""
    return Term(make("size", data=index))


def parameter_names(body: Body) -> tuple[str, ...]:
    """The parameters of a function that have no default: the variables that it binds."""
    if not callable(body):
        raise LanguageError("Expected a function of the index, such as lambda i: x[i].")
    return tuple(name for name, p in signature(body).parameters.items() if p.default is p.empty)


def _bound(op: str, body: Body, over: Sort | Term, restrict: Callable[[Term, Value], Term] | None) -> Term:
    """One binder for each parameter of `body`. `restrict` confines the body to a subset."""
    if isinstance(over, Term) and (restrict is None or not over._is_subset()):
        raise LanguageError("'over' is AGENTS, CENTRES or COORDINATES, or for total and forall a subset.")
    sort = over.sort.parts[0] if isinstance(over, Term) else over
    names = parameter_names(body)
    variables = [Term(var(f"{name}#{uuid4().hex}", sort)) for name in names]
    result = term(body(*variables))
    for name, v in reversed(list(zip(names, variables, strict=True))):
        if isinstance(over, Term) and restrict:
            result = restrict(over[v], result)
        result = Term(bind(op, v.node, result.node, hint=name))
    return result


def family(member: Body, over: Sort = AGENTS) -> Term:
    """The family whose i-th member is `member(i)`. A family of reals over COORDINATES is a point of R^d."""
    return _bound("lambda", member, over, None)


def subset(name: str, test: Body, over: Sort = AGENTS) -> Term:
    """The agents that pass a test. `S[i]` says that i is one of them; `&`, `|` and `without` combine subsets."""
    return named(name, family(test, over))


def total(body: Body, over: Sort | Term = AGENTS) -> Term:
    return _bound("sum", body, over, where)


def count(test: Body | Term, over: Sort | Term = AGENTS) -> Term:
    """The size of a subset, or the number of indices that pass a test."""
    if isinstance(test, Term):
        return total(lambda i: 1, over=test)
    passes = test
    return total(lambda i: where(term(passes(i)), 1), over)


def greatest(body: Body, over: Sort = AGENTS) -> Term:
    return _bound("greatest", body, over, None)


def least(body: Body, over: Sort = AGENTS) -> Term:
    return _bound("least", body, over, None)


def forall(body: Body, over: Sort | Term = AGENTS) -> Term:
    """Over points, reals or families, the evaluator needs `with_rivals` or `decided_by` around it."""
    return _bound("forall", body, over, lambda member, inner: implies(member, term(inner)))


def exists(body: Body, over: Sort | Term = AGENTS) -> Term:
    return ~forall(wraps(body)(lambda *values: ~term(body(*values))), over)


def _full_name(function: Callable[..., Any]) -> str:
    bundled = not function.__module__.startswith(PREFIX)
    return f"{function.__module__}.{function.__qualname__}" if bundled else function.__qualname__


def with_rivals(universal: Term, oracle: Callable[..., Iterable[tuple[Any, ...]]], *inputs: Value) -> Term:
    """A specification "no rival is better", tied to the real code that finds the best rival.

    On a concrete instance, `oracle(instance, *inputs)` returns tuples of values for the quantified
    variables, and the formula must hold everywhere if it holds at those.
    """
    if universal.node.op != "forall":
        raise LanguageError("with_rivals needs a formula made by forall().")
    return noted(Note("rivals", oracle=guarded(oracle), name=_full_name(oracle)), universal, *inputs)


def decided_by(formula: Term, oracle: Callable[..., bool], *inputs: Value) -> Term:
    """A formula whose truth on a concrete instance is `oracle(instance, *inputs)`."""
    return noted(Note("decided", oracle=guarded(oracle), name=_full_name(oracle)), formula, *inputs)
