"""`pyscucgas verify`."""

from pathlib import Path
from typing import Annotated

import typer

from pyscucgas.cli.commands.options import JsonOption
from pyscucgas.cli.exits import ExitCode


def verify_command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A results folder.")], as_json: JsonOption = False
) -> None:
    """Check a results folder against its case, from first principles."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.verification import as_content, show_checks, show_conclusion
    from pyscucgas.verifier import verify

    terminal = Terminal(json_only=as_json)
    verification = verify(results)
    if as_json:
        terminal.print_json(as_content(verification))
    show_checks(terminal, verification)
    show_conclusion(terminal, verification)
    raise typer.Exit(ExitCode.DONE if verification.ok else ExitCode.FAILED)
