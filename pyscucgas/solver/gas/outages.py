"""Decides which gas outages are solved together with the base state."""

from collections.abc import Mapping

from pyscucgas.engines import Data, Floats, Model
from pyscucgas.solver import tuning
from pyscucgas.solver.gas.accuracy import Accuracy
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.screening import Screened, screen_outages
from pyscucgas.solver.gas.start import Start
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

    def screen(
        self, solved: Mapping[str, Start], shared: Floats, cost: float, *, exact: bool
    ) -> tuple[dict[str, Screened], dict[str, Start]]:
        """Solve each one against a base schedule of this cost, and hand over those that become active.

        `solved` has the base state, whose planes are the first start, and any active outages to be solved alone too.
        """
        allowance = max(tuning.OUTAGE_SHARE * self._job.options.gap * abs(cost), 0.01)
        accuracy = Accuracy(1e-3, max(allowance / 100, 0.01)) if exact else Accuracy(0.3, allowance, flow_error=None)
        like_base = Start.first(self._network, solved["base"].linearisation.unsteered())
        starts = {outage: start for outage, start in solved.items() if outage != "base"}
        starts |= {outage: end or like_base for outage, end in self._ends.items()}
        screened = screen_outages(self._job, self._network, self._model, self._data, shared, starts, accuracy)
        self.slp_iterations += sum(found.slp_iterations for found in screened.values())
        active = self._costliest(screened, allowance, exact=exact)
        self._ends = {outage: screened[outage].end for outage in self._ends if outage not in active}
        return screened, {outage: screened[outage].end for outage in active}

    def _costliest(self, screened: Mapping[str, Screened], allowance: float, *, exact: bool) -> list[str]:
        """None, if all together cost no more than the allowance.

        If the screening was `exact`, one that breaks a limit goes however little that costs, for it may be avoidable.
        """
        costs = {outage: found.cost for outage, found in screened.items() if outage in self._ends}
        # A schedule that suits the worst outages often suits the others, so those far behind wait for the next round.
        least = max(allowance / max(len(costs), 1), tuning.FAR_BEHIND * max(costs.values(), default=0.0))
        chosen = [outage for outage, cost in costs.items() if cost >= least] if sum(costs.values()) > allowance else []
        if exact and not chosen:
            states = {outage: screened[outage].state for outage in costs}
            chosen = [outage for outage, state in states.items() if state and state.breaks_limits(self._network.case)]
        return chosen
