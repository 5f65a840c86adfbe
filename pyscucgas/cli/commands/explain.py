"""`pyscucgas explain`."""

from pathlib import Path
from typing import Annotated

import typer


def explain_command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A results folder.")],
    unit: Annotated[str | None, typer.Option(metavar="ID", help="A unit: its margin, and what holds it.")] = None,
    bus: Annotated[str | None, typer.Option(metavar="ID", help="A bus: its price of power.")] = None,
    node: Annotated[str | None, typer.Option(metavar="ID", help="A gas node: its price of gas.")] = None,
    hour: Annotated[
        float | None,
        typer.Option(metavar="H", help="The end of a step. By default, a unit's whole day or a price's dearest step."),
    ] = None,
) -> None:
    """Say why a unit runs as it does, or why a price is what it is."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.results.explaining.answering import sentences

    terminal = Terminal()
    for sentence in sentences(results, unit, bus, node, hour):
        terminal.say(sentence)
