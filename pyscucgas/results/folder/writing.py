"""Writes a results folder."""

import json
import warnings
from os import PathLike
from pathlib import Path

from pyscucgas.case.stored.writing import write_case_files
from pyscucgas.files.csv_files import write_csv
from pyscucgas.files.staging import staged_folder
from pyscucgas.results.folder.contents import result_tables
from pyscucgas.results.folder.destination import replaceable_files
from pyscucgas.results.folder.layout import CASE_FOLDER, MODELS_FOLDER, SCENARIOS_FOLDER, SUMMARY_FILE
from pyscucgas.results.folder.own_tables import write_own
from pyscucgas.results.folder.scenarios import write_shared_tables
from pyscucgas.results.folder.summary_file import summary
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Result


def save_result(result: Result, folder: str | PathLike[str]) -> None:
    """Write a results folder, whole or not at all.

    Args:
        result: What `solve` returned.
        folder: A new or empty folder, or one with earlier results. Those are replaced, and your other files there stay.

    Raises:
        InputError: The folder holds something else, or cannot be written.
    """
    folder = Path(folder)
    if folder.suffix.lower() == ".xlsx":
        warnings.warn(f"{folder}: is a folder of results, not a workbook. `export` writes a workbook.", stacklevel=2)
    with staged_folder(folder, replacing=replaceable_files(folder), last=SUMMARY_FILE) as staging:
        _write(result, staging)


def _write(result: Result, staging: Path) -> None:
    if isinstance(result, ScenarioResult):
        write_shared_tables(result, staging)
        for scenario, one in result.scenarios.items():
            (staging / SCENARIOS_FOLDER / scenario).mkdir(parents=True)
            _write(one, staging / SCENARIOS_FOLDER / scenario)
    for name in result_tables(result):
        frame, (keys, values) = result.table(name), RESULT_TABLES[name]
        columns = list(dict.fromkeys([*keys, *values, *frame.columns]))
        write_csv(frame.reindex(columns=columns), staging / f"{name}.csv")
    (staging / CASE_FOLDER).mkdir()
    write_case_files(result.case, staging / CASE_FOLDER)
    for file, text in result.models.items():
        (staging / MODELS_FOLDER / file).parent.mkdir(parents=True, exist_ok=True)
        (staging / MODELS_FOLDER / file).write_bytes(text.encode())
    write_own(result.own, staging)
    text = json.dumps(summary(result), indent=2, ensure_ascii=False, allow_nan=False)
    (staging / SUMMARY_FILE).write_text(f"{text}\n", encoding="utf-8", newline="\n")
