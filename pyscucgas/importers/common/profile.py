"""The hours of the case, and the factors that shape a snapshot's demand over them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pyscucgas.case.intake.draft import DraftTable
from pyscucgas.case.intake.parsing import choose_decimal_marks, parse_column
from pyscucgas.case.schema import Column
from pyscucgas.errors import InputError
from pyscucgas.files.csv_files import read_csv
from pyscucgas.files.problems import Findings
from pyscucgas.files.sheets import Sheet, plain_name
from pyscucgas.importers.common.curves import Floats
from pyscucgas.importers.common.intake import Intake

_DEFAULT_HOURS = 24
_LARGEST_FACTOR = 10
_SIDES = ("power", "gas")
_HOUR_NAMES = ("hour", "hours", "h", "t", "time", "period")
_HEADINGS = (*_HOUR_NAMES, *_SIDES, "factor", "scale", "load", "demand", "profile", "multiplier", "value")


@dataclass(frozen=True)
class Profile:
    """Each step's demand as a share of the files'."""

    hours: int
    power: Floats
    gas: Floats


def choose_profile(intake: Intake, hours: int | None, path: Path | None, findings: Findings) -> Profile:
    """The horizon is `hours`, or else as long as the profile, or as the power file's own, or a day."""
    own = len(intake.hourly["power_demand"]) // intake.steps_per_hour if intake.hourly else None
    factors = _read_factors(intake, path, findings) if path else pd.DataFrame()
    hours = hours or len(factors) or own or _DEFAULT_HOURS
    for source, length in (("The power file", own), (path and path.name, len(factors))):
        if length and length < hours:
            raise InputError(f"{source} has {length} hours, and the case would have {hours}. Give --hours {length}.")
        if length and length > hours:
            intake.note(f"{source} has {length} hours. All after hour {hours} are dropped.")

    present = {"power": "buses" in intake.tables, "gas": "gas_nodes" in intake.tables}
    for side in (side for side in _SIDES if present[side]):
        if side in factors:
            intake.note(f"The {side} demand is the file's, times the profile's factor for each hour.")
        elif not (side == "power" and own):
            intake.note(f"The {side} demand is the file's snapshot, flat for {hours} h. Use --profile to shape it.")
    factors = factors.reindex(index=range(hours), columns=_SIDES, fill_value=1.0)
    return Profile(hours, *(factors[side].to_numpy(float).repeat(intake.steps_per_hour) for side in _SIDES))


def _read_factors(intake: Intake, path: Path, findings: Findings) -> pd.DataFrame:
    sheet = read_csv(path, _HEADINGS, findings)
    if not sheet.rows:
        raise InputError(f"{path.name}: has no rows. Give it one for each hour.")
    table = DraftTable(sheet.label, findings, rows=sheet.rows)
    mark = choose_decimal_marks({"profile": sheet})["profile"]
    cells = dict(zip(sheet.header, sheet.columns, strict=True))
    hour = next((heading for heading in cells if plain_name(heading) in _HOUR_NAMES), None)
    remarks = [heading for heading in cells if all(re.match(r"[^\W\d]|$", cell) for cell in cells[heading])]
    remarks = [heading for heading in remarks if plain_name(heading) not in _HEADINGS]
    intake.note_on(f"{sheet.label}, column", remarks, "dropped, it holds no numbers.")
    factors = pd.DataFrame(
        {
            side: parse_column(table, Column(heading, minimum=0, maximum=_LARGEST_FACTOR), cells[heading], mark)
            for side, heading in _sides(sheet, [hour, *remarks]).items()
        }
    )
    hours = parse_column(table, Column(hour, "integer"), cells[hour], mark) if hour else np.arange(len(factors))
    findings.raise_problems()
    order = np.argsort(hours, kind="stable")
    expected = np.arange(len(hours)) + (hours.min() != 0)
    if (wrong := np.flatnonzero(hours[order] != expected)).size:
        row = order[wrong[0]]
        raise InputError(
            f"{path.name}, row {sheet.rows[row]}: hour {hours[row]:g} is where hour {expected[wrong[0]]} should be. "
            "Give each hour one row, counting from 1 or from 0."
        )
    return factors.iloc[order].reset_index(drop=True)


def _sides(sheet: Sheet, others: list[str | None]) -> dict[str, str]:
    """The heading of each side's factors."""
    headings = [heading for heading in sheet.header if heading not in others]
    named = {side: heading for heading in headings for side in _SIDES if side in plain_name(heading)}
    if len(headings) == 1 and not named:
        return dict.fromkeys(_SIDES, headings[0])
    if not headings or len(set(named.values())) != len(headings):
        raise InputError(
            f"{sheet.label}, row {sheet.header_row}: the columns are {', '.join(sheet.header)}. "
            'Give "hour" and either one column of factors, or the two columns "power" and "gas".'
        )
    return named
