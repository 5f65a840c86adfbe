"""Decides whether results may be written to a folder."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from pyscucgas.case.intake.own_names import OWN
from pyscucgas.case.stored.reading import CASE_FILES, SETTINGS_FILE
from pyscucgas.errors import InputError
from pyscucgas.files.staging import check_writable, explaining, is_vacant, recover
from pyscucgas.results.assessment import ASSESSMENT_FILE, ASSESSMENT_RECORD
from pyscucgas.results.folder.contents import foreign_tables
from pyscucgas.results.folder.layout import (
    CASE_FOLDER,
    FAILURES_FOLDER,
    MODELS_FOLDER,
    OWN_FOLDER,
    REPLAY_FOLDER,
    REPORT_FILE,
    SCENARIOS_FOLDER,
    SIMULATION_FILE,
    SIMULATION_FILES,
    SUMMARY_FILE,
)
from pyscucgas.results.folder.summary_file import read_summary
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Result

_REMEDY = "Choose a new or empty folder for the results."


def check_destination(folder: str | PathLike[str], *, inputs: Iterable[str | PathLike[str]] = ()) -> None:
    """Raise InputError unless `save_result` can write there without harm to `inputs`, the case and models in use."""
    folder = Path(folder)
    replaceable_files(folder)
    with explaining(folder):
        for path in map(Path, inputs):
            if path.exists() and any(
                path.resolve().is_relative_to(part.resolve())
                for home in (folder, *(file.parent for file in folder.glob(f"{SCENARIOS_FOLDER}/*/{SUMMARY_FILE}")))
                for part in (home / CASE_FOLDER, home / MODELS_FOLDER)
            ):
                raise InputError(f"{folder}: holds {path}, which this run reads and would replace. {_REMEDY}")


def check_still_holds(folder: Path, result: Result, remedy: str) -> None:
    """Raise InputError if the folder holds other results, as when a run replaced them while this one was studied."""
    if (folder / SUMMARY_FILE).exists():
        stored = read_summary(folder)
        # The wall time tells apart even two runs of one case.
        if (stored["seconds"], stored["total_cost"]) != (result.seconds, result.total_cost):
            raise InputError(f"{folder}: now holds the results of another run. {remedy}")


def replaceable_files(folder: Path) -> set[str]:
    """The files of the earlier results in a folder. Raises InputError if the folder is not ours to write."""
    check_writable(folder)
    with explaining(folder):
        recover(folder)
        if is_vacant(folder):
            return set()
        if (folder / SETTINGS_FILE).exists():
            raise InputError(f"{folder}: holds a case, which is never overwritten. {_REMEDY}")
        if not (folder / SUMMARY_FILE).exists():
            raise InputError(f"{folder}: is not empty, and holds no results of pyscucgas. {_REMEDY}")
        try:
            summary = read_summary(folder)
        except InputError as error:
            raise InputError(f"{folder}: has a {SUMMARY_FILE} that this release did not write. {_REMEDY}") from error
        models = summary.get("models", ())
        links = [folder / part for part in (CASE_FOLDER, MODELS_FOLDER, OWN_FOLDER) if (folder / part).is_symlink()]
        simulated = [name for name in (REPLAY_FOLDER, FAILURES_FOLDER) if (folder / name / SIMULATION_FILE).exists()]
        ours = {folder / MODELS_FOLDER / file for file in models}
        found = (folder / MODELS_FOLDER).rglob("*")
        strangers = [path for path in found if (_is_model(path) or path.is_symlink()) and path not in ours]
    if in_the_way := links + strangers:
        raise InputError(f"{in_the_way[0]}: is not part of the results, and could be overwritten. {_REMEDY}")
    ours = {
        SUMMARY_FILE,
        REPORT_FILE,
        *(f"{name}.csv" for name in RESULT_TABLES),
        *(f"{CASE_FOLDER}/{file}" for file in CASE_FILES),
        *(f"{MODELS_FOLDER}/{file}" for file in models),
        *(f"{CASE_FOLDER}/{mark}{name}.csv" for name in summary.get("own_tables", ()) for mark in ("", OWN)),
        *(f"{OWN_FOLDER}/{name}.csv" for name in summary.get("own", ())),
        *(f"{name}/{file}" for name in simulated for file in SIMULATION_FILES),
    }
    if (folder / ASSESSMENT_RECORD).exists():
        ours |= {ASSESSMENT_FILE, ASSESSMENT_RECORD}
    if scenarios := summary.get("scenarios", ()):
        ours |= {f"{name}.csv" for name in summary.get("tables", ())}
        for home in (f"{SCENARIOS_FOLDER}/{name}" for name in scenarios):
            ours |= {f"{home}/{file}" for file in replaceable_files(folder / home)}
    return ours - {f"{name}.csv" for name in foreign_tables(summary)}


def _is_model(path: Path) -> bool:
    return path.suffix.lower() in (".mod", ".dat")
