"""A PyPSA network's storage units and stores, as batteries."""

import pandas as pd

from pyscucgas.importers.common.intake import AMPLE_MW, Intake
from pyscucgas.importers.pypsa.network import Components


def add_storage_units(intake: Intake, units: Components) -> None:
    if units.ids.empty:
        return
    kind, table, size = units.kind, units.static, units.capacity(intake, "p_nom").clip(upper=AMPLE_MW)
    energy = size * table["max_hours"]
    initial = _initial_level(intake, units, "state_of_charge", "cyclic_state_of_charge", 0 * energy, energy)
    rows = units.rows.assign(
        bus=table["bus"],
        active=table["active"],
        charge_mw=size * intake.steady(kind, -units.complete("p_min_pu"), "−p_min_pu", "lowest").clip(lower=0),
        discharge_mw=size * intake.steady(kind, units.complete("p_max_pu"), "p_max_pu", "lowest").clip(lower=0),
        cost=intake.steady(kind, units.complete("marginal_cost"), "marginal_cost", "mean").clip(lower=0),
    )
    for way, name in (("charge", "efficiency_store"), ("discharge", "efficiency_dispatch")):
        # An efficiency of 0 is PyPSA's way to say that a reservoir cannot pump.
        efficiency = intake.steady(kind, units.complete(name), name, "mean")
        rows[f"{way}_mw"] *= efficiency > 0
        rows[f"{way}_efficiency"] = efficiency.where(efficiency > 0, 1.0)

    inflow = units.complete("inflow")
    fed = inflow.any()
    _add_reservoirs(intake, units.only(fed), rows[fed], inflow.loc[:, fed])
    intake.add(
        "batteries",
        rows,
        battery=units.ids,
        bus=rows["bus"].mask(fed, _reservoir(rows)),
        max_mwh=energy,
        initial_mwh=initial,
        min_final_mwh=initial.where(table["cyclic_state_of_charge"]),
        max_charge_mw=rows["charge_mw"].mask(fed),
        max_discharge_mw=rows["discharge_mw"].mask(fed),
        charge_efficiency=rows["charge_efficiency"].mask(fed),
        discharge_efficiency=rows["discharge_efficiency"].mask(fed),
        cost_per_mwh=rows["cost"].mask(fed),
        in_service=table["active"],
        note=table["carrier"],
    )
    intake.note_on(kind, units.ids[~fed], "a battery, which never charges and discharges in the same hour.")
    _note_dropped(intake, units, ["state_of_charge_set", "p_set", "p_dispatch_set", "p_store_set"])


def add_stores(intake: Intake, stores: Components) -> None:
    if stores.ids.empty:
        return
    kind, table, size = stores.kind, stores.static, stores.capacity(intake, "e_nom").clip(upper=AMPLE_MW**1.5)
    floors, ceilings = (stores.complete(f"e_{end}_pu") * size for end in ("min", "max"))
    low, high = floors.min().clip(lower=0), ceilings.max()
    initial = _initial_level(intake, stores, "e", "e_cyclic", low, high)
    intake.add(
        "batteries",
        stores.rows,
        battery=_unused(intake, "batteries", stores.rows["id"], "store"),
        bus=table["bus"],
        min_mwh=low.clip(upper=initial),
        max_mwh=high.clip(lower=initial),
        initial_mwh=initial,
        min_final_mwh=initial.where(table["e_cyclic"], 0.0).clip(lower=floors.iloc[-1]),
        in_service=table["active"],
        note=table["carrier"],
    )
    intake.note_on(kind, stores.ids, "a battery with no limit on its power.")
    intake.note_on(kind, stores.ids[stores.complete("marginal_cost").any()], "marginal_cost is dropped.")
    intake.note_on(kind, stores.ids[floors.min() < 0], "its level cannot fall below 0 here.")
    widened = (floors.iloc[:-1].max() > low.clip(upper=initial)) | (ceilings.min() < high.clip(lower=initial))
    intake.drop_limit(kind, stores.ids[widened], "one range of levels serves all hours and the initial level.")
    _note_dropped(intake, stores, ["e_set", "p_set"])


