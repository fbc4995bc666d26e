"""Inner products of several points: the dual of one semidefinite programme is a sum of squares in each coordinate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from verify.core.terms import COORDINATES, VECTOR, ZERO, Node, make, num, var
from verify.engines.gram.programme import Programme, Row, is_about_points, is_readable, programmes
from verify.engines.prove.steps import Judge, Step, have, recall, summed
from verify.engines.smt.solver import LONG
from verify.language.normal_form import added, difference, negate, product
from verify.language.statement import Statement
from verify.language.words.fixed import conjuncts

if TYPE_CHECKING:
    from verify.arithmetic.faces import Square
    from verify.engines.prove.context import Context
    from verify.engines.prove.reductions import Prove

FEW = 12  # hypotheses, whose multipliers Z3 finds at once


def _not_negative(squares: Sequence[Square], terms: Sequence[Node], *generic: Node) -> Step:
    """The certificate that a sum of weighted squares of forms in these terms is not negative."""
    forms = [
        added([product(num(c), t) for c, t in zip(form, terms, strict=True) if c]) for _, form in squares
    ]
    products = tuple(
        (make("mul", f, f), make("lt", ZERO, num(w))) for f, (w, _) in zip(forms, squares, strict=True)
    )
    whole = added([make("mul", positive.args[1], square) for square, positive in products])
    return Step("combine", (make("le", ZERO, whole),), generic=generic, products=products)


def _law(programme: Programme, row: Row) -> Step:
    if row.law == "pythagoras":
        return Step("pythagoras", row.of[0].args)
    if row.law == "cauchy-schwarz":
        from verify.library import inner_below_lengths

        return recall(inner_below_lengths, *row.of[0].args, *row.of[1].args)
    whole, *factors = (make(r.op, ZERO, programme.atoms.term(r.poly)) for r in (row, *row.of))
    return Step("combine", (whole,), products=(tuple(factors),))


def _lemmas(
    programme: Programme, multipliers: Sequence[object], squares: Sequence[Square], j: Node
) -> Iterator[Step]:
    """With these, linear arithmetic rules out the programme's case."""
    points = len(programme.points)
    yield from (
        _law(programme, row) for row, m in zip(programme.rows, multipliers, strict=True) if m and row.law
    )
    if of_points := [(w, form[:points]) for w, form in squares if any(form[:points])]:
        each = _not_negative(of_points, [make("apply", point, j) for point in programme.points], j)
        yield summed(each.terms[0], [j], each)
    if of_numbers := [(w, form[points:]) for w, form in squares if any(form[points:])]:
        yield _not_negative(of_numbers, [programme.atoms.term({m: 1}) for m in programme.numbers])


def _added_up(judge: Judge, weighted: Sequence[tuple[Node, Fraction]]) -> Step:
    """The sum of some hypotheses with their multipliers, which Z3 would take long to find among many."""
    op = "lt" if any(h.op == "lt" for h, _ in weighted) else "le"
    whole = make(op, ZERO, added([make("mul", num(m), difference(*h.args[::-1])) for h, m in weighted]))
    given = (step for step in judge.given if not dict(weighted).keys().isdisjoint(conjuncts(step.terms[0])))
    return have(whole, Step("combine", (whole,), products=tuple((num(m), h) for h, m in weighted)), *given)


def _stated(statement: Statement) -> list[Node]:
    return list(filter(is_readable, conjuncts(*(h.plain for h in statement.hypotheses.values()))))


def applies(statement: Statement, goal: Node) -> bool:
    """Whether the goal is about a few points and numbers, and it or a hypothesis like it measures those points."""
    return (
        statement.space.point == VECTOR and is_readable(goal) and is_about_points([goal, *_stated(statement)])
    )


def proof(judge: Judge, goal: Node) -> Step | None:
    """The step that proves the goal from the hypotheses, as they are worded."""
    if not applies(judge.statement, goal):
        return None
    from verify.arithmetic.alternatives import Infeasible

    stated, name, lemmas = _stated(judge.statement), "j", dict[object, Step]()
    while name in {v.name for v in judge.statement.variables}:
        name += "j"
    summarised = set[Node | None]()
    for programme in programmes([*stated, negate(goal)]):
        if not isinstance(found := programme.decide(judge.budget.spend), Infeasible):
            return None
        steps = list(_lemmas(programme, found.multipliers, found.squares, var(name, COORDINATES)))
        if len(stated) > FEW:
            rows = zip(programme.rows, found.multipliers, strict=True)
            own = [(row.source, m) for row, m in rows if row.source and row.source in stated]
            steps += [_added_up(judge, used)] if (used := [(h, m) for h, m in own if m]) else []
            summarised |= {h for h, _ in own}
        lemmas |= {step.terms: step for step in steps}
    given = (step for step in judge.given if not summarised.issuperset(conjuncts(step.terms[0])))
    return step if judge.accepts(step := have(goal, *given, *lemmas.values()), LONG) else None


def by_gram_matrix(context: Context, _: Prove) -> Step | None:
    """The same, as a row of the table of methods."""
    return proof(context.judge, context.goal)
