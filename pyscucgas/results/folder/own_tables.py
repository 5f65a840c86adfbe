"""The folder own/: the answers of the user's own variables and constraints."""

from collections.abc import Iterable, Mapping
from math import nan
from pathlib import Path

import pandas as pd

from pyscucgas.case.intake.cells import CellError, parse_number
from pyscucgas.case.intake.parsing import choose_decimal_marks
from pyscucgas.case.schema import ELEMENT_TABLES, TABLES
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import read_csv, write_csv
from pyscucgas.files.problems import Findings
from pyscucgas.results.folder.layout import OWN_FOLDER

_ANSWERS = ("value", "dual")
_IDS = {"state", "outage", "kind", "device", *(TABLES[table].columns[0].name for table in ELEMENT_TABLES)}


def write_own(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    for name, table in tables.items():
        (folder / OWN_FOLDER).mkdir(exist_ok=True)
        write_csv(table, folder / OWN_FOLDER / f"{name}.csv")


def read_own(names: Iterable[str], folder: Path, findings: Findings) -> dict[str, pd.DataFrame]:
    tables = {}
    for name in names:
        with findings.collecting():
            sheet = read_csv(folder / OWN_FOLDER / f"{name}.csv", _ANSWERS, findings)
            mark = choose_decimal_marks({name: sheet})[name] or "."
            cells = zip(sheet.header, sheet.columns, strict=True)
            tables[name] = pd.DataFrame({head: _column(name, head, list(texts), mark) for head, texts in cells})
    return tables


def _column(table: str, heading: str, cells: list[str], decimal_mark: str) -> pd.Index:
    """Ids stay text. Other subscripts are numbers if they all look so."""
    if heading.rstrip("_0123456789") in _IDS:
        return pd.Index(cells, dtype=str)
    try:
        numbers = pd.Index([parse_number(cell, decimal_mark) if cell else nan for cell in cells], dtype=float)
    except CellError as error:
        if heading in _ANSWERS:
            raise InputError(f"{OWN_FOLDER}/{table}.csv, {heading}: {error}") from None
        return pd.Index(cells, dtype=str)
    return numbers.astype(int) if heading not in _ANSWERS and all(x.is_integer() for x in numbers) else numbers
