"""Writes a case so that reading it gives the same case."""

import json
from hashlib import sha256
from os import PathLike
from pathlib import Path

from pyscucgas.case.frames import check_case, tables_of
from pyscucgas.case.intake.cells import number_text
from pyscucgas.case.settings import settings_of, toml_text
from pyscucgas.case.stored.form import stored_form
from pyscucgas.case.stored.reading import CASE_FILES, SETTINGS_FILE
from pyscucgas.case.stored.workbook import write_workbook
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import write_csv
from pyscucgas.files.staging import staged_file, staged_folder


def save_case(case: Case, path: str | PathLike[str]) -> None:
    """Check a case and write it. No case is ever overwritten.

    Args:
        case: The case to write.
        path: A new or empty folder, or the name of a new workbook that ends in .xlsx.

    Raises:
        InputError: The case is not consistent, or the path is taken.
    """
    write_case(check_case(case), path)


def write_case(case: Case, path: str | PathLike[str]) -> None:
    """Write a case folder, or a workbook if `path` ends in .xlsx: whole or not at all, and never over another case."""
    path = Path(path)
    if path.suffix.lower() == ".xlsx":
        with staged_file(path) as staging:
            if path.exists():
                raise InputError(f"{path}: already exists. Choose another name, or delete it first.")
            write_workbook(case, staging)
        return
    with staged_folder(path, last=SETTINGS_FILE) as staging:
        if any((path / file).exists() for file in CASE_FILES):
            raise InputError(f"{path}: already holds a case. Choose another folder, or delete this one first.")
        write_case_files(case, staging)


def case_digest(case: Case) -> str:
    """Changes with anything that the case's files would hold."""
    texts = {name: table.to_csv(index=False, lineterminator="\n") for name, table in tables_of(case).items()}
    return sha256(json.dumps([toml_text(settings_of(case)), texts]).encode()).hexdigest()


def write_case_files(case: Case, folder: Path) -> None:
    """Write into a folder that the caller is staging."""
    settings, tables = stored_form(case)
    (folder / SETTINGS_FILE).write_text(toml_text(settings), encoding="utf-8", newline="\n")
    for name, frame in tables.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_csv(frame, folder / f"{name}.csv", number_text)
