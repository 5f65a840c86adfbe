"""Wide, long and transposed tables, all brought to one form: the times, and each element's cells along them."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

from pyscucgas.case.hourly.headings import ROW_COUNTERS, TIME_NAMES, Elements, id_names, is_unit
from pyscucgas.case.hourly.labels import Times, is_time_label
from pyscucgas.case.schema import HourlyTable
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.files.sheets import UNNAMED, Sheet, is_note, plain_name
from pyscucgas.files.stamps import parse_stamp

ABSENT = 0  # the row of a cell that a long table does not have


@dataclass(frozen=True)
class Series:
    """One element's cells, and the rows that they are in."""

    heading: str
    heading_row: int
    cells: Sequence[str]
    rows: Sequence[int]


@dataclass(frozen=True)
class Layout:
    times: Times
    series: list[Series]
    value_heading: str = ""  # of a long table
    wide: bool = False


def read_layout(spec: HourlyTable, sheet: Sheet, elements: Elements) -> Layout:
    sheet = with_units_in_header(sheet)
    named = [
        position
        for position, heading in enumerate(sheet.header)
        if plain_name(heading) in id_names(spec) and heading not in elements
    ]
    corner = sheet.header[0]
    is_unknown = corner == UNNAMED or not (plain_name(corner) in TIME_NAMES or corner in elements)
    if is_unknown and not named and _is_transposed(sheet, elements):
        named = [0]
    others = _without(sheet, named[:1])
    labels = [heading for heading in others.header if heading != UNNAMED and not is_note(heading)]
    if named and labels and sum(map(is_time_label, labels)) > len(labels) / 2:
        turn = _day_by_day if plain_name(labels[0]) in TIME_NAMES else _transposed
        return turn(others, sheet.columns[named[0]], labels)
    times, values = split_times(others, elements)
    if named:
        ids = {name: elements.id_of(name) or name for name in set(sheet.columns[named[0]])}
        return _long(times, sheet.header[named[0]], [ids[name] for name in sheet.columns[named[0]]], values)
    series = [
        Series(heading, sheet.header_row, cells, sheet.rows)
        for heading, cells in zip(values.header, values.columns, strict=True)
        if heading in elements or not is_note(heading)
    ]
    return Layout(times, series, wide=True)


def with_units_in_header(sheet: Sheet) -> Sheet:
    """A row of units below the header becomes a part of it."""
    below = [cells[0] for cells in sheet.columns] if sheet.rows else []
    if not any(map(is_unit, below)) or any(cell[:1].isdigit() for cell in below):
        return sheet
    header = [
        f"{heading} ({cell.strip('()[]')})" if cell and plain_name(heading) not in TIME_NAMES else heading
        for heading, cell in zip(sheet.header, below, strict=True)
    ]
    return replace(sheet, header=header, columns=[cells[1:] for cells in sheet.columns], rows=sheet.rows[1:])


def split_times(sheet: Sheet, ids: Container[str]) -> tuple[Times, Sheet]:
    """The columns that tell the time, and the others. An element may be called "hour" or "T" too."""
    alike = [position for position, heading in enumerate(sheet.header) if plain_name(heading) in TIME_NAMES]
    if any(plain_name(heading).startswith(("hour", "time")) for heading in sheet.header):
        alike = [position for position in alike if len(sheet.header[position]) > 1]  # "H" is then a slip for an id
    chosen = [position for position in alike if sheet.header[position] not in ids]
    if all(sheet.header[position] == UNNAMED for position in chosen):
        taken = [position for position in alike if position not in chosen]
        chosen += [position for position in taken if sheet.header[position] == "hour"][:1] or taken[: not chosen]
    if sheet.rows and sheet.header and sheet.header[0] not in ids and 0 not in chosen:
        stamp = parse_stamp(sheet.columns[0][0])
        if stamp and not sheet.columns[0][0].replace(".", "").isdigit() and not parse_stamp(sheet.header[0]):
            chosen.insert(0, 0)
    if not chosen:
        raise InputError(
            f'{sheet.label}, row {sheet.header_row}: the column "hour" is missing. Add it, or a column of time stamps.'
        )
    columns = {sheet.header[position]: sheet.columns[position] for position in chosen}
    if len(columns) < len(chosen):
        raise InputError(f"{sheet.label}, row {sheet.header_row}: a column of times is there twice. Delete one.")
    return Times(sheet.label, columns, sheet.rows), _without(sheet, chosen)


