"""`solve`: from a Case to a Result."""

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Literal, Unpack

from pyscucgas.case import Case, in_service
from pyscucgas.case.gas.pipes import without_linepack
from pyscucgas.case.grid import build_grid
from pyscucgas.case.restepping import checked_in_steps
from pyscucgas.case.size import check_size
from pyscucgas.engines import Engine, choose_engine
from pyscucgas.errors import SolveError
from pyscucgas.formulation import Formulation, check_own_data, read_formulation
from pyscucgas.loading import load_case
from pyscucgas.options.declared import SolveOptions
from pyscucgas.options.keywords import checked, recorded, spelling_out
from pyscucgas.results import Result
from pyscucgas.results.types import Status
from pyscucgas.results.words.progress_display import Callback, progress_callback
from pyscucgas.runtime.clock import Clock, StoppedError
from pyscucgas.runtime.parallel import SerialExecutor
from pyscucgas.runtime.progress import Progress
from pyscucgas.solver import tuning
from pyscucgas.solver.after import Earlier, case_after
from pyscucgas.solver.benders import Record, iterate
from pyscucgas.solver.fallback import run_with_fallback
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import GasNetwork, build_network
from pyscucgas.solver.gas.steady_state import SteadyState, find_steady_state, starting_from
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.method import ENGINE_NOTE, choose_method, engine_for
from pyscucgas.solver.output.result import collect_result
from pyscucgas.solver.power.data import power_data
from pyscucgas.solver.power.forecast import foretell_limits
from pyscucgas.solver.power.line_limits import LineSecurity
from pyscucgas.solver.power.master import Master, unit_steps
from pyscucgas.solver.raised_penalties import seek_security
from pyscucgas.solver.subproblems.consensus.subproblem import ConsensusSubproblem
from pyscucgas.solver.subproblems.joint import JointSubproblem
from pyscucgas.solver.subproblems.no_gas import is_power_only, schedule_power

_STEADY_NOTE = "No node has an initial_bar, so the day starts from a computed steady state for hour 1's demand."


@spelling_out(SolveOptions)
def solve(
    case: Case | str | PathLike[str],
    *,
    models: str | PathLike[str] | Formulation | None = None,
    engine: Literal["auto", "ampl", "embedded"] | Engine = "auto",
    after: Earlier | None = None,
    step_minutes: int | None = None,
    keep: Iterable[str] | None = None,
    executor: Executor | None = None,
    progress: Callback | bool | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Schedule a case, as `pyscucgas run` does, and return a `Result`. Nothing is printed, saved or verified.

    A limit or Ctrl-C ends the run with the best valid schedule so far, and `Result.status` says so.

    Args:
        case: A case, the name of a bundled one, or the path of a folder or a workbook.
        models: A folder of edited .mod files.
        engine: "auto", "ampl" or "embedded".
        after: A result, or the folder that holds one, from whose end the case starts.
        step_minutes: The length of a step, in place of the case's own.
        keep: The names of shipped variables and constraints whose values or duals go into `Result.own`.
        executor: Any `concurrent.futures` executor, which solves the gas outages in parallel.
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
    check_size(case, gas_contingencies=asked["contingencies"] in ("all", "gas"))
    check_own_data(formulation, case)
    case = in_service(case)
    record = Record()
    tell = progress_callback(progress)

    def announce(activity: str) -> None:
        if tell:
            tell(Progress(activity, tuple(record.iterations)))

    def run(job: Job) -> Result:
        nonlocal record
        record = Record()
        if job.options.linepack:
            return _run(job, record)
        return replace(_run(replace(job, case=without_linepack(job.case)), record), case=job.case)

    chosen = choose_engine(engine, solver) if isinstance(engine, str) else engine
    method = choose_method(asked["method"], case, formulation, chosen, solver)
    used = engine_for(method, chosen)
    workers = None if isinstance(executor, SerialExecutor) else executor
    with clock.catching_interrupts():
        try:
            result = run_with_fallback(
                partial(seek_security, run),
                Job(case, recorded(asked, method), formulation, used, clock, workers, announce),
            )
        except StoppedError:
            if clock.interrupted:
                raise KeyboardInterrupt from None
            raise SolveError("The time limit came before any valid schedule. Allow more time.") from None
    if clock.interrupted:  # even in the last moment, so that a loop over solves hears of it
        result = replace(result, status="interrupted")
    announce("Done")
    return replace(result, notes=(*[ENGINE_NOTE] * (used is not chosen), *notes, *result.notes))


def _run(job: Job, record: Record) -> Result:
    notes, steady = [], None
    if job.case.gas_nodes["initial_bar"].isna().any():
        steady = find_steady_state(job)
        job = replace(job, case=starting_from(steady, job.case))
        notes.append(_STEADY_NOTE)
    job.announce("Building the models")
    network = build_network(job.case, with_outages=job.options.gas_contingencies)
    security = LineSecurity(job, build_grid(job.case))
    try:
        if is_power_only(job):
            status = schedule_power(job, network, security, record)
        else:
            status = _optimise(job, network, security, steady, record)
    except StoppedError:
        if record.best is None:
            raise
        status = job.clock.stop_reason or "time_limit"
    if record.best is None:
        raise SolveError(
            "No schedule met the flow equation's tolerance. Look for pipes, pressures or model edits that cannot "
            "be reconciled with the demand, or allow more iterations."
        )
    job.announce("Collecting the results")
    return collect_result(job, network, security, record, record.best, status, notes)


def _optimise(
    job: Job, network: GasNetwork, security: LineSecurity, steady: SteadyState | None, record: Record
) -> Status:
    power, gas = power_data(job.case, security.grid), gas_data(network, job.options.initial_linepack_ksm3)
    with (
        closing(Master(job, power, security)) as master,
        closing(
            ConsensusSubproblem(job, network, gas, master, steady)
            if job.options.method == "consensus"
            else JointSubproblem(job, network, power, gas, master)
        ) as subproblem,
    ):
        try:
            if unit_steps(job) >= tuning.SLOW_UNIT_HOURS:
                foretell_limits(job, security, network.mean_price / job.case.step_h)
            status = iterate(job, master, subproblem, record)
        except InfeasibleError as error:
            raise error.explained(job.formulation) from None
        if job.options.certify and record.best:
            from pyscucgas.solver.bound.certify import lower_bounds
            from pyscucgas.solver.bound.relaxation import Relaxation

            with closing(Relaxation(job, network, power, gas, security, record.best)) as relaxation:
                for bound in lower_bounds(job, relaxation, master, record.best):
                    # The relaxation speaks only of schedules that beat this one.
                    record.lower_bound = max(record.lower_bound, min(bound, record.best.cost))
    return status
