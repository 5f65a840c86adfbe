"""Tables with a row for each hour."""

from collections.abc import Sequence
from dataclasses import replace
from math import nan

import numpy as np

from pyscucgas.case.draft import Array, DraftTable
from pyscucgas.case.parsing import parse_column
from pyscucgas.case.schema import RESERVE, Column, HourlyTable
from pyscucgas.case.settings import Settings
from pyscucgas.files.problems import Findings, did_you_mean, quoted
from pyscucgas.files.sheets import Sheet, plain_name

_HOUR = RESERVE.columns[0]
_MOST_HOURS_LISTED = 8


def parse_hourly(
    spec: HourlyTable, sheet: Sheet, decimal_mark: str, owner: DraftTable, settings: Settings, findings: Findings
) -> DraftTable:
    table = DraftTable(sheet.label, findings, rows=sheet.rows)
    header, columns = list(sheet.header), list(sheet.columns)
    names = header if "hour" in header else [plain_name(heading) for heading in header]
    if "hour" not in names:
        findings.problems.add(sheet.label, 'the column "hour" is missing. Add it.', row=sheet.header_row)
        return DraftTable(sheet.label, findings, damaged=True)
    position = names.index("hour")  # the first one: an element may be called "hour" too
    del header[position]
    hours = parse_column(table, _HOUR, columns.pop(position), decimal_mark)
    for row in sheet.short_rows:
        text = "has fewer cells than the header. Add the missing values, or separators for cells that are blank."
        findings.problems.add(sheet.label, text, row=row)
    for heading, element, cells in zip(header, _elements(header, sheet, owner, findings), columns, strict=True):
        values = parse_column(table, Column(heading, default=nan, minimum=spec.minimum), cells, decimal_mark)
        if element:
            table.columns[element] = values
    return in_hour_order(table, hours, settings) if header or sheet.rows else table


def in_hour_order(table: DraftTable, hours: Array, settings: Settings) -> DraftTable:
    """The table with one row for each hour. If that cannot be, an empty table, with the reasons reported."""
    last = settings.hours or np.inf
    outside = hours > last
    table.refuse(
        outside,
        "hour",
        f"{{hour}} is past the last hour, {last}. Delete the row, or raise hours in {settings.label}.",
        hour=hours,
    )
    _, first, inverse = np.unique(hours, return_index=True, return_inverse=True, equal_nan=False)
    earlier = np.asarray(table.rows)[first[inverse]]
    repeated = earlier != np.asarray(table.rows)
    table.refuse(
        repeated, "hour", "{hour} is in row {earlier} too. Give each hour one row.", hour=hours, earlier=earlier
    )
    missing = np.setdiff1d(np.arange(1, settings.hours + 1), hours).tolist()
    if len(missing) > np.isnan(hours).sum():
        remedy = f"Give one row for each hour from 1 to {last}, or change hours in {settings.label}."
        text = f"no row for {_listed(missing)}. {remedy}"
        table.findings.problems.add(table.label, text, column="hour")
    if missing or len(hours) != last:
        return DraftTable(table.label, table.findings, damaged=True)
    order = np.argsort(hours)
    columns = {name: values[order] for name, values in table.columns.items()}
    return replace(table, columns=columns, rows=[table.rows[position] for position in order])


def _elements(header: Sequence[str], sheet: Sheet, owner: DraftTable, findings: Findings) -> list[str]:
    """The id that each heading stands for, or "". Letter case is free wherever it tells no two ids apart."""
    ids = dict.fromkeys(owner.ids)
    folded: dict[str, str] = {}
    for name in ids:
        folded[name.casefold()] = "" if name.casefold() in folded else name
    elements, seen = [], set()
    for heading in header:
        element = heading if heading in ids else folded.get(heading.casefold(), "")
        text = ""
        if element in seen:
            text, element = f"{quoted(element)} has two columns. Merge them, or delete one.", ""
        elif element:
            seen.add(element)
        elif not owner.damaged:
            text = unknown_id(heading, owner, findings.problems.has_room(sheet.label, "heading"))
        if text:
            findings.problems.add(sheet.label, text, row=sheet.header_row, kind="heading")
        elements.append(element)
    return elements


def unknown_id(name: str, owner: DraftTable, suggest: bool) -> str:
    remedy = did_you_mean(name, owner.ids.tolist() if suggest else (), "Correct it, or add it there.")
    return f"{quoted(name)} is not in {owner.label}. {remedy}"


def _listed(hours: Sequence[int]) -> str:
    if len(hours) > 2 and hours[-1] - hours[0] == len(hours) - 1:
        return f"hours {hours[0]} to {hours[-1]}"
    more = f" and {len(hours) - _MOST_HOURS_LISTED} more" if len(hours) > _MOST_HOURS_LISTED else ""
    return f"hour{'s' * (len(hours) > 1)} {', '.join(map(str, hours[:_MOST_HOURS_LISTED]))}{more}"
