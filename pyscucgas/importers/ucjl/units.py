"""UnitCommitment.jl's thermal units."""

import numpy as np
import pandas as pd

from pyscucgas.case.schema import LONG_OFF_H
from pyscucgas.importers.common.curves import Curve, Floats, add_curves, from_points, note_error
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.json_file import Json
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.ucjl.sections import Horizon, Section

_OUTPUTS, _COSTS = "Production cost curve (MW)", "Production cost curve ($)"


def add_thermal_units(intake: Intake, units: Section, reserve_products: set[str] | None) -> None:
    if not units.elements:
        return
    rows, ids, steps = units.rows(), units.ids, units.horizon.steps
    outputs, costs = units.values(_OUTPUTS), units.values(_COSTS)
    points = {name: _points(units.horizon, outputs[name], costs[name]) for name in ids}
    lowest, highest = (pd.DataFrame({name: mw[end] for name, (mw, _) in points.items()}) for end in (0, -1))
    forced_on, forced_off = _forced_hours(units)
    available = highest.mask(forced_off, 0.0)
    low, high = lowest.where(highest > 0).min().fillna(0.0), highest.max()

    initial_h = units.numbers("Initial status (h)", LONG_OFF_H)
    refuse(rows, initial_h == 0, '"Initial status (h)" is 0. Give the hours on, or minus the hours off.')
    given_mw = units.numbers("Initial power (MW)", 0.0)
    initial_mw = given_mw.clip(low, high).where(initial_h > 0, 0.0)
    starts = _startup_costs(units)
    intake.add(
        "units",
        rows,
        unit=ids,
        bus=units.texts("Bus"),
        min_mw=low,
        max_mw=high,
        cost_per_mwh=0.0,
        startup_cost=starts.groupby("id")["cost"].first(),
        shutdown_cost=units.numbers("Shutdown cost ($)", 0.0),
        ramp_up_mw=steps * units.numbers("Ramp up limit (MW)", np.inf),
        ramp_down_mw=steps * units.numbers("Ramp down limit (MW)", np.inf),
        startup_max_mw=units.numbers("Startup limit (MW)", np.inf),
        shutdown_max_mw=units.numbers("Shutdown limit (MW)", np.inf),
        min_up_h=np.ceil(units.numbers("Minimum uptime (h)", 1.0)),
        min_down_h=np.ceil(units.numbers("Minimum downtime (h)", 1.0)),
        initial_h=np.sign(initial_h) * np.ceil(initial_h.abs()),
        initial_mw=initial_mw,
        must_run=forced_on.all(),
        max_reserve_mw=pd.Series(0.0, ids).mask(
            _holds_reserve(units, reserve_products) | ("reserve" not in intake.hourly)
        ),
    )
    colder = starts[starts["id"].duplicated()]
    intake.add("startup_costs", colder, unit=colder["id"], off_h=np.ceil(colder["delay"]), cost=colder["cost"])
    intake.add_hourly("availability", available.loc[:, (available < high).any()])
    curves = {name: _curve(*points[name], low[name], high[name]) for name in ids}
    add_curves(intake, "cost_curves", "cost_per_h", curves)

    note_error(intake, curves, "cost", "$/h")
    varying = [name for name, (mw, cost) in points.items() if _leaves(curves[name], mw, cost)]
    intake.note_on("Unit", varying, "the cost curve changes by the hour. That of its fullest capacity is used.")
    intake.note_on("Unit", ids[initial_h == LONG_OFF_H], "no initial status, so it has long been off.")
    intake.note_on("Unit", ids[~np.isclose(initial_mw, given_mw)], "the initial power is moved within its limits.")
    intake.drop_limit("Unit", ids[lowest.max() > low], "the minimum output changes by the hour. The lowest is used.")
    intake.drop_limit("Unit", ids[forced_on.any() & ~forced_on.all()], "must run in some hours only, which is dropped.")


def _points(horizon: Horizon, outputs: Json, costs: Json) -> tuple[Floats, Floats]:
    """The outputs and hourly costs of a curve, with a row for each point and a column for each hour."""
    mw, cost = (np.array([horizon.series(point) for point in values.elements()]) for values in (outputs, costs))
    if not len(mw) or len(mw) != len(cost):
        raise costs.error(f"has {len(cost)} points for {len(mw)} outputs. Give one for each, and at least one.")
    if (np.diff(mw, axis=0) < 0).any():
        raise outputs.error("must rise from the minimum output to the maximum. Put the points in order.")
    return mw, cost * horizon.steps


def _curve(mw: Floats, cost: Floats, low: float, high: float) -> Curve:
    hours = mw[-1] == high
    outputs, first = np.unique(mw[:, hours].mean(axis=1), return_index=True)
    return from_points(outputs, cost[:, hours].mean(axis=1)[first], low, high)


def _leaves(curve: Curve, mw: Floats, cost: Floats) -> bool:
    """Whether the points of some hour in which the unit can run lie off the curve."""
    apart = ~np.isclose(np.interp(mw, curve.mw, curve.values), cost, atol=curve.error + 1e-6)
    return bool(apart[:, mw[-1] > 0].any())


def _forced_hours(units: Section) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The hours in which each unit must be on, and those in which it must be off."""
    on, off = units.series("Must run?", 0.0) > 0, {}
    shape = (units.horizon.hours, units.horizon.steps)
    for name, status in units.values("Commitment status", [None] * (shape[0] * shape[1])).items():
        flags = [np.nan if step.value is None else step.number() for step in status.elements()]
        if len(flags) != shape[0] * shape[1]:
            raise status.error(f"has {len(flags)} values and needs {shape[0] * shape[1]}.")
        by_hour = np.reshape(flags, shape).repeat(units.horizon.case_steps, axis=0)
        on[name] |= (by_hour == 1).any(axis=1)
        off[name] = (by_hour == 0).all(axis=1)
    return on, pd.DataFrame(off)


def _startup_costs(units: Section) -> pd.DataFrame:
    """Each unit's start-up categories, hottest first."""
    delays, costs = units.values("Startup delays (h)", [1.0]), units.values("Startup costs ($)", [0.0])
    categories = []
    for name, place in units.rows()["place"].items():
        hours = [delay.number() for delay in delays[str(name)].elements()]
        prices = costs[str(name)].numbers(len(hours))
        categories += [(name, place, *category) for category in sorted(zip(hours, prices, strict=True))]
    return pd.DataFrame(categories, columns=["id", "place", "delay", "cost"])


def _holds_reserve(units: Section, products: set[str] | None) -> "pd.Series[bool]":
    if products is None:
        return units.series("Provides spinning reserves?", 1.0).any()
    eligible = units.values("Reserve eligibility", []).values()
    return pd.Series([any(name.text() in products for name in names.elements()) for names in eligible], units.ids)
