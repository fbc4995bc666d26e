"""The tactic `unroll`: over an index set of a fixed size, a sum is its terms written out."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce

from verify.core import kernel
from verify.core.kernel import Fact
from verify.core.terms import BINDERS, ONE, REAL, ZERO, Node, body_at, make, num, substitute, var
from verify.errors import ProofError
from verify.language.derived_rules import Deduce, bounded, decisive, equal_binders, for_all, instances
from verify.language.statement import Statement
from verify.language.words.fixed import among, conjuncts, listed_by, member_terms

_JOINED_BY = {"sum": "add", "greatest": "max", "least": "min"}


def generic(binder: Node, *avoid: Node) -> Node:
    """A variable for this binder that is free in none of these terms."""
    name = "j#generic"
    while any(name in node.free for node in (binder, *avoid)):
        name += "'"
    return var(name, binder.data)


def _joined(op: str, terms: Sequence[Node]) -> Node:
    return make("and", *terms) if op == "forall" else reduce(partial(make, _JOINED_BY[op]), terms)


def _opaque(term: Node, name: str) -> Iterator[Node]:
    """The outermost parts that depend on a variable, and that arithmetic cannot look into."""
    stack, seen = [term], set()
    while stack:
        if (node := stack.pop()) not in seen and name in node.free:
            seen.add(node)
            if node.op in (*BINDERS, "ceil"):
                yield node
            stack += () if node.op in BINDERS else node.args


class _Congruence:
    """Equal indices give equal terms. The kernel has no such rule, so it is proved by the term's structure."""

    def __init__(self, same: Fact, deduce: Deduce) -> None:
        self.same, self.deduce = same, deduce
        self.variable, self.value = same.formula.args

    def moved(self, term: Node) -> Node:
        return substitute(term, {self.variable: self.value})

    def __call__(self, term: Node) -> Fact:
        facts = [fact for part in _opaque(term, self.variable.data[0]) for fact in self._facts(part)]
        return self.deduce(make("eq", term, self.moved(term)), self.same, *facts)

    def _facts(self, old: Node) -> list[Fact]:
        new = self.moved(old)
        if old.op == "ceil":
            return [
                kernel.whole(make("add", a, make("mul", num(-1), b))) for a, b in ((old, new), (new, old))
            ]
        if old.op == "choose" or old.data.kind != "index":
            raise ProofError("unroll() cannot look into a chosen value, or a quantifier over points.")
        i = generic(old, self.same.formula)
        return [equal_binders(old, new, i, self(body_at(old, i)), self.deduce)]


def _one_of(binder: Node, names: Sequence[Node], listing: Fact, deduce: Deduce) -> Fact:
    """∀j: j is one of the names, and the binder's term at j is its term at that name."""
    j = generic(binder, *names, *listing.assumptions)
    cases = []
    for same in (make("eq", j, name) for name in names):
        cases.append(kernel.discharge(same, _Congruence(kernel.assume(same), deduce)(body_at(binder, j))))
    goal = make("or", *(make("and", *case.formula.args) for case in cases))
    return kernel.generalize(j, deduce(goal, listing, kernel.instance(listing.formula, j), *cases))


def _picked_sum(binder: Node, names: Sequence[Node], deduce: Deduce) -> list[Fact]:
    """Σj Σe (f e if j = e) = Σe f e. It is proved for any numbers, so the solver need not multiply f out."""
    j, numbers = generic(binder, *names), [var(f"u#{i}", REAL) for i in range(len(names))]
    picked = make("sum", _picked(make("bound", data=(0, j.sort)), names, numbers), data=j.sort, hint="j")
    law = deduce(make("eq", picked, _joined("sum", numbers)), *map(kernel.single, names))
    return instances(for_all(numbers, law), [body_at(binder, name) for name in names])


def _picked(j: Node, names: Sequence[Node], terms: Sequence[Node]) -> Node:
    pairs = zip(names, terms, strict=True)
    return _joined("sum", [make("ite", make("eq", j, name), value, ZERO) for name, value in pairs])


