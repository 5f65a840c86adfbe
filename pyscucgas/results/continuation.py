"""A case that begins in the state which a schedule has reached."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pyscucgas.case import Case, in_service
from pyscucgas.case.frames import tables_of
from pyscucgas.case.gas.fuel import fuel_in_tanks
from pyscucgas.case.gas.networks import network_of_nodes, network_of_pipes
from pyscucgas.case.gas.pipes import initial_linepack, linepack_targets
from pyscucgas.case.schema import BASE_STATE, LONG_OFF_H, TABLES
from pyscucgas.case.times import clock_time, minutes_between, time_text
from pyscucgas.case.types import whole_case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.results.contracts import with_use_carried
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import figure, in_words, listing

Floats = NDArray[np.float64]

_WITH_MEMORY = ("units", "batteries", "gas_nodes", "pipes", "wells", "storages")
_NOISE = 1e-4  # how far a solver may leave a value beyond a limit that a case must keep exactly


def check_fit(case: Case, earlier: Result) -> None:
    """Each element that has a state must be known on both sides, though it may be out of service on one."""
    problems = []
    for name in _WITH_MEMORY:
        now, then = (one.table(name).index for one in (in_service(case), earlier.case))
        if new := [quoted(i) for i in now.difference(whole_case(earlier.case).table(name).index, sort=False)]:
            problems.append(
                f"{name}.csv has {listing(new)}, which the results of {quoted(earlier.case.name)} lack. Give results "
                "of the same system. An element that is new must be in their case too, with in_service = no."
            )
        if gone := [quoted(i) for i in then.difference(whole_case(case).table(name).index, sort=False)]:
            problems.append(
                f"{name}.csv lacks {listing(gone)}, which the results of {quoted(earlier.case.name)} have. Give "
                "results of the same system. To take an element out, keep its row, with in_service = no."
            )
    if problems:
        raise InputError(*problems)


def handover_hour(case: Case, earlier: Result) -> int:
    """The hour of the results after which the case begins: their last, unless both have a start that says otherwise."""
    if case.start is None or earlier.case.start is None:
        return earlier.case.hours
    elapsed_h = minutes_between(earlier.case, case) / 60
    if elapsed_h.is_integer() and 0 < elapsed_h <= earlier.case.hours:
        return int(elapsed_h)
    end = time_text(clock_time(earlier.case, earlier.case.hours) or earlier.case.start)
    raise InputError(
        f"the case starts at {time_text(case.start)}, but the results run from {time_text(earlier.case.start)} to "
        f"{end}. Set its start to {end} or to the end of one of their earlier hours, or give other results."
    )


def continued(case: Case, earlier: Result, hour: int) -> Case:
    """The case with the state after this hour of the base schedule as its initial one. It is not yet checked."""
    case, state = whole_case(case), _State(earlier, hour)
    level, stock = state.last("battery_levels", "level_mwh"), state.last("storage_levels", "level_ksm3")
    nodes = _with_linepack_targets(case, state)
    if len(case.gas_contracts):
        takes = state.steps("contract_use", "take_ksm3_h").iloc[: hour * earlier.case.steps_per_hour]
        case = with_use_carried(case, earlier.case, takes)
    return replace(
        case,
        units=_updated(_units(case.units, state), backup_mwh=_tanks(case.units, case.backup_delivery.columns, state)),
        batteries=_with_levels(case.batteries, level, earlier, "batteries", "mwh"),
        storages=_with_levels(case.storages, stock, earlier, "storages", "ksm3"),
        wells=_wells(case.wells, state),
        gas_nodes=_updated(nodes, initial_bar=_pressures(case, state)),
        gas=replace(case.gas, min_final_linepack_ksm3=None),
        _filled={name: filled for name, filled in case._filled.items() if name != "units"},
    )


def overridden(case: Case, carried: Case) -> list[str]:
    """A sentence on the initial values that the case gave and `continued` replaced, and one on its tanks."""
    stated, case, carried, places = tables_of(case), whole_case(case), whole_case(carried), []
    for name in filter(stated.__contains__, (*_WITH_MEMORY, "gas_contracts")):
        columns = [
            column.name
            for column in TABLES[name].columns
            if column.name.startswith("initial_") and column.name in stated[name]
            if _replaces(carried.table(name)[column.name], stated[name][column.name], column.default).any()
        ]
        places += [f"{in_words(columns)} in {name}.csv"] * bool(columns)
    notes = [f"Those results override the case's {'; '.join(places)}."] * bool(places)
    given, left = case.units["backup_mwh"], carried.units["backup_mwh"]
    tanks = [
        f"{unit} ({figure(left[unit])} MWh, not {figure(given[unit]) if given[unit] < np.inf else 'unlimited'})"
        for unit in given.index[(given - left).abs() > _NOISE]
    ]
    if tanks:
        notes.append(
            f"A tank holds what those results left, which overrides backup_mwh in units.csv for {listing(tanks)}. "
            "Enter any delivery in backup_delivery.csv."
        )
    return notes


def _replaces(new: "pd.Series[float]", stated: "pd.Series[float]", default: object) -> NDArray[np.bool_]:
    old = stated.to_numpy(float)
    return np.asarray((old != default) & (abs(new.to_numpy(float) - old) > _NOISE))


class _State:
    """Reads the base schedule around one hour."""

    def __init__(self, result: Result, hour: int) -> None:
        self.result, self.case, self.hour = result, result.case, hour

    def steps(self, table: str, column: str) -> pd.DataFrame:
        """By step and element."""
        rows, key = self.result.table(table), RESULT_TABLES[table][0][-1]
        ids = self.case.table(
            {"node": "gas_nodes", "battery": "batteries", "contract": "gas_contracts"}.get(key, f"{key}s")
        ).index
        if table == "backup_fuel":
            ids = ids[ids.isin(rows[key])]
        rows = rows[rows["state"] == BASE_STATE] if "state" in rows else rows
        rows = rows.drop_duplicates(["hour", key], keep=False).astype({"hour": float, column: float})
        values = rows.pivot(index="hour", columns=key, values=column).reindex(self.case.step_ends, columns=ids)
        if len(holes := np.argwhere(~np.isfinite(values.to_numpy(float)))):
            step, place = holes[0]
            raise InputError(
                f"{table}.csv needs one {column} for {key} {quoted(ids[place])} in hour {values.index[step]:g}. "
                "Restore the file, or run that case again."
            )
        return values

    def last(self, table: str, column: str) -> "pd.Series[float]":
        return self.steps(table, column).iloc[self.hour * self.case.steps_per_hour - 1]


def _units(units: pd.DataFrame, state: _State) -> pd.DataFrame:
    then, hour, per_hour = state.case.units, state.hour, state.case.steps_per_hour
    on = state.steps("dispatch", "on").to_numpy()[::per_hour] > 0.5
    is_on, history = on[hour - 1], np.vstack([then["initial_h"].to_numpy() > 0, on[:hour]])
    unchanged = (history == is_on).all(axis=0)
    since_switch = np.argmax(history[::-1] != is_on, axis=0)
    held_h = np.where(unchanged, hour + then["initial_h"].abs(), since_switch).clip(max=-LONG_OFF_H)

    limits = units.reindex(then.index)
    output = _snapped(state.last("dispatch", "output_mw"), limits["min_mw"], limits["max_mw"])
    output = _snapped(output, 0, limits["shutdown_max_mw"])
    top = state.steps("dispatch", "output_mw") + state.steps("dispatch", "reserve_mw")
    peak = top.iloc[(hour - 1) * per_hour : hour * per_hour].max()
    first_off = np.where(unchanged, 0, hour - since_switch)
    tripped = np.where(unchanged, then["initial_tripped"], _is_out(state.case)[first_off, np.arange(len(then))])
    found = pd.DataFrame(
        {
            "initial_h": np.where(is_on, held_h, -held_h),
            "initial_mw": output.where(is_on, 0.0),
            "initial_peak_mw": peak.where(is_on & (peak > limits["shutdown_max_mw"] + _NOISE), 0.0),
            "initial_startup_h": _startup_hours_run(state.case, on[hour:]) * ~is_on,
            # Nothing but an outage keeps a must-run unit off.
            "initial_tripped": (tripped | (then["must_run"] & then["forced_outage"])) & ~is_on,
            "initial_mw_known": True,
            "initial_wait_h": (then["initial_wait_h"] - hour).clip(lower=0),
        },
        then.index,
    )
    # A unit that was out of service has been off.
    idle = whole_case(state.case).units.drop(index=then.index)
    off_h = (hour - idle["initial_h"].clip(upper=0)).clip(upper=-LONG_OFF_H)
    rested = found.reindex(idle.index).assign(initial_h=-off_h, initial_tripped=False, initial_mw_known=True).fillna(0)
    carried = pd.concat([found, rested.astype(found.dtypes)])
    return _updated(units, **{str(name): cells for name, cells in carried.items()})


def _is_out(case: Case) -> NDArray[np.bool_]:
    """By hour and unit: whether a forced outage keeps it off."""
    available = case.hourly("availability").to_numpy().reshape(case.hours, case.steps_per_hour, -1).min(axis=1)
    too_little = (available < case.units["min_mw"].to_numpy()) | (available == 0)
    return np.asarray(too_little & case.units["forced_outage"].to_numpy(bool))


def _startup_hours_run(case: Case, on_later: NDArray[np.bool_]) -> NDArray[np.int_]:
    """How much of its trajectory lies behind a unit that is off, given the hours that follow."""
    rising = case.trajectories.loc[case.trajectories["phase"] == "startup", "unit"]
    length = rising.value_counts().reindex(case.units.index, fill_value=0).to_numpy()
    still_off = (on_later.cumsum(axis=0) == 0).sum(axis=0)
    return np.where(on_later.any(axis=0), (length - still_off).clip(0), 0)


def _tanks(units: pd.DataFrame, refilled: pd.Index, state: _State) -> "pd.Series[float]":
    """A tank that gets no deliveries, in either case, holds no more than the new case says."""
    steps, then = state.hour * state.case.steps_per_hour, whole_case(state.case)
    burnt = state.steps("backup_fuel", "backup_mw").iloc[:steps].sum()
    left = fuel_in_tanks(then).iloc[steps - 1].sub(burnt * then.step_h, fill_value=0.0).clip(lower=0.0)
    left = left.reindex(units.index).where(units["backup_cost_per_mwh"].notna())
    is_refilled = units.index.isin([*then.backup_delivery.columns, *refilled]) & np.isfinite(left)
    return units["backup_mwh"].clip(upper=left.fillna(np.inf)).mask(is_refilled, left)


def _with_levels(table: pd.DataFrame, level: "pd.Series[float]", earlier: Result, name: str, unit: str) -> pd.DataFrame:
    """One that was out of service has kept what it held."""
    level = level.combine_first(whole_case(earlier.case).table(name)[f"initial_{unit}"]).reindex(table.index)
    return _updated(table, **{f"initial_{unit}": _snapped(level, table[f"min_{unit}"], table[f"max_{unit}"])})


def _wells(wells: pd.DataFrame, state: _State) -> pd.DataFrame:
    production = state.last("well_production", "production_ksm3_h").clip(lower=0.0)
    return _updated(wells, initial_ksm3_h=production.reindex(whole_case(state.case).wells.index, fill_value=0.0))


def _pressures(case: Case, state: _State) -> "pd.Series[float]":
    """A node that was out of service has the pressure that the case gives it, or else its lowest."""
    nodes = case.gas_nodes
    pressure = state.last("node_pressures", "pressure_bar").clip(lower=0.0).reindex(nodes.index)
    return _snapped(pressure, nodes["min_bar"], nodes["max_bar"]).fillna(nodes["initial_bar"]).fillna(nodes["min_bar"])


def _with_linepack_targets(case: Case, state: _State) -> pd.DataFrame:
    """The nodes, with each network's target written out. Left blank, it would follow the pressures from day to day."""
    working = in_service(case)
    if working.gas_nodes["initial_bar"].isna().any():
        pressure = _pressures_at_target(state.case).reindex(case.gas_nodes.index).fillna(_pressures(case, state))
        working = replace(working, gas_nodes=working.gas_nodes.assign(initial_bar=pressure))
    return case.gas_nodes.assign(min_final_linepack_ksm3=linepack_targets(working))


def _pressures_at_target(case: Case) -> "pd.Series[float]":
    """The initial pressures, scaled so that each network holds its final target."""
    held = initial_linepack(case).groupby(network_of_pipes(case)).sum()
    scale = linepack_targets(case) / held.where(held > 0)
    return case.gas_nodes["initial_bar"] * scale.reindex(network_of_nodes(case)).to_numpy()


def _snapped(values: "pd.Series[float]", low: ArrayLike, high: ArrayLike) -> "pd.Series[float]":
    """A value that is further outside is left for the case's rules to refuse."""
    inside = np.clip(values.to_numpy(float), np.asarray(low, float), np.asarray(high, float))
    return values.mask((values - inside).abs() <= _NOISE, pd.Series(inside, values.index))


def _updated(table: pd.DataFrame, **columns: pd.Series) -> pd.DataFrame:
    """With these values, for the elements that have one."""
    known = {name: values.dropna().reindex(table.index) for name, values in columns.items()}
    return table.assign(
        **{name: values.where(values.notna(), table[name]).astype(table[name].dtype) for name, values in known.items()}
    )
