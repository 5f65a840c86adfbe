"""A long case, window by window."""

import json
import shutil
import signal
from dataclasses import replace
from functools import cache

import pytest

from pyscucgas import InputError, SolveError, load_result, roll, simulate, solve, verify, write_report
from pyscucgas.case import write_case
from pyscucgas.cli import execute
from pyscucgas.files.system_calls import locked
from pyscucgas.studies.rolling.checkpoints import FOLDER
from tests.builders import make_case
from tests.solver.systems import column, edited_models, gas_case, one_bus, pair, pipe, well


def rolled(case, window, keep, **options):
    result = roll(case, window=window, keep=keep, **options)
    assert verify(result).faults == ()
    return result


def faults(result):
    return [fault.name for fault in verify(result).faults]


@pytest.mark.parametrize("minutes", [60, 20])
def test_a_start_runs_across_the_seams_and_only_kept_hours_are_paid(minutes):
    steps = [{"unit": "U", "phase": "startup", "step": step, "output_mw": 10 * step} for step in (1, 2, 3)]
    case = one_bus([60] * 5, {"min_mw": 50, "startup_cost": 70}, trajectories=steps, start="2026-01-15 00:00")
    result = rolled(case, 4, 2, step_minutes=minutes)
    assert column(result.dispatch, "output_mw", unit="U")[:: 60 // minutes] == pytest.approx([10, 20, 30, 60, 60])
    assert result.total_cost == pytest.approx(180 * 10 + 120 * 100 + 70)
    assert result.seams == (2, 4)
    assert result.dispatch["time"].iloc[-1].startswith("2026-01-15 04:")


def test_a_short_window_misses_what_a_long_one_sees():
    case = one_bus([60, 60, 0, 0], {"min_mw": 50, "min_up_h": 4})
    assert rolled(case, 2, 2).total_cost == pytest.approx(220 * 10 + 100 * 5000)
    assert rolled(case, 3, 2).total_cost == pytest.approx(120 * 100)


def test_a_high_final_level_is_approached_evenly():
    battery = {"battery": "E", "bus": "B", "max_mwh": 40, "initial_mwh": 0, "min_final_mwh": 40, "max_charge_mw": 15}
    result = rolled(one_bus([10] * 4, {}, batteries=[battery]), 1, 1)
    assert column(result.battery_levels, "level_mwh") == pytest.approx([10, 20, 30, 40])


def test_a_low_final_level_is_approached_evenly():
    battery = {"battery": "E", "bus": "B", "max_mwh": 50, "initial_mwh": 45, "max_final_mwh": 5}
    result = rolled(one_bus([10] * 4, {"cost_per_mwh": -10}, batteries=[battery]), 1, 1)
    assert column(result.battery_levels, "level_mwh") == pytest.approx([35, 25, 15, 5])


def solar(sun, demand, **battery):
    return make_case(
        len(sun),
        renewables=[{"renewable": "pv", "bus": "A", "max_mw": 50}],
        renewable_max={"pv": sun},
        power_demand={"A": demand},
        batteries=[{"battery": "E", "bus": "A", "max_mwh": 80, "initial_mwh": 0, **battery}],
    )


@pytest.mark.parametrize(
    "case",
    [
        solar([0, 50], [0, 10], min_final_mwh=40),
        solar([10, 30], [0, 0], min_final_mwh=40),  # the first hour must still do what it can
        solar([0, 0, 0, 0, 50], [0, 0, 0, 0, 10], min_final_mwh=40),
        solar([20, 50], [20, 10], min_final_mwh=40),  # within reach, but only by shedding
        solar([0, 0], [0, 40], initial_mwh=40, max_final_mwh=0),
    ],
)
def test_a_window_looks_further_if_the_level_due_at_its_end_is_out_of_reach(case):
    result = rolled(case, 1, 1)
    assert (result.total_cost, result.secure) == (pytest.approx(0), True)
    assert "windows of up to 1 h" in result.notes[0]
    assert f"Window 1 (hours 1–{case.hours}): It looked ahead to hour {case.hours}, " in result.notes[1]


def test_a_shed_that_no_level_causes_leaves_the_window_as_it_is():
    result = rolled(solar([0, 50], [50, 0], initial_mwh=20, min_final_mwh=10, max_discharge_mw=5), 1, 1)
    assert result.total_cost == pytest.approx(45 * 5000)
    assert not any("looked ahead" in note for note in result.notes)


def test_a_final_level_that_the_whole_case_cannot_reach_is_an_error():
    with pytest.raises(SolveError, match=r"Window 1.*infeasible.*battery_level"):
        roll(solar([0, 10], [0, 0], min_final_mwh=40), window=1, keep=1)


def test_the_warning_of_a_window_is_shown_and_kept(tmp_path, capsys):
    unit = {"min_mw": 20, "ramp_down_mw": 20, "initial_h": 5, "initial_mw": 100, "startup_max_mw": 10}
    write_case(one_bus([100, 100], unit, availability={"U": [100, 60]}), tmp_path / "case")
    assert execute(["roll", f"--case={tmp_path / 'case'}", f"--out={tmp_path / 'out'}", "--window=1", "--keep=1"]) == 0
    own, inherited = capsys.readouterr().err.splitlines()
    assert "can never start" in own
    assert inherited.startswith("Warning: Window 2 (hours 2–2)")
    assert "cannot ramp down from initial_mw to 60 MW in time, so it has to stop" in inherited
    assert inherited.removeprefix("Warning: ") in load_result(tmp_path / "out").notes


def test_line_outages_and_dc_lines_are_those_of_the_kept_hours():
    link = {"dc_line": "D", "from_bus": "A", "to_bus": "B", "max_forward_mw": 20, "max_backward_mw": 0}
    case = pair({"limit_mw": 50}, hours=3, demand=[30, 100, 60], dc_lines=[link])
    result = rolled(case, 2, 1)
    assert result.total_cost == pytest.approx(160 * 10 + 30 * 50)
    assert result.islanding_outages[0].stranded_mw == pytest.approx(50)


def network(*failures, hours=6, **parts):
    """A 50 MW unit and 50 kSm³/h of other demand, behind two pipes."""
    unit = {"unit": "U", "bus": "B", "max_mw": 50, "cost_per_mwh": 0, "gas_node": "b", "gas_ksm3_per_mwh": 1}
    columns = ("contingency", "kind", "element", "from_hour", "to_hour", "share_left")
    tables = {
        "pipes": [pipe("P", "a", "b", linepack_constant=2), pipe("Q", "a", "b", linepack_constant=2)],
        "wells": [well("W", "a", max_ksm3_h=200)],
        "units": [unit | {"backup_cost_per_mwh": 300, "backup_mwh": 80}],
        "power_demand": {"B": 50},
        "contingencies": [dict(zip(columns, failure, strict=True)) for failure in failures],
    }
    return gas_case({"a": (45, 55), "b": (45, 55)}, {"b": 50}, hours, **tables | parts)


def test_the_line_pack_target_does_not_drift():
    case = network(well_min={"W": [110, 100, 0, 0, 0, 0]})
    held = rolled(case, 2, 2).pipe_flows.groupby("hour")["linepack_ksm3"].sum()
    assert held[[2, 4, 6]].tolist() == pytest.approx([210, 200, 200])


def test_an_outage_starts_again_at_each_seam():
    """With no line pack, the cut takes 30 kSm³/h. The tank covers that in each window, but not in all four hours."""
    case = network(("cut", "well", "W", 1, 4, 0.35), ("other", "well", "W", 1, 4, 0.35), hours=4)
    case.wells["cost_per_ksm3"] = -400.0  # so that the base state leaves the tank alone
    result = rolled(case, 2, 2, linepack=False)
    assert column(result.backup_fuel, "tank_mwh", state="cut") == pytest.approx([50, 20, 50, 20])
    assert result.costs.gas_contingency == pytest.approx(2 * 120 * 300)
    assert "tank balance" in faults(replace(result, seams=()))
    assert any('in the course of "cut"' in note for note in result.notes)


@cache
def roll_of_events(method):
    case = network(
        ("break", "pipe", "P", 2, 5, 0),
        ("early", "well", "W", 1, 1, 0.3),
        ("early", "storage", "S", 1, 3, 0),
        ("late", "well", "W", 6, 6, 0.2),
        wells=[well("W", "a", max_ksm3_h=200, ramp_up_ksm3_h=40, min_ksm3_h=80)],
        storages=[{"storage": "S", "node": "a", "max_ksm3": 90, "initial_ksm3": 90, "max_out_ksm3_h": 10}],
    )
    case.pipes.loc["Q", "contingency"] = True
    return rolled(case, 3, 2, method=method)


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_every_kind_of_outage_rolls(method):
    eventful = roll_of_events(method)
    idle = column(eventful.pipe_flows, "linepack_ksm3", state="break", pipe="P")
    base = column(eventful.pipe_flows, "linepack_ksm3", state="base", pipe="P")
    assert idle[:5] == pytest.approx([base[0], base[0], base[1], base[1], base[3]])
    scheduled = column(eventful.storage_levels, "out_ksm3_h")
    cut = column(eventful.outage_storage_levels, "out_ksm3_h")
    assert (cut[:3], cut[4:]) == ([0, 0, 0], scheduled[4:])  # the third window no longer knows that outage
    assert "mass conservation" in faults(replace(eventful, seams=()))
    assert "total_cost" in faults(replace(eventful, total_cost=eventful.total_cost + 1))


def test_a_roll_is_reported_and_its_base_state_replayed(tmp_path):
    eventful = roll_of_events("benders")
    write_report(eventful, tmp_path / "report.html")
    assert "Rolled in 3 windows" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert simulate(eventful, step_minutes=30).states["state"].tolist() == ["base"]
    with pytest.raises(InputError, match="start again in each window"):
        simulate(eventful, outage="break")


def test_edits_apply_to_each_window(tmp_path):
    edit = """
        subject to cap: sum {t in STEPS} output['U', t] <= 100;
        subject to floor {t in STEPS}: output['backup', t] >= 5;
        minimize levy: sum {t in STEPS} 2 * output['U', t];
    """
    result = rolled(one_bus([80] * 4, {}), 2, 2, models=edited_models(tmp_path, add=edit))
    assert result.added_costs == pytest.approx({"levy": 400})
    assert result.total_cost == pytest.approx(200 * 12 + 120 * 100)
    assert result.own["cap"]["window"].tolist() == [1, 2]
    assert result.own["floor"]["hour"].tolist() == [1, 2, 3, 4]


# From 20 to 70 MW, for $35,700.
RAMPING = one_bus([100] * 6, {"initial_h": 1, "initial_mw": 10, "ramp_up_mw": 10, "must_run": "yes"})


def stop_after(number):
    def progress(now):
        if now.activity.startswith(f"Window {number} "):
            raise KeyboardInterrupt

    return progress


@pytest.fixture
def stopped(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        roll(RAMPING, window=3, keep=2, out=tmp_path / "out", progress=stop_after(2))
    return tmp_path / "out"


def resumed(folder, case=RAMPING, **options):
    heard = []
    result = rolled(case, 3, 2, out=folder, progress=lambda now: heard.append("earlier" in now.activity), **options)
    assert load_result(folder).total_cost == result.total_cost
    assert not (folder / FOLDER).exists()
    return result.total_cost, heard


def test_an_interrupt_in_the_last_moment_of_a_solve_is_not_lost():
    def press(now):
        if now.activity == "Collecting the results":
            signal.raise_signal(signal.SIGINT)

    assert solve(RAMPING, progress=press).status == "interrupted"


def test_a_stopped_roll_resumes(stopped):
    assert resumed(stopped, time_limit=600) == (pytest.approx(35_700), [True, True, False])


def test_a_damaged_window_is_solved_again_with_all_that_follow(stopped):
    shutil.copy(stopped / FOLDER / "window-0002" / "dispatch.csv", stopped / FOLDER / "window-0001")
    assert resumed(stopped) == (pytest.approx(35_700), [False, False, False])


def test_a_changed_case_is_refused_until_the_roll_is_restarted(stopped):
    changed = RAMPING.copy()
    changed.units.loc["U", "ramp_up_mw"] = 100
    with pytest.raises(InputError, match="differs in the case or its initial state, --gap"):
        resumed(stopped, changed, gap=0.01)
    assert resumed(stopped, changed, restart=True) == (pytest.approx(6000), [False, False, False])


def test_two_rolls_do_not_share_a_folder(stopped):
    with locked(stopped / FOLDER), pytest.raises(InputError, match="another roll"):
        resumed(stopped)


def test_a_window_that_cannot_follow_says_which_and_why():
    case = one_bus([60] * 4, {"min_mw": 50, "min_up_h": 4}, availability={"U": [100, 100, 100, 0]})
    with pytest.raises(InputError, match=r"Window 2 \(hours 3–4\).*minimum up time.*longer --window"):
        roll(case, window=2, keep=2)


@pytest.mark.parametrize(("window", "keep"), [(2, 3), (0, 0), (2.5, 1)])
def test_impossible_windows_are_refused(window, keep):
    with pytest.raises(InputError, match=r"--window|--keep"):
        roll(RAMPING, window=window, keep=keep)


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_case(RAMPING, "case")
    assert execute(["roll", "--case", "case", "--window", "3", "--keep", "2"]) == 0
    assert "[3/3] Window 3 (hours 5–6)" in capsys.readouterr().out
    assert execute(["run", "--case", "case", "--after", "results/test-roll", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["total_cost"] == pytest.approx(570 * 10 + 30 * 100)
    assert execute(["run", "--case", "case", "--after", "results/test"]) == 2
    assert "would replace those" in capsys.readouterr().err
    assert solve("case", after="results/test").total_cost == pytest.approx(6000)
