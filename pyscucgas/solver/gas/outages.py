"""Decides which gas outages the subproblem holds: as states, as cuts, or not at all."""

from collections.abc import Mapping

from pyscucgas.engines import Data, Problem
from pyscucgas.solver.gas.accuracy import Accuracy
from pyscucgas.solver.gas.directions import Directions
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.outage_cuts import BaseSchedule, OutageCut, outage_cut_data
from pyscucgas.solver.gas.screening import Screened, screen_outages
from pyscucgas.solver.gas.slp import Slp, Start
from pyscucgas.solver.job import Job

# Sizes of the subproblem, in states × pipes × hours.
_INSTANT_FLOWS = 1500
_QUICK_FLOWS = 7000
_MOST_FLOWS = 20_000


class GasOutages:
    """An outage joins the subproblem when screening finds that it costs.

    In a large LP, or under a time limit, the outages come in as cuts first, which gives a schedule sooner. They join
    in the next round, unless the LP would be too large to solve.
    """

    def __init__(self, job: Job, network: GasNetwork, data: Data, problem: Problem, slp: Slp) -> None:
        self._job, self._network, self._data, self._problem, self._slp = job, network, data, problem, slp
        self._apart: dict[str, Start | None] = dict.fromkeys(network.outages)  # where each one's SLP last ended
        self._cuts: dict[str, list[OutageCut]] = {}
        self._postponed: list[str] = []
        self._hurried = job.options.time_limit is not None
        self.has_new_cuts = False
        self.slp_iterations = 0
        # An edit may tie the states together in any way, so then no outage can be solved alone.
        is_edited = job.formulation.edits.keys() & {"subproblem.mod", "steering.mod", "coupling.mod"}
        self._join(list(self._apart) if is_edited else [])

    @property
    def count(self) -> int:
        return len(self._slp.index.states) - 1 + len(self._cuts)

    @property
    def rely_on_cuts(self) -> bool:
        """Whether some will never join."""
        return bool(self._cuts) and not self._postponed

    def screen(self, accuracy: Accuracy) -> dict[str, Screened]:
        """Solve those that have not joined against the subproblem's last solution."""
        base = BaseSchedule.read(self._network, self._problem)
        like_base = Start(self._slp.starts()["base"].linearisation.unsteered(), Directions.first(self._network))
        starts = {outage: start or like_base for outage, start in self._apart.items()}
        screened = screen_outages(self._job, self._network, self._data, base, starts, accuracy)
        self._apart = {outage: found.end for outage, found in screened.items()}
        self.slp_iterations += sum(found.slp_iterations for found in screened.values())
        return screened

    def take_in(self, screened: Mapping[str, Screened], allowance: float, *, exact: bool) -> bool:
        """Answer for what they cost beyond the allowance, and tell whether any has joined.

        If the screening was `exact`, one that breaks a limit joins however little that costs, for it may be avoidable.
        """
        costs = {outage: found.cost for outage, found in screened.items()}
        too_dear = sum(costs.values()) > self._problem.costs()["outage_estimate"] + allowance
        dear = [outage for outage, cost in costs.items() if too_dear and cost > allowance / len(costs)]
        # A schedule that suits the worst outages often suits the others, so those far behind wait for the next round.
        joining = [outage for outage in dear if costs[outage] >= max(costs.values()) / 5]
        if exact and not joining:
            case = self._network.case
            joining = [outage for outage, found in screened.items() if found.state and found.state.breaks_limits(case)]
        flows = len(self._network.from_node) * len(self._network.hours) * (len(self._slp.index.states) + len(joining))
        if joining and (flows > _QUICK_FLOWS or (self._hurried and dear and flows > _INSTANT_FLOWS)):
            self._postponed = joining if flows <= _MOST_FLOWS else []
            joining = [outage for outage in dear if screened[outage].cut is None]
            for outage in dear:
                if cut := screened[outage].cut:
                    self._cuts.setdefault(outage, []).append(cut)
                    self.has_new_cuts = True
        self._join(joining)
        return bool(joining)

    def join_postponed(self) -> None:
        self._hurried = self._hurried and not self._postponed
        self._join([outage for outage in self._postponed if outage in self._apart])

    def _join(self, outages: list[str]) -> None:
        self._cuts = {outage: cuts for outage, cuts in self._cuts.items() if outage not in outages}
        self._problem.update(outage_cut_data(self._network, self._cuts))
        if outages:
            starts = {outage: self._apart.pop(outage) or Start.first(self._network) for outage in outages}
            self._slp.set_states(self._slp.starts() | starts)
