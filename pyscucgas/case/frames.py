"""Cases to and from DataFrames that look like the files."""

from collections.abc import Collection, Mapping
from functools import partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.derived import DERIVATIONS
from pyscucgas.case.hourly import has_hours
from pyscucgas.case.intake.assembly import assemble
from pyscucgas.case.intake.cells import number_text
from pyscucgas.case.intake.own_names import OWN, OwnNames, format_table
from pyscucgas.case.intake.own_tables import own_table_name
from pyscucgas.case.intake.scenarios import scenario_path, split_path
from pyscucgas.case.schema import FORMAT, HOURLY_TABLES, LONG_OFF_H, RESERVE, TABLES, Table
from pyscucgas.case.schema.released import is_newer
from pyscucgas.case.settings import parse_settings, settings_of
from pyscucgas.case.types import Case, whole_case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, did_you_mean, quoted
from pyscucgas.files.sheets import UNNAMED, Sheet, plain_name
from pyscucgas.files.text import normal_text


def build_case(
    settings: Mapping[str, object], tables: Mapping[str, pd.DataFrame], *, own_names: Collection[str] | None = None
) -> Case:
    """Make a case from the content of case.toml and of each file, with the checks of `read_case`.

    The id or hour is an ordinary column, and a blank is None or NaN. `format` and `name` may be left out.
    """
    frames = {name: _as_frame(name, table) for name, table in tables.items()}
    frames |= {name: _with_index(name, frame) for name, frame in frames.items()}
    return _build({"format": FORMAT, "name": "case", **settings}, frames, OwnNames(own_names))


def make_case(*, hours: int, **parts: object) -> Case:
    """Make a `Case` from DataFrames that are laid out as its files are, and check it as `load_case` does.

    Args:
        hours: The length of the horizon.
        **parts: Each is a table, such as `units=frame`, or a key or section of case.toml, such as
            `start="2026-01-15"` or `penalties={"overload_per_mwh": 500}`. Ids and times may be a column or the index,
            and a blank is None or NaN. `scenario_tables={"cold": {"power_demand": frame}}` stands for the folders
            in scenarios/.

    Raises:
        InputError: The case is not consistent.
    """
    parts |= _by_path(parts.pop("scenario_tables", {}))
    tables: dict[str, Any] = {
        name: part
        for name, part in parts.items()
        if name in TABLES or name in HOURLY_TABLES or isinstance(part, pd.DataFrame)
    }
    return build_case({"hours": hours} | {key: part for key, part in parts.items() if key not in tables}, tables)


def check_case(case: Case, own_names: Collection[str] | None = None) -> Case:
    """Check again a case that a program has changed, and fill in its defaults."""
    own, tables = OwnNames(own_names, trusted=own_names is None), tables_of(case)
    for name, column in case._given:
        if name in tables and column in own.columns_in(TABLES[name]):
            tables[name] = _as_given(whole_case(case), name, column, tables[name])
    return _build(settings_of(case), tables, own)


def _as_given(case: Case, name: str, column: str, table: pd.DataFrame) -> pd.DataFrame:
    """The table with a column as it was before the format's default filled its blanks."""
    cells = _as_frame(name, case.table(name)).get(column)
    if cells is None:
        return table
    (default,) = (one.default for one in TABLES[name].columns if one.name == column)
    was_blank = cells.isin([default]) & ~cells.index.isin(case._given[name, column])
    return table.assign(**{column: cells.astype(object).mask(was_blank).to_numpy()})


def tables_of(case: Case) -> dict[str, pd.DataFrame]:
    """What each file holds for this case, without the tables and columns that say nothing."""
    case, tables = whole_case(case), {}
    for name, spec in TABLES.items():
        frame = _as_frame(name, case.table(name))
        if (filled := case._filled.get(name)) and filled.applies_to(frame):
            column = DERIVATIONS[name].column
            frame = frame.assign(**{column: frame[column].mask(filled.blanks(frame))})
        if len(frame) and not (spec is RESERVE and frame.shape[1] == 1 and frame.eq(0).all(axis=None)):
            tables[name] = _without_defaults(spec, _with_index(name, frame))
    for name in HOURLY_TABLES:
        frame = _as_frame(name, case.table(name))
        if frame.shape[1]:
            tables[name] = _with_index(name, frame)
    own = {OWN * bool(format_table(name)) + name: frame for name, frame in case.own_tables.items()}
    others = own | _by_path(case.scenario_tables)
    return tables | {name: _with_index(name, _as_frame(name, frame)) for name, frame in others.items()}


