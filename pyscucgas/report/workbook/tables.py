"""A result's tables as sheets with the hours across. The results' schema says what there is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.schema import Column
from pyscucgas.case.times import clock_time, time_text
from pyscucgas.results import Result
from pyscucgas.results.schema import TABLES

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # of a sheet
_LONGEST_TITLE = 31
_UNIT_IN_NAME = re.compile(r"(_(per|mw|mwh|ksm3|bar|h))+$")

Row = Sequence[Any]


@dataclass(frozen=True)
class TableSheet:
    """A table of numbers by the hour gets a row for each quantity and element. Any other stays as it is."""

    title: str
    file: str
    meaning: str
    case: Case
    frame: pd.DataFrame
    keys: list[Column]
    values: list[Column]

    @property
    def has_hours_across(self) -> bool:
        keys = [key.name for key in self.keys]
        return (
            "hour" in keys
            and bool(self.values)
            and all(column.kind != "text" for column in self.values)
            and bool(self.frame["hour"].isin(self.case.step_ends).all())
            and not self.frame.duplicated(keys).any()
        )

    @property
    def labels(self) -> list[str]:
        """The keys that name a row."""
        return [key.name for key in self.keys if key.name != "hour"]

    def headings(self) -> list[Row]:
        if not self.has_hours_across:
            return [[_heading(column) for column in (*self.keys, *self.values)]]
        case, names = self.case, ["Quantity", *(_heading(key) for key in self.keys if key.name != "hour")]
        above = "Hour" if case.step_minutes == 60 else "Step ending at hour"
        times = [time_text(time) for end in case.step_ends if (time := clock_time(case, end - case.step_h))]
        blanks = [None] * len(self.labels)
        return [[None, *blanks, above], *([["Begins at", *blanks, *times]] if times else []), [*names, *case.step_ends]]

    def fits(self) -> bool:
        """Whether a sheet has room for it, below its meaning and its headings."""
        rows, headings = len(self.frame), self.headings()
        if self.has_hours_across:
            rows = len(self.values) * (len(self.frame.drop_duplicates(self.labels)) if self.labels else 1)
        return 1 + len(headings) + rows <= MOST_ROWS and len(headings[-1]) <= MOST_COLUMNS

    def rows(self) -> Iterator[Row]:
        if not self.has_hours_across:
            yield from self.frame[[column.name for column in (*self.keys, *self.values)]].to_numpy(object).tolist()
            return
        frame, ends = self.frame, self.case.step_ends
        row = frame.groupby(self.labels, sort=False, dropna=False).ngroup() if self.labels else 0 * frame["hour"]
        names = frame.loc[~row.duplicated(), self.labels].to_numpy(object).tolist()
        places = pd.MultiIndex.from_arrays([row, ends.get_indexer(pd.Index(frame["hour"]))])
        for column in self.values:
            across = frame[column.name].set_axis(places).unstack().reindex(columns=range(len(ends)))
            for name, values in zip(names, across.to_numpy(object).tolist(), strict=True):
                yield [_heading(column), *name, *values]


def table_sheets(result: Result) -> list[TableSheet]:
    """The tables that have rows, then the answers of the user's own statements."""
    sheets = []
    for name, table in TABLES.items():
        if len(frame := result.table(name)):
            values = [column for column in (*table.values, *table.optional) if column.name in frame]
            sheets.append(TableSheet(name, f"{name}.csv", table.meaning, result.case, frame, [*table.keys], values))
    for name, frame in result.own.items():
        values = [Column(column) for column in frame.columns if column in ("value", "dual")]
        keys = [Column(column) for column in frame.columns if column not in ("value", "dual", "time")]
        title = _free_title(f"own {name}", {sheet.title.lower() for sheet in sheets})
        meaning = f"The answer of the model's statement {name}"
        sheets.append(TableSheet(title, f"own/{name}.csv", meaning, result.case, frame, keys, values))
    return sheets


def _heading(column: Column) -> str:
    """Such as "Output (MW)"."""
    words = (_UNIT_IN_NAME.sub("", column.name) if column.unit else column.name).replace("_", " ")
    return words.capitalize().replace("Dc ", "DC ") + (f" ({column.unit})" if column.unit else "")


def _free_title(wanted: str, taken: set[str]) -> str:
    """Titles are short, and must differ in more than case."""
    numbered = (f"{wanted[: _LONGEST_TITLE - 5]} {number}" if number > 1 else wanted for number in count(1))
    return next(title[:_LONGEST_TITLE] for title in numbered if title[:_LONGEST_TITLE].lower() not in taken)
