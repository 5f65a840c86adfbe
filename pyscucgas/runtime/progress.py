"""What a run tells its progress callback."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Iteration:
    """One Benders iteration: a row of convergence.csv."""

    iteration: int
    master_value: float
    best_cost: float | None  # None until there is a valid schedule
    gap: float | None
    slp_iterations: int
    flow_error: float | None  # the worst relative error in (9), which may be 0.01; None while it is solved roughly
    line_outages: int  # how many are in the master
    gas_outages: int  # how many are in the subproblem
    seconds: float  # since the run began


@dataclass(frozen=True)
class Progress:
    """What a function that is given as `progress` is called with.

    Attributes:
        activity: What is running now, in words.
        iterations: The Benders iterations that have finished. Each has the columns of convergence.csv as attributes.
    """

    activity: str
    iterations: tuple[Iteration, ...]
