"""`pyscucgas simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pyscucgas.cli.commands import options

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.results import Result
    from pyscucgas.simulator import Simulation


def simulate_command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A results folder.")],
    outage: Annotated[
        str,
        typer.Option(metavar="ID", help="A listed outage or, with --at, any pipe, compressor, well or storage."),
    ] = "all",
    at: Annotated[
        float | None,
        typer.Option(metavar="HOUR", help="It fails this many hours after the start, and nobody reacts."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where the tables go.  [default: RESULTS/replay, or RESULTS/failures]"),
    ] = None,
    step_minutes: Annotated[float, typer.Option(metavar="MINUTES", help="The longest time step.")] = 2.0,
    segment_km: Annotated[float, typer.Option(metavar="KM", help="The longest segment of a pipe.")] = 5.0,
    workers: options.WorkersOption = 1,
    scheduler: options.SchedulerOption = None,
    report: Annotated[bool, typer.Option("--report", help="Also write RESULTS/report.html.")] = False,
    as_json: options.JsonOption = False,
    quiet: options.QuietOption = False,
) -> None:
    """Replay the gas network minute by minute, or find how soon a failure bites."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.simulation import as_content, show_simulation, showing_activity
    from pyscucgas.results.folder.layout import REPORT_FILE
    from pyscucgas.runtime.parallel import open_executor
    from pyscucgas.simulator import check_folder, default_folder, save_simulation, saved_simulations, simulate
    from pyscucgas.verifier.loading import load_whole

    terminal = Terminal(quiet=quiet, json_only=as_json)
    result, folder = load_whole(results), out or default_folder(results, at)
    check_folder(folder)
    with open_executor(workers, scheduler) as executor, showing_activity(terminal) as progress:
        simulation = simulate(
            result,
            outage=outage,
            at=at,
            step_minutes=step_minutes,
            segment_km=segment_km,
            executor=executor,
            progress=progress,
        )
    try:
        save_simulation(simulation, folder)
    finally:  # should the disk be full, the answer is at least on the screen
        show_simulation(terminal, simulation)
    terminal.say()
    terminal.say(f"Simulation: {folder}", wrap=False)
    if as_json:
        terminal.print_json(as_content(simulation))
    if report:
        from pyscucgas.report import write_report
        from pyscucgas.results.assessment import assessment_in

        others = [other for other in saved_simulations(results, result) if (other.at is None) != (at is None)]
        write_report(
            result, results / REPORT_FILE, simulations=[*others, simulation], assessment=assessment_in(results, result)
        )
        terminal.say(f"Report: {results / REPORT_FILE}", wrap=False)
    elif (results / REPORT_FILE).exists() and folder.resolve() == default_folder(results, at).resolve():
        terminal.warn([f"{results / REPORT_FILE} is now out of date. `pyscucgas report {results}` writes it again."])


def replay_run(
    terminal: "Terminal", result: "Result", results: Path, executor: "Executor", as_json: bool
) -> "list[Simulation]":
    """What `run --simulate` adds once the results are saved. It gives the replay, if there is one."""
    from pyscucgas.cli.views.simulation import as_content, show_findings, showing_activity
    from pyscucgas.results import summary
    from pyscucgas.simulator import default_folder, save_simulation, simulate

    replay = None
    try:
        if not len(result.case.gas_nodes):
            terminal.say("The case has no gas network, so there is nothing to replay.")
        elif result.status != "interrupted":
            with showing_activity(terminal) as progress:
                replay = simulate(result, executor=executor, progress=progress)
            terminal.say()
            show_findings(terminal, replay)
            save_simulation(replay, default_folder(results, None))
            terminal.say()
            terminal.say(f"Simulation: {default_folder(results, None)}", wrap=False)
    finally:
        if as_json:
            terminal.print_json(summary(result) | {"replay": as_content(replay) if replay else None})
    return [replay] if replay else []
