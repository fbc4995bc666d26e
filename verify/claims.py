"""Stating a claim: the `@claim` decorator and the builder that it hands to the decorated function."""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from verify import loading
from verify.blame import blaming_user, defined_at, guarded
from verify.core.terms import AGENTS, BOOL, CENTRES, COORDINATES, REAL, Node, Sort, family_of, var
from verify.display import display, stated
from verify.errors import LanguageError
from verify.language import Line, Note, Space, Term, Value, all_of, noted, size, term
from verify.statement import Example, Hints, Source, Statement, Variable

if TYPE_CHECKING:
    from verify.tactics import Proof

_ID = re.compile(r"[a-z0-9]+([-./][a-z0-9]+)*")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_']*")
ROLES = {
    "statement": "a result as printed",
    "part": "a printed example or remark that goes with a result",
    "step": "a step of a printed proof",
    "repair": "the nearest true form of a false claim",
    "sharp": "a result with a better constant than the printed one",
    "support": "a lemma for the proofs here, which the paper does not state",
}
_RESERVED = ("n", "k", "d", "count", "prediction")


def _each(_instance: object, *values: Any) -> list[tuple[Any]]:
    return [(value,) for value in values]


def _require_one_parameter(function: Callable[..., Any], name: str) -> None:
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        raise LanguageError(
            f"This must decorate a function of one parameter: write def ...({name}):"
        ) from None


def _require_usable(hints: Mapping[str, Any]) -> None:
    def whole(value: object) -> bool:
        return isinstance(value, int) and value >= 1

    for name, h in hints.items():
        listed = h if isinstance(h, tuple) else ()
        if name == "sites":
            usable, example = len(listed) == 2 and all(map(whole, h)) and h[0] <= h[1], "(2, 5)"
        elif name == "grid":
            usable = bool(listed) and not any(isinstance(v, float | str | Term) for v in h)
            example = "(0, 1, Fraction(1, 2))"
        elif name in ("k", "d"):
            usable, example = bool(listed) and all(map(whole, h)), "(1, 2)"
        elif name in ("crowds", "outlier"):
            usable, example = h is None or isinstance(h, bool), "True"
        else:
            usable, example = whole(h) or (name == "agents" and h is None), "2"
        if not usable:
            raise LanguageError(f"The hint {name} cannot be {h!r}. Write, say, {name}={example}.")


