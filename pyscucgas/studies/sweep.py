"""A sweep's folder: a results folder for each point, the table, and the record that lets it resume."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, fields, replace
from functools import cache, partial
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from pyscucgas import __version__
from pyscucgas.case import Case
from pyscucgas.case.stored.writing import case_digest
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import write_csv
from pyscucgas.files.json_text import parse_json
from pyscucgas.files.staging import check_writable, explaining, is_vacant, staged_file
from pyscucgas.results import Costs, Result, check_destination, load_result, save_result
from pyscucgas.results.folder.layout import SUMMARY_FILE
from pyscucgas.results.scope import scope_of
from pyscucgas.results.violations import violations
from pyscucgas.studies.grid import Point
from pyscucgas.studies.tasks import Task, Unsolved
from pyscucgas.studies.windows import WINDOW_KEYS, case_in_window
from pyscucgas.verifier import verify

RECORD_FILE, TABLE_FILE, PAGE_FILE = "sweep.json", "sweep.csv", "sweep.html"
_FORMAT = "pyscucgas sweep 1"
_AMOUNTS = {"overload_mwh": "overload", "power_shed_mwh": "power_shed", "gas_shed_ksm3": "gas_shed"}
_COLUMNS = (
    *("status", "secure", "total_cost", *(part.name for part in fields(Costs))),
    *("penalties", *_AMOUNTS, "seconds", "folder", "error", "outages_studied", "scope"),
)

_Place = str | PathLike[str] | None


class Sweep:
    """Claims a folder, and keeps it true to the points that are finished.

    The record holds a seal for each point: a digest of all that went into it and of its summary.json. A point is
    reused only if its seal still fits and its folder passes the verifier.
    """

    def __init__(
        self, folder: Path, base: Task, points: Sequence[Point], case_path: _Place = None, models: _Place = None
    ) -> None:
        """`case_path` and `models` say where the inputs are on disk, if they are. No point may replace them."""
        self.folder = folder
        self._seals = _read_record(folder)
        self._digest_case = cache(case_digest)
        window = cache(partial(case_in_window, base.case, case_path, base.formulation.own_names))
        self._tasks = {point: _task(base, point, window) for point in points}
        self.rows: dict[Point, dict[str, Any]] = {point: {"status": "pending"} for point in points}
        self.dispatches: dict[str, pd.DataFrame] = {}  # by folder
        for point in points:
            if result := self._reusable(point):
                self._note(point, result)
            else:
                check_destination(folder / point.folder, inputs=[path for path in (case_path, models) if path])
        self._write()
        with explaining(folder):
            (folder / PAGE_FILE).unlink(missing_ok=True)  # it shows an earlier table

    @property
    def pending(self) -> dict[Point, Task]:
        return {point: task for point, task in self._tasks.items() if self.rows[point]["status"] == "pending"}

    @property
    def table(self) -> pd.DataFrame:
        """What sweep.csv holds."""
        rows = [point.values | row for point, row in self.rows.items()]
        return pd.DataFrame(rows, columns=[*next(iter(self.rows)).values, *_COLUMNS])

    def keep(self, point: Point, outcome: Result | Unsolved) -> None:
        if isinstance(outcome, Unsolved):
            self.rows[point] = {"status": "failed", "error": outcome.reason}
        else:
            save_result(outcome, self.folder / point.folder)
            self._seals[point.folder] = self._seal(point)
            self._note(point, outcome)
        self._write()

    def _note(self, point: Point, result: Result) -> None:
        self.rows[point], self.dispatches[point.folder] = _row(point, result), result.dispatch

    def _reusable(self, point: Point) -> Result | None:
        try:
            if self._seals.get(point.folder) != self._seal(point):
                return None
            result = load_result(self.folder / point.folder)
        except (OSError, InputError):
            return None
        return result if verify(result).ok else None

    def _seal(self, point: Point) -> str:
        task = self._tasks[point]
        given = {
            "case": self._digest_case(task.case),
            "formulation": [task.formulation.texts, task.formulation.kept],
            "engine": task.engine.name,
        }
        made_from = json.dumps([__version__, vars(task) | given], sort_keys=True)
        return sha256(made_from.encode() + (self.folder / point.folder / SUMMARY_FILE).read_bytes()).hexdigest()

    def _write(self) -> None:
        with staged_file(self.folder / RECORD_FILE) as staging:
            staging.write_text(json.dumps({"format": _FORMAT, "points": self._seals}, indent=2) + "\n", "utf-8")
        with staged_file(self.folder / TABLE_FILE) as staging:
            write_csv(self.table, staging)


def _task(base: Task, point: Point, window: Callable[..., Case]) -> Task:
    varied: dict[str, Any] = point.options
    options = {name: varied.pop(name, value) for name, value in base.options.items()}
    case = window(**{key: point.values[key] for key in WINDOW_KEYS if key in point.values})
    edits = tuple((target, value) for target, value in point.edits if target.name not in WINDOW_KEYS)
    return replace(base, case=case, edits=edits, options=options, **varied)


def _read_record(folder: Path) -> dict[str, str]:
    """The seals of an earlier sweep. Raises InputError if the folder is not ours to write."""
    check_writable(folder)
    with explaining(folder):
        if is_vacant(folder):
            return {}
    try:
        record = parse_json((folder / RECORD_FILE).read_text(encoding="utf-8"))
        if record["format"] == _FORMAT:
            return dict(record["points"])
    except (OSError, ValueError, TypeError, KeyError):
        pass
    raise InputError(f"{folder}: is not empty, and holds no sweep of pyscucgas. Choose a new or empty folder.")


def _row(point: Point, result: Result) -> dict[str, Any]:
    found, scope = violations(result), scope_of(result)
    return {
        "status": result.status,
        "secure": result.secure,
        "total_cost": result.total_cost,
        **asdict(result.costs),
        "penalties": sum((violation.cost for violation in found), 0.0),
        **{name: sum((one.total for one in found if one.kind == kind), 0.0) for name, kind in _AMOUNTS.items()},
        "seconds": result.seconds,
        "folder": point.folder,
        "outages_studied": scope.total,
        "scope": str(scope),
    }
