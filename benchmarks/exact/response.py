"""The grid in a state of its own, with angles and whole outputs. Arrays are by the state's own steps and element."""

import numpy as np

from benchmarks.exact.grid import Grid
from benchmarks.exact.outages import Outage, scaled
from benchmarks.exact.program import Numbers, Program
from benchmarks.exact.reserves import Deployable
from benchmarks.exact.units import Units
from pyscucgas import Case


def add_state(
    program: Program, case: Case, units: Units, grid: Grid, held: Deployable, outage: Outage
) -> tuple[Numbers, Numbers]:
    """Gives each unit's fuel in that state, and the rows of the buses."""
    lines, bus, since = case.lines, case.buses.index.get_indexer, slice(outage.delay, None)
    start, end, left = bus(lines["from_bus"]), bus(lines["to_bus"]), outage.left["line"]
    susceptance = (left > 0) * case.power.base_mva / (lines["reactance_pu"] * lines["tap_ratio"]).to_numpy()
    angle = program.variables(grid.balance[since].shape, -1e3, 1e3)
    flow, limit = program.variables(left.shape, -np.inf), scaled(left, lines["emergency_limit_mw"])
    shifted = -susceptance * np.radians(lines["phase_shift_deg"].to_numpy())
    program.equations((1, flow), (-susceptance, angle[:, start]), (susceptance, angle[:, end]), value=shifted)
    most = 0 if outage.responds else np.inf
    over, under = program.variables((2, *left.shape), 0, most, case.penalties.overload_per_mwh)
    program.rows((1, flow), (-1, over), (1, under), low=-limit, high=limit)

    demand = case.hourly("power_demand").to_numpy()[since] * outage.responds
    balance = program.rows(low=demand, high=demand)
    for side, sign in ((start, -1), (end, 1)):
        program.add(balance[:, side], sign, flow)
        if not outage.responds:  # every bus puts into its lines what it did before
            program.add(balance[:, side], -sign, grid.flow[since])
    if not outage.responds:
        return units.fuel[since], balance
    penalty = case.penalties.power_shed_per_mwh
    shed = program.variables(demand.shape, cost=penalty)
    program.add(balance, 1, shed)
    program.add(balance, -1, program.variables(demand.shape, cost=penalty))
    sheddable = program.rows((1, shed), high=grid.sheddable[since])
    at_batteries, charge, discharge = bus(case.batteries["bus"]), grid.batteries.charge, grid.batteries.discharge
    program.add(sheddable[:, at_batteries], -1, charge[since])
    program.add(balance[:, at_batteries], -1, charge[since])
    program.add(balance[:, at_batteries], 1, discharge[since])
    added, drained = program.variables((2, *charge[since].shape))  # batteries are lossless here
    program.add(balance[:, at_batteries], 1, added)
    program.rows((1, added), (-1, held.batteries[since]), high=0)
    program.equations((1, drained), (-1, program.after(0, drained)), (-case.step_h, added))
    program.rows((1, grid.batteries.level[since]), (-1, drained), low=case.batteries["min_mwh"])
    _cut_back(program, case, grid, outage, balance)
    output = _redispatch(program, case, units, held.offline, outage)
    program.add(balance[:, bus(case.units["bus"])], 1, output)
    return _fuel(program, case, units, outage, output), balance


def _redispatch(program: Program, case: Case, units: Units, offline: Numbers, outage: Outage) -> Numbers:
    table, since, left = case.units, slice(outage.delay, None), outage.left["unit"]
    on, most = units.on.repeat(case.steps_per_hour, axis=0)[since], left * case.hourly("availability").to_numpy()[since]
    output = program.variables(left.shape, 0, np.where(left < 1, most, np.inf))
    distance = program.variables(left.shape, cost=(left == 1) * case.penalties.redispatch_per_mwh)
    for sign in (1, -1):
        program.rows((1, distance), (sign, output), (-sign, units.output[since]), low=0)
    program.rows((1, output), (-1, units.output[since]), (-1, units.reserve[since]), (-1, offline[since]), high=0)
    is_held = ~((table["gas_node"] != "").to_numpy() & outage.strikes_gas)
    trajectory = is_held * (left == 1.0)
    least = is_held * np.where(left < 1, np.minimum(table["min_mw"].to_numpy(), most), table["min_mw"])
    terms = (-1.0 * trajectory, units.output[since]), (trajectory, units.running[since])
    program.rows((1, output), (-least, on), *terms, low=0)
    return output


def _fuel(program: Program, case: Case, units: Units, outage: Outage, output: Numbers) -> Numbers:
    table, since, works = case.units, slice(outage.delay, None), outage.left["unit"] > 0
    if len(case.fuel_curves) or (
        outage.strikes_gas and table[["no_load_gas_ksm3_h", "startup_gas_ksm3"]].any(axis=None)
    ):
        raise ValueError("The independent model cannot handle a response whose fuel would need integers.")
    fuel, rate = program.variables(output.shape, -np.inf), works * table["gas_ksm3_per_mwh"].to_numpy()
    program.equations((1, fuel), (-1.0 * works, units.fuel[since]), (-rate, output), (rate, units.output[since]))
    return fuel


def _cut_back(program: Program, case: Case, grid: Grid, outage: Outage, balance: Numbers) -> None:
    bus, since, links, left = case.buses.index.get_indexer, slice(outage.delay, None), case.dc_lines, outage.left
    most = left["renewable"] * case.hourly("renewable_max").to_numpy()[since]
    harvest = program.variables(most.shape, np.minimum(case.hourly("renewable_min").to_numpy()[since], most), most)
    program.rows((1, harvest), (-1, grid.harvest[since]), high=0)
    program.add(balance[:, bus(case.renewables["bus"])], 1, harvest)
    start, end = balance[:, bus(links["from_bus"])], balance[:, bus(links["to_bus"])]
    for scheduled, way, sender, receiver in zip(
        grid.sent, ("forward", "backward"), (start, end), (end, start), strict=True
    ):
        sent = program.variables(left["dc_line"].shape, 0, scaled(left["dc_line"], links[f"max_{way}_mw"]))
        program.rows((1, sent), (-1, scheduled[since]), high=0)
        program.add(sender, -1, sent)
        program.add(receiver, 1 - links["loss_share"], sent)
    lost = (left["dc_line"] > 0) * links["loss_mw"].to_numpy()
    program.add(end, -1, program.variables(lost.shape, lost, lost))
