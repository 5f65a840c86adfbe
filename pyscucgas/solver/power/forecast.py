"""Forecasts the line limits that bind, from an economic dispatch of each hour by itself.

On a large case, each round of limits would otherwise cost a solve of the whole relaxation.
"""

from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.gas.fuel import most_fuel
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.data import power_data
from pyscucgas.solver.power.problem import ActiveGrid, PowerProblem


def forecast_limits(job: Job, grid: ActiveGrid, gas_price: float = 0.0) -> None:
    """Leave those limits in `grid`. `gas_price` is in $/kSm³."""
    case, units = job.case, job.case.units
    if grid.limits.is_sparse or not np.isfinite(case.lines[["limit_mw", "emergency_limit_mw"]].to_numpy(float)).any():
        return
    job.announce("Finding the line limits that bind")
    was_on = units["initial_h"] > 0
    is_stuck = units["shutdown_max_mw"].where(was_on, units["startup_max_mw"]) < units["min_mw"]
    on = was_on.astype(float).where(is_stuck & ~units["forced_outage"])
    model = job.formulation.with_method(job.formulation.master, "hourly_dispatch")
    data = power_data(_at_mean_costs(case, gas_price), grid.grid)
    # An edit may not fit this simpler model.
    with closing(PowerProblem(job, grid, model, data)) as power, suppress(InfeasibleError):
        power.commit(np.array(on, np.float64)[:, None])
        power.solve()
        grid.limits.keep_binding(power.flows())


def _at_mean_costs(case: Case, gas_price: float) -> Case:
    """Each unit's cost is its mean cost at full output, with its gas."""
    units = case.units

    curves = case.cost_curves.sort_values("output_mw").groupby("unit")["cost_per_h"].last()
    full = units["no_load_cost_per_h"] + curves.reindex(units.index, fill_value=0.0) + gas_price * most_fuel(case)
    return replace(
        case,
        units=units.assign(no_load_cost_per_h=0.0),
        unit_cost=case.hourly("unit_cost") + full.to_numpy(float) / units["max_mw"].to_numpy(float).clip(1.0),
        cost_curves=case.cost_curves.iloc[:0],
        fuel_curves=case.fuel_curves.iloc[:0],
        startup_costs=case.startup_costs.iloc[:0],
        trajectories=case.trajectories.iloc[:0],
    )
