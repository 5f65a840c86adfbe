"""What a result schedules for the gas network in one state, as arrays by step and element."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyscucgas.case.gas.pipes import initial_linepack
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.results import RESULT_TABLES, Result
from pyscucgas.simulator.arrays import Flags, Floats, Places, total_at
from pyscucgas.simulator.mesh import LEAST_BAR
from pyscucgas.simulator.network import DEVICES, Network, node_places

NO_FLOW = 1e-4  # kSm³/h


@dataclass(frozen=True)
class Schedule:
    """Each value holds over its step, but the pressures are those at the step's end."""

    ends: Floats  # of the steps, in hours
    initial_bar: Floats
    pressure: Floats
    source_flow: Floats  # negative while a storage fills
    source_range: tuple[Floats, Floats]
    demand: Floats  # all else that leaves each node: deliveries, fuel and vents
    device_flow: Floats
    device_fuel: Floats  # drawn at its inlet, as a part of the demand
    ratio: Floats
    is_shut: Flags
    gas_output_mw: Floats  # by unit that burns gas, less what it makes from a backup fuel

    def steps(self, hours: Floats) -> Places:
        """The step that each time lies in, or ends."""
        return np.searchsorted(self.ends, hours - 1e-9)


def read_schedule(result: Result, network: Network, state: str) -> Schedule:
    case = result.case
    ends = np.unique(result.node_pressures["hour"].to_numpy(float))

    def read(table: str, column: str, otherwise: Floats | float = np.nan) -> Floats:
        return _spread(result, table, column, state, ends, otherwise)

    def at_nodes(places: Places, flows: Floats) -> Floats:
        return total_at(places, flows, len(network.nodes))

    pressure = np.maximum(read("node_pressures", "pressure_bar"), LEAST_BAR)
    filling, emptying = (
        read("outage_storage_levels", way, read("storage_levels", way)) for way in ("in_ksm3_h", "out_ksm3_h")
    )
    output = read("redispatch", "output_mw", read("dispatch", "output_mw"))
    on_gas = output - read("backup_fuel", "backup_mw", np.zeros(output.shape))
    source_flow = np.hstack([read("well_production", "production_ksm3_h"), emptying - filling])
    device_flow = np.hstack([read(f"{kind}_flows", "flow_ksm3_h") for kind in DEVICES])
    # The node's balance gives what leaves it, whatever a model, shipped or edited, has it leave for.
    demand = (
        at_nodes(network.source_nodes, source_flow)
        + at_nodes(network.outlets, device_flow)
        - at_nodes(network.inlets, device_flow)
        + at_nodes(node_places(case, case.pipes["to_node"]), read("pipe_flows", "outflow_ksm3_h"))
        - at_nodes(node_places(case, case.pipes["from_node"]), read("pipe_flows", "inflow_ksm3_h"))
    )
    device_fuel = np.zeros(device_flow.shape)
    if "fuel_ksm3_h" in result.compressor_flows:
        device_fuel[:, : len(case.compressors)] = read("compressor_flows", "fuel_ksm3_h")
    is_shut = network.can_shut & (abs(device_flow) <= NO_FLOW)
    is_shut[:, device_flow.shape[1] - len(case.valves) :] = ~case.valves["open"].to_numpy(bool)
    return Schedule(
        ends=ends,
        initial_bar=_initial_bar(result, pressure[0]),
        pressure=pressure,
        source_flow=source_flow,
        source_range=_source_range(result, ends),
        demand=np.where(abs(demand) > NO_FLOW, demand, 0),
        device_flow=device_flow,
        device_fuel=device_fuel,
        ratio=np.where(network.is_station, pressure[:, network.outlets] / pressure[:, network.inlets], 1),
        is_shut=is_shut,
        gas_output_mw=on_gas[:, case.units.index.get_indexer(network.units)],
    )


def _initial_bar(result: Result, first_step: Floats) -> Floats:
    case, total = result.case, result.options.initial_linepack_ksm3
    # Steady states one after another start from no pressures but their own.
    given = case.gas_nodes["initial_bar"].to_numpy(float) if result.options.linepack else first_step
    if total is not None and (held := initial_linepack(case).sum()) > 0:
        given = given * total / held
    return np.maximum(np.where(np.isnan(given), first_step, given), LEAST_BAR)


def _source_range(result: Result, ends: Floats) -> tuple[Floats, Floats]:
    case = result.case
    hourly = case.hourly("well_max")
    wells = hourly.to_numpy(float)[np.searchsorted(hourly.index.to_numpy(float), ends - 1e-6)]
    filling, emptying = (np.tile(case.storages[f"max_{way}_ksm3_h"], (len(ends), 1)) for way in ("in", "out"))
    return np.hstack([np.zeros(wells.shape), -filling]), np.hstack([wells, emptying])


def _spread(result: Result, table: str, column: str, state: str, ends: Floats, otherwise: Floats | float) -> Floats:
    """A column of a long table, by step and element. `otherwise` stands in where it has no row."""
    rows, key = result.table(table), RESULT_TABLES[table][0][-1]
    ids = result.case.table("gas_nodes" if key == "node" else f"{key}s").index
    if "state" in rows:
        rows = rows[rows["state"] == state]
    steps, places = pd.Index(ends).get_indexer(pd.Index(rows["hour"])), ids.get_indexer(pd.Index(rows[key]))
    known = (steps >= 0) & (places >= 0)
    values = np.full((len(ends), len(ids)), otherwise)
    values[steps[known], places[known]] = rows[column].to_numpy(float)[known]
    if len(holes := np.argwhere(~np.isfinite(values))):
        step, place = holes[0]
        raise InputError(
            f"{table}.csv: state {quoted(state)} has no {column} for {key} {quoted(ids[place])} in hour "
            f"{ends[step]:g}. Restore the file, or run the case again."
        )
    return values
