"""What a results folder holds, and how a damaged one is read."""

import json
import shutil
from dataclasses import replace
from math import inf, nan
from pathlib import Path

import pandas as pd
import pytest

from pyscucgas.case import check_case
from pyscucgas.results import RESULT_TABLES, load_result, save_result, summary
from pyscucgas.results.folder.layout import CORE_TABLES
from tests.case.support import assert_same_case, edit, only_problem
from tests.results.samples import snapshot


def test_a_result_comes_back_exactly(sample, saved, tmp_path):
    again = load_result(saved)
    assert summary(again) == summary(sample) == json.loads((saved / "summary.json").read_text())
    assert (again.models, again.options, again.proven_gap) == (sample.models, sample.options, 0.01)
    assert_same_case(again.case, sample.case)
    for name in RESULT_TABLES:
        pd.testing.assert_frame_equal(again.table(name), sample.table(name), check_exact=True)
    save_result(again, tmp_path / "again")
    assert snapshot(tmp_path / "again") == snapshot(saved)


def test_the_summary_is_strict_and_documented(sample):
    content = summary(replace(sample, benders_gap=inf, lower_bound=-inf, timings={"master": nan}))
    assert json.loads(json.dumps(content, allow_nan=False))["timings"] == {"master": None}
    assert content["benders_gap"] is content["proven_gap"] is None
    page = (Path(__file__).parents[2] / "docs" / "cli.md").read_text(encoding="utf-8")
    assert [key for key in content if f"`{key}`" not in page] == []


def test_empty_tables_are_written_only_if_every_folder_has_them(sample, saved):
    save_result(replace(sample, models={}, **dict.fromkeys(RESULT_TABLES, pd.DataFrame())), saved)
    files = {"case", "summary.json", "binding.csv", *(f"{name}.csv" for name in CORE_TABLES)}
    assert {path.name for path in saved.iterdir()} == files
    result = load_result(saved)
    for name, (keys, values) in RESULT_TABLES.items():
        assert (len(result.table(name)), *result.table(name).columns) == (0, *keys, *values)


def test_an_own_column_that_looks_misspelt_still_loads(sample, saved):
    case = check_case(replace(sample.case, units=sample.case.units.assign(must_rum=1.0)))
    save_result(replace(sample, case=case), saved)
    assert load_result(saved).case.units["must_rum"].tolist() == [1, 1]


def test_a_folder_with_only_the_core_of_the_format(saved):
    content = json.loads((saved / "summary.json").read_text())
    for key in ("version", "proven_gap", "timings", "models", "model_edits", "added_costs", "notes"):
        del content[key]
    content |= {"islanding_outages": ["L1"], "options": {"power_contingencies": False, "workers": 2}}
    (saved / "summary.json").write_text(json.dumps(content))
    (saved / "line_outages.csv").unlink()
    (saved / "dispatch.csv").write_text("hour,unit,on,output_mw,reserve_mw\n1,01,1,5,0\n")
    (saved / "convergence.csv").write_text("iteration,upper\n1,5\n")
    result = load_result(saved)
    assert (result.models, result.notes, result.options.power_contingencies) == ({}, (), False)
    assert (result.islanding_outages[0].line, result.convergence["upper"][0]) == ("L1", 5)
    assert result.line_outages.empty
    assert result.dispatch["fuel_ksm3_h"].isna().all()


def test_tampering_is_left_for_the_verifier_to_see(saved):
    (saved / "dispatch.csv").write_text("hour;unit;on;output_mw;reserve_mw\n1;01;0,5;NaN;\n1;01;1;2,5;0\n")
    dispatch = load_result(saved).dispatch
    assert dispatch[["hour", "unit", "on"]].to_numpy().tolist() == [[1, "01", 0.5], [1, "01", 1]]
    assert dispatch.loc[0, ["output_mw", "reserve_mw"]].isna().all()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("summary.json", '"format": 1', '"format": 2', "format 2, and this release reads format 1. Upgrade"),
        ("summary.json", '"format": 1,', "", "pyscucgas did not write it"),
        ("summary.json", "{", "", "summary.json: is not valid JSON"),
        ("summary.json", '"secure": false', '"secure": "no"', 'summary.json, secure: "no" is not what this key holds'),
        ("summary.json", '"converged"', '"fine"', "summary.json, status"),
        ("summary.json", '"gas_base"', '"gas"', "summary.json, costs"),
        ("summary.json", '"total_cost"', '"total"', "summary.json, total_cost: is missing"),
        ("summary.json", '"master.mod"', '"../master.mod"', "summary.json, models"),
        ("summary.json", '"master.mod"', '"other.mod"', "other.mod: is missing"),
        ("dispatch.csv", "output_mw", "output", 'dispatch.csv, row 1: the column "output_mw" is missing'),
        ("dispatch.csv", "\n0,", "\nzero,", 'dispatch.csv, row 2, hour: "zero" is not a number'),
        ("case/wells.csv", "100", "x", "In case/, wells.csv, row 2, max_ksm3_h"),
    ],
)
def test_damage_is_named(saved, file, old, new, message):
    edit(saved / file, old, new)
    assert message in only_problem(load_result, saved)


def test_missing_parts_are_named(saved):
    assert "has no summary.json" in only_problem(load_result, saved / "case")
    assert "is not a folder" in only_problem(load_result, saved / "nowhere")
    (saved / "pipe_flows.csv").rename(saved / "moved")
    assert only_problem(load_result, saved).startswith("pipe_flows.csv: is missing")
    (saved / "moved").rename(saved / "pipe_flows.csv")
    shutil.rmtree(saved / "case")
    assert "case: is missing" in only_problem(load_result, saved)
