"""A run's progress: a live table on a terminal, and a plain line for each iteration elsewhere."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from threading import Event, Thread
from time import monotonic

from rich.console import Group, RenderableType
from rich.live import Live
from rich.spinner import Spinner

from pyscucgas.cli.terminal import Terminal
from pyscucgas.results.words.phrases import dollars, percent
from pyscucgas.runtime.progress import Iteration, Progress

_HEADERS = ("Iter", "Master", "Best cost", "Gap", "SLP", "Flow error", "Outages", "Time")
_QUIET_SECONDS = 10.0
_OTHER_LINES = 5  # the header, its rule, the activity, and room for them to wrap


@contextmanager
def showing_progress(terminal: Terminal) -> Iterator[Callable[[Progress], None]]:
    """A callback for `solve`. The whole table stays on the screen afterwards, however the run ends."""
    if not terminal.is_live:
        with closing(_PlainLines(terminal)) as lines:
            yield lines.update
        return
    view = _LiveTable(terminal)
    try:
        with Live(view, console=terminal.console, transient=True, refresh_per_second=4):
            yield view.update
    finally:
        if view.progress.iterations:
            terminal.show(view.table(view.progress.iterations))


class _PlainLines:
    """A line for each iteration. In between, a thread says what is running, so that a log is never silent for long."""

    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self._shown, self._activity, self._began = 0, "Starting", monotonic()
        self._is_over = Event()
        self._thread = Thread(target=self._keep_telling, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._is_over.set()
        self._thread.join()

    def _keep_telling(self) -> None:
        while not self._is_over.wait(_QUIET_SECONDS):
            self._terminal.say(f"  {monotonic() - self._began:.0f} s: {self._activity}")

    def update(self, progress: Progress) -> None:
        self._activity = progress.activity
        for iteration in progress.iterations[self._shown :]:
            number, master, best, gap, slp, error, outages, time = _cells(iteration)
            self._terminal.say(
                f"Iteration {number}: master {master}, best cost {best}, gap {gap}, SLP iterations {slp}, "
                f"flow error {error}, active outages {outages}, {time}"
            )
        self._shown = len(progress.iterations)


class _LiveTable:
    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self._spinner = Spinner("dots" if terminal.console.encoding.startswith("utf") else "line", style="cyan")
        self._began = monotonic()
        self.progress = Progress("Starting", ())

    def update(self, progress: Progress) -> None:
        self.progress = progress

    def table(self, iterations: Sequence[Iteration]) -> RenderableType:
        return self._terminal.table(_HEADERS, map(_cells, iterations), justify="r" * len(_HEADERS))

    def __rich__(self) -> RenderableType:
        progress = self.progress
        self._spinner.update(text=self._terminal.text(f"{progress.activity} ({monotonic() - self._began:.0f} s)"))
        latest = progress.iterations[-max(self._terminal.console.height - _OTHER_LINES, 1) :]
        return Group(self.table(latest), self._spinner) if latest else self._spinner


def _cells(row: Iteration) -> tuple[str, ...]:
    return (
        str(row.iteration),
        dollars(row.master_value),
        "-" if row.best_cost is None else dollars(row.best_cost),
        "-" if row.gap is None else percent(row.gap),
        str(row.slp_iterations),
        "-" if row.flow_error is None else percent(row.flow_error),
        f"{row.line_outages} line, {row.gas_outages} gas",
        f"{row.seconds:.1f} s",
    )
