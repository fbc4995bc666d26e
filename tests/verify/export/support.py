"""Short ways for tests to export."""

from verify.checking.checker import Checker
from verify.checking.settings import Settings
from verify.export.printing import variables_in
from verify.export.project import gathered
from verify.language.statement import Statement, Variable
from verify.language.terms import AnyMetric


def exported(*claims, jobs=1):
    settings = Settings(jobs=jobs)
    with settings.workers() as workers:
        return gathered(Checker(workers, settings), claims)


def stating(formula):
    """The statement that a formula always holds."""
    variables = tuple(Variable(v, "value") for v in variables_in(formula))
    return Statement("draft", AnyMetric, variables, {}, {"conclusion": formula})
