"""What a caller can get wrong."""


class InputError(ValueError):
    """An argument is unusable. The message names it and says what to pass instead."""


class Infeasible(InputError):
    """There are too few agents to fill every cluster as the balance demands."""
