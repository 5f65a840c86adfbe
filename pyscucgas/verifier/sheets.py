"""A result's long tables as whole arrays, and the check that no row is missing, repeated or unknown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import prod

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case.reserves import PROVIDERS
from pyscucgas.case.schema import BASE_STATE, TABLES
from pyscucgas.case.states import grid_states
from pyscucgas.results.schema import OPTIONAL_COLUMNS, RESULT_TABLES
from pyscucgas.results.states import gas_contingencies_of
from pyscucgas.results.types import Result
from pyscucgas.verifier.checks import TOLERANCE, Array, Check, describe, judge, locate, measure
from pyscucgas.verifier.contingencies import backup_rates, left_of

# Their rows depend on the schedule.
_LISTS = (
    "reserve_awards",
    "overloads",
    "line_outages",
    "fuel_cuts",
    "fuel_losses",
    "idle_devices",
    "orders",
    "binding",
    "convergence",
)
_RESPONSES = ("redispatch", "outage_cuts", "outage_balance")
_SOME_ELEMENTS = ("backup_fuel", "outage_storage_levels")  # they have rows for some of a table's elements
_CUT_SHEETS = {kind: f"{kind}_cuts" for kind in ("renewable", "dc_line", "electrolyser", "compressor")}
_CUT_SHEETS["battery"] = "battery_moves"
_MAY_BE_BLANK = ("fuel_ksm3_h",)  # in all rows or in none
_TABLE_OF_KEY = {table.columns[0].name: name for name, table in TABLES.items() if table.keyed}


@dataclass(frozen=True)
class Sheet:
    """One table: an array for each column, by state (gas only), step and element, in the case's order."""

    axes: tuple[pd.Index, ...]
    columns: Mapping[str, Array]
    seams: tuple[int, ...] = ()  # the steps, from 0, in which each outage of a roll starts again from the base state

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    @property
    def last_seam(self) -> Array:
        """For each step, the latest seam up to it, or 0."""
        return np.array([0, *self.seams])[np.searchsorted(self.seams, np.arange(len(self.axes[-2])), "right")]

    def before(self, values: Array, initial: ArrayLike, base: Array) -> Array:
        """Each state's value in the step before. At a seam, that is the base state's."""
        previous, seams = before(values, initial), np.array(self.seams, int)
        previous[:, seams] = base[..., seams - 1, :]
        return previous

    def law(self, name: str, residuals: Array, unit: str, tolerance: float = TOLERANCE) -> Check:
        return measure(name, "law", residuals, unit, self.axes, tolerance)

    def rule(self, name: str, residuals: Array, unit: str, tolerance: float = TOLERANCE) -> Check:
        return measure(name, "rule", residuals, unit, self.axes, tolerance)


Sheets = Mapping[str, Sheet]


def read_sheets(result: Result) -> tuple[Sheets, list[Check]]:
    """The sheets, and a fault for each table that does not have exactly its rows, full of numbers."""
    sheets, faults = {}, []
    for name, (keys, columns) in RESULT_TABLES.items():
        if name in _LISTS + _RESPONSES + _SOME_ELEMENTS:
            continue
        axes = tuple(_axis(result, key) for key in keys)
        optional = OPTIONAL_COLUMNS.get(name, ())
        absent = {column: 0.0 for column in optional if column not in result.table(name)}
        table = result.table(name).assign(**absent).reindex(columns=[*keys, *columns, *optional])
        cells, problems = place_rows(table, axes)
        arrays = {column: spread(numbers(table[column]), cells, axes) for column in (*columns, *optional)}
        sheets[name] = Sheet(axes, arrays, _seam_steps(result))
        problems += _missing_rows(cells, axes) or _missing_numbers(sheets[name])
        if problems:
            faults.append(rows_check(name, problems))
    case, states = result.case, _axis(result, "state")
    partial_tables = {
        "backup_fuel": backup_rates(case) > 0,
        "outage_storage_levels": (left_of(case, "storage", states) < 1).any(axis=1, keepdims=True),
    }
    for name, wanted in (partial_tables | {"fuel_cuts": None}).items():
        sheets[name], wrong = read_part(result, name, wanted)
        faults += wrong
    responses, wrong = _read_responses(result)
    awards, misplaced = _read_awards(result)
    return sheets | responses | awards, faults + wrong + misplaced


