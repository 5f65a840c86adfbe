"""The units' fuel in every state: backup fuel, gas that does not arrive, and the power that is lost with it."""

from functools import partial

import numpy as np

from pyscucgas.case import Case, reserves
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Result
from pyscucgas.verifier.checks import NOT_APPLICABLE, TOLERANCE, Array, Check, largest, measure
from pyscucgas.verifier.contingencies import backup_rates, cut_prices, fuel_at, fuel_per_mwh, has_begun
from pyscucgas.verifier.nodes import shed_at_node_price, shed_prices
from pyscucgas.verifier.pipes import initial_linepack, networks_and_targets
from pyscucgas.verifier.sheets import (
    Sheets,
    before,
    by_gas_state,
    column,
    numbers,
    place_rows,
    rows_check,
    spread,
    total_at,
)


def gas_asked(case: Case, sheets: Sheets, base_gas: Array) -> Array:
    """The gas that each unit asks for in each state."""
    backup = sheets["backup_fuel"]["backup_mw"]
    changes = by_gas_state(sheets, "redispatch", "fuel_change_ksm3_h")
    asked: Array = base_gas - backup_rates(case) * (backup - backup[0]) + changes
    return asked


def responds(sheets: Sheets) -> Array:
    """Whether each gas state's units respond, with axes for the steps and the elements."""
    return np.asarray(np.append(sheets["redispatch"]["responds"], 0)[_among_grid_states(sheets), None, None] == 1)


def _among_grid_states(sheets: Sheets) -> Array:
    """Where each gas state stands among those of the grid, or -1."""
    return sheets["redispatch"].axes[0].get_indexer(sheets["node_pressures"].axes[0])


def backup_checks(case: Case, sheets: Sheets, asked: Array) -> list[Check]:
    tanks, dispatch = sheets["backup_fuel"], sheets["dispatch"]
    backup, has_backup = tanks["backup_mw"], backup_rates(case) > 0
    if not has_backup.any() and not dispatch["backup_mw"].any():
        return []
    added = (backup - backup[0]).cumsum(axis=1)
    forgotten = before(added, 0)[:, tanks.last_seam]  # what an outage added in the earlier windows of a roll
    delivered = case.hourly("backup_delivery").to_numpy().cumsum(axis=0)
    left = column(case.units, "backup_mwh") + case.step_h * (delivered - backup.cumsum(axis=1) + forgotten)
    blend = np.where(
        column(case.units, "fuel_blending"), NOT_APPLICABLE, np.minimum(asked, backup_rates(case) * backup)
    )
    misstated = np.where(np.isinf(left), ~np.isnan(tanks["tank_mwh"]), abs(tanks["tank_mwh"] - left))
    return [
        dispatch.law("backup fuel in the dispatch", abs(dispatch["backup_mw"] - backup[0]), "MW"),
        tanks.law("backup fuel not negative", -backup, "MW"),
        tanks.law("backup fuel within the unit's need", -asked, "kSm³/h"),
        tanks.law("tank balance", np.where(has_backup, misstated, 0), "MWh"),
        tanks.rule("tank not overdrawn", -left, "MWh"),
        tanks.rule("one fuel at a time", blend, "kSm³/h"),
        tanks.rule("scheduled backup fuel", (backup[0] - backup) * ~responds(sheets), "MW"),
    ]


def delivery_checks(result: Result, sheets: Sheets, asked: Array) -> list[Check]:
    """In the base state a unit gets its gas, or the result names what it lacks. The first edition had no such law."""
    case, nodes, dispatch = result.case, sheets["node_pressures"], sheets["dispatch"]
    short = dispatch["fuel_shortfall_ksm3_h"]
    if result.rules < 2:
        return [dispatch.law("fuel shortfall", np.where(short == 0, NOT_APPLICABLE, abs(short)), "kSm³/h")]
    if (case.units["gas_node"] == "").all() and not short.any() and result.fuel_losses.empty:
        return []
    other = nodes["shed_ksm3_h"][:1] - total_at(case.gas_nodes.index, case.units["gas_node"], short)
    return [
        nodes.law("fuel delivered", largest(other - case.hourly("gas_demand").to_numpy(), -other), "kSm³/h"),
        dispatch.law("fuel shortfall", largest(-short, short - asked[0]), "kSm³/h"),
        _supply_check(result, sheets, asked[0] - short),
        *(_loss_checks(result, sheets, asked) if len(result.fuel_losses) else []),  # it may be left out whole
    ]


