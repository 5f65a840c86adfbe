"""The two tables at the top of the results of a case with scenarios."""

from collections.abc import Sequence
from math import nan
from pathlib import Path
from typing import Any

import pandas as pd

from pyscucgas.case.intake.cells import CellError, parse_number
from pyscucgas.case.intake.parsing import choose_decimal_marks
from pyscucgas.files.csv_files import read_csv, write_csv
from pyscucgas.files.problems import Findings, quoted
from pyscucgas.results.folder.layout import COMMITMENT_FILE, SCENARIOS_FILE
from pyscucgas.results.scenarios import TABLE_COLUMNS, ScenarioResult


def write_shared_tables(result: ScenarioResult, folder: Path) -> None:
    write_csv(result.commitment.astype("Int64").reset_index(allow_duplicates=True), folder / COMMITMENT_FILE)
    write_csv(result.scenario_table, folder / SCENARIOS_FILE)


def read_shared_tables(folder: Path, findings: Findings) -> dict[str, Any]:
    """As fields of the result."""
    on, table = (
        _read(folder / COMMITMENT_FILE, ["hour"], findings),
        _read(folder / SCENARIOS_FILE, TABLE_COLUMNS, findings),
    )
    findings.raise_problems()
    hours = pd.Index(on.iloc[:, 0].convert_dtypes().tolist(), name="hour")
    return {"shared_on": on.iloc[:, 1:].set_axis(hours), "scenario_table": table}


def _read(path: Path, needed: Sequence[str], findings: Findings) -> pd.DataFrame:
    sheet = read_csv(path, needed, findings)
    mark = choose_decimal_marks({"": sheet})[""]
    for column in (column for column in needed if column not in sheet.header):
        findings.problems.add(sheet.label, f"the column {quoted(column)} is missing. Restore it.")

    def value(cell: str, column: str, row: int) -> str | bool | float:
        if column in needed and column in ("scenario", "secure"):
            return cell if column == "scenario" else cell.lower() == "true"
        try:
            return parse_number(cell, mark) if cell else nan
        except CellError as error:
            findings.problems.add(sheet.label, str(error), row=row, column=column, kind=error.kind)
            return nan

    columns = [
        [value(cell, column, row) for cell, row in zip(cells, sheet.rows, strict=True)]
        for column, cells in zip(sheet.header, sheet.columns, strict=True)
    ]
    return pd.DataFrame(dict(enumerate(columns))).set_axis(list(sheet.header), axis="columns")
