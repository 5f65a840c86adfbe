"""A PyPSA network's plants as units: their commitment, ramps and cost curves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from pyscucgas.case.schema import LONG_OFF_H
from pyscucgas.importers.common.curves import Curve, add_curves, from_points, from_polynomial, note_error
from pyscucgas.importers.common.intake import AMPLE_MW
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.pypsa.components import PIECEWISE, Components, varies

RAMPS = ("ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down")
CURVES = ("marginal_cost_quadratic", PIECEWISE("marginal_cost"))
_TIMES = ("min_up_time", "min_down_time", "up_time_before", "down_time_before")
COMMITMENT = (*_TIMES, "start_up_cost", "shut_down_cost", "stand_by_cost", "p_nom_mod")  # idle unless committable
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Injection:
    """What plants put into their buses. All but `table` have a row for each snapshot, and are of one module."""

    table: pd.DataFrame  # bus, factor (MW for each MW of PyPSA's p), size, committable, modules
    low: pd.DataFrame  # while on
    high: pd.DataFrame
    cost: pd.DataFrame
    held: pd.DataFrame  # where a set point keeps a committable plant on

    def only(self, chosen: "pd.Series[bool]") -> "Injection":
        return Injection(self.table[chosen], *(t.loc[:, chosen] for t in (self.low, self.high, self.cost, self.held)))


def add_units(units: Components, injection: Injection) -> None:
    intake, table, cost = units.intake, injection.table, injection.cost
    committable, absorbed = table["committable"], _absorbed(units, injection)
    low, high = injection.low + absorbed, injection.high + absorbed
    must_run = ~committable | injection.held.all()
    can_run = low <= high
    min_mw = low.where(can_run).min().fillna(low.min())
    units.drop(
        ~must_run & ((low > min_mw) & ~injection.held & (can_run | (min_mw == 0))).any(),
        "p_min_pu changes over time, and its lowest is used throughout.",
    )
    high = high.where(can_run, 0.0)
    limits = _operating_limits(units, table, must_run, min_mw, high.max().clip(lower=min_mw), absorbed.iloc[0])
    floor = low.where(injection.held | must_run, 0.0)
    columns = limits.assign(
        bus=_behind_floor(units, table["bus"], floor.loc[:, floor.max() > limits["min_mw"] * must_run]),
        cost_per_mwh=units.snapshots.mean(cost),
        must_run=must_run,
        in_service=units.active,
        note=units.get("carrier"),
    ).join(_commitment(units, committable))
    columns["no_load_cost_per_h"] = columns["no_load_cost_per_h"].fillna(0.0) - units.snapshots.mean(cost * absorbed)
    columns["initial_h"] = columns["initial_h"].fillna(1)
    curves = _curves(units, table, limits, absorbed.iloc[0])

    plant_of = _module_names(units, table["modules"])
    columns = columns.reindex(plant_of).set_axis(plant_of.index)
    columns.loc[plant_of.duplicated(), ["initial_h", "initial_mw", "initial_mw_known"]] = LONG_OFF_H, np.nan, True
    rows = units.rows.reindex(plant_of).set_axis(plant_of.index)
    intake.add("units", rows, unit=plant_of.index, **{name: columns[name] for name in columns.columns})
    for name, values, needed in (
        ("availability", high, high.min() < limits["max_mw"]),
        ("unit_cost", cost, varies(cost)),
    ):
        intake.add_hourly(name, values[plant_of].set_axis(plant_of.index, axis=1).loc[:, plant_of.map(needed)])
    curves = {str(unit): curves[plant] for unit, plant in plant_of.items() if plant in curves}
    add_curves(intake, "cost_curves", "cost_per_h", curves)
    note_error(intake, curves, "cost", "$/h")


def add_fixed_cost(components: Components, per_h: pd.DataFrame) -> None:
    """A cost that no choice changes, as that of a unit which is always on and produces nothing."""
    cost = components.snapshots.mean(per_h)
    paying = components.only(cost != 0)
    paying.intake.add(
        "units",
        paying.rows,
        unit=paying.names_in("units", " cost"),
        bus=paying.static["bus0" if "bus0" in paying.static else "bus"],
        **dict.fromkeys(("min_mw", "max_mw", "cost_per_mwh"), 0.0),
        no_load_cost_per_h=cost[paying.ids],
        must_run=True,
        initial_h=1,
        in_service=paying.active,
    )
    paying.note(True, "the cost of its p_set is that of a unit which produces nothing.")


def _absorbed(units: Components, injection: Injection) -> pd.DataFrame:
    """Output is never negative in a case, so what a plant can absorb is a demand, and its output is higher by that."""
    absorbed = (-injection.low).clip(lower=0)
    for unit in units.ids[units.uses(*RAMPS, *CURVES)]:  # these must be measured from one level
        absorbed[unit] = absorbed[unit].max()
    units.intake.add_demand(injection.table["bus"], absorbed * units.active)
    text = "what it can absorb is a demand, and its output is higher by as much, which keeps costs and flows exact."
    units.note(absorbed.any(), text)
    return absorbed


def _behind_floor(units: Components, bus: "pd.Series[str]", floor: pd.DataFrame) -> "pd.Series[str]":
    """The units' buses. One that must produce a `floor` gets its own, with that demand and no other way to meet it."""
    units, intake = units.only(pd.Series(units.ids.isin(floor.columns), units.ids)), units.intake
    if units.ids.empty:
        return bus
    own, active = units.names_in("buses", " minimum"), units.active
    intake.add("buses", units.rows, bus=own, in_service=active)
    intake.add_demand(own, floor * active)
    intake.add_demand(bus, -floor * active)
    ends = {"id": units.names_in("dc_lines", " outlet"), "start": own, "end": bus[units.ids]}
    intake.add_dc_lines(units.rows.assign(**ends, low=0.0, high=AMPLE_MW), in_service=active)
    units.note(True, "the least that it must produce is the demand of a bus of its own, behind a one-way DC line.")
    return own.combine_first(bus)[bus.index]


