"""`pyscucgas cases`."""

import tomllib

from pyscucgas.bundled import bundled_cases


def cases_command() -> None:
    """List the bundled cases."""
    from pyscucgas.cli.terminal import Terminal

    rows = []
    for name, folder in bundled_cases().items():
        settings = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))
        rows.append((name, str(settings["hours"]), settings.get("description", "")))
    terminal = Terminal()
    terminal.show(terminal.table(("Case", "Hours", "Description"), rows, justify="lrl"))
