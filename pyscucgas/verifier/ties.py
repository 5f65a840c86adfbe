"""Gas contracts, and the loads of the gas network."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.currency import money_unit
from pyscucgas.case.gas.contracts import gas_days
from pyscucgas.verifier.checks import NOT_APPLICABLE, TOLERANCE, Array, Check, largest, measure, outside
from pyscucgas.verifier.contingencies import cut_prices
from pyscucgas.verifier.fuel import responds
from pyscucgas.verifier.nodes import shed_at_node_price
from pyscucgas.verifier.sheets import Sheets, before, column, total_at


@dataclass(frozen=True)
class ContractAccount:
    """What follows from the contracts' takes, by step and contract."""

    used: Array  # in the gas day so far
    off_band: Array
    untaken_cost: float


def contract_account(case: Case, sheets: Sheets) -> ContractAccount:
    take = sheets["contract_use"]["take_ksm3_h"]
    if not take.size:
        return ContractAccount(take, take, 0.0)
    given, days = partial(column, case.gas_contracts), gas_days(case)
    earlier, has_band = given("initial_ksm3"), given("band") < np.inf
    earlier_h = np.where(np.isnan(given("initial_h")), days.elapsed_h * (earlier > 0), given("initial_h"))
    least, most = take.copy(), take.copy()
    least[0], most[0] = np.fmin(take[0], given("initial_min_ksm3_h")), np.fmax(take[0], given("initial_max_ksm3_h"))
    used, off_band, cost = np.zeros(take.shape), np.zeros(take.shape), 0.0
    for day, length_h in enumerate(days.length_h):
        steps = days.of_step == day
        used[steps] = earlier + case.step_h * take[steps].cumsum(axis=0)
        total, hours = used[steps][-1], earlier_h + case.step_h * steps.sum()
        mean = (total - earlier * (earlier_h == 0)) / hours
        width = np.where(has_band, given("band"), 0) * mean
        off_band[steps] = has_band * largest(most[steps] - mean - width, mean - width - least[steps], 0)
        untaken = largest(given("take_or_pay_ksm3") * hours / length_h - total, 0)
        cost += float(np.sum(np.nan_to_num(given("untaken_per_ksm3")) * untaken))
        earlier, earlier_h = 0 * earlier, 0 * earlier_h
    return ContractAccount(used, off_band, cost)


def contract_checks(case: Case, sheets: Sheets, asked: Array) -> list[Check]:
    """`asked` is each unit's gas, by state."""
    use, cuts, given = sheets["contract_use"], sheets["fuel_cuts"], partial(column, case.gas_contracts)
    take, cut, used = use["take_ksm3_h"], cuts["cut_ksm3_h"], contract_account(case, sheets).used
    if not take.size and not cut.any():
        return []
    delivered = asked[0] - sheets["dispatch"]["fuel_shortfall_ksm3_h"]
    bought = total_at(case.gas_contracts.index, case.units["gas_contract"], delivered)
    is_first_day = (gas_days(case).of_step == 0)[:, None]
    cap = largest(given("max_ksm3"), is_first_day * given("initial_ksm3"))  # an overrun before hour 1 is past help
    may_be_cut = ~np.isnan(cut_prices(case))
    most_cut = asked * may_be_cut * ~responds(sheets)
    most_cut[0] = 0
    at_nodes = partial(total_at, case.gas_nodes.index, case.units["gas_node"])
    nodes, others = sheets["node_pressures"], case.hourly("gas_demand").to_numpy() + at_nodes(asked - most_cut)
    return [
        use.law("contract take", abs(take - bought), "kSm³/h"),
        use.law("contract use", abs(use["used_ksm3"] - used), "kSm³"),
        use.rule("contract day cap", used - cap, "kSm³"),
        use.rule("contract hour cap", take - given("max_ksm3_h"), "kSm³/h"),
        *_response_checks(case, sheets, asked, cap - used),
        use.rule("contract worth", _wrong_worth(case, use["worth_per_ksm3"]), "$/kSm³", 0.01 * money_unit(case)),
        cuts.law("fuel cuts", outside(cut, 0, most_cut), "kSm³/h"),
        nodes.rule("shed beside fuel cuts", outside(shed_at_node_price(case, sheets), 0, others), "kSm³/h"),
    ]


def _response_checks(case: Case, sheets: Sheets, asked: Array, left: Array) -> list[Check]:
    """The caps hold in a response, unless the schedule itself is forced past them. `left` is what that leaves."""
    use, states = sheets["contract_use"], sheets["node_pressures"]
    by_contract = partial(total_at, case.gas_contracts.index, case.units["gas_contract"])
    applies = responds(sheets) & (by_contract(sheets["dispatch"]["fuel_shortfall_ksm3_h"]).sum(axis=0) <= TOLERANCE)
    take, day = by_contract(asked), gas_days(case).of_step
    added = case.step_h * (take - use["take_ksm3_h"]).cumsum(axis=1)
    added -= before(added, 0)[:, np.maximum(np.searchsorted(day, day), use.last_seam)]
    return [
        measure(f"contract {name} in a response", "rule", np.where(applies, over, NOT_APPLICABLE), unit, axes)
        for axes in [(states.axes[0], *use.axes)]
        for name, over, unit in (
            ("day cap", added - left, "kSm³"),
            ("hour cap", take - column(case.gas_contracts, "max_ksm3_h"), "kSm³/h"),
        )
    ]


def _wrong_worth(case: Case, worth: Array) -> Array:
    """A cap never costs anything, and a contract without one is worth nothing."""
    has_cap = (case.gas_contracts[["max_ksm3", "max_ksm3_h"]].to_numpy(float) < np.inf).any(axis=1)
    return outside(worth, 0, np.where(has_cap, np.inf, 0))


def electrolyser_checks(case: Case, sheets: Sheets) -> list[Check]:
    sheet, given = sheets["electrolyser_output"], partial(column, case.electrolysers)
    return [
        sheet.rule("electrolyser limits", outside(sheet["load_mw"], 0, given("max_mw")), "MW"),
        sheet.law(
            "electrolyser gas", abs(sheet["gas_ksm3_h"] - given("gas_ksm3_per_mwh") * sheet["load_mw"]), "kSm³/h"
        ),
    ]


def load_checks(case: Case, sheets: Sheets, responding: Array) -> list[Check]:
    """In a response, by the grid's states. One that has no gas state changes no load."""
    makers, drives, power = sheets["electrolyser_cuts"], sheets["compressor_cuts"], sheets["compressor_flows"]
    at = power.axes[0].get_indexer(drives.axes[0]).clip(0)
    needed = (power["power_mw"][at] - power["power_mw"][0]) * (column(case.compressors, "bus") != "") * responding
    most_cut = sheets["electrolyser_output"]["load_mw"] * (at > 0)[:, None, None]
    return [
        makers.rule("electrolysers in a response", outside(makers["change_mw"], -most_cut, 0), "MW"),
        drives.law("drives in a response", abs(drives["change_mw"] - needed), "MW"),
    ]