def _module_names(units: Components, modules: "pd.Series[int]") -> "pd.Series[str]":
    """The plant of each unit of the case."""
    names = units.names_in("units")
    units.note(names != units.ids, f'a generator has this name too, so "{units.kind.lower()}" goes before it.')
    pairs = [
        (name if count == 1 else f"{name} module {number + 1}", plant)
        for plant, name, count in zip(units.ids, names, modules, strict=True)
        for number in range(count)
    ]
    return pd.Series([plant for _, plant in pairs], [unit for unit, _ in pairs])


def _commitment(units: Components, committable: "pd.Series[bool]") -> pd.DataFrame:
    """The columns that only a committable plant has."""
    units.accept(*COMMITMENT)
    units, snapshots = units.only(committable), units.snapshots
    if not snapshots.are_hours:
        text = (
            f"committable by the hour, not by the snapshot. Its times are converted at {snapshots.mean_h:.4g} h each."
        )
        units.drop(units.active, text)
    min_up, min_down, up, down = (np.ceil((units.get(name) * snapshots.mean_h).round(9)) for name in _TIMES)
    columns = {
        "no_load_cost_per_h": units.steady(units.complete("stand_by_cost"), "stand_by_cost", "mean"),
        "startup_cost": units.cost("start_up_cost"),
        "shutdown_cost": units.cost("shut_down_cost"),
        "min_up_h": min_up.clip(lower=0),
        "min_down_h": min_down.clip(lower=0),
        "initial_h": up.where(up > 0, LONG_OFF_H).mask(down > 0, -down),
    }
    return pd.DataFrame(columns, dtype=float)


