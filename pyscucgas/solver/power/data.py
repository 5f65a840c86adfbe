"""A case as the sets and parameters of master.mod."""

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.grid import Grid
from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.solver.model_data import by_step, columns, gas_units, positions, steps_of, time_data
from pyscucgas.solver.power.reserves import reserve_data
from pyscucgas.solver.ties import gas_load_data

_OUTLET_MARGIN_MW = 0.01  # keeps enough_outlet slack for a unit that is on, and so out of the prices
_UNIT_COLUMNS = (
    *("min_mw", "max_mw", "cost_per_mwh", "no_load_cost_per_h", "shutdown_cost", "ramp_up_mw", "ramp_down_mw"),
    *("startup_max_mw", "shutdown_max_mw", "min_up_h", "min_down_h", "initial_h", "initial_mw", "must_run"),
    *("gas_ksm3_per_mwh", "no_load_gas_ksm3_h", "startup_gas_ksm3", "forced_outage", "max_reserve_mw"),
    *("initial_mw_known", "initial_peak_mw", "initial_startup_h", "initial_tripped", "initial_wait_h"),
)
_DC_LINE_COLUMNS = ("min_forward_mw", "max_forward_mw", "max_backward_mw", "loss_mw", "loss_share")
_BATTERY_COLUMNS = (
    *("min_mwh", "max_mwh", "initial_mwh", "min_final_mwh", "max_final_mwh"),
    *("max_charge_mw", "max_discharge_mw", "charge_efficiency", "discharge_efficiency", "charge_cost_per_mwh"),
)


def power_data(case: Case, grid: Grid) -> Data:
    """All but the demand and the line limits, which `PowerProblem` gives. The cuts start empty."""
    buses, lines = Index(case.buses.index), Index(case.lines.index)
    return {
        **time_data(case),
        "BUSES": buses,
        "LINES": lines,
        "DC_LINES": Index(case.dc_lines.index),
        "UNITS": Index(case.units.index),
        "GAS_UNITS": Index(gas_units(case).index),
        "RENEWABLES": Index(case.renewables.index),
        "BATTERIES": Index(case.batteries.index),
        "CUTS": Index([]),
        "reserve_mw": Values(Index(steps_of(case)), case.by_step(case.reserve)["reserve_mw"]),
        **columns(case.lines, "from_bus", "to_bus", "limit_mw", "emergency_limit_mw"),
        "ISLANDS": Index(range(1, grid.island_count + 1)),
        "island": Values(buses, grid.island + 1),
        "shifter_flow": Values(lines, grid.shifter_flows),
        **columns(case.dc_lines, *_DC_LINE_COLUMNS),
        **columns(case.dc_lines, dc_from_bus="from_bus", dc_to_bus="to_bus", dc_cost_per_mwh="cost_per_mwh"),
        **columns(case.units, *_UNIT_COLUMNS, unit_bus="bus"),
        "outlet_mw": Values(Index(case.units.index), _outlets(case, grid)),
        "available_mw": by_step(case.by_step(case.availability)),
        **_held(case),
        "unit_cost": by_step(case.by_step(case.unit_cost)),
        **_curve("cost", case.cost_curves, "cost_per_h", case.units),
        **_curve("fuel", case.fuel_curves, "gas_ksm3_h", case.units),
        **_startup_costs(case),
        **_trajectories(case.trajectories),
        **columns(case.renewables, "curtailment_per_mwh", renewable_bus="bus", renewable_cost_per_mwh="cost_per_mwh"),
        "renewable_cost": by_step(case.by_step(case.renewable_cost)),
        "renewable_min": by_step(case.hourly("renewable_min")),
        "renewable_max": by_step(case.hourly("renewable_max")),
        **columns(case.batteries, *_BATTERY_COLUMNS, battery_bus="bus", battery_cost_per_mwh="cost_per_mwh"),
        **gas_load_data(case),
        **reserve_data(case),
        **vars(case.penalties),
    }