class Builder:
    """Collects a claim's variables, hypotheses and conclusions. Claim functions call it `c`."""

    def __init__(self, id: str, space: Space) -> None:
        self.space = space
        self.n, self.k, self.d = size(AGENTS), size(CENTRES), size(COORDINATES)
        self._draft = Statement(id, space, (), {}, {})

    def _update(self, **changes: Any) -> None:
        self._draft = replace(self._draft, **changes)

    def _declare(self, name: str, sort: Sort, role: str, fixed: bool = False) -> Term:
        if not _NAME.fullmatch(name) or name in (*_RESERVED, *(v.name for v in self._draft.variables)):
            raise LanguageError(
                f"{name!r} cannot name a variable. Use letters, digits, _ and ', and a name that is not "
                f"taken already or one of {', '.join(_RESERVED)}."
            )
        if sort.parts[1:] == (AGENTS,) or any(inner.parts[:1] == (AGENTS,) for inner in sort.parts):
            raise LanguageError(
                f"{name}: on weighted sites, a variable can have agents only as its first index."
            )
        self._update(variables=(*self._draft.variables, Variable(var(name, sort), role, fixed)))
        return Term(var(name, sort))

    def locations(self, name: str = "x") -> Term:
        """A point for each agent. The first such family is the truth, the second the prediction."""
        role = next((r for r in ("location", "prediction") if not self._draft.with_role(r)), "value")
        return self._declare(name, family_of(AGENTS, self.space.point), role)

    def point(self, name: str) -> Term:
        return self._declare(name, self.space.point, "value")

    def centres(self, name: str) -> Term:
        """k points, for every k ≥ 1."""
        return self._declare(name, family_of(CENTRES, self.space.point), "value")

    def agent(self, name: str) -> Term:
        """One agent, singled out."""
        return self._declare(name, AGENTS, "value")

    def variable(self, name: str, sort: Sort) -> Term:
        return self._declare(name, sort, "value")

    def real(
        self,
        name: str,
        *,
        at_least: Value | None = None,
        above: Value | None = None,
        at_most: Value | None = None,
        below: Value | None = None,
        fixed: bool = False,
    ) -> Term:
        """A parameter. Its limits become the hypothesis `<name>_range`. O(·) may depend on a `fixed` one."""
        v = self._declare(name, REAL, "parameter", fixed)
        tests = zip((at_least, above, at_most, below), (v.__ge__, v.__gt__, v.__le__, v.__lt__), strict=True)
        limits = [test(limit) for limit, test in tests if limit is not None]
        if limits:
            self.assume(**{f"{name}_range": all_of(*limits)})
        low = next((term(a) for a in (at_least, above) if a is not None), None)
        high = next((term(a) for a in (at_most, below) if a is not None), None)
        if low is not None and high is not None:
            shares = [Fraction(p, 20) for p in (0, 1, 2, 4, 5, 8, 10, 15, 19, 20)]
            self.tries(v, *(low + share * (high - low) for share in shares))
        elif low is not None or high is not None:
            gaps = (0, 1, 2, Fraction(1, 2), Fraction(1, 10), 5, 40)
            self.tries(
                v, *(low + g if low is not None else term(0 if high is None else high) - g for g in gaps)
            )
        return v

    def big_o(self, name: str, value: Value | None = None) -> Term:
        """The constant hidden in an O(·). A larger one must make the claim weaker.

        A proof needs its `value`. Without one, only a family that defeats every constant refutes the claim.
        """
        if value is None:
            return self._declare(name, REAL, "order")
        node = term(value).node
        if _depends_on_instance(node, {v.name for v in self._draft.variables if v.fixed}):
            raise LanguageError(f"The constant {name} may depend only on parameters declared fixed=True.")
        self._update(explicit_orders=True)
        return noted(Note("order", name), value)

    def constant(self, value: Value) -> Term:
        """Mark the constant of a bound."""
        return noted(Note("constant"), value)

    def _add(self, part: str, formulas: dict[str, Term]) -> None:
        known: dict[str, Node] = dict(getattr(self._draft, part))
        for name, formula in formulas.items():
            if not isinstance(formula, Term) or formula.sort != BOOL:
                raise LanguageError(
                    f"'{name}' must be a formula about the claim's variables, such as a <= b."
                )
            if name in known:
                raise LanguageError(f"'{name}' is stated twice. Give each formula its own name.")
            stray = formula.node.free - {v.name for v in self._draft.variables}
            if stray:
                raise LanguageError(
                    f"'{name}' mentions {min(stray).split('#')[0]}, which is no variable of this claim. "
                    "A generic agent cannot leave its sum or quantifier."
                )
            known[name] = formula.node
        self._update(**{part: known})

    def assume(self, **hypotheses: Term) -> None:
        self._add("hypotheses", hypotheses)

    def show(self, conclusion: Term | None = None, **conclusions: Term) -> None:
        """State the conclusion, or several with a name each."""
        self._add(
            "conclusions", conclusions if conclusion is None else {"conclusion": conclusion, **conclusions}
        )

    def show_possible(self, formula: Term) -> None:
        """Claim that *some* instance of the hypotheses satisfies the formula. An exact witness proves it.

        With a `big_o` constant that has no value, the claim is that there is one for every large constant.
        """
        self.show(~formula if isinstance(formula, Term) else formula)
        self._update(existential=True)

    def nontrivial(self, **conditions: Term) -> None:
        """What the instance that shows the hypotheses to be satisfiable should also meet."""
        self._add("nontrivial", conditions)

    def found_by(
        self, variables: Sequence[Term], options: Callable[..., Iterable[Sequence[Any]]], *inputs: Value
    ) -> None:
        """Searches take these variables from `options(instance, *inputs)`, usually a real mechanism."""
        if any(v.node.op != "var" for v in variables):
            raise LanguageError("Only a claim's own variables can be given values to try.")
        names = tuple(v.node.data[0] for v in variables)
        others = [s for s in self._draft.sources if not set(s.names) & set(names)]
        self._update(
            sources=(
                *others,
                Source(names, guarded(options, len(names)), tuple(term(i).node for i in inputs)),
            )
        )

    def tries(self, variable: Term, *values: Value) -> None:
        """Searches give the variable these values, which may depend on the other variables."""
        self.found_by([variable], _each, *values)

    def search(self, *, prefer: Term | None = None, **hints: Any) -> None:
        """Set the fields of `Hints`."""
        unknown = set(hints) - set(Hints.__dataclass_fields__)
        if unknown:
            raise LanguageError(f"{min(unknown)!r} is no hint. Use: {', '.join(Hints.__dataclass_fields__)}.")
        hints = {name: tuple(h) if isinstance(h, Iterable) else h for name, h in hints.items()}
        _require_usable(hints)
        if prefer is not None:
            if not isinstance(prefer, Term) or prefer.sort != BOOL:
                raise LanguageError("The hint prefer must be a formula, such as a < b.")
            hints["prefer"] = prefer.node
        self._update(hints=replace(self._draft.hints, **hints))

    def sweep(self, *points: Mapping[str, Any]) -> None:
        """The values of the parameters, and of k and d, at which to look for the bound's worst case."""
        self._update(sweep=points)

    def example(self, name: str, counts: Sequence[Any], **values: Any) -> None:
        """An instance that the paper gives. Numbers are integers, or text such as "1/2" or "2*t + 1"."""
        self._update(examples=(*self._draft.examples, Example(name, tuple(counts), values)))

    def reading(self, text: str) -> None:
        """Record how an ambiguity or a slip of the pen is read."""
        self._update(readings=(*self._draft.readings, text))

    def omits(self, text: str) -> None:
        """Record what the paper says here that is not encoded."""
        self._update(omitted=(*self._draft.omitted, text))

    def relies_on(self, *ids: str) -> None:
        """The claims that the *printed* argument uses here. The report traces errors along these."""
        self._update(relies_on=(*self._draft.relies_on, *ids))

    def erratum(self, text: str, repair: str = "") -> None:
        """Why the claim fails, shown only if it is refuted; and its repair, if not `<id>/repaired`."""
        self._update(erratum=text, repair=repair)

    def proof(self, script: Callable[[Proof], None]) -> None:
        """Decorate the function that proves the claim. It cannot change the statement."""
        _require_one_parameter(script, "p")
        self._update(script=script)

    def finish(self) -> Statement:
        if not self._draft.conclusions:
            raise LanguageError(f"{self._draft.id} has no conclusion. State one with c.show().")
        if self._draft.existential and len(self._draft.conclusions) > 1:
            raise LanguageError(f"{self._draft.id} mixes show_possible() with show(). Make two claims of it.")
        return self._draft


