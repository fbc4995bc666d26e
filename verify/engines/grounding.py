"""One walk that writes a term out over finitely many sites. Each engine adds its own kind of numbers.

The exact evaluator and the kernel share nothing with it, so a mistake here cannot reach a witness or a proof.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from itertools import islice
from typing import Any

from verify.core.terms import AGENTS, BINDERS, BOOL, Node, Sort

# A back end's number or formula; an integer for a known index; or a tuple for a family.
Ground = Any
Bound = tuple[Ground, ...]  # the values of the bound variables, innermost first
_FOLDS = {"greatest": "max", "least": "min", "forall": "and"}
_POLARITIES = {"not": (-1,), "implies": (-1, 1)}  # of the arguments
_MAX_CHOICES = 300


class OutOfReach(Exception):
    """The statement cannot be written out at this size."""


def few(choices: Iterable[Ground]) -> list[Ground]:
    """The values at which a quantifier is written out, unless they are too many."""
    if len(listed := list(islice(choices, _MAX_CHOICES + 1))) > _MAX_CHOICES:
        raise OutOfReach
    return listed


class Grounding(ABC):
    """Call it with a term. A back end sets `counts`, with `one` itself for each site that has a single agent."""

    counts: Sequence[Ground]

    def __init__(self, sizes: Mapping[str, int]) -> None:
        self.sizes, self.one = sizes, self.number(1)
        self.done: dict[Any, Ground] = {}

    @abstractmethod
    def number(self, value: Any) -> Ground:
        """An exact number."""

    @abstractmethod
    def variable(self, node: Node) -> Ground:
        """The value of a free variable."""

    @abstractmethod
    def scalar(self, op: str, *args: Ground) -> Ground:
        """An operator of the language, applied to the back end's numbers and formulas."""

    @abstractmethod
    def distance(self, sort: Sort, p: Ground, q: Ground) -> Ground:
        """Between two points of that sort."""

    @abstractmethod
    def quantified(self, node: Node, bound: Bound, polarity: int) -> Ground:
        """A `forall` over a sort that is not finite."""

    def fold(self, op: str, parts: Iterable[Ground]) -> Ground:
        """A sum, an extremum, a conjunction or a disjunction."""
        if op in ("and", "or"):
            return self.scalar(op, *parts)
        return reduce(lambda a, b: self.scalar(op, a, b), parts)

    def weights(self, sort: Sort) -> Sequence[Ground]:
        """How often each member of a finite sort counts in a sum. Other sorts have none."""
        if sort == AGENTS:
            return self.counts
        return (self.one,) * self.sizes[sort.name] if sort.kind == "index" else ()

    def indices(self, sort: Sort) -> range:
        """The members of a finite sort."""
        if not (weights := self.weights(sort)):
            raise OutOfReach
        return range(len(weights))

    def __call__(self, node: Node, bound: Bound = (), polarity: int = 0) -> Ground:
        """`polarity` is 1 where a formula is assumed, −1 where it is denied, and 0 where it may be both."""
        polarity = polarity if polarity and node.sort == BOOL else 0
        used = [value for i, value in enumerate(bound) if node.loose >> i & 1] if node.loose else ()
        key = (node.key, polarity, *used)
        if (done := self.done.get(key)) is None:
            done = self.done[key] = self.grounded(node, bound, polarity)
        return done

    def grounded(self, node: Node, bound: Bound, polarity: int) -> Ground:
        """A term that has not been met before."""
        match node.op:
            case "num":
                return self.number(node.data)
            case "var":
                return self.variable(node)
            case "bound":
                return bound[node.data[0]]
            case "size":
                return self.fold("add", self.weights(node.data))
            case op if op in BINDERS:
                return self.binder(node, bound, polarity)
        signs = _POLARITIES.get(node.op, (int(node.op in ("and", "or")),) * len(node.args))
        return self.operation(
            node, [self(a, bound, s * polarity) for a, s in zip(node.args, signs, strict=True)]
        )

    def binder(self, node: Node, bound: Bound, polarity: int) -> Ground:
        """A family, a sum, an extremum or a quantifier."""
        weights = self.weights(node.data)
        if not weights and node.op == "forall":
            return self.quantified(node, bound, polarity)
        if not weights or node.op == "choose":
            raise OutOfReach
        terms = [(self(node.args[0], (i, *bound), polarity), weight) for i, weight in enumerate(weights)]
        return self.gathered(node.op, terms)

    def gathered(self, op: str, terms: Sequence[tuple[Ground, Ground]]) -> Ground:
        """A binder's value, from each member's term and weight."""
        if op == "sum":
            return self.fold("add", (t if w is self.one else self.scalar("mul", t, w) for t, w in terms))
        members = tuple(term for term, _ in terms)
        return members if op == "lambda" else self.fold(_FOLDS[op], members)

    def operation(self, node: Node, args: Sequence[Ground]) -> Ground:
        """Any other term, from its arguments."""
        match node.op, args:
            case "apply", [family, index]:
                return self.member(family, index)
            case "ite", [test, a, b]:
                return self.either(test, a, b)
            case "eq", [int() as i, int() as j] if i == j and node.args[0].sort == AGENTS:
                if self.counts[i] is not self.one:  # two agents of one site may or may not be the same
                    raise OutOfReach
                return self.fold("and", ())
            case "eq", [int() as i, int() as j]:
                return self.fold("and" if i == j else "or", ())
            case "eq", [a, b]:
                return self.same(a, b)
            case "dist", [p, q]:
                return self.distance(node.args[0].sort, p, q)
            case "and" | "or", _:
                return self.fold(node.op, args)
        return self.scalar(node.op, *args)

    def member(self, family: Sequence[Ground], index: Ground) -> Ground:
        """The index may be unknown."""
        if isinstance(index, int):
            return family[index]
        return reduce(
            lambda rest, i: self.either(self.same(index, i), family[i], rest),
            range(1, len(family)),
            family[0],
        )

    def either(self, test: Ground, a: Ground, b: Ground) -> Ground:
        """a if the test holds, and b if not."""
        if isinstance(a, tuple):
            return tuple(self.either(test, p, q) for p, q in zip(a, b, strict=True))
        return self.scalar("ite", test, self._lifted(a), self._lifted(b))

    def same(self, a: Ground, b: Ground) -> Ground:
        """The formula a = b."""
        if isinstance(a, tuple):
            return self.fold("and", map(self.same, a, b))
        return self.scalar("eq", self._lifted(a), self._lifted(b))

    def _lifted(self, value: Ground) -> Ground:
        return self.number(value) if isinstance(value, int) else value
