"""The subproblem of a case without gas: the master itself, with the commitment fixed."""

from dataclasses import replace

from pyscucgas.engines import Floats
from pyscucgas.formulation import POWER
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.job import Job
from pyscucgas.solver.power.master import Master
from pyscucgas.solver.prices import with_marginal_prices, with_relaxed_prices
from pyscucgas.solver.response_screening import GridScreen
from pyscucgas.solver.schedule import Schedule, read_schedule
from pyscucgas.solver.subproblems.interface import Answer, Subproblem


def is_power_only(job: Job) -> bool:
    """An edit of the gas models has to be read, and may bind, even where there is no gas."""
    return job.case.gas_nodes.empty and job.formulation.edited_problems <= {POWER}


class NoGas(Subproblem):
    """It gives no cuts, since the master already knows every cost."""

    def __init__(self, job: Job, network: GasNetwork, master: Master) -> None:
        self._job, self._master, self._states = job, master, StateIndex(network, ["base"])
        self._best_on: Floats | None = None
        self._outages = GridScreen(job, master)

    def close(self) -> None:
        self._outages.close()

    def dispatch(self, on: Floats, to_beat: float) -> Answer:
        schedule = self._schedule(on)
        if schedule.cost > to_beat:
            return Answer(flow_error=0.0, cost=schedule.cost)
        self._best_on = on
        return Answer(flow_error=0.0, cost=schedule.cost, schedule=schedule)

    def priced(self, best: Schedule) -> Schedule:
        """Probing a large grid for its prices is dear, so only the final schedule gets them."""
        if self._best_on is not None and self._master.commitment is not self._best_on:
            self._schedule(self._best_on)
        return with_marginal_prices(self._job, best, self._master, self._states)

    def _schedule(self, on: Floats) -> Schedule:
        """The master is left with the LP that prices it."""
        job, master = self._job, self._master
        job.announce("Unit commitment: dispatching a commitment")
        master.commit_afresh(on)
        relaxed = master.solve()
        has_integers = master.settle_integers(job.options.gap / 5)
        are_free = has_integers and master.solve() - relaxed <= 1e-9 * max(abs(relaxed), 1.0)
        schedule = replace(read_schedule(job, master, self._states), responses=self._outages.responses())
        return with_relaxed_prices(job, schedule, master, self._states) if are_free else schedule
