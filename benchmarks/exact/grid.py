"""The grid, with its renewables and batteries. Arrays are by step and element."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from benchmarks.exact.program import Numbers, Program, Values
from pyscucgas import Case

_NEARLY = 0.99


class Batteries(NamedTuple):
    charge: Numbers
    discharge: Numbers
    level: Numbers


class Grid:
    """The intact grid, and those limits after an outage that `watch` has found to matter."""

    def __init__(self, program: Program, case: Case, output: Numbers, contingencies: bool) -> None:
        lines, bus = case.lines, case.buses.index.get_indexer
        start, end = bus(lines["from_bus"]), bus(lines["to_bus"])
        susceptance = case.power.base_mva / (lines["reactance_pu"] * lines["tap_ratio"]).to_numpy()
        limit, shifted = lines["limit_mw"].to_numpy(), -susceptance * np.radians(lines["phase_shift_deg"].to_numpy())
        incidence = np.eye(len(case.buses))[start] - np.eye(len(case.buses))[end]
        _, references = np.unique(connected_components(abs(incidence.T) @ abs(incidence))[1], return_index=True)
        swing = np.where(np.isin(np.arange(len(case.buses)), references), 0, np.inf)

        demand, penalty = case.hourly("power_demand").to_numpy(), case.penalties.power_shed_per_mwh
        links, sheddable = case.dc_lines, demand.clip(0)
        np.add.at(sheddable.T, bus(links["from_bus"]), links[["min_forward_mw"]].to_numpy(float))
        np.add.at(sheddable.T, bus(links["to_bus"]), links[["loss_mw"]].to_numpy(float))
        angle = program.variables(demand.shape, -swing, swing)
        flow = program.variables((case.step_count, len(lines)), -limit, limit)
        shed = program.variables(demand.shape, 0, sheddable, penalty)
        spill = program.variables(demand.shape, cost=penalty)
        program.equations((1, flow), (-susceptance, angle[:, start]), (susceptance, angle[:, end]), value=shifted)
        balance = program.equations((1, shed), (-1, spill), value=demand)
        program.add(balance[:, bus(case.units["bus"])], 1, output)
        program.add(balance[:, start], -1, flow)
        program.add(balance[:, end], 1, flow)
        self.balance, self.flow, self.sheddable = balance, flow, sheddable
        self.sent = _add_dc_lines(program, case, balance)
        self.harvest = _add_renewables(program, case, balance)
        self.batteries = _add_batteries(program, case, balance)

        weighted = susceptance[:, None] * incidence
        transfer = weighted @ np.linalg.pinv(incidence.T @ weighted, 1e-11, hermitian=True) @ incidence.T
        elsewhere = 1 - transfer.diagonal()
        self._outages = np.flatnonzero(lines["contingency"].to_numpy() & contingencies & (abs(elsewhere) > 1e-7))
        self._factors = transfer[:, self._outages] / elsewhere[self._outages]  # by line and outage
        self._factors[self._outages, np.arange(len(self._outages))] = -1
        self._watched = np.zeros((case.step_count, *self._factors.shape), bool)
        self._program, self._case = program, case

    def watch(self, x: Values) -> bool:
        """Add, for all hours, the limits that `x` nearly reaches in any. Return whether it broke a new one."""
        flows, limit = x[self.flow], self._case.lines["emergency_limit_mw"].to_numpy()
        after = abs(flows[:, :, None] + self._factors * flows[:, None, self._outages])
        broken = bool((~self._watched & (after > limit[:, None] + 1e-6)).any())
        hour, line, outage = np.nonzero(~self._watched & (after > _NEARLY * limit[:, None]).any(axis=0))
        self._watched[hour, line, outage] = True
        over, under = self._program.variables((2, len(hour)), cost=self._case.penalties.overload_per_mwh)
        shifted = (self._factors[line, outage], self.flow[hour, self._outages[outage]])
        self._program.rows(
            (1, self.flow[hour, line]), shifted, (-1, over), (1, under), low=-limit[line], high=limit[line]
        )
        return broken


def _add_dc_lines(program: Program, case: Case, balance: Numbers) -> tuple[Numbers, Numbers]:
    """A line may send both ways at once here. That pays only where a price is below 0."""
    table, shape = case.dc_lines, (case.step_count, len(case.dc_lines))
    start, end = (balance[:, case.buses.index.get_indexer(table[name])] for name in ("from_bus", "to_bus"))
    forward = program.variables(shape, table["min_forward_mw"], table["max_forward_mw"], table["cost_per_mwh"])
    backward = program.variables(shape, 0, table["max_backward_mw"], table["cost_per_mwh"])
    for sent, sender, receiver in ((forward, start, end), (backward, end, start)):
        program.add(sender, -1, sent)
        program.add(receiver, 1 - table["loss_share"], sent)
    program.add(end, -1, program.variables(shape, table["loss_mw"], table["loss_mw"]))
    return forward, backward


def _add_renewables(program: Program, case: Case, balance: Numbers) -> Numbers:
    table, most = case.renewables, case.hourly("renewable_max").to_numpy()
    output = program.variables(most.shape, case.hourly("renewable_min"), most, case.hourly("renewable_cost"))
    program.equations((1, output), (1, program.variables(most.shape, cost=table["curtailment_per_mwh"])), value=most)
    program.add(balance[:, case.buses.index.get_indexer(table["bus"])], 1, output)
    return output


def _add_batteries(program: Program, case: Case, balance: Numbers) -> Batteries:
    """They are lossless here, so charging and discharging at once gains nothing."""
    table, shape = case.batteries, (case.step_count, len(case.batteries))
    charge = program.variables(shape, 0, table["max_charge_mw"], table["charge_cost_per_mwh"])
    discharge = program.variables(shape, 0, table["max_discharge_mw"], table["cost_per_mwh"])
    level = program.variables(shape, table["min_mwh"], table["max_mwh"])
    program.equations(
        (1, level), (-1, program.after(table["initial_mwh"], level)), (-case.step_h, charge), (case.step_h, discharge)
    )
    program.rows((1, level[-1]), low=table["min_final_mwh"], high=table["max_final_mwh"])
    at_battery = balance[:, case.buses.index.get_indexer(table["bus"])]
    program.add(at_battery, 1, discharge)
    program.add(at_battery, -1, charge)
    return Batteries(charge, discharge, level)
