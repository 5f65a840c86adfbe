"""Prices that span both networks: the fuel of linked units, and penalties that outweigh every real cost."""

from dataclasses import asdict, replace
from math import ceil, floor, log10

import pandas as pd

from pyscucgas.case.schema import MAX_NUMBER
from pyscucgas.case.types import Penalties
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.links import fuel_rates

_POWER_MARGIN = 10  # shedding power against the dearest unit
_WELL_MARGIN = 10  # shedding gas against the dearest well
_FUEL_MARGIN = 1.5  # shedding a unit's fuel against running the dearest unit in its place


def settle_prices(intake: Intake) -> None:
    wells = intake.tables["wells"]["cost_per_ksm3"] if "wells" in intake.tables else pd.Series([0.0])
    dearest_well, dearest_unit, leanest_rate = wells.abs().max(), 0.0, float("inf")
    if "units" in intake.tables:
        rates = fuel_rates(intake)
        _remove_fuel_cost(intake, rates * max(wells.min(), 0))
        costs = _marginal_costs(intake)
        # A price far below zero would pay for spilling or venting, so it counts as much as one far above.
        dearest_unit = max(costs["highest"].add(rates * dearest_well, fill_value=0).max(), -costs["lowest"].min())
        leanest_rate = min([leanest_rate, *rates])

    given, default = intake.penalties, Penalties()
    power = _round_up(max(given.power_shed_per_mwh, _POWER_MARGIN * dearest_unit)) / given.power_shed_per_mwh
    if "power_shed_per_mwh" in intake.stated_penalties:
        power = 1.0
    gas_shed = max(default.gas_shed_per_ksm3, _WELL_MARGIN * dearest_well, _FUEL_MARGIN * dearest_unit / leanest_rate)
    gas = _round_up(gas_shed) / default.gas_shed_per_ksm3
    intake.penalties = replace(
        given,
        power_shed_per_mwh=round(power * given.power_shed_per_mwh, 6),
        reserve_shortfall_per_mwh=round(power * given.reserve_shortfall_per_mwh, 6),
        overload_per_mwh=round(power * given.overload_per_mwh, 6),
        gas_shed_per_ksm3=round(gas * given.gas_shed_per_ksm3),
        pressure_per_bar_h=_round_up(gas * given.pressure_per_bar_h),
    )
    before = asdict(given)
    raised = [f"{name} to {value:,.0f}" for name, value in asdict(intake.penalties).items() if value != before[name]]
    if raised:
        intake.note(f"Penalties are raised, so that shedding is never the cheap way out: {', '.join(raised)}.")


def _marginal_costs(intake: Intake) -> pd.DataFrame:
    """Each unit's `lowest` marginal cost, and the `highest` of its marginal and full-output average costs, in $/MWh."""
    units = intake.tables["units"].set_index("unit")
    none = pd.DataFrame({"unit": [], "output_mw": [], "cost_per_h": []})
    points = intake.tables.get("cost_curves", none)
    by_unit = points.groupby("unit")
    slopes = (by_unit["cost_per_h"].diff() / by_unit["output_mw"].diff()).groupby(points["unit"])
    curve = pd.DataFrame({"first": slopes.min(), "last": slopes.max(), "top": by_unit["cost_per_h"].last()})
    curve = curve.reindex(units.index).fillna(0.0)
    average = (curve["top"] + units.get("no_load_cost_per_h", 0.0)) / units["max_mw"].where(units["max_mw"] >= 1)
    highest = pd.concat([curve["last"], average], axis=1).max(axis=1)
    hourly = intake.hourly.get("unit_cost", pd.DataFrame()).reindex(columns=units.index)
    least, most = (costs.fillna(units["cost_per_mwh"]).astype(float) for costs in (hourly.min(), hourly.max()))
    return pd.DataFrame({"lowest": curve["first"] + least, "highest": highest + most})


def _remove_fuel_cost(intake: Intake, fuel_per_mwh: "pd.Series[float]") -> None:
    """The wells now charge for a linked unit's fuel, so its own cost must no longer."""
    removed = fuel_per_mwh.clip(upper=_marginal_costs(intake)["lowest"].reindex(fuel_per_mwh.index))
    removed = removed[removed > 0]
    units = intake.tables["units"]
    from_rate = units["unit"].map(removed).astype(float).fillna(0.0).clip(upper=units["cost_per_mwh"].clip(lower=0))
    units["cost_per_mwh"] -= from_rate
    if (hourly := intake.hourly.get("unit_cost")) is not None:
        hourly -= from_rate.set_axis(units["unit"])[hourly.columns]
    if (points := intake.tables.get("cost_curves")) is not None:
        from_curve = removed - from_rate.set_axis(units["unit"])
        points["cost_per_h"] -= points["unit"].map(from_curve).astype(float).fillna(0.0) * points["output_mw"]
    intake.note_on(
        "Unit",
        units.loc[units["unit"].isin(removed.index), "unit"],
        "its cost is taken to include fuel, which the wells now charge for. That fuel, at the cheapest well's price, "
        "is taken off, down to a marginal cost of 0 at most.",
    )


def _round_up(value: float) -> int:
    """To two significant digits, within what a case can hold."""
    value = min(value, MAX_NUMBER)
    step = 10 ** max(floor(log10(value)) - 1, 0)
    return int(ceil(value / step - 1e-9) * step)
