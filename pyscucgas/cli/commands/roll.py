"""`pyscucgas roll`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pyscucgas.cli.commands import options
from pyscucgas.cli.commands.run import conclude, default_folder, spare_folder
from pyscucgas.options.declared import StudyOptions


@options.taking(StudyOptions)
def roll_command(
    *,
    case: options.CaseOption,
    window: Annotated[int, typer.Option(metavar="HOURS", min=1, help="How many hours each solve looks at.")] = 36,
    keep: Annotated[int, typer.Option(metavar="HOURS", min=1, help="How many of them go into the schedule.")] = 24,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go.  [default: results/NAME-roll]")
    ] = None,
    restart: Annotated[bool, typer.Option("--restart", help="Discard the windows of an unfinished roll.")] = False,
    after: options.AfterOption = None,
    models: options.ModelsOption = None,
    engine: options.EngineOption = "auto",
    step_minutes: options.StepMinutesOption = None,
    workers: options.CoresOption = None,
    scheduler: options.SchedulerOption = None,
    report: options.ReportOption = False,
    as_json: options.JsonOption = False,
    quiet: options.QuietOption = False,
    **asked: Any,
) -> None:
    """Solve a long case window by window. Run it again to resume. Limits apply to each window."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.case import show_case
    from pyscucgas.cli.views.result import show_result
    from pyscucgas.cli.views.study_progress import counting
    from pyscucgas.cli.workers import executor_for
    from pyscucgas.formulation import read_formulation
    from pyscucgas.loading import load_case
    from pyscucgas.results import Result, check_destination, summary
    from pyscucgas.solver.method import engine_for
    from pyscucgas.studies.rolling.checkpoints import FOLDER
    from pyscucgas.studies.rolling.plan import Window
    from pyscucgas.studies.rolling.rolling import prepare_roll

    terminal = Terminal(quiet=quiet, json_only=as_json)
    formulation = read_formulation(models)
    checked = load_case(case, models=formulation, step_minutes=step_minutes)
    folder = out or spare_folder(Path(f"{default_folder(checked.name)}-roll"), after)
    check_destination(folder, inputs=[case, models] if models else [case])
    with executor_for(checked, workers, scheduler) as executor:
        job = prepare_roll(checked, window, keep, after, formulation, engine, None, asked)
        used = job.options["method"]
        show_case(terminal, checked)
        terminal.say(f"Engine: {engine_for(used, job.engine).description}. Method: {used}.")
        terminal.say()
        try:
            with counting(terminal, len(job.windows)) as tell:

                def record(part: Window, solved: Result, was_there: bool) -> None:
                    tell(f"{part}{', finished earlier' * was_there}", solved)
                    terminal.warn(job.warnings(part, solved))

                result = job.run(folder, record, executor, restart=restart)
        except KeyboardInterrupt:
            if (folder / FOLDER).exists():
                terminal.say("The finished windows are kept. Run the same command again to resume.", "yellow")
            raise
    terminal.say()
    show_result(terminal, result)
    terminal.say(f"Results: {folder}", wrap=False)
    if as_json:
        terminal.print_json(summary(result))
    conclude(terminal, result, folder, report)
