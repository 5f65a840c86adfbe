"""Solves gas outages one by one, each against a base schedule that is fixed."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from math import inf

from pyscucgas.engines import Data
from pyscucgas.runtime.parallel import run_all
from pyscucgas.solver.gas.accuracy import Accuracy
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.outage_cuts import BaseSchedule, OutageCut
from pyscucgas.solver.gas.slp import Slp, Start
from pyscucgas.solver.gas.state import GasState
from pyscucgas.solver.job import InfeasibleError, Job


@dataclass(frozen=True)
class Screened:
    """One outage's answer: an infinite cost and no state or cut, if the base schedule cannot be followed."""

    end: Start
    slp_iterations: int
    cost: float = inf
    flow_error: float = 0.0
    state: GasState | None = None
    cut: OutageCut | None = None


def screen_outages(
    job: Job, network: GasNetwork, data: Data, base: BaseSchedule, starts: Mapping[str, Start], accuracy: Accuracy
) -> dict[str, Screened]:
    """A task depends on its arguments alone, so workers give what one process would."""
    if job.executor and starts:
        job.announce(f"Screening {len(starts)} gas outages")
    with job.clock.timing("screening"):
        task = partial(_screen, job.for_worker() if job.executor else job, network, data, base, accuracy)
        return dict(zip(starts, run_all(job.executor, task, starts.items(), job.clock), strict=True))


def _screen(
    job: Job, network: GasNetwork, data: Data, base: BaseSchedule, accuracy: Accuracy, item: tuple[str, Start]
) -> Screened:
    outage, start = item
    job.announce(f"Screening the outage of {outage}")
    with closing(job.open(job.formulation.subproblem, data)) as problem:
        base.impose(network, problem)
        slp = Slp(job, network, problem, {outage: start})
        try:
            end = slp.converge(accuracy)
        except InfeasibleError:
            return Screened(start, slp.iterations)
        start = replace(slp.starts()[outage], basis=problem.basis())
        if not end.valid and not accuracy.is_rough:
            return Screened(start, slp.iterations)
        state, cut = slp.index.read(problem)[outage], OutageCut.read(network, problem, outage, base, end.cost)
    if end.cost <= accuracy.cost_floor:  # its duals are arbitrary at a kink, and 0 is among the right ones
        state = replace(state, price=0 * state.price)
    return Screened(start, slp.iterations, end.cost, end.flow_error, state, cut)
