"""The rest of the day after a failure, on cases that are worked out on paper."""

import json
from datetime import time

import pytest

from pyscucgas import InputError, export, load_result, respond, save_result, solve, verify
from pyscucgas.case.moments import elapsed_hours
from pyscucgas.results.words.orders import order_lists
from tests.builders import make_case
from tests.solver.systems import column, edited_models, gas_case, one_bus, pair, pipe, well


def responded(earlier, outage, at, **options):
    result = respond(earlier, outage, at, **options)
    assert verify(result).faults == ()
    return result


def with_spare(hours=6, demand=100, **spare):
    """A at 10 $/MWh serves the load, and B at 30 is off."""
    units = [
        {"unit": "A", "bus": "B", "max_mw": 100, "cost_per_mwh": 10, "initial_h": 5},
        {"unit": "B", "bus": "B", "min_mw": 20, "max_mw": 100, "cost_per_mwh": 30, **spare},
    ]
    return {"hours": hours, "units": units, "power_demand": {"B": demand}}


def spur(**parts):
    """A well at 1, a pipe to 2, and one on to 3, which holds 500 kSm³ and feeds a demand of 10 kSm³/h."""
    pipes = [pipe("a", "1", "2", linepack_constant=1), pipe("b", "2", "3", flow_constant=1e6, linepack_constant=10)]
    return gas_case(dict.fromkeys("123", (30, 70)), {"3": 10}, 4, pipes=pipes, wells=[well("W", "1")], **parts)


@pytest.mark.parametrize(("notice_h", "at", "dark_h"), [(None, 2, 1), (0, 2, 0), (3, 2, 3), (1, 2.5, 2), (9, 0, 6)])
def test_a_unit_starts_after_its_notice(notice_h, at, dark_h):
    result = responded(solve(make_case(**with_spare(notice_h=notice_h))), "A", at)
    left_h = 6 - int(at)
    assert column(result.dispatch, "on", unit="B") == [0] * dark_h + [1] * (left_h - dark_h)
    assert result.total_cost == pytest.approx(100 * (5000 * dark_h + 30 * (left_h - dark_h)))


def test_a_start_that_was_planned_needs_no_new_notice():
    earlier = solve(make_case(**with_spare(4, [100, 100, 150, 150], notice_h=5)))
    assert column(responded(earlier, "A", 1).dispatch, "on", unit="B") == [0, 1, 1]


def test_the_verifier_sees_a_start_within_the_wait():
    result = solve(make_case(**with_spare(2, 150)))
    result.case.units.loc["B", "initial_wait_h"] = 1
    assert [fault.name for fault in verify(result).faults] == ["notice to start"]


@pytest.mark.parametrize("minutes", [60, 20])
def test_the_orders_name_the_hours_and_times_of_the_earlier_plan(minutes):
    earlier = solve(make_case(**with_spare(4), start="2026-01-15 06:00"), step_minutes=minutes)
    result = responded(earlier, "A", "07:00")
    assert str(result.case.start) == "2026-01-15 07:00:00"
    assert column(result.orders, "plan_hour", order="start")[-1] == 4
    words = order_lists(result)
    assert words["Starts"][0].startswith("B runs in")
    assert words["Starts"][0].endswith("(15 Jan 08:00–10:00).")
    assert words["Output"][0].startswith("A: 300 MWh less, at up to 100 MW")
    assert words["Still shed"][0].startswith("Power at bus B: 100 MWh")


def test_a_listed_contingency_moves_to_the_hour_and_ends():
    rows = [{"contingency": "dip", "kind": "unit", "element": "U", "from_hour": 4, "to_hour": 5, "share_left": 0.5}]
    earlier = solve(one_bus([100] * 6, {}, contingencies=rows), contingencies="none")
    result = responded(earlier, "dip", 1)
    assert column(result.dispatch, "output_mw", unit="U") == pytest.approx([50, 50, 100, 100, 100])
    assert result.case.contingencies.empty
    assert set(column(result.orders, "hour", order="start")) <= {1, 2}


