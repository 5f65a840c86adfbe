"""UnitCommitment.jl's thermal units."""

import numpy as np
import pandas as pd

from pyscucgas.case.schema import LONG_OFF_H
from pyscucgas.importers.common.curves import Curve, Floats, add_curves, from_points, note_error
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.ucjl import repairs, reserves
from pyscucgas.importers.ucjl.sections import Section


def add_thermal_units(intake: Intake, units: Section, reserve_products: Section | None) -> None:
    if not units.elements:
        return
    rows, ids, steps = units.rows(), units.ids, units.horizon.steps
    points = repairs.cost_points(intake, units)
    lowest, highest = (pd.DataFrame({name: mw[end] for name, (mw, _) in points.items()}) for end in (0, -1))
    forced_on, forced_off = _forced_hours(intake, units)
    available = highest.mask(forced_off, 0.0)
    low, high = lowest.where(highest > 0).min().fillna(0.0), highest.max()

    initial_h = units.numbers("Initial status (h)", LONG_OFF_H)
    refuse(rows, initial_h == 0, '"Initial status (h)" is 0. Give the hours on, or minus the hours off.')
    given_mw = units.numbers("Initial power (MW)", 0.0)
    initial_mw = given_mw.clip(low, high).where(initial_h > 0, 0.0)
    min_down_h = units.numbers("Minimum downtime (h)", 1.0).apply(np.ceil)
    starts = repairs.startup_costs(intake, units)
    holds_reserve, stands_by = reserves.add_providers(intake, units, reserve_products)

    up, down = (units.numbers(f"Ramp {way} limit (MW)", np.inf) for way in ("up", "down"))
    start_limit = repairs.startup_limits(intake, units, lowest.max())
    stop_limit = units.numbers("Shutdown limit (MW)", np.inf)
    # Ramps act on the output above a constant minimum, so they also bind in the steps from and to zero.
    floor = low.where(lowest.max() == low, np.inf)
    first_mw, last_mw = start_limit.clip(upper=floor + up), stop_limit.clip(upper=floor + down)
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
        ramp_up_mw=steps * up,
        ramp_down_mw=steps * down,
        startup_max_mw=first_mw,
        shutdown_max_mw=last_mw,
        min_up_h=np.ceil(units.numbers("Minimum uptime (h)", 1.0)),
        min_down_h=min_down_h,
        initial_h=np.sign(initial_h) * np.ceil(initial_h.abs()),
        initial_mw=initial_mw,
        must_run=forced_on.all(),
        max_reserve_mw=pd.Series(0.0, ids).mask(holds_reserve),
        quick_start=stands_by,
    )
    colder = starts.assign(off_h=np.ceil(starts["delay"]))[starts["id"].duplicated()]
    colder = colder.drop_duplicates(["id", "off_h"], keep="last")
    intake.add("startup_costs", colder, unit=colder["id"], off_h=colder["off_h"], cost=colder["cost"])
    intake.add_hourly("availability", available.loc[:, (available < high).any()])
    curves = {name: _curve(*points[name], low[name], high[name]) for name in ids}
    add_curves(intake, "cost_curves", "cost_per_h", curves)

    note_error(intake, curves, "cost", "$/h")
    varying = [name for name, (mw, cost) in points.items() if _leaves(curves[name], mw, cost)]
    intake.drop_limit("Unit", varying, "the cost curve changes by the hour. That of its fullest capacity is used.")
    intake.note_on("Unit", ids[initial_h == LONG_OFF_H], "no initial status, so it has long been off.")
    intake.note_on("Unit", ids[~np.isclose(initial_mw, given_mw)], "the initial power is moved within its limits.")
    ramped_start = first_mw < np.minimum(start_limit, high)
    intake.note_on(
        "Unit",
        ids[ramped_start | (last_mw < np.minimum(stop_limit, high))],
        "as in UnitCommitment.jl's default formulation, its ramps also limit the output above the minimum at a start "
        "and a stop.",
    )
    intake.note_on(
        "Unit",
        ids[holds_reserve & (down < high - low) & ("reserve" in intake.hourly)],
        "its ramp-down limit holds its output, where that formulation counts its reserve too.",
    )
    first_delay = starts.groupby("id")["delay"].first().reindex(ids)
    for affected, text in (
        (lowest.max() > low, "the minimum output changes by the hour. The lowest is used."),
        (forced_on.any() & ~forced_on.all(), "must run in some hours only, which is dropped."),
        ((given_mw > high) & (given_mw - down > low), "ramps down from its maximum, not its higher initial power."),
        (ramped_start & (-initial_h >= min_down_h), "its ramp limits a start in hour 1, which the source exempts."),
        (
            (first_delay > min_down_h.clip(lower=1)) & ids.isin(colder["id"]),
            "a start before the first delay pays the hottest cost, where the source charges the coldest.",
        ),
        (~forced_on.all() & (steps > 1), "starts and stops on the hour, and its limits for them hold a whole hour."),
    ):
        intake.drop_limit("Unit", ids[affected], text)


def _curve(mw: Floats, cost: Floats, low: float, high: float) -> Curve:
    hours = mw[-1] == high
    outputs, first = np.unique(mw[:, hours].mean(axis=1), return_index=True)
    return from_points(outputs, cost[:, hours].mean(axis=1)[first], low, high)


def _leaves(curve: Curve, mw: Floats, cost: Floats) -> bool:
    """Whether the points of some hour in which the unit can run lie off the curve."""
    apart = ~np.isclose(np.interp(mw, curve.mw, curve.values), cost, atol=curve.error + 1e-6)
    return bool(apart[:, mw[-1] > 0].any())


def _forced_hours(intake: Intake, units: Section) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The steps in which each unit must be on, and those in which it must be off. Either holds for a whole hour."""
    on, off, split = units.series("Must run?", 0.0) > 0, {}, []
    shape = (units.horizon.hours, units.horizon.steps)
    for name, status in units.values("Commitment status", [None] * (shape[0] * shape[1])).items():
        flags = [np.nan if step.value is None else step.number() for step in status.elements()]
        if len(flags) != shape[0] * shape[1]:
            raise status.error(f"has {len(flags)} values and needs {shape[0] * shape[1]}.")
        by_hour = np.reshape(flags, shape).repeat(units.horizon.case_steps, axis=0)
        on[name] |= (by_hour == 1).any(axis=1)
        off[name] = (by_hour == 0).all(axis=1)
        split += [name] * bool((by_hour[~off[name]] == 0).any())
    intake.drop_limit("Unit", split, "must be off for a part of an hour, which is dropped.")
    return on, pd.DataFrame(off)
