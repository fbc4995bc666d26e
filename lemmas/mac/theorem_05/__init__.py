"""Theorem 5: balanced k-medians are robust."""

from lemmas.mac.theorem_05.statement import (
    balance_survives_wrong_predictions,
    balanced_centres_are_near_any_others,
    balanced_medians_are_robust,
    two_solutions,
)

__all__ = [
    "balance_survives_wrong_predictions",
    "balanced_centres_are_near_any_others",
    "balanced_medians_are_robust",
    "two_solutions",
]
