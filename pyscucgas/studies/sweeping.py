"""`sweep`, as Python calls it."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, Unpack

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.restepping import checked_in_steps
from pyscucgas.engines import choose_engine
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.files.staging import holding
from pyscucgas.formulation import read_formulation
from pyscucgas.loading import load_case
from pyscucgas.options.declared import StudyOptions
from pyscucgas.options.keywords import checked, keywords_of
from pyscucgas.report import write_sweep_page
from pyscucgas.results import Result
from pyscucgas.results.words.progress_display import Callback, progress_callback
from pyscucgas.runtime.parallel import SerialExecutor
from pyscucgas.runtime.progress import Progress
from pyscucgas.studies.grid import Point, read_points
from pyscucgas.studies.sweep import PAGE_FILE, Sweep
from pyscucgas.studies.tasks import Task, Unsolved, solve_all

_OPTIONS = sorted(keywords_of(StudyOptions))


def sweep(
    case: Case | str | PathLike[str],
    vary: Mapping[str, Iterable[float | str]],
    *,
    out: str | PathLike[str] | None = None,
    models: str | PathLike[str] | None = None,
    keep: Iterable[str] | None = None,
    step_minutes: int | None = None,
    engine: Literal["auto", "ampl", "embedded"] = "auto",
    executor: Executor | None = None,
    progress: Callback | bool | None = None,
    **options: Unpack[StudyOptions],
) -> pd.DataFrame:
    """Solve and verify a case for every combination of some values, and return sweep.csv as a DataFrame.

    Args:
        case: A case, or its name or path.
        vary: The values of each name that `--vary` takes, such as `{"penalties.overload_per_mwh": [500, 2000]}`.
        out: A folder that keeps each point's results, and from which a later call resumes. Without it none are kept.
        models: A folder of edited .mod files.
        keep: As for `solve`.
        step_minutes: As for `solve`.
        engine: As for `solve`.
        executor: Solves the points in parallel.
        progress: True to show it, or a function that is called as the points get done.
        **options: Other options of `solve` that hold for every point, such as `gap` or `contingencies`.
    """
    for name in options.keys() - set(_OPTIONS):
        remedy = did_you_mean(name, _OPTIONS, f"It takes {', '.join(_OPTIONS)}.")
        raise InputError(f"sweep: {quoted(name)} is not one of its options. {remedy}")
    if not (isinstance(vary, Mapping) and vary):
        raise InputError('sweep: give the values by name, such as vary={"power-demand": [0.9, 1.0, 1.1]}.')
    asked = checked(StudyOptions, options)
    formulation = read_formulation(models).keeping(keep or ())
    if isinstance(case, Case):
        loaded = checked_in_steps(case, step_minutes, formulation.own_names)
    else:
        loaded = load_case(case, models=formulation, step_minutes=step_minutes)
    points = read_points(vary, loaded, formulation.own_names)
    base = Task(loaded, formulation, choose_engine(engine, asked["solver"]), asked)
    tell = progress_callback(progress) or (lambda _: None)

    with TemporaryDirectory() if out is None else nullcontext(out) as folder, holding(Path(folder), "sweep"):
        study = Sweep(Path(folder), base, points, None if isinstance(case, Case) else case, models)

        def count() -> None:
            tell(Progress(f"Solved {len(points) - len(study.pending):,} of {len(points):,} points", ()))

        def record(point: Point, outcome: Result | Unsolved) -> None:
            study.keep(point, outcome)
            count()

        count()
        solve_all(study.pending, executor or SerialExecutor(), record)
        if out is None:
            return study.table.drop(columns="folder")
        write_sweep_page(loaded.name, study.table, points[0].titles, study.dispatches, Path(out, PAGE_FILE))
    return study.table
