"""Turns a case's columns into model parameters."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case import Case
from pyscucgas.case.schema import TABLES
from pyscucgas.engines import Data, Index, Values
from pyscucgas.engines.source import Statement

_SETS = {"gas_nodes": "NODES", "reserve": "HOURS"}  # where a set is not named as its table is


def columns(table: pd.DataFrame, *names: str, **renamed: str) -> dict[str, Values]:
    """Columns as parameters over the table's ids: under their own names, or as `parameter="column"`."""
    index = Index(table.index)
    chosen = {**dict(zip(names, names, strict=True)), **renamed}
    return {parameter: Values(index, table[column].to_numpy()) for parameter, column in chosen.items()}


def hours_of(case: Case) -> range:
    """The models' set HOURS."""
    return range(1, case.hours + 1)


def by_hour(table: pd.DataFrame) -> Values:
    """An hourly table as a parameter over elements and hours."""
    return Values(Index(table.columns, map(int, table.index)), table.to_numpy(np.float64).T)


def gas_units(case: Case) -> pd.DataFrame:
    return case.units[case.units["gas_node"] != ""]


def own_data(case: Case, parameters: Iterable[Statement]) -> Data:
    """The user's own parameters, each from the `[parameters]` key or the column of its name."""
    data: dict[str, Values | float | str] = {}
    for parameter in parameters:
        name = parameter.name
        tables = [table for table, spec in TABLES.items() if spec.keyed and name in case.table(table).columns]
        if name in case.parameters:
            data[name] = case.parameters[name]
        elif tables:
            # Several tables may have the column; the declaration tells which one is meant.
            meant = [table for table in tables if _SETS.get(table, table.upper()) in parameter.tokens]
            data |= columns(case.table((meant or tables)[0]), name)
    return data


def positions(table: pd.DataFrame, ids: "pd.Series[str]") -> NDArray[np.intp]:
    """Where these ids stand in a table."""
    return table.index.get_indexer(pd.Index(ids))
