"""A case as one .xlsx workbook: a sheet for each table, and a sheet `case` of keys and values."""

import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from pyscucgas.case.frames import cell_text
from pyscucgas.case.hourly import has_hours, known_columns
from pyscucgas.case.intake.assembly import assemble
from pyscucgas.case.intake.cells import number_text
from pyscucgas.case.intake.own_names import OWN, OwnNames
from pyscucgas.case.intake.own_tables import own_table_name
from pyscucgas.case.intake.scenarios import scenario_path, split_path
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.settings import SECTION_OF_KEY, SECTIONS, Settings, parse_settings
from pyscucgas.case.stored.form import stored_form
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, closest, did_you_mean, printable, quoted
from pyscucgas.files.sheets import Sheet, make_sheet, plain_name
from pyscucgas.files.workbooks import Grid, open_workbook

_SETTINGS_SHEET = "case"
_SHEETS = {plain_name(name): name for name in (_SETTINGS_SHEET, *TABLES, *HOURLY_TABLES)}
_FREE_SHEETS = ("readme", "note", "_", "#")
_HOME_OF_KEY = {plain_name(key): section for key, section in SECTION_OF_KEY.items()}
_MAX_COLUMNS = 16_384
_LONGEST_TITLE = 31
_LABEL = "sheet {}"


def read_workbook(path: Path, own: OwnNames, changes: Mapping[str, Any] | None = None) -> Case:
    findings = Findings()
    grids = _read_grids(path, own, findings)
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
                label, columns = _LABEL.format(".".join(split_path(name) or [name])), known_columns(Path(name).name)
                sheets[name] = make_sheet(label, rows, columns, findings, row_labels=has_hours(name))
    sheets = {_by_name(name, sheets.get("scenarios")): sheet for name, sheet in sheets.items()}
    return assemble(replace(settings, name=settings.name or path.stem, **changes or {}), sheets, own, findings, _LABEL)


def _read_grids(path: Path, own: OwnNames, findings: Findings) -> dict[str, Grid | None]:
    """The values on each sheet of the format, or None for one that is there under a wrong name."""
    with open_workbook(path) as book:

        def own_name(title: str) -> str | None:
            def header() -> Iterator[str]:
                return map(cell_text, chain(*(book.grid(title, title, Findings()) or [])[:1]))

            return own_table_name(title, own, header)

        return {
            name: None if title is None else book.grid(title, _LABEL.format(name), findings)
            for name, title in _match_titles(book.titles, own_name, findings).items()
        }


def _match_titles(
    titles: Sequence[str], own_name: Callable[[str], str | None], findings: Findings
) -> dict[str, str | None]:
    matched: dict[str, str | None] = {}
    unknown, has_scenarios = [], "scenarios" in map(plain_name, titles)
    for title in titles:
        if title.lower().replace(" ", "").startswith(_FREE_SHEETS):
            continue
        name = _SHEETS.get(plain_name(title.lower().removesuffix(".csv").removesuffix(".toml")))
        scenario, _, table = title.removesuffix(".csv").rpartition(".")
        if not name and has_scenarios and scenario and f"{scenario}." != OWN:
            name = scenario_path(scenario.strip(), table.strip())
        if (name := name or own_name(title)) is None:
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


def _by_name(path: str, listed: Sheet | None) -> str:
    """A scenario whose name does not fit into a title goes by its place in the list, as in (3).power_demand."""
    scenario, table = split_path(path) or ("", "")
    columns = dict(zip(map(plain_name, listed.header), listed.columns, strict=True)) if listed else {}
    names = {f"({number})": name for number, name in enumerate(columns.get("scenario", ()), 1)}
    return scenario_path(names[scenario], table) if scenario in names else path


def _title(path: str, case: Case) -> str:
    if not (parts := split_path(path)):
        return path
    title = ".".join(parts)
    is_skipped = title.lower().replace(" ", "").startswith(_FREE_SHEETS)
    if len(title) > _LONGEST_TITLE or is_skipped or re.search(r"[\[\]]|^['(]|^own\.", title):
        return f"({list(case.scenarios.index).index(parts[0]) + 1}).{parts[1]}"
    return title


def _settings_content(label: str, grid: Grid, findings: Findings) -> dict[str, Any]:
    """What case.toml would hold. A key may name its section, as in gas.temperature_k; one of the user's own must."""
    start, keys, values = _settings_layout(grid)
    sections = (*SECTIONS, "parameters")
    content: dict[str, Any] = {section: {} for section in sections}
    for number, row in enumerate(grid[start:], start + 1):
        name, value = (row[position] if position < len(row) else None for position in (keys, values))
        if not cell_text(name) and not cell_text(value):
            continue
        section, _, key = cell_text(name).partition(".")
        if not key or plain_name(section) not in sections:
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


def _settings_layout(grid: Grid) -> tuple[int, int, int]:
    """The rows to skip, and the columns of the keys and of the values. The header is optional."""
    for number, row in enumerate(grid, 1):
        names = [plain_name(cell_text(value)) for value in row]
        if "key" in names and "value" in names:
            return number, names.index("key"), names.index("value")
    return 0, 0, 1


def write_workbook(case: Case, path: Path) -> None:
    from openpyxl import Workbook

    settings, tables = stored_form(case)
    for name, frame in tables.items():
        if frame.shape[1] > _MAX_COLUMNS:
            raise InputError(f"{name}: has more than the {_MAX_COLUMNS:,} columns of a sheet. Write a folder instead.")
    book = Workbook()
    book.remove(book.active)
    _write_sheet(book, _SETTINGS_SHEET, pd.DataFrame(_flattened(settings), columns=["key", "value"]))
    for name, frame in tables.items():
        _write_sheet(book, _title(name, case), frame)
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
