"""How a sweep ends on the screen."""

from pyscucgas.cli.terminal import Terminal
from pyscucgas.cli.views.study_progress import security
from pyscucgas.results.words.phrases import count, dollars
from pyscucgas.studies.grid import flag_of, value_text
from pyscucgas.studies.sweep import PAGE_FILE, TABLE_FILE, Sweep


def show_sweep(terminal: Terminal, sweep: Sweep, as_json: bool) -> None:
    rows = []
    for point, row in sweep.rows.items():
        outcome = ["", "", row["status"]]
        if "total_cost" in row:
            words = security(row["secure"], row["status"], row["outages_studied"])
            outcome = [dollars(row["total_cost"]), dollars(row["penalties"]), words]
        rows.append([*map(value_text, point.values.values()), *outcome])
    names = [flag_of(name) for name in next(iter(sweep.rows)).values]
    terminal.say()
    terminal.show(terminal.table([*names, "Total cost", "Penalties", "Verdict"], rows, "r" * len(names) + "rrl"))
    terminal.say()

    table = sweep.table
    scopes = table["scope"].value_counts(sort=False)
    for scope, number in scopes.items():
        terminal.say(f"In {count(number, 'point')}: " * (len(scopes) > 1) + str(scope))
    if failed := int((table["status"] == "failed").sum()):
        terminal.say(f"{count(failed, 'point')} of {len(table):,} failed. {TABLE_FILE} says why.", "bold red")
    if sweep.pending:
        terminal.say(f"{count(len(sweep.pending), 'point')} to go. Run the same command to resume.", "yellow")
    terminal.say(f"Table: {sweep.folder / TABLE_FILE}", wrap=False)
    terminal.say(f"Chart: {sweep.folder / PAGE_FILE}", wrap=False)
    if as_json:
        terminal.print_json({"points": table.astype(object).where(table.notna(), None).to_dict("records")})
