"""The sizes and shares that steer the search over scenarios."""

from dataclasses import dataclass

from pyscucgas.solver.job import Job
from pyscucgas.solver.tuning import Tuning


@dataclass(frozen=True)
class ScenarioTuning(Tuning):
    least_bundle: int = 5  # scenarios in one MIP
    bundle_unit_hours: int = 1200  # a small case has as many more as make up this size
    bundle_share: float = 0.5  # of the gap: what the search of a bundle may leave open
    first_bundle_gap: float = 0.01  # of the search for an early schedule
    quick_start_share: float = 0.1  # of the gap: what a scenario's search among its quick-start units may leave open
    scenario_iterations: int = 12  # at most, for one commitment in one scenario
    open_size: int = 150_000  # (buses + gas nodes) × steps of the scenarios that keep their problems between rounds
    most_open_on_ampl: int = 6


def tuning_of(job: Job) -> ScenarioTuning:
    return job.tuning if isinstance(job.tuning, ScenarioTuning) else ScenarioTuning(**vars(job.tuning))
