"""The paper's figures and findings beside ours: on the screen, and as JSON."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from pyscucgas.cli.terminal import Terminal
from pyscucgas.results import Result, summary
from pyscucgas.studies.paper import CAVEAT, EXPERIMENTS, SOURCE, figures, findings


def show_paper(terminal: Terminal, results: Mapping[str, Result]) -> None:
    names = list(EXPERIMENTS)
    for pair in (names[:2], names[2:]):
        columns = [figures(EXPERIMENTS[name], results[name]).values() for name in pair]
        rows = [
            [f"{a.label} ({a.unit})", *(text for one in (a, b) for text in (f"{one.paper:g}", _digits(one.ours)))]
            for a, b in zip(*columns, strict=True)
        ]
        headers = [f"{name} {side}" for name in pair for side in ("paper", "ours")]
        table = terminal.table([f"Tables 1 and 2, {EXPERIMENTS[pair[0]].case}", *headers], rows, "lrrrr")
        table.rows[-1].style = "bold"
        terminal.say()
        terminal.show(table)
    terminal.say()
    table = terminal.table(
        ["Finding", "Paper", "Ours"], [[f.subject, f.paper, f.ours] for f in findings(results)], "lll"
    )
    terminal.show(table)
    terminal.say()
    terminal.say(CAVEAT, "yellow")


def as_content(results: Mapping[str, Result]) -> dict[str, Any]:
    experiments = {
        name: {
            "summary": summary(results[name]),
            "figures": {key: asdict(one) for key, one in figures(experiment, results[name]).items()},
        }
        for name, experiment in EXPERIMENTS.items()
    }
    return {
        "source": SOURCE,
        "caveat": CAVEAT,
        "experiments": experiments,
        "findings": [asdict(finding) for finding in findings(results)],
    }


def _digits(value: float) -> str:
    """As many as the paper gives."""
    return f"{round(value, 3) + 0.0:.4g}"
