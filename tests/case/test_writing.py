"""Cases to and from files and DataFrames."""

import csv
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

from pyscucgas.bundled import bundled_cases
from pyscucgas.case import build_case, check_case, read_case, write_case
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.files.csv_files import escape, unescape
from tests.builders import make_case
from tests.case.support import AWKWARD_IDS, CASE1, assert_same_case, full_case, only_problem


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_every_table_comes_back_exactly(tmp_path, name):
    case = full_case()
    assert all(case.table(table).size for table in (*TABLES, *HOURLY_TABLES))
    write_case(case, tmp_path / name)
    again = read_case(tmp_path / name)
    assert_same_case(again, case)
    assert again.buses.index.tolist() == again.power_demand.columns.tolist() == AWKWARD_IDS
    assert again.units.loc["007", "CO2_rate"] == again.parameters["carbon_price"] == 0.1 + 0.2


@pytest.mark.parametrize("name", bundled_cases())
def test_bundled_cases_are_clean_and_come_back_exactly(tmp_path, name):
    case = read_case(bundled_cases()[name], own_names=())
    write_case(case, tmp_path)
    assert_same_case(read_case(tmp_path, own_names=()), case)
    assert case.warnings == ()


def test_only_what_says_something_is_written(tmp_path):
    write_case(make_case(lines="line,from_bus,to_bus,reactance_pu,limit_mw\nL,A,B,0.1,60\nK,A,B,0.2,"), tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["buses.csv", "case.toml", "lines.csv"]
    assert (
        tmp_path / "lines.csv"
    ).read_text() == "line,from_bus,to_bus,reactance_pu,limit_mw\nL,A,B,0.1,60\nK,A,B,0.2,\n"


def test_no_written_cell_is_a_formula(tmp_path):
    write_case(full_case(), tmp_path)
    cells = set()
    for path in tmp_path.glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            cells.update(*csv.reader(file))
    assert {"'=1+1", "''=x", "'@a", "'+", "-5"} <= cells
    assert np.isfinite([float(cell) for cell in cells if cell.startswith(("=", "+", "-", "@"))]).all()


def test_the_escape_is_reversible():
    for letters in product("'=-\t5a", repeat=4):
        for length in range(5):
            assert unescape(escape(text := "".join(letters[:length]))) == text


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_a_case_is_never_overwritten(tmp_path, name):
    write_case(read_case(CASE1), tmp_path / name)
    assert "already" in only_problem(write_case, full_case(), tmp_path / name)
    assert_same_case(read_case(tmp_path / name))
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_frames_as_pandas_reads_them():
    tables = {path.stem: pd.read_csv(path) for path in CASE1.glob("*.csv")}
    assert tables["units"]["gas_node"].dtype == float
    case = build_case({"hours": 24}, tables)
    pd.testing.assert_frame_equal(case.units, read_case(CASE1).units)
    assert 'Did you mean "valves"?' in only_problem(build_case, {"hours": 24}, tables | {"valve": pd.DataFrame()})


def test_a_changed_case_is_checked_again():
    case = full_case()
    assert_same_case(check_case(case), case)
    assert check_case(replace(case, lines=case.lines.assign(limit_mw=np.inf))).lines["limit_mw"].eq(np.inf).all()
    assert "is above max_mw" in only_problem(check_case, replace(case, units=case.units.assign(min_mw=[0, 60])))
    assert "not a finite" in only_problem(check_case, replace(case, wells=case.wells.assign(max_ksm3_h=np.inf)))
    assert "is blank" in only_problem(check_case, replace(case, wells=case.wells.assign(cost_per_ksm3=np.nan)))
    assert '"cap" is not' in only_problem(check_case, case, [*case.parameters, "CO2_rate", "fuel_kind"])


def test_checking_again_gives_the_warnings_of_the_changed_case():
    case = read_case(CASE1)
    narrow = check_case(replace(case, pipes=case.pipes.assign(diameter_mm=0.9)))
    assert len(narrow.warnings) == len(case.pipes)
    assert check_case(replace(narrow, pipes=case.pipes)).warnings == ()
