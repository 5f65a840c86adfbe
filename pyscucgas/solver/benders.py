"""The loop of the paper's Fig. 1."""

from collections import Counter
from dataclasses import dataclass, field, replace
from math import inf

from pyscucgas.results.types import Status
from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.master import Cut, Master, Proposal
from pyscucgas.solver.schedule import Schedule
from pyscucgas.solver.subproblem import Answer, Subproblem

_MIP_SHARE = 0.8  # of the gap; the rest is left for what the cuts miss
_QUICK_UNIT_HOURS = 300  # up to here, a first MIP takes less time than a subproblem
_FIRST_NODE_LIMIT = 1000
_MOST_CUTS = 5  # if these have not closed the gap, a small gas network goes into the master whole
_FEW_FLOWS = 3000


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
    for number in range(1, job.options.max_iterations + 1):
        if number == 1:
            answer = subproblem.relax()
            record.cuts.append(answer.cut)
            proposal = master.dive(record.cuts)
        else:
            proposal = _next_proposal(job, master, subproblem, record, proposal)
        record.add_bound(proposal.bound)
        unchanged = record.tries[proposal.key] >= 2
        if not unchanged and record.gap > job.options.gap and not (number == 1 and _search_first(job, proposal)):
            answer = _dispatch(job, subproblem, record, proposal) or answer
        _note(job, record, subproblem, answer)
        if record.gap <= job.options.gap and not record.is_outdated:
            return "converged"
        repeats = unchanged and proposal.complete
        if record.cuts_suffice and (repeats or len(record.cuts) > _MOST_CUTS) and subproblem.flow_count <= _FEW_FLOWS:
            record.cuts_suffice = False
        elif repeats:
            return "converged"
    return "iteration_limit"


def _dispatch(job: Job, subproblem: Subproblem, record: Record, proposal: Proposal) -> Answer | None:
    try:
        answer = subproblem.dispatch(proposal.on, record.best_cost)
    except InfeasibleError:
        if record.cuts_suffice:  # no cut can say that an edited subproblem rules a commitment out
            record.cuts_suffice = False
            return None
        raise
    record.tries[proposal.key] += 2 if answer.settled else 1
    record.add_cut(answer.cut, tolerance=max(job.options.gap, 1e-4) * abs(proposal.value))
    record.best = answer.schedule or record.best
    return answer


def _search_first(job: Job, dived: Proposal) -> bool:
    """Whether to improve on the dive before any schedule is worked out. Under a limit, a schedule comes first."""
    options = job.options
    unlimited = options.time_limit is None and options.max_iterations > 1
    return (
        unlimited and dived.on.size <= _QUICK_UNIT_HOURS and dived.value - dived.bound > options.gap * abs(dived.value)
    )


def _next_proposal(job: Job, master: Master, subproblem: Subproblem, record: Record, last: Proposal) -> Proposal:
    gap, start = _MIP_SHARE * job.options.gap, record.best.values["on"] if record.best else last.on
    # A commitment that the master finds at the time limit still has to be dispatched.
    with job.clock.holding_back(1.5 * subproblem.last_seconds):
        if not record.cuts_suffice:
            return subproblem.propose(gap, start)
        return master.propose(record.cuts, gap, start, None if record.tries else _FIRST_NODE_LIMIT)


def _note(job: Job, record: Record, subproblem: Subproblem, answer: Answer) -> None:
    record.iterations.append(
        Iteration(
            iteration=len(record.iterations) + 1,
            master_value=record.master_value,
            best_cost=record.best_cost if record.best else None,
            gap=record.gap if record.best else None,
            slp_iterations=subproblem.slp_iterations - sum(row.slp_iterations for row in record.iterations),
            flow_error=answer.flow_error,
            line_outages=subproblem.line_outage_count,
            gas_outages=subproblem.gas_outage_count,
            seconds=job.clock.elapsed,
        )
    )
