"""The `@claim` decorator, and the claim that it makes of a function."""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from verify import loading
from verify.blame import blaming_user, defined_at
from verify.builder import Builder, require_one_parameter
from verify.display import display, stated
from verify.errors import LanguageError
from verify.language import Line, Space
from verify.statement import Statement

_ID = re.compile(r"[a-z0-9]+([-./][a-z0-9]+)*")
ROLES = {
    "statement": "a result as printed",
    "part": "a printed example or remark that goes with a result",
    "step": "a step of a printed proof",
    "repair": "the nearest true form of a false claim",
    "sharp": "a result with a better constant than the printed one",
    "support": "a lemma for the proofs here, which the paper does not state",
}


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
        require_one_parameter(function, "c")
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
