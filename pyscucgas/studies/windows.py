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
from pyscucgas.errors import InputError
from pyscucgas.loading import find_case

WINDOW_KEYS = ("start", "hours", "timezone")


def case_in_window(case: Case, source: str | PathLike[str] | None, own_names: Collection[str], **keys: Any) -> Case:
    """The case with other `WINDOW_KEYS`. It holds only its own hours, so any others come from its files."""
    if not keys:
        return case
    if list(keys) == ["hours"] and keys["hours"] <= case.hours:
        shorter: dict[str, Any] = {
            name: hours_from(case.table(name), 0, keys["hours"]) for name in (*HOURLY_TABLES, RESERVE.name)
        }
        own = {name: hours_from(frame, 0, keys["hours"]) for name, frame in case.own_tables.items()}
        return replace(case, hours=keys["hours"], own_tables=own, **shorter)
    place = f"--vary {', '.join(f'{key}={value}' for key, value in keys.items())}"
    if source is None:
        raise InputError(f"{place}: a case in memory has only its own hours. Give the case by its path.")
    changes = {key: parse_setting(key, value) for key, value in keys.items()}
    try:
        read = partial(read_case, find_case(source), own_names=own_names)
        return in_steps(lambda steps: read(changes=changes | steps), case.step_minutes, own_names)
    except InputError as error:
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from error