def _operating_limits(
    units: Components,
    table: pd.DataFrame,
    must_run: "pd.Series[bool]",
    min_mw: "pd.Series[float]",
    max_mw: "pd.Series[float]",
    shift: "pd.Series[float]",
) -> pd.DataFrame:
    """The range of output, the ramps, and the output before hour 1 from which they start."""
    committable, size, snapshots = table["committable"], table["size"], units.snapshots
    up, start = _ramp(units, "ramp_limit_up", "ramp_limit_start_up")
    down, stop = _ramp(units, "ramp_limit_down", "ramp_limit_shut_down")
    ramped = units.uses(*RAMPS)
    if not snapshots.are_steps:
        text = f"ramp_limit_up and ramp_limit_down hold by the step, converted at {snapshots.mean_h:.4g} h a snapshot."
        units.drop(units.uses(*RAMPS[:2]), text + snapshots.advice)

    was_on = ~committable | ((units.get("up_time_before") > 0) & (units.get("down_time_before") <= 0))
    initial = (units.get("p_init") * table["factor"] + shift).where(was_on & ramped)
    # A case wants the initial output within the range. Floors and availability keep the unit to the true one.
    min_mw, max_mw = (
        min_mw.mask(must_run & (initial < min_mw), initial.clip(lower=0)),
        max_mw.clip(lower=initial.fillna(0)),
    )
    units.drop(initial < min_mw - _ROUNDING, "p_init is raised to its minimum output.")
    units.drop(
        committable & (np.fmax(start - up, stop - down) * size > min_mw * (1 + _ROUNDING)),
        "it may start at, or stop from, its minimum output. PyPSA also asks for at least ramp_limit_shut_down less "
        "ramp_limit_down after a start, and ramp_limit_start_up less ramp_limit_up before a stop.",
    )
    units.drop(
        ~must_run & was_on & initial.isna() & (stop * size < min_mw),
        "ramp_limit_shut_down is below p_min_pu, so it never stops. Without p_init, PyPSA may stop it at once.",
    )
    forward, per_hour = table["factor"] > 0, size / snapshots.mean_h
    rise = up.where(forward, down) * per_hour
    columns = {
        "min_mw": min_mw,
        "max_mw": max_mw,
        "ramp_up_mw": rise,
        "ramp_down_mw": down.where(forward, up) * per_hour,
        "startup_max_mw": (start * size).where(committable),
        "shutdown_max_mw": (stop * size).where(committable),
        "initial_mw": initial.clip(lower=min_mw),
        "initial_mw_known": ~(was_on & initial.isna() & rise.notna()),
    }
    return pd.DataFrame(columns)


def _ramp(units: Components, running: str, switching: str) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """The limits of one direction, as shares of p_nom. Where PyPSA is given only one of them, the other is 1."""
    cap, ramp = units.get(switching), units.series(running)
    refuse(units.rows, (ramp.min() < 0) | (cap < 0), f"{running} or {switching} is below 0. Give 0 or more, or NaN.")
    limit = units.steady(ramp.fillna(cap.notna().map({True: 1.0, False: np.inf})), running, "highest")
    limit = limit.where(limit < np.inf)
    return limit, cap.fillna(limit * 0 + 1).where(lambda share: share < np.inf)


def _curves(
    units: Components, table: pd.DataFrame, limits: pd.DataFrame, shift: "pd.Series[float]"
) -> dict[str, Curve]:
    """Quadratic and piecewise costs."""
    name, factor, curves = "marginal_cost_quadratic", table["factor"], {}
    ranges = dict(zip(units.ids, limits[["min_mw", "max_mw"]].to_numpy(float), strict=True))
    for unit, points in units.breakpoints("marginal_cost").items():
        p = points["p_pu"].to_numpy(float) * table["size"][unit] / abs(factor[unit])
        costs = np.r_[0, np.cumsum(np.diff(p) * points["marginal_cost"].to_numpy(float)[1:])]
        order = np.argsort(mw := p * factor[unit] + shift[unit])
        curves[unit] = from_points(mw[order], costs[order], *ranges[unit])
    smooth = units.only(~units.uses(PIECEWISE("marginal_cost")))
    squares = smooth.steady(smooth.complete(name), name, "mean") / factor[smooth.ids] ** 2
    linear = (units.peek("marginal_cost").mean() / factor).abs()
    for unit in smooth.ids[squares != 0]:
        cost, (low, high) = Polynomial([0, 0, squares[unit]])(Polynomial([-shift[unit], 1])), ranges[unit]
        curves[unit] = from_polynomial(cost, low, high, max(cost(low), cost(high)) + linear[unit] * high)
    inexact = pd.Series([unit in curves and curves[unit].error > 0 for unit in units.ids], units.ids)
    for attribute in CURVES:
        units.drop(inexact & units.uses(attribute), f"{attribute} is approximated by convex straight segments.")
    return curves
