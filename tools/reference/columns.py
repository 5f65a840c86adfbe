"""The reference of input and result columns, from the two schemas."""

from collections.abc import Iterator
from math import inf, isnan

from pyscucgas.case import schema
from pyscucgas.case.schema import Column
from pyscucgas.case.settings import KEYS
from pyscucgas.results import schema as results
from pyscucgas.results.folder.layout import CORE_TABLES
from tools.reference.markdown import table, with_names_as_code

_INPUTS = """\
# Input columns

This page lists every key and column that a case may have, with its meaning, unit and default.
[Case files](../formats.md) describes the files themselves, and [the model](../model.md) how each value is used.

A column that has a default may be absent, or have blank cells. Write "no limit" as a blank, since NaN and infinity are
refused. An hourly table has a row for each hour, and a column for each element that it changes."""

_RESULTS = """\
# Result columns

This page lists every table of a [results folder](../cli.md#the-results-folder), with the meaning and unit of each
column. In Python, each is the DataFrame of the same name in a `Result`. The columns in bold identify a row.

Each state has rows for every element, with zeros for one that has failed. If the case has a start, a last column
[`time`](../formats.md#clock-times-in-the-results) says when each step begins."""


def inputs_page() -> Iterator[str]:
    yield _INPUTS
    yield "## `case.toml`"
    for section, keys in KEYS.items():
        yield f"Under `[{section}]`:" if section else "At the top of the file:"
        yield table(("Key", "Meaning", "Unit", "Default"), map(_input_row, keys))
    for name, declared in schema.TABLES.items():
        yield f"## `{name}.csv`"
        yield f"{declared.meaning}."
        yield table(("Column", "Meaning", "Unit", "Default"), map(_input_row, declared.columns))
    yield "## Hourly tables"
    yield table(("File", "Ids from", "Meaning", "Unit", "Default"), map(_hourly_row, schema.HOURLY_TABLES.values()))


def results_page() -> Iterator[str]:
    yield _RESULTS
    for name, declared in results.TABLES.items():
        yield f"## `{name}.csv`"
        yield f"{declared.meaning}." + " The file is there only if it has rows." * (
            name not in (*CORE_TABLES, "binding")
        )
        rows = [
            (f"**`{column.name}`**" if column in declared.keys else f"`{column.name}`", _meaning(column), column.unit)
            for column in (*declared.keys, *declared.values, *declared.optional)
        ]
        yield table(("Column", "Meaning", "Unit"), rows)


def _input_row(column: Column) -> tuple[str, ...]:
    return f"`{column.name}`", _meaning(column), column.unit, _default(column)


def _hourly_row(hourly: schema.HourlyTable) -> tuple[str, ...]:
    default = f"`{hourly.fallback}`" if isinstance(hourly.fallback, str) else f"{hourly.fallback:g}"
    default = "blank" if default == "nan" else default
    return f"`{hourly.name}.csv`", f"`{hourly.owner}.csv`", with_names_as_code(hourly.meaning), hourly.unit, default


def _meaning(column: Column) -> str:
    choices = ", ".join(f"`{choice}`" for choice in column.choices)
    return with_names_as_code(column.meaning) + (f". One of {choices}" if choices else "")


def _default(column: Column) -> str:
    match column.default:
        case None:
            return "**required**"
        case bool(flag):
            return "yes" if flag else "no"
        case str(text):
            return f"`{text}`" if text else "blank"
        case number if isnan(number) or number == schema.LONG_OFF_H:
            return "blank"
        case number:
            return "no limit" if number == inf else f"{number:g}"
