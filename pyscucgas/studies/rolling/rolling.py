"""`roll`: each window starts where the kept hours of the one before it end."""

import json
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, replace
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Unpack

from pyscucgas import __version__
from pyscucgas.case import Case
from pyscucgas.case.restepping import checked_in_steps
from pyscucgas.case.stored.writing import case_digest
from pyscucgas.case.types import whole_case
from pyscucgas.engines import Engine, choose_engine
from pyscucgas.errors import InputError, SolveError
from pyscucgas.formulation import Formulation, read_formulation
from pyscucgas.loading import load_case
from pyscucgas.options.declared import StudyOptions
from pyscucgas.options.keywords import checked, keywords_of, spelling_out
from pyscucgas.results import Result, check_destination, save_result
from pyscucgas.results.continuation import continued
from pyscucgas.results.words.progress_display import Callback, progress_callback
from pyscucgas.runtime.progress import Progress
from pyscucgas.solver.after import Earlier, case_after
from pyscucgas.solver.method import choose_method
from pyscucgas.solver.scenarios.running import refuse_scenarios
from pyscucgas.solver.solving import solve
from pyscucgas.studies.rolling.checkpoints import Checkpoints, claimed
from pyscucgas.studies.rolling.joining import joined
from pyscucgas.studies.rolling.plan import Window, plan_windows, window_case
from pyscucgas.studies.rolling.solving import solve_looking_ahead, warnings_of_state
from pyscucgas.studies.rolling.tables import Solved


@spelling_out(StudyOptions, "As for `solve`.")
def roll(
    case: Case | str | PathLike[str],
    *,
    window: int = 36,
    keep: int = 24,
    out: str | PathLike[str] | None = None,
    restart: bool = False,
    after: Earlier | None = None,
    models: str | PathLike[str] | Formulation | None = None,
    engine: Literal["auto", "ampl", "embedded"] | Engine = "auto",
    step_minutes: int | None = None,
    executor: Executor | None = None,
    progress: Callback | bool | None = None,
    **options: Unpack[StudyOptions],
) -> Result:
    """Solve a long case window by window, as `pyscucgas roll` does, and return one `Result` for all of it.

    `gap`, `max_iterations`, `time_limit` and `secure` hold in each window.

    Args:
        case: A case, or its name or path.
        window: How many hours each solve looks at.
        keep: How many of them go into the schedule.
        out: A folder for the result. Until that is ready it holds each finished window, and the same call resumes.
        restart: Whether to discard the windows of an unfinished roll in `out`.
        after: A result, or the folder that holds one, from whose end the first window starts.
        models: As for `solve`.
        engine: As for `solve`.
        step_minutes: As for `solve`.
        executor: As for `solve`.
        progress: True to show it, or a function that is called as the windows get done.
        **options: As for `solve`.

    Raises:
        InputError: The case, a model or an argument is wrong.
        SolveError: A window has no valid schedule.
        KeyboardInterrupt: The roll is stopped by Ctrl-C.
    """
    job = prepare_roll(case, window, keep, after, models, engine, step_minutes, options)
    tell = progress_callback(progress) or (lambda _: None)

    def announce(window: Window, _: Result, was_there: bool) -> None:
        tell(Progress(f"{window} of {len(job.windows)} {'was finished earlier' if was_there else 'is solved'}", ()))

    paths = [path for path in (case, models) if isinstance(path, str | PathLike)]
    if out is not None:
        check_destination(out, inputs=paths)
    return job.run(None if out is None else Path(out), announce, executor, restart=restart)


