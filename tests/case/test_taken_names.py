"""Every name that the format has taken since its first release stays the user's, where it was theirs before.

The names come from the schema, so a new one is tested as soon as it is declared.
"""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from pyscucgas import load_case, load_result, make_case, save_case, save_result, solve, verify
from pyscucgas.case import build_case, check_case, read_case
from pyscucgas.case.edits import edited, find_target
from pyscucgas.case.frames import tables_of
from pyscucgas.case.intake.own_names import feeding_column
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.schema.released import FIRST, is_newer, newer_columns
from pyscucgas.case.settings import SECTION_OF_KEY
from pyscucgas.results import RESULT_TABLES
from tests.case.support import assert_same_case, edit, full_case, only_problem

RELEASED = Path(__file__).parents[1] / "released"
COLUMNS = [(name, column) for name, table in TABLES.items() for column in newer_columns(table, FIRST)]
NEWER_TABLES = [name for name in (*TABLES, *HOURLY_TABLES) if is_newer(name, FIRST)]
KEYS = [key for key in SECTION_OF_KEY if is_newer(f"case.{key}", FIRST)]
RESULTS = [name for name in RESULT_TABLES if is_newer(f"results.{name}", FIRST)]
FITTING_AND_NOT = (1, -85.5)


@pytest.fixture(scope="module")
def plain():
    """A case with every table, and with no column that is newer or the user's."""
    case = full_case()
    older = {name: set(table.column_names) - set(newer_columns(table, FIRST)) for name, table in TABLES.items()}
    tables = {name: frame.loc[:, frame.columns.isin(older.get(name, frame))] for name, frame in tables_of(case).items()}
    return build_case({"hours": case.hours}, tables)


def add_column(file, column, value):
    pd.read_csv(file, dtype=str, keep_default_na=False).assign(**{column: value}).to_csv(file, index=False)


def theirs(case, table, column):
    frame = case.table(table)
    return set(frame[feeding_column(table, frame.columns, column, [column])])


def hourly(hours, value=0.5):
    return pd.DataFrame({"hour": range(1, hours + 1), "X": value})


def test_the_lists_hold_what_is_known_to_have_come_later():
    assert {("compressors", "efficiency"), ("units", "in_service")} <= set(COLUMNS)
    assert ("units", "max_mw") not in COLUMNS
    assert "unit_cost" in NEWER_TABLES
    assert "start" in KEYS
    assert "fuel_losses" in RESULTS


@pytest.mark.parametrize(("table", "column"), COLUMNS)
def test_a_column_that_the_models_declare(plain, tmp_path, table, column):
    save_case(plain, tmp_path / "case")
    for value in FITTING_AND_NOT:
        add_column(tmp_path / f"case/{table}.csv", column, value)
        case = read_case(tmp_path / "case", own_names=[column])
        assert theirs(case, table, column) == {value}
        assert case.table(table)[column].equals(plain.table(table)[column])
    assert any("taken as your own" in warning for warning in case.warnings)

    in_memory = check_case(replace(plain, **{table: plain.table(table).assign(**{column: value})}), [column])
    assert_same_case(in_memory, case)
    save_case(case, tmp_path / "again")
    assert set(pd.read_csv(tmp_path / f"again/{table}.csv")[column]) == {value}
    assert_same_case(load_case(tmp_path / "again"), case)


@pytest.mark.parametrize("value", FITTING_AND_NOT)
def test_every_column_in_results_of_the_first_release(tmp_path, value):
    shutil.copytree(RELEASED / "format1", tmp_path / "old")
    columns = [(table, column) for table, column in COLUMNS if not is_newer(table, FIRST)]
    for table, column in columns:
        add_column(tmp_path / f"old/case/{table}.csv", column, value)
    save_result(load_result(tmp_path / "old"), tmp_path / "new")
    save_case(load_result(tmp_path / "new").case, tmp_path / "case.xlsx")
    for case in (load_result(tmp_path / "old").case, load_case(tmp_path / "case.xlsx")):
        assert all(theirs(case, table, column) == {value} for table, column in columns)
    assert verify(load_result(tmp_path / "new")).ok


