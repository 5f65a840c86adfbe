"""A case as one .xlsx workbook: a sheet for each table, and a sheet `case` of keys and values."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from pyscucgas.case.assembly import assemble
from pyscucgas.case.cells import number_text
from pyscucgas.case.frames import cell_text, tables_of
from pyscucgas.case.own_names import OwnNames
from pyscucgas.case.schema import HOURLY_TABLES, MAX_ROWS, TABLES
from pyscucgas.case.settings import SECTION_OF_KEY, SECTIONS, Settings, parse_settings, settings_of
from pyscucgas.case.sheets import HEADER_SEARCH_ROWS, Sheet, known_columns, make_sheet, plain_name, too_many_rows
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, closest, did_you_mean, printable, quoted
from pyscucgas.files.text import check_size, read_bytes

_SETTINGS_SHEET = "case"
_SHEETS = {plain_name(name): name for name in (_SETTINGS_SHEET, *TABLES, *HOURLY_TABLES)}
_FREE_SHEETS = ("readme", "note", "_", "#")
_HOME_OF_KEY = {plain_name(key): section for key, section in SECTION_OF_KEY.items()}
_MAX_COLUMNS = 16_384
_LABEL = "sheet {}"

_Grid = list[list[Any]]


def read_workbook(path: Path, own: OwnNames) -> Case:
    findings = Findings()
    grids = _read_grids(path, findings)
    label = _LABEL.format(_SETTINGS_SHEET)
    settings = Settings(label)
    if _SETTINGS_SHEET not in grids:
        text = 'is missing. Add it, with the columns "key" and "value", and the rows format, 1 and hours, 24.'
        findings.problems.add(label, text)
    elif (grid := grids.pop(_SETTINGS_SHEET)) is not None:
        settings = parse_settings(_settings_content(label, grid, findings), label, own, findings)
    sheets: dict[str, Sheet | None] = dict.fromkeys(grids)
    for name, grid in grids.items():
        if grid is not None:
            with findings.collecting():
                rows = ([cell_text(value) for value in row] for row in grid)
                sheets[name] = make_sheet(_LABEL.format(name), rows, known_columns(name), findings)
    return assemble(replace(settings, name=settings.name or path.stem), sheets, own, findings, _LABEL)


def _read_grids(path: Path, findings: Findings) -> dict[str, _Grid | None]:
    """The values on each sheet of the format, or None for one that is there under a wrong name."""
    from openpyxl import load_workbook

    check_size(path)
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(path, sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            saved, typed = (load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False))
            titles = [sheet.title for sheet in typed.worksheets if not _is_blank(sheet)]
            return {
                name: None if title is None else _read_grid(_LABEL.format(name), saved[title], typed[title], findings)
                for name, title in _match_titles(titles, findings).items()
            }
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in any of several parsers
        raise InputError(
            f"{path.name}: is not a readable workbook ({printable(str(error))}). "
            "Save it again as .xlsx, without a password."
        ) from error


def _is_blank(sheet: Any) -> bool:
    return all(cell.value is None for row in _rows(sheet) for cell in row)


def _rows(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows: Iterator[Sequence[Any]] = sheet.iter_rows()
    return rows


def _match_titles(titles: Sequence[str], findings: Findings) -> dict[str, str | None]:
    matched: dict[str, str | None] = {}
    unknown = []
    for title in titles:
        if title.lower().replace(" ", "").startswith(_FREE_SHEETS):
            continue
        name = _SHEETS.get(plain_name(title.lower().removesuffix(".csv").removesuffix(".toml")))
        if name is None:
            unknown.append(title)
        elif name in matched:
            findings.problems.add(_LABEL.format(name), f"is there twice, once as {quoted(title)}. Keep one.")
        else:
            matched[name] = title
    absent = [name for name in _SHEETS.values() if name not in matched]
    for title in unknown:
        remedy = did_you_mean(
            title, absent, 'Give it the name of a table, or start its name with "_" to have it skipped.'
        )
        findings.problems.add(_LABEL.format(printable(title)), f"is not a sheet of the case format. {remedy}")
        if meant := closest(title, absent):
            matched[meant] = None
    return matched


def _read_grid(label: str, saved: Any, typed: Any, findings: Findings) -> _Grid | None:
    """A formula counts as the value that was saved with it. None if a cell cannot be trusted."""
    grid, faults = [], 0
    for number, (cells, sources) in enumerate(zip(_rows(saved), _rows(typed), strict=True), 1):
        if number > MAX_ROWS + HEADER_SEARCH_ROWS and any(cell.value is not None for cell in cells):
            raise too_many_rows(label)
        grid.append([cell.value for cell in cells])
        for cell, source in zip(cells, sources, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                text = "is a formula with no saved value. Open the workbook in a spreadsheet program and save it."
            elif cell.data_type == "e":
                text = f"holds the error {quoted(str(cell.value))}. Correct its formula."
            else:
                continue
            findings.problems.add(label, text, row=number, column=f"cell {source.coordinate}", kind="formula")
            faults += 1
    return None if faults else grid


def _settings_content(label: str, grid: _Grid, findings: Findings) -> dict[str, Any]:
    """What case.toml would hold. A key may name its section, as in gas.temperature_k; one of the user's own must."""
    start, keys, values = _settings_layout(grid)
    content: dict[str, Any] = {section: {} for section in (*SECTIONS, "parameters")}
    for number, row in enumerate(grid[start:], start + 1):
        name, value = (row[position] if position < len(row) else None for position in (keys, values))
        if not cell_text(name) and not cell_text(value):
            continue
        section, _, key = cell_text(name).partition(".")
        if not key or plain_name(section) not in content:
            key = cell_text(name)
            section = _HOME_OF_KEY.get(plain_name(key), "")
        place = content[plain_name(section)] if section else content
        if not key:
            text = f"{quoted(cell_text(value))} has no key. Name it, or delete the row."
            findings.problems.add(label, text, row=number, kind="no key")
        elif key in place:
            findings.problems.add(label, f"{quoted(key)} is given twice, or is a section. Delete this row.", row=number)
        else:
            place[key] = value
    return content


