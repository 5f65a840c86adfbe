"""A PyPSA network's generators, as units and renewables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from pyscucgas.case.schema import LONG_OFF_H
from pyscucgas.importers.common.curves import Curve, add_curves, from_points, from_polynomial, note_error
from pyscucgas.importers.common.intake import AMPLE_MW, Intake
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.pypsa.network import Components

_GAS_CARRIER = r"(?i)\b(?:gas|[oc]cgt)\b"
_RAMPS = ("ramp_limit_up", "ramp_limit_down")


@dataclass(frozen=True)
class _Injection:
    """What generators put into their buses, whatever their `sign`. The tables have a row for each hour."""

    size: "pd.Series[float]"
    low: pd.DataFrame
    high: pd.DataFrame
    cost: pd.DataFrame

    def of(self, ids: pd.Index) -> "_Injection":
        return _Injection(self.size[ids], self.low[ids], self.high[ids], self.cost[ids])


def add_generators(intake: Intake, generators: Components) -> None:
    if generators.ids.empty:
        return
    table = generators.static
    injection = _injection(intake, generators)
    low, high = injection.low, injection.high
    plain = ~table["committable"] & ~_ramped(generators) & ~_curved(generators) & (low.min() >= 0)
    # Only a unit can be linked to the gas network, and only a renewable has an hourly minimum.
    burns_gas = table["carrier"].str.contains(_GAS_CARRIER)
    renewable = plain & (_varies(low) | (_varies(high) & ~burns_gas))

    plants = generators.only(renewable)
    part = injection.of(plants.ids)
    labels = {"in_service": plants.static["active"], "note": plants.static["carrier"]}
    intake.add_renewables(plants.rows, plants.static["bus"], part.low, part.high, part.cost, **labels)
    intake.note_on("Generator", plants.ids, "not committable and limited by the hour, so it is in renewables.csv.")
    if not renewable.all():
        _add_units(intake, generators.only(~renewable), injection.of(generators.ids[~renewable]))
    generators.drop_limits(
        intake,
        e_sum_min=np.isfinite(table["e_sum_min"]),
        e_sum_max=np.isfinite(table["e_sum_max"]),
        maintainable=generators.get("maintainable", False),
    )


def _injection(intake: Intake, generators: Components) -> _Injection:
    sign, nominal = generators.static["sign"], generators.capacity(intake, "p_nom")
    refuse(
        generators.rows, ~(sign.abs() > 0) | ~(nominal >= 0), "needs a sign that is not 0, and a p_nom of 0 or more."
    )
    intake.note_on("Generator", generators.ids[np.isinf(nominal)], f"infinite p_nom taken as {AMPLE_MW:,.0f} MW.")
    nominal = nominal.mask(np.isinf(nominal), AMPLE_MW / sign.abs())
    fixed = generators.series("p_set")
    least, most = (fixed.fillna(generators.complete(f"p_{end}_pu") * nominal) for end in ("min", "max"))
    # A committable generator whose limits cross is simply off in that hour.
    crossed = (least > most).any() & ~generators.static["committable"] & generators.static["active"]
    refuse(generators.rows, crossed, "p_min_pu is above p_max_pu in some snapshots. Lower it there.")
    intake.note_on("Generator", generators.ids[fixed.notna().any()], "held at its p_set, as in PyPSA's optimisation.")
    low, high = least * sign, most * sign
    low.loc[:, sign < 0], high.loc[:, sign < 0] = high.loc[:, sign < 0].copy(), low.loc[:, sign < 0].copy()
    return _Injection(nominal * sign.abs(), low, high, generators.complete("marginal_cost") / sign)


def _add_units(intake: Intake, units: Components, injection: _Injection) -> None:
    table, ids = units.static, units.ids
    # Output is never negative in a case, so what a generator can absorb is a demand, and its output is higher by that.
    absorbed = (-injection.low).clip(lower=0)
    intake.add_demand(table["bus"], absorbed * table["active"])
    low, high, cost = injection.low + absorbed, (injection.high + absorbed).clip(lower=0), injection.cost
    min_mw = low.where(low <= high).min().fillna(low.min())
    max_mw = high.max().clip(lower=min_mw)
    committable = table["committable"] & ~absorbed.any()
    standing = intake.steady("Generator", units.series("stand_by_cost", 0.0), "stand_by_cost", "mean")
    intake.add(
        "units",
        units.rows,
        unit=ids,
        bus=table["bus"],
        min_mw=min_mw,
        max_mw=max_mw,
        cost_per_mwh=cost.mean().clip(cost.min(), cost.max()),
        no_load_cost_per_h=standing.where(committable, 0.0) - (cost * absorbed).mean(),
        must_run=~committable,
        in_service=table["active"],
        note=table["carrier"],
        **_commitment(intake, units, committable, injection.size),
        **_ramps(intake, units, committable, injection.size, min_mw, max_mw, absorbed.iloc[0]),
    )
    intake.add_hourly("availability", high.loc[:, high.min() < max_mw])
    intake.add_hourly("unit_cost", cost.loc[:, _varies(cost)])
    curves = _curves(intake, units, injection.size, min_mw, max_mw, absorbed.mean())
    add_curves(intake, "cost_curves", "cost_per_h", curves)

    note_error(intake, curves, "cost", "$/h")
    intake.note_on(
        "Generator",
        ids[absorbed.any()],
        "what it can absorb is a demand, and its output is higher by as much, which keeps costs and flows exact.",
    )
    for affected, text in (
        (low.max() > min_mw, "its minimum output changes by the hour, and the lowest is used in all."),
        (table["committable"] & ~committable, "its commitment is dropped, since it can absorb power."),
        (_varies(absorbed) & _ramped(units), "its ramps are measured from its hourly minimum."),
    ):
        intake.drop_limit("Generator", ids[affected], text)


def _commitment(
    intake: Intake, units: Components, committable: "pd.Series[bool]", size: "pd.Series[float]"
) -> dict[str, "pd.Series[float]"]:
    """The columns of units.csv that only a committable generator has."""
    table, step_h = units.static, units.snapshots.step_h
    names = ["min_up_time", "min_down_time", "up_time_before", "down_time_before"]
    min_up, min_down, up, down = (np.ceil((table[name] * step_h).round(9)) for name in names)
    columns = {
        "startup_cost": intake.steady("Generator", units.series("start_up_cost", 0.0), "start_up_cost", "mean"),
        "shutdown_cost": intake.steady("Generator", units.series("shut_down_cost", 0.0), "shut_down_cost", "mean"),
        "startup_max_mw": size * table["ramp_limit_start_up"],
        "shutdown_max_mw": size * table["ramp_limit_shut_down"],
        "min_up_h": min_up,
        "min_down_h": min_down,
    }
    initial_h = up.where(up > 0, LONG_OFF_H).mask(down > 0, -down).where(committable, 1)
    return {name: values.where(committable) for name, values in columns.items()} | {"initial_h": initial_h}


def _ramps(
    intake: Intake,
    units: Components,
    committable: "pd.Series[bool]",
    size: "pd.Series[float]",
    min_mw: "pd.Series[float]",
    max_mw: "pd.Series[float]",
    shift: "pd.Series[float]",
) -> dict[str, object]:
    """The ramps, and the output before hour 1 from which they start."""
    table = units.static
    up, down = (intake.steady("Generator", units.series(name), name, "lowest") for name in _RAMPS)
    was_on = ~committable | ((table["up_time_before"] > 0) & (table["down_time_before"] <= 0))
    initial = units.get("p_init") * table["sign"] + shift
    moved = was_on & initial.notna() & ~initial.between(min_mw, max_mw)
    intake.note_on("Generator", units.ids[moved], "p_init is moved within its limits.")

    start, stop = (table[f"ramp_limit_{name}"].fillna(1.0) for name in ("start_up", "shut_down"))
    floor = np.fmax(start - up, stop - down) * size
    intake.note_on(
        "Generator",
        units.ids[committable & (floor > min_mw * (1 + 1e-9))],
        "it may start at, or stop from, its minimum output. PyPSA's ramp constraints also ask for at least "
        "ramp_limit_shut_down less ramp_limit_down after a start, and ramp_limit_start_up less ramp_limit_up before "
        "a stop, so its cost may be higher.",
    )
    positive, per_hour = table["sign"] > 0, size / units.snapshots.step_h
    rise = up.where(positive, down) * per_hour
    return {
        "ramp_up_mw": rise,
        "ramp_down_mw": down.where(positive, up) * per_hour,
        "initial_mw": initial.clip(min_mw, max_mw).where(was_on),
        "initial_mw_known": ~(was_on & initial.isna() & rise.notna()),
    }


def _curves(
    intake: Intake,
    units: Components,
    size: "pd.Series[float]",
    min_mw: "pd.Series[float]",
    max_mw: "pd.Series[float]",
    shift: "pd.Series[float]",
) -> dict[str, Curve]:
    """Quadratic and piecewise costs."""
    name, sign = "marginal_cost_quadratic", units.static["sign"]
    squares = intake.steady("Generator", units.series(name, 0.0), name, "mean") / sign**2
    linear, curves = (units.series("marginal_cost", 0.0).mean() / sign).abs(), {}
    for unit in units.ids[squares != 0]:
        cost = Polynomial([0, 0, squares[unit]])(Polynomial([-shift[unit], 1]))
        whole = max(cost(min_mw[unit]), cost(max_mw[unit])) + linear[unit] * max_mw[unit]
        curves[unit] = from_polynomial(cost, min_mw[unit], max_mw[unit], whole)
    for unit, points in units.breakpoints("marginal_cost").items():
        mw = points["p_pu"].to_numpy(float) * size[unit] + shift[unit]
        costs = np.r_[0, np.cumsum(np.diff(mw) * points["marginal_cost"].to_numpy(float)[1:])]
        curves[unit] = from_points(mw, costs, min_mw[unit], max_mw[unit])
    return curves


def _varies(hourly: pd.DataFrame) -> "pd.Series[bool]":
    return hourly.min() < hourly.max()


def _ramped(generators: Components) -> "pd.Series[bool]":
    up, down = (generators.series(name).notna().any() for name in _RAMPS)
    return up | down


def _curved(generators: Components) -> "pd.Series[bool]":
    piecewise = generators.ids.isin(generators.breakpoints("marginal_cost"))
    return generators.series("marginal_cost_quadratic", 0.0).any() | piecewise
