"""Turns a case's columns into model parameters."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case import Case
from pyscucgas.case.gas.loads import gas_loads
from pyscucgas.engines import Data, Floats, Index, Problem, Values


def columns(table: pd.DataFrame, *names: str, **renamed: str) -> dict[str, Values]:
    """Columns as parameters over the table's ids: under their own names, or as `parameter="column"`."""
    index = Index(table.index)
    chosen = {**dict(zip(names, names, strict=True)), **renamed}
    return {parameter: Values(index, table[column].to_numpy()) for parameter, column in chosen.items()}


def hours_of(case: Case) -> range:
    """The models' set HOURS, over which units are committed."""
    return range(1, case.hours + 1)


def steps_of(case: Case) -> range:
    """The models' set STEPS."""
    return range(1, case.step_count + 1)


def time_data(case: Case) -> Data:
    return {"horizon": case.hours, "steps_per_hour": case.steps_per_hour}


def by_step(table: pd.DataFrame) -> Values:
    """A table that has a row for each step, as a parameter over elements and steps."""
    return Values(Index(table.columns, range(1, len(table) + 1)), table.to_numpy(np.float64).T)


def gas_units(case: Case) -> pd.DataFrame:
    return case.units[case.units["gas_node"] != ""]


def responding_elements(case: Case) -> pd.DataFrame:
    """Those whose change in a response passes to the gas network: the gas units, and then that network's loads."""
    return pd.DataFrame(index=gas_units(case).index.append(gas_loads(case).index))


def optional_values(problem: Problem, variable: str, index: Index) -> Floats:
    """Of a variable that an edit may have removed. It then counts as 0."""
    return problem.values(variable, index) if problem.declares(variable) else np.zeros(index.shape)


def optional_duals(problem: Problem, constraint: str, index: Index) -> Floats:
    """Of a constraint that an edit may have removed. It then costs nothing."""
    return problem.duals(constraint, index) if problem.declares(constraint) else np.zeros(index.shape)


def positions(table: pd.DataFrame, ids: "pd.Series[str]") -> NDArray[np.intp]:
    """Where these ids stand in a table."""
    return table.index.get_indexer(pd.Index(ids))
