"""The order in which the master looks for commitments: cheap ways first, and a full search only if the gap stays open.

The loop dispatches each proposal and updates the record before it asks for the next.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from math import inf

import numpy as np

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Floats, Search
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.forecast import forecast_limits
from pyscucgas.solver.power.master import Master, undecided_units
from pyscucgas.solver.power.problem import Proposal
from pyscucgas.solver.record import Record
from pyscucgas.solver.subproblems.interface import Subproblem


def under_cuts(job: Job, master: Master, subproblem: Subproblem, record: Record) -> Iterator[Proposal]:
    """Dive whenever the subproblem has gained outages, and search otherwise.

    If cuts cannot close the gap, a small gas network goes into the master whole.
    """
    tuning, gap = job.tuning, job.options.gap
    if master.is_slow:
        forecast_limits(job, master.grid, master.gas_price / job.case.step_h)
        yield from _at_one_price(job, master, subproblem, record)
    tries = Counter[bytes]()  # by commitment; 2 when it is done with
    cuts_suffice = not job.formulation.joins_networks
    last_gap = inf  # after the search before
    proposal = None
    while True:
        if subproblem.has_grown or proposal is None:
            tries.clear()
            proposal = _dive(job, master, subproblem, record)
            record.add_bound(proposal.bound)
            is_wanted = not _is_worth_improving_first(job, record, proposal)
        else:
            proposal = _search(job, master, None if cuts_suffice else subproblem, record, proposal)
            left = record.gap_with(proposal.bound)
            if tries[proposal.key] >= 2 and left < tuning.progress * last_gap and not subproblem.is_small:
                tries[proposal.key] = 1  # its cuts are still getting better
            is_wanted, last_gap = tries[proposal.key] < 2 and left > gap, left
        is_repeat, size = tries[proposal.key] >= 2, master.grid.size
        yield proposal if is_wanted else replace(proposal, on=None)

        if record.last.refusal:  # no cut can say that an edited subproblem rules a commitment out
            if not cuts_suffice:
                raise record.last.refusal
            cuts_suffice = False
        elif is_wanted:
            tries[proposal.key] += 2 if record.last.settled else 1
        is_stuck = is_repeat and proposal.complete and master.grid.size == size
        if cuts_suffice and subproblem.is_small and (is_stuck or len(record.cuts) > tuning.most_cuts):
            cuts_suffice = False
        elif is_stuck:
            return


def without_cuts(job: Job, master: Master, record: Record) -> Iterator[Proposal]:
    """For a master that is the whole problem.

    Its relaxation gives a bound, and decides most units. A small MIP over the others gives a first schedule, and a
    larger one improves it. Only then does the search take in every unit.
    """
    rounds, is_final = job.tuning.partial_rounds, False
    if master.is_large:
        forecast_limits(job, master.grid)
    while not is_final and record.gap > job.tuning.close_gap:
        relaxed, is_final = _relax(job, master, record)
        yield from _among(job, master, record, undecided_units(relaxed), relaxed, rounds if is_final else 1)
    if master.is_large and record.best:
        both = np.hstack([relaxed, record.best.values["on"]])
        yield from _among(job, master, record, np.ptp(both.round(6), axis=1) > 0, relaxed, rounds)
    while True:
        job.announce("Unit commitment: searching among all units")
        master.commit_afresh(None)
        if job.options.certify:
            master.grid.release_all_buses()
        with _sparing_time(job, 3 * record.dispatch_seconds):
            proposal = master.search(Search(job.options.gap), _incumbent(record))
        size = master.grid.size
        yield proposal
        if record.last.refusal:
            raise record.last.refusal
        if proposal.complete and master.grid.size == size:
            return


def _at_one_price(job: Job, master: Master, subproblem: Subproblem, record: Record) -> Iterator[Proposal]:
    """An early schedule, and the bound that its cut gives. Unless gas is short somewhere, the two are close."""
    with suppress(InfeasibleError):
        first = master.round_up()
        record.master_value, record.is_outdated = first.bound, True  # it rests on a guess, so it ends no run
        yield replace(first, bound=-inf)
        if record.best and not (subproblem.has_grown or job.formulation.joins_networks):
            job.announce("Master problem: solving the relaxation at that schedule's gas prices")
            yield Proposal(None, bound=master.bound_under(record.cuts[-1]))


def _dive(job: Job, master: Master, subproblem: Subproblem, record: Record) -> Proposal:
    master.find_line_limits()
    record.cuts.append(subproblem.relax())
    proposal = master.dive(record.cuts)
    if job.formulation.joins_networks and (whole := subproblem.linearised()):  # the cuts then give no bound
        return whole.search(Search(job.tuning.mip_share * job.options.gap), proposal.on)
    return proposal


def _search(job: Job, master: Master, with_gas: Subproblem | None, record: Record, last: Proposal) -> Proposal:
    """`with_gas` is the subproblem, if its network should take the place of the cuts."""
    search, start = Search(job.tuning.mip_share * job.options.gap), record.best.values["on"] if record.best else last.on
    with _sparing_time(job, 1.5 * record.dispatch_seconds):
        if with_gas and (whole := with_gas.linearised()):
            job.announce("Master problem: searching the commitments with the gas network")
            return whole.search(search, start)
        node_limit = job.tuning.first_node_limit if len(record.cuts) == 1 else None  # before any dispatch
        return master.propose(record.cuts, replace(search, node_limit=node_limit), start)


def _relax(job: Job, master: Master, record: Record) -> tuple[Floats, bool]:
    """The relaxed commitment, and whether it keeps all line limits. A large case does not wait for that."""
    master.commit_afresh(None)
    while True:
        job.announce(f"Unit commitment: solving the relaxation with {master.grid.limits.count} line limits")
        with _sparing_time(job, 3 * record.dispatch_seconds):
            value = master.solve_once()
        pooled = master.grid.pooled_count
        is_final = not master.add_violations()
        if master.grid.pooled_count == pooled:  # or else shedding somewhere would have been cheaper
            record.add_bound(value)
        if is_final or (master.is_large and record.master_value > -inf):
            return master.on(), is_final


def _among(job: Job, master: Master, record: Record, free: Flags, relaxed: Floats, rounds: int) -> Iterator[Proposal]:
    """Search among these units, and again while new line limits make the answer dearer than it seemed."""
    if not free.any() and record.best is None:
        master.commit(on := relaxed.round())
        yield Proposal(on)
        return
    seconds = record.dispatch_seconds or job.clock.elapsed / 50  # a guess, until one is timed
    for _ in range(rounds):
        proposal = Proposal(None)
        if record.gap > job.options.gap:
            with suppress(InfeasibleError, StoppedError), _sparing_time(job, 3 * seconds):
                proposal = master.search_among(free, relaxed, _incumbent(record))
        if proposal.on is not None or record.best:
            yield proposal
        cost = None if proposal.on is None else record.last.cost
        if cost is None or cost - proposal.value <= job.tuning.partial_share * job.options.gap * abs(cost):
            return


def _is_worth_improving_first(job: Job, record: Record, dived: Proposal) -> bool:
    """Whether to search before any schedule is worked out. Under a limit, a schedule comes first."""
    is_quick = not job.is_limited and len(job.case.units) * job.case.hours <= job.tuning.quick_unit_hours
    return is_quick and not record.iterations and dived.value - dived.bound > job.options.gap * abs(dived.value)


def _incumbent(record: Record) -> Floats | None:
    return record.best.values["on"].round() if record.best else None


def _sparing_time(job: Job, seconds: float) -> AbstractContextManager[None]:
    """A commitment that is found at the time limit still has to be dispatched."""
    return job.clock.holding_back(seconds)