def _depends_on_instance(node: Node, fixed: set[str]) -> bool:
    if node.op in ("size", "sum", "greatest", "least"):
        return True
    return bool(node.free - fixed) or any(_depends_on_instance(a, fixed) for a in node.args)


@dataclass(frozen=True, eq=False)
class Claim:
    """A claim function with its ID. The first line of its docstring is the title; the rest is a remark."""

    id: str
    space: Space
    function: Callable[[Builder], None]
    role: str = "statement"

    @cached_property
    def statement(self) -> Statement:
        builder = Builder(self.id, self.space)
        with blaming_user(), redirect_stdout(sys.stderr):
            self.function(builder)
        try:
            return builder.finish()
        except LanguageError as error:
            raise LanguageError(f"{defined_at(self.function)}: {error}") from None

    def _repr_latex_(self) -> str:
        return display(self.id, stated(self.statement))

    @property
    def title(self) -> str:
        return (inspect.getdoc(self.function) or self.function.__name__.replace("_", " ")).split("\n")[0]

    @property
    def collection(self) -> str:
        """The `TITLE` of its module or of the nearest package above, which names the paper; else its file's name."""
        name = self.function.__module__
        while name and not isinstance(getattr(sys.modules.get(name), "TITLE", None), str):
            name = name.rpartition(".")[0]
        return str(sys.modules[name].TITLE) if name else Path(self.function.__code__.co_filename).name

    @property
    def remark(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").partition("\n")[2].split())

    @property
    def on_disk(self) -> bool:
        """Whether a digest of the source files covers its code, so that its results may be kept."""
        module = sys.modules.get(self.function.__module__)
        is_file = self.function.__module__ != "__main__" and hasattr(module, "__file__")
        return is_file and getattr(module, self.function.__name__, None) is self

    def __reduce__(self) -> tuple[Any, ...]:
        """Workers import a claim where they can, and are sent its code where they cannot."""
        module, name = self.function.__module__, self.function.__name__
        if self.on_disk:
            file = sys.modules[module].__file__ if module.startswith(loading.PREFIX) else None
            return _imported, (module, file, name)
        import cloudpickle

        return _sent, (self.id, self.space, cloudpickle.dumps(self.function), self.role)


def _imported(module: str, file: str | None, name: str) -> Any:
    return getattr(
        loading.load(Path(file)) if file and module not in sys.modules else import_module(module), name
    )


def _sent(id: str, space: Space, code: bytes, role: str) -> Claim:
    import cloudpickle

    return Claim(id, space, cloudpickle.loads(code), role)


def claim(id: str, *, space: Space = Line, role: str = "") -> Callable[[Callable[[Builder], None]], Claim]:
    """Make a claim of a function. `role` is one of `ROLES`; by default it is read from the ID."""
    if callable(id):
        raise LanguageError('@claim needs an ID in parentheses. Write @claim("lemma-4").')
    # An ID becomes a file name, so it is kept to what every file system takes as it is.
    if not isinstance(id, str) or not _ID.fullmatch(id) or len(id) > 100:
        raise LanguageError(
            f'{id!r} cannot be a claim\'s ID. Write @claim("lemma-4/step-2"): at most 100 lower-case '
            "letters and digits, joined by single -, . or /."
        )
    if not isinstance(space, Space):
        raise LanguageError("A claim's space is Line, Euclidean or AnyMetric.")
    last = id.rpartition("/")[2]
    role = role or ("statement" if last == id else {"repaired": "repair", "sharp": "sharp"}.get(last, "step"))
    if role not in ROLES:
        raise LanguageError(f"{role!r} is no role. Use one of: {', '.join(ROLES)}.")

    def decorate(function: Callable[[Builder], None]) -> Claim:
        _require_one_parameter(function, "c")
        earlier = getattr(function, "__globals__", {}).get(getattr(function, "__qualname__", ""))
        # A notebook redefines its functions on purpose. In a file, the earlier claim would go unchecked.
        if isinstance(earlier, Claim) and earlier.function.__module__ == function.__module__ != "__main__":
            if earlier.id != id:
                raise LanguageError(
                    f"{function.__name__} is already the function of {earlier.id}. Give this one another name."
                )
            if function.__module__.startswith(loading.PREFIX):
                raise LanguageError(f"Two claims have the ID {id}. Give one of them another.")
        return Claim(id, space, function, role)

    return decorate
