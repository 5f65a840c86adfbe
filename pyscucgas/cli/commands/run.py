"""`pyscucgas run`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from pyscucgas.cli.commands import options
from pyscucgas.cli.commands.simulate import replay_run
from pyscucgas.cli.exits import STATUS_CODES, ExitCode
from pyscucgas.cli.interrupts import deferring_interrupts
from pyscucgas.errors import InputError
from pyscucgas.options.declared import SolveOptions

if TYPE_CHECKING:
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.results import Result
    from pyscucgas.simulator import Simulation

_LONGEST_NAME = 60  # characters: within the 255 bytes that file systems allow
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@options.taking(SolveOptions)
def run_command(
    *,
    case: options.CaseOption,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go.  [default: results/NAME]")
    ] = None,
    models: options.ModelsOption = None,
    engine: options.EngineOption = "auto",
    after: options.AfterOption = None,
    commitment: Annotated[
        Path | None,
        typer.Option(metavar="RESULTS", help="Hold the units, but for quick-start ones, as in these results."),
    ] = None,
    step_minutes: options.StepMinutesOption = None,
    keep: options.KeepOption = None,
    workers: options.CoresOption = None,
    scheduler: options.SchedulerOption = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Add a minute-by-minute replay of the gas to the verdict.")
    ] = False,
    report: options.ReportOption = False,
    as_json: options.JsonOption = False,
    quiet: options.QuietOption = False,
    **asked: Any,
) -> None:
    """Solve a case, save the results and verify them."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.case import show_case
    from pyscucgas.cli.views.progress import showing_progress
    from pyscucgas.cli.views.result import show_result
    from pyscucgas.cli.workers import executor_for
    from pyscucgas.engines import choose_engine
    from pyscucgas.formulation import read_formulation
    from pyscucgas.loading import load_case
    from pyscucgas.results import check_destination, save_result, summary
    from pyscucgas.solver.method import choose_method, engine_for
    from pyscucgas.solver.solving import solve

    terminal = Terminal(quiet=quiet, json_only=as_json)
    formulation = read_formulation(models)
    # Given the models, so that a column which none of them reads is an error.
    checked = load_case(case, models=formulation, step_minutes=step_minutes)
    if simulate and len(checked.scenarios):
        raise InputError("--simulate: each scenario has a schedule. After the run, simulate RESULTS/scenarios/NAME.")
    folder = out or spare_folder(spare_folder(default_folder(checked.name), after), commitment, "--commitment")
    check_destination(folder, inputs=[case, models] if models else [case])
    chosen = choose_engine(engine, asked["solver"])
    show_case(terminal, checked)
    used = choose_method(asked["method"], checked, formulation, chosen, asked["solver"])
    terminal.say(f"Engine: {engine_for(used, chosen).description}." + (" Method: consensus." * (used == "consensus")))
    terminal.say()

    with executor_for(checked, workers, scheduler) as executor:
        with showing_progress(terminal) as progress:
            result = solve(
                checked,
                models=formulation,
                engine=chosen,
                after=after,
                commitment=commitment,
                keep=keep or (),
                executor=executor,
                progress=progress,
                **asked,
            )
        with deferring_interrupts():
            try:
                save_result(result, folder)
            finally:  # should the disk be full, the answer is at least on the screen
                terminal.say()
                show_result(terminal, result)
            terminal.say(f"Results: {folder}", wrap=False)
            if as_json and not simulate:
                terminal.print_json(summary(result))
        simulations = replay_run(terminal, result, folder, executor, as_json) if simulate else []

    conclude(terminal, result, folder, report, simulations)


def conclude(
    terminal: "Terminal", result: "Result", folder: Path, report: bool, simulations: Sequence["Simulation"] = ()
) -> NoReturn:
    """Verify the saved results, write their report if it is wanted, and end with the exit code."""
    from pyscucgas.cli.views.verification import show_conclusion
    from pyscucgas.verifier import verify

    verification = verify(folder)
    if report:
        from pyscucgas.report import write_result_page

        write_result_page(result, verification, simulations, folder / "report.html")
        terminal.say(f"Report: {folder / 'report.html'}", wrap=False)
    show_conclusion(terminal, verification)
    raise typer.Exit(STATUS_CODES[result.status] if verification.ok else ExitCode.FAILED)


def spare_folder(folder: Path, earlier: Path | None, option: str = "--after") -> Path:
    """Yesterday's results are replaced only if --out says so."""
    if earlier and earlier.exists() and folder.exists() and folder.samefile(earlier):
        raise InputError(f"{option}: the new results would replace those in {earlier}. Name their folder with --out.")
    return folder


def default_folder(name: str) -> Path:
    """results/NAME, with whatever a file system would refuse or read as a path taken out of the name."""
    safe = re.sub(r"[^\w.-]+", "-", name).strip(".-")[:_LONGEST_NAME].rstrip(".") or "case"
    return Path("results", f"case-{safe}" if _WINDOWS_DEVICE.match(safe) else safe)
