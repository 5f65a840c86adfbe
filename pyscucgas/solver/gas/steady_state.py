"""Initial pressures for a case that gives none."""

from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.gas.fuel import fuel_at
from pyscucgas.case.schema import HOURLY_TABLES, RESERVE
from pyscucgas.engines import Floats, Index, Problem, Values
from pyscucgas.errors import SolveError
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import GasNetwork, build_network
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.gas.planes.compressors import CompressorPlanes
from pyscucgas.solver.gas.planes.iterate import Iterate
from pyscucgas.solver.gas.planes.piecewise_steps import PiecewiseSteps
from pyscucgas.solver.gas.planes.pipes import tangent_planes
from pyscucgas.solver.gas.planes.quadratic_steps import QuadraticSteps
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.iteration import Slp
from pyscucgas.solver.gas.slp.mode_search import reconsidered
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.model_data import gas_units

_ACCURACY = Accuracy(1e-6, flow_error=1e-4)
_NEWTON_STEPS = 4
_EXACT_BAR = 1e-9
_STEP_COST_SHARE = 0.003  # of the price of shed: enough to keep the flows where they are, too little to cause any shed


@dataclass(frozen=True)
class SteadyState:
    """The network in balance with hour 1's demand and the units' initial fuel."""

    pressure: Floats  # by node
    end: Position  # its planes and the modes of its devices


def find_steady_state(job: Job) -> SteadyState | None:
    """None if the SLP does not converge."""
    case, formulation = job.case, job.formulation
    job.announce("Computing a steady state to start from")
    first_step: dict[str, Any] = {
        name: case.table(name).iloc[:1].set_axis([1]) for name in (*HOURLY_TABLES, RESERVE.name)
    }
    network = build_network(replace(case, hours=1, step_minutes=60, **first_step))
    model, planes = formulation.steady_state, None
    if job.options.method == "consensus" and len(case.pipes) > job.tuning.many_pipes:
        model = formulation.with_method(model, "consensus_gas").without(["SHARED"])
        planes = QuadraticSteps.first(network)
    fuel = {"scheduled_fuel": Values(Index(gas_units(case).index, [1]), _initial_fuel(case)[:, None])}
    cheapest = {"cheapest_gas": max(min(network.case.hourly("well_cost").iloc[0], default=0.0), 0.0)}
    with (
        job.clock.timing("slp"),
        closing(replace(job, case=network.case).open(model, gas_data(network), fuel, cheapest)) as problem,
    ):
        slp = Slp(job, network, problem, {"base": Position.first(network, planes)})
        try:
            end = slp.converge(_ACCURACY)
            # Any state that meets the demand will do, so other modes of the devices are sought only for that.
            if not end.valid or slp.index.read(problem)["base"].breaks_limits(case):
                end = reconsidered(slp, slp.converge(_ACCURACY), _ACCURACY)
        except InfeasibleError as error:
            raise error.explained(formulation) from None
        pressure = _exact_pressures(network, slp.index, problem)
    return SteadyState(np.maximum(pressure, 0.0), slp.starts()["base"]) if end.valid else None


def starting_from(steady: SteadyState | None, case: Case) -> Case:
    """The case with the steady state's pressures as `initial_bar`."""
    if steady is None:
        raise SolveError("No steady state was found to start from. Give initial_bar for every node in gas_nodes.csv.")
    return replace(case, gas_nodes=case.gas_nodes.assign(initial_bar=steady.pressure))


def _exact_pressures(network: GasNetwork, index: StateIndex, problem: Problem) -> Floats:
    """Newton's method, from the problem's solution.

    The day must end with the line pack of these pressures, and a long pipe turns a tiny error into a shortfall.
    """
    best = point = Iterate.of(network, index, problem)
    zero = np.zeros_like(point.flow)
    step_cost = zero + _STEP_COST_SHARE * network.case.penalties.gas_shed_per_ksm3
    problem.weigh_squares({})
    for _ in range(_NEWTON_STEPS):
        if best.residual <= _EXACT_BAR:
            break
        planes = PiecewiseSteps(*tangent_planes(network, point.pressure, point.flow), zero, zero, step_cost, zero, zero)
        power = CompressorPlanes.first(network).advanced(network, point.compressors, error=np.inf)
        problem.update({**planes.data(index), **power.data(index)})
        if problem.solve().objective is None:
            break
        point = Iterate.of(network, index, problem)
        best = min(best, point, key=lambda found: found.residual)
    return best.pressure[0, :, 0]


def _initial_fuel(case: Case) -> Floats:
    units = case.units
    fuel = fuel_at(case, units["initial_mw"]).where(
        units["initial_h"] > 0, units["gas_ksm3_per_mwh"] * units["initial_mw"]
    )
    return np.array(fuel[gas_units(case).index], np.float64)
