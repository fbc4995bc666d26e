"""Decide a piecewise-linear mechanism for few agents: list its paths, then ask Z3 for a lie or a bad ratio."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from typing import Any

from verify.probe.findings import Lie, Ratio, profitable
from verify.probe.outcomes import DOUBLE, Cost, Outcome, Profile, listed
from verify.probe.search import search, shrunk
from verify.probe.subject import Subject
from verify.probe.symbols import numeral
from verify.probe.tracing import Run

AGENTS, MAX_PATHS, SECONDS = (2, 3, 4), 5000, 60
SECONDS_IN_DOUBT = 4  # once nothing can be decided, the other paths serve only to find a lie
_GAPS = (Fraction(0), 10 * DOUBLE, Fraction(1, 10**4))  # the later ones are too wide to pass for rounding
_PRELUDE = """
(define-fun least ((a Real) (b Real)) Real (ite (< a b) a b))
(define-fun most ((a Real) (b Real)) Real (ite (< a b) b a))
(define-fun apart ((a Real) (b Real)) Real (most (- a b) (- b a)))
"""


@dataclass(frozen=True)
class Scope:
    """What was decided: no lie pays, and no ratio is above `bound`, if there is one."""

    paths: int
    kind: Cost
    bound: Fraction | None
    floats: bool

    def document(self) -> dict[str, Any]:
        """The scope, ready for JSON."""
        return {
            "agents": list(AGENTS),
            "paths": self.paths,
            "ratio": self.bound and str(self.bound),
            "objective": self.bound and self.kind,
            "ignores_rounding": self.floats,
        }

    def __str__(self) -> str:
        ratio = f" and no {self.kind} cost ratio is above {self.bound}" if self.bound else ""
        return (
            f"with {AGENTS[0]} to {AGENTS[-1]} agents anywhere on the line, no misreport pays{ratio} "
            f"({self.paths:,} paths{', with floats taken as exact' if self.floats else ''})"
        )


def _fold(operator: str, terms: Sequence[str]) -> str:
    return reduce(lambda a, b: f"({operator} {a} {b})", terms)


def _cost(sites: Sequence[str], agents: Sequence[str], kind: Cost) -> str:
    distances = [_fold("least", [f"(apart {x} {site})" for site in sites]) for x in agents]
    return _fold("+" if kind == "social" else "most", distances)


def _expected(run: Run, agents: Sequence[str], kind: Cost) -> str:
    costs = [f"(* {numeral(p)} {_cost([s.text() for s in sites], agents, kind)})" for sites, p in run.lottery]
    return _fold("+", costs)


def _tree(leaves: Sequence[tuple[list[tuple[str, bool]], str]], depth: int = 0) -> str:
    """That the input takes one of these paths, and the fact at its end holds. They agree up to `depth`."""
    if not leaves:
        return "false"
    branches, fact = leaves[0]
    if len(branches) == depth:
        return fact
    sides = [
        _tree([leaf for leaf in leaves if leaf[0][depth][1] is side], depth + 1) for side in (True, False)
    ]
    return f"(ite {branches[depth][0]} {' '.join(sides)})"


def _agrees(run: Run, real: Outcome) -> bool:
    """Whether the symbolic run gives, at its own point, what the function really returns there."""
    lottery = tuple((tuple(site.value() for site in sites), p) for sites, p in run.lottery)
    ours = Outcome(lottery, DOUBLE * run.floats, run.floats)
    places = {*run.point, *(site for sites, _ in lottery + real.lottery for site in sites)}
    gap = max(abs(ours.distance(x) - real.distance(x)) for x in places)
    return gap <= ours.margin(run.point) + real.margin(run.point) and (run.floats or not real.precision)


class _Paths:
    """The paths of a function of n reports. With no `doubts`, every input takes one of the `runs`."""

    def __init__(self, subject: Subject, n: int, deadline: float) -> None:
        self._subject, self.deadline = subject, deadline
        self._xs, self._rivals = ([f"{letter}{i}" for i in range(n)] for letter in "xy")
        names = *self._xs, *self._rivals, "report", "before", "after"
        self._declared = "".join(f"(declare-const {name} Real)" for name in names)
        self.runs: list[Run] = []
        self.doubts: list[str] = []
        self._explore()

    def _doubt(self, reason: str) -> None:
        self.doubts.append(reason)
        self.deadline = min(self.deadline, time.monotonic() + SECONDS_IN_DOUBT)

    def _model(self, solver: Any, names: Sequence[str], *assumed: Any) -> Profile | None:
        import z3

        self._subject.rest()
        answer = solver.check(*assumed) if time.monotonic() < self.deadline else z3.unknown
        if answer == z3.unknown:
            self._doubt(f"Z3 did not finish within {SECONDS} s")
        if answer != z3.sat:
            return None
        model = solver.model()
        return tuple(Fraction(model.eval(z3.Real(name), True).as_string()) for name in names)

    def _solver(self) -> Any:
        import z3

        solver = z3.SimpleSolver()
        solver.set(timeout=max(1, int(1000 * (self.deadline - time.monotonic()))))
        return solver

    def _explore(self) -> None:
        """Each run's comparisons are reversed one at a time, and Z3 gives an input that then goes that way."""
        import z3

        @cache
        def parsed(test: str, result: bool) -> Any:
            return z3.parse_smt2_string(f"{self._declared}(assert {test if result else f'(not {test})'})")[0]

        solver = self._solver()
        waiting = deque([(tuple(Fraction(i) for i in range(len(self._xs))), list[tuple[str, bool]]())])
        for _ in range(MAX_PATHS):
            if not waiting or time.monotonic() > self.deadline:
                break
            point, promised = waiting.popleft()
            real = self._subject(point)
            self._subject.rest()
            run = Run(self._subject.function, point, self.deadline)
            branches = list(run.branches.items())
            if run.doubts:
                self._doubt(f"with {len(point)} agents the function {run.doubts[0]}")
            if branches[: len(promised)] != promised or (
                (run.lottery or not run.doubts) and not _agrees(run, real)
            ):
                self._doubt(f"on {listed(point)} the function treats symbolic numbers differently")
                continue
            if run.lottery:
                self.runs.append(run)
            solver.push()
            for i, (test, result) in enumerate(branches):
                if i >= len(promised) and (other := self._model(solver, self._xs, parsed(test, not result))):
                    waiting.append((other, [*branches[:i], (test, not result)]))
                solver.add(parsed(test, result))
            solver.pop()
        if waiting:
            self._doubt(f"with {len(self._xs)} agents the function has too many paths")

    def _on_some_path(self, facts: Sequence[str]) -> str:
        return _tree([([*run.branches.items()], fact) for run, fact in zip(self.runs, facts, strict=True)])

    def _candidates(self, formula: str) -> Iterator[Profile]:
        """Reports, and one more number, that meet the formula with `before` above `after`."""
        size = " ".join(f"(apart {x} 0.0)" for x in (*self._xs, "report"))
        for share in _GAPS:
            gap = f"(* {numeral(share)} (+ 1.0 {size}))"
            solver = self._solver()
            solver.from_string(
                f"{_PRELUDE}{self._declared}(assert (and {formula} (> before (+ after {gap}))))"
            )
            if not (point := self._model(solver, [*self._xs, "report"])):
                return
            yield point
            self._doubt(f"a real run does not confirm what Z3 found on {listed(point[:-1])}")

    def lie(self) -> Lie | None:
        """A lie that a real run confirms."""
        for agent, x in enumerate(self._xs):
            costs = self._on_some_path([f"(= cost {_expected(run, ['home'], 'max')})" for run in self.runs])
            truthful = f"(let ((home {x}) (cost before)) {costs})"
            lying = f"(let ((home {x}) (cost after) ({x} report)) {costs})"
            for point in self._candidates(f"{truthful} {lying}"):
                if lie := profitable(self._subject, point[:-1], agent, point[-1]):
                    return lie
        return None

    def above(self, bound: Fraction, kind: Cost) -> Ratio | None:
        """A ratio above the bound that a real run confirms. Z3 places the optimum's facilities too."""
        facts = []
        for run in self.runs:
            rival = _cost(self._rivals[: max(len(sites) for sites, _ in run.lottery)], self._xs, kind)
            facts.append(
                f"(and (= before {_expected(run, self._xs, kind)}) (= after (* {numeral(bound)} {rival})))"
            )
        for point in self._candidates(self._on_some_path(facts)):
            ratio = Ratio.of(point[:-1], kind, self._subject.watched(point[:-1]))
            if ratio.exceeds(bound):
                return ratio
        return None


