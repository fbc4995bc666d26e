"""Search over weighted instances: seeded draws, and a climb that pushes them toward failure."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from typing import Any

from verify.engines.sampling.candidates import TRIAL_ORDER, Candidate, Sampler
from verify.engines.sampling.functions import Pick
from verify.engines.sampling.shrink import ascend, shrink
from verify.engines.sizes import sizes_text
from verify.exact.instance import Instance
from verify.exact.outcome import Outcome, completions
from verify.exact.rational_functions import T
from verify.exact.replay import INSTANCE, VIOLATION, witness
from verify.exact.witness import Document, example_instance
from verify.language.statement import Statement

DRAWS, CLIMBS, STEPS, MORE_SEEDS = 50, 3, 40, 30


@dataclass(frozen=True)
class Searched:
    tried: int = 0
    met: int = 0  # distinct instances that met the hypotheses
    min_sites: int = 0
    max_sites: int = 0
    min_agents: int = 0
    max_agents: int = 0
    instance: Document | None = None  # the least trivial of them
    failures: dict[str, Document] = field(default_factory=dict)  # smallest, worst, or an example's name
    examples: dict[str, Document | None] = field(default_factory=dict)  # None: a hypothesis fails
    trouble: str = ""
    unusable: dict[str, str] = field(default_factory=dict)  # why each such example says nothing
    # By the values of k and d: the instances of the hypotheses with the fewest agents and the fewest sites.
    least: dict[str, list[Document]] = field(default_factory=dict)


def _with_repeats(rng: random.Random) -> Pick:
    """Choices for one candidate. Most candidates often repeat an earlier choice, as failures need ties."""
    chance, made = rng.choice((0, 0.3, 0.6)), dict[int, list[int]]()

    def pick(options: Sequence[Any]) -> Any:
        earlier = made.setdefault(len(options), [])
        earlier.append(rng.choice(earlier if earlier and rng.random() < chance else range(len(options))))
        return options[earlier[-1]]

    return pick


@lru_cache(maxsize=64)  # the steps of one proof share a setting
def drawn(sampler: Sampler, how_many: int, seed: int) -> tuple[Candidate, ...]:
    """Random candidates, the same for the same seed."""
    rng = random.Random(f"draws {seed}")  # not the stream of the climbs
    return tuple(sampler.draw(_with_repeats(rng)) for _ in range(how_many))


class Search:
    def __init__(self, statement: Statement, seed: int = 0, enough: float = 5) -> None:
        """It stops climbing once it has `enough` failures."""
        self.statement, self.seed, self.enough = statement, seed, enough
        self.sampler = Sampler(statement)
        self._outcomes: dict[object, Outcome | None] = {}
        self.seen: dict[object, tuple[Candidate, Outcome]] = {}

    def outcome(self, candidate: Candidate) -> Outcome | None:
        key = candidate.free.key, candidate.picks
        try:
            return self._outcomes[key]
        except KeyError:
            instance, outcome = self.sampler.instance(candidate), None
        if instance:
            known = self.seen.get(instance.key)
            if known is None:
                known = self.seen[instance.key] = candidate, Outcome(self.statement, instance)
            outcome = known[1]
        self._outcomes[key] = outcome
        return outcome

    def _preferred(self, outcome: Outcome) -> bool:
        prefer = self.statement.hints.prefer
        return prefer is None or outcome.holds(prefer)

    def score(self, candidate: Candidate) -> tuple[float, ...]:
        outcome = self.outcome(candidate)
        if outcome is None or not outcome.applies:
            return (outcome.met if outcome else -1,)
        return outcome.met, self._preferred(outcome), bool(outcome.violated), outcome.tension()

    def interest(self, candidate: Candidate) -> tuple[float, ...]:
        outcome = self.outcome(candidate)
        if outcome is None or not outcome.applies:
            return self.score(candidate)
        return outcome.met, not outcome.violated, len(outcome.nontrivial()), -len(outcome.instance.counts)

    def climb(
        self, candidate: Candidate, height: Callable[[Candidate], tuple[float, ...]], rng: random.Random
    ) -> None:
        def vary(at: tuple[Any, Candidate]) -> tuple[Any, Candidate]:
            moved = self.sampler.vary(at[1], rng.choice)
            moved = self.sampler.vary(moved, rng.choice) if rng.random() < 0.3 else moved
            return height(moved), moved

        list(ascend((height(candidate), candidate), vary, lambda new, old: new[0] >= old[0], STEPS))

    def explore(self) -> None:
        effort, rng = self.statement.hints.effort, random.Random(self.seed)
        candidates = drawn(self.sampler, DRAWS * effort, self.seed)
        for candidate in sorted(candidates, key=self.score, reverse=True)[: CLIMBS * effort]:
            self.climb(candidate, self.score, rng)
            if len(self.failures()) >= self.enough and self.score(self.failures()[0])[1]:
                break
        for _ in range(CLIMBS if self.seen else 0):
            best = max((candidate for candidate, _ in self.seen.values()), key=self.interest)
            if self.interest(best)[1:3] == (True, len(self.statement.nontrivial)):
                return
            # A climb cannot change k or d.
            others = [self.sampler.draw(rng.choice) for _ in range(DRAWS // 2)]
            self.climb(max((*others, best), key=self.interest), self.interest, rng)

    def refutation(self, candidate: Candidate) -> Instance | None:
        """The candidate's instance if it refutes the claim; against an O(·), its family."""
        outcome = self.outcome(candidate)
        if outcome is None or not outcome.violated:
            return None
        if self.statement.with_role("order"):
            family = self.sampler.family(candidate)
            return family if family and Outcome(self.statement, family).refutes else None
        return outcome.instance

    def failures(self) -> list[Candidate]:
        """Worst first."""
        return sorted(
            (r for r, outcome in list(self.seen.values()) if outcome.violated), key=self.score, reverse=True
        )

    def simplicity(self, candidate: Candidate) -> tuple[Any, ...]:
        """An order for failures: the convincing ones first, and then the small."""
        return -self.score(candidate)[1], bool(candidate.free.distances), candidate.free.complexity()

    def shrunk(self, candidate: Candidate, wanted: Callable[[Instance], bool] = bool) -> Instance | None:
        preferred = self.score(candidate)[1]

        def fails(smaller: Candidate) -> bool:
            instance = self.refutation(smaller) if self.score(smaller)[1:3] >= (preferred, True) else None
            return instance is not None and wanted(instance)

        return self.refutation(shrink(self.sampler, candidate, fails))

    def smallest_and_worst(self) -> dict[str, Instance]:
        failures = self.failures()
        simplest_first = sorted(failures, key=self.simplicity)
        start = next(filter(self.refutation, simplest_first[:20] + failures[:20]), None)
        if start is None:
            return {}
        found = {
            "smallest": self.shrunk(start),
            "worst": next(filter(None, map(self.refutation, self.failures()[:20])), None),
        }
        return {kind: i for kind, i in found.items() if i and (kind == "smallest" or i != found["smallest"])}


