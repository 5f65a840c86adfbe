"""`respond`: the results' own case, models and options, from the state that a failure finds."""

from concurrent.futures import Executor
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pyscucgas.case.frames import check_case
from pyscucgas.case.moments import Moment, elapsed_hours
from pyscucgas.case.outage_names import ANY_KIND, label, named_contingency, possible_contingencies
from pyscucgas.engines import Engine
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.formulation.reading import stored_formulation
from pyscucgas.options.keywords import as_keywords
from pyscucgas.results import Result, check_destination, save_result
from pyscucgas.results.words.phrases import name_instant
from pyscucgas.results.words.progress_display import Callback
from pyscucgas.solver.solving import solve
from pyscucgas.studies.responding.orders import orders
from pyscucgas.studies.responding.remainder import remainder
from pyscucgas.verifier.loading import load_whole


def respond(
    result: Result | str | PathLike[str],
    outage: str,
    at: Moment,
    *,
    out: str | PathLike[str] | None = None,
    contingencies: Literal["all", "power", "gas", "none"] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    engine: Literal["auto", "ampl", "embedded"] | Engine = "auto",
    executor: Executor | None = None,
    progress: Callback | bool | None = None,
) -> Result:
    """Plan the rest of the day afresh after a failure, and return a `Result` whose `orders` say what changes.

    It is solved with the earlier result's models and options.

    Args:
        result: The earlier plan, or the folder that holds it.
        outage: Any element, as ID or KIND:ID, or a listed contingency.
        at: When it fails: the hours from the start, or a time such as "07:00" or "2026-01-14 07:00".
        out: A folder for the new results. Without it they are not saved.
        contingencies: The further outages to secure, in place of those that the earlier run studied.
        gap: In place of the earlier run's.
        time_limit: In place of the earlier run's.
        engine: As for `solve`.
        executor: As for `solve`.
        progress: As for `solve`.

    Raises:
        InputError: The results or an argument are wrong.
        SolveError: No valid schedule was found.
    """
    earlier = result if isinstance(result, Result) else load_whole(Path(result))
    if out is not None:
        check_new_folder(Path(out), None if isinstance(result, Result) else Path(result))
    possible = possible_contingencies(earlier.case, "power", "gas")
    contingency = named_contingency(possible, str(outage), ANY_KIND, takes_all=False)
    elapsed, formulation = elapsed_hours(earlier.case, at), stored_formulation(earlier.models)
    case, notes = remainder(earlier, contingency, elapsed)
    try:
        case = check_case(case, formulation.own_names)
    except InputError as error:
        raise InputError(*(f"After that failure, {problem}" for problem in error.problems)) from error

    changes = {"contingencies": contingencies, "gap": gap, "time_limit": time_limit}
    options: dict[str, Any] = as_keywords(earlier.options) | {"initial_linepack": None, "certify": False}
    options |= {name: value for name, value in changes.items() if value is not None}
    new = solve(case, models=formulation, engine=engine, executor=executor, progress=progress, **options)
    notes = [*_opening(earlier, label(contingency), elapsed), *notes, *new.notes]
    new = replace(new, orders=orders(earlier, new, int(elapsed)), notes=tuple(notes))
    if out is not None:
        save_result(new, out)
    return new


def check_new_folder(folder: Path, earlier: Path | None) -> None:
    if earlier and folder.exists() and earlier.exists() and folder.samefile(earlier):
        raise InputError(f"--out: {folder} holds the earlier plan, which would be lost. Name another folder.")
    check_destination(folder, inputs=[earlier] if earlier else [])


def _opening(earlier: Result, outage: str, at: float) -> list[str]:
    case, elapsed_h = earlier.case, int(at)
    notes = [f"This plan follows the results of {quoted(case.name)} after {outage} at {name_instant(case, at)}."]
    if at > elapsed_h:
        notes.append(f"A plan begins on the hour, so the failure counts from {name_instant(case, elapsed_h)}.")
    if elapsed_h:
        edits = ", also for the edited models" * bool(earlier.model_edits)
        notes.append(f"Its hour 1 is their hour {elapsed_h + 1}{edits}. The orders name their hours.")
    return notes
