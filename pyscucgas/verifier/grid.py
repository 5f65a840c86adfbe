"""The balances and flows of the intact grid, with its DC lines."""

from functools import partial

import numpy as np

from pyscucgas.case import Case
from pyscucgas.verifier.checks import NOT_APPLICABLE, Array, Check, largest, outside
from pyscucgas.verifier.sheets import Sheet, Sheets, column, total_at


def net_injections(case: Case, sheets: Sheets) -> Array:
    """What each bus puts into its AC lines, by hour."""
    buses, balance, batteries = case.buses.index, sheets["bus_balance"], sheets["battery_levels"]
    supply = (
        total_at(buses, case.units["bus"], sheets["dispatch"]["output_mw"])
        + total_at(buses, case.renewables["bus"], sheets["renewable_output"]["output_mw"])
        + total_at(buses, case.batteries["bus"], batteries["discharge_mw"] - batteries["charge_mw"])
        + from_dc_lines(case, sheets["dc_line_flows"]["flow_mw"])
        - total_at(buses, case.electrolysers["bus"], sheets["electrolyser_output"]["load_mw"])
        - total_at(buses, case.compressors["bus"], sheets["compressor_flows"]["power_mw"][0])
    )
    net: Array = supply + balance["shed_mw"] - balance["spill_mw"] - case.hourly("power_demand").to_numpy()
    return net


def grid_checks(case: Case, sheets: Sheets, injections: Array, fresh_flows: Array) -> list[Check]:
    buses, balance, lines = case.buses.index, sheets["bus_balance"], sheets["line_flows"]
    flows = lines["flow_mw"]
    leaving = total_at(buses, case.lines["from_bus"], flows) - total_at(buses, case.lines["to_bus"], flows)
    dc_line, dc_lines = partial(column, case.dc_lines), sheets["dc_line_flows"]
    losses = dc_line("loss_mw") + dc_line("loss_share") * abs(dc_lines["flow_mw"])
    dc_range = dc_line("min_forward_mw") - dc_line("max_backward_mw"), dc_line("max_forward_mw")
    return [
        balance.law("bus balance", abs(injections - leaving), "MW"),
        balance.law("shed and spill not negative", largest(-balance["shed_mw"], -balance["spill_mw"]), "MW"),
        balance.rule("power shed limit", balance["shed_mw"] - sheddable(case), "MW"),
        lines.law("power flow", abs(flows - fresh_flows), "MW"),
        lines.rule("line limits", abs(flows) - column(case.lines, "limit_mw"), "MW"),
        dc_lines.law("DC line losses", abs(dc_lines["loss_mw"] - losses), "MW"),
        dc_lines.rule("DC line limits", outside(dc_lines["flow_mw"], *dc_range), "MW"),
    ]


def circle_check(case: Case, dc_lines: Sheet, rules: int) -> Check:
    """The most that goes round a circle through each lossy line, beyond the minimums. Earlier editions allowed it."""
    lines, sent = case.dc_lines, dc_lines["flow_mw"]
    circling = np.full(sent.shape, NOT_APPLICABLE)
    if rules >= 3 and len(lines) > 1:
        buses, ends = np.unique(np.append(lines["from_bus"], lines["to_bus"]), return_inverse=True)
        for step, flows in enumerate(sent):
            start, end = np.where(flows > 0, ends.reshape(2, -1), ends.reshape(2, -1)[::-1])
            chosen = abs(flows) - column(lines, "min_forward_mw")
            widest = np.zeros((len(buses), len(buses)))  # the most that one path takes from a bus to another
            np.maximum.at(widest, (start, end), chosen)
            for via in range(len(buses)):
                widest = largest(widest, np.minimum.outer(widest[:, via], widest[via]))
            circling[step] = np.minimum(chosen, widest[end, start]) * (column(lines, "loss_share") > 0)
    return dc_lines.rule("no circle of DC lines", circling, "MW")


def sheddable(case: Case) -> Array:
    """By hour and bus: the demand, and what DC lines draw in any case."""
    at_buses, lines = partial(total_at, case.buses.index), case.dc_lines
    drawn = at_buses(lines["from_bus"], column(lines, "min_forward_mw")) + at_buses(
        lines["to_bus"], column(lines, "loss_mw")
    )
    return np.asarray(largest(case.hourly("power_demand"), 0) + drawn)


def from_dc_lines(case: Case, sent: Array) -> Array:
    """By hour and bus. The receiving end bears the proportional loss, and `to_bus` the fixed one."""
    lines, buses = case.dc_lines, case.buses.index
    lost = column(lines, "loss_share") * abs(sent)
    at_start = total_at(buses, lines["from_bus"], -sent - np.where(sent < 0, lost, 0))
    net: Array = at_start + total_at(
        buses, lines["to_bus"], sent - np.where(sent > 0, lost, 0) - column(lines, "loss_mw")
    )
    return net
