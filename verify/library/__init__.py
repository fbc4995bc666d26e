"""Fixed arguments, as claims about any terms. The prover recalls them, and so may a written proof: `p.recall`."""

from verify.library.counting import last_member, only_index, pigeonhole, some_counted
from verify.library.curve import (
    exp_below_secant,
    exp_beside,
    exp_doubled,
    exp_near_zero,
    exp_sixteenfold,
    point_above_tangent,
    point_negated,
    points_added,
)
from verify.library.exponentials import (
    exp_increasing,
    exp_of_log,
    exp_of_sum,
    exp_of_zero,
    exp_positive,
    exp_tangent,
    log_increasing,
    log_of_exp,
    log_of_product,
    log_tangent,
)
from verify.library.medians import median_halves
from verify.library.norms import (
    cauchy_schwarz,
    coordinate_below_distance,
    equal_coordinates,
    inner_below_lengths,
    nearer_in_each,
    taxicab_bounds,
    widest_coordinate,
)
from verify.library.sums import diagonal, partition, term_below_sum

__all__ = [
    "cauchy_schwarz",
    "coordinate_below_distance",
    "diagonal",
    "equal_coordinates",
    "exp_below_secant",
    "exp_beside",
    "exp_doubled",
    "exp_increasing",
    "exp_near_zero",
    "exp_of_log",
    "exp_of_sum",
    "exp_of_zero",
    "exp_positive",
    "exp_sixteenfold",
    "exp_tangent",
    "inner_below_lengths",
    "last_member",
    "log_increasing",
    "log_of_exp",
    "log_of_product",
    "log_tangent",
    "median_halves",
    "nearer_in_each",
    "only_index",
    "partition",
    "pigeonhole",
    "point_above_tangent",
    "point_negated",
    "points_added",
    "some_counted",
    "taxicab_bounds",
    "term_below_sum",
    "widest_coordinate",
]  # fmt: skip
