"""From an intake to a checked case."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from pyscucgas.case import Case, build_case
from pyscucgas.case.steps import step_ends
from pyscucgas.errors import InputError
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.common.locating import in_source_terms


def build(intake: Intake, hourly: dict[str, pd.DataFrame], settings: dict[str, object], files: str) -> Case:
    """`files` names the sources, for a problem that belongs to none of their elements."""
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
            problems = (in_source_terms(problem, elements, intake.steps_per_hour, files) for problem in error.problems)
            raise InputError(*dict.fromkeys(problems)) from None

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


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Without the last digits, which hold only the noise of converting units."""
    numeric = table.select_dtypes(float)
    values, positions = np.unique(numeric.to_numpy(), return_inverse=True)
    rounded = np.array([_rounded_number(value) for value in values])[positions].reshape(numeric.shape)
    others = table.drop(columns=numeric.columns)
    return pd.concat([others, pd.DataFrame(rounded, numeric.index, numeric.columns)], axis=1)


def _rounded_number(value: float) -> float:
    return float(f"{value:.14g}") + 0.0
