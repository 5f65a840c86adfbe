"""The gas network in every state, but for the flow equation. Arrays are by hour and element."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from benchmarks.exact.program import Numbers, Program, Values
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


@dataclass(frozen=True)
class GasState:
    """What the flow equation needs of one state. The pipe arrays leave out the failed pipe."""

    pressure: Numbers
    pipes: pd.Index
    flow: Numbers
    from_pressure: Numbers
    to_pressure: Numbers
    flow_constant: Values
    thinning: Values  # of gas at rest: the squared pressure at the pipe's start over that at its end
    compression: Compression


def add_gas(
    program: Program, case: Case, fuel: Numbers, contingencies: bool, initial_linepack: float | None
) -> dict[str, GasState]:
    network = _Network(program, case, fuel, initial_linepack)
    fallible = (case.pipes, case.compressors, case.wells) if contingencies else ()
    outages = [name for table in fallible for name in table.index[table["contingency"]]]
    return {"base": network.add_state(None)} | {name: network.add_state(name) for name in outages}


class _Network:
    """Holds what the states share."""

    def __init__(self, program: Program, case: Case, fuel: Numbers, initial_linepack: float | None) -> None:
        self.program, self.case, self.node = program, case, case.gas_nodes.index.get_indexer
        pipes, storages = case.pipes, case.storages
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

        shape = case.hours, len(storages)
        self.stored = program.variables(shape, 0, storages["max_in_ksm3_h"])
        self.withdrawn = program.variables(shape, 0, storages["max_out_ksm3_h"], storages["cost_per_ksm3"])
        level = program.variables(shape, storages["min_ksm3"], storages["max_ksm3"])
        previous = program.after(storages["initial_ksm3"], level)
        program.equations((1, level), (-1, previous), (-1, self.stored), (1, self.withdrawn))
        shortfall = program.variables((len(storages),), cost=case.penalties.gas_shed_per_ksm3)
        program.rows((1, level[-1]), (1, shortfall), low=storages["min_final_ksm3"])
        self.base_production = self._production(_working(case.wells, None), case.hourly("well_cost").to_numpy())

    def add_state(self, failed: str | None) -> GasState:
        program, case = self.program, self.case
        pressure, balance = self._add_nodes()
        wells = _working(case.wells, failed)
        production = self.base_production if failed is None else self._redispatch(wells)
        program.add(balance[:, self.node(case.wells["node"][wells])], 1, production)
        compression = self._add_connections(pressure, balance, failed)

        works = _working(case.pipes, failed)
        start, end, half = self.start[works], self.end[works], self.capacity[works] / 2
        flow = program.variables((case.hours, len(start)), -np.inf)
        # Half of what a pipe gains comes from each end, so inflow and outflow need no variables of their own.
        for side, sign in ((start, -1), (end, 1)):
            program.add(balance[:, side], sign, flow)
            program.add(balance[0, side], 0.5, program.variables(start.shape, self.initial[works], self.initial[works]))
            for ends in (start, end):
                program.add(balance[:, side], -half / 2, pressure[:, ends])
                program.add(balance[1:, side], half / 2, pressure[:-1, ends])
        if failed is None:
            shortfall = program.variables(self.target.shape, cost=case.penalties.gas_shed_per_ksm3)
            targets = program.rows((1, shortfall), low=self.target)
            program.add(targets[self.network[start]], half, pressure[-1, [start, end]])
        return GasState(
            pressure,
            case.pipes.index[works],
            flow,
            pressure[:, start],
            pressure[:, end],
            self.flow_constant[works],
            self.thinning[works],
            compression,
        )

    def _add_nodes(self) -> tuple[Numbers, Numbers]:
        program, nodes, penalties = self.program, self.case.gas_nodes, self.case.penalties
        demand = self.case.hourly("gas_demand").to_numpy()
        pressure = program.variables(demand.shape)
        below, above = program.variables((2, *demand.shape), cost=penalties.pressure_per_bar_h)
        program.rows((1, pressure), (1, below), (-1, above), low=nodes["min_bar"], high=nodes["max_bar"])
        shed = program.variables(demand.shape, cost=nodes["shed_per_ksm3"].fillna(penalties.gas_shed_per_ksm3))
        vent = program.variables(demand.shape, cost=penalties.gas_shed_per_ksm3)
        balance = program.equations((1, shed), (-1, vent), value=demand)
        for rows in (balance, program.rows((1, shed), high=demand)):
            program.add(rows[:, self.burner], -1, self.fuel)
        at_storage = balance[:, self.node(self.case.storages["node"])]
        program.add(at_storage, 1, self.withdrawn)
        program.add(at_storage, -1, self.stored)
        return pressure, balance

    def _add_connections(self, pressure: Numbers, balance: Numbers, failed: str | None) -> Compression:
        program, case = self.program, self.case

        def connect(table: pd.DataFrame, both_ways: bool = False) -> tuple[Numbers, Numbers, Numbers]:
            inlet, outlet, most = self.node(table["from_node"]), self.node(table["to_node"]), table["max_ksm3_h"]
            flow = program.variables((case.hours, len(table)), -most if both_ways else 0, most)
            program.add(balance[:, inlet], -1, flow)
            program.add(balance[:, outlet], 1, flow)
            return pressure[:, inlet], pressure[:, outlet], flow

        compressors = case.compressors[_working(case.compressors, failed)]
        inlet, outlet, flow = connect(compressors)
        compression = self._add_power(compressors, (flow, inlet, outlet), balance, failed)
        lift = program.variables(inlet.shape, cost=compressors["cost_per_bar_h"] * (failed is None))
        program.equations((1, outlet), (-1, inlet), (-1, lift))
        program.rows((1, lift), (1 - compressors["max_ratio"], inlet), high=0)
        inlet, outlet, _ = connect(case.regulators)
        program.rows(
            (1, inlet), (-1, outlet), low=case.regulators["min_drop_bar"], high=case.regulators["max_drop_bar"]
        )
        program.rows((1, outlet), (-case.regulators["min_ratio"], inlet), low=0)
        program.rows((1, outlet), (-case.regulators["max_ratio"], inlet), high=0)
        for table in (case.short_pipes, case.valves[case.valves["open"]]):
            inlet, outlet, _ = connect(table, both_ways=True)
            program.equations((1, outlet), (-1, inlet))
        return compression

    def _add_power(
        self, compressors: pd.DataFrame, variables: tuple[Numbers, ...], balance: Numbers, failed: str | None
    ) -> Compression:
        gas = self.case.gas
        chosen = compressors.eval("max_power_mw < inf or gas_ksm3_per_mwh > 0 or cost_per_mwh > 0").to_numpy(bool)
        table, (flow, inlet, outlet) = compressors[chosen], (array[:, chosen] for array in variables)
        power = self.program.variables(flow.shape, -1, table["max_power_mw"], table["cost_per_mwh"] * (failed is None))
        self.program.add(balance[:, self.node(table["from_node"])], -table["gas_ksm3_per_mwh"], power)
        exponent = (gas.heat_capacity_ratio - 1) / gas.heat_capacity_ratio
        kg_per_s = 1000 * gas.standard_density_kg_m3 / 3600
        work = kg_per_s * _sound_speed_squared(self.case) / exponent / table["efficiency"].to_numpy() / 1e6
        return Compression(power, flow, inlet, outlet, work, exponent)

    def _production(self, works: NDArray[np.bool], cost: Values | float) -> Numbers:
        program, wells = self.program, self.case.wells[works]
        least, most = (self.case.hourly(name).to_numpy()[:, works] for name in ("well_min", "well_max"))
        production = program.variables(most.shape, least, most, cost)
        down, up = (np.zeros(most.shape) + wells[name].to_numpy() for name in ("ramp_down_ksm3_h", "ramp_up_ksm3_h"))
        down[0, wells["initial_ksm3_h"].isna()] = up[0, wells["initial_ksm3_h"].isna()] = np.inf
        previous, limited = program.after(wells["initial_ksm3_h"].fillna(0), production), np.minimum(down, up) < np.inf
        program.rows((1, production[limited]), (-1, previous[limited]), low=-down[limited], high=up[limited])
        return production

    def _redispatch(self, works: NDArray[np.bool]) -> Numbers:
        production = self._production(works, 0)
        more, less = self.program.variables((2, *production.shape), cost=self.case.penalties.well_deviation_per_ksm3)
        self.program.equations((1, production), (-1, self.base_production[:, works]), (-1, more), (1, less))
        return production


def _working(elements: pd.DataFrame, failed: str | None) -> NDArray[np.bool]:
    return ~(elements["contingency"].to_numpy() & (elements.index == failed))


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
