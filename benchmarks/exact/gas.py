"""The gas network in every state, but for the flow equation. Arrays are by step and element."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from benchmarks.exact.contracts import add_contracts
from benchmarks.exact.outages import Outage
from benchmarks.exact.program import Numbers, Program, Values
from benchmarks.exact.supply import Supply, gas_per_mwh, missing_fuel_prices
from pyscucgas import Case


@dataclass(frozen=True)
class Compression:
    """What the equation of power needs: power = work · flow · ((outlet / inlet) ^ exponent − 1)."""

    power: Numbers
    flow: Numbers
    inlet: Numbers
    outlet: Numbers
    work: Values
    exponent: float
    step: Numbers
    bus: Numbers  # -1 unless the drive is electric


@dataclass(frozen=True)
class GasState:
    """What the flow equation needs of one state, in its own hours. The pipe arrays are flat, where `works` is true."""

    pressure: Numbers
    works: NDArray[np.bool]  # by step and pipe
    flow: Numbers
    from_pressure: Numbers
    to_pressure: Numbers
    flow_constant: Values
    thinning: Values  # of gas at rest: the squared pressure at the pipe's start over that at its end
    compression: Compression
    electrolysis: Numbers  # by step and electrolyser, in MW


class Network:
    """Holds what the states share."""

    def __init__(
        self, program: Program, case: Case, fuel: Numbers, initial_linepack: float | None, base: Outage
    ) -> None:
        self.program, self.case, self.node = program, case, case.gas_nodes.index.get_indexer
        pipes = case.pipes
        self.flow_constant, self.capacity = _pipe_constants(case)
        self.start, self.end = self.node(pipes["from_node"]), self.node(pipes["to_node"])

        initial_bar = case.gas_nodes["initial_bar"].to_numpy()
        self.initial = self.capacity * (initial_bar[self.start] + initial_bar[self.end]) / 2
        self.network, self.target = _targets(case, self.start, self.initial)
        height = case.gas_nodes["height_m"].to_numpy()
        self.thinning = np.exp(2 * 9.81 * (height[self.end] - height[self.start]) / _sound_speed_squared(case))
        sloped = self.thinning != 1
        self.flow_constant = self.flow_constant.copy()
        self.flow_constant[sloped] *= np.log(self.thinning[sloped]) / (self.thinning[sloped] - 1)
        if initial_linepack is not None:
            self.initial *= initial_linepack / self.initial.sum()

        fired = (case.units["gas_node"] != "").to_numpy()
        self.burner, self.fuel = self.node(case.units["gas_node"][fired]), fuel[:, fired]

        self.fired, self.supply = fired, Supply(program, case, base)
        self.missing = program.variables(self.fuel.shape, cost=missing_fuel_prices(case)[fired])
        self.base_gas = np.empty((0, fired.sum()), int)
        self.base_pressure = np.empty((0, len(case.gas_nodes)), int)

    def add_state(self, outage: Outage, fuel: Numbers) -> GasState:
        """`fuel` is by the state's own steps and every unit."""
        program, case = self.program, self.case
        pressure, balance = self._add_nodes(outage, fuel[:, self.fired])
        production, (stored, withdrawn) = self.supply.production(outage), self.supply.storage(outage)
        electrolysis = scheduled = self.supply.electrolysis[outage.delay :]
        if outage.responds:
            electrolysis = program.variables(scheduled.shape)
            program.rows((1, electrolysis), (-1, scheduled), high=0)
        for table, sign, flows in (
            (case.wells, 1, production),
            (case.electrolysers, case.electrolysers["gas_ksm3_per_mwh"].to_numpy(float), electrolysis),
            (case.storages, -1, stored),
            (case.storages, 1, withdrawn),
        ):
            program.add(balance[:, self.node(table["node"])], sign, flows)
        self._add_connections(pressure, balance, outage)
        compression = self._add_compressors(pressure, balance, outage)

        hour, pipe = np.nonzero(outage.left["pipe"])
        start, end, half = self.start[pipe], self.end[pipe], self.capacity[pipe] / 2 / case.step_h
        flow = program.variables(pipe.shape, -np.inf)
        # Each pipe's gas is that of its last hour in service: one of this state, of the base state, or hour 0.
        history = np.vstack([self.base_pressure[: outage.delay], pressure])
        last = pd.Series(hour).groupby(pipe).shift(fill_value=-1).to_numpy(int) + outage.delay
        old, initial = last >= 0, self.initial[pipe[last < 0]]
        at_first = program.variables(initial.shape, initial, initial)
        # Half of what a pipe gains comes from each end, so inflow and outflow need no variables of their own.
        for side, sign in ((start, -1), (end, 1)):
            rows = balance[hour, side]
            program.add(rows, sign, flow)
            program.add(rows[~old], 0.5 / case.step_h, at_first)
            for ends in (start, end):
                program.add(rows, -half / 2, pressure[hour, ends])
                program.add(rows[old], half[old] / 2, history[last[old], ends[old]])
        if outage.is_base:
            self.base_pressure = pressure
            self._add_targets(pressure[-1])
        return GasState(
            pressure,
            outage.left["pipe"] > 0,
            flow,
            pressure[hour, start],
            pressure[hour, end],
            self.flow_constant[pipe],
            self.thinning[pipe],
            compression,
            electrolysis,
        )

    def _add_targets(self, final_pressure: Numbers) -> None:
        program, case, supply, makers = self.program, self.case, self.supply, self.case.electrolysers
        shortfall = program.variables(self.target.shape, once=case.penalties.gas_shed_per_ksm3)
        targets = program.rows((1, shortfall), low=self.target)
        program.add(targets[self.network[self.start]], self.capacity / 2, final_pressure[[self.start, self.end]])
        # The units of a network burn no more than it is given, and than it holds above its target.
        spare = np.maximum(np.bincount(self.network[self.start], self.initial, len(self.target)) - self.target, 0)
        applies = np.isin(np.arange(len(spare)), self.network[self.burner]) & (self.target > 0)
        budgets = program.rows(high=np.where(applies, spare, np.inf))[self.network]
        for nodes, sign, flows in (
            (self.burner, 1, self.fuel),
            (self.burner, -1, self.missing),
            (self.node(case.units["gas_node"][supply.has_tank]), -gas_per_mwh(case)[supply.has_tank], supply.oil),
            (self.node(case.wells["node"]), -1, supply.produced),
            (self.node(makers["node"]), -makers["gas_ksm3_per_mwh"].to_numpy(float), supply.electrolysis),
            (self.node(case.storages["node"]), -1, supply.withdrawn),
            (self.node(case.storages["node"]), 1, supply.stored),
        ):
            program.add(budgets[nodes], sign * case.step_h, flows)

    def _add_nodes(self, outage: Outage, fuel: Numbers) -> tuple[Numbers, Numbers]:
        program, nodes, penalties = self.program, self.case.gas_nodes, self.case.penalties
        demand = self.case.hourly("gas_demand").to_numpy()[outage.delay :]
        pressure = program.variables(demand.shape)
        below, above = program.variables((2, *demand.shape), cost=penalties.pressure_per_bar_h)
        program.rows((1, pressure), (1, below), (-1, above), low=nodes["min_bar"], high=nodes["max_bar"])
        shed = program.variables(demand.shape, 0, demand, nodes["shed_per_ksm3"].fillna(penalties.gas_shed_per_ksm3))
        vent = program.variables(demand.shape, cost=penalties.gas_shed_per_ksm3)
        balance = program.equations((1, shed), (-1, vent), value=demand)
        # A unit's need is met by gas, by backup fuel, or not at all.
        prices = nodes["shed_per_ksm3"].fillna(penalties.gas_shed_per_ksm3).to_numpy()[self.burner]
        own = self.case.units["gas_contract"][self.fired].map(self.case.gas_contracts["shed_per_ksm3"]).to_numpy(float)
        prices = np.where(np.isnan(own) | outage.responds, prices, own)
        if outage.responds:
            dearest = pd.Series(missing_fuel_prices(self.case)[self.fired]).groupby(self.burner).transform("max")
            prices = prices + dearest.to_numpy()
        missing = self.missing if outage.is_base else program.variables(fuel.shape, cost=prices)
        gas = program.variables(fuel.shape)
        need = program.equations((1, gas), (1, missing), (-1, fuel))
        oils = self.supply.backup(outage)
        self.supply.forbid_blends(oils, gas[:, self.supply.has_tank[self.fired]])
        for oil in oils:
            program.add(need[:, self.supply.has_tank[self.fired]], gas_per_mwh(self.case)[self.supply.has_tank], oil)
        program.add(balance[:, self.burner], -1, gas)
        if outage.is_base:
            self.base_gas = gas
            add_contracts(program, self.case, gas)
        elif outage.responds:
            add_contracts(program, self.case, np.vstack([self.base_gas[: outage.delay], gas]), caps_only=True)
        return pressure, balance

    def _add_connections(self, pressure: Numbers, balance: Numbers, outage: Outage) -> None:
        program, case = self.program, self.case

        def connect(table: pd.DataFrame, both_ways: bool = False) -> tuple[Numbers, Numbers]:
            inlet, outlet, most = self.node(table["from_node"]), self.node(table["to_node"]), table["max_ksm3_h"]
            flow = program.variables((len(pressure), len(table)), -most if both_ways else 0, most)
            program.add(balance[:, inlet], -1, flow)
            program.add(balance[:, outlet], 1, flow)
            return pressure[:, inlet], pressure[:, outlet]

        if (outage.left["regulator"] < 1).any():
            raise ValueError("The independent model cannot handle a regulator that fails.")
        inlet, outlet = connect(case.regulators)
        program.rows(
            (1, inlet), (-1, outlet), low=case.regulators["min_drop_bar"], high=case.regulators["max_drop_bar"]
        )
        program.rows((1, outlet), (-case.regulators["min_ratio"], inlet), low=0)
        program.rows((1, outlet), (-case.regulators["max_ratio"], inlet), high=0)
        for table in (case.short_pipes, case.valves[case.valves["open"]]):
            inlet, outlet = connect(table, both_ways=True)
            program.equations((1, outlet), (-1, inlet))

    def _add_compressors(self, pressure: Numbers, balance: Numbers, outage: Outage) -> Compression:
        """Here the arrays are flat, with an entry for each hour in which a compressor works."""
        program, gas = self.program, self.case.gas
        hour, position = np.nonzero(outage.left["compressor"])
        table, left = self.case.compressors.iloc[position], outage.left["compressor"][hour, position]
        start, end = self.node(table["from_node"]), self.node(table["to_node"])
        inlet, outlet = pressure[hour, start], pressure[hour, end]
        flow = program.variables(hour.shape, 0, left * table["max_ksm3_h"])
        program.add(balance[hour, start], -1, flow)
        program.add(balance[hour, end], 1, flow)
        lift = program.variables(hour.shape, cost=table["cost_per_bar_h"] * outage.is_base)
        program.equations((1, outlet), (-1, inlet), (-1, lift))
        program.rows((1, lift), (1 - table["max_ratio"], inlet), high=0)

        chosen = table.eval("max_power_mw < inf or gas_ksm3_per_mwh > 0 or cost_per_mwh > 0 or bus != ''").to_numpy(
            bool
        )
        table = table[chosen]
        power = program.variables(
            (len(table),), -1, left[chosen] * table["max_power_mw"], table["cost_per_mwh"] * outage.is_base
        )
        program.add(balance[hour, start][chosen], -table["gas_ksm3_per_mwh"], power)
        exponent = (gas.heat_capacity_ratio - 1) / gas.heat_capacity_ratio
        kg_per_s = 1000 * gas.standard_density_kg_m3 / 3600
        work = kg_per_s * _sound_speed_squared(self.case) / exponent / table["efficiency"].to_numpy() / 1e6
        buses = self.case.buses.index.get_indexer(table["bus"])
        return Compression(power, flow[chosen], inlet[chosen], outlet[chosen], work, exponent, hour[chosen], buses)


