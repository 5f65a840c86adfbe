"""From an intake to a checked case."""

import re
from collections.abc import Iterable
from dataclasses import asdict

import numpy as np
import pandas as pd

from pyscucgas.case import Case, build_case
from pyscucgas.case.steps import step_ends
from pyscucgas.errors import InputError
from pyscucgas.importers.common.intake import Intake

_ROW = re.compile(r"(?P<table>\w+)\.csv, row (?P<row>\d+)")


def build(intake: Intake, hourly: dict[str, pd.DataFrame], settings: dict[str, object]) -> Case:
    for section in ("power", "gas", "penalties"):
        given = {key: value for key, value in asdict(getattr(intake, section)).items() if value is not None}
        settings[section] = {key: _rounded_number(value) for key, value in given.items()}
    settings["step_minutes"] = intake.step_minutes
    if intake.start:
        settings["start"] = intake.start.isoformat(" ", "minutes")
    others = {"dropped_limits": pd.DataFrame(intake.dropped_limits, columns=["elements", "limit"])}
    for name, table in hourly.items():
        ends = step_ends(len(table) // intake.steps_per_hour, intake.step_minutes)
        others[name] = pd.concat([pd.Series(ends), _rounded(table)], axis=1)

    def checked(elements: dict[str, pd.DataFrame]) -> Case:
        tables = {name: _rounded(table.drop(columns="place")) for name, table in elements.items()}
        try:
            return build_case(settings, tables | others)
        except InputError as error:
            raise InputError(*_located(elements, error.problems)) from None

    if not intake.idle:
        return checked(intake.tables)
    names = intake.tables | intake.idle
    try:
        return checked(
            {name: pd.concat([intake.tables.get(name), intake.idle.get(name)], ignore_index=True) for name in names}
        )
    except InputError as error:
        case = checked(intake.tables)
        intake.note(
            f"All that is out of service is dropped after all, since a case cannot hold this: {error.problems[0]}"
        )
        return case


def _located(tables: dict[str, pd.DataFrame], problems: Iterable[str]) -> Iterable[str]:
    """Problems with rows of the case, which the user has never seen, under the lines that they came from."""
    for problem in problems:
        if (found := _ROW.match(problem)) and found["table"] in tables:
            place = tables[found["table"]]["place"].iloc[int(found["row"]) - 2]
            yield f"{place} (imported into {found['table']}.csv){problem[found.end() :]}"
        else:
            yield problem


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Without the last digits, which hold only the noise of converting units."""
    numeric = table.select_dtypes(float)
    values, positions = np.unique(numeric.to_numpy(), return_inverse=True)
    rounded = np.array([_rounded_number(value) for value in values])[positions].reshape(numeric.shape)
    others = table.drop(columns=numeric.columns)
    return pd.concat([others, pd.DataFrame(rounded, numeric.index, numeric.columns)], axis=1)


def _rounded_number(value: float) -> float:
    return float(f"{value:.14g}") + 0.0