@dataclass(frozen=True)
class Roll:
    """A checked case, its windows, and the options of `solve` for them."""

    case: Case
    windows: list[Window]
    formulation: Formulation
    engine: Engine
    options: dict[str, Any]
    notes: list[str]

    def run(
        self,
        out: Path | None,
        tell: Callable[[Window, Result, bool], None],
        executor: Executor | None,
        *,
        restart: bool,
    ) -> Result:
        """`tell` hears of each finished window, and whether it was there already."""
        with claimed(out, self._inputs(), restart=restart) if out else nullcontext() as checkpoints:
            solved: dict[Window, Result] = {}
            for window in self.windows:
                saved = checkpoints.load(window) if checkpoints else None
                result = saved or self._solve(window, solved, checkpoints, executor)
                seen = replace(window, hours=result.case.hours)
                solved[seen] = result
                tell(seen, result, saved is not None)
            case = self._as_begun(solved)
            warnings = [warning for seen, one in solved.items() for warning in self.warnings(seen, one)]
            result = joined(replace(case, warnings=(*case.warnings, *warnings)), solved, self.windows[0].hours)
            result = replace(result, notes=(*self.notes, *result.notes, *warnings))
            if out:
                save_result(result, out)
        return result

    def warnings(self, window: Window, result: Result) -> list[str]:
        """Of the state that a window inherits."""
        found = warnings_of_state(result.case, self.formulation.own_names) if window.elapsed_h else []
        return [f"{window}, whose own hours count from 1: {warning}" for warning in found]

    def _solve(
        self, window: Window, solved: Solved, checkpoints: Checkpoints | None, executor: Executor | None
    ) -> Result:
        if checkpoints:
            checkpoints.drop_from(window)

        def solve_part(case: Case) -> Result:
            options = self.options
            if solved:
                last = list(solved)[-1]
                case, options = continued(case, solved[last], last.kept_h), options | {"initial_linepack": None}
            result = solve(case, models=self.formulation, engine=self.engine, executor=executor, **options)
            if result.status == "interrupted":  # the windows after it would build on a poor schedule
                raise KeyboardInterrupt
            return result

        remedy = "If the state that it inherits is the cause, a longer --window lets the one before it prepare."
        try:
            result = solve_looking_ahead(self._as_begun(solved), window, solve_part)
        except InputError as error:
            if not solved:
                raise
            opening = f"{window}, whose own hours count from 1"
            raise InputError(*(f"{opening}: {problem} {remedy}" for problem in error.problems)) from error
        except SolveError as error:
            raise SolveError(f"{window}: {error}" + f" {remedy}" * bool(solved)) from error
        if checkpoints:
            checkpoints.save(window, result)
        return result

    def _as_begun(self, solved: Solved) -> Case:
        """The case with the pressures that the first window began with, which may be those of a steady state."""
        if not solved:
            return self.case
        pressure = whole_case(next(iter(solved.values())).case).gas_nodes["initial_bar"]
        return replace(self.case, gas_nodes=self.case.gas_nodes.assign(initial_bar=pressure))

    def _inputs(self) -> dict[str, object]:
        return {
            "the release of pyscucgas": __version__,
            "the case or its initial state": case_digest(self.case),
            "the models": sha256(json.dumps(self.formulation.texts, sort_keys=True).encode()).hexdigest(),
            "--window": self.windows[0].hours,
            "--keep": self.windows[0].kept_h,
            "--engine": self.engine.name,
            **{
                one.flag: self.options[name]
                for name, one in keywords_of(StudyOptions).items()
                if not one.option.is_limit
            },
        }


def prepare_roll(
    case: Case | str | PathLike[str],
    window: int,
    keep: int,
    after: Earlier | None,
    models: str | PathLike[str] | Formulation | None,
    engine: Literal["auto", "ampl", "embedded"] | Engine,
    step_minutes: int | None,
    given: Mapping[str, object],
) -> Roll:
    options = checked(StudyOptions, given)
    formulation = models if isinstance(models, Formulation) else read_formulation(models)
    case = case if isinstance(case, Case) else load_case(case, models=formulation, step_minutes=step_minutes)
    case = checked_in_steps(case, step_minutes, formulation.own_names)
    case, notes = case_after(case, after, formulation.own_names, options["initial_linepack"])
    refuse_scenarios(case, "roll")
    windows = plan_windows(case, window, keep)
    chosen = choose_engine(engine, options["solver"]) if isinstance(engine, str) else engine
    # One method serves all windows, though the last may be shorter.
    method = choose_method(options["method"], window_case(case, windows[0]), formulation, chosen, options["solver"])
    return Roll(case, windows, formulation, chosen, options | {"method": method}, notes)
