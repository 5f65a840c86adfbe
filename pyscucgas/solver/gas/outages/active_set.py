"""Decides which gas outages are solved together with the base state."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from math import inf

from pyscucgas.engines import Data, Floats, Model
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.gas.outages.lone_problems import LoneProblems
from pyscucgas.solver.gas.outages.screening import Screened
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import Job


class GasOutages(ABC):
    """The outages that are only screened. One leaves, and becomes active, when screening finds that it costs."""

    def __init__(self, job: Job, network: GasNetwork, model: Model, data: Data) -> None:
        self._job, self._network = job, network
        self.problems = LoneProblems(job.for_worker() if job.executor else job, network, model, data)
        # An edit that ties the states together leaves no outage that can be solved alone.
        is_tied = job.formulation.ties_states
        self.tied_to_base = list(network.outages) if is_tied else []
        self._ends: dict[str, Position | None] = {} if is_tied else dict.fromkeys(network.outages)
        self._costs: dict[str, float] = {}  # in the last screening
        self.slp_iterations = 0

    def close(self) -> None:
        self.problems.shelf.clear()

    def screen(
        self, solved: Mapping[str, Position], state: GasState, shared: Floats, cost: float, *, exact: bool
    ) -> tuple[dict[str, Screened], dict[str, Position]]:
        """Solve each one against a base schedule of this cost, and hand over those that become active.

        `solved` has the end of the base `state`, which is the first start, and any active outages to solve alone too.
        """
        allowance = max(self._job.tuning.outage_share * self._job.options.gap * abs(cost), 0.01)
        noise, share = max(allowance / 100, 0.01), allowance / max(len(self._ends), 1)
        accuracy = Accuracy(1e-3, noise, leeway=noise) if exact else Accuracy(0.3, share, None, leeway=noise)
        base = solved["base"]
        like_base = replace(Position.first(self._network, base.pipes.unsteered()), basis=base.basis)
        if not self._costs and state.pipe_flow.size > self._job.tuning.few_flows:  # a schedule comes first
            accuracy = replace(accuracy, seeks_modes=len(solved) > 1)
        starts = {outage: start for outage, start in solved.items() if outage != "base"}
        starts |= {outage: end or like_base for outage, end in self._ends.items()}
        with self._job.clock.timing("screening"):
            screened = self._solve(starts, state, shared, accuracy)
        self.slp_iterations += sum(found.slp_iterations for found in screened.values())
        active = self._costliest(screened, allowance, exact=exact)
        self._ends = {outage: screened[outage].end for outage in self._ends if outage not in active}
        return screened, {outage: screened[outage].end for outage in active}

    def take_back(self, ends: Mapping[str, Position]) -> None:
        """Active outages that no longer bind are only screened again."""
        self._ends |= ends

    @abstractmethod
    def _solve(
        self, starts: Mapping[str, Position], base: GasState, shared: Floats, accuracy: Accuracy
    ) -> dict[str, Screened]:
        """At least these outages, each by itself."""

    def _costliest(self, screened: Mapping[str, Screened], allowance: float, *, exact: bool) -> list[str]:
        """None, if all together cost no more than the allowance.

        If the screening was `exact`, one that breaks a limit goes however little that costs, for it may be avoidable.
        """
        costs = {outage: found.cost for outage, found in screened.items() if outage in self._ends}
        # A schedule that suits the worst outages often suits the others, so those far behind wait for the next round.
        least = max(allowance / max(len(costs), 1), self._job.tuning.far_behind * max(costs.values(), default=0.0))
        chosen = [outage for outage, cost in costs.items() if cost >= least] if sum(costs.values()) > allowance else []
        states = {outage: screened[outage].state for outage in costs if exact and outage not in chosen}
        breaking = [outage for outage, state in states.items() if state and state.breaks_limits(self._network.case)]
        # One that has waited in vain waits no longer.
        earlier, self._costs = self._costs, costs
        return chosen + [outage for outage in breaking if not chosen or costs[outage] > earlier.get(outage, inf) / 2]
