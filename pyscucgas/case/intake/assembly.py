"""From sheets to a checked Case. Every way of making a case ends here."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.derived import DERIVATIONS, Filled
from pyscucgas.case.hourly import HourlyReader
from pyscucgas.case.intake.draft import Array, Draft, DraftTable
from pyscucgas.case.intake.own_names import OWN, OwnNames
from pyscucgas.case.intake.own_tables import own_frames, read_own_tables
from pyscucgas.case.intake.parsing import choose_decimal_marks, empty_table, parse_table, unknown_id
from pyscucgas.case.intake.scenarios import check_scenario_list, read_scenario_tables, split_path, with_scenario_tables
from pyscucgas.case.intake.taken_names import set_apart
from pyscucgas.case.rules import check_rules
from pyscucgas.case.schema import ELEMENT_TABLES, HOURLY_TABLES, MAX_ELEMENT_HOURS, RESERVE, TABLES, Table
from pyscucgas.case.schema.released import FIRST, newer_columns
from pyscucgas.case.settings import Settings
from pyscucgas.case.steps import coarsest, step_ends
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, matching_id
from pyscucgas.files.sheets import MAX_ROWS, Sheet, plain_name, too_many_rows


def assemble(
    settings: Settings, sheets: Mapping[str, Sheet | None], own: OwnNames, findings: Findings, label: str = "{}.csv"
) -> Case:
    """Check everything that can be checked. A sheet is None if it is there but could not be read."""
    of_scenarios = {path: sheet for path, sheet in sheets.items() if sheet and split_path(path)}
    sheets = set_apart(settings, {name: sheets[name] for name in sheets if not split_path(name)}, own, findings)
    readable = {name: sheet for name, sheet in sheets.items() if sheet is not None}
    _check_size(settings, readable)
    marks = choose_decimal_marks(readable)
    tables, reader = dict[str, DraftTable](), HourlyReader(settings, findings)
    for name, spec in TABLES.items():
        if name in readable and spec is RESERVE:
            tables[name] = reader.reserve(readable[name], marks[name], own, tables["reserve_products"])
        elif name in readable:
            tables[name] = parse_table(spec, readable[name], marks[name], own, findings)
        else:
            tables[name] = empty_table(spec, label.format(name), findings, damaged=name in sheets)
    _check_ids(tables, readable)
    for name, hourly in HOURLY_TABLES.items():
        tables[name] = DraftTable(label.format(name), findings)
        if name in readable:
            tables[name] = reader.table(hourly, readable[name], marks[name], tables[hourly.owner])
    own_drafts = read_own_tables(readable, marks, tables, reader)
    check_scenario_list(tables["scenarios"])
    if OWN + "scenarios" in sheets and "scenarios" not in sheets:  # the folder of that name is the user's too
        of_scenarios = {}
    scenario_drafts = read_scenario_tables(of_scenarios, tables, own_drafts, reader, own)
    blanks = _fill_derived_defaults(tables)
    draft = Draft(reader.dated_settings(), tables, findings)
    check_rules(draft)
    findings.raise_problems()
    own_tables = own_frames(own_drafts, step_ends(settings.hours, settings.step_minutes))
    case = replace(_finish(draft, blanks), own_tables=own_tables, _given=_given_cells(readable, tables))
    return with_scenario_tables(case, scenario_drafts, draft)


def _given_cells(sheets: Mapping[str, Sheet], tables: Mapping[str, DraftTable]) -> dict[tuple[str, str], Array]:
    """The ids that had a value, in each column that models may yet claim. Their blanks then take their own default."""
    given = {}
    for name in (name for name in ELEMENT_TABLES if name in sheets):
        cells = dict(zip(map(plain_name, sheets[name].header), sheets[name].columns, strict=True))
        for column in newer_columns(TABLES[name], FIRST):
            if plain_name(column) in cells:
                given[name, column] = tables[name].ids[np.array(list(map(bool, cells[plain_name(column)])), bool)]
    return given


def _check_size(settings: Settings, sheets: Mapping[str, Sheet]) -> None:
    for sheet in sheets.values():
        if len(sheet.rows) > MAX_ROWS:
            raise too_many_rows(sheet.label)
    elements = sum(len(sheets[name].rows) for name in ELEMENT_TABLES if name in sheets)
    if elements * settings.hours * settings.steps_per_hour > MAX_ELEMENT_HOURS:
        raise InputError(
            f"{settings.label}, hours: {settings.hours} hours of {elements:,} elements are past the limit of "
            f"{MAX_ELEMENT_HOURS:,} element-hours. Shorten the horizon."
            + " Each step counts as an hour."
            * (settings.step_minutes < 60)
        )


def _check_ids(tables: dict[str, DraftTable], sheets: Mapping[str, Sheet]) -> None:
    for name in ELEMENT_TABLES:
        _check_unique(tables[name])
        _check_no_totals(TABLES[name], tables[name])
        _check_references(name, tables, sheets)
        if name in sheets and not len(tables[name]):
            tables[name].findings.warnings.add(tables[name].label, "has a header and no rows. Is that meant?")


def _check_unique(table: DraftTable) -> None:
    first: dict[str, int] = {}
    earlier = np.array([first.setdefault(name, row) for name, row in zip(table.ids, table.rows, strict=True)])
    text = "{id} is in row {earlier} too. Give each row an id of its own."
    table.refuse(earlier != np.asarray(table.rows), table.id_column, text, earlier=earlier)


def _check_no_totals(spec: Table, table: DraftTable) -> None:
    """A spreadsheet's row of totals can pass every other check."""
    if len(table) > 2 and table.ids[-1].casefold().rstrip("s:") in ("total", "grand total", "sum"):
        numbers = (table[column.name] for column in spec.columns if column.kind == "number")
        if any(0 < values[-1] < np.inf and np.isclose(values[-1], values[:-1].sum()) for values in numbers):
            text = "{id} looks like a row of totals. Delete it, or give it another id if it is real."
            table.refuse(np.arange(len(table)) == len(table) - 1, table.id_column, text)


