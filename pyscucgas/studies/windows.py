"""A case over other hours than its own."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from pyscucgas.case import Case, read_case
from pyscucgas.case.restepping import in_steps
from pyscucgas.case.schema import HOURLY_TABLES, RESERVE
from pyscucgas.case.settings import parse_setting
from pyscucgas.case.steps import hours_from
from pyscucgas.case.types import whole_case
from pyscucgas.errors import InputError
from pyscucgas.loading import find_case

WINDOW_KEYS = ("start", "hours", "timezone")


def part_of(case: Case, elapsed_h: int, hours: int) -> Case:
    """So many hours of the case, numbered from 1. Its initial state and its clock stay as they are."""
    case = whole_case(case)
    rows = case.contingencies
    tables: dict[str, Any] = {
        name: hours_from(case.table(name), elapsed_h, hours) for name in (*HOURLY_TABLES, RESERVE.name)
    }
    own = {name: hours_from(frame, elapsed_h, hours) for name, frame in case.own_tables.items()}
    first, last = rows["from_hour"] - elapsed_h, rows["to_hour"] - elapsed_h
    rows = rows.assign(from_hour=first.clip(lower=1), to_hour=last.clip(upper=hours))[(first <= hours) & ~(last < 1)]
    tables["scenario_tables"] = {
        scenario: {name: hours_from(frame, elapsed_h, hours) for name, frame in given.items()}
        for scenario, given in case.scenario_tables.items()
    }
    return replace(case, hours=hours, own_tables=own, contingencies=rows, **tables)


def case_in_window(case: Case, source: str | PathLike[str] | None, own_names: Collection[str], **keys: Any) -> Case:
    """The case with other `WINDOW_KEYS`. It holds only its own hours, so any others come from its files."""
    if not keys:
        return case
    if list(keys) == ["hours"] and keys["hours"] <= case.hours:
        return part_of(case, 0, keys["hours"])
    place = f"--vary {', '.join(f'{key}={value}' for key, value in keys.items())}"
    if source is None:
        raise InputError(f"{place}: a case in memory has only its own hours. Give the case by its path.")
    changes = {key: parse_setting(key, value) for key, value in keys.items()}
    try:
        read = partial(read_case, find_case(source), own_names=own_names)
        return in_steps(lambda steps: read(changes=changes | steps), case.step_minutes, own_names)
    except InputError as error:
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from error
