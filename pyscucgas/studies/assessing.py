"""`assess`: every single failure against a schedule that is held fixed."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from time import monotonic
from typing import Literal

import pandas as pd

from pyscucgas import __version__
from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.moments import Moment, elapsed_hours
from pyscucgas.case.outage_names import ANY_KIND, chosen_contingencies, possible_contingencies
from pyscucgas.case.times import clock_time, time_text
from pyscucgas.engines import Engine, choose_engine
from pyscucgas.files.staging import holding
from pyscucgas.formulation.reading import stored_formulation
from pyscucgas.results import Result
from pyscucgas.results.assessment import (
    SOLVED,
    UNSOLVED,
    Row,
    check_assessment_folder,
    identity,
    ranked,
    save_assessment,
    saved_assessment,
)
from pyscucgas.results.folder.destination import check_still_holds
from pyscucgas.results.words.progress_display import Callback, progress_callback
from pyscucgas.runtime.parallel import SerialExecutor
from pyscucgas.runtime.progress import Progress
from pyscucgas.solver.assessor import Assessor
from pyscucgas.studies.tasks import Unsolved, call_all
from pyscucgas.verifier.loading import load_whole

_WORK_PER_WRITE = 20  # so many times as long as the last write took


def assess(
    result: Result | str | PathLike[str],
    outage: str | None = None,
    at: Moment | None = None,
    *,
    out: str | PathLike[str] | None = None,
    engine: Literal["auto", "ampl", "embedded"] | Engine = "auto",
    executor: Executor | None = None,
    progress: Callback | bool | None = None,
) -> pd.DataFrame:
    """Try failures against a fixed schedule, and return assessment.csv as a DataFrame, the worst first.

    Args:
        result: A result, or the folder that holds one.
        outage: Any element, as ID or KIND:ID, or a listed contingency. The default is all of them.
        at: When it fails, as for `respond`. Without it an element is out all day, and a contingency as it is listed.
        out: A folder that keeps the finished rows, and from which a later call resumes. Without it none are kept.
        engine: As for `solve`.
        executor: Solves the outages in parallel.
        progress: True to show it, or a function that is called as the outages get done.

    Raises:
        InputError: The results or an argument are wrong.
    """
    tell = progress_callback(progress) or (lambda _: None)
    study = Assessment.of(result if isinstance(result, Result) else load_whole(Path(result)), outage, at)

    def count(done: int, _: Row | None) -> None:
        tell(Progress(f"Assessed {done:,} of {len(study.contingencies):,} outages", ()))

    return study.run(None if out is None else Path(out), engine, executor or SerialExecutor(), count)


@dataclass(frozen=True)
class Assessment:
    """`elapsed_h` is the start of the hour in which the outages strike, if that is given."""

    result: Result
    contingencies: dict[str, Contingency]
    elapsed_h: int | None

    @staticmethod
    def of(result: Result, outage: str | None, at: Moment | None) -> "Assessment":
        case = result.case
        chosen = chosen_contingencies(possible_contingencies(case, "power", "gas"), outage, ANY_KIND)
        elapsed_h = None if at is None else int(elapsed_hours(case, at))
        moved = chosen if elapsed_h is None else [one.moved(elapsed_h + 1, case.hours) for one in chosen]
        return Assessment(result, {one.name: one for one in moved}, elapsed_h)

    def run(
        self, out: Path | None, engine: str | Engine, executor: Executor, tell: Callable[[int, Row | None], None]
    ) -> pd.DataFrame:
        """`tell` hears how many are done: at first with no row, and then with each new one."""
        result, record = self.result, {"version": __version__, "results": identity(self.result), "at": self.elapsed_h}
        formulation, next_write = stored_formulation(result.models), 0.0
        engine = choose_engine(engine, result.options.solver) if isinstance(engine, str) else engine

        def save() -> None:
            nonlocal next_write
            if out and rows:
                began = monotonic()
                save_assessment(ranked(rows.values()), record, out)
                next_write = monotonic() + _WORK_PER_WRITE * (monotonic() - began)

        def keep(name: str, outcome: Row | Unsolved) -> None:
            rows[name] = self._row(name, outcome)
            if monotonic() >= next_write:
                save()
            tell(len(rows.keys() & self.contingencies.keys()), rows[name])

        with ExitStack() as stack:
            rows = self._kept_in(out, record, stack) if out else {}
            waiting = [one for name, one in self.contingencies.items() if name not in rows]
            tell(len(self.contingencies) - len(waiting), None)
            if waiting:
                assessor = stack.enter_context(closing(Assessor.of(result, formulation, engine, waiting)))
                stack.callback(save)
                call_all({one.name: partial(assessor.row, one.name) for one in waiting}, executor, keep)
        return ranked(rows[name] for name in self.contingencies)

    def _kept_in(self, out: Path, record: Mapping[str, object], stack: ExitStack) -> dict[str, Row]:
        """The rows that an earlier call has solved. The folder is held until `stack` closes."""
        stack.enter_context(holding(out, "assessment"))
        check_assessment_folder(out)
        check_still_holds(out, self.result, "Give another --out.")
        saved = saved_assessment(out, record)
        found = [] if saved is None else saved[saved["status"] == SOLVED].to_dict("records")
        return {row["outage"]: {str(column): cell for column, cell in row.items()} for row in found}

    def _row(self, name: str, outcome: Row | Unsolved) -> Row:
        case, contingency = self.result.case, self.contingencies[name]
        row = {"outage": name, "kind": contingency.kind, "at_hour": contingency.first_hour - 1}
        if isinstance(outcome, Unsolved):
            return row | {"status": UNSOLVED, "note": outcome.reason}
        time = outcome["first_hour"] and clock_time(case, outcome["first_hour"] - case.step_h)
        return row | outcome | {"first_time": time_text(time) if time else "", "status": SOLVED}
