"""From a chain of misreports to the kernel's steps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from verify.core import kernel
from verify.core.kernel import Fact
from verify.core.terms import FALSE
from verify.engines.chains import deterministic, lotteries
from verify.engines.chains.deterministic import beats, demand, truthful
from verify.engines.chains.drawn import Chain, chain
from verify.engines.chains.lotteries import Inequality
from verify.engines.chains.profiles import Link, Move, Promise, Setting, profiles_of
from verify.engines.prove.search import Found
from verify.engines.smt.solver import LONG, decide
from verify.errors import Undecided
from verify.exact.certificates import derivation
from verify.language.all_mechanisms import POINTS, RATIO, bound_by, reals
from verify.language.display import outline
from verify.language.statement import Statement
from verify.language.tactics import Proof
from verify.language.terms import Term, implies, term


@dataclass(frozen=True)
class FoundChain(Found):
    chain: Chain | None = None


def is_confirmed(fact: Fact) -> bool:
    """Whether Z3 confirms every step. The last ones are the likeliest to fail."""
    steps = [step for step in kernel.steps(fact) if step.rule == "deduce"]
    return all(decide(step.query.text, LONG).status == "unsat" for step in reversed(steps))


def _one_by_one(p: Proof, setting: Setting, move: Move) -> Fact:
    """The members of a group lie in turn, and none of them gains."""
    inputs, lie, facts = setting.inputs(move.truth), Term(move.lie[move.group]), []
    first = sum(setting.sizes[: move.group])
    for agent in range(first, first + setting.sizes[move.group]):
        facts.append(p.use(p.given(f"strategyproof_{agent + 1}"), *inputs, lie))
        inputs[agent] = lie
    return facts[0] if len(facts) == 1 else p.have(truthful(setting, move), *facts)


def _consequence(p: Proof, implication: Fact) -> Fact:
    premise, consequence = map(Term, implication.formula.args)
    return p.have(consequence, implication, p.have(premise, p.nothing))


def _kept(p: Proof, setting: Setting, promise: Promise) -> Fact:
    spec, inputs = setting.spec, setting.inputs(promise.profile)
    if promise.rival is None:
        return _consequence(p, p.use(spec.consistent(), *inputs))
    fact = p.use(spec.within_ratio(), *inputs, *map(Term, promise.rival))
    if not setting.optimum(promise).node.free:
        return fact
    # r times an unknown is not linear, so it gets a step of its own.
    u, v = reals("u", 2)
    rule = bound_by("forall", [u, v], implies((u <= RATIO * v) & (0 <= v), beats(spec, u, v)))
    p.have(rule, p.nothing)
    return p.have(demand(setting, promise), fact, p.use(rule, spec.cost(inputs), setting.optimum(promise)))


def _expected(p: Proof, setting: Setting, sure: Inequality) -> Fact:
    unused = [term(0)] * (POINTS - len(sure.weights))
    points, weights = [*map(Term, sure.weights), *unused], [*map(term, sure.weights.values()), *unused]
    inputs = setting.inputs(sure.profile)
    return _consequence(p, p.use(p.given("expectation"), *inputs, sure.least, sure.factor, *points, *weights))


def _proof(
    statement: Statement, setting: Setting, links: Sequence[Link], sure: Sequence[Inequality]
) -> Proof:
    p, spec = Proof(statement), setting.spec
    with p.suppose(spec.promises()):
        if spec.consistency is not None:
            p.have(spec.consistent())
            p.have(spec.within_ratio())
        facts = [(_one_by_one(p, setting, l) if isinstance(l, Move) else _kept(p, setting, l)) for l in links]
        facts += [_expected(p, setting, inequality) for inequality in sure]
        if "ordered" in statement.hypotheses:
            facts += [p.use(p.given("ordered"), *setting.inputs(profile)) for profile in profiles_of(links)]
        p.have(Term(FALSE), *facts)
    return p


def find_chain(statement: Statement) -> FoundChain:
    """A proof of a lower bound, from the first chain whose every step Z3 confirms."""
    spec, tried = statement.lower_bound, list[int]()
    assert spec is not None
    found: Iterator[tuple[Setting, list[Link], list[Inequality]]] = (
        lotteries.conflicts(spec, tried)
        if spec.lottery
        else ((setting, links, []) for setting, links in deterministic.conflicts(spec, tried))
    )
    try:
        for setting, links, sure in found:
            p = _proof(statement, setting, links, sure)
            if is_confirmed(fact := p.conclude()):
                return FoundChain(
                    derivation(fact), outline(p.outline, statement), chain=chain(setting, links)
                )
    except Undecided as error:
        return FoundChain(open_case=str(error))
    if not tried:
        return FoundChain(open_case="every agent can have a facility of its own")
    return FoundChain(
        open_case=f"no contradiction was found in {len(tried)} sets of up to {max(tried)} profiles"
    )
