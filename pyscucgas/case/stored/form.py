"""What is written of a case, so that any later release can tell which names were the user's."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from pyscucgas.case.frames import tables_of
from pyscucgas.case.intake.own_names import OWN, format_table
from pyscucgas.case.intake.scenarios import split_path
from pyscucgas.case.schema import RESERVE, TABLES
from pyscucgas.case.settings import settings_of
from pyscucgas.case.types import Case, whole_case
from pyscucgas.files.sheets import plain_name


def stored_form(case: Case) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """The content of case.toml and of each file. What is the user's has the name that they gave it, and is listed."""
    tables, listed = tables_of(case), list[str]()
    products = whole_case(case).reserve_products.index
    for name, frame in tables.items():
        if name in TABLES:
            ours = [*TABLES[name].column_names, *(products if name == RESERVE.name else ())]
            own = _without_marks([str(head) for head in frame if head not in ours], frame.columns)
            tables[name] = frame.rename(columns=own)
            listed += (f"{name}.{column}" for column in own.values() if "," not in column)
    titles = _without_marks([name for name in tables if not (format_table(name) or split_path(name))], tables)
    settings = settings_of(case)
    if listed := [*listed, *titles.values()]:
        sections = {key: value for key, value in settings.items() if isinstance(value, Mapping)}
        settings = {key: settings[key] for key in settings if key not in sections} | {"own": ", ".join(listed)}
        settings |= sections
    return settings, {titles.get(name, name): frame for name, frame in tables.items()}


def _without_marks(names: Iterable[str], beside: Iterable[str]) -> dict[str, str]:
    """The plain form of each of the user's names. One is left out if the format's of that name is in use too."""
    taken = {plain_name(str(name)) for name in beside}
    plain = {name: name.removeprefix(OWN) for name in names}
    return {name: bare for name, bare in plain.items() if bare == name or plain_name(bare) not in taken}
