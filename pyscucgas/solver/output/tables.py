"""A schedule's arrays as the long tables of a Result."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.case.gas.contracts import gas_days
from pyscucgas.case.gas.fuel import backup_units, fuel_in_tanks
from pyscucgas.case.reserves import cascade, requirements
from pyscucgas.engines import Floats
from pyscucgas.results import RESULT_TABLES, IslandingOutage
from pyscucgas.results.price_parts import with_price_parts
from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.planes.compressors import reported_power
from pyscucgas.solver.output.idle_devices import idle_savings
from pyscucgas.solver.output.responses import flow_rows, with_rows
from pyscucgas.solver.power.line_limits import LineLimits
from pyscucgas.solver.power.reserves import providers
from pyscucgas.solver.power.screening import OutageFlows
from pyscucgas.solver.schedule import Schedule

_DECIMALS = 9  # beyond these there is only the solver's noise
_LEAST_CUT = 1e-7  # kSm³/h
_DEVICE_TABLES = {
    "compressor": "compressors",
    "regulator": "regulators",
    "short_pipe": "short_pipes",
    "valve": "valves",
}


def power_tables(case: Case, schedule: Schedule) -> dict[str, pd.DataFrame]:
    values = schedule.values
    on = values["on"].round().astype(int).repeat(case.steps_per_hour, axis=1)
    curtailed = case.hourly("renewable_max").to_numpy(float).T - values["renewable_output"]
    # Demand that could be shed never costs more than shedding it, whatever the balance's dual says.
    can_shed = case.hourly("power_demand").to_numpy(float).T >= 0
    price = np.minimum(
        schedule.power_price / case.step_h, np.where(can_shed, case.penalties.power_shed_per_mwh, np.inf)
    )
    if schedule.responses:  # their spills add up, as their sheds do
        price = np.maximum(price, -case.penalties.power_shed_per_mwh)
    sent = values["sent_forward"] - values["sent_backward"]
    lost = case.dc_lines[["loss_mw"]].to_numpy(float) + case.dc_lines[["loss_share"]].to_numpy(float) * np.abs(sent)
    battery = (values[name] for name in ("charge", "discharge", "battery_level"))
    hours, (gas, optional) = case.step_ends, _fuels(case, schedule)
    assert schedule.reserve_price is not None
    plain_price, product_prices = np.split(schedule.reserve_price / case.step_h, [1])
    if not np.isnan(plain_price).all():
        optional["reserve_price_per_mwh"] = np.broadcast_to(plain_price, on.shape)
    return {
        **_product_tables(case, values["awards"], product_prices),
        "dispatch": _long(
            "dispatch", hours, case.units.index, on, values["output"], values["reserve"], gas, states=None, **optional
        ),
        "renewable_output": _long(
            "renewable_output", hours, case.renewables.index, values["renewable_output"], curtailed
        ),
        "battery_levels": _long("battery_levels", hours, case.batteries.index, *battery),
        "bus_balance": with_price_parts(
            case, _long("bus_balance", hours, case.buses.index, values["shed"], values["spill"], price)
        ),
        "line_flows": _long("line_flows", hours, case.lines.index, schedule.line_flow),
        "dc_line_flows": _long("dc_line_flows", hours, case.dc_lines.index, sent, lost),
    }


def _product_tables(case: Case, awards: Floats, duals: Floats) -> dict[str, pd.DataFrame]:
    products, counts = case.reserve_products.index, cascade(case).to_numpy()
    required, held = requirements(case).to_numpy().T, counts.T @ awards.sum(axis=1)
    balance = (required, held, np.maximum(required - held, 0), counts @ duals)
    step, product, provider = np.nonzero(np.moveaxis(awards, -1, 0).round(_DECIMALS) > 0)
    keys = case.step_ends.to_numpy()[step], products.to_numpy(object)[product], *providers(case).to_numpy()[provider].T
    return {
        "reserve_balance": _long("reserve_balance", case.step_ends, products, *balance),
        "reserve_awards": _frame("reserve_awards", [*keys, awards[product, provider, step]]),
    }


def _fuels(case: Case, schedule: Schedule) -> tuple[Floats, dict[str, Floats]]:
    """The gas that each unit asks for in the base state, and the columns on what it burns in its place or lacks."""
    base, with_backup, gas = schedule.gas_states["base"], backup_units(case), schedule.values["fuel"].copy()
    optional = {}
    if len(with_backup):
        at = case.units.index.get_indexer(with_backup.index)
        gas[at] -= with_backup[["backup_ksm3_per_mwh"]].to_numpy(float) * base.backup
        optional["backup_mw"] = np.zeros(gas.shape)
        optional["backup_mw"][at] = base.backup
    if base.fuel_shortfall.round(_DECIMALS).any():
        optional["fuel_shortfall_ksm3_h"] = base.fuel_shortfall
    return gas, optional


def outage_tables(case: Case, limits: LineLimits, schedule: Schedule) -> dict[str, pd.DataFrame]:
    """From a fresh screening of every listed outage, in or out of the master."""
    lines, limit, flows = np.array(limits.grid.lines, object), limits.grid.emergency_limit, schedule.line_flow

    def table(name: str, found: OutageFlows, measure: Floats) -> pd.DataFrame:
        order = np.lexsort((found.line, found.outage, found.step))
        columns = (case.step_ends.to_numpy()[found.step], lines[found.outage], lines[found.line], found.flow, measure)
        rows = _frame(name, [column[order] for column in columns])
        return with_rows(rows, [flow_rows(name, response) for response in schedule.responses.values()])

    over, worst = limits.screen.above(flows, 1.0), limits.screen.most_loaded(flows)
    over = over[np.abs(over.flow) - limit[over.line] > 1e-6]
    return {
        "overloads": table("overloads", over, np.abs(over.flow) - limit[over.line]),
        "line_outages": table("line_outages", worst, np.abs(worst.flow) / limit[worst.line]),
    }


def islanding_outages(limits: LineLimits, flows: Floats) -> tuple[IslandingOutage, ...]:
    bridges = np.flatnonzero(limits.listed & limits.grid.is_bridge)
    peaks = np.abs(flows).max(axis=1).round(_DECIMALS)
    return tuple(IslandingOutage(limits.grid.lines[line], float(peaks[line])) for line in bridges)


def gas_tables(network: GasNetwork, schedule: Schedule, initial_linepack: Floats) -> dict[str, pd.DataFrame]:
    case, values, states = network.case, schedule.values, ["base", *network.outages]
    states = [state for state in states if state in schedule.gas_states]  # a response may leave the gas as it is
    whole_days = [schedule.gas_states[state].after(schedule.gas_states["base"]) for state in states]

    def stacked(name: str) -> Floats:
        return np.array([getattr(state, name) for state in whole_days])

    def table(name: str, ids: pd.Index, *arrays: Floats) -> pd.DataFrame:
        return _long(name, case.step_ends, ids, *arrays, states=states)

    pressure, flow, packing, device_flow = map(stacked, ("pressure", "pipe_flow", "packing", "device_flow"))
    weights = np.reshape([network.probability(state) for state in states], (-1, 1, 1))
    price = np.minimum(stacked("price") / case.step_h, weights * network.shed_price[:, None])
    price[0] = price.sum(axis=0)
    linepack = _linepack(network, states, pressure, initial_linepack)
    at_nodes = case.gas_nodes.index.to_numpy()[:, None] == case.units["gas_node"].to_numpy()
    shed = stacked("shed") + at_nodes @ stacked("fuel_shortfall")
    with_backup, backup = backup_units(case), stacked("backup")
    in_tank = fuel_in_tanks(case)[with_backup.index].to_numpy(float).T - case.step_h * backup.cumsum(axis=-1)
    storage = (values[name] for name in ("injection", "withdrawal", "storage_level"))
    tables = {
        "node_pressures": table("node_pressures", case.gas_nodes.index, pressure, shed, stacked("vent"), price),
        "pipe_flows": table("pipe_flows", case.pipes.index, flow + packing / 2, flow - packing / 2, linepack),
        "well_production": table("well_production", case.wells.index, stacked("production")),
        "storage_levels": _long("storage_levels", case.step_ends, case.storages.index, *storage),
        "outage_storage_levels": _cut_storages(network, schedule, states),
        "backup_fuel": table("backup_fuel", with_backup.index, backup, np.where(np.isinf(in_tank), np.nan, in_tank)),
    }
    positions = {device: position for position, device in enumerate(network.devices.index)}
    with_closed = np.pad(device_flow, ((0, 0), (0, 1), (0, 0)))  # position -1 is a closed valve
    for kind, name in _DEVICE_TABLES.items():
        ids = case.table(name).index
        flows, optional = with_closed[:, [positions.get((kind, i), -1) for i in ids]], {}
        if kind == "compressor" and len(network.powered):
            power = reported_power(network, states, pressure, flows, stacked("compressor_power"))
            optional = {
                "power_mw": power,
                "fuel_ksm3_h": power * case.compressors[["gas_ksm3_per_mwh"]].to_numpy(float),
            }
        tables[f"{kind}_flows"] = _long(f"{kind}_flows", case.step_ends, ids, flows, states=states, **optional)
    saving = idle_savings(network, states, device_flow, stacked("ratio_price"))
    state, step, device = np.nonzero(saving.swapaxes(1, 2))
    kinds, ids = np.array(network.devices.index.tolist(), object).reshape(-1, 2)[device].T
    idle = [np.array(states, object)[state], case.step_ends.to_numpy()[step], kinds, ids, saving[state, device, step]]
    return (
        tables
        | {"idle_devices": _frame("idle_devices", idle)}
        | _tie_tables(case, schedule, states, stacked("fuel_cut"))
    )


def _tie_tables(case: Case, schedule: Schedule, states: Sequence[str], cuts: Floats) -> dict[str, pd.DataFrame]:
    makers, contracts, hours = case.electrolysers, case.gas_contracts.index, case.step_ends
    load = schedule.values["gas_load"][: len(makers)]
    made = makers[["gas_ksm3_per_mwh"]].to_numpy(float) * load
    delivered = _fuels(case, schedule)[0] - schedule.gas_states["base"].fuel_shortfall
    take = (contracts.to_numpy()[:, None] == case.units["gas_contract"].to_numpy()) @ delivered
    day = gas_days(case).of_step
    used = case.step_h * pd.DataFrame(take.T).groupby(day).cumsum().to_numpy(float).T
    used += case.gas_contracts[["initial_ksm3"]].to_numpy(float) * (day == 0)
    state, step, unit = np.nonzero(cuts.swapaxes(1, 2) > _LEAST_CUT)
    cut = [np.array(states, object)[state], hours.to_numpy()[step], case.units.index.to_numpy(object)[unit]]
    return {
        "electrolyser_output": _long("electrolyser_output", hours, makers.index, load, made),
        "contract_use": _long("contract_use", hours, contracts, take, used, schedule.contract_worth),
        "fuel_cuts": _frame("fuel_cuts", [*cut, cuts[state, unit, step]]),
    }


def _linepack(network: GasNetwork, states: Sequence[str], pressure: Floats, initial: Floats) -> Floats:
    """A pipe keeps its gas while it is out, unless it is out all day."""
    works = network.shares(states, "pipe") > 0
    at_start = initial[:, None] * works.any(axis=2, keepdims=True)
    last_worked = np.maximum.accumulate(works * np.array(network.steps), axis=2)
    return np.take_along_axis(np.concatenate([at_start, network.linepack(pressure)], axis=2), last_worked, axis=2)


def _cut_storages(network: GasNetwork, schedule: Schedule, states: Sequence[str]) -> pd.DataFrame:
    case = network.case
    is_cut = (network.shares(states, "storage") < 1).any(axis=2)
    has_struck = np.array(network.steps) >= np.reshape([network.first_step(state) for state in states], (-1, 1, 1))
    put, taken = (
        np.where(has_struck, [getattr(schedule.gas_states[s], f"cut_{name}") for s in states], schedule.values[name])
        for name in ("injection", "withdrawal")
    )
    level = case.storages[["initial_ksm3"]].to_numpy(float) + case.step_h * (put - taken).cumsum(axis=2)
    rows = _long("outage_storage_levels", case.step_ends, case.storages.index, put, taken, level, states=states)
    return rows[np.repeat(is_cut, case.step_count, axis=0).ravel()].reset_index(drop=True)


def convergence_table(iterations: Sequence[Iteration]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, iterations)).astype({"best_cost": float, "gap": float, "flow_error": float})


def _long(
    name: str,
    hours: pd.Index,
    ids: pd.Index,
    *arrays: ArrayLike,
    states: Sequence[str] | None = None,
    **optional: Floats,
) -> pd.DataFrame:
    """From arrays by (state,) element and step. `optional` holds columns that only some results have."""
    axes = [*([np.array(states, object)] if states else []), hours.to_numpy(), ids.to_numpy(object)]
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