def _held(case: Case) -> Data:
    cells = case.commitment.stack().dropna()
    index = Index((unit, int(hour)) for hour, unit in cells.index)
    return {"HELD": index, "held_on": Values(index, cells.to_numpy(np.float64))}


def _outlets(case: Case, grid: Grid) -> Floats:
    """By unit: its bus's peak demand and the limits of its lines. NaN where a battery or a DC line takes power too."""
    ends, limits = np.concatenate([grid.from_bus, grid.to_bus]), np.tile(grid.limit, 2)
    outlets = np.bincount(ends, limits, len(case.buses)) + case.hourly("power_demand").to_numpy(float).max(axis=0)
    has_other = case.buses.index.isin([*case.batteries["bus"], *case.dc_lines["from_bus"], *case.dc_lines["to_bus"]])
    outlets = np.where(has_other | np.isinf(outlets), np.nan, outlets + _OUTLET_MARGIN_MW)
    return outlets[positions(case.buses, case.units["bus"])]


def _curve(name: str, points: pd.DataFrame, value: str, units: pd.DataFrame) -> Data:
    """Each unit's curve, cut to its range of output, as its value at the minimum and a list of pieces."""
    at_min = dict.fromkeys(units.index, 0.0)
    pieces: dict[tuple[str, int], tuple[float, float, float]] = {}
    ranges = dict(zip(units.index, units[["min_mw", "max_mw"]].to_numpy(float), strict=True))
    for unit, curve in points.sort_values("output_mw").groupby("unit", sort=False):
        outputs = curve["output_mw"].to_numpy(float)
        corners = np.unique(np.clip([*ranges[unit], *outputs], *ranges[unit]))
        heights = np.interp(corners, outputs, curve[value].to_numpy(float))
        at_min[unit] = heights[0]
        for number, piece in enumerate(
            zip(corners, np.diff(corners), np.diff(heights) / np.diff(corners), strict=False)
        ):
            pieces[str(unit), number + 1] = piece
    index = Index(pieces)
    starts, widths, slopes = np.reshape(list(pieces.values()), (-1, 3)).T
    return {
        f"{name.upper()}_PIECES": index,
        f"curve_{name}_at_min": Values(Index(at_min), list(at_min.values())),
        f"{name}_piece_from": Values(index, starts),
        f"{name}_piece_mw": Values(index, widths),
        f"{name}_piece_slope": Values(index, slopes),
    }


def _startup_costs(case: Case) -> Data:
    """The coldest start's cost, and the saving for each time off that the horizon allows."""
    coldest = dict(case.units["startup_cost"])
    savings: dict[tuple[str, int], float] = {}
    for unit, steps in case.startup_costs.sort_values("off_h").groupby("unit", sort=False):
        costs = np.array([coldest[unit], *steps["cost"]])
        coldest[unit] = costs[-1]
        already_off, shortest = -case.units["initial_h"][unit], max(1, case.units["min_down_h"][unit])
        for hours_off in sorted({*range(case.hours), *range(already_off, already_off + case.hours)}):
            saving = costs[-1] - costs[np.searchsorted(steps["off_h"], hours_off, side="right")]
            if hours_off >= shortest and saving > 0:
                savings[str(unit), hours_off] = saving
    index = Index(savings)
    return {
        "startup_cost": Values(Index(coldest), list(coldest.values())),
        "WARM_STARTS": index,
        "warm_saving": Values(index, list(savings.values())),
    }


def _trajectories(steps: pd.DataFrame) -> Data:
    data: dict[str, Index | Values] = {}
    for phase in ("startup", "shutdown"):
        rows = steps[steps["phase"] == phase]
        # The model counts start-up steps back from the first hour on.
        hours = (
            rows["step"] if phase == "shutdown" else rows.groupby("unit")["step"].transform("max") + 1 - rows["step"]
        )
        data[f"{phase.upper()}_STEPS"] = index = Index(zip(rows["unit"], map(int, hours), strict=True))
        data[f"{phase}_step_mw"] = Values(index, rows["output_mw"])
    return data