def _settings_layout(grid: _Grid) -> tuple[int, int, int]:
    """The rows to skip, and the columns of the keys and of the values. The header is optional."""
    for number, row in enumerate(grid, 1):
        names = [plain_name(cell_text(value)) for value in row]
        if "key" in names and "value" in names:
            return number, names.index("key"), names.index("value")
    return 0, 0, 1


def write_workbook(case: Case, path: Path) -> None:
    from openpyxl import Workbook

    tables = tables_of(case)
    for name, frame in tables.items():
        if frame.shape[1] > _MAX_COLUMNS:
            raise InputError(f"{name}: has more than the {_MAX_COLUMNS:,} columns of a sheet. Write a folder instead.")
    book = Workbook()
    book.remove(book.active)
    _write_sheet(book, _SETTINGS_SHEET, pd.DataFrame(_flattened(settings_of(case)), columns=["key", "value"]))
    for name, frame in tables.items():
        _write_sheet(book, name, frame)
    content = io.BytesIO()  # on a full disk, openpyxl would leave its archive open
    book.save(content)
    path.write_bytes(content.getvalue())


def _flattened(content: Mapping[str, object], prefix: str = "") -> list[tuple[str, object]]:
    pairs = []
    for key, value in content.items():
        pairs += _flattened(value, f"{key}.") if isinstance(value, Mapping) else [(f"{prefix}{key}", value)]
    return pairs


def _write_sheet(book: Any, name: str, frame: pd.DataFrame) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    sheet = book.create_sheet(name)
    sheet.freeze_panes = "B2"
    for row, values in enumerate([list(frame.columns), *frame.to_numpy(object).tolist()], 1):
        for column, value in enumerate(values, 1):
            if isinstance(value, str) and value:
                cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
                cell.data_type, cell.number_format = "s", "@"  # never a formula, and 01 stays 01 when it is edited
            elif cell_text(value):
                # openpyxl would round a float to 16 digits.
                sheet.cell(row, column, number_text(value)).data_type = "n"
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = (
            32 if name == _SETTINGS_SHEET else max(10, len(cell.value) + 3)
        )
