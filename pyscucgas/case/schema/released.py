"""Which of the format's names a user may have given to something of their own before the format took them."""

import tomllib
from pathlib import Path

from pyscucgas.case.schema.columns import Table

FIRST, SECOND = "0.1.0", "0.2.0"  # whatever a later release saves lists its own names itself

_ADDED = {
    release: {
        name if group == "tables" else f"{group}.{name}" for group, text in groups.items() for name in text.split()
    }
    for release, groups in tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")).items()
}


def is_newer(name: str, release: str = SECOND) -> bool:
    """Whether a name such as "units", "units.bus", "case.hours" or "results.dispatch" came after that release."""
    return name not in _ADDED[FIRST] and (release == FIRST or name not in _ADDED[SECOND])


def newer_columns(table: Table, release: str = SECOND) -> list[str]:
    """The columns that may have been a user's own in that release. A required one is as old as its table."""
    release = SECOND if is_newer(table.name, FIRST) else release
    optional = (column.name for column in table.columns if table.keyed and column.default is not None)
    return [name for name in optional if is_newer(f"{table.name}.{name}", release)]
