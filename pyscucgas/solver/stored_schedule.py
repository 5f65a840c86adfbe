"""A result's base state as the values of the models' variables: the reverse of output/tables.py."""

import numpy as np
import pandas as pd

from pyscucgas.case.gas.loads import electric_compressors
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.engines import Floats
from pyscucgas.results import RESULT_TABLES, Result
from pyscucgas.results.reserves import deployable
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.shared_decisions import SharedDecisions
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.model_data import positions
from pyscucgas.solver.response.dispatch import Dispatch


class StoredSchedule:
    """`network` has the case as it was solved."""

    def __init__(self, result: Result, network: GasNetwork) -> None:
        self._result, self._network, self._case = result, network, network.case

    def dispatch(self) -> Dispatch:
        case, units, read = self._case, self._case.units, self._read
        on, output = read("dispatch", "on", units)[:, :: case.steps_per_hour], read("dispatch", "output_mw", units)
        before = np.hstack([units[["initial_h"]].to_numpy() > 0, on[:, :-1]])
        backup = self._network.backup_units["backup_ksm3_per_mwh"].reindex(units.index, fill_value=0.0).to_numpy(float)
        flow, injection = read("line_flows", "flow_mw", case.lines), np.zeros((len(case.buses), case.step_count))
        for end, sign in (("from_bus", 1), ("to_bus", -1)):
            np.add.at(injection, positions(case.buses, case.lines[end]), sign * flow)
        sent = read("dc_line_flows", "flow_mw", case.dc_lines)
        drives = read("compressor_flows", "power_mw", electric_compressors(case))
        values = {
            "on": on,
            "start": (on - before).clip(0.0),
            "output": output,
            "above_min": (output - units[["min_mw"]].to_numpy(float)) * on.repeat(case.steps_per_hour, axis=1),
            "deployable": deployable(self._result, "unit").to_numpy(float).T,
            "battery_deployable": deployable(self._result, "battery").to_numpy(float).T,
            "battery_level": read("battery_levels", "level_mwh", case.batteries),
            "fuel": read("dispatch", "fuel_ksm3_h", units) + backup[:, None] * read("dispatch", "backup_mw", units),
            "net_injection": injection,
            "shed": read("bus_balance", "shed_mw", case.buses),
            "spill": read("bus_balance", "spill_mw", case.buses),
            "renewable_output": read("renewable_output", "output_mw", case.renewables),
            "charge": read("battery_levels", "charge_mw", case.batteries),
            "sent_forward": sent.clip(0.0),
            "sent_backward": (-sent).clip(0.0),
            "gas_load": np.vstack([read("electrolyser_output", "load_mw", case.electrolysers), drives]),
        }
        return Dispatch(case, values)

    def gas_state(self) -> GasState:
        """Without prices."""
        case, network, read = self._case, self._network, self._read
        inflow, outflow = (read("pipe_flows", f"{end}flow_ksm3_h", case.pipes) for end in ("in", "out"))
        kinds, ids = (np.array([device[part] for device in network.devices.index], object) for part in (0, 1))
        device_flow = np.zeros((len(ids), case.step_count))
        for kind in set(kinds):
            device_flow[kinds == kind] = read(f"{kind}_flows", "flow_ksm3_h", pd.DataFrame(index=ids[kinds == kind]))
        pressure, no_storage = read("node_pressures", "pressure_bar", case.gas_nodes), self._zeros(case.storages)
        return GasState(
            pressure=pressure,
            shed=read("node_pressures", "shed_ksm3_h", case.gas_nodes),
            vent=read("node_pressures", "vent_ksm3_h", case.gas_nodes),
            price=0 * pressure,
            drop_price=0 * inflow,
            pipe_flow=(inflow + outflow) / 2,
            packing=inflow - outflow,
            device_flow=device_flow,
            ratio_price=0 * device_flow,
            compressor_power=read("compressor_flows", "power_mw", network.powered),
            production=read("well_production", "production_ksm3_h", case.wells),
            fuel_shortfall=self._zeros(case.units),  # it is in `shed`
            fuel_cut=self._zeros(case.units),
            backup=read("backup_fuel", "backup_mw", network.backup_units),
            cut_injection=no_storage,
            cut_withdrawal=no_storage,
        )

    def shared(self, decisions: SharedDecisions, dispatch: Dispatch, gas: GasState) -> Floats:
        case = self._case
        known = {
            "fuel_burnt": dispatch.values["fuel"][dispatch.burns_gas],
            "power_drawn": dispatch.values["gas_load"],
            "production": gas.production,
            "backup": gas.backup,
            "injection": self._read("storage_levels", "in_ksm3_h", case.storages),
            "withdrawal": self._read("storage_levels", "out_ksm3_h", case.storages),
            "handover_linepack": self._read("pipe_flows", "linepack_ksm3", case.pipes),
        }
        blank = decisions.by_variable(np.zeros(decisions.index.shape))
        parts = [known[name] for name, values in blank.items() if values.array.size]
        return np.vstack([np.zeros((0, case.step_count)), *parts])

    def _read(self, table: str, column: str, elements: pd.DataFrame) -> Floats:
        """By element and step. An optional column that is absent is zero."""
        rows = self._result.table(table)
        if column not in rows or not len(elements):
            return self._zeros(elements)
        rows = rows[rows["state"] == BASE_STATE] if "state" in rows else rows
        values = rows.pivot(index=RESULT_TABLES[table][0][-1], columns="hour", values=column)
        return values.reindex(elements.index, columns=self._case.step_ends).to_numpy(float, copy=True)

    def _zeros(self, elements: pd.DataFrame) -> Floats:
        return np.zeros((len(elements), self._case.step_count))
