"""How a run ends on the screen: the key figures and the costs, the remarks on them, and the verdict."""

from rich.columns import Columns
from rich.table import Table

from pyscucgas.cli.terminal import Terminal
from pyscucgas.cli.views.scenarios import show_scenarios
from pyscucgas.results import Result
from pyscucgas.results.paper_tables import Entry
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.words import limits
from pyscucgas.results.words.headlines import cost_breakdown, key_figures
from pyscucgas.results.words.phrases import figure
from pyscucgas.results.words.remarks import ending, remarks
from pyscucgas.results.words.scenarios import scenario_remarks, scenarios_verdict
from pyscucgas.results.words.verdict import verdict

_MOST_LIMITS = 3


def show_result(terminal: Terminal, result: Result) -> None:
    terminal.say(ending(result), "" if result.status == "converged" else "yellow")
    for note in result.notes:
        terminal.say(f"Note: {note}")
    terminal.say()
    if isinstance(result, ScenarioResult):
        show_scenarios(terminal, result)
        sentences, words = scenario_remarks(result), scenarios_verdict(result)
    else:
        terminal.show(Columns([_totals(terminal, result), _costs(terminal, result)], padding=(1, 4)))
        sentences, words = remarks(result), verdict(result)
    terminal.say()
    for remark in sentences:
        terminal.say(remark)
    terminal.say()
    _show_limits(terminal, result)
    terminal.say(words.headline, "bold yellow" if words.findings else "bold green")
    terminal.itemise(words.findings)
    for remark in words.remarks:
        terminal.say(remark)
    terminal.say()


def _show_limits(terminal: Terminal, result: Result) -> None:
    costliest, cautions = limits.costliest_in_words(result, _MOST_LIMITS)
    if costliest:
        terminal.say(f"{limits.TITLE}. {limits.MEANING}")
        terminal.itemise([f"T{str(one)[1:]}." for one in costliest])
        for caution in cautions:
            terminal.say(caution)
        terminal.say()


def _totals(terminal: Terminal, result: Result) -> Table:
    totals = key_figures(result)
    rows = [(_label(entry), figure(entry.value), entry.unit) for entry in totals.entries.values()]
    return terminal.table((totals.title, "", ""), rows, justify="lrl")


def _costs(terminal: Terminal, result: Result) -> Table:
    costs = cost_breakdown(result)
    table = terminal.table((costs.title, ""), [(_label(entry), entry.text) for entry in costs.entries.values()], "lr")
    table.rows[-1].style = "bold"
    return table


def _label(entry: Entry) -> str:
    return f"  {entry.label}" if entry.is_part else entry.label