def _initial_level(
    intake: Intake, storage: Components, level: str, cyclic_flag: str, low: "pd.Series[float]", high: "pd.Series[float]"
) -> "pd.Series[float]":
    """PyPSA chooses the level at which cyclic storage starts and ends, and a case must be told it."""
    given, cyclic = storage.static[f"{level}_initial"], storage.static[cyclic_flag].astype(bool)
    if storage.network.is_solved:
        solved = storage.network.components[storage.kind].dynamic[level].iloc[-1].reindex(storage.ids, fill_value=0.0)
        chosen, source = solved, "the level of the network's solution"
    else:
        chosen, source = given.where(given > 0, (low + high) / 2), f"{level}_initial or, if that is 0, half full"
    text = f"cyclic, so it must end as full as it starts. PyPSA chooses that level. Here it is {source}."
    intake.note_on(storage.kind, storage.ids[cyclic], text)
    if level == "state_of_charge":
        intake.note_on(storage.kind, storage.ids[~cyclic & (given > high)], "the initial level is cut to its capacity.")
        given = given.clip(upper=high)
    return given.mask(cyclic, chosen.clip(low, high))


def _add_reservoirs(intake: Intake, units: Components, rows: pd.DataFrame, inflow: pd.DataFrame) -> None:
    """A battery has no inflow, so it is put at a bus of its own, with the inflow, behind a turbine and a pump."""
    bus, active = _reservoir(rows), rows["active"]
    intake.add("buses", rows, bus=bus, in_service=active)
    spill_cost = intake.steady(units.kind, units.series("spill_cost", 0.0), "spill_cost", "mean").clip(lower=0)
    inflows = rows.assign(id=rows["id"].map("{} inflow".format))
    intake.add_renewables(
        inflows, bus, 0 * inflow, inflow, 0 * inflow, curtailment_per_mwh=spill_cost, in_service=active
    )
    out = rows["discharge_efficiency"]
    turbines = rows.assign(id=rows["id"].map("{} turbine".format), start=bus, end=rows["bus"], low=0.0)
    intake.add_dc_lines(
        turbines.assign(high=rows["discharge_mw"] / out),
        loss_share=1 - out,
        cost_per_mwh=rows["cost"] * out,
        in_service=active,
    )
    pumps = rows.assign(
        id=rows["id"].map("{} pump".format), start=rows["bus"], end=bus, low=0.0, high=rows["charge_mw"]
    )
    intake.add_dc_lines(pumps[pumps["high"] > 0], loss_share=1 - rows["charge_efficiency"], in_service=active)
    intake.note_on(
        units.kind,
        units.ids,
        "a battery and its inflow, as a renewable, at a bus of their own. Its turbine and pump are DC lines.",
    )


def _reservoir(rows: pd.DataFrame) -> "pd.Series[str]":
    return rows["id"].map("{} reservoir".format)


def _unused(intake: Intake, table: str, ids: "pd.Series[str]", prefix: str) -> "pd.Series[str]":
    taken = intake.tables[table].iloc[:, 0].tolist() if table in intake.tables else []
    return ids.mask(ids.isin(taken), ids.map(f"{prefix} {{}}".format))


def _note_dropped(intake: Intake, storage: Components, set_points: list[str]) -> None:
    storage.drop_limits(
        intake,
        standing_loss=storage.series("standing_loss", 0.0).any(),
        sign=storage.static["sign"] != 1,
        **{name: storage.series(name).notna().any() for name in set_points},
    )
    costs = [storage.series(f"marginal_cost_{name}", 0.0).any() for name in ("quadratic", "storage")]
    other = costs[0] | costs[1] | (storage.series("marginal_cost", 0.0) < 0).any()
    other |= storage.ids.isin(storage.breakpoints("marginal_cost"))
    intake.note_on(storage.kind, storage.ids[other], "negative, quadratic, piecewise and holding costs are dropped.")
