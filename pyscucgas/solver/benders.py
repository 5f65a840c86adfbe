"""The loop of the paper's Fig. 1."""

from collections.abc import Iterable

from pyscucgas.results.types import Status
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.problem import ActiveGrid, Proposal
from pyscucgas.solver.record import Record
from pyscucgas.solver.subproblems.interface import Answer, Subproblem

_ROUNDING = 1e-9  # a gap this small is none


def iterate(
    job: Job, proposals: Iterable[Proposal], grid: ActiveGrid, subproblem: Subproblem, record: Record
) -> Status:
    """Improve `record` until a stopping rule holds. The proposals end when the master has nothing new to offer."""
    # (15)–(18) The master commits the units, under the line limits and the cuts that it has so far.
    for proposal in proposals:
        # (16), (17) The limits that it breaks, with and without a line outage, go into every later problem.
        if proposal.unscreened_flows is not None:
            grid.limits.add_violated(proposal.unscreened_flows)

        # (19)–(21) The subproblem dispatches it in every gas state, which gives a cut and perhaps a better schedule.
        pooled, began = grid.pooled_count, job.clock.elapsed
        try:
            answer = Answer() if proposal.on is None else subproblem.dispatch(proposal.on, record.best_cost)
        except InfeasibleError as error:
            answer = Answer(refusal=error)
        if grid.pooled_count == pooled:  # or else the master could not shed where this commitment needs to
            record.add_bound(proposal.bound)
        record.add(answer, max(job.options.gap, 1e-4) * abs(proposal.value), job.clock.elapsed - began)
        record.note(job, grid, subproblem)

        # (22) The master's value has met the best cost, and no outage or cut has changed behind it.
        if record.gap <= job.options.gap and not record.is_outdated and not subproblem.has_grown:
            return "converged"
        if len(record.iterations) >= job.options.max_iterations:
            return "iteration_limit"
    return "converged" if record.gap <= max(job.options.gap, _ROUNDING) else "stalled"
