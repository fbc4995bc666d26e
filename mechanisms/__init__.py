"""Location estimators and mechanisms of arXiv:2403.12181v1.

Points are numbers on the line or, with `metric=`, indices into a `FiniteMetric`. `weights=` gives the whole
number of agents at each point; a point of weight 0 is ignored. Results are exact. Besides `int` and
`Fraction`, a number may come from any ordered field whose class is registered as `numbers.Real`.

Where several solutions are optimal, the default is the first in lexicographic order among those that
`k_medians_optima` or `balanced_optima` lists.
"""

from mechanisms.clusters import bigger_centre, is_balanced
from mechanisms.costs import cost
from mechanisms.errors import Infeasible, InputError
from mechanisms.lottery import Lottery
from mechanisms.medians import (
    Solution,
    balanced_k_medians,
    balanced_optima,
    k_medians,
    k_medians_optima,
    median_interval,
)
from mechanisms.metric import FiniteMetric
from mechanisms.second_facility import proportional

__all__ = [
    "FiniteMetric",
    "Infeasible",
    "InputError",
    "Lottery",
    "Solution",
    "balanced_k_medians",
    "balanced_optima",
    "bigger_centre",
    "cost",
    "is_balanced",
    "k_medians",
    "k_medians_optima",
    "median_interval",
    "proportional",
]