def _without(sheet: Sheet, positions: Container[int]) -> Sheet:
    kept = [position for position in range(len(sheet.header)) if position not in positions]
    return replace(sheet, header=[sheet.header[i] for i in kept], columns=[sheet.columns[i] for i in kept])


def _is_transposed(sheet: Sheet, elements: Elements) -> bool:
    """With a blank or unknown corner, only the ids show which way the table runs."""
    down, across = sheet.columns[0], sheet.header[1:]
    if not (down and all(cell in elements for cell in down) and all(map(is_time_label, across))):
        return False
    if all(heading in elements for heading in across) and all(map(is_time_label, down)):
        raise InputError(
            f"{sheet.label}, row {sheet.header_row}: the table is ambiguous, since either its rows or its columns may "
            'be the hours. Name its first column "hour", or after the elements that it lists.'
        )
    return True


def _transposed(sheet: Sheet, ids: Sequence[str], labels: Sequence[str]) -> Layout:
    wanted = set(labels)
    columns = [cells for heading, cells in zip(sheet.header, sheet.columns, strict=True) if heading in wanted]
    series = [
        Series(element, row, cells, [row] * len(labels))
        for element, row, cells in zip(ids, sheet.rows, zip(*columns, strict=True), strict=True)
    ]
    return Layout(Times(sheet.label, {"hour": labels}, [sheet.header_row] * len(labels)), series)


def _day_by_day(sheet: Sheet, ids: Sequence[str], labels: Sequence[str]) -> Layout:
    """A row for each date and element, and a column for each hour of the day. Most days leave hour 25 blank."""
    date, *hours = labels
    columns = dict(zip(sheet.header, sheet.columns, strict=True))
    cells = [
        (columns[date][position], hour, element, columns[hour][position], row)
        for position, (element, row) in enumerate(zip(ids, sheet.rows, strict=True))
        for hour in hours
        if columns[hour][position]
    ]
    if not cells:
        raise InputError(f"{sheet.label}: has no values. Fill it in, or delete it.")
    days, numbers, elements, values, rows = zip(*cells, strict=True)
    times = Times(sheet.label, {date: days, "hour": numbers}, rows)
    return _long(times, "", elements, replace(sheet, header=["value"], columns=[values], rows=rows))


def _long(times: Times, id_heading: str, ids: Sequence[str], sheet: Sheet) -> Layout:
    values = [position for position, heading in enumerate(sheet.header) if not is_note(heading)]
    if len(values) != 1:
        raise InputError(
            f"{sheet.label}, row {sheet.header_row}: with the column {quoted(id_heading)}, each row needs one value, "
            f"and there are {len(values)} columns of values. Keep one."
        )
    # An element's second row at a time is a time of its own: the hour that repeats when the clocks go back, or a slip.
    seen: Counter[tuple[str, tuple[str, ...]]] = Counter()
    first_rows: dict[tuple[tuple[str, ...], int], int] = {}
    entries: dict[str, dict[tuple[tuple[str, ...], int], tuple[str, int]]] = {}
    dated = {heading: cells for heading, cells in times.columns.items() if plain_name(heading) not in ROW_COUNTERS}
    columns = dated or times.columns
    labels = zip(*columns.values(), strict=True)
    for label, element, cell, row in zip(labels, ids, sheet.columns[values[0]], sheet.rows, strict=True):
        key = (label, seen[element, label])
        seen[element, label] += 1
        first_rows.setdefault(key, row)
        entries.setdefault(element, {})[key] = (cell, row)
    series = []
    for element, given in entries.items():
        cells, rows = zip(*(given.get(key, ("", ABSENT)) for key in first_rows), strict=True)
        series.append(Series(element, next(iter(given.values()))[1], cells, rows))
    distinct = {heading: [label[i] for label, _ in first_rows] for i, heading in enumerate(columns)}
    return Layout(Times(sheet.label, distinct, list(first_rows.values())), series, sheet.header[values[0]])