def _targets(case: Case, pipe_start: Numbers, initial: Values) -> tuple[Numbers, Values]:
    """Each node's connected network, and each network's final line pack."""
    nodes, valves = case.gas_nodes, case.valves[case.valves["open"]]
    links = pd.concat([case.pipes, case.short_pipes, valves, case.regulators, case.compressors])
    ends = tuple(nodes.index.get_indexer(links[end]) for end in ("from_node", "to_node"))
    graph = sparse.coo_array((np.ones(len(links)), ends), (len(nodes), len(nodes)))
    count, network = sparse.csgraph.connected_components(graph, directed=False)
    target = np.bincount(network[pipe_start], initial, count).astype(float)
    if case.gas.min_final_linepack_ksm3 is not None:
        target *= case.gas.min_final_linepack_ksm3 / target.sum()
    given = nodes["min_final_linepack_ksm3"].notna().to_numpy()
    target[network[given]] = nodes["min_final_linepack_ksm3"][given]
    return network, target


def _sound_speed_squared(case: Case) -> float:
    return case.gas.compressibility * case.gas.gas_constant_j_kg_k * case.gas.temperature_k


def _pipe_constants(case: Case) -> tuple[Values, Values]:
    """K and M, from the isothermal gas law and Darcy's friction, unless they are given."""
    pipes, gas = case.pipes, case.gas
    length, diameter = pipes["length_km"] * 1000, pipes["diameter_mm"] / 1000
    area, sound_speed_squared = np.pi * diameter**2 / 4, _sound_speed_squared(case)
    resistance = pipes["friction"] * length / diameter * sound_speed_squared / area**2
    flow = (1e5 * 3.6 / gas.standard_density_kg_m3) ** 2 / resistance
    capacity = area * length * 1e5 / sound_speed_squared / gas.standard_density_kg_m3 / 1000
    return pipes["flow_constant"].fillna(flow).to_numpy(), pipes["linepack_constant"].fillna(capacity).to_numpy()
