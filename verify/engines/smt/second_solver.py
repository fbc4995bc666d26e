"""cvc5 on the same SMT-LIB script that Z3 was given.

Its complete method for nonlinear arithmetic ignores time limits, so each attempt is a job that can be killed.
"""

from __future__ import annotations

from dataclasses import dataclass

from verify.engines.smt.solver import QUICK, Answer, decide

_LINEARISE = (("nl-cov", "false"), ("nl-ext", "full"), ("nl-ext-tplanes", "true"))
_COVER = (("nl-cov", "true"), ("nl-ext", "none"))


@dataclass(frozen=True)
class Method:
    seconds: float
    options: tuple[tuple[str, str], ...] = ()
    trimmed: bool = False


METHODS = (
    Method(1, (*_LINEARISE, ("tlimit-per", "300"))),
    Method(1),
    Method(3, trimmed=True),
    Method(3, _LINEARISE, trimmed=True),
    Method(10, (*_COVER, ("decision", "internal")), trimmed=True),
    Method(
        10,
        (("nl-cov", "true"), ("nl-ext", "full"), ("nl-ext-tplanes", "true"), ("nl-ext-factor", "true")),
        trimmed=True,
    ),
)


def trimmed(script: str) -> str:
    """The script without the assertions that Z3 can spare.

    cvc5 takes nothing on trust from this: if some of the assertions are unsatisfiable, so are all.
    """
    lines = script.splitlines()
    for line in [line for line in lines if line.startswith("(assert ")]:
        fewer = [other for other in lines if other != line]
        if decide("\n".join(fewer), QUICK).status == "unsat":
            lines = fewer
    return "\n".join(lines)


def decide_again(script: str, method: Method) -> Answer:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in method.options:
        solver.setOption(name, value)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said = command.invoke(solver, parser.getSymbolManager()).strip()
    return Answer(said if said in ("sat", "unsat") else "unknown")
