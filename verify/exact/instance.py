"""A concrete instance: weighted sites, and a value for each variable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from verify.exact.functions import Function
from verify.exact.rational_functions import RationalFunction


def _numbers(members: Iterable[Any], found: list[Any]) -> list[Any]:
    for member in members:
        if isinstance(member, tuple):
            _numbers(member, found)
        elif isinstance(member, Function):
            found += member.numbers()
        else:
            found.append(member)
    return found


def _at(value: Any, t: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(_at(member, t) for member in value)
    return value.at(t) if isinstance(value, RationalFunction) else value


@dataclass(frozen=True)
class Instance:
    """Site s holds `counts[s]` identical agents. A family is a tuple; over agents, with one entry a site.

    A claim about any metric is evaluated on the line, or on the finite metric `distances`, whose points are
    row numbers. If some numbers are functions of t, the instance is a family, and stands for all large t.
    """

    counts: tuple[Any, ...]
    values: Mapping[str, Any]
    sizes: Mapping[str, int] = field(default_factory=dict)
    distances: tuple[tuple[Any, ...], ...] | None = None

    @property
    def n(self) -> Any:
        """The number of agents."""
        return sum(self.counts)

    @property
    def key(self) -> tuple[Any, ...]:
        """Its contents, fit to be hashed."""
        return self.counts, *self.values.items(), *self.sizes.items(), self.distances

    def numbers(self) -> Iterator[Any]:
        """Every count, value and distance in it."""
        return iter(_numbers((self.counts, *self.values.values(), self.distances or ()), []))

    @property
    def is_family(self) -> bool:
        """Whether some number depends on t."""
        return RationalFunction in map(type, self.numbers())

    def at(self, t: Any) -> Instance:
        """The member of a family."""
        values = {name: _at(value, t) for name, value in self.values.items()}
        return replace(self, counts=_at(self.counts, t), values=values, distances=_at(self.distances, t))

    def complexity(self) -> tuple[Any, ...]:
        """Smaller is easier to check by hand."""
        if self.is_family:
            return self.at(10).complexity()
        numbers = list(self.numbers())
        return len(self.counts), self.n, len("".join(map(str, numbers))), sum(map(abs, numbers))
