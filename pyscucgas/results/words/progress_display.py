"""What `progress=True` shows: one output that updates itself in a notebook, and plain lines anywhere else."""

import sys
from collections.abc import Callable
from typing import Any

from pyscucgas.files.notebook import notebook_view
from pyscucgas.results.words.phrases import dollars, percent
from pyscucgas.runtime.progress import Iteration, Progress

Callback = Callable[[Progress], None]

_HEADER = ("Iteration", "Best cost", "Gap", "Time")
_MOST_ROWS = 12


def progress_callback(progress: Callback | bool | None) -> Callback | None:
    """The callback that a `progress` argument stands for."""
    if progress is not True:
        return progress or None
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    return _NotebookOutput().update if hasattr(shell, "kernel") else _Lines().update


class _NotebookOutput:
    def __init__(self) -> None:
        from IPython.display import DisplayHandle

        self._handle: Any = DisplayHandle()  # type: ignore[no-untyped-call, unused-ignore]
        self._show: Callable[..., None] = self._handle.display

    def update(self, progress: Progress) -> None:
        page = notebook_view(progress.activity, (), _HEADER, map(_cells, progress.iterations[-_MOST_ROWS:]))
        self._show({"text/html": page, "text/plain": progress.activity}, raw=True)
        self._show = self._handle.update


class _Lines:
    """A line for each iteration or, for work that has none, for each activity."""

    def __init__(self) -> None:
        self._last = Progress("", ())

    def update(self, progress: Progress) -> None:
        lines = [
            "Iteration {}: best cost {}, gap {}, {}".format(*_cells(iteration))
            for iteration in progress.iterations[len(self._last.iterations) :]
        ]
        if not progress.iterations and progress.activity != self._last.activity:
            lines.append(progress.activity)
        self._last = progress
        for line in lines:
            print(line, file=sys.stderr, flush=True)


def _cells(row: Iteration) -> tuple[str, ...]:
    cost = "-" if row.best_cost is None else dollars(row.best_cost)
    return str(row.iteration), cost, "-" if row.gap is None else percent(row.gap), f"{row.seconds:.1f} s"
