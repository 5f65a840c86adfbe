"""A PGLib-UC instance: one bus, thermal units and renewables, over its own hours."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.importers.common.curves import Curve, add_curves, from_points, note_error
from pyscucgas.importers.common.intake import HARD_PENALTY_PER_MWH, Intake
from pyscucgas.importers.files.json_file import Json, read_json
from pyscucgas.importers.files.source import Source, refuse

_BUS = "system"
_RENEWABLE_KEYS = {"renewable_min": "power_output_minimum", "renewable_max": "power_output_maximum"}
_UNIT_NUMBERS = (
    "must_run",
    "power_output_minimum",
    "power_output_maximum",
    "power_output_t0",
    "ramp_up_limit",
    "ramp_down_limit",
    "ramp_startup_limit",
    "ramp_shutdown_limit",
    "time_up_minimum",
    "time_down_minimum",
    "time_up_t0",
    "time_down_t0",
    "unit_on_t0",
)


def read_pglib_uc(source: Source, intake: Intake) -> None:
    root = read_json(source)
    periods = root["time_periods"].number()
    if periods < 1 or periods % 1:
        raise root["time_periods"].error("must be a whole number above 0.")
    steps = intake.steps_per_hour
    thermal = root["thermal_generators"].members()
    renewables = root.get("renewable_generators", {}).members()

    def hourly(series: dict[str, Json]) -> pd.DataFrame:
        return pd.DataFrame({name: np.repeat(values.numbers(int(periods)), steps) for name, values in series.items()})

    intake.add("buses", pd.DataFrame({"place": [source.name]}), bus=_BUS)
    intake.hourly["power_demand"] = hourly({_BUS: root["demand"]})
    if "reserves" in root:
        intake.hourly["reserve"] = hourly({"reserve_mw": root["reserves"]})
    _add_units(intake, thermal)
    if renewables:
        for table, key in _RENEWABLE_KEYS.items():
            intake.hourly[table] = hourly({name: plant[key] for name, plant in renewables.items()})
        plants = pd.DataFrame({"place": [plant.place for plant in renewables.values()]})
        capacity = intake.hourly["renewable_max"].max().to_numpy()
        intake.add("renewables", plants, renewable=list(renewables), bus=_BUS, max_mw=capacity)

    intake.penalties = replace(
        intake.penalties, power_shed_per_mwh=HARD_PENALTY_PER_MWH, reserve_shortfall_per_mwh=HARD_PENALTY_PER_MWH
    )
    intake.note(
        f'The format has no grid: everything is at one bus, "{_BUS}". Its demand and reserve are hard limits, so '
        f"missing either costs {HARD_PENALTY_PER_MWH:,.0f} $/MWh."
    )
    for plant in (*thermal.values(), *renewables.values()):
        plant.pass_over("name")
    intake.drop_unread(root.unread())


def _add_units(intake: Intake, thermal: dict[str, Json]) -> None:
    units = pd.DataFrame(
        [[name, unit.place, *(unit[key].number() for key in _UNIT_NUMBERS)] for name, unit in thermal.items()],
        columns=["id", "place", *_UNIT_NUMBERS],
    )
    refuse(units, ~units["unit_on_t0"].isin([0, 1]), "unit_on_t0 is {unit_on_t0:g} and must be 0 or 1.")
    starts = pd.DataFrame(
        [
            (name, place, category["lag"].number(), category["cost"].number())
            for (name, unit), place in zip(thermal.items(), units["place"], strict=True)
            for category in unit["startup"].elements()
        ],
        columns=["id", "place", "lag", "cost"],
    ).sort_values(["id", "lag"], kind="stable")
    colder = starts[starts["id"].duplicated()].sort_index()
    hottest = starts.drop_duplicates("id").set_index("id").reindex(units["id"]).set_axis(units.index)

    ids, low, on = units["id"], units["power_output_minimum"], units["unit_on_t0"] == 1
    initial_h = units["time_up_t0"].where(on, units["time_down_t0"])
    # PGLib's ramps act on the output above the minimum, so they also bind in the steps from and to zero.
    last_hour_mw = low + units["ramp_down_limit"]
    intake.add(
        "units",
        units,
        unit=ids,
        bus=_BUS,
        min_mw=low,
        max_mw=units["power_output_maximum"],
        cost_per_mwh=0.0,
        startup_cost=hottest["cost"],
        ramp_up_mw=units["ramp_up_limit"],
        ramp_down_mw=units["ramp_down_limit"],
        startup_max_mw=np.minimum(units["ramp_startup_limit"], low + units["ramp_up_limit"]),
        shutdown_max_mw=np.minimum(units["ramp_shutdown_limit"], last_hour_mw),
        min_up_h=units["time_up_minimum"],
        min_down_h=units["time_down_minimum"],
        initial_h=initial_h.clip(lower=1) * np.where(on, 1, -1),
        initial_mw=units["power_output_t0"].where(on, 0.0),
        must_run=units["must_run"] != 0,
    )
    intake.add("startup_costs", colder, unit=colder["id"], off_h=colder["lag"], cost=colder["cost"])
    curves = {name: _cost_curve(unit) for name, unit in thermal.items()}
    add_curves(intake, "cost_curves", "cost_per_h", curves)

    note_error(intake, curves, "cost", "$/h")
    intake.note_on("Unit", ids[initial_h < 1], "0 hours in the initial state taken as 1.")
    intake.drop_limit(
        "Unit",
        ids[last_hour_mw < units[["ramp_shutdown_limit", "power_output_maximum"]].min(axis=1)],
        "the ramp-down limit caps output plus reserve in the hour before a stop, where PGLib caps only the output.",
    )
    intake.drop_limit(
        "Unit",
        ids[(hottest["lag"] > units["time_down_minimum"].clip(lower=1)) & ids.isin(colder["id"])],
        "a start before the first lag pays the hottest cost, where PGLib charges the coldest.",
    )


def _cost_curve(unit: Json) -> Curve:
    production = unit["piecewise_production"]
    points = np.array([(point["mw"].number(), point["cost"].number()) for point in production.elements()])
    if len(points):
        points = np.unique(points, axis=0)
    if not len(points) or (np.diff(points[:, 0]) == 0).any():
        raise production.error("needs at least one point, and one cost for each output.")
    low, high = unit["power_output_minimum"].number(), unit["power_output_maximum"].number()
    return from_points(points[:, 0], points[:, 1], low, high)