def _why_unusable(outcomes: list[Outcome], missing: list[str]) -> str:
    if not outcomes:
        return f"cannot be evaluated: it gives no value for {', '.join(missing)}, and none was found"
    nearest = max(outcomes, key=lambda o: o.met)
    if nearest.trouble:
        return f"cannot be evaluated{f' at {nearest.unmet!r}' if nearest.unmet else ''}: {nearest.trouble}"
    return f"does not meet the hypotheses: {nearest.unmet!r} fails"


def least_instances(statement: Statement, outcomes: list[Outcome]) -> dict[str, list[Document]]:
    """For each choice of k and d, the instances with the fewest agents and the fewest sites."""
    groups: dict[str, list[Instance]] = {}
    for instance in (o.instance for o in outcomes if not o.instance.is_family):
        groups.setdefault(sizes_text(instance.sizes), []).append(instance)
    orders: list[Callable[[Instance], int]] = [lambda i: i.n, lambda i: len(i.counts)]
    return {
        sizes: [w for order in orders if (w := witness(statement, min(group, key=order), INSTANCE))]
        for sizes, group in sorted(groups.items())
    }


def _examples(statement: Statement) -> tuple[dict[str, Outcome | None], dict[str, str]]:
    found, unusable = {}, {}
    for example in statement.examples:
        given = example_instance(statement, example)
        orders = {v.name: T if given.is_family else TRIAL_ORDER for v in statement.with_role("order")}
        instances = islice(completions(statement, replace(given, values={**orders, **given.values})), 100)
        outcomes = [Outcome(statement, i) for i in instances]
        found[example.name] = max((o for o in outcomes if o.applies), key=lambda o: o.refutes, default=None)
        if found[example.name] is None:
            missing = [v.name for v in statement.variables if v.name not in {**orders, **given.values}]
            unusable[example.name] = _why_unusable(outcomes, missing)
    return found, unusable


def search(statement: Statement, seed: int = 0, persist: bool = True) -> Searched:
    """Try the claim's examples and random instances. With `persist`, more seeds if a failure is expected."""
    examples, unusable = _examples(statement)
    given = {name: o.instance for name, o in examples.items() if o and o.refutes}
    # Where its author expects an instance, one seed's luck must not decide whether it is found.
    for attempt in range(
        MORE_SEEDS if persist and (statement.expected_false or statement.existential) else 1
    ):
        engine = Search(statement, seed + attempt)
        engine.explore()
        failures = given | engine.smallest_and_worst()  # the author's own come first, and are the ones shown
        if failures:
            break
    outcomes = [outcome for _, outcome in engine.seen.values()]
    met = [o for o in outcomes if o.applies]
    sound = [o for o in (*met, *examples.values()) if o and not o.violated]
    best = min(sound, key=lambda o: (-len(o.nontrivial()), o.instance.complexity()), default=None)
    # That one of the functions tried is beyond the evaluator says nothing of the claim.
    telling = [o for o in outcomes if not (o.undecided and statement.functions)]
    trouble = next((o.trouble for o in telling if o.trouble and not o.unmet), "")
    if not failures and any(o.violated for o in met):
        trouble = (
            "instances violate it for a trial constant, but no family was found that defeats every constant"
        )
    return Searched(
        tried=len(outcomes),
        met=len(met),
        max_sites=max((len(o.instance.counts) for o in met), default=0),
        min_sites=min((len(o.instance.counts) for o in met), default=0),
        min_agents=min((o.instance.n for o in met), default=0),
        max_agents=max((o.instance.n for o in met), default=0),
        instance=witness(statement, best.instance, INSTANCE) if best else None,
        failures={kind: w for kind, i in failures.items() if (w := witness(statement, i))},
        examples={
            name: witness(statement, o.instance, VIOLATION if o.violated else INSTANCE) if o else None
            for name, o in examples.items()
        },
        trouble=trouble or ("" if met else next((o.trouble for o in outcomes if o.trouble), "")),
        unusable=unusable,
        least=least_instances(statement, sound),
    )
