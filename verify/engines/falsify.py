"""Different, shrunk counterexamples on demand."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from verify.engines.lp.worst_case import worst_case
from verify.engines.refuter import BRIEF, FULL, beyond, optimised
from verify.engines.sampling.distinct import FEW, without_ties
from verify.engines.sampling.plain import shrunk
from verify.engines.sampling.search import Search
from verify.engines.sampling.search import search as first_search
from verify.engines.sizes import FIRST, for_optimiser
from verify.engines.smt.confirm import confirm
from verify.engines.smt.functions import small_with_functions
from verify.engines.smt.small import Scope, small
from verify.exact.instance import Instance
from verify.exact.replay import witness
from verify.exact.variants import pinned
from verify.exact.witness import MAX_SITES, Document, decode
from verify.language.statement import Statement

EFFORT, SEEDS = 3, 5
Points = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Falsified:
    witnesses: list[Document] = field(default_factory=list)
    searched: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # the oracles that Z3 could not confirm


def _loosened(statement: Statement, freed: Sequence[str]) -> Iterator[Statement]:
    """A source would go on meeting a dropped hypothesis, so each of its variables is also left free in turn."""
    statement = replace(statement, hints=replace(statement.hints, effort=max(EFFORT, statement.hints.effort)))
    yield statement
    for source in statement.sources:
        if set(source.names) & set(freed):
            yield replace(statement, sources=tuple(s for s in statement.sources if s is not source))


class _Hunt:
    def __init__(self, statement: Statement, wanted: int) -> None:
        self.statement, self.wanted = statement, wanted
        self.found: list[Document] = []

    @property
    def done(self) -> bool:
        return len(self.found) >= self.wanted

    def is_new(self, instance: Instance | None) -> Document | None:
        document = witness(self.statement, instance) if instance else None
        return None if document in self.found else document

    def add(self, instance: Instance | None) -> None:
        if instance and not self.done and self.is_new(instance):
            document = self.is_new(shrunk(self.statement, instance, lambda i: bool(self.is_new(i))))
            self.found += [document] if document else []

    def collect(self, search: Search) -> None:
        """Shrinking stops short of what is found already, so the counterexamples differ."""
        for candidate in sorted(search.failures(), key=search.simplicity)[: 4 * self.wanted + 40]:
            if not self.done and self.is_new(search.refutation(candidate)):
                document = self.is_new(search.shrunk(candidate, lambda instance: bool(self.is_new(instance))))
                self.found += [document] if document else []


def falsify(
    statement: Statement, count: int, seed: int, freed: Sequence[str], points: Points = ()
) -> Falsified:
    """`freed` names the variables of the hypotheses that were dropped. A bound is also measured at `points`."""
    hunt, searched, outcomes = _Hunt(statement, count), [], []
    searches = [Search(loose, seed) for loose in _loosened(statement, freed)]
    for search in searches:
        if not hunt.done:
            search.explore()
            hunt.collect(search)
            outcomes += [outcome for _, outcome in search.seen.values()]
    met = [outcome.instance for outcome in outcomes if outcome.applies]
    reach = (
        f", with up to {max(i.n for i in met)} agents on up to {max(len(i.counts) for i in met)} sites"
        if met and statement.has_agents
        else ""
    )
    searched.append(f"{len(outcomes)} random instances, of which {len(met)} met the hypotheses{reach}")
    if not hunt.done and not statement.with_role("order"):
        # The seeds that `check` uses, so that nothing that it finds is missed here.
        longer = optimised(statement, seed + 1, 0 if points else FULL)
        for outcome in chain(optimised(statement, seed, BRIEF), longer):
            hunt.add(outcome.instance if outcome.refutes else None)
            if hunt.done:
                break
        searched.append("instances whose counts, places and parameters were optimised")
    for pins in points if not hunt.done else ():
        worst = worst_case(at := pinned(statement, pins), (), seed)
        hunt.add(beyond(at, worst) if worst else None)
    searched += ["the worst cases of the bound"] if points and not hunt.done else []
    rng = random.Random(seed)
    for search in searches:  # more failures lie next to those that are known
        for _ in range(4 * count):
            if not hunt.done and search.failures():
                search.climb(rng.choice(search.failures()), search.score, rng)
                hunt.collect(search)
    if not hunt.found and not statement.hints.agents:
        first = first_search(statement, seed).failures  # with the claim's own examples
        hunt.found += list(first.values())[:1]
        for sizes in for_optimiser(statement)[:FIRST]:
            look = small_with_functions if statement.functions else small
            scope = Scope() if hunt.found else look(statement, sizes=sizes)
            hunt.found += [scope.failure] if scope.failure else []
            searched += [f"with Z3, every instance with {scope}"] if str(scope) else []
        for extra in range(1, SEEDS):  # only Z3 has shown it false, so other seeds are worth a try
            if hunt.found and not hunt.done:
                search = Search(searches[0].statement, seed + extra)
                search.explore()
                hunt.collect(search)
    doubts = confirm(statement, hunt.found)
    return Falsified(hunt.found, searched, doubts)


def _apart(statement: Statement, known: Sequence[Document], count: int, seeds: Iterable[int]) -> Falsified:
    hunt = _Hunt(statement, count)
    tied = [decode(statement, w["family"], family=True) for w in known if "family" in w]
    # One member of a family refutes the claim too, unless it has a constant of O(·).
    tied += [decode(statement, w) for w in known if "family" not in w or not statement.with_role("order")]
    for instance in without_ties(statement, tied, seeds):
        hunt.found += [document] if (document := hunt.is_new(instance)) else []
        if hunt.done:
            break
    searched = [
        f"counterexamples with ties, with each crowd spread out, on up to {MAX_SITES} places",
        f"random instances with up to {statement.hints.agents or FEW} agents at distinct places",
    ]
    return Falsified(hunt.found, searched)


def untied(statement: Statement, known: Sequence[Document]) -> Falsified:
    """A short look for one counterexample with every agent at its own place, starting from `known` ones."""
    return _apart(replace(statement, hints=replace(statement.hints, effort=1)), known, 1, [0])


def falsify_distinct(
    statement: Statement, count: int, seed: int, freed: Sequence[str], points: Points = ()
) -> Falsified:
    """As `falsify`, with every agent at its own place."""
    known = falsify(statement, max(count, EFFORT), seed, freed, points).witnesses
    known += first_search(statement, seed).failures.values()  # with the claim's own examples
    found = _apart(statement, known, count, range(seed, seed + SEEDS))
    return replace(found, doubts=confirm(statement, found.witnesses))