def decide(
    subject: Subject, kind: Cost, bound: Fraction | None, lie: Lie | None = None, above: Ratio | None = None
) -> Iterator[tuple[str, Any]]:
    """A lie and a ratio above the bound, unless already known. With neither, the "scope", or why it is "undecided"."""
    deadline, runs, doubts = time.monotonic() + SECONDS, list[Run](), list[str]()
    for n in AGENTS:
        if lie and (above or not bound):
            return
        paths = _Paths(subject, n, deadline)
        if not lie and (lie := paths.lie()):
            yield "misreport", lie
            yield "misreport", shrunk(subject, lie)
        if bound and not above and (above := paths.above(bound, kind)):
            yield "ratio", above
        runs += paths.runs
        doubts += paths.doubts
        deadline = paths.deadline
    if doubts:
        yield "undecided", doubts[0]
    elif not (lie or above):
        yield "scope", Scope(len(runs), kind, bound, any(run.floats for run in runs))


def examine(subject: Subject, kind: Cost, seed: int, bound: Fraction | None) -> Iterator[tuple[str, Any]]:
    """Search, and then decide what the search left open."""
    yield "undecided", "the run on symbolic numbers did not finish"
    found = {}
    for name, value in search(subject, kind, seed):
        found[name] = value
        yield name, value
    above = found["ratio"] if bound and "ratio" in found and found["ratio"].exceeds(bound) else None
    yield from decide(subject, kind, bound, found.get("misreport"), above)
