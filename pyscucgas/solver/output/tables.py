"""A schedule's arrays as the long tables of a Result."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.engines import Floats
from pyscucgas.results import RESULT_TABLES, IslandingOutage
from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.power.screening import OutageFlows
from pyscucgas.solver.power.security import LineSecurity
from pyscucgas.solver.schedule import Schedule

_DECIMALS = 9  # beyond these there is only the solver's noise
_DEVICE_TABLES = {
    "compressor": "compressors",
    "regulator": "regulators",
    "short_pipe": "short_pipes",
    "valve": "valves",
}


def power_tables(case: Case, schedule: Schedule) -> dict[str, pd.DataFrame]:
    values = schedule.values
    on = values["on"].round().astype(int)
    curtailed = case.hourly("renewable_max").to_numpy(float).T - values["renewable_output"]
    # Demand that could be shed never costs more than shedding it, whatever the balance's dual says.
    can_shed = case.hourly("power_demand").to_numpy(float).T >= 0
    price = np.minimum(schedule.power_price, np.where(can_shed, case.penalties.power_shed_per_mwh, np.inf))
    battery = (values[name] for name in ("charge", "discharge", "battery_level"))
    hours = case.hours
    return {
        "dispatch": _long("dispatch", hours, case.units.index, on, values["output"], values["reserve"], values["fuel"]),
        "renewable_output": _long(
            "renewable_output", hours, case.renewables.index, values["renewable_output"], curtailed
        ),
        "battery_levels": _long("battery_levels", hours, case.batteries.index, *battery),
        "bus_balance": _long("bus_balance", hours, case.buses.index, values["shed"], values["spill"], price),
        "line_flows": _long("line_flows", hours, case.lines.index, schedule.line_flow),
    }


def outage_tables(security: LineSecurity, flows: Floats) -> dict[str, pd.DataFrame]:
    """From a fresh screening of every listed outage, in or out of the master."""
    lines, limit = np.array(security.grid.lines, object), security.grid.emergency_limit

    def table(name: str, found: OutageFlows, measure: Floats) -> pd.DataFrame:
        order = np.lexsort((found.line, found.outage, found.hour))
        columns = (found.hour + 1, lines[found.outage], lines[found.line], found.flow, measure)
        return _frame(name, [column[order] for column in columns])

    over, worst = security.screen.above(flows, 1.0), security.screen.most_loaded(flows)
    over = over[np.abs(over.flow) - limit[over.line] > 1e-6]
    return {
        "overloads": table("overloads", over, np.abs(over.flow) - limit[over.line]),
        "line_outages": table("line_outages", worst, np.abs(worst.flow) / limit[worst.line]),
    }


def islanding_outages(security: LineSecurity, flows: Floats) -> tuple[IslandingOutage, ...]:
    bridges = np.flatnonzero(security.listed & security.grid.is_bridge)
    peaks = np.abs(flows).max(axis=1).round(_DECIMALS)
    return tuple(IslandingOutage(security.grid.lines[line], float(peaks[line])) for line in bridges)


def gas_tables(network: GasNetwork, schedule: Schedule) -> dict[str, pd.DataFrame]:
    case, values, states = network.case, schedule.values, ["base", *network.outages]

    def stacked(name: str) -> Floats:
        return np.array([getattr(schedule.gas_states[state], name) for state in states])

    def table(name: str, ids: pd.Index, *arrays: Floats) -> pd.DataFrame:
        return _long(name, case.hours, ids, *arrays, states=states)

    pressure, flow, packing, device_flow = map(stacked, ("pressure", "pipe_flow", "packing", "device_flow"))
    price = np.minimum(stacked("price"), network.shed_price[:, None])
    price[0] = price.sum(axis=0)
    works = np.array([[network.works(state, "pipe", pipe) for pipe in case.pipes.index] for state in states], bool)
    linepack = network.linepack(pressure) * works[:, :, None]
    storage = (values[name] for name in ("injection", "withdrawal", "storage_level"))
    tables = {
        "node_pressures": table(
            "node_pressures", case.gas_nodes.index, pressure, stacked("shed"), stacked("vent"), price
        ),
        "pipe_flows": table("pipe_flows", case.pipes.index, flow + packing / 2, flow - packing / 2, linepack),
        "well_production": table("well_production", case.wells.index, stacked("production")),
        "storage_levels": _long("storage_levels", case.hours, case.storages.index, *storage),
    }
    positions = {device: position for position, device in enumerate(network.devices.index)}
    with_closed = np.pad(device_flow, ((0, 0), (0, 1), (0, 0)))  # position -1 is a closed valve
    for kind, name in _DEVICE_TABLES.items():
        ids = case.table(name).index
        tables[f"{kind}_flows"] = table(
            f"{kind}_flows", ids, with_closed[:, [positions.get((kind, i), -1) for i in ids]]
        )
    return tables


def convergence_table(iterations: Sequence[Iteration]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, iterations)).astype({"best_cost": float, "gap": float, "flow_error": float})


def _long(
    name: str, hours: int, ids: pd.Index, *arrays: ArrayLike, states: Sequence[str] | None = None, **optional: Floats
) -> pd.DataFrame:
    """From arrays by (state,) element and hour. `optional` holds columns that only some results have."""
    axes = [*([np.array(states, object)] if states else []), np.arange(1, hours + 1), ids.to_numpy(object)]
    keys = [grid.ravel() for grid in np.meshgrid(*axes, indexing="ij")]
    return _frame(
        name, [*keys, *(np.swapaxes(array, -1, -2).ravel() for array in (*arrays, *optional.values()))], optional
    )


def _frame(name: str, columns: Sequence[np.ndarray], optional: Iterable[str] = ()) -> pd.DataFrame:
    keys, values = RESULT_TABLES[name]
    tidy = [
        pd.array(column, dtype="str") if column.dtype == object else column.round(_DECIMALS) + 0  # + 0 turns -0 into 0
        for column in columns
    ]
    return pd.DataFrame(dict(zip((*keys, *values, *optional), tidy, strict=True)))