def _read_responses(result: Result) -> tuple[dict[str, Sheet], list[Check]]:
    """By the grid's states. What a table does not list is 0, and `is_listed` tells which."""
    states, sheets, faults = grid_states(result.case, result.options), {}, []
    cuts = result.outage_cuts.reindex(columns=["state", "hour", "kind", "element", "change_mw"])
    kinds = cuts["kind"].where(cuts["kind"].isin(list(_CUT_SHEETS)), "renewable")  # whose ids are then checked
    for name, table, key, rows in (
        ("redispatch", "redispatch", "unit", result.redispatch),
        ("outage_balance", "outage_balance", "bus", result.outage_balance),
        *(
            (name, "outage_cuts", kind, cuts[kinds == kind].rename(columns={"element": kind}))
            for kind, name in _CUT_SHEETS.items()
        ),
        ("state_overloads", "overloads", "line", result.overloads[is_of(result.overloads, states)]),
        ("state_loadings", "line_outages", "line", result.line_outages[is_of(result.line_outages, states)]),
    ):
        axes = (pd.Index(list(states), name="outage"), result.case.step_ends, _axis(result, key))
        columns = [column for column in RESULT_TABLES[table][1] if column != key]
        given = rows.rename(columns={"state": "outage"}).reindex(columns=["outage", "hour", key, *columns])
        cells, problems = place_rows(given, axes)
        listed = spread(np.ones(len(given)), cells, axes) == 1
        arrays = {column: np.where(listed, spread(numbers(given[column]), cells, axes), 0.0) for column in columns}
        responds = np.array([[one.responds] for one in states.values()], float).reshape(-1, 1)
        sheets[name] = Sheet(axes, arrays | {"is_listed": listed, "responds": responds}, _seam_steps(result))
        faults += [rows_check(table, problems)] if problems else []
    return sheets, faults


def _read_awards(result: Result) -> tuple[dict[str, Sheet], list[Check]]:
    """A sheet by step, product and element for each kind of provider. It has 0 where the table has no row."""
    keys, values = RESULT_TABLES["reserve_awards"]
    table, sheets = result.reserve_awards.reindex(columns=[*keys, *values]), {}
    problems = [f'the kind "{kind}" is unknown' for kind in table["kind"] if kind not in PROVIDERS]
    for kind in PROVIDERS:
        axes = tuple(_axis(result, key) for key in ("hour", "product", kind))
        rows = table[table["kind"] == kind].rename(columns={"element": kind})
        cells, wrong = place_rows(rows, axes)
        present = spread(np.ones(len(rows)), cells, axes) == 1
        amounts = np.where(present, spread(numbers(rows["reserve_mw"]), cells, axes), 0.0)
        sheets[f"{kind}_awards"] = sheet = Sheet(axes, {"reserve_mw": amounts})
        problems += wrong + _missing_numbers(sheet)
    return sheets, [rows_check("reserve_awards", problems)] if problems else []


def by_gas_state(sheets: Sheets, table: str, column: str) -> Array:
    """A column of a response's sheet, with 0 for the gas states that have no response."""
    at = sheets[table].axes[0].get_indexer(sheets["node_pressures"].axes[0])
    return np.pad(sheets[table][column], ((0, 1), (0, 0), (0, 0)))[at]


def is_of(table: pd.DataFrame, outages: Iterable[str]) -> Array:
    """By row of overloads or line_outages."""
    return table.reindex(columns=["outage"])["outage"].isin(list(outages)).to_numpy()