def _given(statement: Statement, wanted: Callable[[Node], bool], deduce: Deduce) -> list[Fact]:
    """The wanted conjuncts of the hypotheses, as facts."""
    hypotheses = statement.hypotheses.values()
    return [deduce(part, kernel.assume(h)) for h in hypotheses for part in conjuncts(h) if wanted(part)]


def _listed(statement: Statement, names: tuple[Node, ...], deduce: Deduce) -> tuple[Fact, list[Fact]]:
    """That every index is one of the names, and that these differ, as the hypotheses say."""
    apart = _given(statement, lambda part: part.op == "not" and {*part.args[0].args} <= {*names}, deduce)
    return _given(statement, lambda part: listed_by(part) == names, deduce)[0], apart


def _counted(statement: Statement, names: tuple[Node, ...], deduce: Deduce) -> tuple[Fact, list[Fact]]:
    """The same from the size alone: fewer members cannot fill the set, and one more would overfill it."""
    over = names[0].sort
    size = _given(statement, lambda part: part.op == "eq" and make("size", data=over) in part.args, deduce)
    i, j = var("i#counted", over), var("j#counted", over)

    def hits(members: Sequence[Node]) -> Node:
        return _joined("sum", [ZERO, *(make("ite", make("eq", i, member), ONE, ZERO) for member in members)])

    def refuted(case: Node, comparison: Node, members: Sequence[Node], *premises: Fact) -> Fact:
        summed = kernel.sum_up(kernel.generalize(i, deduce(comparison, kernel.assume(case), *premises)))
        return deduce(make("not", case), kernel.discharge(case, summed), *map(kernel.single, members), *size)

    apart = []
    for k, name in enumerate(names):
        full = among(names[:k], over)
        short = refuted(full, make("le", ONE, hits(names[:k])), names[:k], kernel.instance(full, i))
        apart.append(deduce(make("not", body_at(full, name)), short, kernel.exception(full)))
    listed = body_at(among(names, over), j)
    covered = refuted(make("not", listed), make("le", hits([*names, j]), ONE), [*names, j], *apart)
    return kernel.generalize(j, deduce(listed, covered)), apart


def unrolled(statement: Statement, term: Node, deduce: Deduce) -> Fact:
    """term = its members written out. Of a distance in R^d, that is its square."""
    term = term.plain
    if term.op == "dist" and term.args[0].sort.kind == "family":
        squares = kernel.pythagoras(*term.args)
        written = unrolled(statement, squares.formula.args[1], deduce)
        return deduce(make("eq", squares.formula.args[0], written.formula.args[1]), squares, written)
    binder = term.args[0] if term.op == "not" else term
    if binder.op not in ("forall", *_JOINED_BY):
        raise ProofError(
            "unroll() takes a total, count, greatest, least, forall or exists, or a distance in the plane. "
            "Pass that part of the term by itself."
        )
    names = member_terms(statement, binder.data)
    if not names:
        raise ProofError(
            "unroll() needs a set of a fixed size. Fix it with c.locations(name, n=3), "
            "c.exactly(3, over=...) or space=Plane."
        )
    terms = [body_at(binder, name) for name in names]
    listing, apart = (_listed if names[0].op == "var" else _counted)(statement, names, deduce)
    one_of = _one_of(binder, names, listing, deduce)
    if binder.op == "sum":
        j = generic(binder, *(h.plain for h in statement.hypotheses.values()))
        picks = make("eq", body_at(binder, j), _picked(j, names, terms))
        member = deduce(picks, one_of, kernel.instance(one_of.formula, j), *apart)
        facts = [kernel.sum_up(kernel.generalize(j, member)), *_picked_sum(binder, names, deduce)]
    else:
        index, decides = decisive(binder)
        facts = [decides, one_of, kernel.instance(one_of.formula, index)]
        facts += [bounded(binder, name) for name in names]
    return deduce(make("eq", binder, _joined(binder.op, terms)), *facts)
