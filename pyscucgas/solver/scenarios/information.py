"""`--value-of-information`: what planning for scenarios has saved, and what knowing the day would save."""

from dataclasses import dataclass, field
from math import inf

import numpy as np

from pyscucgas.case.scenarios import mean_case
from pyscucgas.engines import Floats
from pyscucgas.solver.fallback import by_benders_if_need_be
from pyscucgas.solver.job import Job
from pyscucgas.solver.record import Record
from pyscucgas.solver.run import run
from pyscucgas.solver.scenarios.bundles import slow_units
from pyscucgas.solver.scenarios.ensemble import Ensemble, job_for
from pyscucgas.solver.scenarios.search import CommitmentSearch, Plan


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Information:
    """Differences of the objective, so that with `omega` above 0 they count the risk too."""

    vss: Estimate | None = None
    evpi: Estimate | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Alone:
    cost: float
    bound: float
    on: Floats


def value_information(job: Job, ensemble: Ensemble, search: CommitmentSearch, best: Plan, bound: float) -> Information:
    """The optimum lies between `bound` and the best plan's objective."""
    jobs = [job_for(job, mean_case(job.case)), *ensemble.jobs.values()]
    mean, *each = job.run_all("Solving each scenario by itself", _solve_alone, jobs)
    # The shared commitment is open to a scenario by itself too.
    costs = [min(one.cost, shared.total_cost) for one, shared in zip(each, best.results.values(), strict=True)]
    foreseen, bound = search.objective_of(costs), min(bound, best.objective)
    least = search.objective_of([min(one.bound, cost) for one, cost in zip(each, costs, strict=True)])
    evpi = _estimate(best.objective - foreseen, bound - foreseen, best.objective - least if least < inf else inf)
    on = np.where(slow_units(job)[:, None], mean.on, np.nan)
    naive = best if np.array_equal(on, best.on, equal_nan=True) else search.plan_for(on)
    if naive is None or naive.objective == inf:
        return Information(None, evpi, ["There is no VSS, since the commitment for the mean fails in some scenario."])
    more = naive.objective - best.objective
    return Information(_estimate(more, more, naive.objective - bound), evpi)


def _estimate(*values: float) -> Estimate:
    """Neither value can be negative, though a gap can make it seem so."""
    return Estimate(*(max(value, 0.0) for value in values))


def _solve_alone(job: Job) -> _Alone:
    result = by_benders_if_need_be(lambda job: run(job, Record()), job)
    job.clock.check()
    return _Alone(result.total_cost, result.convergence["master_value"].iloc[-1], result.commitment.to_numpy(float).T)
