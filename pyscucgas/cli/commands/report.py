"""`pyscucgas report`."""

from pathlib import Path
from typing import Annotated

import typer

from pyscucgas.cli.commands.options import QuietOption


def report_command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A results folder.")], quiet: QuietOption = False
) -> None:
    """Write RESULTS/report.html, one file that works offline."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.report import write_report
    from pyscucgas.results.assessment import assessment_in
    from pyscucgas.results.folder.layout import REPORT_FILE
    from pyscucgas.simulator import saved_simulations
    from pyscucgas.verifier.loading import load_whole

    result = load_whole(results)
    simulations, assessment = saved_simulations(results, result), assessment_in(results, result)
    write_report(result, results / REPORT_FILE, simulations=simulations, assessment=assessment)
    Terminal(quiet=quiet).say(f"Report: {results / REPORT_FILE}", wrap=False)