def read_part(result: Result, name: str, wanted: Array | np.bool_ | None) -> tuple[Sheet, list[Check]]:
    """A table that must have rows just where `wanted` broadcasts to true, with 0 elsewhere, and its fault if any.

    If `wanted` is None, it may have any rows.
    """
    keys, columns = RESULT_TABLES[name]
    axes, table = tuple(_axis(result, key) for key in keys), result.table(name).reindex(columns=[*keys, *columns])
    cells, problems = place_rows(table, axes)
    present = spread(np.ones(len(table)), cells, axes) == 1
    wanted = present if wanted is None else wanted
    for wrong, problem in ((wanted & ~present, "missing"), (present & ~wanted, "unknown")):
        problems += [f"{locate(axes, int(cell))} is {problem}" for cell in np.flatnonzero(wrong)]
    sheet = Sheet(
        axes, {c: np.where(present, spread(numbers(table[c]), cells, axes), 0.0) for c in columns}, _seam_steps(result)
    )
    return sheet, [rows_check(name, problems)] if problems else []


def place_rows(table: pd.DataFrame, axes: tuple[pd.Index, ...]) -> tuple[Array, list[str]]:
    """Each row's position in the flattened array (-1 if it has none), and the rows that are unknown or repeated."""
    cells = np.zeros(len(table), np.int64)
    for axis in axes:
        places = axis.get_indexer(pd.Index(table[axis.name]))
        cells = np.where((places < 0) | (cells < 0), -1, cells * len(axis) + places)
    keys = [str(axis.name) for axis in axes]
    wrong = {"unknown": cells < 0, "repeated": (cells >= 0) & pd.Index(cells).duplicated()}
    return cells, [
        f"{describe(dict(zip(keys, row, strict=True)))} is {problem}"
        for problem, rows in wrong.items()
        if rows.any()
        for row in table.loc[rows, keys].itertuples(index=False)
    ]


def rows_check(table: str, problems: list[str]) -> Check:
    return judge(f"rows of {table}", "law", len(problems), "rows", 0, f"{table}.csv: {problems[0]}")


def spread(values: Array, cells: Array, axes: tuple[pd.Index, ...]) -> Array:
    """The array that has each value in its cell, and NaN elsewhere."""
    array = np.full([len(axis) for axis in axes], np.nan)
    array.flat[cells[cells >= 0]] = values[cells >= 0]
    return array


def numbers(column: pd.Series) -> Array:
    """A column as floats, with NaN for whatever is not a number."""
    return pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)


def before(values: Array, initial: ArrayLike) -> Array:
    """Each step's previous value."""
    previous = np.roll(values, 1, axis=-2).astype(float)
    previous[..., 0, :] = initial
    return previous


def total_at(places: pd.Index, homes: pd.Series, values: Array) -> Array:
    """Add up the elements' values by the bus or node that each is at. One without a home adds nothing."""
    at = places.get_indexer(pd.Index(homes))
    totals = np.zeros((*values.shape[:-1], len(places)))
    np.add.at(totals.T, at[at >= 0], values.T[at >= 0])
    return totals


def column(table: pd.DataFrame, name: str) -> Array:
    """A column of a case's table."""
    return table[name].to_numpy()


def _seam_steps(result: Result) -> tuple[int, ...]:
    return tuple(hour * result.case.steps_per_hour for hour in result.seams)


def _axis(result: Result, key: str) -> pd.Index:
    case = result.case
    if key == "hour":
        return case.step_ends
    if key != "state":
        return case.table(_TABLE_OF_KEY[key]).index.rename(key)
    return pd.Index([BASE_STATE, *gas_contingencies_of(result)], name=key)


def _missing_rows(cells: Array, axes: tuple[pd.Index, ...]) -> list[str]:
    seen = np.bincount(cells[cells >= 0], minlength=prod(map(len, axes)))
    return [f"{locate(axes, int(cell))} is missing" for cell in np.flatnonzero(seen == 0)]


def _missing_numbers(sheet: Sheet) -> list[str]:
    return [
        f"{locate(sheet.axes, int(cell))} has no finite {name}"
        for name, values in sheet.columns.items()
        if not (name in _MAY_BE_BLANK and np.isnan(values).all())
        for cell in np.flatnonzero(~np.isfinite(values))
    ]
