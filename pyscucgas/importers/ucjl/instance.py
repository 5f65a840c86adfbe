"""A UnitCommitment.jl instance, in any version of its JSON."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.case.schema import MAX_HOURS
from pyscucgas.importers.common.intake import AMPLE_MW, HARD_PENALTY_PER_MWH, Intake
from pyscucgas.importers.files.json_file import Json, read_json
from pyscucgas.importers.files.source import Source, refuse
from pyscucgas.importers.ucjl import reserves
from pyscucgas.importers.ucjl.contingencies import add_contingencies, read_affected, single_lines
from pyscucgas.importers.ucjl.sections import Horizon, Section
from pyscucgas.importers.ucjl.units import add_thermal_units

_KINDS = {
    "Buses": "Bus",
    "Generators": "Unit",
    "Transmission lines": "Line",
    "Contingencies": "Contingency",
    "Storage units": "Storage",
    "Price-sensitive loads": "Price-sensitive load",
}
_BALANCE_PENALTY = "Power balance penalty ($/MW)"
_OLD_RESERVE, _OLD_RESERVE_PENALTY = "Spinning (MW)", "Reserve shortfall penalty ($/MW)"
_TIME_KEYS = {"Time horizon (h)": 60, "Time (h)": 60, "Time horizon (min)": 1}  # minutes in each one's unit
# Labels, what importers/scenarios.py reads, a weight on investment, and what only an AC model reads.
_IDLE_PARAMETERS = ("Version", "Scenario name", "Scenario weight", "Investment cost weight")
_IDLE_KEYS = ("Load (MVAr)", "Minimum reactive power (MVAr)", "Maximum reactive power (MVAr)")


def read_ucjl(source: Source, intake: Intake) -> None:
    root = read_json(source)
    parameters = root["Parameters"]
    horizon = _horizon(intake, parameters)
    sections = {key: Section(kind, root.get(key, {}).members(), horizon) for key, kind in _KINDS.items()}
    buses, generators, lines, outages, storage, loads = sections.values()
    if not buses.elements:
        raise root.error('"Buses" is missing or empty. Add at least one bus.')

    intake.add("buses", buses.rows(), bus=buses.ids)
    demand = buses.series("Load (MW)")
    intake.add_hourly("power_demand", demand)
    _state_penalty(intake, horizon, "power_shed_per_mwh", horizon.series(parameters.get(_BALANCE_PENALTY, 1000.0)))
    products = _add_reserve(intake, root, horizon)

    generators = generators.existing(intake)
    types = generators.texts("Type", "thermal").str.lower()
    refuse(generators.rows(), ~types.isin(["thermal", "profiled"]), '"Type" must be "Thermal" or "Profiled".')
    add_thermal_units(intake, generators.only(types == "thermal"), products)
    _add_profiled_units(intake, generators.only(types == "profiled"))
    _add_flexible_loads(intake, loads)
    _add_batteries(intake, storage.existing(intake))
    affected = read_affected(outages, sections)
    if lines.elements:
        _add_lines(intake, lines.existing(intake), single_lines(affected))
    elif len(buses.elements) > 1:
        _join_buses(intake, buses)
    add_contingencies(intake, outages, affected)

    parameters.pass_over(*_IDLE_PARAMETERS)
    for section in sections.values():
        section.pass_over(*_IDLE_KEYS)
    if "SOURCE" in root:
        intake.note(f"The instance asks to be cited as: {root['SOURCE'].text()}")
    intake.drop_unread(root.unread())


def _horizon(intake: Intake, parameters: Json) -> Horizon:
    key = next((key for key in _TIME_KEYS if key in parameters), "Time horizon (h)")
    hours = parameters[key].number() * _TIME_KEYS[key] / 60
    if hours % 1 or not 1 <= hours <= MAX_HOURS:
        raise parameters[key].error(f"must be a whole number of hours, from 1 to {MAX_HOURS}.")
    step = parameters.get("Time step (min)", 60.0)
    if step.number() < 1 or 60 % step.number():
        raise step.error("must divide 60, as 15 or 30 does.")
    steps = round(60 / step.number())
    intake.note_averaging(step.number())
    if steps > 1:
        intake.note(f"The format gives ramps, costs and penalties for each step, so they are multiplied by {steps}.")
    return Horizon(int(hours), steps, intake.steps_per_hour)


def _state_penalty(intake: Intake, horizon: Horizon, name: str, per_step: np.typing.ArrayLike) -> None:
    """A case has one penalty of a kind, so it gets the highest. One below 0 means a hard limit."""
    given = np.asarray(per_step)
    prices = np.where(given < 0, HARD_PENALTY_PER_MWH, given * horizon.steps)
    intake.penalties = replace(intake.penalties, **{name: float(prices.max())})
    intake.stated_penalties.add(name)
    if prices.min() < prices.max():
        intake.drop_limit("Penalty", [name], f"differs by hour or by element. The highest, {prices.max():,g}, is used.")
    elif (given < 0).any():
        intake.note(f"The file allows no shortfall, so {name} is {HARD_PENALTY_PER_MWH:,.0f}.")


def _add_reserve(intake: Intake, root: Json, horizon: Horizon) -> Section | None:
    """Add the reserve, and give its products. The old form has none."""
    given = root.get("Reserves", {}).members()
    if not given:
        root["Parameters"].pass_over(_OLD_RESERVE_PENALTY)
    if any(not isinstance(value.value, dict) for value in given.values()):
        intake.drop_limit("Reserve", sorted(given.keys() - {_OLD_RESERVE}), "dropped, only spinning reserve is read.")
        if _OLD_RESERVE in given:
            intake.add_hourly("reserve", pd.DataFrame({"reserve_mw": horizon.series(given[_OLD_RESERVE])}))
            penalty = horizon.series(root["Parameters"].get(_OLD_RESERVE_PENALTY, -1.0))
            _state_penalty(intake, horizon, "reserve_shortfall_per_mwh", penalty)
        return None

    products = Section("Reserve", given, horizon)
    products = products.without(intake, ~reserves.types(products).isin(reserves.TYPES), "dropped, its type is unknown.")
    if reserves.types(products).tolist() == ["spinning"]:
        intake.add_hourly("reserve", products.series("Amount (MW)").set_axis(["reserve_mw"], axis=1))
        _state_penalty(intake, horizon, "reserve_shortfall_per_mwh", products.series(reserves.PENALTY, -1.0))
    elif products.elements:
        reserves.add_products(intake, products)
    return products


def _add_profiled_units(intake: Intake, plants: Section) -> None:
    highest = plants.series("Maximum power (MW)")
    lowest = plants.series("Minimum power (MW)", 0.0)
    costs = plants.series("Cost ($/MW)") * plants.horizon.steps
    intake.add_renewables(plants.rows(), plants.texts("Bus"), lowest, highest, costs)
    intake.note_on("Unit", plants.ids, "a profiled unit, which is in renewables.csv.")


def _add_flexible_loads(intake: Intake, loads: Section) -> None:
    if not loads.elements:
        return
    demand, revenue = loads.series("Demand (MW)"), loads.series("Revenue ($/MW)") * loads.horizon.steps
    buses = loads.texts("Bus")
    known = buses.isin(intake.tables["buses"]["bus"])
    refuse(loads.rows().assign(bus=buses), ~known, 'bus "{bus}" is not under "Buses". Add it, or correct the name.')
    intake.add_demand(buses, demand, follows_profile=True)
    rows = loads.rows().assign(id=loads.ids + " unserved")
    intake.add_renewables(rows, buses, 0 * demand, demand, revenue)
    total = (demand * revenue).to_numpy().sum() / intake.steps_per_hour
    intake.note_on(
        loads.kind,
        loads.ids,
        "a demand, and a row of renewables.csv that meets it at the price of the lost revenue. Costs are therefore "
        f"${total:,.2f} above UnitCommitment.jl's, which subtracts the revenue.",
    )


def _add_batteries(intake: Intake, storage: Section) -> None:
    ids, steps = storage.ids, storage.horizon.steps
    floors, ceilings = storage.series("Minimum level (MWh)", 0.0), storage.series("Maximum level (MWh)")
    initial = storage.numbers("Initial level (MWh)", 0.0)
    # The initial level need not lie within the file's limits, but must within a case's.
    floor = intake.steady(storage.kind, floors, "the minimum level", "lowest")
    ceiling = intake.steady(storage.kind, ceilings, "the maximum level", "highest")
    charging, discharging = (storage.mean(intake, f"{way} efficiency", 1.0) for way in ("Charge", "Discharge"))
    charge_cost, discharge_cost = (storage.mean(intake, f"{way} cost ($/MW)") for way in ("Charge", "Discharge"))
    intake.add(
        "batteries",
        storage.rows(),
        battery=ids,
        bus=storage.texts("Bus"),
        min_mwh=floor.clip(upper=initial),
        max_mwh=ceiling.clip(lower=initial),
        initial_mwh=initial,
        min_final_mwh=storage.numbers("Last period minimum level (MWh)", np.nan).fillna(floors.iloc[-1]),
        max_final_mwh=storage.numbers("Last period maximum level (MWh)", np.nan),
        max_charge_mw=storage.tightest(intake, "Maximum charge rate (MW)"),
        max_discharge_mw=storage.tightest(intake, "Maximum discharge rate (MW)"),
        charge_efficiency=charging,
        discharge_efficiency=discharging,
        cost_per_mwh=steps * (discharge_cost + charge_cost / (charging * discharging)),
    )
    storage.pass_over("Allow simultaneous charging and discharging")
    intake.note_on(storage.kind, ids, "a battery, which never charges and discharges in the same hour.")
    widened = (floors.max() > floor.clip(upper=initial)) | (ceilings.min() < ceiling.clip(lower=initial))
    minimum_rates = storage.series("Minimum charge rate (MW)", 0.0) + storage.series("Minimum discharge rate (MW)", 0.0)
    for affected, text in (
        (widened, "one range of levels serves all hours, wide enough for each hour's and for the initial level."),
        (storage.series("Loss factor", 0.0).any(), "the standing loss is dropped."),
        (minimum_rates.any(), "the minimum rates of charge and discharge are dropped."),
        (charge_cost != 0, "the cost of charging is paid when that energy is discharged."),
    ):
        intake.drop_limit(storage.kind, ids[affected], text)


def _add_lines(intake: Intake, lines: Section, outages: set[str]) -> None:
    lines.pass_over("Reactance (ohms)", "Max number of parallel circuits")  # flows follow the susceptance alone
    idle = (lines.numbers("Susceptance (S)") == 0) | (lines.texts("Source bus") == lines.texts("Target bus"))
    intake.keep(lines.kind, lines.rows(), idle, "it has no susceptance, or both ends at one bus")
    lines.only(idle).pass_over()
    lines = lines.only(~idle)
    normal, emergency = (lines.tightest(intake, f"{key} flow limit (MW)", np.inf) for key in ("Normal", "Emergency"))
    intake.add(
        "lines",
        lines.rows(),
        line=lines.ids,
        from_bus=lines.texts("Source bus"),
        to_bus=lines.texts("Target bus"),
        reactance_pu=1 / lines.numbers("Susceptance (S)"),
        limit_mw=normal,
        emergency_limit_mw=emergency.mask(np.isinf(emergency) & np.isfinite(normal), AMPLE_MW),
        contingency=lines.ids.isin(outages),
    )
    penalties = lines.series("Flow limit penalty ($/MW)", 5000.0).loc[:, np.isfinite(np.minimum(normal, emergency))]
    if len(penalties.columns):
        _state_penalty(intake, lines.horizon, "overload_per_mwh", penalties)
        intake.note(
            "Normal flow limits are hard, where UnitCommitment.jl lets them be broken at the flow penalty. An overload "
            "after outages is charged for each outage, where UnitCommitment.jl charges only a line's worst."
        )
    cheap = (penalties.min() * lines.horizon.steps < intake.penalties.power_shed_per_mwh) & np.isfinite(normal)
    intake.drop_limit(
        lines.kind, cheap.index[cheap], "its normal limit is hard, though the file prices an overload below shed load."
    )


def _join_buses(intake: Intake, buses: Section) -> None:
    """Without lines the format means one copper plate, and a case would mean islands."""
    others = buses.rows().iloc[1:]
    ends = {"from_bus": buses.ids[0], "to_bus": others["id"]}
    intake.add("lines", others, line="to " + others["id"], **ends, reactance_pu=1.0, contingency=False)
    intake.note(f"The file has no lines, so every bus is joined to {buses.ids[0]} by a line without a limit.")
