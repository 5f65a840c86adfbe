"""A PyPSA network's storage units and stores, as batteries."""

import numpy as np
import pandas as pd

from pyscucgas.importers.common.intake import AMPLE_MW
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.pypsa.attributes import has_only
from pyscucgas.importers.pypsa.components import Components
from pyscucgas.importers.pypsa.units import add_fixed_cost

_AMPLE_MWH = 1e9
_NOISE = 1e-6
_CYCLIC = {"state_of_charge": "cyclic_state_of_charge", "e": "e_cyclic"}  # by PyPSA's name for the level
_SIMPLE = ("bus", "p_set", "marginal_cost", "p_nom", "max_hours", "state_of_charge_initial", "e_nom", "e_initial")
_EFFICIENCIES = {"charge": "efficiency_store", "discharge": "efficiency_dispatch"}


def add_storage_units(units: Components) -> None:
    if units.ids.empty:
        return
    size, fixed = units.capacity("p_nom"), units.peek("p_set")
    out, into = fixed.clip(lower=0), (-fixed).clip(lower=0)
    gain = into * units.peek("efficiency_store") - out / units.peek("efficiency_dispatch")
    scheduled = _keeps_within(units, gain, "state_of_charge", size * units.static["max_hours"])
    scheduled &= fixed.abs().max() <= size
    _add_scheduled(units.only(scheduled), out)
    if not scheduled.all():
        _add_storage_units(units.only(~scheduled))


def add_stores(stores: Components) -> None:
    if stores.ids.empty:
        return
    fixed = stores.peek("p_set")
    scheduled = _keeps_within(stores, -fixed, "e", stores.capacity("e_nom"))
    _add_scheduled(stores.only(scheduled), fixed)
    if not scheduled.all():
        _add_stores(stores.only(~scheduled))


def _keeps_within(storage: Components, gain: pd.DataFrame, level: str, most: "pd.Series[float]") -> "pd.Series[bool]":
    """Which have a p_set in every snapshot that their levels allow, and no further rule."""
    levels = gain.mul(storage.snapshots.durations_h, axis=0).cumsum() + storage.static[f"{level}_initial"]
    within = ((levels >= -_NOISE) & (levels <= most + _NOISE)).all()
    return within & has_only(storage, *_SIMPLE, *_EFFICIENCIES.values())


def _add_scheduled(storage: Components, paid_for: pd.DataFrame) -> None:
    if len(storage.ids):
        storage.accept(*_SIMPLE, *_EFFICIENCIES.values())
        storage.intake.add_demand(storage.get("bus"), -storage.series("p_set"))
        add_fixed_cost(storage, storage.complete("marginal_cost") * paid_for[storage.ids])
        storage.note(True, "its p_set is a fixed injection or demand.")


def _add_storage_units(units: Components) -> None:
    size, inflow = units.capacity("p_nom").clip(upper=AMPLE_MW), units.complete("inflow")
    rows = units.rows.assign(
        bus=units.get("bus"),
        charge_mw=size * -units.steady(units.complete("p_min_pu"), "p_min_pu", "highest").clip(upper=0),
        discharge_mw=size * units.steady(units.complete("p_max_pu"), "p_max_pu", "lowest").clip(lower=0),
        cost=units.cost("marginal_cost"),
    )
    for way, name in _EFFICIENCIES.items():
        efficiency = units.steady(units.complete(name), name, "mean")
        units.drop(efficiency > 1, f"{name} is cut to 1.")
        # An efficiency of 0 is PyPSA's way to say that a reservoir cannot pump.
        rows[f"{way}_mw"] *= efficiency > 0
        rows[f"{way}_efficiency"] = efficiency.where(efficiency.between(0, 1, inclusive="right"), 1.0)

    hours = units.get("max_hours")
    refuse(units.rows, ~(hours >= 0), "its max_hours is below 0 or NaN. Give 0 or more.")
    # An endless reservoir gets room to fill or to empty at full rate from half full.
    rate = rows["charge_mw"] + rows["discharge_mw"] / rows["discharge_efficiency"] + inflow.abs().max()
    ample = 2 * (units.get("state_of_charge_initial") + units.snapshots.hours * rate)
    ceilings = 0 * inflow + (size * hours).mask(np.isinf(hours), ample)
    levels = _levels(units, "state_of_charge", 0 * ceilings, ceilings)

    fed = inflow.any()
    units.only(~fed).accept("spill_cost")
    direct = rows.mask(fed, axis=0)
    units.intake.add(
        "batteries",
        rows,
        battery=units.ids,
        bus=_add_reservoirs(units.only(fed), rows[fed], inflow.loc[:, fed]).combine_first(rows["bus"])[units.ids],
        **levels,
        max_charge_mw=direct["charge_mw"],
        max_discharge_mw=direct["discharge_mw"],
        charge_efficiency=direct["charge_efficiency"],
        discharge_efficiency=direct["discharge_efficiency"],
        cost_per_mwh=direct["cost"],
        in_service=units.active,
        note=units.get("carrier"),
    )


