"""Screens every outage that has a state: first the grid's response, and then the gas network if that changes."""

from collections.abc import Mapping
from functools import partial

from pyscucgas.engines import Data, Floats, Model
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.gas.outages.active_set import GasOutages
from pyscucgas.solver.gas.outages.screening import Screened
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import Job
from pyscucgas.solver.lone_responses import FixedSchedule, GridResponses, grid_data
from pyscucgas.solver.power.problem import PowerProblem
from pyscucgas.solver.response.dispatch import Response


def responses_in(power: PowerProblem) -> dict[str, Response]:
    """As its last solution has them."""
    active = power.grid.responses
    dispatch = active.read_dispatch(power.problem)
    return {state: active.read(state, dispatch, power.problem) for state in active.outages}


class GridScreen:
    """Solves the responses again by themselves, since the master cares little for an unlikely or a free one."""

    def __init__(self, job: Job, power: PowerProblem) -> None:
        self._job, self._power, self._active = job, power, power.grid.responses
        contingencies = {state: outage.contingency for state, outage in self._active.outages.items()}
        self._alone = GridResponses(job, power.grid.grid, contingencies)

    def close(self) -> None:
        self._alone.close()

    def responses(self) -> dict[str, Response]:
        if self._job.formulation.ties_states or not self._active.outages:
            return responses_in(self._power)
        return self._alone.solve(self._active.read_dispatch(self._power.problem))


class Outages(GasOutages):
    """A response becomes active in the gas network when its fuel costs there, or does not arrive."""

    def __init__(self, job: Job, network: GasNetwork, model: Model, data: Data, power: PowerProblem) -> None:
        super().__init__(job, network.in_full(), model, data)
        self._power, self._grid, self._weighted = power, GridScreen(job, power), network
        self._power_data = grid_data(job, power.grid.grid) if power.grid.responses.outages else {}
        power.grid.responses.add_fuelled(self.tied_to_base)

    def close(self) -> None:
        super().close()
        self._grid.close()

    def screen(
        self, solved: Mapping[str, Position], state: GasState, shared: Floats, cost: float, *, exact: bool
    ) -> tuple[dict[str, Screened], dict[str, Position]]:
        """Each cost is weighted, and is what the outage adds to that of the power problem's last solution."""
        screened, active = super().screen(solved, state, shared, cost, exact=exact)
        self._power.grid.responses.add_fuelled(active)
        return screened, active

    def to_solve_alone(self, joined: list[str]) -> list[str]:
        """Of the states in one problem, the base state, or all if the outages must be solved alone once more.

        Beside the costs that steer the SLP, an unlikely outage's penalties are too small to keep it within its limits.
        """
        can_part = not self._job.formulation.ties_states and not self._job.formulation.added("objective")
        is_weighted = any(self._weighted.probability(state) < 1 for state in joined)
        return joined if can_part and is_weighted else ["base"]

    def _solve(
        self, starts: Mapping[str, Position], base: GasState, shared: Floats, accuracy: Accuracy
    ) -> dict[str, Screened]:
        power, held, least = self._power, responses_in(self._power), self._grid.responses()
        dispatch = power.grid.responses.read_dispatch(power.problem)
        schedule = FixedSchedule(self.problems, self._power_data, dispatch, base, shared)
        fuelled = power.grid.responses.fuelled
        items = [
            (outage, start, least.get(outage))
            for outage, start in starts.items()
            if outage not in least or outage in fuelled or schedule.needs_gas(least[outage])
        ]
        done = self._job.run_all("Screening gas outages", partial(schedule.solve, accuracy), items)
        # One that is solved together with the gas network keeps the response that it has there.
        joined = set(fuelled) - set(starts)
        idle = Position.first(self._network)
        screened = {
            state: Screened(starts.get(state, idle), 0, 0.0, response=held[state] if state in joined else response)
            for state, response in least.items()
        } | {outage: found for (outage, _, _), found in zip(items, done, strict=True)}
        weights = {state: response.outage.contingency for state, response in held.items()} | self._weighted.outages
        return {state: found.weighted(weights[state].probability, held.get(state)) for state, found in screened.items()}
