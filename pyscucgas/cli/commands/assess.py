"""`pyscucgas assess`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from pyscucgas.cli.commands import options

_MOST_ROWS = 15


def assess_command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A results folder.")],
    outage: Annotated[str, typer.Option(metavar="ID", help="Any element, or a listed contingency.")] = "all",
    at: Annotated[
        str | None,
        typer.Option(metavar="HOUR", help="When it fails: hours from the start, or a time.  [default: all day]"),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where assessment.csv goes.  [default: RESULTS]")
    ] = None,
    engine: options.EngineOption = "auto",
    workers: options.CoresOption = None,
    scheduler: options.SchedulerOption = None,
    report: Annotated[bool, typer.Option("--report", help="Also write RESULTS/report.html.")] = False,
    as_json: options.JsonOption = False,
    quiet: options.QuietOption = False,
) -> None:
    """Try every single failure against a schedule, and rank them. Run it again to resume."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.study_progress import counting_outages
    from pyscucgas.cli.workers import executor_for
    from pyscucgas.results.assessment import ASSESSMENT_FILE
    from pyscucgas.results.folder.layout import REPORT_FILE
    from pyscucgas.results.words.assessment import assessment_view
    from pyscucgas.results.words.phrases import name_instant
    from pyscucgas.studies.assessing import Assessment
    from pyscucgas.verifier.loading import load_whole

    terminal, result, folder = Terminal(quiet=quiet, json_only=as_json), load_whole(results), out or results
    study = Assessment.of(result, outage, at)
    if study.elapsed_h is not None:
        terminal.say(f"Each outage strikes on the hour, at {name_instant(result.case, study.elapsed_h)}.")
    try:
        with (
            executor_for(result.case, workers, scheduler, len(study.contingencies)) as executor,
            counting_outages(terminal, len(study.contingencies)) as tell,
        ):
            table = study.run(folder, engine, executor, tell)
    except KeyboardInterrupt:
        terminal.say("The finished rows are kept. Run the same command again to resume.", "yellow")
        raise
    terminal.say()
    view = assessment_view(result.case, table)
    terminal.show(terminal.table(view.headers, view.rows[:_MOST_ROWS], view.justify))
    terminal.say()
    for sentence in view.conclusions:
        terminal.say(sentence)
    terminal.say(f"Assessment: {folder / ASSESSMENT_FILE}", wrap=False)
    if as_json:
        terminal.print_json(json.loads(table.to_json(orient="records")))
    if report:
        from pyscucgas.report import write_report

        write_report(results, results / REPORT_FILE, assessment=table)
        terminal.say(f"Report: {results / REPORT_FILE}", wrap=False)
    elif (results / REPORT_FILE).exists() and folder.resolve() == results.resolve():
        terminal.warn([f"{results / REPORT_FILE} is now out of date. `pyscucgas report {results}` writes it again."])
