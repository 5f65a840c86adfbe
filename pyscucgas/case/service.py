"""Elements that are out of service stay in the case, and out of every calculation."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.intake.draft import Array, Draft
from pyscucgas.case.schema import ELEMENT_TABLES, HOURLY_TABLES, TABLES
from pyscucgas.case.types import Case, SetAside, axis_of


def in_service(case: Case) -> Case:
    """What the solver, the verifier and the report see of a checked case. `Case.whole` gives back the rest."""
    if case._set_aside is not None:
        return case
    frames = {name: case.table(name) for name in TABLES}

    def cells(name: str, column: str) -> Array:
        frame = frames[name]
        return (frame.index if column == frame.index.name else frame[column]).to_numpy()

    changes: dict[str, Any] = {}
    if not all(frames[name]["in_service"].all() for name in ELEMENT_TABLES if len(frames[name])):
        idle = _idle_rows(cells)
        changes = {name: frames[name][~rows] for name, rows in idle.items() if rows.any()}
        for name, spec in HOURLY_TABLES.items():
            if spec.owner in changes:
                frame = case.table(name)
                changes[name] = frame.loc[:, frame.columns.isin(changes[spec.owner].index)]
    hidden = {
        name: case.table(name).drop(frame.axes[axis_of(name)], axis=axis_of(name)) for name, frame in changes.items()
    }
    return replace(case, **changes, _filled={}, _set_aside=SetAside(case, hidden))


def draft_in_service(draft: Draft) -> Draft:
    """The part of a draft that the rules apply to. Warns of what is lost with an element that is switched off."""
    idle = _idle_rows(lambda name, column: _draft_cells(draft, name, column))
    if not any(rows.any() for rows in idle.values()):
        return draft
    tables = {name: draft[name].select(~rows) for name, rows in idle.items()}
    for name in ELEMENT_TABLES:
        text = "{id} is left out too, since it is connected to an element that is out of service."
        draft[name].warn(idle[name] & draft[name]["in_service"], draft[name].id_column, text)
    for name, spec in HOURLY_TABLES.items():
        table, gone = draft[name], set(draft[spec.owner].ids[idle[spec.owner]])
        tables[name] = replace(table, columns={key: cells for key, cells in table.columns.items() if key not in gone})
        if spec.is_demand:
            has_demand = [np.nan_to_num(table.columns.get(element, 0)).any() for element in draft[spec.owner].ids]
            text = f"{{id}} is out of service, so its demand in {table.label} is left out, and does not count as shed."
            draft[spec.owner].warn(idle[spec.owner] & np.array(has_demand, bool), "in_service", text)
    return replace(draft, tables=draft.tables | tables)


def _draft_cells(draft: Draft, name: str, column: str) -> Array:
    table = draft[name]
    if column == "in_service" and table.faulty:
        return np.asarray(table[column] | table.unreadable(column))
    return table[column]


def _idle_rows(cells: Callable[[str, str], Array]) -> dict[str, Array]:
    """The rows of each table that are switched off, or that hang on one that is, as a line does on its buses."""
    idle: dict[str, Array] = {}
    gone: dict[str, set[str]] = {}

    def rows_of(name: str) -> Array:
        if name not in idle:
            spec = TABLES[name]
            ids = cells(name, spec.columns[0].name)
            rows = ~cells(name, "in_service").astype(bool) if name in ELEMENT_TABLES else np.zeros(len(ids), bool)
            for column in spec.columns:
                if column.refers_to and rows_of(column.refers_to).any():
                    rows |= pd.Index(cells(name, column.name)).isin(gone[column.refers_to])
            idle[name], gone[name] = rows, set(ids[rows])
        return idle[name]

    for name in TABLES:
        rows_of(name)
    failures = zip(cells("contingencies", "kind"), cells("contingencies", "element"), strict=True)
    idle["contingencies"] = np.array([element in gone.get(f"{kind}s", ()) for kind, element in failures], bool)
    return idle
