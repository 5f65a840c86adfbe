"""Reads the tables of the scenarios, and holds each scenario to the rules of a case."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.case.hourly import HourlyReader
from pyscucgas.case.intake.draft import Draft, DraftTable
from pyscucgas.case.intake.own_names import OwnNames, format_table
from pyscucgas.case.intake.own_tables import read_own_tables
from pyscucgas.case.intake.parsing import choose_decimal_marks
from pyscucgas.case.rules import check_rules
from pyscucgas.case.scenarios import changed_tables
from pyscucgas.case.schema import HOURLY_TABLES, RESERVE, SCENARIOS, UNCERTAIN_TABLES
from pyscucgas.case.steps import coarsest
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, did_you_mean, matching_id, quoted
from pyscucgas.files.sheets import Sheet, plain_name
from pyscucgas.files.text import normal_text

Drafts = dict[str, dict[str, DraftTable]]  # by scenario and table

_PREFIX = f"{SCENARIOS.name}/"
_NO_FOLDER_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]|^[.~]|\.$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|.{61}', re.I)
_MOST_ROUNDING = 0.021  # six times 0.17 will do


def scenario_path(scenario: str, table: str) -> str:
    """What a scenario's table goes by among the tables of a case: its file, without .csv."""
    return f"{_PREFIX}{scenario}/{table}"


def split_path(path: str) -> tuple[str, str] | None:
    """The scenario and the table, if this is such a path."""
    scenario, _, table = path.removeprefix(_PREFIX).rpartition("/")
    return (scenario, table) if path.startswith(_PREFIX) and scenario else None


def is_folder_name(text: str) -> bool:
    return bool(text) and not _NO_FOLDER_NAME.search(text)


def folder_name(text: str) -> str:
    """The nearest name that a scenario may have."""
    name = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", text)[:58].strip(".~ ") or "-"
    return name if is_folder_name(name) else f"s-{name}"


def check_scenario_list(table: DraftTable) -> None:
    names = table.ids.tolist()
    table.refuse(
        [bool(_NO_FOLDER_NAME.search(name)) for name in names],
        "scenario",
        "{id} cannot be the name of a folder. Use up to 60 letters, digits, spaces, dashes and underscores.",
    )
    first: dict[str, int] = {}
    earlier = np.array([first.setdefault(name.casefold(), row) for name, row in zip(names, table.rows, strict=True)])
    text = "{id} is in row {earlier} too. Give each scenario a name of its own, in more than capitals."
    table.refuse(earlier != np.asarray(table.rows), "scenario", text, earlier=earlier)
    shares = table["probability"]
    if len(table) and abs(shares.sum() - 1) > _rounding(shares):
        text = f"the probabilities add up to {shares.sum():.6g}. Make them add up to 1."
        table.findings.problems.add(table.label, text, column="probability")


def _rounding(shares: np.ndarray) -> float:
    """By how much the sum can miss 1, if each was rounded to as many decimals as the longest has."""
    decimals = next((n for n in range(2, 9) if np.allclose(shares, shares.round(n), 0, 1e-12)), 9)
    most = _MOST_ROUNDING if np.ptp(shares) == 0 or decimals > 2 else 0.0  # 0.5 and 0.49 is a slip
    return max(min(len(shares) * 10.0**-decimals / 2, most), 1e-6)


def read_scenario_tables(
    sheets: Mapping[str, Sheet],
    tables: Mapping[str, DraftTable],
    own_tables: Collection[str],
    reader: HourlyReader,
    own: OwnNames,
) -> Drafts:
    """`sheets` are by their paths."""
    listed, marks, drafts = tables[SCENARIOS.name], choose_decimal_marks(sheets), Drafts()
    names, problems = set(listed.ids), listed.findings.problems
    for path, sheet in sheets.items():
        written, title = split_path(path) or ("", path)
        written = normal_text(written)  # as the names in a file are
        scenario = written if written in names else matching_id(written, names)
        name = next((name for name in own_tables if plain_name(name) == plain_name(title)), format_table(title))
        if scenario not in names:
            if not listed.damaged:
                remedy = did_you_mean(written, names, "Give it a row there, or move this table away.")
                problems.add(sheet.label, f"the scenario {quoted(written)} is not in {listed.label}. {remedy}")
        elif name is None or name not in (*UNCERTAIN_TABLES, *own_tables):
            remedy = did_you_mean(title, [*UNCERTAIN_TABLES, *own_tables], "Move it out of the scenario.")
            problems.add(sheet.label, f"is not an hourly table that a scenario can change. {remedy}")
        elif name in (found := drafts.setdefault(scenario, {})):
            problems.add(sheet.label, f"is the same table as {found[name].label}. Keep one of them.")
        elif name in own_tables:
            found[name] = read_own_tables({"own": sheet}, {"own": marks[path]}, tables, reader)["own"]
        elif name == RESERVE.name:
            found[name] = reader.reserve(sheet, marks[path], own, tables["reserve_products"])
        else:
            found[name] = reader.table(HOURLY_TABLES[name], sheet, marks[path], tables[HOURLY_TABLES[name].owner])
    return drafts


def with_scenario_tables(case: Case, drafts: Drafts, draft: Draft) -> Case:
    """`draft` is that of the case, which has passed the rules."""
    frames = {
        scenario: {name: _frame(name, table, case) for name, table in sorted(drafts[scenario].items()) if len(table)}
        for scenario in case.scenarios.index
        if scenario in drafts
    }
    case = replace(case, scenario_tables=frames)
    problems, warnings = list[str](), list(case.warnings)
    for scenario, row in zip(case.scenarios.index, draft[SCENARIOS.name].rows, strict=True):
        findings = Findings()
        tables = {name: replace(table, findings=findings, faulty=set()) for name, table in draft.tables.items()}
        for name, frame in changed_tables(case, scenario).items():
            if name in HOURLY_TABLES:
                listed = DraftTable(f"{draft[SCENARIOS.name].label}, {name}", findings, rows=[row] * case.step_count)
                tables[name] = _merged(case, frame, drafts.get(scenario, {}).get(name, listed), findings)
        check_rules(Draft(draft.settings, tables, findings))
        problems += (f"In the scenario {quoted(scenario)}, {problem}" for problem in findings.problems)
        given = drafts.get(scenario, {}).values()
        warnings += (text for text in findings.warnings if text.startswith(tuple(table.label for table in given)))
        warnings += (f"{table.label}: has no values. Is that meant?" for table in given if not table.columns)
    if problems:
        raise InputError(*problems)
    return replace(case, warnings=tuple(warnings))


def _frame(name: str, table: DraftTable, case: Case) -> pd.DataFrame:
    columns = {head: values for head, values in table.columns.items() if (name, head) != (RESERVE.name, "hour")}
    return coarsest(pd.DataFrame(columns, case.step_ends, pd.Index(list(columns), dtype=str)))


def _merged(case: Case, frame: pd.DataFrame, source: DraftTable, findings: Findings) -> DraftTable:
    """A scenario's whole table. A message names the place in `source`, and the hour."""
    columns = {str(element): values.to_numpy(float) for element, values in case.by_step(frame).items()}
    rows = source.rows or [0] * case.step_count
    places = {element: source.cell_rows.get(element, rows) for element in columns}
    return DraftTable(source.label, findings, columns, rows, cell_rows=places, rows_per_hour=case.steps_per_hour)
