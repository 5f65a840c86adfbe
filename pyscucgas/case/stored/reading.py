"""Reads a case from a folder or a workbook."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from pyscucgas.case.hourly import has_hours, known_columns
from pyscucgas.case.intake.assembly import assemble
from pyscucgas.case.intake.own_names import OwnNames, format_table
from pyscucgas.case.intake.own_tables import own_table_name
from pyscucgas.case.intake.scenarios import scenario_path
from pyscucgas.case.schema import HOURLY_TABLES, SCENARIOS, TABLES
from pyscucgas.case.schema.released import is_newer
from pyscucgas.case.settings import Settings, parse_settings, read_toml
from pyscucgas.case.stored.workbook import read_workbook
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import read_csv
from pyscucgas.files.problems import Findings, closest, printable, quoted
from pyscucgas.files.sheets import MAX_ROWS, Sheet, plain_name
from pyscucgas.files.staging import recover
from pyscucgas.files.text import check_size

SETTINGS_FILE = "case.toml"
CASE_FILES = (SETTINGS_FILE, *(f"{name}.csv" for name in (*TABLES, *HOURLY_TABLES)))
_PLAIN_FILES = {plain_name(file): file for file in CASE_FILES}
_FILE_OF_STEM = {Path(file).stem: file for file in CASE_FILES}
_BACKUP_ENDINGS = ("~", "#", ".bak", ".orig", ".swp", ".tmp")


def read_case(
    path: str | PathLike[str], *, own_names: Collection[str] | None = None, changes: Mapping[str, Any] | None = None
) -> Case:
    """Read and check a case folder or .xlsx workbook. An InputError lists every problem.

    `own_names` are the user's parameters in the models; any other unknown column is then a mistake. With None, an
    unknown column is kept unless its name is close to one of the format's. `changes` replace fields of `Settings`, as
    to read another window of a long series.
    """
    path, own = Path(path), OwnNames(own_names)
    try:
        if path.is_dir():
            return read_folder(path, own, changes)
        if not path.exists():
            raise InputError(f"{path}: does not exist. Give a case folder or an .xlsx workbook.")
        if path.suffix.lower() in (".xlsx", ".xlsm"):
            return read_workbook(path, own, changes)
        if path.name.lower() == SETTINGS_FILE:
            return read_folder(path.parent, own, changes)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path and its permissions.") from error
    raise InputError(f"{path}: is not a case. Give the folder that holds case.toml, or a workbook saved as .xlsx.")


def read_folder(
    folder: Path, own: OwnNames, changes: Mapping[str, Any] | None = None, skipping: Collection[str] = ()
) -> Case:
    recover(folder)
    findings = Findings()
    files = _case_files(folder, own, findings if not own.trusted else Findings())
    if not any(files.values()):
        raise InputError(f"{folder}: has no case.toml and no tables. {_where_else(folder)}")
    content = None
    with findings.collecting():
        if path := files.pop(SETTINGS_FILE, folder / SETTINGS_FILE):
            content = read_toml(path, findings)
    settings = Settings() if content is None else parse_settings(content, SETTINGS_FILE, own, findings)
    settings = replace(settings, **changes or {})
    sheets: dict[str, Sheet | None] = {}
    if SCENARIOS.name not in skipping:
        files |= _scenario_files(folder, f"{SCENARIOS.name}.csv" in files, findings)
    for file, path in files.items():
        if (name := file.removesuffix(".csv")) in skipping:
            continue
        sheets[name] = None
        if path:
            with findings.collecting():
                check_size(path)
                columns = known_columns(name.rpartition("/")[2])
                label = printable(file) if "/" in file else None
                sheets[name] = read_csv(
                    path, columns, findings, settings.encoding, MAX_ROWS, row_labels=has_hours(name), label=label
                )
    return assemble(replace(settings, name=settings.name or folder.resolve().name), sheets, own, findings)


def _case_files(folder: Path, own: OwnNames, findings: Findings) -> dict[str, Path | None]:
    """The path of each of the format's files that is there, or None for one that is there under a wrong name."""
    paths = [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~"))]
    files: dict[str, Path | None] = {}
    others = []
    for path in paths:
        file = _PLAIN_FILES.get(plain_name(path.name)) if path.suffix.lower() in (".csv", ".toml") else None
        if (file := file or _own_file(path, own)) is None:
            others.append(path)
        elif first := files.get(file):
            findings.problems.add(path.name, f"is the same table as {first.name}. Keep one of them.")
        else:
            files[file] = path
    absent = [stem for stem, file in _FILE_OF_STEM.items() if file not in files]
    for path in others:
        if path.is_dir() or path.name.endswith(_BACKUP_ENDINGS):
            continue
        is_table = path.suffix.lower() in (".csv", ".tsv")
        stem = closest(path.name.partition(".")[0], absent, 0.6 if is_table else 0.85)
        if not is_table and path.suffix.lower() in (".md", ".png", ".pdf", ".py"):
            stem = None
        if stem and not is_table and stem != Path(SETTINGS_FILE).stem and is_newer(stem):  # it may be older than that
            findings.warnings.add(printable(path.name), f"is not read. If it is the table {stem}, save it as CSV.")
            continue
        if stem:
            files[_FILE_OF_STEM[stem]] = None
            remedy = f"Did you mean {quoted(_FILE_OF_STEM[stem])}? Save it as that, or move it out of the folder."
        elif is_table:
            remedy = (
                "Give it the name of a table or of a parameter of your own (--models), or move it into a sub-folder."
            )
        else:
            continue
        findings.problems.add(printable(path.name), f"is not a file of the case format. {remedy}", kind=path.name)
    return files


def _scenario_files(folder: Path, is_listed: bool, findings: Findings) -> dict[str, Path | None]:
    """Without scenarios.csv, a folder of that name is the user's own."""
    homes = [path for path in folder.iterdir() if path.name.lower() == SCENARIOS.name and path.is_dir()]
    files: dict[str, Path | None] = {}
    for path in sorted(path for home in homes for path in (*home.glob("*/*"), *home.glob("*")) if path.is_file()):
        label, is_csv = printable(path.relative_to(folder).as_posix()), path.suffix.lower() == ".csv"
        if path.name.startswith((".", "~")) or path.parent.name.startswith(".") or path.name.endswith(_BACKUP_ENDINGS):
            continue
        is_ours = format_table(path.name.partition(".")[0]) in HOURLY_TABLES
        if not is_listed:
            if is_csv and is_ours and not (path.parent / SETTINGS_FILE).exists():
                findings.warnings.add(SCENARIOS.name, "is not read, since no scenarios.csv lists the scenarios.")
                break
        elif is_csv and path.parent not in homes:
            files[f"{scenario_path(path.parent.name, path.stem)}.csv"] = path
        elif is_csv or is_ours:
            findings.problems.add(label, "is not read. Save a scenario's table as scenarios/NAME/TABLE.csv.")
    return files


def _own_file(path: Path, own: OwnNames) -> str | None:
    def header() -> Sequence[str]:
        with suppress(InputError):
            check_size(path)
            return read_csv(path, known_columns(""), Findings(), row_labels=True).header
        return ()

    name = own_table_name(path.stem, own, header) if path.suffix.lower() == ".csv" and path.is_file() else None
    return name and f"{name}.csv"


def _where_else(folder: Path) -> str:
    nearby = [path.parent for path in folder.glob(f"*/{SETTINGS_FILE}")] + list(folder.glob("*.xlsx"))
    return f"Did you mean {min(nearby)}?" if nearby else "Give a case folder or an .xlsx workbook."
