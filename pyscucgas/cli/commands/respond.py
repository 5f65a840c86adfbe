"""`pyscucgas respond`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pyscucgas.cli.commands import options
from pyscucgas.cli.commands.run import conclude
from pyscucgas.cli.interrupts import deferring_interrupts

_AS_BEFORE = "[default: as in RESULTS]"
_MOST_ORDERS = 12  # under one heading


def respond_command(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="The results folder of the earlier plan.")],
    outage: Annotated[str, typer.Option(metavar="ID", help="Any element, or a listed contingency.")],
    at: Annotated[
        str, typer.Option(metavar="HOUR", help='Hours from the start, or a time: 07:00 or "2026-01-14 07:00".')
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the new results go.  [default: RESULTS-respond]")
    ] = None,
    contingencies: Annotated[
        Literal["all", "power", "gas", "none"] | None,
        typer.Option(help=f"Which further outages to secure.  {_AS_BEFORE}"),
    ] = None,
    gap: Annotated[float | None, typer.Option(metavar="SHARE", help=f"As for run.  {_AS_BEFORE}")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help=f"As for run.  {_AS_BEFORE}")] = None,
    engine: options.EngineOption = "auto",
    workers: options.CoresOption = None,
    scheduler: options.SchedulerOption = None,
    report: options.ReportOption = False,
    as_json: options.JsonOption = False,
    quiet: options.QuietOption = False,
) -> None:
    """Plan the rest of the day afresh after a failure, and print the orders."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.progress import showing_progress
    from pyscucgas.cli.views.result import show_result
    from pyscucgas.cli.workers import executor_for
    from pyscucgas.results import save_result, summary
    from pyscucgas.results.words.orders import order_lists
    from pyscucgas.studies.responding.responding import check_new_folder, respond
    from pyscucgas.verifier.loading import load_whole

    terminal, earlier = Terminal(quiet=quiet, json_only=as_json), load_whole(results)
    named = results.resolve() if results.name in ("", "..") else results
    folder = out or named.with_name(f"{named.name}-respond")
    check_new_folder(folder, results)
    with executor_for(earlier.case, workers, scheduler) as executor, showing_progress(terminal) as progress:
        result = respond(
            earlier,
            outage,
            at,
            contingencies=contingencies,
            gap=gap,
            time_limit=time_limit,
            engine=engine,
            executor=executor,
            progress=progress,
        )
    with deferring_interrupts():
        try:
            save_result(result, folder)
        finally:  # should the disk be full, the answer is at least on the screen
            terminal.say()
            show_result(terminal, result)
            lists = order_lists(result)
            terminal.say("Orders, against the earlier plan" if lists else "No orders: the earlier plan stands.", "bold")
            for heading, orders in lists.items():
                more = [f"{len(orders) - _MOST_ORDERS:,} more are in orders.csv."] * (len(orders) > _MOST_ORDERS)
                terminal.say(f"{heading}:")
                terminal.itemise([*orders[:_MOST_ORDERS], *more])
        terminal.say()
        terminal.say(f"Results: {folder}", wrap=False)
        if as_json:
            terminal.print_json(summary(result) | {"orders": result.orders.to_dict("records")})
    conclude(terminal, result, folder, report)