def _by_path(scenario_tables: object) -> dict[str, pd.DataFrame]:
    if not (isinstance(scenario_tables, Mapping) and all(isinstance(one, Mapping) for one in scenario_tables.values())):
        raise InputError('scenario_tables: give the tables by scenario, as in {"cold": {"power_demand": frame}}.')
    return {
        scenario_path(cell_text(scenario), name): _as_frame(name, table)
        for scenario, tables in scenario_tables.items()
        for name, table in tables.items()
    }


def _as_frame(name: str, table: Any) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if isinstance(table, pd.Series):
        return table.to_frame("reserve_mw" if name == RESERVE.name else table.name)
    try:
        return pd.DataFrame(table)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: is {quoted(repr(table))}, which is not a table. Give a DataFrame.") from error


def _with_index(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with its ids or its times as a column, as in the file, if its index holds them."""
    if frame.index.nlevels > 1:
        return frame.reset_index(allow_duplicates=True)
    labels = frame.index.to_series()
    if has_hours(name) or (labels.name == "hour" and is_newer(name)):
        return frame.reset_index(names=[labels.name or UNNAMED], allow_duplicates=True)
    key = TABLES[name].columns[0].name
    if key in frame.columns:  # as after pd.concat with new rows that are laid out as in the file
        return frame.assign(**{key: _or_label(frame[key], labels)})
    is_counter = labels.name is None and isinstance(frame.index, pd.RangeIndex) and frame.index.start == 0
    if is_counter or plain_name(key) in (plain_name(str(heading)) for heading in frame.columns):
        return frame
    return frame.rename_axis(key).reset_index() if TABLES[name].keyed or labels.name == key else frame


def _or_label(ids: pd.Series, labels: pd.Series) -> list[Any]:
    return [
        label if pd.isna(given) and isinstance(label, str) else given for given, label in zip(ids, labels, strict=True)
    ]


def _without_defaults(spec: Table, frame: pd.DataFrame) -> pd.DataFrame:
    changed, unused = dict[str, Any](), []
    by_column = dict(zip(frame.columns.tolist(), frame.to_numpy(object, copy=True, na_value=np.nan).T, strict=True))
    for column in spec.columns:
        if column.default is None or (cells := by_column.get(column.name)) is None:
            continue
        is_default = (cells == column.default) | pd.isna(cells)
        if is_default.all():
            unused.append(column.name)
        elif column.kind == "flag":
            changed[column.name] = [cell_text(cell) for cell in cells]
        elif (unwritable := is_default & ((cells == inf) | (cells == LONG_OFF_H))).any():
            changed[column.name] = frame[column.name].astype(object).mask(unwritable)
    return frame.assign(**changed).drop(columns=unused)


def _build(settings: Mapping[str, object], tables: Mapping[str, pd.DataFrame], own: OwnNames) -> Case:
    findings = Findings()
    parsed = parse_settings(settings, "case.toml", own, findings)
    sheets = {}
    for name, frame in tables.items():
        is_known = name in TABLES or name in HOURLY_TABLES or split_path(name)
        if not is_known and (own_name := own_table_name(name, own, partial(map, str, frame.columns))):
            sheets[own_name] = _sheet(name, frame)
        elif not is_known:
            remedy = "Leave it out, or declare it in the models."
            remedy = did_you_mean(name, [*TABLES, *HOURLY_TABLES, *(own.declared or ())], remedy)
            findings.problems.add(quoted(name), f"is not a table of the format. {remedy}")
        elif len(frame):
            sheets[name] = _sheet(name, frame)
    return assemble(parsed, sheets, own, findings)


def _sheet(name: str, frame: pd.DataFrame) -> Sheet:
    header = [cell_text(heading) for heading in frame.columns]
    columns = {position: list(map(cell_text, cells)) for position, cells in enumerate(frame.to_numpy(object).T)}
    # A program says "no limit" with inf, where a file leaves a blank.
    limits = {column.name for column in TABLES[name].columns if column.default == inf} if name in TABLES else set()
    for position, heading in enumerate(header):
        if heading in limits:
            columns[position] = ["" if cell == "inf" else cell for cell in columns[position]]
    if name == "lines" and "emergency_limit_mw" in header:
        normal = columns[header.index("limit_mw")] if "limit_mw" in header else [""] * len(frame)
        position = header.index("emergency_limit_mw")
        pairs = zip(columns[position], normal, strict=True)
        columns[position] = ["" if (cell, limit) == ("inf", "") else cell for cell, limit in pairs]
    return Sheet(f"{name}.csv", header, list(columns.values()), range(2, len(frame) + 2))


def cell_text(value: object) -> str:
    """A value from a program or a workbook, as a file would hold it."""
    if isinstance(value, str):
        return normal_text(value).strip()
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else number_text(float(value))
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value)
