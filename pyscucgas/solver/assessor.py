"""Tries any contingency against the schedule of a result, with the response of the units and the wells."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.currency import counted_in
from pyscucgas.case.gas.loads import gas_loads
from pyscucgas.case.grid import Grid, build_grid
from pyscucgas.case.outage_grid import OutageGrid
from pyscucgas.engines import Engine, Floats
from pyscucgas.errors import InputError, SolveError
from pyscucgas.formulation import Formulation
from pyscucgas.results import Result
from pyscucgas.results.as_solved import as_solved
from pyscucgas.results.assessment import Row
from pyscucgas.results.violations import TOLERANCE
from pyscucgas.runtime.clock import Clock
from pyscucgas.solver.currency import unit_for
from pyscucgas.solver.first_data import first_data
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import GasNetwork, build_network
from pyscucgas.solver.gas.model.shared_decisions import SharedDecisions
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.gas.outages.lone_problems import LoneProblems
from pyscucgas.solver.gas.planes.compressors import CompressorPlanes
from pyscucgas.solver.gas.planes.piecewise_steps import PiecewiseSteps
from pyscucgas.solver.gas.planes.quadratic_steps import QuadraticSteps
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.device_modes import DeviceModes
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.lone_responses import FixedSchedule, GridResponses, grid_data
from pyscucgas.solver.method import engine_for
from pyscucgas.solver.response.dispatch import NOISE_MW, Response
from pyscucgas.solver.stored_schedule import StoredSchedule
from pyscucgas.solver.subproblems.consensus.gas_block import block_model

_COST_ERROR = 1e-3  # as a share of an outage's cost
_NOISE = 1e-7  # as a share of the schedule's cost


@dataclass(frozen=True, eq=False)
class Assessor:
    """It can be sent to a worker. A row has what an outage adds to the base state's own shed and penalties."""

    grid: Grid
    schedule: FixedSchedule
    start: Position
    accuracy: Accuracy

    @staticmethod
    def of(
        result: Result, formulation: Formulation, engine: Engine, contingencies: Sequence[Contingency]
    ) -> "Assessor":
        if formulation.ties_states:
            raise InputError("The edited models tie the outages to the base state, so none can be assessed by itself.")
        case, options = as_solved(result).case, result.options
        unit = unit_for(case, formulation)[0]
        case = case if unit == 1 else counted_in(case, unit)
        borrowed = {name: data for name, data in first_data(case).items() if name in formulation.borrowed}
        job = Job(case, options, formulation, engine_for(options.method, engine), Clock())
        job = replace(job, borrowed=borrowed, money_unit=unit)
        is_coupled = bool((case.units["gas_node"] != "").any() or len(gas_loads(case)))
        outages = {
            one.name: replace(one, probability=1.0, responds=is_coupled or one.strikes("power"))
            for one in contingencies
        }
        grid, network = build_grid(case), build_network(case, outages)
        data, stored = gas_data(network, options.initial_linepack_ksm3), StoredSchedule(result, network)
        dispatch, gas = stored.dispatch(), stored.gas_state()
        is_large = options.method == "consensus"
        problems = LoneProblems(
            job, network, block_model(job).without(["SHARED"]) if is_large else formulation.subproblem, data
        )
        shared = stored.shared(SharedDecisions(job, data), dispatch, gas)
        rule = QuadraticSteps if is_large else PiecewiseSteps
        start = Position(
            rule.first(network).through(network, gas.pressure, gas.pipe_flow),
            DeviceModes.like(network, gas),
            CompressorPlanes.at(network, gas.pressure, gas.device_flow),
        )
        noise = max(_NOISE * abs(result.total_cost) / unit, 0.01)
        schedule = FixedSchedule(problems, grid_data(job, grid), dispatch, gas, shared)
        return Assessor(grid, schedule, start, Accuracy(_COST_ERROR, noise, leeway=noise))

    def close(self) -> None:
        self.schedule.problems.shelf.clear()

    def row(self, name: str) -> Row:
        """What assessment.csv has on the effects of one outage."""
        schedule, job = self.schedule, self.schedule.problems.job
        outage = OutageGrid(job.case, self.grid, schedule.problems.network.outages[name])
        response, gas, cost = self._on_grid(outage), None, 0.0
        if schedule.needs_gas(response):
            found = schedule.solve(self.accuracy, (name, self.start, response if outage.contingency.responds else None))
            if found.cost == inf or found.state is None:
                raise SolveError("No state of the gas network was found that follows the schedule and meets its rules.")
            response, gas, cost = found.response or response, found.state, found.cost
        parts = [self._power_effects(response), *([self._gas_effects(gas, cost)] if gas else [])]
        row = (
            dict.fromkeys(("gas_shed_ksm3", "backup_mwh", "gas_vented_ksm3", "pressure_excess_bar"), 0.0)
            | parts[0]
            | parts[-1]
        )
        bites = np.flatnonzero(np.any([part["bites"] for part in parts], axis=0))
        del row["bites"]
        cost = sum(part["cost"] for part in parts)
        return row | {
            "cost": job.money_unit * cost * (cost > self.accuracy.cost_floor or len(bites) > 0),
            "first_hour": job.case.step_ends[bites[0]] if len(bites) else None,
        }

    def _on_grid(self, outage: OutageGrid) -> Response:
        dispatch, contingency = self.schedule.dispatch, outage.contingency
        if not contingency.responds or dispatch.strain(outage).max() <= NOISE_MW:
            return Response.read(outage, dispatch, None, np.zeros_like(outage.has_struck))
        job = self.schedule.problems.job
        with closing(GridResponses(job, self.grid, {contingency.name: contingency})) as alone:
            try:
                return alone.solve(dispatch)[contingency.name]
            except InfeasibleError as error:
                raise error.explained(job.formulation) from None

    def _power_effects(self, response: Response) -> Row:
        outage, base = response.outage, self.schedule.dispatch.values
        case, has_struck = outage.case, outage.has_struck * outage.contingency.responds
        shed, spill = ((getattr(response, name) - base[name]).sum(axis=0) * has_struck for name in ("shed", "spill"))
        paid = case.penalties.power_shed_per_mwh * case.step_h * ((base["shed"] + base["spill"]) * has_struck).sum()
        overloads, before = outage.overloads(response.injection), outage.overloads(base["net_injection"])
        before = before * (outage.imbalance(base["net_injection"]) <= TOLERANCE)  # or else it has no flows
        worst = (overloads if _total(overloads) else before).max(axis=1)
        return {
            "cost": max(response.cost - paid, 0.0),
            "power_shed_mwh": case.step_h * _total(shed),
            "overload_mw": _most(overloads),
            "overload_before_mw": _most(before),
            "overload_line": case.lines.index[worst.argmax()] if _total(worst) else "",
            "bites": np.vstack([shed, spill, overloads]).max(axis=0) > TOLERANCE,
        }

    def _gas_effects(self, state: GasState, cost: float) -> Row:
        network, base = self.schedule.problems.network, self.schedule.gas
        case, own = network.case, slice(state.first_step - 1, None)
        state = state.after(base)
        excess, base_excess = _excess(network, state.pressure), _excess(network, base.pressure).clip(0.0)
        penalties, shed, vent = (
            case.penalties,
            (state.shed - base.shed).sum(axis=0),
            (state.vent - base.vent).sum(axis=0),
        )
        paid = network.shed_price[:, None] * base.shed + penalties.gas_shed_per_ksm3 * base.vent
        paid += penalties.pressure_per_bar_h * base_excess
        # Within the limits, the worst pressure is the one nearest to a minimum that is not also the maximum.
        low, high = (case.gas_nodes[[name]].to_numpy(float) for name in ("min_bar", "max_bar"))
        badness = excess if _total(excess[:, own]) else np.where(low < high, low - state.pressure, -inf)
        node, step = np.unravel_index(badness[:, own].argmax(), badness[:, own].shape)
        return {
            "cost": max(cost - case.step_h * paid[:, own].sum(), 0.0),
            "gas_shed_ksm3": case.step_h * _total(shed.sum()),
            "gas_vented_ksm3": case.step_h * _total(vent.sum()),
            "backup_mwh": case.step_h * _total((state.backup - base.backup).sum()),
            "pressure_bar": state.pressure[:, own][node, step],
            "pressure_excess_bar": _most(excess[:, own]),
            "pressure_node": case.gas_nodes.index[int(node)],
            "bites": np.vstack([shed, vent, excess - base_excess]).max(axis=0) > TOLERANCE,
        }


def _excess(network: GasNetwork, pressure: Floats) -> Floats:
    low, high = (network.case.gas_nodes[[name]].to_numpy(float) for name in ("min_bar", "max_bar"))
    return np.asarray(np.maximum(low - pressure, pressure - high))


def _total(amounts: Floats) -> float:
    return float(np.where(amounts > TOLERANCE, amounts, 0.0).sum())


def _most(amounts: Floats) -> float:
    return _total(amounts.max(initial=0.0))