@pytest.mark.parametrize("name", NEWER_TABLES)
def test_an_hourly_table(tmp_path, name):
    parts = {"buses": pd.DataFrame({"bus": ["A"]}), name: hourly(2)}
    case = make_case(hours=2, own=[name], **parts)
    for path in (tmp_path / "case", tmp_path / "case.xlsx"):
        save_case(case, path)
        again = read_case(path, own_names=[name])
        assert again.own_tables[name]["X"].tolist() == [0.5, 0.5]
        assert again.table(name).empty
        assert "no model reads it" in only_problem(read_case, path, own_names=[])
    if is_newer(name):  # own tables are as old as the second release
        edit(tmp_path / "case/case.toml", f'own = "{name}"', "")
        assert list(read_case(tmp_path / "case", own_names=[name]).own_tables) == [name]


def test_every_table_among_the_files_of_earlier_results(tmp_path):
    shutil.copytree(RELEASED / "format1", tmp_path, dirs_exist_ok=True)
    files = [tmp_path / f"{name}.csv" for name in (*RESULTS, *(f"case/{name}" for name in NEWER_TABLES))]
    for file in files:
        file.write_text("my,notes\n1,2\n")
    assert verify(load_result(tmp_path)).ok
    save_result(load_result(tmp_path), tmp_path)
    assert {file.read_text() for file in files} == {"my,notes\n1,2\n"}


@pytest.mark.parametrize("key", KEYS)
def test_a_key(plain, key):
    case = edited(plain, [(find_target(key, plain, [key]), 7.5)], [key])
    assert case.parameters == {key: 7.5}
    assert_same_case(replace(case, parameters={}), plain)


def test_ours_and_theirs_side_by_side(tmp_path):
    case = full_case()
    case.compressors[["efficiency", "own.efficiency"]] = [[0.8, 85]]
    case.own_tables = {"unit_cost": hourly(2)}
    for path in (tmp_path / "case", tmp_path / "case.xlsx"):
        save_case(case, path)
        assert_same_case(load_case(path), check_case(case))
        assert list(load_case(path).own_tables) == ["unit_cost"]


def test_a_name_that_has_another_source_or_is_younger_claims_nothing(plain):
    ours = replace(plain, compressors=plain.compressors.assign(efficiency=0.8))
    for case, declared in (
        (replace(ours, units=plain.units.assign(efficiency=40)), ["efficiency"]),
        (ours, {"efficiency": "0.2.1"}),
    ):
        assert set(check_case(case, declared).compressors["efficiency"]) == {0.8}


def test_blanks_stay_blank_though_the_case_was_made_without_the_models():
    nodes = pd.DataFrame({"node": ["A", "B", "C"], "min_bar": 30, "max_bar": 70, "height_m": [0, None, 5]})
    case = check_case(make_case(hours=1, gas_nodes=nodes), ["height_m"])
    assert case.gas_nodes["own.height_m"].fillna(-1).tolist() == [0, -1, 5]
    assert case.gas_nodes["height_m"].tolist() == [0, 0, 0]


@pytest.mark.parametrize("entry", ["units.max_mw", "units", "unit.co2"])
def test_own_cannot_take_what_was_always_ours(entry):
    assert "case.toml, own" in only_problem(make_case, hours=1, own=entry, buses=pd.DataFrame({"bus": ["A"]}))


@pytest.mark.parametrize(("default", "efficiency"), [("", 85), ("", 0.85), ("default 0.5", None)])
def test_a_run_with_models_of_the_first_release(tmp_path, default, efficiency):
    shutil.copytree(RELEASED / "models1/solved/case", tmp_path / "case")
    shutil.copytree(RELEASED / "models1/shipped", tmp_path / "models")
    if efficiency:
        add_column(tmp_path / "case/compressors.csv", "efficiency", efficiency)
    with (tmp_path / "models/subproblem.mod").open("a") as file:
        file.write(f"param efficiency {{COMPRESSORS}} {default};\n")
        file.write("var paid >= sum {c in COMPRESSORS} efficiency[c];\nminimize drive: paid;\n")
    case = load_case(tmp_path / "case", models=tmp_path / "models")
    for run in ("first", "second"):
        result = solve(case, models=tmp_path / "models", contingencies="none", engine="embedded")
        assert result.added_costs == pytest.approx({"drive": efficiency or 0.5})
        assert set(result.case.compressors["efficiency"]) == {1}
        save_result(result, tmp_path / run)
        assert "case/compressors" in json.loads((tmp_path / run / "summary.json").read_bytes())["tables"]
        case = load_case(tmp_path / run / "case")
