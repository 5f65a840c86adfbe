"""A case while it is being checked: its tables may have holes, and every row knows where it came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyscucgas.case.schema import HOURLY_TABLES
from pyscucgas.case.settings import Settings
from pyscucgas.files.problems import Findings, Messages, quoted

Array = NDArray[Any]
_FIELD = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class DraftTable:
    """Columns as arrays. A number that could not be read is NaN, so that no rule finds fault with it again."""

    label: str
    findings: Findings
    columns: dict[str, Array] = field(default_factory=dict)
    rows: Sequence[int] = ()
    damaged: bool = False  # the table's ids or hours are not known in full
    faulty: set[tuple[int, str]] = field(default_factory=set)  # row and column of each reported cell
    cell_rows: dict[str, Sequence[int]] = field(default_factory=dict)  # by column, where hours are not rows
    rows_per_hour: int = 1

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def id_column(self) -> str:
        return next(iter(self.columns))

    @property
    def ids(self) -> Array:
        return self[self.id_column]

    @cached_property
    def hours(self) -> Array:
        """The hour in which each row of an hourly table lies."""
        return np.arange(len(self)) // self.rows_per_hour + 1

    def by_step(self, steps_per_hour: int) -> "DraftTable":
        """An hourly table with each row held over its steps."""
        if (repeats := steps_per_hour // self.rows_per_hour) == 1:
            return self
        return replace(
            self,
            columns={name: values.repeat(repeats) for name, values in self.columns.items()},
            rows=np.repeat(self.rows, repeats).tolist(),
            cell_rows={name: np.repeat(rows, repeats).tolist() for name, rows in self.cell_rows.items()},
            rows_per_hour=steps_per_hour,
        )

    def place(self, position: int, column: str) -> tuple[int, str]:
        """The row and the column by which a message names a cell."""
        if column in self.cell_rows:
            return self.cell_rows[column][position], f"{column} in hour {self.hours[position]}"
        return self.rows[position], column

    def select(self, where: Array) -> "DraftTable":
        rows = [row for row, chosen in zip(self.rows, where, strict=True) if chosen]
        return replace(self, columns={name: values[where] for name, values in self.columns.items()}, rows=rows)

    def unreadable(self, column: str) -> Array:
        return np.array([(row, column) in self.faulty for row in self.rows], dtype=bool)

    def positions(self, ids: ArrayLike) -> Array:
        """Where each of `ids` is in this table, or -1."""
        known = {name: position for position, name in enumerate(self.ids)}
        return np.array([known.get(name, -1) for name in np.asarray(ids, dtype=object)], dtype=int)

    def lookup(self, column: str, ids: ArrayLike) -> Array:
        """The number in `column` for each of `ids`, or NaN."""
        values: Array = np.append(self[column], np.nan)[self.positions(ids)]
        return values

    def refuse(self, where: ArrayLike, column: str, template: str, **extra: Array) -> None:
        """Report the rows where a rule is broken. `template` may use `id`, the row's columns and `extra`."""
        self._report(self.findings.problems, where, column, template, extra)

    def warn(self, where: ArrayLike, column: str, template: str, **extra: Array) -> None:
        self._report(self.findings.warnings, where, column, template, extra)

    def _report(
        self, messages: Messages, where: ArrayLike, column: str, template: str, extra: dict[str, Array]
    ) -> None:
        if not np.any(where):
            return
        arrays = self.columns | {"id": next(iter(self.columns.values()), np.asarray(self.rows))} | extra
        # A cell that is held over several steps is reported once.
        firsts: dict[tuple[int, str], int] = {}
        for position in np.flatnonzero(where).tolist():
            firsts.setdefault(self.place(position, column), position)
        for (row, heading), position in firsts.items():
            if (row, heading) not in self.faulty:
                text = ""
                if messages.has_room(self.label, template):
                    text = template.format_map(
                        {name: _shown(arrays[name][position]) for name in _FIELD.findall(template)}
                    )
                messages.add(self.label, text, row=row, column=heading, kind=template)


@dataclass(frozen=True)
class Draft:
    """Every table of the format, by name. An hourly table has a row for each step, in order, and no hour column."""

    settings: Settings
    tables: dict[str, DraftTable]
    findings: Findings

    def __getitem__(self, name: str) -> DraftTable:
        return self.tables[name]

    def hourly(self, name: str, element: int) -> Array:
        """One element's value in each step, with the blanks filled in."""
        spec = HOURLY_TABLES[name]
        owner = self[spec.owner]
        fallback = owner[spec.fallback][element] if isinstance(spec.fallback, str) else spec.fallback
        steps = self.settings.hours * self.settings.steps_per_hour
        given = self[name].columns.get(owner.ids[element], np.full(steps, np.nan))
        return np.where(np.isnan(given), fallback, given)

    def given(self, name: str) -> dict[int, str]:
        """The position and id of each element that has a column in an hourly table."""
        ids = list(self[name].columns)
        return dict(zip(self[HOURLY_TABLES[name].owner].positions(ids).tolist(), ids, strict=True))


def _shown(value: str | float) -> str:
    if isinstance(value, str):
        return quoted(value)
    return "no limit" if value == np.inf else f"{value:.10g}"
