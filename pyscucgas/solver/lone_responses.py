"""Solves responses against a schedule that is fixed: on the grid alone, and together with the gas network."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.grid import Grid
from pyscucgas.engines import Data, Floats, Problem, Values
from pyscucgas.formulation import read_answers
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.gas.outages.lone_problems import LoneProblem, LoneProblems
from pyscucgas.solver.gas.outages.screening import Screened, screen
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.iteration import Convergence
from pyscucgas.solver.gas.slp.mode_search import reconsidered, restarted
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.gas.slp.whole_numbers import with_whole_numbers
from pyscucgas.solver.job import InfeasibleError, Job, solved
from pyscucgas.solver.power.data import power_data
from pyscucgas.solver.power.pool import Pool
from pyscucgas.solver.response.active import ActiveResponses
from pyscucgas.solver.response.dispatch import NOISE_MW, Dispatch, Response

_NEEDLESS_MOVE_COST = 1e-4  # $/MWh: above the solvers' tolerance, and below any real cost


def grid_data(job: Job, grid: Grid) -> Data:
    """What a response needs of the case's power side."""
    return {**power_data(job.case, grid), **Pool.of(job.case, grid, wanted=False).data}


class GridResponses:
    """The least response to each of these contingencies, as if the gas network could deliver any fuel."""

    def __init__(self, job: Job, grid: Grid, contingencies: Mapping[str, Contingency]) -> None:
        in_full = {name: replace(one, probability=1.0) for name, one in contingencies.items()}
        self._job, self._grid, self._active = job, grid, ActiveResponses(job.case, grid, in_full)
        self._problem: Problem | None = None

    def close(self) -> None:
        if self._problem:
            self._problem.close()

    def solve(self, dispatch: Dispatch) -> dict[str, Response]:
        job, active, size = self._job, self._active, -1
        problem = self._problem = self._problem or job.open(job.formulation.response, grid_data(job, self._grid))
        active.add_strained(dispatch)
        while size < active.size:
            size = active.size
            _load(problem, active)
            problem.fix(_declared(problem, _fixed(dispatch, active)))
            solved(problem)
            active.add_violated(problem)
        return {state: active.read(state, dispatch, problem) for state in active.outages}


@dataclass(frozen=True)
class FixedSchedule:
    """Both networks' base state. It can be sent to a worker. `problems` must count each outage's costs in full."""

    problems: LoneProblems
    power: Data  # from `grid_data`
    dispatch: Dispatch
    gas: GasState
    shared: Floats = field(repr=False)

    def needs_gas(self, response: Response) -> bool:
        """Whether the gas network differs from the base state's, given the response on the grid alone."""
        return response.outage.contingency.strikes("gas") or response.changes_fuel(self.dispatch)

    def solve(self, accuracy: Accuracy, item: tuple[str, Position, Response | None]) -> Screened:
        """One outage that `needs_gas`, with its response on the grid alone if it has one. A task for a worker."""
        outage, start, response = item
        if response is None or not response.changes_fuel(self.dispatch):
            found = replace(screen(self.problems, self.gas, self.shared, accuracy, (outage, start)), response=response)
            is_harmless = found.state and found.cost <= accuracy.cost_floor and found.state.shed.max() <= NOISE_MW
            if response is None or not response.outage.contingency.responds or is_harmless:
                return found
        return self._with_fuel(accuracy, start, response)

    def _with_fuel(self, accuracy: Accuracy, start: Position, on_grid: Response) -> Screened:
        problems, outage = self.problems, on_grid.outage.contingency.name
        job, model = problems.job, problems.job.formulation.with_response(problems.model)
        active = ActiveResponses(job.case, on_grid.outage.whole, {outage: on_grid.outage.contingency})
        active.add_fuelled([outage])
        active.add_binding(on_grid)
        data = {**self.power, **problems.data, **active.data()}
        lone = problems.shelf.take((model, outage)) or LoneProblem(job, problems.network, model, data, outage, start)
        try:
            _load(lone.problem, active)
            lone.begin(outage, start)
            fixed = _fixed(self.dispatch, active)
            lone.fix(lone.shared.by_variable(self.shared) | fixed | {"fuel_burnt": fixed["fuel"]})
            end = _converged(lone, active, accuracy, start)
            found = Screened(lone.slp.start_of(outage), lone.slp.iterations)
            if not end.valid and not accuracy.is_rough:
                return found
            response, state = (
                active.read(outage, self.dispatch, lone.problem),
                lone.slp.index.read(lone.problem)[outage],
            )
            gas_cost = end.cost - lone.problem.costs()["power_response"]
            answers = read_answers(job.formulation, lone.problem, [outage])
        except InfeasibleError:
            return Screened(start, lone.slp.iterations)
        finally:
            if lone.slp.is_small:
                problems.shelf.put((model, outage), lone)
            else:
                lone.close()
        if end.cost - on_grid.cost <= accuracy.cost_floor:  # at a kink, and 0 is among the right duals
            state, answers = replace(state, price=0 * state.price), answers.with_zero_duals()
        return replace(found, cost=gas_cost, flow_error=end.flow_error, state=state, answers=answers, response=response)


def _converged(lone: LoneProblem, active: ActiveResponses, accuracy: Accuracy, start: Position) -> Convergence:
    slp, problem = lone.slp, lone.problem

    def add_line_limits() -> bool:
        size = active.size
        active.add_violated(problem)
        _load(problem, active)
        return active.size > size

    end = reconsidered(slp, slp.converge(accuracy, add_line_limits), accuracy, add_line_limits)
    if not start.pipes.ends_at_vertex and slp.is_small and end.cost > accuracy.cost_floor:
        end = restarted(slp, end, replace(accuracy, flow_error=accuracy.target_error), add_line_limits)
    return with_whole_numbers(slp, end, accuracy, add_line_limits)


def _load(problem: Problem, active: ActiveResponses) -> None:
    problem.update({**active.data(), "needless_move_cost": _NEEDLESS_MOVE_COST})


def _fixed(dispatch: Dispatch, active: ActiveResponses) -> dict[str, Values]:
    fixed = dispatch.fixed()
    if not any(outage.contingency.responds for outage in active.outages.values()):
        del fixed["deployable"], fixed["battery_deployable"]
    return fixed


def _declared(problem: Problem, values: Mapping[str, Values]) -> dict[str, Values]:
    return {name: given for name, given in values.items() if problem.declares(name)}
