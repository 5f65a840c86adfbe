"""A run that starts from earlier results."""

from dataclasses import replace

import pytest

from pyscucgas import InputError, load_result, save_result, solve, verify
from tests.solver.systems import column, gas_case, one_bus, pipe, well


def outputs(result):
    return column(result.dispatch, "output_mw", unit="U")


def trajectory(phase, *steps):
    return [{"unit": "U", "phase": phase, "step": step, "output_mw": mw} for step, mw in enumerate(steps, 1)]


def following(first, second, **options):
    result = solve(second, after=solve(first), **options)
    assert verify(result).ok
    return result


def test_hours_and_output_carry_over_and_the_results_stand_alone(tmp_path):
    unit = {"min_mw": 20, "startup_max_mw": 20, "ramp_up_mw": 10, "min_up_h": 4}
    save_result(solve(one_bus([0, 100, 100], unit)), tmp_path / "one")  # 0, 20 and 30 MW
    save_result(solve(one_bus([100, 100], unit), after=tmp_path / "one"), tmp_path / "two")
    second = load_result(tmp_path / "two")
    assert second.case.units.loc["U", ["initial_h", "initial_mw"]].tolist() == [2, 30]
    assert outputs(second) == pytest.approx([40, 50])
    assert verify(second).ok
    assert solve(second.case).total_cost == pytest.approx(second.total_cost)
    assert solve(one_bus([100], unit), after=second).case.units.loc["U", "initial_h"] == 4


def test_time_off_gives_the_down_time_the_trajectory_and_the_warm_start():
    unit = {"min_mw": 50, "initial_h": 5, "min_down_h": 3, "startup_cost": 100}
    parts = {
        "trajectories": trajectory("shutdown", 8, 4),
        "startup_costs": [{"unit": "U", "off_h": 4, "cost": 900}],
    }
    result = following(one_bus([60, 8], unit, **parts), one_bus([60, 60, 60], unit, **parts))
    assert outputs(result) == pytest.approx([4, 0, 60])
    assert result.total_cost == pytest.approx(64 * 10 + 116 * 100 + 100)


def test_reserve_in_the_last_hour_forbids_a_stop_in_the_first():
    unit = {"min_mw": 20, "shutdown_max_mw": 30, "initial_h": 5}
    first = one_bus([20], unit, reserve=560)  # of which the other unit holds 500
    assert outputs(solve(one_bus([0, 0], unit))) == [0, 0]
    result = following(first, one_bus([0, 0], unit))
    assert outputs(result) == pytest.approx([20, 0])
    stopped = result.dispatch.assign(on=0, output_mw=0.0)
    assert "shut-down limit" in [fault.name for fault in verify(replace(result, dispatch=stopped)).faults]


def test_a_case_that_starts_within_the_results_finishes_a_start_that_is_under_way():
    unit, parts = {"min_mw": 50}, {"trajectories": trajectory("startup", 10, 20, 30)}
    first = one_bus([60] * 5, unit, start="2026-01-15 00:00", **parts)
    result = following(first, one_bus([60] * 3, unit, backup=1, start="2026-01-15 01:00", **parts))
    assert outputs(result) == pytest.approx([20, 30, 50])  # though the other unit is now the cheaper
    never = result.dispatch.assign(on=0, output_mw=0.0)
    assert "start under way" in [fault.name for fault in verify(replace(result, dispatch=never)).faults]


def test_a_tripped_unit_has_no_trajectory_and_returns_after_its_down_time():
    unit = {"min_mw": 50, "initial_h": 5, "min_down_h": 3, "must_run": "yes", "forced_outage": "yes"}
    parts = {"trajectories": trajectory("shutdown", 8, 4), "backup": 1}
    result = following(one_bus([60, 60], unit, availability={"U": [100, 0]}, **parts), one_bus([60] * 3, unit, **parts))
    assert outputs(result) == pytest.approx([0, 0, 50])


def test_a_unit_back_in_service_has_been_off():
    unit = {"initial_h": 5, "min_down_h": 3}
    result = following(one_bus([50, 50], unit | {"in_service": "no"}), one_bus([50, 50], unit))
    assert outputs(result) == pytest.approx([0, 50])


def line(demand, **parts):
    """A pipe that holds 10 kSm³ for each bar, and so 500 at the start."""
    nodes = {"a": (30, 70), "b": (30, 70)}
    pipes = [pipe("P", "a", "b", linepack_constant=10)]
    return gas_case(nodes, {"b": demand}, len(demand), pipes=pipes, **{"wells": [well("W", "a")], **parts})


def test_the_line_pack_carries_over_and_its_target_does_not():
    first = solve(line([100], wells=[well("W", "a", max_ksm3_h=140, min_ksm3_h=140)]))  # ends with 540
    second = solve(line([100]), after=first)
    assert verify(second).ok
    assert column(second.pipe_flows, "linepack_ksm3") == pytest.approx([500])
    assert second.total_cost == pytest.approx(60 * 100)


