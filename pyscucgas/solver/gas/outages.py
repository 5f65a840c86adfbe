"""Decides which gas outages are solved together with the base state."""

from collections.abc import Mapping

from pyscucgas.engines import Data, Floats, Model
from pyscucgas.solver.gas.accuracy import Accuracy
from pyscucgas.solver.gas.directions import Directions
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.screening import Screened, screen_outages
from pyscucgas.solver.gas.slp import Start
from pyscucgas.solver.job import Job


class GasOutages:
    """The outages that are only screened. One leaves, and becomes active, when screening finds that it costs."""

    def __init__(self, job: Job, network: GasNetwork, model: Model, data: Data) -> None:
        self._job, self._network, self._model, self._data = job, network, model, data
        # An edit that ties the states together leaves no outage that can be solved alone.
        is_tied = job.formulation.ties_states
        self.tied_to_base = list(network.outages) if is_tied else []
        self._ends: dict[str, Start | None] = {} if is_tied else dict.fromkeys(network.outages)
        self.slp_iterations = 0

    def screen(self, solved: Mapping[str, Start], shared: Floats, accuracy: Accuracy) -> dict[str, Screened]:
        """Solve each one against this base schedule, from where it last ended or else from the base state's planes.

        `solved` has the base state, and any active outages that are to be solved alone too.
        """
        like_base = Start(solved["base"].linearisation.unsteered(), Directions.first(self._network))
        starts = {outage: start for outage, start in solved.items() if outage != "base"}
        starts |= {outage: end or like_base for outage, end in self._ends.items()}
        screened = screen_outages(self._job, self._network, self._model, self._data, shared, starts, accuracy)
        self._ends = {outage: screened[outage].end for outage in self._ends}
        self.slp_iterations += sum(found.slp_iterations for found in screened.values())
        return screened

    def activate(self, screened: Mapping[str, Screened], allowance: float, *, exact: bool) -> dict[str, Start]:
        """Hand over the costliest, if all together cost more than the allowance.

        If the screening was `exact`, one that breaks a limit goes however little that costs, for it may be avoidable.
        """
        costs = {outage: found.cost for outage, found in screened.items() if outage in self._ends}
        # A schedule that suits the worst outages often suits the others, so those far behind wait for the next round.
        least = max(allowance / max(len(costs), 1), max(costs.values(), default=0.0) / 5)
        chosen = [outage for outage, cost in costs.items() if cost >= least] if sum(costs.values()) > allowance else []
        if exact and not chosen:
            states = {outage: screened[outage].state for outage in costs}
            chosen = [outage for outage, state in states.items() if state and state.breaks_limits(self._network.case)]
        for outage in chosen:
            del self._ends[outage]
        return {outage: screened[outage].end for outage in chosen}