def _check_references(name: str, tables: dict[str, DraftTable], sheets: Mapping[str, Sheet]) -> None:
    owner = tables[name]
    if owner.damaged:
        return
    problems = owner.findings.problems
    known = {"", *owner.ids}
    references = [(spec.name, one.name) for spec in TABLES.values() for one in spec.columns if one.refers_to == name]
    for user, column in references:
        cells = tables[user][column]
        cells[:] = [cell if cell in known else matching_id(cell, known) for cell in cells]
    unknown = [
        (tables[user], column, row, cell)
        for user, column in references
        for row, cell in zip(tables[user].rows, tables[user][column], strict=True)
        if cell not in known
    ]
    if len(owner):
        for table, column, row, cell in unknown:
            text = unknown_id(cell, owner, suggest=problems.has_room(table.label, column))
            problems.add(table.label, text, row=row, column=column, kind=column)
        return
    hourly = (sheets[spec.name] for spec in HOURLY_TABLES.values() if spec.owner == name and spec.name in sheets)
    users = [table.label for table, *_ in unknown] + [sheet.label for sheet in hourly if len(sheet.header) > 1]
    if users:
        listed = ", ".join(dict.fromkeys(users))
        problems.add(owner.label, f"is missing or has no rows, but its ids are used in {listed}. Add them to it.")
        tables[name] = replace(owner, damaged=True)


def _fill_derived_defaults(tables: Mapping[str, DraftTable]) -> dict[str, Array]:
    """Fill in the defaults that come from other columns, and tell which cells were blank."""
    blanks = {}
    for name, rule in DERIVATIONS.items():
        table = tables[name]
        blanks[name] = np.isnan(table[rule.column])
        default = rule.default(*(table[source] for source in rule.sources))
        table.columns[rule.column] = np.where(blanks[name], default, table[rule.column])
    return blanks


def _finish(draft: Draft, blanks: Mapping[str, Array]) -> Case:
    settings = draft.settings
    ends = step_ends(settings.hours, settings.step_minutes)
    frames: dict[str, Any] = {name: _frame(spec, draft[name]) for name, spec in TABLES.items() if spec is not RESERVE}
    reserve: dict[str, Any] = dict.fromkeys(["reserve_mw", *draft["reserve_products"].ids], 0.0)
    if len(draft["reserve"]):
        reserve |= {name: values for name, values in draft["reserve"].columns.items() if name != "hour"}
    frames["reserve"] = coarsest(pd.DataFrame(reserve, index=ends))
    for name in HOURLY_TABLES:
        columns = {element: draft[name][element] for _, element in sorted(draft.given(name).items())}
        values = np.array(list(columns.values()), dtype=float).reshape(len(columns), len(ends))
        frames[name] = coarsest(pd.DataFrame(values.T, ends, pd.Index(list(columns), dtype=str)))
    filled = {name: frames[name][DERIVATIONS[name].column][blank] for name, blank in blanks.items()}
    keys = {field.name for field in fields(Case)}
    return Case(
        **{key: value for key, value in vars(settings).items() if key in keys},
        warnings=tuple(draft.findings.warnings),
        **frames,
        _filled={name: Filled(name, frames[name], values, values) for name, values in filled.items()},
    )


def _frame(spec: Table, table: DraftTable) -> pd.DataFrame:
    whole = {column.name for column in spec.columns if column.kind == "integer"}
    columns: dict[str, Any] = {
        name: pd.Index(values, dtype=str, name=name) if values.dtype == object else values
        for name, values in table.columns.items()
    }
    columns |= {name: values.astype(int) for name, values in columns.items() if name in whole}
    if spec.keyed:
        index = columns.pop(spec.columns[0].name)
        return pd.DataFrame(columns, index=index)
    return pd.DataFrame(columns).sort_values(list(columns), ignore_index=True) if len(table) else pd.DataFrame(columns)
