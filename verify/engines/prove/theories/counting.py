"""Named indices are members of their sets, and counts are whole numbers."""

from __future__ import annotations

from collections.abc import Iterator

from verify.arithmetic.atoms import pieces
from verify.core.terms import ONE, REAL, ZERO, Node, body_at, make
from verify.engines.prove.cases.pointwise import is_double
from verify.engines.prove.context import RIVAL, Context, Lemma, mention
from verify.engines.prove.steps import Step, recall
from verify.language.normal_form import difference
from verify.language.tactics import surface
from verify.library import only_index

MAX_SETS, MAX_TESTS = 3, 2


def _stated(context: Context) -> list[Node]:
    return [total for total, origin in context.sums.items() if origin != RIVAL]


def members(context: Context) -> Iterator[Lemma]:
    """Each named index is one of the indices, and has its term in each sum."""
    for sort in dict.fromkeys(term.sort for term in context.terms if term.sort.kind == "index"):
        named = [] if sort in context.unrolled else context.indices(sort)
        for index in named:
            yield Lemma(Step("single", (index,)), depth := context.terms[index])
            if index == named[0]:
                yield Lemma(recall(only_index, index), 2)
            yield from (
                mention(body_at(total, index), depth + 1) for total in _stated(context) if total.data == sort
            )


def sizes(context: Context) -> Iterator[Lemma]:
    """A size is 1, or at least 2."""
    for size in [term for term in context.terms if term.op == "size"]:
        yield Lemma(make("le", ONE, size))
        yield Lemma(Step("whole", (difference(size, ONE),)))


def integrality(context: Context) -> Iterator[Lemma]:
    """Whole numbers that differ, differ by at least 1. The kernel refuses the step for any others."""
    yield from sizes(context)
    for term, depth in list(context.terms.items()):
        gaps = []
        if term.op == "ceil" and term.args[0].op == "var":
            gaps = [term.args[0], difference(term.args[0], ONE)]
        elif term.op in ("le", "lt", "eq") and term.args[0].sort == REAL and ZERO not in term.args:
            gaps = [difference(*term.args), difference(*term.args[::-1])]
        yield from (Lemma(Step("whole", (gap,)), depth) for gap in gaps)


def _is_one_index(test: Node) -> bool:
    return test.op == "eq" and test.args[0].sort.kind == "index"


def witnesses(context: Context) -> Iterator[Lemma]:
    """A set is empty or has a member, with some weight if it has weights. Beside a double sum, tests are counted."""
    stated = [total for total in _stated(context) if total.args[0] != ONE]
    products = (total.args[0] for total in stated if total.args[0].op == "mul")
    weights = {factor for node in products for factor in node.args if factor.op == "apply"}
    over_sets = [t for t in stated if t.args[0].op == "ite" and not _is_one_index(t.args[0].args[0])]
    for total in over_sets[:MAX_SETS]:
        test, weight, otherwise = total.args[0].args
        sides = (make("and", side, make("lt", ZERO, weight)) for side in (test, make("not", test)))
        for member in sides if weight in weights and otherwise == ZERO else [test]:
            nobody = make("forall", make("not", member), data=total.data, hint=total.hint)
            yield Lemma(make("or", nobody, make("not", nobody)))
    singles = [total for total in stated if not is_double(total)]
    for total in singles if singles != stated else ():
        tests = [parts[0] for node in surface(total.args[0]) if node.loose and (parts := pieces(node))]
        for test in tests[:MAX_TESTS]:
            yield mention(make("sum", make("ite", test, ONE, ZERO), data=total.data, hint=total.hint))
