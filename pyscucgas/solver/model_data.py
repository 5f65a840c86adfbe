"""Turns a case's columns into model parameters."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case import Case
from pyscucgas.engines import Index, Values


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


def positions(table: pd.DataFrame, ids: "pd.Series[str]") -> NDArray[np.intp]:
    """Where these ids stand in a table."""
    return table.index.get_indexer(pd.Index(ids))
