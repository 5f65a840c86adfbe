"""A simulation on the screen: the conclusion, and a table of the states or of the nodes that are hit."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from pyscucgas.cli.terminal import Terminal
from pyscucgas.runtime.progress import Progress
from pyscucgas.simulator import Simulation
from pyscucgas.simulator.saving import settings
from pyscucgas.simulator.wording import MOST_ROWS, conclusion, listing_of

_LINE_EVERY_S = 10


@contextmanager
def showing_activity(terminal: Terminal) -> Iterator[Callable[[Progress], None]]:
    """A callback for `simulate`: a spinner on a terminal, and a line now and then elsewhere."""
    if terminal.is_live:
        spinner = "dots" if terminal.console.encoding.startswith("utf") else "line"
        with terminal.console.status("Simulating", spinner=spinner) as status:
            yield lambda progress: status.update(progress.activity)
        return
    last = monotonic()

    def tell(progress: Progress) -> None:
        nonlocal last
        if monotonic() - last >= _LINE_EVERY_S:
            last = monotonic()
            terminal.say(f"{progress.activity}.")

    yield tell


def show_findings(terminal: Terminal, simulation: Simulation) -> None:
    words = conclusion(simulation)
    terminal.say(words.headline, "bold yellow" if len(simulation.impacts) else "bold green")
    terminal.itemise(words.findings)


def show_simulation(terminal: Terminal, simulation: Simulation) -> None:
    listing = listing_of(simulation)
    if listing.rows:
        terminal.show(terminal.table(listing.headers, listing.rows[:MOST_ROWS], listing.justify))
        if len(listing.rows) > MOST_ROWS:
            terminal.say(f"The first {MOST_ROWS} of {len(listing.rows):,} rows. {listing.file} has them all.")
        terminal.say()
    show_findings(terminal, simulation)


def as_content(simulation: Simulation) -> dict[str, Any]:
    """What `--json` prints."""
    tables = {name: json.loads(getattr(simulation, name).to_json(orient="records")) for name in ("states", "impacts")}
    return settings(simulation) | tables
