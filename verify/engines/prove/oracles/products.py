"""Rule a case out by a linear programme over the products of its rows."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence

from verify.engines.prove.cases.moments import Problem
from verify.engines.prove.cases.problems import Problems
from verify.engines.prove.steps import Step

FEW_PRODUCTS, MAX_PRODUCTS = 2500, 4500
log = logging.getLogger(__name__)


def by_products(
    chosen: Callable[[Problems], Iterable[Problem]],
    problems: Problems,
    *,
    extra: Sequence[int],
    few: bool = False,
    if_small: bool = False,
) -> Iterator[Step]:
    """Once a problem is large, the next degree has several times as many products, and seldom helps."""
    for problem in chosen(problems):
        for more in () if problems.memory.has_model(problem) else extra:
            if problem.largest > FEW_PRODUCTS // 2 and (if_small or (more and not few)):
                break
            most = problem.degree(few) + more
            for _ in problems.memory.unless_failed((problem.signature, few, most)):
                steps = problem.by_products(few, most, FEW_PRODUCTS if few else MAX_PRODUCTS)
                log.debug("products of degree %s for %s: %s", most, problem, bool(steps))
                yield from steps
