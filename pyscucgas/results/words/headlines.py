"""The figures that a run's summary and its report open with."""

import pandas as pd

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.paper_tables import Entry, Table, costs_table
from pyscucgas.results.states import loads_of_gas, probabilities, running_costs
from pyscucgas.results.types import Result
from pyscucgas.results.violations import gas_violations


def key_figures(result: Result) -> Table:
    """Of the base state. Only what the case has is listed."""
    return Table("Key figures", _power_figures(result) | _gas_figures(result))


def cost_breakdown(result: Result) -> Table:
    """The paper's Table 2, with what the outages' costs pay for."""
    parts = {
        "power_contingency": _power_outage_costs(result),
        "gas_contingency": _gas_outage_costs(result) if result.costs.gas_contingency else {},
    }
    entries = {}
    for key, entry in costs_table(result).entries.items():
        entries[key] = entry
        paid = {label: cost for label, cost in parts.get(key, {}).items() if round(cost)}
        entries |= {f"{key} {label}": Entry(label, cost, "$", is_part=True) for label, cost in paid.items()}
    return Table("Costs", entries)


def linepack_levels(result: Result) -> "pd.Series[float]":
    """The gas in all pipes with no outage, at the start and at the end of each step."""
    by_hour = _base(result.pipe_flows).groupby("hour")[["linepack_ksm3", "inflow_ksm3_h", "outflow_ksm3_h"]].sum()
    held, inflow, outflow = by_hour.iloc[0]
    start = held - (inflow - outflow) * by_hour.index[0]
    return pd.Series([start, *by_hour["linepack_ksm3"]], [0, *by_hour.index], float)


def _power_figures(result: Result) -> dict[str, Entry]:
    case, dispatch, renewables = result.case, result.dispatch, result.renewable_output
    if not len(case.buses):
        return {}
    fired = dispatch[dispatch["unit"].isin(case.units.index[case.units["gas_node"] != ""])]
    thermal, renewable = _amount(dispatch, "output_mw"), _amount(renewables, "output_mw")
    entries = {
        "peak_demand": Entry("Peak demand", float(case.hourly("power_demand").sum(axis="columns").max()), "MW"),
        "energy": Entry("Power produced", thermal + renewable, "MWh"),
    }
    if len(fired):
        entries["gas_fired"] = Entry("gas-fired", _amount(fired, "output_mw"), "MWh", is_part=True)
    if len(renewables):
        entries["renewable"] = Entry("renewable", renewable, "MWh", is_part=True)
        entries["curtailed"] = Entry("Curtailed", _amount(renewables, "curtailed_mw"), "MWh")
    if len(loads := loads_of_gas(result)):
        entries["gas_loads"] = Entry("Power for the gas network", _amount(loads, "load_mw"), "MWh")
    return entries


def _gas_figures(result: Result) -> dict[str, Entry]:
    if not len(result.case.gas_nodes):
        return {}
    storages = result.storage_levels
    figures = {"gas_production": ("Gas produced", _amount(_base(result.well_production), "production_ksm3_h"))}
    if len(result.electrolyser_output):
        figures["power_to_gas"] = ("Gas from power", _amount(result.electrolyser_output, "gas_ksm3_h"))
    if len(storages):
        figures["storage"] = ("Net from storage", _amount(storages, "out_ksm3_h") - _amount(storages, "in_ksm3_h"))
    if fuel := _amount(result.dispatch, "fuel_ksm3_h"):
        figures["fuel"] = ("Gas for power", fuel)
    if result.pipe_flows["linepack_ksm3"].any():
        levels = linepack_levels(result)
        figures["linepack_start"] = ("Line pack, start", levels.iloc[0])
        figures["linepack_lowest"] = ("Line pack, lowest", levels.min())
        figures["linepack_end"] = ("Line pack, end", levels.iloc[-1])
    return {key: Entry(label, float(value), "kSm³") for key, (label, value) in figures.items()}


def _power_outage_costs(result: Result) -> dict[str, float]:
    balance, penalty = result.outage_balance, result.case.penalties.power_shed_per_mwh * result.case.step_h
    parts = {
        "redispatch": running_costs(result)["units"] if len(result.redispatch) else 0.0,
        "shed and spill": penalty
        * float(probabilities(result, balance["state"]) @ (balance["shed_mw"] + balance["spill_mw"])),
    }
    return parts | {"overloads": result.costs.power_contingency - sum(parts.values())}


def _gas_outage_costs(result: Result) -> dict[str, float]:
    broken = [one for one in gas_violations(result) if one.outage]
    running = running_costs(result)
    parts = {
        "well redispatch": running["wells"],
        "backup fuel": running["backup"],
        "shed and vent": sum(one.cost for one in broken if one.kind in ("gas_shed", "fuel_cut", "vent")),
        "pressure limits": sum(one.cost for one in broken if one.kind in ("low_pressure", "high_pressure")),
    }
    return parts | {"other": result.costs.gas_contingency - sum(parts.values())}


def _base(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["state"] == BASE_STATE]


def _amount(table: pd.DataFrame, rate: str) -> float:
    """A rate's total over the horizon. The first step ends after one step's length."""
    return float(table[rate].sum() * table["hour"].min()) if len(table) else 0.0
