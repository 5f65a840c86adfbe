"""`pyscucgas sweep`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pyscucgas.cli.commands import options
from pyscucgas.cli.commands.run import default_folder
from pyscucgas.cli.exits import STATUS_CODES, ExitCode
from pyscucgas.cli.interrupts import deferring_interrupts
from pyscucgas.options.declared import StudyOptions

_VARY_HELP = (
    "initial-linepack (kSm3), power-demand or gas-demand (factors), contingencies, linepack (yes or no), a key of "
    "case.toml (penalties.overload_per_mwh), a column (lines.limit_mw) or a cell (units.U1.max_mw). Repeat it for a "
    "grid. A varied value takes the place of the option of its name."
)


@options.taking(StudyOptions)
def sweep_command(
    *,
    case: options.CaseOption,
    vary: Annotated[list[str], typer.Option("--vary", metavar="NAME=V1,V2,...", help=_VARY_HELP)],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the sweep goes.  [default: results/NAME-sweep]")
    ] = None,
    models: options.ModelsOption = None,
    engine: options.EngineOption = "auto",
    step_minutes: options.StepMinutesOption = None,
    keep: options.KeepOption = None,
    workers: options.CoresOption = None,
    scheduler: options.SchedulerOption = None,
    as_json: options.JsonOption = False,
    quiet: options.QuietOption = False,
    **asked: Any,
) -> None:
    """Solve a case for each of several values. Run it again to resume."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.case import show_case
    from pyscucgas.cli.views.study_progress import counting
    from pyscucgas.cli.views.sweep import show_sweep
    from pyscucgas.cli.workers import executor_for
    from pyscucgas.engines import choose_engine
    from pyscucgas.files.staging import holding
    from pyscucgas.formulation import read_formulation
    from pyscucgas.loading import load_case
    from pyscucgas.report import write_sweep_page
    from pyscucgas.results import Result
    from pyscucgas.studies.grid import Point, read_points
    from pyscucgas.studies.sweep import PAGE_FILE, Sweep
    from pyscucgas.studies.tasks import Task, Unsolved, solve_all

    terminal = Terminal(quiet=quiet, json_only=as_json)
    formulation = read_formulation(models).keeping(keep or ())
    checked = load_case(case, models=formulation, step_minutes=step_minutes)
    points = read_points(vary, checked, formulation.own_names)
    chosen = choose_engine(engine, asked["solver"])
    base = Task(checked, formulation, chosen, asked)
    folder = out or Path(f"{default_folder(checked.name)}-sweep")

    with holding(folder, "sweep"), executor_for(checked, workers, scheduler, len(points)) as executor:
        sweep = Sweep(folder, base, points, case, models)
        pending = sweep.pending
        show_case(terminal, checked)
        terminal.say(f"Engine: {chosen.description}.")
        terminal.say(f"Points: {len(pending):,} to solve, {len(points) - len(pending):,} finished earlier.")
        try:
            with counting(terminal, len(points), len(points) - len(pending)) as tell:

                def record(point: Point, outcome: Result | Unsolved) -> None:
                    with deferring_interrupts():
                        sweep.keep(point, outcome)
                        tell(point.label, outcome)

                solve_all(pending, executor, record)
        finally:
            with deferring_interrupts():
                write_sweep_page(checked.name, sweep.table, points[0].titles, sweep.dispatches, folder / PAGE_FILE)
                show_sweep(terminal, sweep, as_json)
    codes = {STATUS_CODES.get(status, ExitCode.FAILED) for status in sweep.table["status"]}
    raise typer.Exit(min(codes - {ExitCode.DONE}, default=ExitCode.DONE))
