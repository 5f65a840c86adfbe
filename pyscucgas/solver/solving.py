"""`solve`: from a Case to a Result."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Literal, Unpack

from pyscucgas.case import Case, in_service
from pyscucgas.case.restepping import checked_in_steps
from pyscucgas.case.size import check_size
from pyscucgas.engines import Engine, choose_engine
from pyscucgas.errors import SolveError
from pyscucgas.formulation import Formulation, check_own_data, read_formulation
from pyscucgas.loading import load_case
from pyscucgas.options.declared import SolveOptions
from pyscucgas.options.keywords import checked, recorded, spelling_out
from pyscucgas.results import Result
from pyscucgas.results.words.progress_display import Callback, progress_callback
from pyscucgas.runtime.clock import Clock, StoppedError
from pyscucgas.runtime.fallbacks import counting_fallbacks
from pyscucgas.runtime.parallel import SerialExecutor
from pyscucgas.runtime.progress import Progress
from pyscucgas.solver.after import Earlier, case_after
from pyscucgas.solver.currency import in_ordinary_money, in_own_money, unit_for
from pyscucgas.solver.fallback import by_benders_if_need_be, run_with_fallback
from pyscucgas.solver.given_commitment import case_committed
from pyscucgas.solver.job import Job
from pyscucgas.solver.method import ENGINE_NOTE, choose_method, engine_for
from pyscucgas.solver.raised_penalties import seek_security
from pyscucgas.solver.record import Record
from pyscucgas.solver.run import run
from pyscucgas.solver.scenarios.running import check_options, run_scenarios
from pyscucgas.solver.transients import seek_transient_security, without_margin_costs
from pyscucgas.solver.tuning import USUAL_TUNING, Tuning


@spelling_out(SolveOptions)
def solve(
    case: Case | str | PathLike[str],
    *,
    models: str | PathLike[str] | Formulation | None = None,
    engine: Literal["auto", "ampl", "embedded"] | Engine = "auto",
    after: Earlier | None = None,
    commitment: Earlier | None = None,
    step_minutes: int | None = None,
    keep: Iterable[str] | None = None,
    executor: Executor | None = None,
    progress: Callback | bool | None = None,
    _tuning: Tuning = USUAL_TUNING,
    **options: Unpack[SolveOptions],
) -> Result:
    """Schedule a case, as `pyscucgas run` does, and return a `Result`. Nothing is printed, saved or verified.

    A limit or Ctrl-C ends the run with the best valid schedule so far, and `Result.status` says so. For a case
    with scenarios, the result is a `ScenarioResult`.

    Args:
        case: A case, the name of a bundled one, or the path of a folder or a workbook.
        models: A folder of edited .mod files.
        engine: "auto", "ampl" or "embedded".
        after: A result, or the folder that holds one, from whose end the case starts.
        commitment: A result, or the folder that holds one, whose commitment holds the units that are not quick-start.
        step_minutes: The length of a step, in place of the case's own.
        keep: The names of shipped variables and constraints whose values or duals go into `Result.own`.
        executor: Any `concurrent.futures` executor, which solves the gas outages, or the scenarios, in parallel.
        progress: True to show how the run goes, or a function that is called with each `Progress`.
        **options: The options of the run, such as `gap` or `contingencies`.

    Raises:
        InputError: The case, a model or an argument is wrong.
        SolveError: No valid schedule was found.
    """
    asked = checked(SolveOptions, options)
    clock, solver = Clock(asked["time_limit"]), asked["solver"]
    formulation = (models if isinstance(models, Formulation) else read_formulation(models)).keeping(keep or ())
    if isinstance(case, Case):
        case = checked_in_steps(case, step_minutes, formulation.own_names)
    else:
        case = load_case(case, models=formulation, step_minutes=step_minutes)
    case, notes = case_after(case, after, formulation.own_names, asked["initial_linepack"])
    case, commitment_notes = case_committed(case, commitment, formulation.own_names)
    notes += commitment_notes
    check_size(case, gas_contingencies=asked["contingencies"] in ("all", "gas"))
    check_own_data(formulation, case)
    case = in_service(case)
    unit, unit_notes = unit_for(case, formulation)
    record = Record()
    tell = progress_callback(progress)

    def announce(activity: str) -> None:
        if tell:
            tell(Progress(activity, tuple(in_own_money(row, unit) for row in record.iterations)))

    def run_afresh(job: Job) -> Result:
        nonlocal record
        return (run_scenarios if len(case.scenarios) else run)(job, record := Record())

    chosen = choose_engine(engine, solver) if isinstance(engine, str) else engine
    method = choose_method(asked["method"], case, formulation, chosen, solver, _tuning)
    used = engine_for(method, chosen)
    workers = None if isinstance(executor, SerialExecutor) else executor
    job = Job(case, recorded(asked, method), formulation, used, clock, workers, announce, _tuning, money_unit=unit)
    check_options(case, job.options)
    run_once = partial(by_benders_if_need_be, run_afresh)
    if not len(case.scenarios):  # which each change their currency by themselves
        run_once = partial(without_margin_costs, partial(in_ordinary_money, run_once))
    with clock.catching_interrupts(), counting_fallbacks() as fallbacks:
        try:
            result = run_with_fallback(partial(seek_transient_security, partial(seek_security, run_once)), job)
        except StoppedError:
            if clock.interrupted:
                raise KeyboardInterrupt from None
            raise SolveError("The time limit came before any valid schedule. Allow more time.") from None
    if clock.interrupted:  # even in the last moment, so that a loop over solves hears of it
        result = replace(result, status="interrupted")
    announce("Done")
    all_notes = (*[ENGINE_NOTE] * (used is not chosen), *notes, *unit_notes, *result.notes)
    return replace(result, notes=all_notes, fallbacks=dict(sorted(fallbacks.items())))
