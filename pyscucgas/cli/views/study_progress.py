"""The progress of many solves: a line for each that ends and, on a terminal, a bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TimeElapsedColumn

from pyscucgas.cli.terminal import Terminal
from pyscucgas.results import Result
from pyscucgas.results.assessment import UNSOLVED, Row
from pyscucgas.results.scope import scope_of
from pyscucgas.results.words.assessment import outage_name
from pyscucgas.results.words.phrases import count, dollars
from pyscucgas.studies.tasks import Unsolved


@contextmanager
def counting(terminal: Terminal, total: int, done: int = 0) -> Iterator[Callable[[str, Result | Unsolved], None]]:
    """Gives a function to call with the name and the outcome of each solve. A failure shows even under `--quiet`."""
    bar = _bar(terminal, "Solving")
    task = bar.add_task("", total=total, completed=done)

    def tell(name: str, outcome: Result | Unsolved) -> None:
        bar.advance(task)
        if isinstance(outcome, Unsolved):
            terminal.error([f"{name} failed. {outcome.reason}"])
        else:
            words = security(outcome.secure, outcome.status, scope_of(outcome).total)
            parts = [dollars(outcome.total_cost), words, f"{outcome.seconds:.1f} s"]
            terminal.say(f"[{bar.tasks[0].completed:.0f}/{total}] {name}: {', '.join(parts)}")

    with bar if terminal.is_live else nullcontext():
        yield tell


@contextmanager
def counting_outages(terminal: Terminal, total: int) -> Iterator[Callable[[int, Row | None], None]]:
    """The same for `assess`. On a terminal the bar alone shows those that are solved."""
    bar = _bar(terminal, "Assessing")
    task = bar.add_task("", total=total)

    def tell(done: int, row: Row | None) -> None:
        bar.update(task, completed=done)
        if row is None:
            terminal.say(f"Assessing {count(total, 'outage')}." + f" {done:,} were finished earlier." * bool(done))
        elif row["status"] == UNSOLVED:
            terminal.warn([f"{outage_name(row)} was not solved. {row['note']}"])
        elif not terminal.is_live:
            terminal.say(f"[{done}/{total}] {outage_name(row)}: {dollars(row['cost'])}")

    with bar if terminal.is_live else nullcontext():
        yield tell


def _bar(terminal: Terminal, activity: str) -> Progress:
    spinner = SpinnerColumn("dots" if terminal.console.encoding.startswith("utf") else "line")
    columns = (spinner, activity, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    return Progress(*columns, console=terminal.console, transient=True, refresh_per_second=4)


def security(secure: bool, status: str, outages: int) -> str:
    """The verdict in a word or two, the limit that stopped the run if one did, and how many outages were studied."""
    limit = f" ({status.replace('_', ' ')})" * (status != "converged")
    return f"{'not ' * (not secure)}secure{limit}, {count(outages, 'outage') if outages else 'no outage'} studied"
