"""The whole model of one case."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.exact.gas import GasState, Network
from benchmarks.exact.grid import Grid
from benchmarks.exact.outages import list_states
from benchmarks.exact.program import Matrices, Numbers, Program
from benchmarks.exact.reserves import add_products
from benchmarks.exact.response import add_state
from benchmarks.exact.units import add_units
from pyscucgas import Case


class Model:
    """The linear rows, and the variables that the flow equation ties together."""

    def __init__(
        self, case: Case, contingencies: str = "all", initial_linepack: float | None = None, *, redispatch: bool = False
    ) -> None:
        _refuse_what_is_left_out(case)
        self.case, self.program = case, Program(case.step_h)
        self.units = add_units(self.program, case)
        self.grid = Grid(self.program, case, self.units.output, contingencies in ("all", "power") and not redispatch)
        held = add_products(self.program, case, self.units, self.grid.batteries)
        outages, self.states = list_states(case, contingencies, redispatch), {}
        network = Network(self.program, case, self.units.fuel, initial_linepack, outages["base"])
        for name, outage in outages.items():
            self.program.weight, fuel = outage.weight, self.units.fuel[outage.delay :]
            buses = self.grid.balance
            if outage.responds or outage.strikes_grid:
                fuel, buses = add_state(self.program, case, self.units, self.grid, held, outage)
            if outage.is_base or outage.responds or outage.strikes_gas:
                self.states[name] = network.add_state(outage, fuel)
            if outage.is_base or outage.responds:
                self._add_loads(self.states[name], buses)
        self.program.weight = 1.0

    def _add_loads(self, state: GasState, buses: Numbers) -> None:
        program, case, drives = self.program, self.case, state.compression
        program.add(buses[:, case.buses.index.get_indexer(case.electrolysers["bus"])], -1, state.electrolysis)
        is_electric = drives.bus >= 0
        program.add(buses[drives.step[is_electric], drives.bus[is_electric]], -1, drives.power[is_electric])

    def committed(self, on: ArrayLike) -> Matrices:
        """The program with `on`, by hour and unit, fixed. If that breaks a rule, the program is infeasible."""
        if any(binaries.size for binaries in self.program.whole):
            raise ValueError("A commitment leaves open which fuel a unit without fuel_blending burns.")
        matrices, units = self.program.matrices(), self.units
        on = np.round(np.asarray(on, float))
        change = np.diff(on, axis=0, prepend=[self.case.units["initial_h"] > 0])
        low, high = matrices.low.copy(), matrices.high.copy()
        for variables, values in ((units.on, on), (units.start, change > 0), (units.stop, change < 0)):
            low[variables], high[variables] = np.maximum(low[variables], values), np.minimum(high[variables], values)
        is_off = on.repeat(self.case.steps_per_hour, axis=0) == 0
        high[units.running[is_off]] = high[units.reserve[is_off]] = 0
        return replace(matrices, low=low, high=high)


def _refuse_what_is_left_out(case: Case) -> None:
    """Most of it would need integers that Ipopt cannot choose."""
    used = {
        "batteries with losses": case.batteries[["charge_efficiency", "discharge_efficiency"]].to_numpy() < 1,
        "modes other than one_way": np.append(case.compressors["mode"], case.regulators["mode"]) != "one_way",
        "devices that can shut": np.append(case.compressors["can_shut"], case.regulators["can_shut"]),
        "forced outages": case.units["forced_outage"],
        "bent fuel curves": case.fuel_curves["unit"].value_counts() > 2,
        "contracts that began before hour 1": case.gas_contracts.filter(like="initial_").to_numpy(float) > 0,
        "contracts in a time zone": case.gas_contracts["in_service"] & bool(case.timezone),
        "idle fuel of units that stand by": case.units.loc[case.units["quick_start"], "no_load_gas_ksm3_h"]
        * case.reserve_products["offline"].any(),
        "nodes without initial_bar": case.gas_nodes["initial_bar"].isna(),
    }
    if names := [name for name, found in used.items() if found.any()]:
        raise ValueError(f"The independent model cannot handle {', '.join(names)}.")