def _add_stores(stores: Components) -> None:
    size = stores.capacity("e_nom").clip(upper=_AMPLE_MWH)
    floors, ceilings = (stores.complete(f"e_{end}_pu") * size for end in ("min", "max"))
    refuse(stores.rows, (floors > ceilings).any(), "e_min_pu is above e_max_pu in some snapshots. Lower it there.")
    levels = _levels(stores, "e", floors, ceilings)
    cost = stores.cost("marginal_cost")
    stores.intake.add(
        "batteries",
        stores.rows,
        battery=stores.names_in("batteries"),
        bus=stores.get("bus"),
        **levels,
        cost_per_mwh=cost,
        charge_cost_per_mwh=-cost,  # PyPSA prices a store's net output
        in_service=stores.active,
        note=stores.get("carrier"),
    )
    stores.note(True, "a battery with no limit on its power.")


def _levels(
    storage: Components, level: str, floors: pd.DataFrame, ceilings: pd.DataFrame
) -> dict[str, "pd.Series[float]"]:
    """A battery has one range of levels for all steps, and another for the last."""
    targets, cyclic = storage.series(f"{level}_set"), storage.get(_CYCLIC[level]).astype(bool)
    storage.drop(targets.iloc[:-1].notna().any(), f"{level}_set is dropped, but for the last snapshot.")
    target = targets.iloc[-1]
    outside = (target < floors.iloc[-1] - _NOISE) | (target > ceilings.iloc[-1] + _NOISE)
    refuse(storage.rows, outside & storage.active, f"its last {level}_set is a level that it cannot hold. Correct it.")
    least, most = (target.clip(floors.iloc[-1], ceilings.iloc[-1]).fillna(t.iloc[-1]) for t in (floors, ceilings))
    initial = storage.get(f"{level}_initial").mask(cyclic, _cyclic_level(storage, level, cyclic, least, most))
    refuse(storage.rows, ~np.isfinite(initial), f"its {level}_initial is not a finite number. Give one.")
    low, high = floors.min().clip(upper=initial), ceilings.max().clip(lower=initial)
    bounds = "max_hours" if level == "state_of_charge" else "e_min_pu and e_max_pu"
    storage.drop(
        (floors.iloc[:-1].max() > low) | (ceilings.iloc[:-1].min() < high),
        f"the range of levels from {bounds} is widened, to serve {level}_initial and all snapshots but the last.",
    )
    least, most = least.mask(cyclic, initial), most.mask(cyclic, initial)
    storage.note(low < 0, "its levels are counted from the lowest, which is below 0 in PyPSA.")
    columns = {"min_mwh": low, "max_mwh": high, "initial_mwh": initial, "min_final_mwh": least}
    columns["max_final_mwh"] = most.where(most < high)
    return {name: values - low.clip(upper=0) for name, values in columns.items()}


def _cyclic_level(
    storage: Components, level: str, cyclic: "pd.Series[bool]", least: "pd.Series[float]", most: "pd.Series[float]"
) -> "pd.Series[float]":
    """PyPSA chooses the level at which cyclic storage starts and ends, and a case must be told it."""
    text = f"{_CYCLIC[level]}, so it ends as full as it starts. PyPSA chooses that level. Here it is "
    if storage.network.is_solved and len(solved := storage.source.dynamic[level]):
        chosen, text = solved.iloc[-1].reindex(storage.ids).fillna(0.0), f"{text}that of the network's solution."
    else:
        given = storage.get(f"{level}_initial")
        chosen, text = given.where(given > 0, (least + most) / 2), f"{text}{level}_initial or, if that is 0, half full."
    storage.drop(cyclic & (least < most), text)
    return pd.Series(chosen, dtype=float).clip(least, most)


def _add_reservoirs(units: Components, rows: pd.DataFrame, inflow: pd.DataFrame) -> "pd.Series[str]":
    """A battery has no inflow, so it is put at a bus of its own, with the inflow, behind a turbine and a pump."""
    intake, bus, active = units.intake, units.names_in("buses", " reservoir"), units.active
    if units.ids.empty:
        return bus
    intake.add("buses", rows, bus=bus, in_service=active)
    intake.add_demand(bus, (-inflow).clip(lower=0) * active)
    inflows, labels = rows.assign(id=units.names_in("renewables", " inflow")), {"in_service": active}
    intake.add_renewables(
        inflows,
        bus,
        0 * inflow,
        inflow.clip(lower=0),
        0 * inflow,
        curtailment_per_mwh=units.cost("spill_cost"),
        **labels,
    )
    out = rows["discharge_efficiency"]
    turbines = rows.assign(id=units.names_in("dc_lines", " turbine"), start=bus, end=rows["bus"], low=0.0)
    intake.add_dc_lines(
        turbines.assign(high=rows["discharge_mw"] / out), loss_share=1 - out, cost_per_mwh=rows["cost"] * out, **labels
    )
    pumps = rows.assign(
        id=units.names_in("dc_lines", " pump"), start=rows["bus"], end=bus, low=0.0, high=rows["charge_mw"]
    )
    intake.add_dc_lines(pumps[pumps["high"] > 0], loss_share=1 - rows["charge_efficiency"], **labels)
    units.note(
        True, "a battery and its inflow, as a renewable, at a bus of their own. Its turbine and pump are DC lines."
    )
    return bus
