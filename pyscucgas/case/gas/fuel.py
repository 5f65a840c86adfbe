"""What a gas-fired unit's fuel is worth: against its backup fuel, and when it does not arrive."""

import numpy as np
import pandas as pd

from pyscucgas.case.reserves import requirements, shortfall_prices
from pyscucgas.case.types import Case

_DEARER = 10  # than all that the fuel could spare in penalties, also where a MW relieves several limits


def full_load_rates(case: Case) -> "pd.Series[float]":
    """All the gas that each unit burns for a MWh at full output, in kSm³."""
    most = case.units["max_mw"]
    return (fuel_at(case, most) / most.where(most > 0)).fillna(0.0)


def backup_units(case: Case) -> pd.DataFrame:
    """The units that have a backup fuel, with the gas that a MWh of it replaces as `backup_ksm3_per_mwh`."""
    units = case.units[case.units["backup_cost_per_mwh"].notna() & (case.units["gas_node"] != "")]
    rates = full_load_rates(case)[units.index] if len(units) else 0.0
    units = units.assign(backup_ksm3_per_mwh=rates)
    return units[units["backup_ksm3_per_mwh"] > 0]


def fuel_in_tanks(case: Case) -> pd.DataFrame:
    """What each unit's tank would hold at the end of each step if nothing were burnt, in MWh."""
    return case.step_h * case.hourly("backup_delivery").cumsum() + case.units["backup_mwh"].to_numpy(float)


def unblended_units(case: Case) -> pd.Index:
    """Those that have two fuels, and burn one at a time."""
    units = backup_units(case)
    return units.index[~units["fuel_blending"]]


def fuel_shortfall_prices(case: Case) -> "pd.Series[float]":
    """The penalty on each kSm³ that a unit burns and does not get. A unit pays it only if it is forced to run."""
    units, penalties = case.units, case.penalties
    span, prices = (units["max_mw"] - units["min_mw"]).to_numpy(float), shortfall_prices(case)
    for_mwh = max(penalties.power_shed_per_mwh, penalties.overload_per_mwh, prices.sum())
    for_energy = for_mwh / _positive(full_load_rates(case))
    spared = penalties.reserve_shortfall_per_mwh * np.minimum(span, case.reserve["reserve_mw"].max())
    spared += np.minimum.outer(span, requirements(case).max().to_numpy()) @ prices.to_numpy()
    for_reserve = spared / _positive(fuel_at(case, units["min_mw"]))
    shed_prices = np.append(case.gas_nodes["shed_per_ksm3"], case.gas_contracts["shed_per_ksm3"])
    for_others = np.fmax.reduce(shed_prices, initial=penalties.gas_shed_per_ksm3)
    return pd.Series(_DEARER * np.fmax(np.fmax(for_energy, for_reserve), for_others), units.index)


def off_band_price(case: Case) -> float:
    """The penalty on each kSm³ outside a contract's band. Only a unit that has no choice should pay it."""
    return float(max(fuel_shortfall_prices(case)[case.units["gas_contract"] != ""], default=0.0))


def most_fuel(case: Case) -> "pd.Series[float]":
    """The most that each unit burns while it runs, in kSm³/h."""
    units, curves = case.units, case.fuel_curves.groupby("unit")["gas_ksm3_h"].max()
    linear = units["gas_ksm3_per_mwh"] * units["max_mw"] + units["no_load_gas_ksm3_h"]
    return (linear + curves.reindex(units.index, fill_value=0.0)).astype(float)


def fuel_at(case: Case, output: "pd.Series[float]") -> "pd.Series[float]":
    """What each unit burns while it runs at this output, in kSm³/h."""
    fuel = (case.units["gas_ksm3_per_mwh"] * output + case.units["no_load_gas_ksm3_h"]).astype(float)
    for unit, curve in case.fuel_curves.sort_values("output_mw").groupby("unit"):
        fuel[str(unit)] += np.interp(output[str(unit)], curve["output_mw"], curve["gas_ksm3_h"])
    return fuel


def _positive(amounts: "pd.Series[float]") -> "pd.Series[float]":
    return amounts.where(amounts > 1e-9)
