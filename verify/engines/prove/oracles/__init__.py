"""The table of oracles, from the cheapest up. An oracle proposes a certificate that the rows of a case conflict."""

from functools import partial

from verify.engines.prove.cases.problems import Problems
from verify.engines.prove.cases.split import Oracle
from verify.engines.prove.context import Level
from verify.engines.prove.oracles import termwise
from verify.engines.prove.oracles.nonlinear import AT_LENGTH, BRIEFLY, by_real_algebra
from verify.engines.prove.oracles.products import by_products
from verify.engines.prove.oracles.projection import by_projection
from verify.engines.prove.oracles.squares import by_squares

# `extra` lists how far the degree of a certificate may exceed that of the rows. With `few`, only the rows about the
# goal's own atoms are multiplied.
ORACLES = (
    Oracle(by_projection, Level.PLAIN),
    Oracle(partial(by_products, Problems.scalars, extra=[0]), Level.PLAIN),
    Oracle(termwise.as_it_stands, Level.PLAIN),
    Oracle(partial(by_products, Problems.narrow, extra=[0], few=True), Level.PLAIN),
    Oracle(termwise.postponed),
    Oracle(partial(by_products, Problems.wide, extra=[1], few=True)),
    Oracle(partial(by_real_algebra, BRIEFLY)),
    Oracle(partial(by_products, Problems.widest, extra=[0, 1], if_small=True)),
    Oracle(partial(by_squares, extra=[0], scaled=False)),
    Oracle(partial(by_real_algebra, AT_LENGTH)),
    Oracle(partial(by_squares, extra=[1, 2], scaled=True)),
    Oracle(partial(by_products, Problems.nonlinear_scalars, extra=[1])),
    Oracle(partial(by_products, Problems.wide, extra=[0, 1])),
    Oracle(partial(by_products, Problems.strictly_ordered, extra=[1], few=True)),
    Oracle(partial(by_products, Problems.strictly_ordered, extra=[0, 1])),
    Oracle(termwise.with_multipliers),
    Oracle(partial(by_products, Problems.fully_ordered, extra=[0, 1]), Level.MEMBERS),
)
