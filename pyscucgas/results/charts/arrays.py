"""A result's long tables as arrays by state, step and element."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.schema import BASE_STATE, TABLES
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Result

Floats = NDArray[np.float64]

_OWNERS = {table.columns[0].name: name for name, table in TABLES.items() if table.keyed}


def by_hour(result: Result, table: str, column: str) -> pd.DataFrame:
    """The base state, with a row for each step and a column for each element."""
    values = by_state(result, table, column, [BASE_STATE])[0]
    return pd.DataFrame(values, result.case.step_ends.rename(None), _elements(result, table))


def by_state(result: Result, table: str, column: str, states: Sequence[str]) -> Floats:
    """By state, step and element. A table that has no states gives one."""
    keys, rows = RESULT_TABLES[table][0], result.table(table)
    axes = [pd.Index(states, dtype=str), result.case.step_ends, _elements(result, table)][-len(keys) :]
    places = np.array([axis.get_indexer(pd.Index(rows[key])) for key, axis in zip(keys, axes, strict=True)])
    wanted = (places >= 0).all(axis=0)
    values = np.full([len(axis) for axis in axes], np.nan)
    values[tuple(places[:, wanted])] = rows[column].to_numpy(float)[wanted]
    return values if "state" in keys else values[None]


def from_start(frame: pd.DataFrame, initial: pd.Series) -> pd.DataFrame:
    """Levels by step, with the initial ones as hour 0."""
    return pd.concat([initial.to_frame(0).T, frame])


def _elements(result: Result, table: str) -> pd.Index:
    return result.case.table(_OWNERS[RESULT_TABLES[table][0][-1]]).index
