"""Adds up a schedule's cost again, and finds its violations."""

from dataclasses import dataclass

import numpy as np

from pyscucgas.case import Case
from pyscucgas.results.types import Costs
from pyscucgas.verifier.checks import Array, largest, outside
from pyscucgas.verifier.connections import end_values, is_shut
from pyscucgas.verifier.contingencies import cut_prices, has_begun, left_of, probabilities
from pyscucgas.verifier.fuel import responds, shortfall_prices
from pyscucgas.verifier.nodes import shed_at_node_price, shed_prices
from pyscucgas.verifier.pipes import linepack_shortfalls
from pyscucgas.verifier.reserves import product_cost, product_shortfalls, spinning_in_products
from pyscucgas.verifier.responses import response_costs
from pyscucgas.verifier.sheets import Sheets, column, total_at
from pyscucgas.verifier.ties import contract_account
from pyscucgas.verifier.units import Commitment, unit_cost


@dataclass(frozen=True)
class Violations:
    """Everything that is paid for at a penalty. The gas arrays with three dimensions are by state."""

    power_shed: Array
    spill: Array
    reserve_shortfall: Array
    product_shortfall: Array
    overload: Array
    outage_shed: Array
    outage_spill: Array
    outage_overload: Array
    gas_shed: Array
    fuel_shortfall: Array
    fuel_cut: Array
    off_band: Array
    vent: Array
    pressure_violation: Array
    linepack_shortfall: Array
    storage_shortfall: Array


def find_violations(case: Case, sheets: Sheets, overloads: Array, rules: int) -> Violations:
    buses, nodes = sheets["bus_balance"], sheets["node_pressures"]
    limits = column(case.gas_nodes, "min_bar"), column(case.gas_nodes, "max_bar")
    final_levels = sheets["storage_levels"]["level_ksm3"][-1]
    begun, short = has_begun(case, nodes), sheets["dispatch"]["fuel_shortfall_ksm3_h"]
    shed = shed_at_node_price(case, sheets) * begun
    shed[0] -= total_at(case.gas_nodes.index, case.units["gas_node"], short)
    required = column(case.by_step(case.reserve), "reserve_mw")
    held = sheets["dispatch"]["reserve_mw"] - spinning_in_products(case, sheets)
    return Violations(
        power_shed=buses["shed_mw"],
        spill=buses["spill_mw"],
        reserve_shortfall=largest(required - held.sum(axis=1), 0),
        product_shortfall=product_shortfalls(case, sheets),
        overload=overloads,
        outage_shed=sheets["outage_balance"]["shed_mw"],
        outage_spill=sheets["outage_balance"]["spill_mw"],
        outage_overload=sheets["state_overloads"]["overload_mw"],
        gas_shed=shed,
        fuel_shortfall=short,
        fuel_cut=sheets["fuel_cuts"]["cut_ksm3_h"] * begun,
        off_band=contract_account(case, sheets).off_band,
        vent=nodes["vent_ksm3_h"] * begun,
        pressure_violation=outside(nodes["pressure_bar"], *limits) * begun,
        linepack_shortfall=linepack_shortfalls(case, sheets["pipe_flows"]["linepack_ksm3"][0, -1], as_one=rules < 2),
        storage_shortfall=largest(column(case.storages, "min_final_ksm3") - final_levels, 0),
    )