def shortfall_prices(case: Case) -> Array:
    """Ten times the most that a kSm3 could spare in penalties: as a unit's energy, as its reserve, or as shed gas."""
    unit, penalties = partial(column, case.units), case.penalties
    prices = np.append(penalties.reserve_shortfall_per_mwh, reserves.shortfall_prices(case))
    peaks = np.append(case.reserve["reserve_mw"].max(), reserves.requirements(case).max())
    worth = [
        spared / np.where(fuel > 1e-9, fuel, np.inf)
        for spared, fuel in (
            (max(penalties.power_shed_per_mwh, penalties.overload_per_mwh, prices[1:].sum()), fuel_per_mwh(case)),
            (prices @ np.minimum.outer(peaks, unit("max_mw") - unit("min_mw")), fuel_at(case, unit("min_mw"))),
        )
    ]
    for_shed = [penalties.gas_shed_per_ksm3, *shed_prices(case), *case.gas_contracts["shed_per_ksm3"].dropna()]
    return 10 * largest(*worth, max(for_shed))


def _supply_check(result: Result, sheets: Sheets, delivered: Array) -> Check:
    """A network's units burn no more than it is supplied with, and than it holds above its final target.

    Of a roll's windows, only the last is there up to its end, where the target applies.
    """
    case, storages = result.case, sheets["storage_levels"]
    at_nodes, (network, target) = partial(total_at, case.gas_nodes.index), networks_and_targets(case)
    pipes = sheets["pipe_flows"]
    first = pipes.last_seam[-1]
    linepack = before(pipes["linepack_ksm3"][0], initial_linepack(case, result.options.initial_linepack_ksm3))
    held = at_nodes(case.pipes["from_node"], linepack[first])
    supplied = at_nodes(case.wells["node"], sheets["well_production"]["production_ksm3_h"][0]) + at_nodes(
        case.storages["node"], storages["out_ksm3_h"] - storages["in_ksm3_h"]
    )
    supplied += at_nodes(case.electrolysers["node"], sheets["electrolyser_output"]["gas_ksm3_h"])
    unsupplied = (at_nodes(case.units["gas_node"], delivered) - supplied)[first:].sum(axis=0) * case.step_h
    excess = np.bincount(network, unsupplied) - largest(np.bincount(network, held) - target, 0)
    applies = case.gas_nodes.index.isin(case.units["gas_node"]) & (target[network] > 0)
    residuals = np.where(applies, excess[network] / case.hours, NOT_APPLICABLE)
    return measure("line pack is no fuel", "rule", residuals, "kSm³/h", [case.gas_nodes.index.rename("node")])


def _loss_checks(result: Result, sheets: Sheets, asked: Array) -> list[Check]:
    case, dispatch, by_unit = result.case, sheets["dispatch"], sheets["backup_fuel"]
    homes = case.gas_nodes.index.get_indexer(case.units["gas_node"])  # type: ignore[arg-type]
    shared_out = asked * np.isnan(cut_prices(case))
    at_nodes = total_at(case.gas_nodes.index, case.units["gas_node"], shared_out)
    share = np.minimum(shed_at_node_price(case, sheets) / largest(at_nodes, 1e-12), 1)
    missing = shared_out * np.pad(share, ((0, 0), (0, 0), (0, 1)))[..., homes] * has_begun(case, by_unit)
    missing = missing * ~responds(sheets) + sheets["fuel_cuts"]["cut_ksm3_h"]
    missing[0] = dispatch["fuel_shortfall_ksm3_h"]
    need = largest(asked + backup_rates(case) * by_unit["backup_mw"], 1e-12)

    keys, values = RESULT_TABLES["fuel_losses"]
    table = result.fuel_losses.reindex(columns=[*keys, *values])
    cells, problems = place_rows(table, by_unit.axes)
    if problems:
        return [rows_check("fuel_losses", problems)]
    listed = spread(np.ones(len(table)), cells, by_unit.axes) == 1
    stated_gas, stated_mw, stated_reserve = (spread(numbers(table[name]), cells, by_unit.axes) for name in values)
    others = (dispatch["reserve_mw"] * ~listed).sum(axis=-1, keepdims=True)
    power_error = largest(abs(stated_mw - dispatch["output_mw"] * missing / need), abs(stated_reserve - others))
    return [
        by_unit.law("fuel losses", np.where(listed, abs(stated_gas - missing), missing - TOLERANCE), "kSm³/h"),
        by_unit.law("power lost with the fuel", np.where(listed, power_error, NOT_APPLICABLE), "MW"),
    ]
