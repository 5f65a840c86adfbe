"""`pyscucgas export`."""

from pathlib import Path
from typing import Annotated

import typer

from pyscucgas.cli.commands.options import QuietOption


def export_command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A results folder.")],
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to write.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace FILE.xlsx even if it is not an unchanged export.")
    ] = False,
    quiet: QuietOption = False,
) -> None:
    """Write a workbook: a summary, then the tables with hours across."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.report.workbook.writing import write_workbook

    terminal = Terminal(quiet=quiet)
    terminal.warn(write_workbook(results, file, overwrite))
    terminal.say(f"Workbook: {file}", wrap=False)
