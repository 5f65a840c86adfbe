"""A case in steps of another length than its own."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any, cast

import pandas as pd

from pyscucgas.case.frames import check_case
from pyscucgas.case.intake.cells import CellError
from pyscucgas.case.schema import HOURLY_TABLES, RESERVE
from pyscucgas.case.settings import parse_setting
from pyscucgas.case.steps import resampled, row_minutes
from pyscucgas.case.types import Case, whole_case
from pyscucgas.errors import InputError


def in_steps(read: Callable[[dict[str, int]], Case], minutes: int | None, own_names: Collection[str] | None) -> Case:
    """`read` gives the checked case with some of its settings changed. Without `minutes`, it keeps its own steps."""
    if minutes is None:
        return read({})
    try:
        minutes = cast(int, parse_setting("step_minutes", minutes))
    except CellError as error:
        raise InputError(f"--step-minutes: {error}") from None
    try:
        return read({"step_minutes": minutes})
    except InputError as error:  # its tables may be finer than these steps
        try:
            case = read({})
        except InputError:
            raise error from None
        of_scenarios = (item for tables in case.scenario_tables.values() for item in tables.items())
        if not (finer := _means(case, minutes) | {n: f for n, f in of_scenarios if row_minutes(f) % minutes}):
            raise
    warning = f"Tables that change within a step of {minutes} minutes give their mean over it: {', '.join(finer)}."
    return replace(check_case(with_means(case, minutes), own_names), warnings=(*case.warnings, warning))


def checked_in_steps(case: Case, minutes: int | None, own_names: Collection[str] | None) -> Case:
    """The same, for a case in memory."""

    def read(changes: dict[str, Any]) -> Case:
        return check_case(replace(case, **changes) if changes else case, own_names)

    return in_steps(read, minutes, own_names)


def with_means(case: Case, minutes: int) -> Case:
    """A checked case with these steps, over which any table that changes within them is averaged."""
    case = whole_case(case)
    means: dict[str, Any] = _means(case, minutes)
    own = {name: means.pop(name, frame) for name, frame in case.own_tables.items()}
    of_scenarios = {
        scenario: {name: _mean(case, name, frame, minutes) for name, frame in tables.items()}
        for scenario, tables in case.scenario_tables.items()
    }
    return replace(case, step_minutes=minutes, own_tables=own, scenario_tables=of_scenarios, **means)


def _means(case: Case, minutes: int) -> dict[str, pd.DataFrame]:
    tables = {name: case.table(name) for name in (*HOURLY_TABLES, RESERVE.name)} | dict(case.own_tables)
    return {name: _mean(case, name, frame, minutes) for name, frame in tables.items() if row_minutes(frame) % minutes}


def _mean(case: Case, name: str, frame: pd.DataFrame, minutes: int) -> pd.DataFrame:
    """A blank counts as the value that it stands for."""
    if not row_minutes(frame) % minutes:
        return frame
    filled = replace(case, **dict[str, Any]({name: frame})).hourly(name) if name in HOURLY_TABLES else frame
    return resampled(filled[frame.columns], case.hours, minutes)
