"""Raises a proven lower bound until it is good, stalls, or has used up its work.

Work is counted, not timed, so that the bound is the same on every machine.
"""

from collections.abc import Iterator

from pyscucgas.engines import Search
from pyscucgas.solver.bound.relaxation import Relaxation
from pyscucgas.solver.coupling import Cut
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.master import Master
from pyscucgas.solver.schedule import Schedule

_GOOD_ENOUGH = 7e-4  # the share of the cost that the gas relaxation may leave open
_STALL = 0.15  # a round that closes less than this share of what is open ends its stage
_ROUNDS = 5
_MASTER_ROUNDS = 4
_NODE_LIMIT = 2000


def lower_bounds(job: Job, relaxation: Relaxation, master: Master, known: Schedule) -> Iterator[float]:
    """Until one is within the gap. Each is proven as it is yielded, so a time limit loses nothing."""
    for bound in _ever_dearer(job, relaxation, master, known):
        yield bound
        if known.cost - bound <= job.options.gap * max(abs(known.cost), 1.0):
            return


def _ever_dearer(job: Job, relaxation: Relaxation, master: Master, known: Schedule) -> Iterator[float]:
    on, good_enough = known.values["on"], max(_GOOD_ENOUGH, job.options.gap / 10) * max(abs(known.cost), 1.0)
    job.announce("Proving a bound: solving the transport model")
    yield relaxation.as_transport()
    if relaxation.is_large:
        return
    stages = {"physics": relaxation.narrow_by_physics}
    if not master.is_slow:  # probes and searches do not ask whether a pooled bus would rather shed
        master.grid.release_all_buses()
        stages["cost"] = relaxation.narrow_by_cost
    job.announce("Proving a bound: solving the relaxation")
    relaxation.limit_pressures()
    relaxed_value, relaxed_cut = relaxation.cut(None)
    yield relaxed_value
    value, cut = relaxation.cut(on)
    for means, narrow in stages.items():
        for _ in range(_ROUNDS):
            if known.cost - value <= good_enough:
                break
            job.announce(f"Proving a bound: narrowing the flows by {means}")
            if not narrow():
                break
            job.announce("Proving a bound: solving the narrowed relaxation")
            relaxed_value, relaxed_cut = relaxation.cut(None)
            yield relaxed_value
            before, (value, cut) = value, relaxation.cut(on)
            if value - before < _STALL * (known.cost - before):
                break
    if not (job.formulation.joins_networks or master.is_slow):
        yield from _over_commitments(job, relaxation, master, known, [relaxed_cut, cut], value)


def _over_commitments(
    job: Job, relaxation: Relaxation, master: Master, known: Schedule, cuts: list[Cut], ceiling: float
) -> Iterator[float]:
    """Benders again, but on a convex subproblem, whose cuts are true bounds. `ceiling` is the best to hope for."""
    # A search may leave open what the gas relaxation has not used of the gap.
    gap = max(job.options.gap - (known.cost - ceiling) / max(abs(known.cost), 1.0), job.options.gap / 2, 1e-4)
    close = 2 * gap * abs(known.cost)
    for _ in range(_MASTER_ROUNDS):
        proposal = master.propose(cuts, Search(gap, _NODE_LIMIT), known.values["on"])
        master.add_violations()
        yield proposal.bound
        if proposal.value - proposal.bound > close or ceiling - proposal.bound <= close:
            return
        try:
            value, cut = relaxation.cut(proposal.on)
        except InfeasibleError:  # an edited subproblem rules this commitment out, which no cut can say
            return
        ceiling = min(ceiling, value)
        cuts.append(cut)
