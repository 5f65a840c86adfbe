"""One key of case.toml, or one column or cell of a table, named in a word and set to a value."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pyscucgas.case.frames import build_case, tables_of
from pyscucgas.case.intake.cells import CellError, parse_cell, parse_number
from pyscucgas.case.intake.own_names import OWN
from pyscucgas.case.restepping import with_means
from pyscucgas.case.schema import HOURLY_TABLES, TABLES, Column
from pyscucgas.case.schema.released import FIRST, is_newer
from pyscucgas.case.settings import SECTION_OF_KEY, SECTIONS, parse_setting, settings_of
from pyscucgas.case.times import time_text
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted

BLANK = "blank"
_NOT_INPUTS = ("format", "name", "description", "encoding", "own")
_TABLE_NAMES = (*TABLES, *HOURLY_TABLES)

Value = float | str


class Target(NamedTuple):
    """What an edit sets. `part` is a table, a section of case.toml, or "" for its top."""

    part: str
    column: str  # or the key
    row: str = ""  # an id or an hour; "" for all

    @property
    def name(self) -> str:
        return ".".join(filter(None, (self.part, self.row, self.column.removeprefix(OWN))))


def find_target(name: str, case: Case, own_names: Collection[str] = ()) -> Target | None:
    """What KEY, SECTION.KEY, TABLE.COLUMN or TABLE.ROW.COLUMN names. None if its first word is unknown."""
    first, _, rest = name.partition(".")
    part = _snake(first)
    if part in _TABLE_NAMES and rest:
        return _in_table(part, rest, case, own_names)
    keys = {key: section for key, section in SECTION_OF_KEY.items() if key not in _NOT_INPUTS}
    own = [*case.parameters, *own_names]
    if not rest:
        if name in own and is_newer(f"case.{part}", FIRST):
            return Target("parameters", name)
        return Target(keys[part], part) if part in keys else None
    if part == "parameters":
        return Target(part, _one_of(rest, own, "under [parameters], or declared in the models"))
    if part in SECTIONS:
        return Target(part, _one_of(rest, [key for key in keys if keys[key] == part], f"a key under [{part}]"))
    return None


def read_value(target: Target, text: str, case: Case) -> Value:
    """A checked value. For a table, "x1.1" is a factor on what it holds, and "blank" is the default."""
    try:
        if target.part in _TABLE_NAMES:
            return _cell_value(_column(target, case), text)
        if target.part == "parameters":
            return text if isinstance(case.parameters.get(target.column), str) else parse_number(text, ".")
        value: Any = parse_setting(target.column, text)
        return time_text(value) if target.column == "start" else value
    except CellError as error:
        raise InputError(str(error)) from error


def edited(case: Case, edits: Sequence[tuple[Target, Value]], own_names: Collection[str]) -> Case:
    """The case as it would be read if its files had these edits."""
    if minutes := dict(edits).get(Target("", "step_minutes")):
        case = with_means(case, int(minutes))
    settings, tables = settings_of(case), tables_of(case)
    for target, value in edits:
        if target.part in _TABLE_NAMES:
            tables[target.part] = _edited_table(case, tables.get(target.part), target, value)
        else:
            (settings.setdefault(target.part, {}) if target.part else settings)[target.column] = value
    return build_case(settings, tables, own_names=own_names)


def _snake(word: str) -> str:
    return word.strip().lower().replace("-", "_")


def _one_of(word: str, names: Sequence[str], what: str) -> str:
    for candidate in (word, _snake(word)):
        if candidate in names:
            return candidate
    raise InputError(f"{quoted(word)} is not {what}. {did_you_mean(word, names, 'Correct it.')}")


def _in_table(table: str, rest: str, case: Case, own_names: Collection[str]) -> Target:
    if table in HOURLY_TABLES:
        owner = HOURLY_TABLES[table].owner
        ids = case.table(owner).index.tolist()
        row, _, column = rest.partition(".") if rest not in ids and "." in rest else ("", "", rest)
        target = Target(table, _one_of(column, ids, f"in {owner}.csv"), row)
    else:
        row, _, column = rest.rpartition(".")
        columns = [name for name in (*case.table(table).columns, *own_names) if name != TABLES[table].columns[0].name]
        if row in columns and column not in columns:
            raise InputError(f"the row comes before the column. Write {table}.{column}.{row}.")
        if OWN + column in columns:
            column = OWN + column
        target = Target(table, _one_of(column, columns, f"a column of {table}.csv"), row)
    if not _rows(case, target).any():
        labels = _labels(case, table).tolist()
        cause = f"has no row {quoted(row)}. {did_you_mean(row, labels, 'Correct it.')}" if labels else "has no rows."
        raise InputError(f"{table}.csv {cause}")
    return target


def _labels(case: Case, table: str) -> "pd.Series[str]":
    """What names each row: its id, its hour, or the element that it is a point of."""
    frame = case.table(table)
    labels = frame.index if table in HOURLY_TABLES or TABLES[table].keyed else frame[TABLES[table].columns[0].name]
    if pd.api.types.is_float_dtype(labels):  # a row that is shorter than an hour goes by its hour
        labels = np.ceil(labels).astype(int)
    return pd.Series(np.asarray(labels)).astype(str)


def _rows(case: Case, target: Target) -> "pd.Series[bool]":
    """Where rows share a label, "U1" is all of them, and "U1#2" the second."""
    labels = _labels(case, target.part)
    if not target.row or labels.eq(target.row).any():
        return labels.eq(target.row) | (not target.row)
    label, _, number = target.row.rpartition("#")
    return labels.eq(label) & (labels.groupby(labels).cumcount() + 1).astype(str).eq(number)


def _column(target: Target, case: Case) -> Column:
    if target.part in HOURLY_TABLES:
        return Column(target.column, default=np.nan, minimum=HOURLY_TABLES[target.part].minimum)
    for column in TABLES[target.part].columns:
        if column.name == target.column:
            return column
    given = case.table(target.part).get(target.column)
    is_text = given is not None and not pd.api.types.is_numeric_dtype(given)
    return Column(target.column, "text" if is_text else "number", "")


def _cell_value(column: Column, text: str) -> Value:
    if text.lower() == BLANK:
        parse_cell("", column, ".")
        return BLANK
    if column.kind == "number" and text[0] in "xX*":
        return f"x{parse_number(text[1:], '.'):.15g}"
    value = parse_cell(text, column, ".")
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _edited_table(case: Case, frame: pd.DataFrame | None, target: Target, value: Value) -> pd.DataFrame:
    """`frame` is the table as its file has it, if there is one."""
    is_hourly = target.part in HOURLY_TABLES
    frame = case.table(target.part) if frame is None else frame
    if is_hourly and frame.index.name != "hour":
        frame = frame.iloc[:, 1:].set_axis(case.table(target.part).index)
    new: Any = None if value == BLANK else value
    if isinstance(value, str) and value[0] == "x" and _column(target, case).kind == "number":
        whole = case.hourly(target.part).loc[frame.index] if is_hourly else case.table(target.part)
        old = np.asarray(whole.get(target.column, np.nan), float)
        new = np.multiply(old, float(value[1:]), out=old.copy(), where=np.isfinite(old))
    given = frame[target.column].to_numpy(object) if target.column in frame else None
    frame = frame.copy()
    frame[target.column] = np.where(_rows(case, target), np.asarray(new, object), np.asarray(given, object))
    return frame