def add_up(case: Case, sheets: Sheets, commitment: Commitment, violations: Violations) -> Costs:
    penalties = case.penalties
    by_state = (
        shed_prices(case) * violations.gas_shed
        + penalties.gas_shed_per_ksm3 * violations.vent
        + penalties.pressure_per_bar_h * violations.pressure_violation
    ).sum(axis=(1, 2))
    gas_shortfall = violations.linepack_shortfall.sum() + violations.storage_shortfall.sum()
    wells = sheets["well_production"]
    deviation = abs(wells["production_ksm3_h"] - wells["production_ksm3_h"][0])
    deviation *= left_of(case, "well", wells.axes[0]) == 1
    by_state += penalties.well_deviation_per_ksm3 * deviation.sum(axis=(1, 2))
    backup = sheets["backup_fuel"]["backup_mw"]
    added = np.concatenate([backup[:1], largest(backup[1:] - backup[0], 0)])  # an outage pays for what it adds
    by_state += (np.nan_to_num(column(case.units, "backup_cost_per_mwh")) * added).sum(axis=(1, 2))
    by_state += _missing_fuel_costs(case, sheets, violations.gas_shed)
    by_state[0] += np.sum(shortfall_prices(case) * violations.fuel_shortfall)
    by_state += (np.nan_to_num(cut_prices(case)) * violations.fuel_cut).sum(axis=(1, 2))
    by_state[0] += shortfall_prices(case)[case.units["gas_contract"] != ""].max(initial=0) * violations.off_band.sum()
    # The sums so far are of $/h.
    power = (
        _power_supply_cost(case, sheets, commitment)
        + penalties.power_shed_per_mwh * (violations.power_shed + violations.spill).sum()
        + penalties.reserve_shortfall_per_mwh * violations.reserve_shortfall.sum()
        + product_cost(case, sheets)
    )
    gas, step_h = _gas_supply_cost(case, sheets) + by_state[0], case.step_h
    untaken = contract_account(case, sheets).untaken_cost
    return Costs(
        power_base=float(step_h * power),
        gas_base=float(step_h * gas + penalties.gas_shed_per_ksm3 * gas_shortfall + untaken),
        power_contingency=float(
            step_h * (penalties.overload_per_mwh * violations.overload.sum() + response_costs(case, sheets))
        ),
        gas_contingency=float(step_h * probabilities(case, wells.axes[0])[1:] @ by_state[1:]),
    )


def _missing_fuel_costs(case: Case, sheets: Sheets, shed: Array) -> Array:
    """By state. After a response, what a node sheds beyond its demand is the fuel of units that are forced to run."""
    at_nodes = case.gas_nodes.index.to_numpy()[:, None] == column(case.units, "gas_node")
    missing = largest(shed - case.hourly("gas_demand").to_numpy(), 0) * responds(sheets)
    return np.asarray(((at_nodes * shortfall_prices(case)).max(axis=1, initial=0) * missing).sum(axis=(1, 2)))


def _power_supply_cost(case: Case, sheets: Sheets, commitment: Commitment) -> float:
    harvest = sheets["renewable_output"]["output_mw"]
    curtailed = case.hourly("renewable_max").to_numpy() - harvest
    return float(
        unit_cost(case, sheets["dispatch"]["output_mw"], commitment)
        + np.sum(case.hourly("renewable_cost").to_numpy() * harvest)
        + np.sum(column(case.renewables, "curtailment_per_mwh") * curtailed)
        + np.sum(column(case.batteries, "cost_per_mwh") * sheets["battery_levels"]["discharge_mw"])
        + np.sum(column(case.batteries, "charge_cost_per_mwh") * sheets["battery_levels"]["charge_mw"])
        + np.sum(column(case.dc_lines, "cost_per_mwh") * abs(sheets["dc_line_flows"]["flow_mw"]))
    )


def _gas_supply_cost(case: Case, sheets: Sheets) -> float:
    inlet, outlet = end_values(case, case.compressors, sheets["node_pressures"]["pressure_bar"][0])
    compressors = sheets["compressor_flows"]
    boost = abs(outlet - inlet) * ~is_shut(case.compressors, compressors["flow_ksm3_h"][0])
    return float(
        np.sum(case.hourly("well_cost").to_numpy() * sheets["well_production"]["production_ksm3_h"][0])
        + np.sum(column(case.storages, "cost_per_ksm3") * sheets["storage_levels"]["out_ksm3_h"])
        + np.sum(column(case.compressors, "cost_per_bar_h") * boost)
        + np.sum(column(case.compressors, "cost_per_mwh") * compressors["power_mw"][0])
    )
