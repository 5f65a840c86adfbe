"""Reads a results folder. Whether its numbers are right is for the verifier to say."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from math import nan
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.intake.cells import CellError, parse_number
from pyscucgas.case.intake.own_names import OwnNames
from pyscucgas.case.intake.parsing import choose_decimal_marks
from pyscucgas.case.steps import END_DECIMALS, in_minutes
from pyscucgas.case.stored.reading import read_folder
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import read_csv
from pyscucgas.files.problems import Findings, quoted
from pyscucgas.files.sheets import Sheet, plain_name
from pyscucgas.files.staging import recover
from pyscucgas.files.text import read_bytes
from pyscucgas.results.folder.contents import Summary, foreign_tables, unlisted_own_names
from pyscucgas.results.folder.layout import CASE_FOLDER, CORE_TABLES, MODELS_FOLDER, SCENARIOS_FOLDER, SUMMARY_FILE
from pyscucgas.results.folder.own_tables import read_own
from pyscucgas.results.folder.scenarios import read_shared_tables
from pyscucgas.results.folder.summary_file import read_summary
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.schema import OPTIONAL_COLUMNS, RESULT_TABLES, TEXT_COLUMNS
from pyscucgas.results.types import Result

_IDS = {key for keys, _ in RESULT_TABLES.values() for key in keys} - {"hour", "iteration"} | TEXT_COLUMNS
_WHOLE_NUMBERS = {"hour", "plan_hour", "iteration", "on", "slp_iterations", "line_outages", "gas_outages", "window"}


def load_result(folder: str | PathLike[str]) -> Result:
    """Read a results folder of this or an earlier release, and return it as a `Result`.

    Args:
        folder: What `save_result` or a command wrote.

    Raises:
        InputError: A file is missing or cannot be read.
    """
    folder = Path(folder)
    findings = Findings()
    try:
        recover(folder)
        if not (folder / SUMMARY_FILE).exists():
            cause = f"has no {SUMMARY_FILE}" if folder.is_dir() else "is not a folder"
            raise InputError(f"{folder}: {cause}, so it holds no results. Give the folder that a run wrote.")
        fields = read_summary(folder)
        foreign = foreign_tables(fields)
        with findings.collecting():
            fields["case"] = _read_case(folder, fields, foreign)
        with findings.collecting():
            files = fields.get("models", ())
            fields["models"] = {
                file: read_bytes(folder / MODELS_FOLDER / file).decode(errors="replace") for file in files
            }
        fields["own"] = read_own(fields.get("own", ()), folder, findings)
        if names := fields.get("scenarios"):
            return _with_scenarios(folder, fields, names, findings)
        tables = _read_tables(folder, foreign, findings)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}). Check the path and its permissions.") from error
    findings.raise_problems()
    seams = fields.get("seams", ())
    if list(seams) != sorted(set(seams) & set(range(1, fields["case"].hours))):
        raise InputError(f"{SUMMARY_FILE}, seams: these are not rising hours within the case. Restore the file.")
    return Result(**{key: value for key, value in fields.items() if key in Result.__dataclass_fields__}, **tables)


def _with_scenarios(folder: Path, summary: Summary, names: Sequence[str], findings: Findings) -> ScenarioResult:
    convergence = _read_tables(folder, RESULT_TABLES.keys() - {"convergence"}, findings)["convergence"]
    fields = {"cvar": nan, "objective": nan, **summary, **read_shared_tables(folder, findings), "scenarios": {}}
    for name in names:
        try:
            fields["scenarios"][name] = load_result(folder / SCENARIOS_FOLDER / name)
        except InputError as error:
            raise InputError(*(f"In {SCENARIOS_FOLDER}/{name}/, {problem}" for problem in error.problems)) from error
    known = {key: value for key, value in fields.items() if key in ScenarioResult.__dataclass_fields__}
    return ScenarioResult(**known, convergence=convergence)


def _read_case(folder: Path, summary: Summary, foreign: Collection[str]) -> Case:
    if not (folder / CASE_FOLDER).is_dir():
        raise InputError(f"{folder / CASE_FOLDER}: is missing. Restore it, or run the case again.")
    own, unlisted = OwnNames(summary.get("own_tables", ()), trusted=True), unlisted_own_names(summary)
    skipping = [name.removeprefix(f"{CASE_FOLDER}/") for name in foreign if name.startswith(f"{CASE_FOLDER}/")]
    try:
        return read_folder(folder / CASE_FOLDER, own, {"own": unlisted} if unlisted else None, skipping)
    except InputError as error:
        raise InputError(*(f"In {CASE_FOLDER}/, {problem}" for problem in error.problems)) from error


def _read_tables(folder: Path, foreign: Collection[str], findings: Findings) -> dict[str, Any]:
    paths = {path.name.lower(): path for path in folder.iterdir()}
    sheets = {}
    for name, (keys, values) in RESULT_TABLES.items():
        file, columns = f"{name}.csv", (*keys, *values)
        with findings.collecting():
            if name not in foreign and (file in paths or name in CORE_TABLES):
                sheets[name] = read_csv(paths.get(file, folder / file), columns, findings)
            else:
                sheets[name] = Sheet(file, columns, [()] * len(columns), ())
    marks = choose_decimal_marks(sheets)
    return {name: _frame(name, sheet, marks[name], findings) for name, sheet in sheets.items()}


def _frame(name: str, sheet: Sheet, decimal_mark: str, findings: Findings) -> pd.DataFrame:
    keys, values = RESULT_TABLES[name]
    optional = OPTIONAL_COLUMNS.get(name, ())
    known = {plain_name(column): column for column in (*keys, *values, *optional)}
    given = {
        known.get(plain_name(heading), heading): cells
        for heading, cells in zip(sheet.header, sheet.columns, strict=True)
    }
    if len(given) < len(sheet.header):
        findings.problems.add(sheet.label, "a column is there twice. Delete one.", row=sheet.header_row)
    columns: dict[str, Any] = {}
    for column in known.values():
        if column in optional and column not in given:
            continue
        if column not in given and name != "convergence" and column != "fuel_ksm3_h":
            findings.problems.add(
                sheet.label, f"the column {quoted(column)} is missing. Restore it.", row=sheet.header_row
            )
        cells = given.pop(column, [""] * len(sheet.rows))
        columns[column] = (
            pd.Index(cells, dtype=str) if column in _IDS else _numbers(sheet, column, cells, decimal_mark, findings)
        )
    for column, cells in given.items():
        columns[column] = pd.Index(cells, dtype=str)
        with suppress(ValueError):
            columns[column] = np.array([cell or nan for cell in cells], dtype=float)
    return pd.DataFrame(columns)


def _numbers(sheet: Sheet, column: str, cells: Sequence[str], decimal_mark: str, findings: Findings) -> Any:
    values = np.full(len(cells), nan)
    try:
        if decimal_mark != ".":
            raise ValueError
        values[:] = cells
    except ValueError:
        for position, cell in enumerate(cells):
            try:
                values[position] = parse_number(cell, decimal_mark) if cell else nan
            except CellError as error:
                if error.kind != "finite":  # NaN and infinity are faults for the verifier to report
                    findings.problems.add(
                        sheet.label, str(error), row=sheet.rows[position], column=column, kind=error.kind
                    )
    if column == "hour":  # a spreadsheet may have cut 0.333333333 short
        with np.errstate(all="ignore"):
            minutes = in_minutes(values)
            values = np.where(minutes % 60 > 0, (minutes / 60).round(END_DECIMALS), values)
    if column in _WHOLE_NUMBERS and np.all((np.abs(values) < 2**53) & (values == np.round(values))):
        return values.astype(int)
    return values
