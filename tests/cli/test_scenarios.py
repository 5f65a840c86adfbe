"""The results of a case with scenarios: on the screen, on disk, and in the other commands."""

import json
import shutil

import pandas as pd
import pytest

from pyscucgas import InputError, load_result, roll, save_case, save_result, solve, sweep, verify, write_report
from tests.case.support import edit
from tests.solver.test_scenarios import two_loads


@pytest.fixture(scope="module")
def careless():
    return solve(two_loads(0.001, with_gas=True), value_of_information=True)


@pytest.fixture
def folder(careless, tmp_path):
    save_result(careless, tmp_path / "results")
    return tmp_path / "results"


def test_a_run_says_where_and_how_likely_power_is_shed(cli, tmp_path):
    save_case(two_loads(0.001), tmp_path / "case")
    ran = cli("run", "--case", tmp_path / "case", "--out", tmp_path / "out", "--value-of-information")
    assert ran.code == 0
    assert 'Power is shed with a probability of 0.1%, in "high" (0.1%, 50.0 MWh).' in " ".join(ran.out.split())
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert [summary[key] for key in ("total_cost", "cvar", "vss", "evpi")] == pytest.approx([1050.2, 5804, 0, 247.1])
    assert (tmp_path / "out/commitment.csv").read_text() == "hour,A,B\n1,1,0\n"


def test_results_are_read_back_and_each_scenario_stands_by_itself(careless, folder):
    read = load_result(folder)
    assert (read.total_cost, read.cvar, read.evpi_range) == (careless.total_cost, careless.cvar, careless.evpi_range)
    pd.testing.assert_frame_equal(read.scenario_table, careless.scenario_table)
    assert verify(folder).ok
    assert verify(folder / "scenarios/high").ok
    assert solve(folder / "scenarios/high/case").total_cost == pytest.approx(3900, rel=1e-4)


def test_other_results_replace_them_whole(folder):
    (folder / "scenarios/low/mine.txt").write_text("kept")
    save_result(solve(two_loads(scenarios=[])), folder)
    assert [path.name for path in (folder / "scenarios").rglob("*") if path.is_file()] == ["mine.txt"]
    assert not (folder / "commitment.csv").exists()
    assert verify(folder).ok


@pytest.mark.parametrize(
    ("file", "old", "new", "fault"),
    [
        ("commitment.csv", "1,1,0", "1,1,1", "shared commitment"),
        ("commitment.csv", "1,1,0", "1,1,", "shared commitment"),
        ("summary.json", '"cvar": 5', '"cvar": 4', "CVaR"),
        ("summary.json", '"total_cost": 1', '"total_cost": 2', "expected cost"),
        ("summary.json", '"objective": 1', '"objective": 2', "objective"),
        ("summary.json", '"secure": false', '"secure": true', "secure in every scenario"),
        ("summary.json", '"low",', "", "every scenario"),
        ("scenarios.csv", "0.999", "0.9", "probabilities"),
        ("case/scenarios.csv", "1.5", "1.4", "scenario data"),
    ],
)
def test_the_verifier_finds_what_is_changed(folder, file, old, new, fault):
    edit(folder / file, old, new)
    assert [check.name for check in verify(folder).faults] == [fault]


def test_a_scenario_with_a_commitment_of_its_own_is_a_fault(folder):
    alone = solve(folder / "scenarios/high/case")
    shutil.rmtree(folder / "scenarios/high")
    save_result(alone, folder / "scenarios/high")
    assert verify(folder).faults[0].where == 'scenario "high", hour 1, unit "B"'


def test_the_report_has_fans(careless, folder):
    write_report(folder, folder / "report.html")
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(f'id="chart-{key}"' in page for key in ("commitment", "dispatch", "power-prices", "gas-prices"))
    drawn = {trace.name: trace.y[0] for trace in careless.plot("dispatch").data}
    assert (drawn["low"], drawn["high"], drawn["Expected"]) == pytest.approx((80, 100, 80.02))
    assert "Expected cost: $1,050" in careless._repr_html_()


@pytest.mark.parametrize("command", [["simulate"], ["export", "book.xlsx"]])
def test_a_study_of_one_schedule_asks_for_a_scenario(cli, folder, command):
    ran = cli(command[0], folder, *command[1:])
    assert ran.code == 2
    assert "scenarios/low" in ran.err


def test_rolls_and_sweeps_are_refused():
    for study in (lambda case: roll(case, window=1, keep=1), lambda case: sweep(case, {"power-demand": [1]})):
        with pytest.raises(InputError, match="one schedule at a time"):
            study(two_loads())
