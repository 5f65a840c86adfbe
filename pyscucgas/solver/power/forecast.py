"""Foretells the line limits that bind, from an economic dispatch of each hour by itself.

On a large case, each round of limits would otherwise cost a solve of the whole relaxation.
"""

from contextlib import closing, suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.engines import Index, Values
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.model_data import hours_of
from pyscucgas.solver.power.data import power_data
from pyscucgas.solver.power.line_limits import LineSecurity
from pyscucgas.solver.power.master import solve_within_limits

_LEFT_OUT = (
    *("commitment_logic", "minimum_up_time", "minimum_down_time", "ramp_up", "ramp_down", "capacity_before_stop"),
    *("reserve_requirement", "enough_capacity"),
)


def foretell_limits(job: Job, security: LineSecurity, gas_price: float = 0.0) -> None:
    """Leave those limits in `security`. `gas_price` is in $/kSm³."""
    case, units = job.case, job.case.units
    if not np.isfinite(case.lines[["limit_mw", "emergency_limit_mw"]].to_numpy(float)).any():
        return
    job.announce("Finding the line limits that bind")
    was_on = units["initial_h"] > 0
    is_stuck = units["shutdown_max_mw"].where(was_on, units["startup_max_mw"]) < units["min_mw"]
    on = was_on.astype(float).where(is_stuck & ~units["forced_outage"]).to_numpy()
    model, data = job.formulation.master.without(_LEFT_OUT), power_data(_at_mean_costs(case, gas_price), security.grid)
    # An edit may not fit this simpler model.
    with closing(job.open(model, data)) as problem, suppress(InfeasibleError):
        problem.fix({"on": Values(Index(units.index, hours_of(case)), on[:, None])})
        solve_within_limits(job, problem, security)


def _at_mean_costs(case: Case, gas_price: float) -> Case:
    """Each unit's cost is its mean cost at full output, with its gas."""
    units = case.units

    def at_top(curves: pd.DataFrame, value: str) -> "pd.Series[float]":
        return curves.sort_values("output_mw").groupby("unit")[value].last().reindex(units.index, fill_value=0.0)

    gas = (
        units["gas_ksm3_per_mwh"] * units["max_mw"]
        + units["no_load_gas_ksm3_h"]
        + at_top(case.fuel_curves, "gas_ksm3_h")
    )
    full = (units["no_load_cost_per_h"] + at_top(case.cost_curves, "cost_per_h") + gas_price * gas).to_numpy(float)
    return replace(
        case,
        units=units.assign(no_load_cost_per_h=0.0),
        unit_cost=case.hourly("unit_cost") + full / units["max_mw"].to_numpy(float).clip(1.0),
        cost_curves=case.cost_curves.iloc[:0],
        fuel_curves=case.fuel_curves.iloc[:0],
        startup_costs=case.startup_costs.iloc[:0],
        trajectories=case.trajectories.iloc[:0],
    )
