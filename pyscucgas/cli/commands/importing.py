"""`pyscucgas import`."""

from pathlib import Path
from typing import Annotated

from typer import Option


def import_command(
    out: Annotated[Path, Option("--out", metavar="DIR", help="A new or empty folder for the case.")],
    power: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE",
            help="A MATPOWER, PGLib-UC, UnitCommitment.jl or PyPSA system. Repeat it for a file for each scenario.",
        ),
    ] = None,
    gas: Annotated[Path | None, Option(metavar="FILE", help="A matgas .m network or a GasLib .net network.")] = None,
    scenario: Annotated[Path | None, Option(metavar="FILE", help="The GasLib network's .scn nomination.")] = None,
    compressors: Annotated[Path | None, Option(metavar="FILE", help="The GasLib network's .cs machines.")] = None,
    links: Annotated[
        Path | None, Option(metavar="FILE", help="GasPowerModels' JSON, or a CSV of unit, gas_node, gas_ksm3_per_mwh.")
    ] = None,
    hours: Annotated[
        int | None, Option(metavar="N", help="The horizon. Default: the profile's, the power file's own, or 24.")
    ] = None,
    step_minutes: Annotated[
        int, Option(metavar="N", help="The case's steps: 60, 30, 20, 15, 10 or 5. Finer data is averaged over each.")
    ] = 60,
    profile: Annotated[
        Path | None, Option(metavar="FILE", help="A CSV of demand factors: hour and factor, or hour, power and gas.")
    ] = None,
) -> None:
    """Make a case from MATPOWER, PGLib-UC, UnitCommitment.jl, PyPSA, matgas or GasLib files.

    Everything assumed, approximated or dropped is printed, and saved in the case. No file is executed.
    """
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.case import show_case
    from pyscucgas.importers import NOTES_FILE, check_destination, convert, save_import

    check_destination(out)
    name = out.resolve().name
    imported = convert(
        power=power,
        gas=gas,
        scenario=scenario,
        compressors=compressors,
        links=links,
        profile=profile,
        hours=hours,
        step_minutes=step_minutes,
        name=name,
    )
    save_import(imported, out)

    terminal = Terminal()
    terminal.say("Assumed, approximated or dropped:")
    terminal.itemise(imported.notes)
    show_case(terminal, imported.case)
    terminal.say(f"Wrote {out}. These notes are in {out / NOTES_FILE}, with every id.", "green")
