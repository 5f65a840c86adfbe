"""A comparison on the screen."""

from collections.abc import Callable
from itertools import accumulate
from pathlib import Path

import pandas as pd

from pyscucgas.cli.terminal import Terminal
from pyscucgas.results import Result
from pyscucgas.results.words.phrases import count, dollars, figure, hour_text, listing
from pyscucgas.results.words.verdict import scoped_headline
from pyscucgas.studies.comparison import Comparison, Pair, producers

_MOST_HOURS = 48
_SAME = "·"
_OUTAGES = {(True, True): "all", (True, False): "power", (False, True): "gas", (False, False): "none"}


def show_comparison(terminal: Terminal, comparison: Comparison, folders: tuple[Path, Path]) -> None:
    for side, folder, result in zip("AB", folders, (comparison.a, comparison.b), strict=True):
        terminal.say(f"{side}: {folder}", "bold", wrap=False)
        terminal.itemise([_origin(result), scoped_headline(result)])
    for caveat in comparison.caveats:
        terminal.say(caveat, "yellow")

    totals = [_cells(pair, f"{pair.a.label} ({pair.a.unit})", figure) for pair in comparison.totals.values()]
    costs = [_cells(pair, pair.a.label, dollars) for pair in comparison.costs.values()]
    for title, rows in (("Totals (Table 1)", totals), ("Costs (Table 2)", costs)):
        terminal.say()
        terminal.show(terminal.table((title, "A", "B", "B − A", "Change"), rows, "lrrrr"))
    terminal.say()
    if comparison.dispatch.empty:
        terminal.say("Dispatch (Table 3): no differences.")
    else:
        _show_dispatch(terminal, comparison.dispatch, comparison.step_h)


def _origin(result: Result) -> str:
    options = result.options
    parts = [result.case.name, f"contingencies {_OUTAGES[options.power_contingencies, options.gas_contingencies]}"]
    if options.initial_linepack_ksm3 is not None:
        parts.append(f"initial line pack {figure(options.initial_linepack_ksm3)} kSm³")
    if not options.linepack:
        parts.append("no line pack")
    if result.model_edits:
        parts.append(count(len(result.model_edits), "model edit"))
    return f"Case {', '.join(parts)}; {result.status.replace('_', ' ')}."


def _cells(pair: Pair, label: str, form: Callable[[float], str]) -> tuple[str, ...]:
    change = _signed(pair.change, form)
    share = "" if pair.share is None or change == _SAME else f"{pair.share:+,.1%}"
    return label, form(pair.a.value), form(pair.b.value), change, share


def _signed(value: float, form: Callable[[float], str] = figure) -> str:
    return _SAME if form(value) == form(0) else f"{'+' if value > 0 else ''}{form(value)}"


def _show_dispatch(terminal: Terminal, changes: pd.DataFrame, step_h: float) -> None:
    """As many columns as fit the screen, and the hours with the largest differences."""
    sizes = changes.abs().sum(axis="columns")
    hours = sorted(sizes[sizes > 0].nlargest(_MOST_HOURS).index)
    names = [name if kind == "unit" else f"{name} ({kind})" for kind, name in producers(changes.columns)]
    columns = [
        [name, *map(_signed, column.loc[hours]), _signed(column.sum() * step_h)]
        for name, (_, column) in zip(names, changes.items(), strict=True)
    ]
    widths = accumulate(max(map(len, column)) + 2 for column in columns)
    fitting = max(sum(width <= terminal.console.width - len("Hour") for width in widths), 1)
    headers, *rows = zip(["Hour", *map(hour_text, hours), "MWh"], *columns[:fitting], strict=True)
    terminal.say("Dispatch (Table 3): B − A in MW, where they differ.", "bold")
    table = terminal.table(headers, rows, "r" * len(headers))
    table.rows[-1].style = "bold"
    terminal.show(table)
    if names[fitting:]:
        terminal.say(f"Smaller differences, which --json lists: {listing(names[fitting:], 10)}.")
    if hidden := int((sizes > 0).sum()) - len(hours):
        rest = count(hidden, "hour" if step_h == 1 else "step")
        terminal.say(f"Left out of the rows, but not of the sums: {rest} with smaller differences.")
