"""What a run with scenarios shows in place of one schedule's figures."""

from rich.columns import Columns

from pyscucgas.cli.terminal import Terminal
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.words.scenarios import SCENARIO_HEADINGS, expected_costs, risk_figures, scenario_rows

_MOST_ROWS = 20


def show_scenarios(terminal: Terminal, result: ScenarioResult) -> None:
    rows = scenario_rows(result)
    if len(rows) > _MOST_ROWS:
        terminal.say(f"The {_MOST_ROWS} dearest of the {len(rows)} scenarios. scenarios.csv has them all.")
        rows = [rows[position] for position in result.scenario_table["total_cost"].nlargest(_MOST_ROWS).index]
    terminal.show(terminal.table(SCENARIO_HEADINGS, rows, justify="lrrlrr"))
    terminal.say()
    tables = [
        terminal.table((part.title, ""), [(entry.label, entry.text) for entry in part.entries.values()], "lr")
        for part in (risk_figures(result), expected_costs(result))
    ]
    terminal.show(Columns(tables, padding=(1, 4)))
