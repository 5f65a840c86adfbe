"""Cases to and from DataFrames that look like the files."""

from collections.abc import Collection, Mapping
from math import inf

import numpy as np
import pandas as pd

from pyscucgas.case.assembly import assemble
from pyscucgas.case.cells import number_text
from pyscucgas.case.own_names import OwnNames
from pyscucgas.case.schema import FORMAT, HOURLY_TABLES, LONG_OFF_H, RESERVE, TABLES, Table
from pyscucgas.case.settings import parse_settings, settings_of
from pyscucgas.case.types import Case
from pyscucgas.files.problems import Findings, did_you_mean, quoted
from pyscucgas.files.sheets import Sheet
from pyscucgas.files.text import normal_text


def build_case(
    settings: Mapping[str, object], tables: Mapping[str, pd.DataFrame], *, own_names: Collection[str] | None = None
) -> Case:
    """Make a case from the content of case.toml and of each file, with the checks of `read_case`.

    The id or hour is an ordinary column, and a blank is None or NaN. `format` and `name` may be left out.
    """
    return _build({"format": FORMAT, "name": "case", **settings}, tables, OwnNames(own_names))


def check_case(case: Case, own_names: Collection[str] | None = None) -> Case:
    """Check again a case that a program has changed, and fill in its defaults."""
    return _build(settings_of(case), tables_of(case), OwnNames(own_names, trusted=own_names is None))


def tables_of(case: Case) -> dict[str, pd.DataFrame]:
    """What each file holds for this case, without the tables and columns that say nothing."""
    tables = {}
    for name, spec in TABLES.items():
        frame = case.table(name)
        if len(frame) and not (spec is RESERVE and frame.shape[1] == 1 and frame.eq(0).all(axis=None)):
            tables[name] = _without_defaults(
                spec, frame.rename_axis(spec.columns[0].name).reset_index() if spec.keyed else frame
            )
    for name in HOURLY_TABLES:
        frame = case.table(name)
        if frame.shape[1]:
            tables[name] = pd.concat([frame.index.to_series(name="hour"), frame], axis="columns").reset_index(drop=True)
    return tables


def _without_defaults(spec: Table, frame: pd.DataFrame) -> pd.DataFrame:
    changed, unused = {}, []
    for column in spec.columns:
        if column.default is None or column.name not in frame:
            continue
        values = frame[column.name]
        default = frame.get("limit_mw", inf) if column.name == "emergency_limit_mw" else column.default
        is_default = (values.eq(default) | values.isna()).to_numpy(bool)
        if is_default.all():
            unused.append(column.name)
        elif column.kind == "flag":
            changed[column.name] = values.astype(object).replace({True: "yes", False: "no"})
        elif (unwritable := is_default & values.isin([inf, LONG_OFF_H]).to_numpy()).any():
            changed[column.name] = values.astype(object).mask(unwritable)
    return frame.assign(**changed).drop(columns=unused)


def _build(settings: Mapping[str, object], tables: Mapping[str, pd.DataFrame], own: OwnNames) -> Case:
    findings = Findings()
    parsed = parse_settings(settings, "case.toml", own, findings)
    sheets = {}
    for name, frame in tables.items():
        if name not in TABLES and name not in HOURLY_TABLES:
            remedy = did_you_mean(name, [*TABLES, *HOURLY_TABLES], "Leave it out.")
            findings.problems.add(quoted(name), f"is not a table of the format. {remedy}")
        elif len(frame):
            sheets[name] = _sheet(name, frame)
    return assemble(parsed, sheets, own, findings)


def _sheet(name: str, frame: pd.DataFrame) -> Sheet:
    header = [cell_text(heading) for heading in frame.columns]
    columns = {position: list(map(cell_text, cells)) for position, cells in enumerate(frame.to_numpy(object).T)}
    # A program says "no limit" with inf, where a file leaves a blank.
    limits = {column.name for column in TABLES[name].columns if column.default == inf} if name in TABLES else set()
    for position, heading in enumerate(header):
        if heading in limits:
            columns[position] = ["" if cell == "inf" else cell for cell in columns[position]]
    if name == "lines" and "emergency_limit_mw" in header:
        normal = columns[header.index("limit_mw")] if "limit_mw" in header else [""] * len(frame)
        position = header.index("emergency_limit_mw")
        pairs = zip(columns[position], normal, strict=True)
        columns[position] = ["" if (cell, limit) == ("inf", "") else cell for cell, limit in pairs]
    return Sheet(f"{name}.csv", header, list(columns.values()), range(2, len(frame) + 2))


def cell_text(value: object) -> str:
    """A value from a program or a workbook, as a file would hold it."""
    if isinstance(value, str):
        return normal_text(value).strip()
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else number_text(float(value))
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return "" if value is None or value is pd.NA else str(value)
