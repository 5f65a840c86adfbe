"""MATPOWER's generators and their costs, as units."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from pyscucgas.errors import InputError
from pyscucgas.importers.common.curves import Curve, Floats, add_curves, from_points, from_polynomial, note_error
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.matlab import MatlabFile, numbers
from pyscucgas.importers.files.source import refuse

_PIECEWISE, _POLYNOMIAL = 1, 2
_ASSUMED_COST_PER_MWH = 30.0
_INITIAL_H = 24


@dataclass(frozen=True)
class _Cost:
    per_mwh: float
    no_load: float = 0.0
    startup: float = 0.0
    shutdown: float = 0.0
    curve: Curve | None = None


def add_units(intake: Intake, generators: pd.DataFrame, file: MatlabFile, listed: int) -> None:
    """Add `generators`, which are some of the `listed` rows of the gen table."""
    generators = _with_finite_limits(intake, numbers(generators, "gen", ["PG"]))
    refuse(generators, generators["PMIN"] > generators["PMAX"], "gen: PMIN {PMIN:g} is above PMAX {PMAX:g}.")
    ids, low, high = generators["id"], generators["PMIN"], generators["PMAX"]

    # Output is never negative here, so a generator that can absorb power becomes that load plus a larger unit.
    absorbed = (-low).clip(lower=0)
    intake.add_loads(generators["GEN_BUS"], absorbed)
    costs = _costs(intake, file, generators, listed)
    ramp = _ramps(intake, generators)
    intake.add(
        "units",
        generators,
        unit=ids,
        bus=generators["GEN_BUS"],
        min_mw=low + absorbed,
        max_mw=high + absorbed,
        cost_per_mwh=[cost.per_mwh for cost in costs],
        no_load_cost_per_h=[cost.no_load for cost in costs],
        startup_cost=[cost.startup for cost in costs],
        shutdown_cost=[cost.shutdown for cost in costs],
        ramp_up_mw=ramp,
        ramp_down_mw=ramp,
        initial_h=_INITIAL_H,
        initial_mw=generators["PG"].clip(low, high) + absorbed,
        must_run=absorbed > 0,
        note=generators["label"],
    )
    curves = {unit: cost.curve for unit, cost in zip(ids, costs, strict=True) if cost.curve}
    add_curves(intake, "cost_curves", "cost_per_h", curves)
    note_error(intake, curves, "cost", "$/h")
    intake.note_on(
        "Unit",
        ids[absorbed > 0],
        "negative Pmin. It becomes a constant demand of −Pmin and a must-run unit whose output is higher by as much, "
        "which keeps costs and flows exact.",
    )
    intake.note(
        "Units are named by their row in the gen table. The format has no commitment data: each unit starts on, at Pg "
        "within its limits, and may start or stop in any hour. No reserve is required."
    )


def _with_finite_limits(intake: Intake, generators: pd.DataFrame) -> pd.DataFrame:
    generators = numbers(generators, "gen", ["PMAX", "PMIN"], infinite=True)
    low, high = generators["PMIN"], generators["PMAX"]
    ample_mw = 2 * intake.loads["mw"].abs().sum()
    intake.note_on("Unit", generators.loc[np.isinf(high), "id"], f"infinite Pmax taken as {ample_mw:,.0f} MW.")
    intake.note_on("Unit", generators.loc[np.isinf(low), "id"], "infinite Pmin taken as 0, or Pg if that is lower.")
    return generators.assign(
        PMAX=high.mask(np.isinf(high), ample_mw), PMIN=low.mask(np.isinf(low), generators["PG"].clip(upper=0))
    )


def _ramps(intake: Intake, generators: pd.DataFrame) -> "pd.Series[float] | float":
    if "RAMP_30" not in generators:
        return np.nan
    ramps = numbers(generators, "gen", ["RAMP_10", "RAMP_30"], infinite=True)
    half_hour = ramps["RAMP_30"]
    given = half_hour.between(0, np.inf, inclusive="neither")
    # A unit that can cross its whole range in ten minutes has equal ramps for a good reason.
    doubtful = given & (ramps["RAMP_10"] == half_hour) & (half_hour < generators["PMAX"] - generators["PMIN"])
    intake.warn_on(
        "Unit",
        generators.loc[doubtful, "id"],
        "ramp_10 equals ramp_30, so they are not MW in 10 and in 30 minutes, and no ramp limit is set. If they are MW "
        "a minute, as in RTS-GMLC, put 60 times as much in ramp_up_mw and ramp_down_mw in units.csv.",
    )
    intake.drop_limit("Unit", generators.loc[doubtful, "id"], "ramp_30 is dropped, since its unit is in doubt.")
    limited = given & ~doubtful
    intake.note_on("Unit", generators.loc[limited, "id"], "the hourly ramp limit is twice ramp_30.")
    return 2 * half_hour.where(limited)


def _costs(intake: Intake, file: MatlabFile, generators: pd.DataFrame, listed: int) -> list[_Cost]:
    cells = file.cells("gencost", ragged=True)
    if cells.empty:
        intake.note(f"The file has no costs: every unit is given {_ASSUMED_COST_PER_MWH:g} $/MWh.")
        return [_Cost(_ASSUMED_COST_PER_MWH)] * len(generators)
    if len(cells) not in (listed, 2 * listed):
        raise file.source.error(
            file.values["gencost"].line, f"gencost has {len(cells)} rows and gen has {listed}. Give each generator one."
        )
    if len(cells) > listed:
        intake.note("The costs of reactive power, in the second half of gencost, are dropped.")
    values = cells.drop(columns="place").apply(pd.to_numeric, errors="coerce").to_numpy(float)
    return [
        _cost(values[row], cells["place"].iat[row], low, high)
        for row, low, high in zip(generators.index, generators["PMIN"], generators["PMAX"], strict=True)
    ]


def _cost(row: Floats, place: str, low: float, high: float) -> _Cost:
    if len(row) < 4 or row[0] not in (_PIECEWISE, _POLYNOMIAL) or not np.isfinite(row[:4]).all() or row[3] < 0:
        raise InputError(f"{place}: a gencost row starts with its model (1 or 2), two costs and a count.")
    model, startup, shutdown, count = row[:4]
    needed = int(count) * (2 if model == _PIECEWISE else 1)
    data = row[4 : 4 + needed]
    if np.isfinite(data).sum() < needed:
        raise InputError(f"{place}: this gencost row needs {needed} plain numbers after its count of {count:g}.")
    shift = min(low, 0.0)

    if model == _PIECEWISE:
        if not needed or (np.diff(data[::2]) <= 0).any():
            raise InputError(f"{place}: the outputs of a piecewise gencost must rise from point to point.")
        return _Cost(0.0, 0.0, startup, shutdown, from_points(data[::2] - shift, data[1::2], low - shift, high - shift))

    cost = Polynomial([*data[::-1], 0, 0])(Polynomial([shift, 1]))
    no_load, per_mwh, *higher = (float(term) for term in np.append(np.asarray(cost.coef, float), 0.0))
    if not any(higher):
        return _Cost(per_mwh, no_load, startup, shutdown)
    size = max(abs(cost(high - shift) - no_load), abs(cost(high - shift)))
    curve = from_polynomial(Polynomial([0, 0, *higher]), low - shift, high - shift, size)
    return _Cost(per_mwh, no_load, startup, shutdown, curve)
