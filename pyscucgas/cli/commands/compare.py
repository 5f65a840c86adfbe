"""`pyscucgas compare`."""

from pathlib import Path
from typing import Annotated

import typer

from pyscucgas.cli.commands.options import JsonOption


def compare_command(
    a: Annotated[Path, typer.Argument(metavar="A", help="A results folder.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="Another. Changes are B - A.")],
    as_json: JsonOption = False,
) -> None:
    """Show two results side by side: totals, costs and dispatch."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.comparison import show_comparison
    from pyscucgas.studies.comparison import as_content, compare
    from pyscucgas.verifier import verify
    from pyscucgas.verifier.loading import load_whole

    terminal = Terminal(json_only=as_json)
    comparison = compare(load_whole(a), load_whole(b))
    terminal.warn(
        f"{folder} does not pass verification. `pyscucgas verify` says why."
        for folder, result in ((a, comparison.a), (b, comparison.b))
        if not verify(result).ok
    )
    if as_json:
        terminal.print_json(as_content(comparison))
    show_comparison(terminal, comparison, (a, b))
