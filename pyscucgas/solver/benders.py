"""The loop of the paper's Fig. 1."""

from collections import Counter
from dataclasses import dataclass, field, replace
from math import inf

from pyscucgas.results.types import Status
from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver import tuning
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.master import Cut, Master, Proposal
from pyscucgas.solver.schedule import Schedule
from pyscucgas.solver.subproblems.interface import Subproblem


@dataclass
class Record:
    """What the loop has found so far. It outlives an interruption."""

    best: Schedule | None = None
    master_value: float = -inf
    lower_bound: float = -inf  # proven
    cuts: list[Cut] = field(default_factory=list)
    is_outdated: bool = False  # whether cuts have been lowered since the master gave its value
    cuts_suffice: bool = True
    tries: Counter[bytes] = field(default_factory=Counter)  # by commitment; 2 when it is done with
    dispatch_seconds: float = 0.0  # that the last schedule took
    iterations: list[Iteration] = field(default_factory=list)

    @property
    def best_cost(self) -> float:
        return self.best.cost if self.best else inf

    @property
    def gap(self) -> float:
        """(22). Cuts from a non-convex subproblem are no bounds, so this is an estimate."""
        return max(self.best_cost - self.master_value, 0.0) / max(abs(self.best_cost), 1.0) if self.best else inf

    def add_bound(self, bound: float) -> None:
        self.master_value = bound if self.is_outdated else max(self.master_value, bound)
        self.is_outdated = False

    def add_cut(self, cut: Cut, tolerance: float) -> None:
        """Earlier cuts that lie above this one's point came from a poor local optimum, and are lowered to meet it."""
        excesses = [old.at(cut.fuel) - cut.cost for old in self.cuts]
        drops = [excess if excess > tolerance else 0.0 for excess in excesses]
        self.cuts = [*(replace(old, cost=old.cost - drop) for old, drop in zip(self.cuts, drops, strict=True)), cut]
        self.is_outdated = any(drops)


def iterate(job: Job, master: Master, subproblem: Subproblem, record: Record) -> Status:
    """Alternate between master and subproblem until a stopping rule holds."""
    for _ in range(job.options.max_iterations):
        if is_fresh := subproblem.has_grown:
            record.cuts.append(subproblem.relax())
            record.tries.clear()
            proposal = subproblem.dive(master, record.cuts)
        else:
            proposal = _search(job, master, subproblem, record, proposal)
        record.add_bound(proposal.bound)

        is_repeat = record.tries[proposal.key] >= 2
        may_gain = not is_repeat and record.gap > job.options.gap
        is_wanted = (is_fresh or may_gain) and not _search_first(job, record, proposal)
        flow_error = _dispatch(job, subproblem, record, proposal) if is_wanted else None
        _note(job, master, subproblem, record, flow_error)

        if record.gap <= job.options.gap and not record.is_outdated and not subproblem.has_grown:
            return "converged"
        is_stuck = is_repeat and proposal.complete
        if record.cuts_suffice and subproblem.fits_in_master and (is_stuck or len(record.cuts) > tuning.MOST_CUTS):
            record.cuts_suffice = False
        elif is_stuck:
            return "converged"
    return "iteration_limit"


def _search(job: Job, master: Master, subproblem: Subproblem, record: Record, last: Proposal) -> Proposal:
    gap, start = tuning.MIP_SHARE * job.options.gap, record.best.values["on"] if record.best else last.on
    # A commitment that the master finds at the time limit still has to be dispatched.
    with job.clock.holding_back(1.5 * record.dispatch_seconds):
        proposal = None if record.cuts_suffice else subproblem.propose(gap, start)
        return proposal or master.propose(record.cuts, gap, start, None if record.tries else tuning.FIRST_NODE_LIMIT)


def _search_first(job: Job, record: Record, dived: Proposal) -> bool:
    """Whether to improve on the first dive before any schedule is worked out. Under a limit, a schedule comes first."""
    is_quick = not record.iterations and not job.is_limited and dived.on.size <= tuning.QUICK_UNIT_HOURS
    return is_quick and dived.value - dived.bound > job.options.gap * abs(dived.value)


def _dispatch(job: Job, subproblem: Subproblem, record: Record, proposal: Proposal) -> float | None:
    """Solve the subproblem, record its cut and its schedule, and give its flow error."""
    began = job.clock.elapsed
    try:
        answer = subproblem.dispatch(proposal.on, record.best_cost)
    except InfeasibleError:
        if not record.cuts_suffice:
            raise
        record.cuts_suffice = False  # no cut can say that an edited subproblem rules a commitment out
        return None
    record.tries[proposal.key] += 2 if answer.settled else 1
    record.add_cut(answer.cut, tolerance=max(job.options.gap, 1e-4) * abs(proposal.value))
    if answer.schedule:
        record.best, record.dispatch_seconds = answer.schedule, job.clock.elapsed - began
    return answer.flow_error


def _note(job: Job, master: Master, subproblem: Subproblem, record: Record, flow_error: float | None) -> None:
    last_error = record.iterations[-1].flow_error if record.iterations else None
    record.iterations.append(
        Iteration(
            iteration=len(record.iterations) + 1,
            master_value=record.master_value,
            best_cost=record.best_cost if record.best else None,
            gap=record.gap if record.best else None,
            slp_iterations=subproblem.slp_iterations - sum(row.slp_iterations for row in record.iterations),
            flow_error=last_error if flow_error is None else flow_error,
            line_outages=master.security.outage_count,
            gas_outages=subproblem.gas_outage_count,
            seconds=job.clock.elapsed,
        )
    )
