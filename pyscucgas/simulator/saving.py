"""A simulation's folder: its three tables, and simulation.json with its settings."""

import json
from math import nan
from pathlib import Path

import numpy as np
import pandas as pd

from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import read_csv, write_csv
from pyscucgas.files.json_text import parse_json
from pyscucgas.files.problems import Findings
from pyscucgas.files.staging import check_writable, recover, staged_folder
from pyscucgas.files.text import read_bytes
from pyscucgas.results import Result
from pyscucgas.results.folder.destination import check_still_holds
from pyscucgas.results.folder.layout import FAILURES_FOLDER, REPLAY_FOLDER, SIMULATION_FILE, SIMULATION_FILES
from pyscucgas.simulator.types import SIMULATION_TABLES, TEXT_COLUMNS, Simulation

_FORMAT = 1


def default_folder(results: Path, at: float | None) -> Path:
    """Where the report looks for a simulation."""
    return results / (REPLAY_FOLDER if at is None else FAILURES_FOLDER)


def check_folder(folder: Path) -> None:
    """Raise InputError unless a simulation can be written there and would overwrite only an earlier one."""
    check_writable(folder)
    recover(folder)
    if not (folder / SIMULATION_FILE).exists():
        for path in (folder / file for file in SIMULATION_FILES):
            if path.exists():
                raise InputError(f"{path}: is not part of a simulation, and would be overwritten. Give another --out.")


def save_simulation(simulation: Simulation, folder: Path) -> None:
    """Write it whole or not at all, in place of an earlier one. Other files in the folder are kept."""
    check_folder(folder)
    with staged_folder(folder, replacing=SIMULATION_FILES, last=SIMULATION_FILE) as staging:
        for name in SIMULATION_TABLES:
            write_csv(getattr(simulation, name), staging / f"{name}.csv")
        text = json.dumps(settings(simulation), indent=2)
        (staging / SIMULATION_FILE).write_text(f"{text}\n", encoding="utf-8", newline="\n")
        if folder.name in (REPLAY_FOLDER, FAILURES_FOLDER):  # the report would show it with the results beside it
            check_still_holds(folder.parent, simulation.result, "The simulation was not saved. Simulate again.")


def settings(simulation: Simulation) -> dict[str, float | None]:
    """The content of simulation.json."""
    return {"format": _FORMAT} | {key: getattr(simulation, key) for key in ("at", "step_minutes", "segment_km")}


def saved_simulations(results: Path, result: Result) -> list[Simulation]:
    """The replay and the failures that the folder of this result holds, if any."""
    folders = [results / REPLAY_FOLDER, results / FAILURES_FOLDER]
    return [_load(folder, result) for folder in folders if (folder / SIMULATION_FILE).exists()]


def _load(folder: Path, result: Result) -> Simulation:
    try:
        content = parse_json(read_bytes(folder / SIMULATION_FILE))
        if content["format"] != _FORMAT:
            raise ValueError("another release wrote it")
        return Simulation(
            result=result,
            at=None if content["at"] is None else float(content["at"]),
            step_minutes=float(content["step_minutes"]),
            segment_km=float(content["segment_km"]),
            **{name: _read_table(folder / f"{name}.csv", columns) for name, columns in SIMULATION_TABLES.items()},
        )
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).partition("\n")[0].rstrip(".")
        raise InputError(f"{folder}: cannot be read ({cause}). Simulate again, or delete the folder.") from error


def _read_table(path: Path, columns: tuple[str, ...]) -> pd.DataFrame:
    findings = Findings()
    sheet = read_csv(path, columns, findings)
    findings.raise_problems()
    cells = dict(zip(sheet.header, sheet.columns, strict=True))
    return pd.DataFrame(
        {
            column: pd.Index(cells[column], dtype=str)
            if column in TEXT_COLUMNS
            else np.array([cell or nan for cell in cells[column]], float)
            for column in columns
        }
    )
