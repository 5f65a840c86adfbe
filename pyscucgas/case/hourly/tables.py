"""Reads a case's hourly tables, and holds them to one clock."""

from dataclasses import replace
from datetime import datetime
from math import nan

import numpy as np

from pyscucgas.case.hourly.headings import Elements, unit_factor
from pyscucgas.case.hourly.labels import Times
from pyscucgas.case.hourly.layouts import ABSENT, Layout, Series, read_layout, split_times
from pyscucgas.case.hourly.window import TooManyHoursError, Window, find_window, too_many_hours
from pyscucgas.case.intake.cells import CellError
from pyscucgas.case.intake.draft import DraftTable
from pyscucgas.case.intake.own_names import OwnNames
from pyscucgas.case.intake.parsing import empty_table, parse_column, parse_table, unknown_id
from pyscucgas.case.schema import RESERVE, Column, HourlyTable
from pyscucgas.case.settings import Settings
from pyscucgas.case.times import time_text
from pyscucgas.files.problems import Findings, quoted
from pyscucgas.files.sheets import Sheet, plain_name

_RESERVE_HEADINGS = {"reserve", "mw"}


class HourlyReader:
    """Each table comes out with a row for each step, in order. If that cannot be, it is empty and marked as damaged."""

    def __init__(self, settings: Settings, findings: Findings) -> None:
        self._settings, self._findings = settings, findings
        self._dated: dict[str, Window] = {}
        self._too_long: dict[str, int] = {}

    def table(self, spec: HourlyTable, sheet: Sheet, decimal_mark: str, owner: DraftTable) -> DraftTable:
        for row in sheet.short_rows:
            text = "has fewer cells than the header. Add the missing values, or separators for cells that are blank."
            self._findings.problems.add(sheet.label, text, row=row)
        with self._findings.collecting():
            elements = Elements(spec, owner.ids.tolist())
            layout = read_layout(spec, sheet, elements)
            if not (layout.series or sheet.rows):
                return DraftTable(sheet.label, self._findings)
            window = self._window(layout.times, decimal_mark)
            positions = window.positions if window else range(len(layout.times.rows))
            rows = [layout.times.rows[position] for position in positions]
            table = DraftTable(
                sheet.label, self._findings, rows=rows, rows_per_hour=window.rows_per_hour if window else 1
            )
            for series, element, factor in self._identified(spec, layout, elements, owner):
                cells = series.cells if positions == range(len(series.cells)) else [series.cells[i] for i in positions]
                if not layout.wide:
                    table.cell_rows[element] = [series.rows[position] for position in positions]
                column = Column(element, default=nan, minimum=spec.minimum)
                table.columns[element] = factor * parse_column(table, column, cells, decimal_mark)
            if window:
                if spec.is_demand:
                    _check_no_absent_rows(table)
                return table.by_step(self._settings.steps_per_hour)
        return DraftTable(sheet.label, self._findings, damaged=True)

    def reserve(self, sheet: Sheet, decimal_mark: str, own: OwnNames, products: DraftTable) -> DraftTable:
        """Unlike the other hourly tables, it has columns of the format, of the products and of the user's own."""
        if products.damaged:
            return empty_table(RESERVE, sheet.label, self._findings, damaged=True)
        present, named = set(map(plain_name, sheet.header)), set(map(plain_name, products.ids))
        # With products, each requirement may be left out.
        amounts = dict.fromkeys(["reserve_mw", *(name for name in products.ids if name != "hour")])
        absent = [name for name in amounts if named and plain_name(name) not in present]
        columns = (Column(name, default=0 if name in absent else None, minimum=0) for name in amounts)
        spec = replace(RESERVE, columns=(RESERVE.columns[0], *columns))
        if not sheet.rows:
            return parse_table(spec, sheet, decimal_mark, own, self._findings)
        with self._findings.collecting():
            times, values = split_times(
                sheet, [name for name in sheet.header if own.claims(name) or plain_name(name) in named]
            )
            window = self._window(times, decimal_mark)
            positions = window.positions if window else range(len(sheet.rows))
            header = list(values.header)
            if len(header) == 1 and plain_name(header[0]) in _RESERVE_HEADINGS - named:
                header, absent = ["reserve_mw"], absent[1:]
            hours = [str(hour) for hour in range(1, len(positions) + 1)]
            cells = [hours, *([column[position] for position in positions] for column in values.columns)]
            rows = [sheet.rows[position] for position in positions]
            ordered = replace(sheet, header=["hour", *header], columns=cells, rows=rows)
            table = parse_table(spec, ordered, decimal_mark, own, self._findings)
            for name in absent:
                del table.columns[name]
            if window:
                return replace(table, rows_per_hour=window.rows_per_hour).by_step(self._settings.steps_per_hour)
        return empty_table(RESERVE, sheet.label, self._findings, damaged=True)

    def dated_settings(self) -> Settings:
        """After the last table: the settings, with the start and the clock changes that the tables' dates show."""
        settings = self._settings
        if self._too_long:
            self._findings.problems.add(next(iter(self._too_long)), too_many_hours(self._too_long, settings))
        if not self._dated:
            return settings
        label, window = max(self._dated.items(), key=lambda item: (bool(item[1].zone), bool(item[1].clock[0].tzinfo)))
        for other, its_window in self._dated.items():
            self._check_agreement(other, its_window, label, window)
        if window.zone and not window.clock[0].tzinfo:
            text = (
                f"a day has 23 or 25 hours, so its times are taken to follow the clock changes of {window.zone}. "
                f"Set timezone in {settings.label} to confirm or correct that."
            )
            self._findings.warnings.add(label, text)
        keeps_start = settings.start and settings.start.tzinfo and not window.zone
        return replace(
            settings,
            start=settings.start if keeps_start else window.clock[0],
            timezone=settings.timezone or window.zone,
        )

    def _check_agreement(self, label: str, window: Window, other: str, others: Window) -> None:
        for hour, (own, theirs) in enumerate(zip(window.clock, others.clock, strict=True), 1):
            if not _same_time(own, theirs):
                text = (
                    f"hour {hour} begins at {time_text(own)} here, and at {time_text(theirs)} in {other}. "
                    f"Give the tables the same times, or set start and timezone in {self._settings.label}."
                )
                self._findings.problems.add(label, text)
                return

    def _window(self, times: Times, decimal_mark: str) -> Window | None:
        try:
            window = find_window(times, decimal_mark, self._settings, self._findings)
        except TooManyHoursError as error:
            self._too_long[times.label] = error.hours
            return None
        if window and window.clock:
            self._dated[times.label] = window
        return window

    def _identified(
        self, spec: HourlyTable, layout: Layout, elements: Elements, owner: DraftTable
    ) -> list[tuple[Series, str, float]]:
        """Each series that names an element, with its id and the factor that brings it to the table's unit."""
        found: dict[str, tuple[Series, str, float]] = {}
        problems, label = self._findings.problems, layout.times.label
        for series in layout.series:
            try:
                element, factor = elements.find(series.heading)
                if element in found:
                    twice = "has two columns" if layout.wide else "is there twice"
                    raise CellError("heading", f"{quoted(element)} {twice}. Merge them, or delete one.")
                if element:
                    found[element] = (series, element, factor * unit_factor(layout.value_heading, spec.unit))
                elif not owner.damaged:
                    raise CellError("heading", unknown_id(series.heading, owner, problems.has_room(label, "heading")))
            except CellError as error:
                problems.add(label, str(error), row=series.heading_row, kind="heading")
        return list(found.values())


def _same_time(one: datetime, other: datetime) -> bool:
    if one.tzinfo and other.tzinfo:
        return one == other
    return one.replace(tzinfo=None) == other.replace(tzinfo=None)


def _check_no_absent_rows(table: DraftTable) -> None:
    """In a long table of demands, a row that is left out is a gap, and not a zero."""
    for element, rows in table.cell_rows.items():
        if absent := table.hours[np.equal(rows, ABSENT)].tolist():
            more = f" and {len(absent) - 1:,} more" * (len(absent) > 1)
            text = f"there is a gap: {quoted(element)} has no row for hour {absent[0]}{more}. Add it, with 0 for none."
            table.findings.problems.add(table.label, text, kind="absent")