def test_a_well_falls_at_once_and_recovers_by_its_ramp():
    rows = [{"contingency": "ice", "kind": "well", "element": "W", "to_hour": 1}]
    wells = [well("W", "1", min_ksm3_h=30, ramp_up_ksm3_h=20, ramp_down_ksm3_h=1), well("X", "1", 200)]
    earlier = solve(gas_case({"1": (30, 70)}, {"1": 50}, 5, wells=wells, contingencies=rows), contingencies="none")
    result = responded(earlier, "ice", 1)
    assert column(result.well_production, "production_ksm3_h", well="W") == pytest.approx([0, 20, 40, 50])


def test_a_lost_line_leaves_its_load_to_the_unit_beyond_it():
    units = [
        {"unit": "cheap", "bus": "A", "max_mw": 300, "cost_per_mwh": 10},
        {"unit": "dear", "bus": "B", "max_mw": 300, "cost_per_mwh": 50, "notice_h": 0},
    ]
    earlier = solve(pair({"limit_mw": 60}, {"limit_mw": 60}, hours=3, units=units), contingencies="none")
    assert responded(earlier, "L0", 1).total_cost == pytest.approx(2 * (600 + 2000))


def test_a_part_that_has_lost_its_supply_may_use_up_its_line_pack():
    result = responded(solve(spur()), "a", 1)
    assert result.secure
    assert result.total_cost == pytest.approx(0, abs=0.01)
    assert "No line-pack target holds where the supply is lost: in pipe b." in result.notes


def test_a_part_that_keeps_its_supply_keeps_its_share_of_the_target():
    result = responded(solve(spur()), "b", 0)
    assert result.case.gas_nodes["min_final_linepack_ksm3"].sum() == pytest.approx(50)
    assert column(result.orders, "new", order="gas_shed") == pytest.approx([10] * 4)


def test_the_results_own_models_hold(tmp_path):
    models = edited_models(tmp_path, add="subject to cap {t in STEPS}: output['B', t] <= 70;\n")
    save_result(solve(make_case(**with_spare(3, notice_h=0)), models=models), tmp_path / "plan")
    result = responded(tmp_path / "plan", "A", 1, out=tmp_path / "new")
    assert column(result.dispatch, "output_mw", unit="B") == pytest.approx([70, 70])
    assert load_result(tmp_path / "new").model_edits == {"cap": "added"}


@pytest.mark.parametrize(
    ("start", "zone", "at", "elapsed_h"),
    [
        (None, None, "7:30", 7.5),
        ("2026-01-15 06:00", None, time(5), 23),
        ("2026-01-15 06:00+01:00", None, "07:00", 1),
        ("2026-01-15 06:00", None, "2026-01-16 07:00", 25),
        ("2026-03-29 00:00", "Europe/Berlin", "07:00", 6),
    ],
)
def test_clock_times(start, zone, at, elapsed_h):
    clock = {key: value for key, value in {"start": start, "timezone": zone}.items() if value}
    assert elapsed_hours(make_case(**with_spare(30), **clock), at) == elapsed_h


@pytest.mark.parametrize(
    ("outage", "at", "words"),
    [("A", 6, "outside the schedule"), ("A", "nan", "outside"), ("A", "25:00", "no time"), ("all", 1, "is no ")],
)
def test_a_wrong_argument_is_named(outage, at, words):
    with pytest.raises(InputError, match=words):
        respond(solve(make_case(**with_spare())), outage, at)


def test_the_command_prints_the_orders_and_spares_the_earlier_plan(cli):
    save_result(solve(make_case(**with_spare())), "plan")
    ending = cli("respond", "plan", "--outage", "A", "--at", "02:00", "--report")
    assert (ending.code, "  - B runs in hours 4–6." in ending.out) == (0, True)
    export("plan-respond", "orders.xlsx")
    as_json = json.loads(cli("respond", "plan", "--outage", "A", "--at", 2, "--json").out)
    assert as_json["orders"] == load_result("plan-respond").orders.to_dict("records")
    assert cli("respond", "plan", "--outage", "A", "--at", 2, "--out", "plan").code == 2
