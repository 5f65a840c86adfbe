"""The grid in every outage that has a state of its own: the response's rules, and a fresh power flow."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.power_cuts import may_lack_fuel
from pyscucgas.case.reserves import can_stand_by
from pyscucgas.case.states import contingencies_named
from pyscucgas.verifier.checks import NOT_APPLICABLE, TOLERANCE, Array, Check, largest, outside
from pyscucgas.verifier.contingencies import fuel_at, fuel_per_mwh, has_begun, left_of, probabilities
from pyscucgas.verifier.grid import from_dc_lines, sheddable
from pyscucgas.verifier.powerflow import PowerFlow
from pyscucgas.verifier.reserves import upward
from pyscucgas.verifier.sheets import Sheets, before, column, total_at
from pyscucgas.verifier.ties import load_checks
from pyscucgas.verifier.units import Commitment


def response_checks(case: Case, sheets: Sheets, commitment: Commitment, injections: Array) -> list[Check]:
    moves = sheets["redispatch"]
    if not len(moves.axes[0]):
        return []
    responding = _responding(case, sheets)
    changes = [abs(sheets[name][key]).max(axis=2, initial=0) for name, key in _CHANGES]
    return [
        replace(moves, axes=moves.axes[:2]).law(
            "no move before a response", largest(*changes) * ~responding[..., 0], "MW"
        ),
        *_unit_checks(case, sheets, commitment.by_step(case), responding),
        *_cut_checks(case, sheets, responding),
        *load_checks(case, sheets, responding),
        *_battery_checks(case, sheets),
        *_grid_checks(case, sheets, injections, responding),
    ]


def response_costs(case: Case, sheets: Sheets) -> float:
    """In $/h, summed over the steps."""
    moves, balance, penalties = sheets["redispatch"], sheets["outage_balance"], case.penalties
    moved = abs(moves["change_mw"]) * (left_of(case, "unit", moves.axes[0]) == 1)
    by_state = (
        penalties.redispatch_per_mwh * moved.sum(axis=(1, 2))
        + penalties.power_shed_per_mwh * (balance["shed_mw"] + balance["spill_mw"]).sum(axis=(1, 2))
        + penalties.overload_per_mwh * sheets["state_overloads"]["overload_mw"].sum(axis=(1, 2))
    )
    return float(probabilities(case, moves.axes[0]) @ by_state)


_CHANGES = (
    *(("redispatch", "change_mw"), ("redispatch", "fuel_change_ksm3_h")),
    *(("renewable_cuts", "change_mw"), ("dc_line_cuts", "change_mw"), ("battery_moves", "change_mw")),
    *(("electrolyser_cuts", "change_mw"), ("compressor_cuts", "change_mw")),
    *(("outage_balance", "shed_mw"), ("outage_balance", "spill_mw")),
)


def _responding(case: Case, sheets: Sheets) -> Array:
    """By state and step, with an axis for the elements."""
    moves = sheets["redispatch"]
    return np.asarray(has_begun(case, moves) & (moves["responds"][..., None] == 1))


def _unit_checks(case: Case, sheets: Sheets, commitment: Commitment, responding: Array) -> list[Check]:
    moves, dispatch, unit = sheets["redispatch"], sheets["dispatch"], partial(column, case.units)
    states, scheduled = moves.axes[0], dispatch["output_mw"]
    output, left = scheduled + moves["change_mw"], left_of(case, "unit", states)
    most = left * case.hourly("availability").to_numpy()
    gas_fails = states.isin(may_lack_fuel(case, contingencies_named(case, states)))
    may_starve = gas_fails[:, None, None] & (unit("gas_node") != "")
    least = np.where(commitment.on, np.minimum(unit("min_mw"), most), np.where(left < 1, 0, scheduled))
    too_low = np.where(may_starve, 0, least) - output
    off_rate = np.where(can_stand_by(case), fuel_per_mwh(case), unit("gas_ksm3_per_mwh"))
    held = np.where(commitment.on, dispatch["reserve_mw"], upward(case, sheets, "unit"))

    def burnt(mw: Array) -> Array:
        """Below its minimum, a unit stays at the foot of its fuel curve."""
        foot = largest(mw, unit("min_mw"))
        running = fuel_at(case, foot) - unit("gas_ksm3_per_mwh") * (foot - mw)
        idle = np.where(commitment.on, running, off_rate * mw)
        return np.asarray((idle + unit("startup_gas_ksm3") * commitment.starts) * (unit("gas_node") != ""))

    fuel = burnt(scheduled) + moves["fuel_change_ksm3_h"]
    needed = np.where(left == 0, 0, burnt(output))
    misstated = outside(fuel, np.where(may_starve & (output <= TOLERANCE), 0, needed), needed)
    unseen = ~states.isin(sheets["node_pressures"].axes[0])[:, None, None] * abs(moves["fuel_change_ksm3_h"])
    return [
        moves.law("output after a move", np.where(moves["is_listed"], abs(moves["output_mw"] - output), 0), "MW"),
        moves.law("failed units", np.where(responding & (left < 1), output - most, NOT_APPLICABLE), "MW"),
        moves.rule("rise within the reserve", moves["change_mw"] - held, "MW"),
        moves.rule("fall to the minimum", np.where(responding, too_low, 0), "MW"),
        moves.rule("fuel follows the output", np.where(responding, misstated, 0), "kSm³/h"),
        moves.law("changed fuel has a gas state", unseen, "kSm³/h"),
    ]


def _cut_checks(case: Case, sheets: Sheets, responding: Array) -> list[Check]:
    renewables, dc_lines = sheets["renewable_cuts"], sheets["dc_line_cuts"]
    states, harvest, sent = (
        renewables.axes[0],
        sheets["renewable_output"]["output_mw"],
        sheets["dc_line_flows"]["flow_mw"],
    )
    most = left_of(case, "renewable", states) * case.hourly("renewable_max").to_numpy()
    least = np.minimum(case.hourly("renewable_min").to_numpy(), most)
    beyond = outside(harvest + renewables["change_mw"], least, np.minimum(harvest, most))
    left = left_of(case, "dc_line", states)
    forward, backward = (left * column(case.dc_lines, f"max_{way}_mw") for way in ("forward", "backward"))
    too_much = outside(sent + dc_lines["change_mw"], np.clip(sent, -backward, 0), np.clip(sent, 0, forward))
    return [
        renewables.rule("renewables after an outage", np.where(responding, beyond, 0), "MW"),
        dc_lines.rule("DC lines after an outage", np.where(responding, too_much, 0), "MW"),
    ]


def _battery_checks(case: Case, sheets: Sheets) -> list[Check]:
    moves, battery = sheets["battery_moves"], partial(column, case.batteries)
    given = case.step_h * moves["change_mw"].cumsum(axis=1)
    given -= before(given, 0)[:, moves.last_seam]  # each window of a roll begins the outage anew
    level = sheets["battery_levels"]["level_mwh"] - given / battery("discharge_efficiency")
    beyond = outside(moves["change_mw"], 0, upward(case, sheets, "battery"))
    return [
        moves.rule("battery rise within the reserve", beyond, "MW"),
        moves.rule("battery level after an outage", np.where(given > 0, battery("min_mwh") - level, 0), "MWh"),
    ]


def _grid_checks(case: Case, sheets: Sheets, scheduled: Array, responding: Array) -> list[Check]:
    balance, stated, worst = sheets["outage_balance"], sheets["state_overloads"], sheets["state_loadings"]
    states, buses, lines = balance.axes[0], case.buses.index, case.lines
    injections, left = scheduled + responding * _injection_changes(case, sheets), left_of(case, "line", states)
    flows, shifted = np.zeros(left.shape), np.zeros(left.shape)
    for works in np.unique((left > 0).reshape(len(states) * case.step_count, -1), axis=0):
        grid, at = PowerFlow(replace(case, lines=lines[works])), ((left > 0) == works).all(axis=2)
        flows[at[..., None] & works] = grid.flows(injections[at]).ravel()
        shifted[at[..., None] & works] = grid.flows(0 * injections[at]).ravel()
    leaving = total_at(buses, lines["from_bus"], flows) - total_at(buses, lines["to_bus"], flows)
    limits, begun = np.where(left > 0, left, np.inf) * column(lines, "emergency_limit_mw"), has_begun(case, balance)
    excess, loading = largest(abs(flows) - limits, 0) * begun, abs(flows) / limits
    misstated = largest(abs(stated["overload_mw"] - excess), stated["is_listed"] * abs(stated["flow_mw"] - flows))
    highest = loading.max(axis=2, keepdims=True, initial=0)
    not_worst = largest(abs(worst["flow_mw"] - flows), abs(worst["loading"] - highest), abs(worst["loading"] - loading))
    drawn = total_at(buses, case.batteries["bus"], sheets["battery_levels"]["charge_mw"])
    return [
        balance.law("bus balance after an outage", abs(injections - leaving), "MW"),
        balance.law("outage shed and spill not negative", largest(-balance["shed_mw"], -balance["spill_mw"]), "MW"),
        balance.rule("power shed limit after an outage", balance["shed_mw"] - sheddable(case) - drawn, "MW"),
        stated.law("overloads after an outage", misstated, "MW"),
        stated.rule("emergency limits in a response", responding * (excess - largest(abs(shifted) - limits, 0)), "MW"),
        worst.law("most loaded lines after an outage", worst["is_listed"] * not_worst, "MW"),
    ]


def _injection_changes(case: Case, sheets: Sheets) -> Array:
    at_buses, after, before = partial(total_at, case.buses.index), sheets["outage_balance"], sheets["bus_balance"]
    sent, cuts = sheets["dc_line_flows"]["flow_mw"], sheets["dc_line_cuts"]
    losses_spared = (left_of(case, "dc_line", pd.Index(cuts.axes[0])) == 0) * column(case.dc_lines, "loss_mw")
    changes: Array = (
        at_buses(case.units["bus"], sheets["redispatch"]["change_mw"])
        + at_buses(case.renewables["bus"], sheets["renewable_cuts"]["change_mw"])
        + at_buses(case.batteries["bus"], sheets["battery_moves"]["change_mw"])
        + from_dc_lines(case, sent + cuts["change_mw"])
        - from_dc_lines(case, sent)
        + at_buses(case.dc_lines["to_bus"], losses_spared)
        - at_buses(case.electrolysers["bus"], sheets["electrolyser_cuts"]["change_mw"])
        - at_buses(case.compressors["bus"], sheets["compressor_cuts"]["change_mw"])
    )
    return np.asarray(changes + after["shed_mw"] - after["spill_mw"] - before["shed_mw"] + before["spill_mw"])
