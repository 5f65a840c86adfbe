"""The gas nodes and wells, in every state."""

from functools import partial

import numpy as np

from pyscucgas.case import Case
from pyscucgas.verifier.checks import Array, Check, largest, outside
from pyscucgas.verifier.connections import CONNECTIONS
from pyscucgas.verifier.contingencies import has_begun, left_of
from pyscucgas.verifier.sheets import Sheet, Sheets, by_gas_state, column, total_at


def node_checks(case: Case, sheets: Sheets, fuel: Array) -> list[Check]:
    at_nodes = partial(total_at, case.gas_nodes.index)
    nodes, pipes = sheets["node_pressures"], sheets["pipe_flows"]
    is_cut = (left_of(case, "storage", nodes.axes[0]) < 1).any(axis=1, keepdims=True)
    own, scheduled = (sheets[name] for name in ("outage_storage_levels", "storage_levels"))
    withdrawn = np.where(is_cut, own["out_ksm3_h"] - own["in_ksm3_h"], scheduled["out_ksm3_h"] - scheduled["in_ksm3_h"])
    shed, vent = nodes["shed_ksm3_h"], nodes["vent_ksm3_h"]
    wanted = case.hourly("gas_demand").to_numpy() + at_nodes(case.units["gas_node"], fuel)
    made_less = column(case.electrolysers, "gas_ksm3_per_mwh") * by_gas_state(sheets, "electrolyser_cuts", "change_mw")
    arriving = (
        at_nodes(case.wells["node"], sheets["well_production"]["production_ksm3_h"])
        + at_nodes(case.storages["node"], withdrawn)
        + at_nodes(case.electrolysers["node"], sheets["electrolyser_output"]["gas_ksm3_h"] + made_less)
        + at_nodes(case.pipes["to_node"], pipes["outflow_ksm3_h"])
        - at_nodes(case.pipes["from_node"], pipes["inflow_ksm3_h"])
        - at_nodes(case.compressors["from_node"], sheets["compressor_flows"]["fuel_ksm3_h"])
    )
    for table, sheet in CONNECTIONS.items():
        links, flow = case.table(table), sheets[sheet]["flow_ksm3_h"]
        arriving += at_nodes(links["to_node"], flow) - at_nodes(links["from_node"], flow)
    return [
        nodes.law("node balance", abs(arriving + shed - vent - wanted), "kSm³/h"),
        nodes.law("shed and vent not negative", largest(-shed, -vent), "kSm³/h"),
        nodes.law("pressure not negative", -nodes["pressure_bar"], "bar"),
        nodes.rule("gas shed limit", shed - wanted, "kSm³/h"),
    ]


def well_checks(case: Case, wells: Sheet) -> list[Check]:
    well = partial(column, case.wells)
    production, left = wells["production_ksm3_h"], left_of(case, "well", wells.axes[0])
    works, most = left > 0, left * case.hourly("well_max").to_numpy()
    # A cut overrides a well's minimum and its ramp down, and the minimum gives way until the well has ramped up again.
    reach = np.where(left < 1, most, np.inf)
    rise, fall = well("ramp_up_ksm3_h") * case.step_h, well("ramp_down_ksm3_h") * case.step_h
    for step in np.setdiff1d(np.arange(1, case.step_count), wells.seams):
        reach[:, step] = np.minimum(reach[:, step], reach[:, step - 1] + rise)
    beyond = outside(production, np.minimum(case.hourly("well_min").to_numpy(), reach), most)
    previous = wells.before(production, well("initial_ksm3_h"), production[0])
    change = np.nan_to_num(production - previous)  # no initial value, no ramp
    too_fast = outside(change, np.where(left < 1, -np.inf, -fall), rise)
    return [
        wells.rule("well limits", np.where(works, beyond, 0), "kSm³/h"),
        wells.rule("well ramps", np.where(works, too_fast, 0), "kSm³/h"),
        wells.law("failed wells", np.where(works, 0, abs(production)), "kSm³/h"),
    ]


def foresight_checks(case: Case, sheets: Sheets) -> list[Check]:
    """Until it strikes, an outage is the base state, and adds nothing to its prices."""
    waiting = ~has_begun(case, sheets["node_pressures"])
    found = []
    for name, sheet in sheets.items() if waiting.any() else ():
        if sheet.axes[0].name == "state" and name != "outage_storage_levels":
            moved = (values - (key != "price_per_ksm3") * values[0] for key, values in sheet.columns.items())
            worst = largest(*(np.nan_to_num(abs(values)) for values in moved))
            found.append(sheet.law("no foresight", np.where(waiting, worst, 0), ""))
    return sorted(found, key=lambda check: check.residual)[-1:]


def shed_at_node_price(case: Case, sheets: Sheets) -> Array:
    """Each node's shed, less the cuts that contracts price."""
    cut = total_at(case.gas_nodes.index, case.units["gas_node"], sheets["fuel_cuts"]["cut_ksm3_h"])
    shed: Array = sheets["node_pressures"]["shed_ksm3_h"] - cut
    return shed


def shed_prices(case: Case) -> Array:
    """What a kSm3 of shed costs at each node."""
    return np.nan_to_num(column(case.gas_nodes, "shed_per_ksm3"), nan=case.penalties.gas_shed_per_ksm3)
