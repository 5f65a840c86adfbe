"""assessment.csv, and the record beside it of what its rows are about."""

import json
from collections.abc import Iterable, Mapping
from hashlib import sha256
from math import nan
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.stored.writing import case_digest
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import read_csv, write_csv
from pyscucgas.files.json_text import parse_json
from pyscucgas.files.problems import Findings
from pyscucgas.files.staging import staged_file
from pyscucgas.files.text import read_bytes
from pyscucgas.results.types import Result

Row = dict[str, Any]

ASSESSMENT_FILE, ASSESSMENT_RECORD = "assessment.csv", "assessment.json"
SOLVED, UNSOLVED = "solved", "unsolved"
COLUMNS = (
    *("outage", "kind", "cost", "power_shed_mwh", "gas_shed_ksm3", "backup_mwh", "gas_vented_ksm3"),
    *("overload_mw", "overload_before_mw", "overload_line", "pressure_bar", "pressure_excess_bar", "pressure_node"),
    *("at_hour", "first_hour", "first_time", "status", "note"),
)
_TEXTS = ("outage", "kind", "overload_line", "pressure_node", "first_time", "status", "note")
_DECIMALS = 4


def ranked(rows: Iterable[Row]) -> pd.DataFrame:
    """The costliest first, and then those that could not be solved."""
    frame = pd.DataFrame(list(rows), columns=COLUMNS)
    table = pd.DataFrame(
        {
            name: cells.astype(str).where(cells.notna(), "")
            if name in _TEXTS
            else cells.astype(float).round(_DECIMALS) + 0.0
            for name, cells in frame.items()
        }
    )
    return table.sort_values(["cost", "kind", "outage"], ascending=[False, True, True], ignore_index=True)


def identity(result: Result) -> str:
    """The wall time tells apart even two runs of one case."""
    parts = [result.seconds, result.total_cost, case_digest(result.case), dict(result.models)]
    return sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def check_assessment_folder(folder: Path) -> None:
    if (folder / ASSESSMENT_FILE).exists() and not (folder / ASSESSMENT_RECORD).exists():
        raise InputError(
            f"{folder / ASSESSMENT_FILE}: has no {ASSESSMENT_RECORD} beside it, so `assess` did not write it, and it "
            "would be overwritten. Move it, or give another --out."
        )


def save_assessment(table: pd.DataFrame, record: Mapping[str, object], folder: Path) -> None:
    """A record never stands beside the rows of another."""
    if _record(folder) != record:
        with staged_file(folder / ASSESSMENT_RECORD) as staging:
            staging.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8", newline="\n")
            (folder / ASSESSMENT_FILE).unlink(missing_ok=True)
    with staged_file(folder / ASSESSMENT_FILE) as staging:
        write_csv(table, staging)


def saved_assessment(folder: Path, record: Mapping[str, object]) -> pd.DataFrame | None:
    """The folder's assessment, if its record has these values."""
    path = folder / ASSESSMENT_FILE
    if not path.exists() or not record.items() <= _record(folder).items():
        return None
    findings = Findings()
    try:
        sheet = read_csv(path, COLUMNS, findings)
        findings.raise_problems()
        cells = dict(zip(sheet.header, sheet.columns, strict=True))
        columns = {name: cells[name] if name in _TEXTS else _numbers(cells[name]) for name in COLUMNS}
    except (KeyError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).partition("\n")[0].rstrip(".")
        raise InputError(f"{path}: cannot be read ({cause}). Delete it, and assess again.") from error
    return ranked(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def assessment_in(folder: Path, result: Result) -> pd.DataFrame | None:
    """That of this result, if its folder has one."""
    return saved_assessment(folder, {"results": identity(result)}) if (folder / ASSESSMENT_FILE).exists() else None


def _numbers(cells: Iterable[str]) -> np.ndarray:
    return np.array([cell.replace(",", ".") or nan for cell in cells], float)


def _record(folder: Path) -> dict[str, object]:
    try:
        return dict(parse_json(read_bytes(folder / ASSESSMENT_RECORD)))
    except (OSError, TypeError, ValueError):
        return {}
