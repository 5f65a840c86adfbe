"""Turns sheets of text into typed tables, by the schema."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from math import nan

import numpy as np

from pyscucgas.case.intake.cells import CellError, Value, decimal_marks, parse_cell, parse_number
from pyscucgas.case.intake.draft import Array, DraftTable
from pyscucgas.case.intake.own_names import OWN, OwnNames
from pyscucgas.case.schema import TABLES, Column, Table
from pyscucgas.case.schema.released import FIRST, newer_columns
from pyscucgas.files.problems import Findings, closest, did_you_mean, quoted
from pyscucgas.files.sheets import Sheet, is_note, plain_name

_DTYPES = {"id": object, "text": object, "number": float, "integer": float, "flag": bool}
_UNREAD: dict[str, Value] = {"id": "", "text": "", "number": nan, "integer": nan, "flag": False}
_TEXT_COLUMNS = {
    plain_name(column.name) for table in TABLES.values() for column in table.columns if column.kind in ("id", "text")
}


def unknown_id(name: str, owner: DraftTable, suggest: bool) -> str:
    remedy = did_you_mean(name, owner.ids.tolist() if suggest else (), "Correct it, or add it there.")
    return f"{quoted(name)} is not in {owner.label}. {remedy}"


def choose_decimal_marks(sheets: Mapping[str, Sheet]) -> dict[str, str]:
    """The decimal mark of each sheet, or "". A file that proves none follows the others of its separator."""
    proven = {name: _proven_marks(sheet) for name, sheet in sheets.items()}
    chosen = {}
    for name, sheet in sheets.items():
        alike = (proven[other] for other in sheets if sheets[other].separator == sheet.separator)
        marks = proven[name] or ({"."} if sheet.separator == "," else set(chain(*alike)))
        chosen[name] = next(iter(marks)) if len(marks) == 1 else ""
    return chosen


def _proven_marks(sheet: Sheet) -> set[str]:
    if not sheet.separator:  # workbooks and DataFrames hold real numbers
        return {"."}
    columns = zip(sheet.header, sheet.columns, strict=True)
    return decimal_marks(chain(*(cells for name, cells in columns if not _holds_text(name))))


def _holds_text(heading: str) -> bool:
    return plain_name(heading) in _TEXT_COLUMNS or is_note(heading)


def parse_column(table: DraftTable, column: Column, cells: Sequence[str], decimal_mark: str, hint: str = "") -> Array:
    values: dict[str, Value] = {}
    errors: dict[str, CellError] = {}
    for cell in set(cells):
        try:
            values[cell] = parse_cell(cell, column, decimal_mark)
        except CellError as error:
            values[cell], errors[cell] = _UNREAD[column.kind], error
    if errors:
        for position, cell in enumerate(cells):
            if fault := errors.get(cell):
                row, heading = table.place(position, column.name)
                table.faulty.add((row, heading))
                table.findings.problems.add(table.label, f"{fault}{hint}", row=row, column=heading, kind=fault.kind)
    return np.array([values[cell] for cell in cells], dtype=_DTYPES[column.kind])


def empty_table(spec: Table, label: str, findings: Findings, damaged: bool = False) -> DraftTable:
    columns: dict[str, Array] = {column.name: np.empty(0, _DTYPES[column.kind]) for column in spec.columns}
    return DraftTable(label, findings, columns, damaged=damaged)


def parse_table(spec: Table, sheet: Sheet, decimal_mark: str, own: OwnNames, findings: Findings) -> DraftTable:
    table = DraftTable(sheet.label, findings, rows=sheet.rows)
    cells, misspelt = _cells_by_column(spec, sheet, own, findings)
    first = spec.columns[0].name
    damaged = first not in cells
    doubtful = newer_columns(spec, FIRST) if own.declared is None else []
    for column in spec.columns:
        if column.name in cells:
            hint = f' If the column is your own, give its models, or set own = "{spec.name}.{column.name}".'
            hint *= column.name in doubtful
            table.columns[column.name] = parse_column(table, column, cells.pop(column.name), decimal_mark, hint)
            continue
        value = column.default
        if value is None and column.name not in misspelt:
            text = f"the column {quoted(column.name)} is missing. Add it."
            findings.problems.add(sheet.label, text, row=sheet.header_row)
        if value is None or column.name in misspelt:
            value = _UNREAD[column.kind]
            table.faulty.update((row, column.name) for row in sheet.rows)
        table.columns[column.name] = np.full(len(table), value, _DTYPES[column.kind])
    for name, own_cells in cells.items():
        table.columns[name] = _parse_own_column(table, name, own_cells, decimal_mark)
    for row in sheet.short_rows:
        text = "has fewer cells than the header, so its last columns are taken as blank. Check that none is left out."
        findings.warnings.add(sheet.label, text, row=row)
    return replace(table, damaged=damaged)


def _cells_by_column(
    spec: Table, sheet: Sheet, own: OwnNames, findings: Findings
) -> tuple[dict[str, Sequence[str]], set[str | None]]:
    """The cells of each column under its proper name, and the format's columns that seem to be there, misspelt."""
    known = {plain_name(column.name): column.name for column in spec.columns}
    present = set(map(plain_name, sheet.header))
    absent = [name for plain, name in known.items() if plain not in present]
    # Without the models, a name that is like a newer column may be an older one of the user's own.
    suspects = absent if own.declared is not None else [name for name in absent if name not in newer_columns(spec)]
    cells: dict[str, Sequence[str]] = {}
    misspelt, remarks = set(), []
    for heading, column in zip(sheet.header, sheet.columns, strict=True):
        try:
            name = known.get(plain_name(heading))
            if name is None and is_note(heading) and not own.claims(heading) and "note" in known:
                remarks.append(column)
                continue
            if name is None and not spec.keyed:
                raise CellError(
                    "unknown", f"{quoted(heading)} is not one of {', '.join(known.values())}. Correct or delete it."
                )
            if heading.startswith(OWN) and plain_name(heading.removeprefix(OWN)) in known:
                name = own.resolve_apart(heading.removeprefix(OWN))
            name = name or own.resolve(heading, suspects)
            if name in cells:
                raise CellError("twice", f"the column {quoted(name)} is there twice. Delete one.")
            cells[name] = column
        except CellError as error:
            findings.problems.add(sheet.label, str(error), row=sheet.header_row, kind=error.kind)
            misspelt.add(closest(heading, absent))
    if remarks:
        texts = zip(cells.get("note", [""] * len(sheet.rows)), *remarks, strict=True)
        cells["note"] = ["; ".join(filter(None, parts)) for parts in texts]
    return cells, misspelt


def _parse_own_column(table: DraftTable, name: str, cells: Sequence[str], decimal_mark: str) -> Array:
    """Numbers, unless most cells are text. A stray word among numbers is a mistake."""
    votes: Counter[bool] = Counter()
    for cell, count in Counter(filter(None, cells)).items():
        try:
            parse_number(cell, decimal_mark)
            votes[True] += count
        except CellError as error:
            votes[error.kind != "number"] += count
    column = Column(name, "text", "") if votes[False] >= max(votes[True], 1) else Column(name, default=nan)
    return parse_column(table, column, cells, decimal_mark)
