"""Scenarios as input."""

import pandas as pd
import pytest

import pyscucgas
from pyscucgas.case.restepping import checked_in_steps
from pyscucgas.case.scenarios import mean_case, probabilities, scenario_case
from tests.builders import make_case
from tests.case.support import edit, only_problem

LONG = "notably cold, with a long name [1]"


def hourly(**columns):
    return pd.DataFrame(columns).rename_axis("hour").rename(lambda row: row + 1)


def uncertain(scenarios="scenario,probability\ncalm,0.5\nwindy,0.5", tables=None, **parts):
    return pyscucgas.make_case(
        hours=2,
        buses=pd.DataFrame({"bus": ["A", "B"]}),
        units=pd.DataFrame({"unit": ["G"], "bus": "A", "max_mw": 100, "cost_per_mwh": 10}),
        renewables=pd.DataFrame({"renewable": ["W"], "bus": "A", "max_mw": 50}),
        power_demand=hourly(A=[10, 20], B=[0, 0]),
        renewable_max=hourly(W=[20, 40]),
        reserve=hourly(reserve_mw=[5, 5]),
        scenarios=make_table(scenarios),
        scenario_tables=tables or {},
        **parts,
    )


def make_table(text):
    header, *rows = (line.split(",") for line in text.splitlines())
    return pd.DataFrame(rows, columns=header)


@pytest.fixture
def folder(tmp_path):
    pyscucgas.save_case(uncertain(tables={"calm": {"renewable_max": hourly(W=[1, 2])}}), tmp_path / "case")
    return tmp_path / "case"


def test_columns_replace_those_of_the_case_and_then_factors_multiply():
    case = uncertain(
        "scenario,probability,power_demand,renewable_max,reserve\ncalm,0.25,2,,3\nwindy,0.75,,1.5,",
        {"calm": {"power_demand": hourly(B=[1, 2])}},
    )
    calm, windy, mean = scenario_case(case, "calm"), scenario_case(case, "windy"), mean_case(case)
    assert calm.power_demand.to_dict("list") == {"A": [20, 40], "B": [2, 4]}
    assert calm.reserve["reserve_mw"].tolist() == [15, 15]
    assert windy.renewable_max["W"].tolist() == [30, 50]  # up to the capacity
    assert windy.scenarios.empty
    assert mean.power_demand.to_dict("list") == {"A": [12.5, 25], "B": [0.5, 1]}


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_a_case_is_saved_with_its_scenarios_and_its_risk(tmp_path, name):
    tables = {LONG: {"power_demand": hourly(B=[1, 2])}, "01": {"reserve": hourly(reserve_mw=[7, 8])}}
    listed = pd.DataFrame({"scenario": [LONG, "01"], "probability": 0.5})
    case = uncertain(risk={"omega": 0.5}).copy()
    case.scenarios, case.scenario_tables = listed, tables
    pyscucgas.save_case(case, tmp_path / name)
    read = pyscucgas.load_case(tmp_path / name)
    assert (read.risk.alpha, read.risk.omega) == (0.95, 0.5)
    assert scenario_case(read, LONG).power_demand["B"].tolist() == [1, 2]
    assert scenario_case(read, "01").reserve["reserve_mw"].tolist() == [7, 8]


def test_a_scenario_takes_any_layout(folder):
    (folder / "scenarios/calm/Power Demand.csv").write_text("hour;bus;MW\n1;A;1,5\n2;A;2,5\n")
    assert scenario_case(pyscucgas.load_case(folder), "calm").power_demand["A"].tolist() == [1.5, 2.5]


def test_longer_steps_take_the_mean_of_a_scenario():
    fine = pd.DataFrame({"hour": [0.5, 1, 1.5, 2], "A": [1, 3, 5, 7]})
    case = checked_in_steps(uncertain(tables={"calm": {"power_demand": fine}}, step_minutes=30), 60, ())
    assert scenario_case(case, "calm").power_demand["A"].tolist() == [2, 6]


@pytest.mark.parametrize("shares", [[0.33] * 3, [0.1667] * 6, [0.159, 0.683, 0.159], [0.17] * 6, [1]])
def test_rounded_probabilities_are_scaled_to_1(shares):
    case = uncertain("scenario,probability\n" + "\n".join(f"s{n},{share}" for n, share in enumerate(shares)))
    assert probabilities(case).sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("a,0.5\nb,0.49", "add up to 0.99"),
        ("a,0.5\nb,0.6", "add up to 1.1"),
        ("a,0.3\nb,0.3\nc,0.3", "add up to 0.9"),
        ("../a,1", "cannot be the name of a folder"),
        ("Cold,0.5\ncold,0.5", "is in row 2 too"),
    ],
)
def test_a_wrong_list_is_refused(rows, expected):
    assert expected in only_problem(uncertain, f"scenario,probability\n{rows}")


@pytest.mark.parametrize(
    ("file", "text", "expected"),
    [
        ("clam/renewable_max.csv", "hour,W\n1,1\n2,1", 'Did you mean "calm"?'),
        ("calm/units.csv", "unit,max_mw\nG,5", "scenarios/calm/units.csv: is not an hourly table that a scenario"),
        ("calm/commitment.csv", "hour,G\n1,1\n2,1", "is not an hourly table that a scenario"),
        ("calm/availability.csv", "hour,G\n1,1\n2,101", 'scenario "calm", scenarios/calm/availability.csv, row 3'),
        ("calm/power_demand.xlsx", "", "is not read"),
        ("power_demand.csv", "hour,A\n1,1\n2,1", "is not read"),
    ],
)
def test_a_wrong_table_is_refused(folder, file, text, expected):
    (folder / "scenarios" / file).parent.mkdir(exist_ok=True)
    (folder / "scenarios" / file).write_text(text)
    assert expected in only_problem(pyscucgas.load_case, folder)


@pytest.mark.parametrize(("text", "expected"), [("hour,W\n1,0.5\n2,1", "per unit of it?"), ("hour\n1\n2", "no values")])
def test_a_slip_in_a_table_is_warned_of(folder, text, expected):
    (folder / "scenarios/calm/renewable_max.csv").write_text(text)
    (warning,) = (warning for warning in pyscucgas.load_case(folder).warnings if warning.startswith("scenarios/calm"))
    assert expected in warning


def test_a_factor_may_not_break_a_rule():
    with pytest.raises(pyscucgas.InputError, match=r'scenario "low", scenarios.csv, well_max, row 2, W in hour 1'):
        make_case(
            gas_nodes="node,min_bar,max_bar\nN,30,70",
            wells="well,node,min_ksm3_h,max_ksm3_h,cost_per_ksm3\nW,N,60,100,30",
            scenarios="scenario,probability,well_max\nlow,1,0.5",
        )


def test_the_folder_is_the_users_own_without_the_list(folder):
    (folder / "scenarios.csv").unlink()
    case = pyscucgas.load_case(folder)
    assert not case.scenario_tables
    assert any("no scenarios.csv lists" in warning for warning in case.warnings)


@pytest.mark.parametrize(("old", "new"), [("omega = 0", "omega = 1.5"), ("alpha = 0.95", "alpha = 1")])
def test_the_risk_has_limits(folder, old, new):
    edit(folder / "case.toml", old, new)
    assert f"[risk] {old[:5]}" in only_problem(pyscucgas.load_case, folder)