def test_without_initial_pressures_the_first_day_sets_the_target():
    def day(least):
        case = line([100], wells=[well("W", "a", min_ksm3_h=least)])
        case.gas_nodes["initial_bar"] = None
        return case

    first = solve(day(0))
    second = solve(day(110), after=first)
    third = solve(day(0), after=second)
    held = [result.pipe_flows["linepack_ksm3"].item() for result in (first, second, third)]
    assert held == pytest.approx([held[0], held[0] + 10, held[0]])


def test_notes_name_what_the_earlier_results_override():
    def day(tank, **more):
        unit = {"unit": "U", "bus": "B", "max_mw": 50, "cost_per_mwh": 0, "gas_node": "b", "gas_ksm3_per_mwh": 1}
        return line(
            [100], units=[unit | {"backup_cost_per_mwh": 20, "backup_mwh": tank, **more}], power_demand={"B": [50]}
        )

    _, values, tanks = following(day(60), day(200, initial_h=-3)).notes
    assert values.startswith("Those results override the case's initial_h in units.csv")
    assert tanks.endswith("for U (10.0 MWh, not 200). Enter any delivery in backup_delivery.csv.")
    assert not any("tank" in note or "units.csv" in note for note in following(day(60), day(5)).notes)


def test_a_warning_that_the_earlier_state_causes_becomes_a_note():
    unit = {"min_mw": 20, "ramp_down_mw": 20}
    result = following(one_bus([100], unit), one_bus([100], unit, availability={"U": [60]}))
    assert "cannot ramp down from initial_mw to 60 MW in time" in result.notes[-1]


def test_wells_storages_batteries_and_tanks_carry_over():
    def day(well_price):
        unit = {"unit": "U", "bus": "B", "max_mw": 50, "cost_per_mwh": 0, "gas_node": "b", "gas_ksm3_per_mwh": 1}
        return line(
            [100],
            wells=[well("W", "a", well_price, ramp_up_ksm3_h=500)],
            storages=[{"storage": "S", "node": "a", "max_ksm3": 90, "initial_ksm3": 50, "max_out_ksm3_h": 30}],
            units=[unit | {"backup_cost_per_mwh": 20, "backup_mwh": 60}],
            batteries=[{"battery": "E", "bus": "B", "max_mwh": 20, "initial_mwh": 15, "max_discharge_mw": 10}],
            power_demand={"B": [50]},
        )

    result = following(day(100), day(200))
    case = result.case
    assert case.wells.loc["W", "initial_ksm3_h"] == pytest.approx(70)
    assert case.storages.loc["S", "initial_ksm3"] == pytest.approx(20)
    assert case.batteries.loc["E", "initial_mwh"] == pytest.approx(5)
    assert case.units.loc["U", "backup_mwh"] == pytest.approx(20)
    assert result.total_cost == pytest.approx(20 * 20 + (80 + 25) * 200)


@pytest.fixture(scope="module")
def yesterday():
    return solve(one_bus([80, 80], {}, start="2026-01-15 00:00"))


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        (one_bus([1], {"unit": "V"}), {}, 'units.csv has "V", which the results of "test" lack'),
        (one_bus([1], {"unit": "V"}), {}, 'units.csv lacks "U"'),
        (one_bus([1], {}, start="2026-01-15 03:00"), {}, "Set its start to 2026-01-15 02:00"),
        (one_bus([1], {}, start="2026-01-15 00:00"), {}, "Set its start to 2026-01-15 02:00"),
        (one_bus([1], {"max_mw": 70}), {}, "does not admit the state.*80 is outside min_mw to max_mw"),
        (one_bus([1], {}), {"initial_linepack": 5}, "Leave one of the two out"),
    ],
)
def test_results_that_do_not_fit_are_refused(yesterday, case, options, words):
    with pytest.raises(InputError, match=words):
        solve(case, after=yesterday, **options)


def test_results_with_a_hole_are_refused(yesterday):
    with pytest.raises(InputError, match=r'dispatch\.csv needs one on for unit "backup" in hour 2'):
        solve(one_bus([1], {}), after=replace(yesterday, dispatch=yesterday.dispatch[:-1]))


@pytest.mark.parametrize(
    ("unit", "hours", "words"),
    [
        ({"initial_h": 1, "initial_tripped": "yes"}, 3, 'says that "U" is on'),
        ({"initial_startup_h": 3}, 3, "has 2 steps"),
        ({"initial_startup_h": 1}, 1, "after the case's last"),
        ({"initial_startup_h": 2, "initial_h": -2, "min_down_h": 3}, 3, "off for the 3 h"),
    ],
)
def test_an_impossible_initial_state_is_refused(unit, hours, words):
    with pytest.raises(InputError, match=words):
        one_bus([50] * hours, unit, trajectories=trajectory("startup", 1, 2))
