"""step_minutes, and tables that are finer than an hour."""

import pandas as pd
import pytest

from pyscucgas import InputError, load_case, save_case, sweep
from tests.builders import make_case

UNIT = {"unit": "G", "bus": "B", "max_mw": 100, "cost_per_mwh": 10}
VALUES = [10, 20, 30, 40, 50, 60]


def case_with(times, minutes=20, hours=2, **parts):
    demand = pd.DataFrame({"hour": times, "B": (VALUES * 20)[: len(times)]})
    return make_case(hours, step_minutes=minutes, units=[UNIT], power_demand=demand, **parts)


@pytest.mark.parametrize(
    "times",
    [
        [0.33, 0.67, 1, 1.33, 1.67, 2],
        [step / 3 for step in range(6)],
        ["00:00", "00:20", "00:40", "01:00", "01:20", "01:40"],
        pd.date_range("2026-01-15 06:00", periods=6, freq="20min"),
    ],
    ids=["ends", "beginnings", "times", "dates"],
)
def test_finer_rows_are_read_as_given(times):
    case = case_with(times, minutes=10, reserve=[5, 7])
    assert case.power_demand["B"].tolist() == VALUES
    assert case.hourly("power_demand")["B"].tolist() == [value for value in VALUES for _ in range(2)]
    assert case.reserve["reserve_mw"].to_dict() == {1: 5, 2: 7}


def test_a_transposed_table(tmp_path):
    save_case(case_with([1, 2], minutes=30), tmp_path)
    (tmp_path / "power_demand.csv").write_text("bus;0,5;1;1,5;2\nB;10,5;20;30;40\n")
    assert load_case(tmp_path).power_demand["B"].to_dict() == {0.5: 10.5, 1: 20, 1.5: 30, 2: 40}


def test_quarters_of_a_day_with_25_hours():
    times = pd.date_range("2026-10-25", periods=100, freq="15min", tz="Europe/Berlin").tz_localize(None)
    case = case_with(times, minutes=15, hours=25, timezone="Europe/Berlin")
    assert case.power_demand["B"].tolist() == (VALUES * 20)[:100]


@pytest.mark.parametrize(
    ("times", "minutes", "problem"),
    [
        ([1, 2], 7, "step_minutes: 7 minutes is not a length that a step can have. Give 60, 30, 20, 15, 10 or 5."),
        ([0.5, 1, 1.5, 2], 60, "the rows last 30 minutes, and the case's steps 60. Set step_minutes = 30"),
        ([0.5, 1, 1.5, 2], 20, "Set step_minutes = 10"),
        ([0.5, 1, 1.5], 30, "no row for 2. Give one row for each 30 minutes, from 0.5 to 2."),
        ([0.5, 1, 1.5, 1.5, 2], 30, "row 5, hour: 1.5 is in row 4 too"),
        ([0.5, 1, 1.5, 2, 2.5], 30, "row 6, hour: 2.5 is no step of the case"),
        ([1, 2, 3, 4], 30, "If the rows are shorter steps, give their ends in hours: 0.5"),
    ],
)
def test_rows_that_do_not_fit(times, minutes, problem):
    with pytest.raises(InputError) as raised:
        case_with(times, minutes=minutes)
    assert problem in str(raised.value)


def test_a_limit_that_only_an_hour_of_ramp_can_reach_is_reported_once():
    unit = UNIT | {"initial_h": 1, "initial_mw": 100, "ramp_down_mw": 40, "must_run": "yes"}
    parts = {"units": [unit], "power_demand": {"B": 50}, "availability": {"G": [60, 101]}}
    with pytest.raises(InputError) as raised:
        make_case(2, step_minutes=15, **parts)
    too_much, too_little = raised.value.problems
    assert "row 3, G: 101 is above max_mw" in too_much
    assert 'row 2, G: 60 MW is too little: "G" produces at least 90 MW' in too_little


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_another_step_holds_or_averages_the_tables(tmp_path, name):
    available = pd.DataFrame({"hour": [step / 3 for step in range(1, 7)], "G": [70, None, None, 90, 90, 90]})
    save_case(case_with(available["hour"], availability=available), tmp_path / name)
    assert load_case(tmp_path / name).step_minutes == 20
    assert load_case(tmp_path / name, step_minutes=5).power_demand["B"].tolist() == VALUES
    halves = load_case(tmp_path / name, step_minutes=30)
    assert halves.power_demand["B"].tolist() == pytest.approx([40 / 3, 80 / 3, 130 / 3, 170 / 3])
    assert halves.availability["G"].tolist() == pytest.approx([80, 100, 90, 90])
    assert "give their mean over it: power_demand, availability" in halves.warnings[-1]


def test_a_sweep_varies_the_step_and_the_tables():
    vary = {"step_minutes": [60, 10], "power_demand.2.B": ["x2"]}
    table = sweep(case_with([step / 3 for step in range(1, 7)]), vary, engine="embedded")
    # The mean of hour 2 is 100 MW, but its last third is 20 MW more than the unit has.
    assert table["total_cost"].tolist() == pytest.approx([1200, 1200 + 20 / 3 * 4990])
